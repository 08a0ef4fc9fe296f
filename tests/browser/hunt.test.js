// A hunt is shared by the fleet: a change or an end applies to all its boats, and another boat can join it.

import assert from "node:assert/strict";

import {
  api,
  at,
  boat,
  clickMap,
  first,
  give,
  listed,
  logIn,
  metres,
  page,
  picture,
  press,
  second,
  shore,
  sitDown,
  step,
} from "./island.js";
import { laptop, until } from "./support.js";

const area = [at(200, 500), at(200, 1500), at(-600, 1400), at(-600, 500)];
const hunt = async () => (await api("fleet")).hunts[0];
const member = async (name) => (await hunt())?.boats.find((each) => each.name === name);
const takesPart = (name) => until(async () => (await member(name))?.takes_part, `${name} takes part`);
const card = (tags, on = page) => on.getByRole("region", { name: `Hunt for ${tags}`, exact: true });
const starts = (name) =>
  shore.output.split("\n").filter((line) => line.includes(name) && /starting the plan 'hunt'/.test(line)).length;
const agree = () =>
  until(async () => {
    const { boats, ends } = await hunt();
    return boats.every((each) => !each.is_behind && each.ends === ends);
  }, "the boats have one end");

step("a hunt is shown with its end, and a boat joins it with one click", async () => {
  await sitDown("kari");
  // The boat's home is where it is first armed. Move it, so that the hunt begins somewhere else.
  assert.equal((await give(first, "go", { ...at(0, 700), speed: 2 })).state, "accepted");
  await until(async () => metres((await boat(first)).position, at(0, 700)) < 20);
  await press("Hunt");
  for (const corner of area) await clickMap(corner);
  await page.getByLabel("Tags").fill("200");
  await page.getByLabel("Longest ping interval").fill("10");
  await page.getByLabel("Ends after").fill("1000");
  await page.getByRole("checkbox", { name: second }).uncheck();
  await press("Start the hunt");
  await card("200")
    .getByText(/Ends at \d\d:\d\d:\d\d UTC, in 16.\d h; the boats then sail home/)
    .waitFor();
  const { ends, began } = await hunt();
  assert.equal(Math.round(ends - began), 60_000);

  assert.equal((await give(second, "checklist", { action: "override", note: "a trial" })).state, "accepted");
  await until(async () => (await api("fleet")).time > began + 60);
  await press(`Join with ${second}`);
  await takesPart(second);
  assert.equal((await member(second)).ends, ends);
  assert.equal((await api("fleet")).hunts.length, 1);
  await card("200")
    .getByText(/the fleet can go on for \d/)
    .waitFor();
  await picture("hunt-list");
});

step("its tags and area are changed while it runs, and a half-made change outlasts a reload", async () => {
  const before = await hunt();
  await press("Change");
  assert.equal(await page.getByLabel("Tags").inputValue(), "200");
  assert.ok(await page.getByRole("button", { name: "Change the hunt" }).isDisabled());
  await page.getByLabel("Tags").fill("S256-201, 200");
  await clickMap(at(-200, 400));
  await page.reload();
  await page.getByText("The area has 5 corners").waitFor();
  await picture("hunt-change");
  await press("Change the hunt");
  await card("S256-201, 200").waitFor();
  await agree();
  const after = await hunt();
  assert.ok(metres(after.area[4], at(-200, 400)) < 10);
  assert.deepEqual([after.id, after.ends, after.interval_s], [before.id, before.ends, 10]);
  assert.deepEqual([starts(first), starts(second)], [1, 1]);
});

step("a change that is refused says why, and changes nothing", async () => {
  await press("Change");
  await page.getByLabel("Tags").fill("7");
  await page.getByLabel("Longest ping interval").fill("900");
  await press("Change the hunt");
  await page.getByRole("complementary", { name: "Change the hunt" }).getByText("its interval is 900").first().waitFor();
  await press("Cancel");
  const { tags, boats } = await hunt();
  assert.deepEqual(tags, ["S256-201", "200"]);
  assert.ok(boats.every((each) => each.takes_part && !each.is_behind));
});

step("an aborted boat is left alone by a change, and rejoins the hunt as it then is", async () => {
  await give(second, "abort");
  await page.getByRole("button", { name: `Rejoin with ${second}` }).waitFor();
  await press("Change");
  await page.getByLabel("Tags").fill("202");
  await page.getByLabel("Ends in").fill("900");
  await press("Change the hunt");
  await card("202").waitFor();
  assert.equal((await boat(second)).armed, false);
  const guest = await logIn("guest", laptop);
  await card("202", guest).getByText("not taking part").waitFor();
  assert.equal(await card("202", guest).getByRole("button").count(), 0);
  await guest.close();

  await press(`Rejoin with ${second}`);
  await listed("Accepted", "join the hunt for 202");
  await takesPart(second);
  await agree();
});

step("the hunt is ended for all, and each boat sails to its home, not to where the hunt began", async () => {
  await press("Change");
  await press("End it now");
  for (const [name, launch] of [
    [first, at(-250, 760)],
    [second, at(-150, 600)],
  ]) {
    await until(async () => (await boat(name)).plan.outcome === "success", `${name} is done`);
    assert.ok(metres((await boat(name)).position, launch) < 60);
  }
  await until(async () => (await page.getByRole("region", { name: /^Hunt for/ }).count()) === 0);
});
