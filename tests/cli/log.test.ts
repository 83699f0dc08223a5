import assert from "node:assert/strict";
import { formatEntry } from "../../cli/log.ts";
import { facingMailboxes, PATIENT_BISYNC } from "../support/facing-lines.ts";
import { linegate, scratchFolder, startGateway } from "../support/gateway-process.ts";

const PAYLOAD = "CARD 4111";

/** Runs a gateway through traffic and refusals. Gives its events, and the lines of its log before it was stopped. */
async function logOf(args: string[]) {
  using folder = scratchFolder();
  const token = (await linegate(["token", "create", "alice", "--role", "operator", "--data", folder.path])).stdout
    .trim();
  await using gateway = await startGateway({ data: folder.path, token, args });
  await (await facingMailboxes(gateway))(PAYLOAD);
  await gateway.request("POST", "/v1/lines/FROM/outbox", { text: `${PAYLOAD}€` });
  await gateway.request("GET", "/v1/lines", undefined, { headers: { authorization: `Bearer ${token}x` } });
  const unanswered = { ...PATIENT_BISYNC, port: "virtual://alone", timeoutMs: 10, mailbox: { maxTries: 1 } };
  await gateway.ok("PUT", "/v1/lines/ALONE", unanswered);
  await gateway.ok("POST", "/v1/lines/ALONE/outbox?waitMs=60000", { text: PAYLOAD });
  await gateway.ok("PUT", "/v1/lines/ODD", { ...PATIENT_BISYNC, port: `${folder.path}/a\u2028forged` });
  const { events } = await gateway.ok("GET", "/v1/events");
  await gateway.stop();
  const { stdout, stderr } = gateway.output;
  for (const secret of [token, PAYLOAD, btoa(PAYLOAD), "\u2028"]) {
    assert.ok(!(stdout + stderr).includes(secret), secret);
  }
  assert.ok(events.some(({ name }) => name === "ZLGT-EVT-UNDELIVERED"));
  return { events, lines: stderr.split("\n").slice(0, events.length) };
}

Deno.test("the log is one line an event, with no payload or token", async () => {
  const { events, lines } = await logOf([]);
  assert.deepEqual(
    lines.map((line) => line.split(/ +/, 4)),
    events.map(({ time, critical, line, name }) => [time, critical ? "ERROR" : "INFO", line, name]),
  );
  assert.ok(lines.some((line) => line.endsWith("message 1 has failed, with error 171 (no-response)")));
  assert.ok(lines.some((line) => line.endsWith("DEFINE LINE FROM by alice: done")));
});

Deno.test("with --log-format json each line is the event as the API gives it", async () => {
  const { events, lines } = await logOf(["--log-format", "json"]);
  assert.deepEqual(lines.map((line) => JSON.parse(line)), events);
});

Deno.test("a user's text cannot start a line of the log, or steer a terminal", () => {
  const entry = { time: "T", critical: false, name: "N", message: "a\nb\r\x1b[2J\x9b" };
  assert.equal(formatEntry(entry, "text"), "T INFO  - N a\\u000ab\\u000d\\u001b[2J\\u009b");
  assert.deepEqual(JSON.parse(formatEntry(entry, "json")), entry);
});

Deno.test("with --log-format json a failed start is JSON too", async () => {
  using folder = scratchFolder();
  const args = ["--listen", "127.0.0.1:0", "--data", folder.path, "--config", `${folder.path}/absent.yaml`];
  const { code, stderr } = await linegate(["serve", ...args, "--log-format", "json"]);
  const { critical, message } = JSON.parse(stderr);
  assert.deepEqual([code, critical], [1, true]);
  assert.match(message, /absent.yaml: there is no such file/);
});

Deno.test("the log names each counter that it reports, and says why it does", async () => {
  await using gateway = await startGateway();
  const definition = { ...PATIENT_BISYNC, port: "virtual://alone", timeoutMs: 10, retries: 2 };
  const { open } = await gateway.openLine("ALONE", definition);
  await gateway.ok("POST", `${open}/write`, { text: "A" });
  await gateway.ok("DELETE", open);
  await gateway.stop();
  assert.match(gateway.output.stderr, /CLOSE: the line was closed; messagesSent 0, messagesReceived 0, retries 2\n/);
});
