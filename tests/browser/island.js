// Serves island.ini for the tests of the file that imports this, with helpers that use the page as a user does.
// For NAME.test.js it serves NAME.ini instead, if there is one.

import assert from "node:assert/strict";
import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { after, afterEach, before, test } from "node:test";
import { fileURLToPath } from "node:url";

import { laptop, Shore, until } from "./support.js";

export const [first, second] = ["ntnu-otter-01", "ntnu-otter-02"];
export const at = (north, east) => ({ lat: 65 + north / 111_490, lon: 5 + east / 47_176 });
export const metres = (a, b) => Math.hypot((a.lat - b.lat) * 111_490, (a.lon - b.lon) * 47_176);
export const island = at(-250, 1050);
export const shore = new Shore();
export let page;
let token;
let operatorsToken;

export const api = async (path) =>
  (await fetch(`${shore.origin}/api/${path}`, { headers: { authorization: `Bearer ${token}` } })).json();
/** Gives an order as a script would, and returns its first entry once that is settled. */
export async function give(to, order, details = {}) {
  const answer = await fetch(`${shore.origin}/api/orders`, {
    method: "POST",
    headers: { authorization: `Bearer ${operatorsToken}` },
    body: JSON.stringify({ to, order, ...details }),
  });
  const [{ id }] = await answer.json();
  return until(async () => (await api("orders")).find((entry) => entry.id === id && entry.state !== "sent"));
}
export const boat = async (name) => (await api("fleet")).systems.find((system) => system.name === name);
export const turns = (name) => until(async () => (await boat(name)).rpm.some((rpm) => rpm > 200), `${name} turns`);
export const rests = (name) => until(async () => (await boat(name)).rpm.every((rpm) => rpm === 0), `${name} rests`);
export const press = (name, on = page) => on.getByRole("button", { name, exact: true }).click();
export const open = (name, on = page) => on.getByRole("tab", { name, exact: true }).click();
export const listed = (state, text) =>
  page.locator(".order", { hasText: text }).getByText(state, { exact: true }).first().waitFor();
export const select = (name, on = page) => on.locator(".fleet .entry", { hasText: name }).click();

export async function picture(name, of = page) {
  if (!process.env.LUTRA_SCREENSHOTS) return;
  mkdirSync(process.env.LUTRA_SCREENSHOTS, { recursive: true });
  await of.screenshot({ path: join(process.env.LUTRA_SCREENSHOTS, `${name}.png`) });
}

export async function logIn(name, viewport, options) {
  const opened = await shore.newPage(viewport, options);
  await opened.goto(shore.origin);
  await opened.getByLabel("Name").fill(name);
  await opened.getByLabel("Password").fill(`${name} å secret`);
  await press("Log in", opened);
  await opened.locator(".fleet .entry", { hasText: second }).getByText("m/s").waitFor();
  return opened;
}

/** The page that the helpers act on unless told another. */
export async function sitDown(name) {
  page = await logIn(name, laptop);
}

/** Puts the map's middle on the island, and clicks where the place then is. */
export async function clickMap(place) {
  const zoom = 15;
  await page.evaluate(async (hash) => {
    const moved = new Promise((wake) => window.addEventListener("hashchange", wake));
    window.location.hash = hash + (window.location.hash.endsWith("/") ? "" : "/");
    await moved;
  }, `${zoom}/${island.lat}/${island.lon}`);
  const map = page.locator(".map");
  const { width, height } = await map.boundingBox();
  const pxPerDegree = (256 * 2 ** zoom) / 360;
  const north = ((place.lat - island.lat) * pxPerDegree) / Math.cos((island.lat * Math.PI) / 180);
  await map.click({ position: { x: width / 2 + (place.lon - island.lon) * pxPerDegree, y: height / 2 - north } });
}

// Each test continues from the state that the previous one left, so after a failure the rest would only time out.
let hasFailed = false;
export function step(name, run) {
  test(name, async (context) => {
    if (hasFailed) return context.skip("an earlier step has failed");
    hasFailed = true;
    await run();
    hasFailed = false;
  });
}

before(async () => {
  for (const [name, role] of [
    ["kari", "operator"],
    ["ola", "operator"],
    ["guest", "viewer"],
  ])
    shore.user(["add", name, "--role", role], `${name} å secret\n`);
  token = shore.user(["token", "guest"]);
  operatorsToken = shore.user(["token", "script", "--role", "operator"]);
  const own = process.argv[1].replace(/\.test\.js$/, ".ini");
  const scenario =
    own.endsWith(".ini") && existsSync(own) ? own : fileURLToPath(new URL("island.ini", import.meta.url));
  await shore.start(scenario, "--speed", "60");
});
afterEach(() => assert.deepEqual(shore.mishaps.splice(0), []));
after(() => shore.stop());
