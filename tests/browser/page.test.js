import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";

import {
  api,
  at,
  boat,
  clickMap,
  first,
  island,
  listed,
  logIn,
  metres,
  open,
  page,
  picture,
  press,
  rests,
  second,
  select,
  shore,
  sitDown,
  step,
  turns,
} from "./island.js";
import { laptop, tablet, until } from "./support.js";

step("a wrong password is refused, and the right one shows the fleet on its chart", async () => {
  const stranger = await shore.newPage();
  await stranger.goto(shore.origin);
  await stranger.getByLabel("Name").fill("kari");
  await stranger.getByLabel("Password").fill("ola å secret");
  await press("Log in", stranger);
  await stranger.getByText("the name or the password is wrong").waitFor();
  await picture("login", stranger);
  await stranger.close();

  await sitDown("kari");
  await page.locator(".fleet .entry", { hasText: first }).getByText("Disarmed").waitFor();
  await page.locator(".leaflet-tile-loaded").first().waitFor();
  await page.getByRole("button", { name: "All well" }).waitFor();
});

step("a plan over land is refused with its cause", async () => {
  await select(first);
  await press("Draw a plan");
  await clickMap(at(-250, 1400));
  await press("Start the plan");
  await listed("Refused", "start 'new plan'");
  assert.match(await page.getByRole("alert").textContent(), /Otter Island|land|deep/);
  await picture("refused");
  assert.equal((await boat(first)).armed, false);
  await press("Cancel");
});

step("a click shows the safe route, and the boat sails it round the island", async () => {
  const goal = at(-250, 1400);
  await press("Go to");
  await clickMap(island);
  await page.getByText(/No route/).waitFor();
  await clickMap(goal);
  await page.getByLabel("Route", { exact: true }).waitFor();
  await picture("route");
  assert.equal((await boat(first)).armed, false);
  await press("Send the boat");
  await listed("Accepted", "start 'go'");
  await page.locator(".panel").getByText("Plan done, drifting").waitFor();

  const rows = readFileSync(join(shore.folder, "out/truth.csv"), "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  const track = rows
    .filter((row) => row[1] === first && row.length === 5)
    .map((row) => ({ lat: +row[2], lon: +row[3] }));
  assert.ok(Math.min(...track.map((place) => metres(place, goal))) < 15);
  assert.ok(Math.min(...track.map((place) => metres(place, island))) > 150);
});

step("a parameter is changed by its form, and a bad value is refused with its cause", async () => {
  await open("Parameters");
  await page.getByLabel("Task").selectOption("Path Planner");
  await page.getByLabel("Default Speed").fill("-3");
  await press("Apply");
  await listed("Refused", /Default Speed.*0\.1/);
  await page.getByLabel("Default Speed").fill("1,25");
  await picture("parameters");
  await press("Apply");
  await listed("Accepted", "Default Speed = 1.25");
  const { parameters } = (await api(`systems/${first}/parameters/Path%20Planner`)).fields;
  assert.equal(parameters.find(({ fields }) => fields.name === "Default Speed").fields.value, "1.25");
});

step("a plan is drawn, stored and edited, and its name stays text", async () => {
  const name = '<img src="//example.org/x" onerror="alert(1)">';
  await press("Draw a plan");
  await page.getByLabel("Name").fill(name);
  for (const place of [at(-150, 1450), at(-350, 1500)]) await clickMap(place);
  await press("Store on the boat");
  await listed("Accepted", name);
  await open("Plans");
  await page.getByRole("group", { name }).getByRole("button", { name: "Edit" }).click();
  await page.getByLabel("Step 2", { exact: true }).selectOption("Loiter");
  await page.getByLabel("Radius, m").fill("35");
  await picture("plan");
  await press("Store on the boat");
  const stored = () => api(`systems/${first}/plans/${encodeURIComponent(name)}`);
  await until(async () => (await stored()).steps[1].radius === 35);
  assert.ok(metres((await stored()).steps[0], at(-150, 1450)) < 5);
  await open("Log book");
  await open("Now");
  assert.equal(await page.locator("img").count(), 1);
});

step("one operator at a time steers, and the boat stops when the input, the focus or the page goes", async () => {
  await press("Steer");
  await page.getByText(`You are steering ${first}`).waitFor();
  await page.keyboard.down("ArrowUp");
  await turns(first);
  await picture("steering");
  await page.keyboard.up("ArrowUp");
  await rests(first);

  await page.evaluate(() => (navigator.getGamepads = () => [{ connected: true, axes: [0, -1] }]));
  await turns(first);
  await page.evaluate(() => window.dispatchEvent(new Event("blur")));
  await page.getByRole("group", { name: "Steering" }).waitFor({ state: "hidden" });
  await rests(first);
  await page.evaluate(() => (navigator.getGamepads = () => []));

  const other = await logIn("ola", tablet, { hasTouch: true });
  await picture("tablet", other);
  await select(first, other);
  await press("Steer", other);
  await other.getByText(`You are steering ${first}`).waitFor();
  await page.locator(".panel").getByText("Steered by ola").waitFor();
  assert.ok(await page.getByRole("button", { name: "Steer", exact: true }).isDisabled());
  const { x, y, width } = await other.locator(".stick").boundingBox();
  const touch = await other.context().newCDPSession(other);
  await touch.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: [{ x: x + width / 2, y: y + 10 }] });
  await turns(first);
  await picture("tablet-steering", other);
  await other.close();
  await rests(first);
  await until(async () => !(await boat(first)).pilot);
});

step("the selected camera shows, a field is plotted, and a recording is downloaded", async () => {
  await select(second);
  await page.getByLabel("Camera", { exact: true }).selectOption("bow");
  await page.waitForFunction(() => document.querySelector("img.camera")?.naturalWidth > 0);
  await picture("camera");
  await open("Plots");
  await page.getByLabel("Field").selectOption("psi");
  await page.locator(".plot").getByText("psi, rad").waitFor();
  await picture("plots");
  await open("Recording");
  await press("Stop recording");
  await page.getByText("Not recording").waitFor();
  await page.getByLabel("Label of a new log").fill("trial");
  await press("Start a new log");
  await page
    .getByRole("status")
    .getByText(/_trial/)
    .waitFor();
  const downloading = page.waitForEvent("download");
  await page.locator(".line", { hasText: "trial" }).getByRole("link", { name: "Config.ini" }).click();
  assert.match(readFileSync(await (await downloading).path(), "utf8"), /Vehicle\s+= ntnu-otter-02/);
  await picture("recording");
});

step("a rule asks for approval, the tree shows what is faulty, and a task is restarted", async () => {
  await open("Health");
  await page
    .getByRole("alert")
    .getByText(/asks to stop Camera/)
    .waitFor();
  await page.getByRole("region", { name: "Data flow" }).getByText("GpsFix").first().waitFor();
  await picture("health");
  await press("Approve");
  await listed("Accepted", "approve request");
  const tree = page.getByRole("region", { name: "Health tree" });
  await page.getByLabel("Only faulty").check();
  await tree.getByRole("button", { name: "Restart Camera" }).waitFor();
  assert.equal(await tree.getByRole("button", { name: "Restart GPS", exact: true }).count(), 0);
  await picture("faulty");
  await press("Restart Camera");
  await listed("Accepted", "restart Camera");
  await until(async () => (await api("health")).find(({ label }) => label === "Camera").state === "normal");
  await page.getByLabel("Only faulty").uncheck();
  await page.getByLabel("Filter").fill("GPS → GpsFix → Navigation");
  await tree.getByRole("button", { name: /^rate 5 Hz/ }).click();
  await page.getByRole("region", { name: "Graph" }).getByText("rate Hz").waitFor();
  await open("Map");
});

step("the checklist holds plans back until it is gone through", async () => {
  await press("Hold");
  await listed("Refused", "hold position");
  await open("Checklist");
  await page.getByRole("group", { name: "hatches closed" }).getByRole("button", { name: "Confirm" }).click();
  await page.getByText(/confirmed by/).waitFor();
  await page.getByLabel("Note for the record").fill("in the simulator");
  await picture("checklist");
  await press("Override all");
  await page.getByText("Ready: plans may start.").waitFor();
});

step("a link's priority is changed, and the traffic shows", async () => {
  await open("Links");
  const priority = page.getByRole("region", { name: `From ${second}` }).getByLabel("Priority of Voltage");
  await priority.fill("44");
  await priority.press("Enter");
  await listed("Accepted", "Voltage by: priority 44");
  const { queues } = (await api(`systems/${second}/links`)).fields;
  assert.match(queues.find(({ fields }) => fields.type === "Voltage").fields.rule, /^priority 44/);
  await page.getByRole("table", { name: "Traffic log" }).getByText("EstimatedState").first().waitFor();
  await picture("links");
  await open("Map");
});

step("a hunt starts in a drawn area, a boat is called home, and Abort disarms one boat or all", async () => {
  await press("Hunt");
  // South of the island the boats stay in radio contact. Behind it, an Abort could expire before it arrives.
  for (const corner of [at(-500, 500), at(-500, 1400), at(-700, 1400), at(-700, 500)]) await clickMap(corner);
  await page.getByLabel("Tags").fill("200");
  await picture("hunt");
  await press("Start the hunt");
  await page.getByText("2 of 2 accepted").waitFor();
  await turns(first);
  await until(async () => (await boat(second)).home);
  await press("Return");
  await listed("Accepted", "return home");
  await press(`Abort ${second}`);
  await until(async () => !(await boat(second)).armed);
  assert.equal((await boat(first)).plan.maneuver, "Hunt");
  await press("Abort all");
  await until(async () => !(await boat(first)).armed);
  await rests(first);
});

step("a sea trial is refused on land, and starts in open water", async () => {
  await select(first);
  await open("Plans");
  await press("Sea trial");
  await clickMap(island);
  await press("Start the trial");
  await listed("Refused", "sea trial at");
  await clickMap(at(-450, 1500));
  await picture("trial");
  await press("Start the trial");
  await listed("Accepted", "sea trial at");
  await until(async () => (await boat(first)).plan.id === "sea-trial");
  await press("Abort all");
  await until(async () => !(await boat(first)).armed);
  await rests(first);
});

step("a viewer can do none of it, by page or by API", async () => {
  const count = (await api("orders")).length;
  const guest = await logIn("guest", laptop);
  await select(first, guest);
  await guest.getByText("Position").waitFor();
  const names = /Abort|Go to|Draw|Hunt|Hold|Return|Steer|Stop|Start|Apply|Restart|Edit|Delete|Fetch|Sea trial/;
  for (const tab of ["Now", "Plans", "Recording", "Parameters"]) {
    await open(tab, guest);
    if (tab === "Plans") await guest.getByRole("group", { name: "go", exact: true }).waitFor();
    assert.deepEqual(await guest.getByRole("button", { name: names }).allTextContents(), []);
  }
  await guest.getByLabel("Task").selectOption("Path Planner");
  assert.ok(await guest.getByLabel("Default Speed").isDisabled());
  await picture("viewer", guest);

  const orders = [
    { order: "go", ...at(-150, 1450) },
    { order: "start", plan: "go" },
    { order: "set", task: "Path Planner", values: { "Default Speed": 2 } },
    { order: "abort" },
  ].map((order) => ["/api/orders", { to: first, ...order }]);
  const answers = await guest.evaluate(
    async ([posts, name]) => {
      const statuses = [];
      for (const [path, body] of posts)
        statuses.push((await fetch(path, { method: "POST", body: JSON.stringify(body) })).status);
      const socket = new WebSocket(`ws://${window.location.host}/api/stream`);
      socket.onopen = () => socket.send(JSON.stringify({ do: "take-helm", boat: name }));
      const notice = await new Promise(
        (wake) => (socket.onmessage = ({ data }) => JSON.parse(data).notice && wake(JSON.parse(data).notice)),
      );
      return [...statuses, notice];
    },
    [[...orders, [`/api/systems/${first}/route`, at(-150, 1450)]], first],
  );
  assert.deepEqual(answers, [403, 403, 403, 403, 403, "a viewer may only look"]);
  assert.equal((await api("orders")).length, count);
  assert.equal((await boat(first)).armed, false);
  await guest.close();
});

step("a recorded run opens, and seeking shows the fleet as it was", async () => {
  await open("Replay");
  await page
    .getByRole("region", { name: /^lutra-shore/ })
    .first()
    .getByRole("button", { name: "Replay the day" })
    .click();
  const slider = page.getByRole("slider", { name: "Time" });
  await slider.fill("1");
  await page
    .locator("[data-role=replay-time]")
    .getByText(/^10:00:/)
    .waitFor();
  const sailing = page.locator(".fleet .entry", { hasText: first }).getByText("Under way");
  assert.equal(await sailing.count(), 0);
  const { frames } = await api("replay/lutra-shore/20260601");
  const index = frames.findLastIndex(
    ({ items }) => items["system/10256"]?.plan?.id === "go" && items["system/10256"].plan.running,
  );
  await slider.fill(String(index - 20));
  await sailing.waitFor();
  await picture("replay");
  await press("Close the replay");
});

step("when the station falls silent, everything looks old and says how old", async () => {
  await open("Map");
  shore.process.kill("SIGSTOP");
  await page.getByText(/No word from the station for \d+ s/).waitFor();
  await page
    .locator(".fleet .entry.stale", { hasText: first })
    .getByText(/silent for \d+ s/)
    .waitFor();
  await picture("stale");
});
