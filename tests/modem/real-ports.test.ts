/** A real server and the simulator as its modem, on real ptys and sockets. */
import assert from "node:assert/strict";
import { assertHas, served } from "../api/served.ts";
import { linegate, spawnLinegate, startGateway } from "../support/gateway-process.ts";
import { rfc2217Server } from "../support/rfc2217-server.ts";
import { watch } from "../support/watched-process.ts";

const LINE = "/v1/lines/LINE";
const [SET_CONTROL, NOTIFY_MODEM_STATE, DTR_ON, DTR_OFF] = [5, 7, 8, 9];
const [CTS_AND_DSR, DCD] = [0x30, 0x80];

async function until(isSo) {
  const deadline = Date.now() + 30_000;
  while (!await isSo()) {
    assert.ok(Date.now() < deadline, `never saw ${isSo}`);
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
}

const simulate = (protocol, modem, ...args) =>
  watch(spawnLinegate(["simulate", "--protocol", protocol, "--set", `modem=${JSON.stringify(modem)}`, ...args]));

Deno.test("on a pty a mailbox dials the simulator, gets its echo, and hangs up by the escape", async () => {
  const [protocol, modem] = ["bisync-point-to-point", { dial: "555-1234", idleMs: 1500 }];
  await using simulator = simulate(protocol, modem);
  await using gateway = await served();
  await gateway.ok("PUT", LINE, { protocol, port: await simulator.saying(/line on (\S+)\n/), modem, mailbox: {} });
  assertHas(await gateway.ok("POST", `${LINE}/outbox?waitMs=60000`, { text: "HELLO" }), { state: "delivered" });
  assertHas((await gateway.ok("GET", `${LINE}/inbox?waitMs=60000`)).messages[0], { text: "HELLO" });
  await simulator.saying(/(dials 5551234\n[^]*the call has ended)/);
  await until(async () => (await gateway.ok("GET", LINE)).call === "idle");
  const { frames } = await gateway.ok("GET", `${LINE}/trace`);
  const commands = frames.filter(({ direction, decoded }) => direction === "out" && decoded.startsWith("modem: "));
  assert.deepEqual(commands.map(({ decoded }) => decoded.slice(7)), [
    "AT",
    "ATE0V1Q0X4&C1&D2S0=0S7=60",
    "ATD5551234",
    "+++",
    "ATH0",
  ]);
});

Deno.test("on a socket CONTROL 11 gets BUSY and then a call, all byte values pass, and the drop ends a READ", async () => {
  const modem = { dial: "1" };
  const faults = ["--port", "tcp-listen://127.0.0.1:0", "--dial-result", "BUSY", "--drop-call", "3000"];
  await using simulator = simulate("async", modem, ...faults);
  await using gateway = await served();
  const port = (await simulator.saying(/line on (\S+)\n/)).replace("tcp-listen", "tcp");
  const { open } = await gateway.openLine("LINE", { protocol: "async", port, modem, timeoutMs: 20_000 });
  const call = async (name, body = {}) => (await gateway.request("POST", `${open}/${name}`, body)).body;
  assertHas(await call("control", { operation: 11 }), { error: 140, detail: "the dial failed: BUSY" });
  assertHas(await call("control", { operation: 11 }), { error: 0 });
  const data = Uint8Array.from({ length: 256 }, (_, byte) => byte).toBase64();
  assertHas(await call("writeread", { data }), { error: 0, data });
  assertHas(await call("read"), { error: 140, detail: "the carrier was lost: NO CARRIER" });
});

Deno.test("the simulator rings a line that answers, and its terminals are polled in the call", async () => {
  await using simulator = simulate("adm2", {});
  await using gateway = await served();
  const mailbox = { poll: ["1"], select: ["1"] };
  const port = await simulator.saying(/line on (\S+)\n/);
  await gateway.ok("PUT", LINE, { protocol: "adm2", port, modem: {}, mailbox, pollIntervalMs: 50 });
  const message = await gateway.ok("POST", `${LINE}/outbox?waitMs=60000`, { text: "HELLO", entry: 1 });
  assertHas(message, { state: "delivered" });
  assert.match((await gateway.ok("GET", `${LINE}/inbox?waitMs=60000`)).messages[0].text, /HELLO/);
  // Stopping the line does not leave the call up.
  await gateway.ok("POST", `${LINE}/stop`);
  await simulator.saying(/(the call has ended)/);
});

Deno.test("the simulator refuses a modem's faults on a line that has none", async () => {
  const { stderr } = await linegate(["simulate", "--protocol", "async", "--drop-call", "5"]);
  assert.match(stderr, /--drop-call: this line has no modem/);
});

Deno.test("behind an RFC 2217 server DTR and DCD are used, and a synchronous call is refused", async () => {
  await using server = await rfc2217Server();
  await using gateway = await served();
  const definition = { protocol: "async", port: server.address, modem: { dial: "1" }, mailbox: {} };
  await gateway.ok("PUT", LINE, definition);
  server.notify(NOTIFY_MODEM_STATE, CTS_AND_DSR);
  const dtr = () =>
    server.commands.findLast(([command, value]) => command === SET_CONTROL && [8, 9].includes(value))[1];
  async function answer(command, words) {
    await until(() => String.fromCharCode(...server.heard) === command);
    server.heard.length = 0;
    if (words) server.send(new TextEncoder().encode(`\r\n${words}\r\n`));
  }
  await gateway.ok("POST", `${LINE}/outbox`, { text: "HELLO" });
  await answer("AT\r", "OK");
  assert.equal(dtr(), DTR_ON);
  await answer("ATE0V1Q0X4&C1&D2S0=0S7=60\r", "OK");
  await answer("ATD1\r", "CONNECT");
  server.notify(NOTIFY_MODEM_STATE, CTS_AND_DSR | DCD);
  await answer("HELLO");
  await answer("", "NO CARRIER");
  server.notify(NOTIFY_MODEM_STATE, CTS_AND_DSR);
  await until(() => dtr() === DTR_OFF);
  assertHas((await gateway.ok("GET", LINE)).mailbox, { inbox: 0, outbox: 0 });

  const modem = { init: ["&Q1"] };
  const refusal = await gateway.request("PUT", LINE, { ...definition, protocol: "full-duplex", modem });
  assert.match(refusal.body.detail, /cannot follow the synchronous call/);
});

Deno.test("a gateway that is told to stop hangs up first", async () => {
  const modem = { dial: "1" };
  await using simulator = simulate("async", modem);
  await using gateway = await startGateway();
  const port = await simulator.saying(/line on (\S+)\n/);
  await gateway.ok("PUT", LINE, { protocol: "async", port, modem, mailbox: {} });
  assertHas(await gateway.ok("POST", `${LINE}/outbox?waitMs=60000`, { text: "HELLO" }), { state: "delivered" });
  assertHas(await gateway.stop(), { code: 0 });
  await simulator.saying(/(the call has ended)/);
});
