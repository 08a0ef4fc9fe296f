// Makes the README's picture: `fish-hunt`, once the boats have followed the fish for a while.
import { laptop, Shore, until } from "./support.js";

const shore = new Shore();
try {
  await shore.start("fish-hunt", "--speed", "60");
  const page = await shore.openAsOwner(laptop);
  const fleet = page.getByRole("complementary", { name: "Fleet" });
  await fleet.getByRole("button", { name: /ntnu-otter-01/ }).click();
  const state = async () => (await page.request.get(`${shore.origin}/api/fleet`)).json();
  const now = async () => (await state()).time;
  await until(async () => (await fleet.getByText("Following").count()) === 3);
  const since = await now();
  await until(async () => (await now()) > since + 420);
  const { lat, lon } = (await state()).fish[0];
  await page.goto(`${shore.origin}/#15.5/${lat + 0.0012}/${lon - 0.002}`);
  await page.getByRole("button", { name: "Keep the fleet in view", pressed: false }).waitFor();
  await page.waitForFunction(() => !document.querySelector(".leaflet-tile:not(.leaflet-tile-loaded)"));
  await page.mouse.move(0, 0);
  await page.screenshot({ path: process.argv[2] });
} finally {
  await shore.stop();
}
