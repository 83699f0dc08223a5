import assert from "node:assert/strict";
import { startGateway } from "../support/gateway-process.ts";
import { launchBrowser } from "./browser.ts";

Deno.test("/docs lists every operation and runs one, with no other origin and no breach of its policy", async () => {
  await using gateway = await startGateway();
  await using browser = await launchBrowser();
  await using tab = await browser.visit(`${gateway.url}/docs`);
  const { page } = tab;
  const { paths } = await gateway.ok("GET", "/openapi.json");
  const summaries = Object.values(paths).flatMap(Object.values).flatMap(({ summary }) => summary ?? []);
  const define = page.locator("#operations-Lines-defineLine");
  await define.waitFor();
  const shown = await page.locator(".opblock-summary-description").allTextContents();
  assert.deepEqual(shown.toSorted(), summaries.toSorted());

  await define.getByText("Define or replace a line").click();
  await define.getByRole("button", { name: "Try it out" }).click();
  await define.getByPlaceholder("line").fill("TRIED");
  await define.locator("textarea").fill('{"protocol": "bisync-point-to-point", "port": "virtual://tried"}');
  // The page takes in what was typed a moment later, and says so with this button.
  await define.getByRole("button", { name: "Reset" }).waitFor();
  await define.getByRole("button", { name: "Execute" }).click();
  await define.locator(".live-responses-table").getByText("201", { exact: true }).waitFor();
  assert.equal((await gateway.ok("GET", "/v1/lines/TRIED")).definition.port, "virtual://tried");
});
