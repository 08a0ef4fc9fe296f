// The README's first steps: a new fleet is rehearsed as real processes, and a hunt is ordered on the page.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { after, test } from "node:test";

import { lutra, Shore, until } from "./support.js";

const boats = ["ntnu-otter-01", "ntnu-otter-02", "ntnu-otter-03"];
const shore = new Shore();
after(() => shore.stop());

test("a new fleet is on the page, hears one fish, and hunts it", async (context) => {
  const folder = join(shore.folder, "my-fleet");
  await shore.openBrowser();
  const page = await shore.newPage();
  const began = Date.now();
  execFileSync(lutra, ["fleet", "init", folder, "--boats", "3", "--chart", "fjord"], { stdio: "pipe" });
  await shore.launch(["fleet", "run", folder]);
  assert.equal(shore.origin, "http://127.0.0.1:8080");
  await page.goto(await until(() => /Open (http\S+)\n/.exec(shore.output)?.[1]));
  for (const name of boats) await page.locator(".fleet .entry", { hasText: name }).getByText("m/s").waitFor();
  const shownAfter = (Date.now() - began) / 1000;
  context.diagnostic(`three boats are shown after ${shownAfter} s`);

  const fleet = async () => (await page.request.get(`${shore.origin}/api/fleet`)).json();
  const areReady = async () => (await fleet()).systems.filter((each) => each.mode === "service").length === 3;
  await until(areReady);

  // The boats listen only until they sail. Sound crosses the distance between two boats in well under a second.
  await until(async () => {
    const heard = (await fleet()).detections.filter((each) => each.tag === "S256-200");
    return heard.some((one) =>
      heard.some((other) => other.system !== one.system && Math.abs(other.time - one.time) < 0.3),
    );
  }, "two boats hear the same ping");

  await page.getByRole("button", { name: "Hunt", exact: true }).click();
  const map = await page.locator(".leaflet-container").boundingBox();
  for (const [x, y] of [
    [0.35, 0.3],
    [0.65, 0.3],
    [0.65, 0.7],
    [0.35, 0.7],
  ])
    await page.mouse.click(map.x + x * map.width, map.y + y * map.height);
  await page.getByLabel("Tags").fill("200");
  await page.getByLabel("Longest ping interval").fill("13");
  await page.getByRole("button", { name: "Start the hunt", exact: true }).click();
  await page.getByRole("region", { name: "Hunt for 200", exact: true }).waitFor();
  await until(async () => (await fleet()).hunts[0]?.boats.filter((each) => each.takes_part).length === 3);

  const sockets = execFileSync("ss", ["-Htuanp"]).toString().split("\n");
  const local = sockets.filter((line) => line.includes('"lutra"')).map((line) => line.split(/\s+/)[4]);
  assert.ok(local.length > 8);
  assert.deepEqual(
    local.filter((address) => !/^127\.|%lo:/.test(address)),
    [],
  );

  shore.process.kill("SIGINT");
  assert.deepEqual(await once(shore.process, "exit"), [0, null]);
  assert.deepEqual(shore.mishaps, []);
});
