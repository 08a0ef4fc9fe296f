// A census is ordered from the map, and the page shows who has been located and who has not, also when it is over.

import assert from "node:assert/strict";

import {
  api,
  at,
  clickMap,
  first,
  give,
  logIn,
  metres,
  page,
  picture,
  press,
  second,
  sitDown,
  step,
} from "./island.js";
import { laptop, until } from "./support.js";

// It lies west of the island, which would cut the boats off from the station.
const area = [at(300, 400), at(300, 750), at(-600, 750), at(-600, 400)];
const results = (on = page) => on.getByRole("region", { name: "Results of the census" });
const group = (name, on = page) => results(on).getByRole("list", { name, exact: true });

step("a census of the sheet's tags is drawn, with a hot spot, and started", async () => {
  await sitDown("kari");
  await until(
    async () => (await api("fleet")).systems.filter(({ kind, position }) => kind === "boat" && position).length === 3,
  );
  await press("Census");
  for (const corner of area) await clickMap(corner);
  await press("The sheet's tags");
  await press("Mark hot spots");
  await clickMap(at(100, 700));
  await page.getByLabel("Effort fades").fill("2");
  await page.getByLabel("Ends after").fill("600");
  for (const box of await page.getByRole("checkbox", { name: "ntnu-otter" }).all()) await box.check();
  await picture("census-tool");
  await press("Start the census");
  await page.getByRole("region", { name: "Census of the sheet's tags" }).waitFor();
  const census = await until(() => api("census"));
  assert.deepEqual([census.area.length, census.fade_s, census.go_home], [4, 7200, true]);
  assert.ok(metres(census.hot_spots[0], at(100, 700)) < 10);
});

step("the fish that is there is located, by name, and the other is not found", async () => {
  await group("Located").getByText("Åse <b>").waitFor();
  await group("Not found").getByText("Bjørn").waitFor();
  assert.equal(await results().getByRole("status").textContent(), "1 located, 0 only heard, 1 not found");
  assert.ok(metres((await api("census")).findings[0], at(0, 700)) < 150);
  await until(async () => (await api("census/stops")).length >= 6);
  await picture("census");
  await page.reload();
  await group("Located").getByText("Åse <b>").waitFor();
});

step("the fleet list has the fish's name as text, its sensor's value, and the boats' hearing range", async () => {
  const fleet = page.getByRole("complementary", { name: "Fleet" });
  await fleet.locator(".entry.fish", { hasText: /Åse <b>.*S256-201.*temperature [\d.]+ °C/ }).waitFor();
  await fleet
    .getByText(/hears \d+ m/)
    .first()
    .waitFor();
});

step("a change keeps what has been found", async () => {
  await press("Change");
  await press("Remove the last hot spot");
  await page.getByRole("textbox", { name: "Tags" }).fill("201");
  await press("Change the census");
  await page.getByRole("region", { name: "Census of 201" }).waitFor();
  await results().getByText("1 located, 0 only heard", { exact: true }).waitFor();
  assert.deepEqual((await api("census")).hot_spots, []);
  assert.equal(
    (await give([first, second, "ntnu-otter-03"], "change-hunt", { shore: 500 })).info,
    "its shore weight is 500, not from 1 to 100",
  );
});

step("the results stay when the boats have stopped", async () => {
  await give("all", "stop");
  const other = await logIn("guest", laptop);
  await press("Show", other);
  await group("Located", other).getByText("Åse <b>").waitFor();
});
