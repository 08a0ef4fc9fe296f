import assert from "node:assert/strict";
import { test } from "node:test";

import { Shore } from "./support.js";

test("a scenario with no shore shows its whole fleet, and takes an Abort", async (context) => {
  const shore = new Shore();
  context.after(() => shore.stop());
  await shore.start("survey", "--speed", "5");
  const page = await shore.openAsOwner();
  for (const name of ["ntnu-otter-01", "ntnu-otter-02", "ntnu-otter-03"])
    await page
      .locator(".fleet .entry", { hasText: name })
      .getByText(/\d m\/s/)
      .waitFor();
  await page.getByRole("button", { name: "Abort all" }).click();
  await page.getByText("3 of 3 accepted").waitFor();
  assert.deepEqual(shore.mishaps, []);
});
