// Makes the README's picture: `fish-hunt`, once the boats have followed the fish for a while.
import { laptop, Shore, until } from "./support.js";

const shore = new Shore();
try {
  await shore.start("fish-hunt", "--speed", "60");
  const page = await shore.openAsOwner(laptop);
  const fleet = page.getByRole("complementary", { name: "Fleet" });
  await fleet.getByRole("button", { name: /ntnu-otter-01/ }).click();
  const now = async () => (await (await page.request.get(`${shore.origin}/api/fleet`)).json()).time;
  await until(async () => (await fleet.getByText("Following").count()) === 3);
  const since = await now();
  await until(async () => (await now()) > since + 420);
  for (let step = 0; step < 2; ++step) await page.getByRole("button", { name: "Zoom out" }).click();
  await page.waitForFunction(() => !document.querySelector(".leaflet-tile:not(.leaflet-tile-loaded)"));
  await page.mouse.move(0, 0);
  await page.screenshot({ path: process.argv[2] });
} finally {
  await shore.stop();
}
