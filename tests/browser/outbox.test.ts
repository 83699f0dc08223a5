/** Settling messages that have failed or are in doubt. */
import assert from "node:assert/strict";
import { eventually, startGateway } from "../support/gateway-process.ts";
import { launchBrowser } from "./browser.ts";
import { card, field, press } from "./controls.ts";

const PROTOCOL = "bisync-point-to-point";

Deno.test("the console's outbox", async ({ step }) => {
  await using gateway = await startGateway();
  await using browser = await launchBrowser();
  const post = (name, text, key, waitMs = 45_000) =>
    gateway.ok("POST", `/v1/lines/${name}/outbox?waitMs=${waitMs}`, { text }, { headers: { "idempotency-key": key } });
  const statesOf = async (name) =>
    (await gateway.ok("GET", `/v1/lines/${name}/outbox`)).messages.map(({ state }) => state);

  /** The far end reads the block and never acknowledges it. The line is left stopped. */
  async function leaveInDoubt(name) {
    const line = { protocol: PROTOCOL, port: `virtual://${name}`, timeoutMs: 60_000 };
    await gateway.ok("PUT", `/v1/lines/${name}`, { ...line, mailbox: {} });
    const { open } = await gateway.openLine(`${name}-FAR`, { ...line, station: "secondary" });
    await post(name, "PAY 100\r", "order <b>17", 0);
    await gateway.ok("POST", `${open}/read?waitMs=45000`);
    await gateway.ok("POST", `/v1/lines/${name}/abort`);
    await eventually(async () => (await statesOf(name))[0] === "in-doubt");
  }

  await step("finds an in-doubt payment by its key, shows it, and requeues it after a question", async () => {
    await leaveInDoubt("DOUBT");
    await post("DOUBT", "PAY 200", "order-18", 0);
    await using tab = await browser.visit(`${gateway.url}/#/lines/DOUBT`);
    const { page } = tab;
    const outbox = card(page, "Outbox");
    await press(outbox, "Show message 2");
    await outbox.getByText("PAY 200").waitFor();
    await field(page, "Key").fill("order <b>17");
    await outbox.getByText("key order-18").waitFor({ state: "detached" });
    await outbox.getByText("PAY 100CR").waitFor();
    await press(outbox, "Requeue message 1");
    assert.match(await page.getByRole("dialog").innerText(), /PAY 100CR[^]*key order <b>17[^]*gets it twice/);
    await press(page.getByRole("dialog"), "Requeue");
    await eventually(async () => String(await statesOf("DOUBT")) === "queued,queued");
  });

  await step("does nothing to a message that somebody else has settled while the question was open", async () => {
    await leaveInDoubt("RACE");
    await using tab = await browser.visit(`${gateway.url}/#/lines/RACE`);
    const { page } = tab;
    await press(page, "Withdraw message 1");
    await gateway.ok("POST", "/v1/lines/RACE/outbox/1/requeue");
    await press(page.getByRole("dialog"), "Withdraw");
    await page.getByText("has changed meanwhile").waitFor();
    assert.deepEqual(await statesOf("RACE"), ["queued"]);
  });

  await step("warns when a selection holds a message in doubt, and leaves it out of all that failed", async () => {
    await leaveInDoubt("MIXED");
    await using tab = await browser.visit(`${gateway.url}/#/lines/MIXED`);
    const { page } = tab;
    await press(page, "Requeue all failed");
    await page.getByText("No message has failed.").waitFor();
    await press(page, "Select all");
    await press(page, "Requeue selected");
    await page.getByRole("dialog").getByText("1 message in doubt may have arrived").waitFor();
    await page.keyboard.press("Escape");
    assert.deepEqual(await statesOf("MIXED"), ["in-doubt"]);
  });

  await step("requeues the selected messages, and then all that failed, in their order", async () => {
    const line = { protocol: PROTOCOL, port: "virtual://MANY", mailbox: { maxTries: 1 } };
    await gateway.ok("PUT", "/v1/lines/MANY", { ...line, timeoutMs: 10, retries: 0 });
    for (const text of "ABCD") assert.equal((await post("MANY", text, text)).state, "failed");
    await gateway.ok("PUT", "/v1/lines/MANY", { ...line, timeoutMs: 30_000 });
    await gateway.ok("PUT", "/v1/lines/MANY-FAR", { ...line, timeoutMs: 30_000, station: "secondary" });
    await using tab = await browser.visit(`${gateway.url}/#/lines/MANY`);
    const { page } = tab;
    for (const id of [3, 2]) await field(page, `Select message ${id}`).check();
    for (
      const [button, states] of [["Requeue selected", "failed,delivered,delivered,failed"], ["Requeue all failed"]]
    ) {
      await press(page, button);
      await press(page.getByRole("dialog", { name: "Requeue 2 messages?" }), "Requeue");
      await page.getByText("Requeued 2 of 2 messages.").waitFor();
      if (states) await eventually(async () => String(await statesOf("MANY")) === states);
    }
    const received = async () => (await gateway.ok("GET", "/v1/lines/MANY-FAR/inbox")).messages.map(({ text }) => text);
    await eventually(async () => (await received()).length === 4);
    assert.deepEqual(await received(), ["B", "C", "A", "D"]);
  });
});
