// The report opens with no network, users' names stay text in it and in each export, and a viewer gets a hunt's
// results from the page with one click each.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";

import { laptop, lutra, Shore, until } from "./support.js";

const shore = new Shore();
const at = (name) => join(shore.folder, name);
const read = (name) => readFileSync(at(name), "utf8");
const quoted = (text) => `"${text.replaceAll('"', '""')}"`;

const markup = `</script></title></svg><img src="/x" onerror="document.title='ran'">&amp;]]>`;
const formula = '=HYPERLINK("x",1+1)';
const receiver = "<b>@SUM(1)</b>";
const names = [markup, formula];

/** Two tags of the sheet, and two that the table itself calls by those names. */
function writeArrivals() {
  const receivers = [receiver, "B", "C", "D"].map((name, i) => ({ name, north: 200 * (i >> 1), east: 200 * (i & 1) }));
  const rows = ["receiver,tag,toa_s,lat,lon"];
  for (const [index, tag] of ["S256-1", "S256-2", ...names].entries()) {
    for (let ping = 0; ping < 20; ping++) {
      for (const { name, north, east } of receivers) {
        const time = 1780308000 + 10 * ping + index + Math.hypot(north - 60 - ping, east - 50 - 30 * index) / 1480;
        rows.push([quoted(name), quoted(tag), time.toFixed(5), 65 + north / 111_490, 5 + east / 47_176].join());
      }
    }
  }
  writeFileSync(at("arrivals.csv"), rows.join("\n"));
}

function track(...flags) {
  const inputs = [at("arrivals.csv"), "--sound-speed", "1480", "--tag-sheet", at("tags.csv")];
  execFileSync(lutra, ["track", ...inputs, ...flags], { stdio: "pipe" });
}

/** Opens a file with the network off, and fails if it asks for anything at all. */
async function openOffline(file) {
  const page = await shore.browser.newPage({ offline: true, viewport: laptop });
  const address = pathToFileURL(file).href;
  const mishaps = [];
  page.on("request", (request) => request.url() === address || mishaps.push(request.url()));
  page.on("console", (line) => mishaps.push(line.text()));
  await page.goto(address, { waitUntil: "load" });
  assert.deepEqual(mishaps, []);
  assert.equal(await page.locator("script, img, link, iframe, [onerror], [src], [href]:not([href^='#'])").count(), 0);
  return page;
}

before(async () => {
  writeArrivals();
  const rows = [...names, markup].map((name, i) => `S256-${[1, 2, 200][i]},${quoted(name)},${quoted(name)}`);
  writeFileSync(at("tags.csv"), ["Tag,Name,Species", ...rows].join("\n"));
  shore.user(["add", "guest", "--role", "viewer"], "guest å secret\n");
  const scenario = fileURLToPath(new URL("results.ini", import.meta.url));
  await shore.start(scenario, "--speed", "10", "--tag-sheet", at("tags.csv"));
});
after(() => shore.stop());

test("the report opens offline, and names stay text in it", async () => {
  track("-o", at("tracks.csv"), "--report", at("report.html"), "--chart", "fjord");
  const page = await openOffline(at("report.html"));
  assert.equal(await page.title(), "Fish tracks, 1 June 2026");
  for (const name of names) assert.equal(await page.locator("article h3", { hasText: name }).count(), 2);
  assert.equal(await page.getByRole("cell", { name: receiver, exact: true }).count(), 1);
  assert.ok((await page.locator("#tracks .map .chart path").count()) > 0);
  for (const line of await page.locator("#tracks .map .way").all()) assert.ok((await line.boundingBox()).height > 20);
  await page.close();
});

test("names stay text in each export of the tracks", async () => {
  const cells = (line) =>
    [...line.matchAll(/"((?:[^"]|"")*)"|([^,]+)/g)].map((m) => m[2] ?? m[1].replaceAll('""', '"'));
  const texts = new Set(read("tracks.csv").split("\n").flatMap(cells));
  assert.ok(texts.has(markup) && texts.has(`'${formula}`) && texts.has("S256-2"));
  assert.ok(![...texts].some((text) => /^[=+@]/.test(text)));

  track("-o", at("tracks.geojson"));
  const { features } = JSON.parse(read("tracks.geojson"));
  const labels = features.filter(({ geometry }) => geometry.type === "LineString").map(({ properties }) => properties);
  assert.deepEqual(labels.map(({ name, tag }) => name ?? tag).sort(), [...names, ...names].sort());

  track("-o", at("tracks.gpx"));
  const page = await shore.browser.newPage({ offline: true });
  const parsed = await page.evaluate((text) => {
    const gpx = new window.DOMParser().parseFromString(text, "application/xml");
    return [...gpx.querySelectorAll("trk > name, parsererror")].map((each) => each.textContent);
  }, read("tracks.gpx"));
  assert.deepEqual(parsed.sort(), [...names, ...names].sort());
  await page.close();
});

test("a viewer gets each result of a hunt with one click, and is told of an empty day", async () => {
  const page = await shore.newPage();
  await page.goto(shore.origin);
  await page.getByLabel("Name").fill("guest");
  await page.getByLabel("Password").fill("guest å secret");
  await page.getByRole("button", { name: "Log in" }).click();
  await page.getByRole("tab", { name: "Results" }).waitFor();
  const api = (path) => page.evaluate(async (path) => (await fetch(`/api/${path}`)).json(), path);
  await until(async () => {
    const { hunts, fish, time } = await api("fleet");
    return fish.length > 0 && time > hunts[0]?.began + 60;
  });
  await page.getByRole("tab", { name: "Results" }).click();

  const hunt = page.getByRole("region", { name: /^Hunt for .*200/ });
  const get = async (label) => {
    const [download] = await Promise.all([page.waitForEvent("download"), hunt.getByLabel(label).click()]);
    await download.saveAs(at(download.suggestedFilename()));
    return download.suggestedFilename();
  };
  for (const [label, text] of Object.entries({
    "Tracks as CSV": /^time,lat,lon,sigma_m/,
    "Tracks as GeoJSON": /"LineString"/,
    "Tracks as GPX": /<trkpt/,
    "Detections as CSV": /S256-200/,
    "Detections as actel": /CodeSpace/,
    "Detections as GLATOS": /detection_timestamp_utc/,
    "Detections as OTN": /dateCollectedUTC/,
  }))
    assert.match(read(await get(label)), text);

  // The answer is held back, so that there is time to see that the page shows the work.
  await page.route("**/report.html", async (route) => {
    await hunt.getByRole("status").getByText("Making report.html").waitFor();
    await route.continue();
  });
  const name = await get("Report");
  await page.unrouteAll();
  assert.match(name, /^hunt-20260601-\d{6}-report\.html$/);
  const report = await openOffline(at(name));
  assert.equal(await report.locator("article h3", { hasText: markup }).count(), 1);
  assert.equal(await report.locator("#tracks .map .boat").count(), 3);
  await report.close();

  await page.route("**/api/results/days/*/*", (route) =>
    route.continue({ url: route.request().url().replace("20260601", "20260531") }),
  );
  const day = page.getByRole("region", { name: "2026-06-01" });
  await day.getByLabel("Report").click();
  await day.getByRole("alert").getByText("There is no report.html: no tag was heard on 2026-05-31.").waitFor();
  if (process.env.LUTRA_SCREENSHOTS) {
    mkdirSync(process.env.LUTRA_SCREENSHOTS, { recursive: true });
    await page.screenshot({ path: join(process.env.LUTRA_SCREENSHOTS, "results.png") });
    cpSync(at(name), join(process.env.LUTRA_SCREENSHOTS, "hunt.html"));
  }
  assert.deepEqual(shore.mishaps, []);
});
