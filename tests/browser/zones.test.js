// Zones are drawn on the map and sent, and the page shows who has them.

import assert from "node:assert/strict";

import { api, at, clickMap, first, give, logIn, metres, page, picture, press, sitDown, step } from "./island.js";
import { laptop, until } from "./support.js";

const inForce = (on = page) => on.getByRole("region", { name: "Zones in force" });
const tool = () => page.getByRole("complementary", { name: "Zones" });

async function drawKeepOut(corners) {
  await press("Add a keep-out zone");
  for (const corner of corners) await clickMap(corner);
}

step("a zone over a boat's home is refused by name, and stays on the page to be changed", async () => {
  await sitDown("kari");
  await until(async () => (await api("zones"))?.boats.filter(({ state }) => state === "unable").length === 1);
  await press("Zones");
  await drawKeepOut([at(-200, 700), at(-200, 820), at(-320, 760)]);
  await tool().getByLabel("Name").fill("divers <b>");
  await press("Send to all boats");
  await tool().getByText(`the keep-out zone 'divers <b>' covers the home of ${first}`).waitFor();
  assert.equal((await api("zones")).digest, "");
  await press("Remove keep-out zone 1");
});

step("an operating area and a keep-out zone reach the boats, and one that cannot keep them is named", async () => {
  await press("Draw the operating area");
  for (const corner of [at(300, 400), at(300, 1400), at(-700, 1400), at(-700, 400)]) await clickMap(corner);
  await drawKeepOut([at(0, 700), at(150, 700), at(150, 900), at(0, 900)]);
  await tool().getByLabel("Name").fill("pens <b>");
  await picture("zones-tool");
  await press("Send to all boats");
  await inForce().getByText("2 of 3 boats have them").waitFor();
  await inForce().getByText("ntnu-otter-03 does not have them").waitFor();
  await picture("zones");
  const zones = await api("zones");
  assert.deepEqual([zones.author, zones.area.length, zones.keep_outs[0].name], ["kari", 4, "pens <b>"]);
  assert.ok(metres(zones.keep_outs[0].corners[1], at(150, 700)) < 10);
  const saved = await page.request.get(new URL("/api/zones/zones.ini", page.url()).href);
  assert.match(await saved.text(), /\[Keep Out pens <b>\]\nCorners = 6\d\./);
});

step("the boat refuses to go there", async () => {
  const order = await give(first, "go", at(75, 800));
  assert.equal(order.state, "refused");
  assert.match(order.info, /in the keep-out zone 'pens <b>'/);
});

step("a viewer sees the zones and has no tool, and a change of outdated zones is not sent", async () => {
  const guest = await logIn("guest", laptop);
  await inForce(guest).getByText("An operating area and 1 keep-out zone").waitFor();
  assert.equal(await guest.getByRole("button", { name: "Zones", exact: true }).count(), 0);
  await guest.close();

  await press("Remove the operating area");
  const ola = await logIn("ola", laptop);
  await press("Zones", ola);
  await press("Remove keep-out zone 1", ola);
  await press("Send to all boats", ola);
  await tool().getByText("The zones have been changed since you began.").waitFor();
  assert.ok(await tool().getByRole("button", { name: "Send to all boats" }).isDisabled());
  await inForce().getByText("Sent by ola").waitFor();
});
