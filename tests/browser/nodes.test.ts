/** The console on two real nodes. */
import assert from "node:assert/strict";
import { startCluster, startDevice } from "../support/cluster.ts";
import { eventually } from "../support/gateway-process.ts";
import { startPostgres } from "../support/postgres.ts";
import { launchBrowser } from "./browser.ts";
import { card, field, press, title } from "./controls.ts";

Deno.test("the console shows the nodes and their lines, moves a line, and follows a takeover", async () => {
  await using postgres = await startPostgres();
  await using device = startDevice();
  await using cluster = await startCluster(["a", "b"], { ports: [postgres.port] });
  const { a, b } = cluster;
  await a.ok("PUT", "/v1/lines/FREE", { protocol: "async", port: device.port, mailbox: {} });
  await a.ok("PUT", "/v1/lines/LOCAL", { protocol: "async", port: "pty://local" });
  await using browser = await launchBrowser();
  await using tab = await browser.visit(a.url);
  const { page } = tab;
  const cell = (key, column) => page.locator(`tr[data-key=${key}] [data-column=${column}]`);
  const shows = (key, column, text) => cell(key, column).getByText(text, { exact: true }).waitFor();
  const follow = (name) => page.getByRole("link", { name, exact: true }).click();

  await shows("FREE", "Node", "a");
  await follow("FREE");
  for (const text of ["ONE", "TWO"]) {
    await device.send(text);
    await card(page, "Trace").getByText(text).waitFor();
  }
  await press(page, "Move");
  assert.equal(await field(page, "To node").inputValue(), "b");
  await press(page.getByRole("dialog"), "Move");
  await page.getByText("on node b", { exact: true }).waitFor();
  await device.send("AFTER THE MOVE");
  for (const name of ["Trace", "Inbox"]) await card(page, name).getByText("AFTER THE MOVE").waitFor();

  await page.goto(`${a.url}/#/lines/LOCAL`);
  await title(page, "LOCAL");
  await press(page, "Move");
  await press(page.getByRole("dialog"), "Move");
  await page.getByText("line LOCAL may run only on a").waitFor();

  await follow("Nodes");
  await shows("b", "Lines", "1");
  await follow("b");
  await eventually(async () => String(await page.locator("tbody a").allTextContents()) === "FREE");
  await follow("Nodes");
  await b.stop();
  await shows("b", "State", "down");
  await shows("a", "Lines", "2");
});
