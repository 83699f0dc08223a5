import assert from "node:assert/strict";
import { PROTOCOL_NAMES } from "../../protocols/registry.ts";
import { startGateway } from "../support/gateway-process.ts";
import { launchBrowser } from "./browser.ts";

Deno.test("what is typed into the console comes back from the demo's line of each protocol", async () => {
  await using gateway = await startGateway({ args: ["--demo"] });
  await using browser = await launchBrowser();
  await using tab = await browser.visit(gateway.url);
  const { page } = tab;
  const lines = (await gateway.ok("GET", "/v1/lines")).lines.filter(({ mailbox }) => mailbox);
  assert.deepEqual(new Set(lines.map(({ definition }) => definition.protocol)), new Set(PROTOCOL_NAMES));
  for (const { name, definition } of lines) {
    const isAstm = definition.protocol === "astm";
    await page.goto(`${gateway.url}/#/lines/${name}`);
    await page.getByRole("heading", { name, exact: true }).waitFor();
    await page.getByLabel("Message", { exact: true }).fill(isAstm ? "H|\nP|1|4711\nL|1" : "4711");
    await page.getByRole("button", { name: "Send" }).click();
    await page.getByRole("region", { name: "Inbox" }).getByText("4711", { exact: !isAstm }).waitFor();
  }
});
