import assert from "node:assert/strict";
import { linegate, startGateway } from "../support/gateway-process.ts";
import { launchBrowser } from "./browser.ts";

async function signIn(page, token) {
  await page.getByLabel("Token").fill(token);
  await page.keyboard.press("Enter");
}

Deno.test("signing in to the console", async ({ step }) => {
  await using gateway = await startGateway();
  for (const name of ["MINE", "OTHER"]) {
    const definition = { protocol: "bisync-point-to-point", port: `virtual://${name}`, mailbox: {} };
    await gateway.ok("PUT", `/v1/lines/${name}`, definition);
  }
  const token = async (...args) => (await linegate(["token", ...args, "--data", gateway.data])).stdout.trim();
  const operator = await token("create", "night-shift", "--role", "operator");
  await using browser = await launchBrowser();

  await step("a wrong token is refused; the right one lasts until signing out", async () => {
    await using tab = await browser.visit(`${gateway.url}/#/lines/MINE`);
    const { page } = tab;
    await signIn(page, "wrong");
    await page.locator("[aria-invalid] + .error", { hasText: "unknown or revoked" }).waitFor();
    await signIn(page, operator);
    await page.getByRole("region", { name: "Trace" }).waitFor();
    await page.reload();
    await page.getByText("night-shift (operator)").waitFor();
    await page.getByRole("button", { name: "Sign out" }).click();
    await page.getByLabel("Token").waitFor();
    assert.equal(await page.evaluate("sessionStorage.length + localStorage.length + document.cookie.length"), 0);
  });

  const limited = [
    { role: "observer", more: [], lines: ["MINE", "OTHER"], cards: [] },
    { role: "application", more: ["--lines", "MINE"], lines: ["MINE"], cards: ["Send", "Outbox", "Inbox"] },
  ];
  for (const { role, more, lines, cards } of limited) {
    await step(`an ${role} is offered only what it may do, until its token is revoked`, async () => {
      await using tab = await browser.visit(gateway.url);
      const { page } = tab;
      await signIn(page, await token("create", role, "--role", role, ...more));
      await page.getByRole("link", { name: "MINE" }).waitFor();
      assert.deepEqual(await page.locator("main a").allTextContents(), lines);
      await page.getByRole("link", { name: "MINE" }).click();
      await page.getByRole("heading", { name: "MINE" }).waitFor();
      const shown = await page.locator("h2").allTextContents();
      assert.deepEqual(shown.toSorted(), ["Definition", "Status and totals", ...cards].sort());
      assert.equal(await page.getByRole("button", { name: "Stop" }).count(), 0);
      await token("revoke", role);
      await page.getByLabel("Token").waitFor();
    });
  }
});
