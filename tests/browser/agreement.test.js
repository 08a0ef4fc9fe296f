// The page shows what each system holds, and names the boat whose tag sheet is another.

import assert from "node:assert/strict";

import { api, first, give, open, page, picture, second, select, sitDown, step } from "./island.js";
import { tablet } from "./support.js";

const row = (name) => page.getByRole("row", { name, exact: true });

step("each system's release and digests are listed, and the one that differs is marked", async () => {
  await sitDown("kari");
  await open("Fleet");
  await row(first).getByText("agrees").waitFor();
  await row(second).getByText("disagrees").waitFor();
  await row("ntnu-otter-03").getByText("out of reach").waitFor();
  const rows = Object.fromEntries((await api("agreement")).map((each) => [each.name, each]));
  const [theirs, ours] = [rows[second].digests.sheet, rows["lutra-shore"].digests.sheet];
  assert.equal(rows[first].digests.sheet, ours);
  assert.equal(rows["ntnu-otter-03"].digests, null);
  assert.deepEqual(await page.locator("mark").allTextContents(), [theirs]);
  await row(first)
    .getByText((await api("session")).version)
    .waitFor();
  await page.getByText(`${second} disagrees: its tag sheet is ${theirs}, but lutra-shore has ${ours}.`).waitFor();
  await picture("agreement");
});

step("a parameter that is changed shows at once", async () => {
  const before = await row(first).getByRole("cell").last().textContent();
  await give(first, "set", { task: "Link", values: { "State Report Period": "5" } });
  await page.getByText(`On ${first}, [Transports.Link] State Report Period was changed while running`).waitFor();
  assert.notEqual(await row(first).getByRole("cell").last().textContent(), before);
});

step("the boat's checklist gives the cause", async () => {
  await open("Map");
  await select(second);
  await open("Checklist");
  await page.getByRole("group", { name: "agreement" }).getByText("its tag sheet is").waitFor();
  await page.setViewportSize(tablet);
  await open("Fleet");
  await picture("agreement-tablet");
});
