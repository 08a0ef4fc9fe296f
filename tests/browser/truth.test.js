// The page shows the true state, and loses nothing that an operator has drawn.

import assert from "node:assert/strict";
import { existsSync, mkdirSync, readFileSync, rmdirSync } from "node:fs";
import { join } from "node:path";

import {
  api,
  at,
  boat,
  clickMap,
  first,
  give,
  listed,
  logIn,
  open,
  page,
  picture,
  press,
  second,
  select,
  shore,
  sitDown,
  step,
} from "./island.js";
import { until } from "./support.js";

const station = "lutra-shore";
const stored = (name, file) => join(shore.folder, "out/db", name, file);
const lastOrder = async () => (await api("orders")).sort((a, b) => b.id - a.id)[0];
const aborts = () => page.getByRole("group", { name: "Undelivered Aborts" }).getByRole("alert");
const greenLamps = (within) => within.getByRole("img", { name: "normal" });
const hasNone = (locator) => until(async () => (await locator.count()) === 0, `no ${locator}`);
const handles = (count) => until(async () => (await page.locator(".handle").count()) === count, `${count} handles`);
const valueOf = async (name, task, key) =>
  (await api(`systems/${name}/parameters/${task}`)).fields.parameters.find(({ fields }) => fields.name === key).fields
    .value;

/** Presses a button that asks a question, and returns the question. */
async function answering(isYes, name) {
  const asked = new Promise((wake) =>
    page.once(
      "dialog",
      (dialog) => void (isYes ? dialog.accept() : dialog.dismiss()).then(() => wake(dialog.message())),
    ),
  );
  await press(name);
  return asked;
}

step("a half-drawn plan or hunt outlasts another tool, another view, a reload and a new login", async () => {
  await sitDown("kari");
  await select(first);
  await press("Draw a plan");
  await page.getByLabel("Name").fill("west");
  for (const place of [at(-150, 700), at(-350, 700)]) await clickMap(place);
  await press("Hunt");
  for (const corner of [at(200, 500), at(200, 1500), at(-600, 1400)]) await clickMap(corner);
  await page.getByLabel("Tags").fill("200");
  await open("Health");
  await open("Map");
  await handles(3);
  await page.reload();
  await handles(3);
  await press("Log out");
  await page.getByLabel("Name").fill("kari");
  await page.getByLabel("Password").fill("kari å secret");
  await press("Log in");
  await handles(3);
  assert.equal(await page.getByLabel("Tags").inputValue(), "200");
  await picture("draft");
  await press("Cancel");
  await press("Hunt");
  assert.equal(await page.getByLabel("Tags").inputValue(), "");
  await press("Draw a plan");
  await handles(2);
  assert.equal(await page.getByLabel("Name").inputValue(), "west");
});

step("no number field takes 1,500 for 1.5", async () => {
  const speed = page.getByLabel("m/s").first();
  await speed.fill("1,500");
  await page.getByText("Write 1.5 or 1500").waitFor();
  await press("Store on the boat");
  await page
    .getByRole("alert")
    .getByText(/step 1/)
    .waitFor();
  await speed.fill("1,25");
  await press("Store on the boat");
  await listed("Accepted", "store 'west'");
  assert.equal((await api(`systems/${first}/plans/west`)).steps[0].speed, 1.25);

  await press("Go to");
  await page.getByLabel("Speed").fill("1,500");
  await clickMap(at(-150, 700));
  await page.getByText(/No route: 'speed' is not a number/).waitFor();
  await press("Cancel");
});

step("storing or starting over a stored plan asks first, and a plan's warning shows", async () => {
  const { id } = await lastOrder();
  await press("Draw a plan");
  await handles(0);
  await page.getByLabel("Name").fill("west");
  await clickMap(at(-250, 1050));
  assert.match(await answering(false, "Start the plan"), /already has a plan “west”/);
  assert.match(await answering(false, "Store on the boat"), /already has a plan “west”/);
  assert.equal((await lastOrder()).id, id);
  await answering(true, "Store on the boat");
  await page
    .locator(".order.warned")
    .getByText(/^warning: /)
    .waitFor();
  await picture("warning");
  assert.equal((await api(`systems/${first}/plans/west`)).steps.length, 1);
});

step("a value that is already applied can be kept, and no other is kept with it", async () => {
  await open("Parameters");
  await page.getByLabel("Task").selectOption("Failsafes");
  await page.getByLabel("Drift Limit").fill("1,500");
  await press("Apply");
  await listed("Refused", "Drift Limit = 1,500");
  await page.getByLabel("Drift Limit").fill("170");
  await press("Apply");
  await listed("Accepted", "Drift Limit = 170");
  await page.getByLabel("Low Energy - Reserve").fill("21");
  await press("Apply");
  await listed("Accepted", "Reserve = 21");
  await page.getByLabel("Keep after a restart").check();
  await picture("keep");
  await press("Apply");
  const file = stored(first, `${first}-saved.ini`);
  await until(() => existsSync(file));
  assert.match(readFileSync(file, "utf8"), /Reserve\s*= 21/);
  assert.doesNotMatch(readFileSync(file, "utf8"), /Drift Limit/);

  await until(async () => !(await page.getByLabel("Keep after a restart").isChecked()));
  await page.getByLabel("Keep after a restart").check();
  await page
    .locator(".key", { hasText: /^Drift Limit/ })
    .getByLabel("Keep this value")
    .check();
  await press("Apply");
  await until(() => /Drift Limit\s*= 170/.test(readFileSync(file, "utf8")));
});

step("recorded types are chosen after a plan has started, and all shows as all ticked", async () => {
  const steps = [{ maneuver: "Loiter", ...at(-200, 700), radius: 30, speed: 1.5 }];
  assert.equal((await give(first, "start", { plan: "round", steps })).state, "accepted");
  await open("Recording");
  await page.getByText("Types: all").click();
  assert.equal(await page.locator(".scroll input:not(:checked)").count(), 0);
  await page.getByLabel("Voltage", { exact: true }).uncheck();
  await picture("types");
  await press("Record these");
  await listed("Accepted", "set [Logger]");
  const types = (await valueOf(first, "Logger", "Transports")).split(", ");
  assert.deepEqual([types.includes("Voltage"), types.includes("Current")], [false, true]);
  await press("Choose all");
  await press("Record these");
  await until(async () => (await valueOf(first, "Logger", "Transports")) === "");
});

step("a boat that Hold all leaves disarmed is named, with the cause", async () => {
  await press("Hold all");
  await page.getByText("1 of 2 accepted").waitFor();
  await listed("Refused", new RegExp(`${second} hold position.*disarmed`));
  await picture("hold-all");
});

step("an override's record names the user, the items and the note, ashore and aboard", async () => {
  await select(second);
  await open("Checklist");
  await page.getByLabel("Note for the record").fill("in the pool");
  await press("Override all");
  await listed("Accepted", /in the pool.*hatches closed.*kari/);
  await page
    .getByRole("group", { name: "hatches closed" })
    .getByText(/kari .*says: in the pool/)
    .waitFor();
  await open("Log book");
  await page.getByText(/kari .*overrides the checklist, saying 'in the pool': .*hatches closed/).waitFor();
});

step("a link's rule that is kept outlasts a restart, and one that cannot be saved is refused", async () => {
  const ruleOf = async (type) =>
    (await api(`systems/${second}/links`)).fields?.queues.find(({ fields }) => fields.type === type)?.fields.rule;
  await open("Links");
  const queues = page.getByRole("region", { name: `From ${second}` });
  const set = async (type, priority) => {
    await queues.getByLabel(`Priority of ${type}`, { exact: true }).fill(priority);
    await page.keyboard.press("Enter");
  };
  for (const type of ["Voltage", "Current"]) {
    await set(type, "44");
    await listed("Accepted", `${type} by: priority 44`);
  }
  await queues.getByLabel("Keep after a restart").check();
  mkdirSync(stored(second, "LinkRules.txt"));
  await set("Rpm", "45");
  await listed("Refused", "Rpm by: priority 45");
  assert.doesNotMatch(await ruleOf("Rpm"), /^priority 45/);
  await until(async () => (await queues.getByLabel("Priority of Rpm").inputValue()) !== "45");
  rmdirSync(stored(second, "LinkRules.txt"));
  await press("Keep Voltage");
  await listed("Accepted", /Voltage by: priority 44, also after a restart/);
  await picture("kept-rule");
  await give(second, "task", { action: "restart", task: "Link" });
  await until(async () => /^priority 30/.test(await ruleOf("Current")));
  assert.match(await until(() => ruleOf("Voltage")), /^priority 44/);
  await open("Map");
});

step("on a tablet the steered boat is never hidden, and Hold all and Return all are in reach", async () => {
  const other = await logIn("ola", { width: 768, height: 1024 }, { hasTouch: true });
  await select(first, other);
  await press("Steer", other);
  await other.getByText(`You are steering ${first}`).waitFor();
  // The ring round the chosen boat is the only white of that opacity.
  const boatIsInSight = () => {
    const canvas = document.querySelector(".leaflet-overlay-pane canvas");
    const { data, width } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const { x, y } = canvas.getBoundingClientRect();
    const ring = [];
    for (let i = 0; i < data.length; i += 4)
      if (data[i + 3] === 0x90 && data[i] + data[i + 1] + data[i + 2] === 765) ring.push(i / 4);
    const isOnMap = (pixel) => document.elementFromPoint(x + (pixel % width), y + pixel / width)?.closest(".map");
    return ring.length > 300 && ring.every(isOnMap);
  };
  for (const size of [
    { width: 768, height: 1024 },
    { width: 1024, height: 768 },
  ]) {
    await other.setViewportSize(size);
    // Views that would have the boat in each corner, where the buttons and the stick are.
    for (const [up, right] of [
      [1, 1],
      [1, -1],
      [-1, 1],
      [-1, -1],
    ]) {
      const { lat, lon } = (await boat(first)).position;
      const { width, height } = await other.locator(".map").boundingBox();
      const degreesPerPx = 360 / (256 * 2 ** 15);
      const middle = [
        lat + up * (height / 2 - 40) * degreesPerPx * Math.cos((lat * Math.PI) / 180),
        lon + right * (width / 2 - 40) * degreesPerPx,
      ];
      await other.evaluate(
        async (hash) => {
          const moved = new Promise((wake) => window.addEventListener("hashchange", wake));
          window.location.hash = hash;
          await moved;
        },
        `15/${middle.join("/")}`,
      );
      await other.waitForFunction(boatIsInSight, null, { polling: 100 });
    }
    for (const name of ["Hold all", "Return all", "Abort all"]) {
      const button = other.getByRole("button", { name });
      const { x, y, width, height } = await button.boundingBox();
      assert.ok(x >= 0 && y >= 0 && x + width <= size.width && y + height <= size.height, name);
      await button.click({ trial: true });
    }
    await picture(`steering-${size.width}`, other);
  }
  await press("All orders", other);
  await other.setViewportSize({ width: 768, height: 1024 });
  await other.waitForFunction(boatIsInSight, null, { polling: 100 });
  await picture("steering-crowded", other);
  await other.close();
  await until(async () => !(await boat(first)).pilot);
});

step("what a silent boat last said looks old in every view, and the red light opens the cause", async () => {
  await open("Checklist");
  await page.getByText("Ready: plans may start.").waitFor();
  await give(second, "task", { action: "stop", task: "Link" });
  await page.getByText(/Not known. This is how it stood/).waitFor();
  await hasNone(greenLamps(page.locator(".panel")));
  await picture("silent-checklist");
  await open("Plots");
  await page.locator(".stale .plot").waitFor();
  await page.getByText(/The last value is .* old/).waitFor();
  await open("Links");
  const row = page.getByRole("row", { name: second });
  await row.getByText(/silent for/).waitFor();
  await hasNone(greenLamps(row));
  await greenLamps(page.getByRole("row", { name: first })).waitFor();
  await picture("silent-links");

  await open("Map");
  await select(first);
  await press("error 1 needs a look");
  const trunk = page.locator(".trunk", { hasText: second });
  await trunk.getByRole("button", { name: /silent for/, expanded: true }).waitFor();
  await picture("cause");
  await page.getByLabel("Only faulty").uncheck();
  await trunk.getByText("GPS", { exact: true }).waitFor();
  await hasNone(greenLamps(trunk));
  await page.getByRole("region", { name: "Graph" }).locator(".stale .plot").waitFor();
  await picture("silent-health");
});

step("an Abort that is not delivered stays in sight through other orders and a reload", async () => {
  await press("Abort all");
  await aborts()
    .getByText(/is not delivered: /)
    .waitFor();
  await give(first, "start-log");
  await listed("Accepted", "start a new log");
  await page.reload();
  await aborts().getByText(`Abort to ${second}`).waitFor();
  assert.equal(await aborts().count(), 1);
  await picture("abort");
});

step("the open page outlasts a restart of the Console task, with its orders, trails and silent boat", async () => {
  const before = { orders: await api("orders"), trails: await api("trails"), silent: await boat(second) };
  assert.equal((await give(first, "hold")).state, "accepted");
  await open("Health");
  await page.getByRole("button", { name: station }).click();
  const started = () => shore.output.split("the console is at").length;
  const count = started();
  await press("Restart Console");
  await until(() => started() > count);
  await press("Abort all");
  await until(async () => (await boat(first)).armed === false);

  await page.reload();
  await page.locator(".fleet-light.error").waitFor();
  await page
    .locator(".fleet .entry.stale", { hasText: second })
    .getByText(/silent for/)
    .waitFor();
  await aborts().getByText(`Abort to ${second}`).waitFor();
  await press("All orders");
  await listed("Accepted", "store 'west'");
  await picture("restarted");
  await press("Hide orders");
  assert.deepEqual(
    (await api("orders")).slice(0, before.orders.length),
    before.orders.sort((a, b) => a.id - b.id),
  );
  assert.deepEqual((await boat(second)).position, before.silent.position);
  const trail = before.trails["system/10256"];
  assert.ok(trail.length > 10);
  assert.ok((await api("trails"))["system/10256"].some((point) => String(point) === String(trail.at(-5))));
});

step("the Abort is dismissed, and the boat that is gone is forgotten", async () => {
  await aborts().getByRole("button", { name: "Dismiss" }).click();
  await hasNone(aborts());
  await select(first);
  await page.getByRole("heading", { name: first }).waitFor();
  assert.equal(await page.getByRole("button", { name: /^Forget/ }).count(), 0);
  await select(second);
  assert.match(await answering(true, `Forget ${second}`), /last at 64\.99/);
  await hasNone(page.locator(".fleet .entry", { hasText: second }));
  await page.getByRole("button", { name: "All well" }).waitFor();
  assert.equal(await boat(second), undefined);
});

step("when the station's link stops, no link is green, and an Abort shows until it is delivered", async () => {
  await open("Links");
  await give(station, "task", { action: "stop", task: "Link" });
  await page.getByRole("row", { name: first }).getByText("not known").waitFor();
  await hasNone(greenLamps(page.locator("main")));
  await press("Abort all");
  await aborts()
    .getByText(/is not delivered: /)
    .waitFor();
  await give(station, "task", { action: "start", task: "Link" });
  await greenLamps(page.getByRole("row", { name: first })).waitFor();
  await press("Send again");
  await hasNone(aborts());
  assert.equal((await lastOrder()).state, "accepted");
});

step("a replay has plots", async () => {
  await open("Replay");
  await page
    .getByRole("region", { name: /^lutra-shore/ })
    .first()
    .getByRole("button", { name: "Replay the day" })
    .click();
  await page.getByRole("slider", { name: "Time" }).waitFor();
  const answered = page.waitForResponse((answer) => /system=10256.*field=u/.test(answer.url()) && answer.ok());
  await select(first);
  const { value } = await (await answered).json();
  assert.ok(Math.min(...value) < 0.2 && Math.max(...value) > 1.2, "it has lain still, and sailed");
  await page.locator(".plot").getByText("u, m/s").waitFor();
  await page.getByLabel("Field").selectOption("psi");
  await page.locator(".plot").getByText("psi, rad").waitFor();
  await picture("replay-plots");
  await press("Close the replay");
});

step("when the station falls silent nothing is green, and an Abort that it has not taken shows", async () => {
  await open("Health");
  await greenLamps(page.locator("main")).first().waitFor();
  shore.process.kill("SIGSTOP");
  await press("Abort all");
  await aborts()
    .getByText(/the station does not answer/)
    .waitFor();
  await page.getByText(/No word from the station/).waitFor();
  assert.equal(await greenLamps(page).count(), 0);
  await picture("silent-station");
  await open("Links");
  await page.getByRole("row", { name: first }).getByText("not known").waitFor();
  shore.process.kill("SIGCONT");
  await hasNone(aborts());
});
