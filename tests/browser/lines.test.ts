/** An operator's work on lines, against a real gateway. Two of its lines on one virtual wire play both ends. */
import assert from "node:assert/strict";
import { eventually, startGateway } from "../support/gateway-process.ts";
import { launchBrowser } from "./browser.ts";
import { card, field, press, title } from "./controls.ts";

const PROTOCOL = "bisync-point-to-point";
const MARKUP = `<script>alert(1)</script><img src=x onerror=alert(2)>`;

async function tabTo(page, target) {
  await target.waitFor();
  for (let presses = 0; presses < 40; presses++) {
    if (await target.evaluate((element) => element.matches(":focus"))) return;
    await page.keyboard.press("Tab");
  }
  assert.fail(`Tab never reached ${target}`);
}

Deno.test("the console", async ({ step }) => {
  await using gateway = await startGateway();
  await using browser = await launchBrowser();
  const visit = (hash) => browser.visit(`${gateway.url}/#/${hash}`);
  const define = (name, definition) => gateway.ok("PUT", `/v1/lines/${name}`, { protocol: PROTOCOL, ...definition });
  const show = (name) => gateway.ok("GET", `/v1/lines/${name}`);
  const farEnd = (name, more) =>
    define(`${name}-FAR`, { port: `virtual://${name}`, station: "secondary", mailbox: {}, ...more });
  const inboxOf = async (name) => (await gateway.ok("GET", `/v1/lines/${name}/inbox?waitMs=45000`)).messages;

  await step("adds a line, sends a message and shows it in the trace, by keyboard alone", async () => {
    await farEnd("BANK");
    await using tab = await visit("lines");
    const { page, page: { keyboard } } = tab;
    await tabTo(page, page.getByRole("link", { name: "Add line" }));
    await keyboard.press("Enter");
    await title(page, "Add a line");
    await keyboard.type("bank");
    await tabTo(page, field(page, "mailbox"));
    await keyboard.press("ArrowDown");
    await tabTo(page, field(page, "port"));
    await keyboard.type("virtual://BANK\n");
    await title(page, "BANK");
    assert.deepEqual((await show("BANK")).definition, { protocol: PROTOCOL, port: "virtual://BANK", mailbox: {} });

    await tabTo(page, field(page, "Message"));
    await keyboard.type("PAY 100");
    await tabTo(page, page.getByRole("button", { name: "Send" }));
    await keyboard.press("Enter");
    await card(page, "Outbox").getByRole("cell", { name: "delivered" }).waitFor();
    assert.deepEqual((await inboxOf("BANK-FAR")).map(({ text }) => text), ["PAY 100"]);

    await page.locator(".frame.out", { hasText: "EOT" }).waitFor();
    const named = (direction) => page.locator(`.frame.${direction} .control`).allTextContents();
    assert.deepEqual([...new Set(await named("out"))], ["ENQ", "STX", "ETX", "EOT"]);
    assert.deepEqual([...new Set(await named("in"))], ["ACK0", "ACK1"]);
    const hex = page.locator(".frame.out", { hasText: '"PAY 100"' }).first().getByText("02 D7 C1 E8 40 F1 F0 F0 03");
    assert.equal(await hex.isVisible(), false);
    await tabTo(page, field(page, "Hex"));
    await keyboard.press("Space");
    await hex.waitFor();
    for (const text of ["MORE", "LAST"]) await gateway.ok("POST", "/v1/lines/BANK/outbox?waitMs=45000", { text });
    await page.locator(".frame", { hasText: '"LAST"' }).first().waitFor();
    // The rows change their height, and the diagram still follows its end.
    await keyboard.press("Space");
    await keyboard.press("Space");
    assert.ok(await field(page, "Frames").evaluate((log) => log.scrollHeight - log.scrollTop - log.clientHeight < 2));
  });

  await step("shows markup from the line as text", async () => {
    await farEnd("WEB", { code: "ascii" });
    await define("WEB", { port: "virtual://WEB", code: "ascii", mailbox: {} });
    await using tab = await visit("lines/WEB");
    const { page } = tab;
    await gateway.ok("POST", "/v1/lines/WEB-FAR/outbox", { text: `${MARKUP}\r`, heading: "<b>H</b>" });
    await card(page, "Inbox").getByText(`${MARKUP}CR`).waitFor();
    await card(page, "Inbox").getByText("<b>H</b>").waitFor();
    await card(page, "Trace").getByText(MARKUP).first().waitFor();
    assert.equal(await page.locator("main").locator("script, img, b").count(), 0);

    // Were the console ever to try, the browser would refuse.
    await assert.rejects(page.evaluate("document.body.innerHTML = '<b></b>'"), /TrustedHTML/);
    await eventually(() => tab.faults.length > 0);
    assert.match(tab.faults.pop(), /require-trusted-types-for/);
  });

  await step("writes bytes on a line that has no mailbox, and leaves it closed", async () => {
    await farEnd("RAW");
    await define("RAW", { port: "virtual://RAW" });
    await using tab = await visit("lines/RAW");
    const { page } = tab;
    await field(page, "Format").selectOption("Hex");
    await field(page, "Message").fill("00 10 ff");
    await press(page, "Send");
    await page.getByText("Written.").waitFor();
    assert.deepEqual((await inboxOf("RAW-FAR")).map(({ data }) => data), [btoa("\x00\x10\xff")]);
    assert.equal((await show("RAW")).opens, 0);
  });

  await step("sends Enter as CR when told to, and shows that first", async () => {
    await farEnd("CR");
    await define("CR", { port: "virtual://CR", mailbox: {} });
    await using tab = await visit("lines/CR");
    const { page } = tab;
    await field(page, "Line break").selectOption("CR");
    await field(page, "Message").fill("A\nB\n");
    await page.getByText("Goes as ACRBCR").waitFor();
    await press(page, "Send");
    assert.equal((await inboxOf("CR-FAR"))[0].text, "A\rB\r");
  });

  await step("stores a message once when its answer is lost and Send is pressed again", async () => {
    await define("LOST", { port: "virtual://LOST", mailbox: {}, autostart: false });
    await using tab = await visit("lines/LOST");
    const { page } = tab;
    await page.route("**/outbox", (route) => route.fetch().then(() => route.abort()), { times: 1 });
    await field(page, "Message").fill("ONCE");
    await press(page, "Send");
    await card(page, "Send").getByText("did not answer").waitFor();
    await press(page, "Send");
    await page.getByText("Stored as message").waitFor();
    assert.equal((await show("LOST")).mailbox.outbox, 1);
  });

  await step("puts an error beside its field", async () => {
    await define("TAKEN", { port: "virtual://TAKEN" });
    await using tab = await visit("define");
    const { page } = tab;
    const good = { name: "FORM", port: "virtual://FORM", timeoutMs: "" };
    const mistakes = [
      ["name", "9 lives", /letter/],
      ["name", "$taken", /already/],
      ["port", "", /required/],
      ["port", "tcp://nowhere", /HOST:PORT/],
      ["timeoutMs", "soon", /number/],
    ];
    for (const [key, value, cause] of mistakes) {
      for (const [name, text] of Object.entries({ ...good, [key]: value })) await field(page, name).fill(text);
      await press(page, "Add line");
      await page.locator(`[name=${key}][aria-invalid]:focus + .error`, { hasText: cause }).waitFor();
      assert.equal(await page.locator("[aria-invalid]").count(), 1);
    }
    assert.equal((await gateway.request("GET", "/v1/lines/FORM")).status, 404);
  });

  await step("alters, stops, starts and deletes a line", async () => {
    await define("LIFE", { port: "virtual://LIFE", retries: 5, speed: 2400 });
    await using tab = await visit("lines/LIFE");
    const { page } = tab;
    await page.getByRole("link", { name: "Alter" }).click();
    await field(page, "timeoutMs").fill("5000");
    await field(page, "speed").fill("");
    await press(page, "Save");
    await title(page, "LIFE");
    const { definition } = await show("LIFE");
    assert.deepEqual(definition, { protocol: PROTOCOL, port: "virtual://LIFE", retries: 5, timeoutMs: 5000 });
    await press(page, "Stop");
    await press(page.getByRole("dialog"), "Cancel");
    assert.equal((await show("LIFE")).state, "STARTED");
    await press(page, "Stop");
    await press(page.getByRole("dialog"), "Stop");
    await page.getByText("STOPPED", { exact: true }).waitFor();
    assert.equal((await show("LIFE")).state, "STOPPED");
    await press(page, "Start");
    await page.getByText("STARTED", { exact: true }).waitFor();
    assert.equal((await show("LIFE")).state, "STARTED");
    await press(page, "Delete");
    await page.keyboard.press("Escape");
    await press(page, "Delete");
    await press(page.getByRole("dialog"), "Delete");
    await title(page, "Lines");
    assert.equal((await gateway.request("GET", "/v1/lines/LIFE")).status, 404);
  });

  await step("sets a device's frames, charset and echo", async () => {
    await define("PAD", { protocol: "async", port: "virtual://PAD" });
    await using tab = await visit("lines/PAD");
    const { page } = tab;
    await page.getByRole("link", { name: "Alter" }).click();
    await page.getByText("More settings").click();
    const frames = [{ start: "02", end: "03", trailer: 1 }];
    await field(page, "frames").fill(JSON.stringify(frames));
    await field(page, "charset").fill("latin1");
    await field(page, "cancelEcho").selectOption("true");
    await field(page, "settleMs").fill("50");
    await press(page, "Save");
    await title(page, "PAD");
    const wanted = {
      protocol: "async",
      port: "virtual://PAD",
      cancelEcho: true,
      settleMs: 50,
      frames,
      charset: "latin1",
    };
    assert.deepEqual((await show("PAD")).definition, wanted);
  });

  await step("gives a line a modem, and shows its call", async () => {
    await define("DIAL", { protocol: "async", port: "virtual://DIAL" });
    await using tab = await visit("lines/DIAL");
    const { page } = tab;
    await page.getByRole("link", { name: "Alter" }).click();
    await page.getByText("More settings").click();
    await field(page, "modem").fill('{"dial": "5551234"}');
    await press(page, "Save");
    await title(page, "DIAL");
    await page.getByText("idle", { exact: true }).waitFor({ state: "attached" });
    assert.deepEqual((await show("DIAL")).definition.modem, { dial: "5551234" });
  });

  await step("shows the stations of a multidrop, and sends to the one chosen", async () => {
    const port = "virtual://DROP";
    await define("B", { protocol: "bisync-tributary", port, mailbox: { poll: ["BB"], select: ["bb"] } });
    const mailbox = { poll: ["AA", "BB"], select: ["aa", "bb"] };
    await define("DROP", { protocol: "bisync-supervisor", port, mailbox, timeoutMs: 500, pollIntervalMs: 200 });
    await using tab = await visit("lines/DROP");
    const { page } = tab;
    await card(page, "Stations").getByRole("row", { name: "poll AA silent" }).waitFor();
    await card(page, "Stations").getByRole("row", { name: "poll BB active" }).waitFor();
    await field(page, "Station").selectOption({ label: "bb (entry 3)" });
    await field(page, "Message").fill("FOR B");
    await press(page, "Send");
    assert.equal((await inboxOf("B"))[0].text, "FOR B");
    await card(page, "Outbox").getByText("station bb (entry 3)").waitFor();
    await gateway.ok("POST", "/v1/lines/B/outbox", { text: "FROM B" });
    await card(page, "Inbox").getByText("station BB (entry 1)").waitFor();

    const idlePoll = page.locator(".frame.out", { hasText: /"BB" ENQ/ }).locator("+ .in", { hasText: "EOT" }).first();
    await idlePoll.waitFor();
    await field(page, "Hide idle polls").check();
    await idlePoll.waitFor({ state: "detached" });
    for (const kept of [/"AA" ENQ/, /"bb" ENQ/, /"FOR B"/]) {
      await page.locator(".frame", { hasText: kept }).first().waitFor();
    }
  });

  await step("runs SCF commands, and shows their events as they happen", async () => {
    await define("OPS", { port: "virtual://OPS" });
    await using events = await visit("events/OPS");
    await events.page.getByRole("row", { name: "to STARTED" }).waitFor();
    await using tab = await visit("scf");
    const { page } = tab;
    await title(page, "SCF");
    for (const [index, command] of ["ASSUME LINE $OPS", "STOP", "STATUS", "<b>NONSENSE</b>"].entries()) {
      await page.keyboard.type(`${command}\n`);
      await page.getByRole("log").locator("pre").nth(index).waitFor();
    }
    assert.match(await page.getByRole("log").innerText(), /\$OPS +STOPPED[^]*<b>NONSENSE<\/b>\nERROR/);
    await page.keyboard.press("ArrowUp");
    await page.keyboard.press("ArrowUp");
    assert.equal(await field(page, "SCF command").inputValue(), "STATUS");
    await events.page.getByRole("row", { name: "STARTED to STOPPED" }).waitFor();
  });
});

Deno.test("the console pages and filters 1,000 lines, and keeps the focus as they change", async () => {
  await using gateway = await startGateway();
  const define = (name) =>
    gateway.ok("PUT", `/v1/lines/${name}`, { protocol: PROTOCOL, port: `virtual://${name}`, autostart: false });
  for (let ten = 100; ten < 200; ten++) await Promise.all([..."0123456789"].map((unit) => define(`L${ten}${unit}`)));
  await using browser = await launchBrowser();
  await using tab = await browser.visit(gateway.url);
  const { page } = tab;
  await page.getByText("1–100 of 1,000").waitFor();
  assert.equal(await page.locator("tbody tr").count(), 100);
  await press(page, "Next");
  await page.getByRole("link", { name: "L1100" }).waitFor();
  await field(page, "Filter").fill("l199");
  await page.getByText("1–10 of 10").waitFor();
  await page.getByRole("link", { name: "L1995" }).focus();
  await gateway.ok("DELETE", "/v1/lines/L1990");
  await gateway.ok("POST", "/v1/lines/L1995/start");
  await page.getByRole("row", { name: "L1995 STARTED" }).waitFor();
  assert.equal(await page.locator(":focus").textContent(), "L1995");
  await gateway.stop();
  await page.getByText("The gateway does not answer").waitFor();
});
