/** The list of lines: its order, its filter, what it says of each line, and its shape on small screens. */
import assert from "node:assert/strict";
import { eventually, startGateway } from "../support/gateway-process.ts";
import { launchBrowser } from "./browser.ts";
import { field, press, title } from "./controls.ts";

const LONG_PORT = "virtual://a-port-whose-name-is-as-long-as-those-of-serial-adapters";

Deno.test("the list of lines", async ({ step }) => {
  await using gateway = await startGateway();
  await using browser = await launchBrowser();
  const define = (name, more) =>
    gateway.ok("PUT", `/v1/lines/${name}`, { protocol: "bisync-point-to-point", mailbox: {}, ...more });
  const post = (name, waitMs = 0) => gateway.ok("POST", `/v1/lines/${name}/outbox?waitMs=${waitMs}`, { text: "PAY" });
  await define("STORE1", { port: "virtual://pair" });
  await define("STORE10", { port: "virtual://pair", station: "secondary" });
  await define("STORE2", { port: LONG_PORT, autostart: false });
  await define("ALONE", { port: "virtual://alone", timeoutMs: 10, retries: 1, mailbox: { maxTries: 1 } });
  for (const _ of [1, 2]) await Promise.all([post("STORE2"), post("STORE1", 45_000)]);
  await post("STORE2");

  const shows = (page, ...names) =>
    eventually(async () => String(await page.locator("tbody a").allTextContents()) === String(names), String(names));
  const cell = (page, name, column) => page.locator(`tr[data-key=${name}] [data-column=${column}]`);

  await step("is in natural order, with the depth of each inbox and outbox, and sorts by any column", async () => {
    await using tab = await browser.visit(gateway.url);
    const { page } = tab;
    await shows(page, "ALONE", "STORE1", "STORE2", "STORE10");
    await cell(page, "STORE10", "Inbox").getByText("2").waitFor();
    assert.equal(await cell(page, "STORE2", "Outbox").textContent(), "3");
    await press(page, "Outbox");
    await shows(page, "STORE2", "ALONE", "STORE1", "STORE10");
    await page.keyboard.press("Enter");
    await shows(page, "ALONE", "STORE1", "STORE10", "STORE2");
    assert.equal(await page.locator("[aria-sort=ascending]").textContent(), "Outbox");
  });

  await step("keeps its filter and order in the address, through a reload and a visit to a line", async () => {
    await using tab = await browser.visit(gateway.url);
    const { page } = tab;
    await field(page, "Filter").fill("store pair");
    await field(page, "State").selectOption("STARTED");
    await press(page, "Line");
    assert.equal(new URL(page.url()).hash, "#/lines?filter=store+pair&state=STARTED&sort=-line");
    await page.reload();
    await shows(page, "STORE10", "STORE1");
    await page.getByRole("link", { name: "STORE10" }).click();
    await title(page, "STORE10");
    await page.goBack();
    await shows(page, "STORE10", "STORE1");
    assert.equal(await field(page, "Filter").inputValue(), "store pair");
    await page.goto(`${gateway.url}/#/lines?state=nonsense&sort=%&page=x`);
    await shows(page, "ALONE", "STORE1", "STORE2", "STORE10");
  });

  await step("charts each line's messages and errors", async () => {
    await using tab = await browser.visit(gateway.url);
    const { page } = tab;
    const bars = (name, kind) => cell(page, name, "Traffic").locator(`.${kind}`).getAttribute("d");
    assert.equal(await bars("STORE1", "messages"), "");
    await Promise.all([post("STORE1"), post("ALONE")]);
    await eventually(async () => await bars("STORE1", "messages") && await bars("ALONE", "errors"));
    assert.deepEqual([await bars("ALONE", "messages"), await bars("STORE2", "errors")], ["", ""]);
  });

  await step("shows a line's health, and on its page what is wrong", async () => {
    await post("ALONE", 45_000);
    const { problems: [{ code }] } = await eventually(async () => {
      const line = await gateway.ok("GET", "/v1/lines/ALONE");
      return line.health !== "ok" && line;
    });
    await using tab = await browser.visit(`${gateway.url}/#/lines?state=attention&filter=${code}`);
    const { page } = tab;
    await cell(page, "ALONE", "Health").getByText(/^(warning|down)$/).waitFor();
    await page.getByRole("link", { name: "ALONE" }).click();
    await page.locator(".notice", { hasText: new RegExp(`^${code}: \\w`) }).waitFor();
  });

  await define("A_NAME_OF_THE_GREATEST_LENGTH_32", { port: `${LONG_PORT}_and_${"more".repeat(10)}`.slice(0, 74) });
  /** As after years of work. */
  async function withLargeCounts(route, node) {
    const { lines } = await (await route.fetch()).json();
    for (const line of lines) {
      line.node = node;
      line.mailbox.inbox = 100_000;
      Object.assign(line.totals, { messagesSent: 123_456_789, messagesReceived: 123_456_789, retries: 123_456 });
    }
    await route.fulfill({ json: { lines } });
  }

  for (const [width, node] of [[1280], [1280, "gateway-frankfurt-2"], [820, "gateway-frankfurt-2"], [390, "b"]]) {
    await step(
      `needs no sideways scrolling at ${width} px${node ? " in a cluster" : ""}, and gives a port room`,
      async () => {
        await using tab = await browser.visit(gateway.url, { viewport: { width, height: 800 } });
        const { page } = tab;
        await page.route("**/v1/lines", (route) => withLargeCounts(route, node));
        await cell(page, "STORE2", "Inbox").getByText("100,000").waitFor();
        assert.ok((await cell(page, "STORE2", "Port").boundingBox()).width >= 160);
        for (const [view, shown] of [["lines", "STORE2"], ["events", "DEFINE LINE"], ["lines/STORE2", "Withdraw"]]) {
          await page.goto(`${gateway.url}/#/${view}`);
          await page.getByText(shown).first().waitFor();
          const tooWide = await page.locator("html, .scroll").evaluateAll((all) =>
            all.filter((each) => each.scrollWidth > each.clientWidth).map((each) => each.className)
          );
          assert.deepEqual(tooWide, [], view);
        }
        await page.unrouteAll({ behavior: "ignoreErrors" });
      },
    );
  }
});
