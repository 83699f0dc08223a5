import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:net";
import fc from "fast-check";
import { openPort } from "../../drivers/registry.ts";
import { CONFIRM_MS } from "../../drivers/rfc2217/confirmation.ts";
import { ANSWER_MS, ASK_AGAIN_MS } from "../../drivers/rfc2217/greeting.ts";
import { SUBNEGOTIATION_MS } from "../../drivers/rfc2217/port.ts";
import { Telnet } from "../../drivers/rfc2217/telnet.ts";
import { FORMAT_8N1, openFarEnd } from "../support/far-end.ts";
import { eventually } from "../support/gateway-process.ts";
import { COM_PORT, DO, DONT, IAC, rfc2217Server, SB, SE, WILL, WONT } from "../support/rfc2217-server.ts";
import { VirtualClock } from "../support/virtual-clock.ts";

const [SPEED, DATA_BITS, PARITY, STOP_BITS, CONTROL, LINE_STATE, MODEM_STATE, SUSPEND, RESUME] = [
  1,
  2,
  3,
  4,
  5,
  6,
  7,
  8,
  9,
];
const [RTS_ON, RTS_OFF, PURGE] = [11, 12, 12];
const MARKER = 0x7e;

/** Real sockets, and time that moves only when the test moves it. */
async function connected(behaviour = {}, format = {}) {
  const [server, clock] = [await rfc2217Server(behaviour), new VirtualClock()];
  const near = await openFarEnd(server.address, { clock, format });
  return {
    server,
    near,
    clock,
    /** All data so far, once the port has read all that the server has sent. */
    async caughtUp() {
      server.send([MARKER]);
      await near.until(() => near.heard.at(-1) === MARKER);
      return near.heard.splice(0).slice(0, -1);
    },
    async [Symbol.asyncDispose]() {
      await near[Symbol.asyncDispose]();
      await server[Symbol.asyncDispose]();
      assert.equal(clock.pendingTimers, 0);
    },
  };
}

Deno.test("the format, the signals and a break are sent in RFC 2217's codes", async () => {
  await using link = await connected({}, {
    speed: 65_535,
    dataBits: 7,
    parity: "even",
    stopBits: 2,
    flowControl: "xonxoff",
  });
  const { server, near: { port } } = link;
  port.setDtr(true);
  port.setBreak(true);
  port.setBreak(false);
  port.setDtr(false);
  await eventually(() => server.commands.length === 13);
  assert.deepEqual(server.commands.slice(3), [
    [SPEED, 0, 0, 255, 255],
    [DATA_BITS, 7],
    [PARITY, 3],
    [STOP_BITS, 2],
    ...[2, RTS_ON, 8, 5, 6, 9].map((code) => [CONTROL, code]),
  ]);
  assert.deepEqual(server.negotiations, [[WILL, COM_PORT], [WILL, 0], [DO, 0], [WILL, 3], [DO, 3]]);
});

Deno.test("modem state becomes signals, and line state faults", async () => {
  await using link = await connected();
  link.server.notify(MODEM_STATE, 0x90);
  for (const state of [4, 8, 2, 16 | 8, 0x60]) link.server.notify(LINE_STATE, state);
  await link.caughtUp();
  assert.deepEqual(link.near.port.signals, { dsr: false, cts: true, dcd: true });
  assert.deepEqual(link.near.told.map(([kind, fault]) => fault ?? kind), [
    "signals",
    "parity",
    "framing",
    "overrun",
    "break",
  ]);
});

Deno.test("a setting that is never confirmed is named after a bounded time", async () => {
  await using server = await rfc2217Server({ confirm: (command, value) => command === PARITY ? undefined : value });
  const clock = new VirtualClock();
  const opening = openFarEnd(server.address, { clock });
  await eventually(() => server.commands.length === 8);
  clock.advance(CONFIRM_MS);
  await assert.rejects(opening, { kind: "absent", message: /did not confirm .*parity none.* in 3 s/ });
});

Deno.test("a setting that is confirmed with another value is refused by name, and the old one restored", async () => {
  const confirm = (command, value) => command === DATA_BITS ? [8] : value;
  await using link = await connected({ confirm });
  await assert.rejects(link.near.port.configure({ ...FORMAT_8N1, speed: 300, dataBits: 7 }), {
    kind: "unusable",
    message: /does not take dataBits 7 \(it offers 8\)/,
  });
  assert.deepEqual(link.server.commands.findLast(([command]) => command === SPEED), [SPEED, 0, 1, 0xc2, 0]);
  await assert.rejects(openFarEnd(link.server.address, { format: { dataBits: 7 } }), /dataBits 7/);
});

Deno.test("input that comes before the format is confirmed is delivered once the port is open", async () => {
  await using server = await rfc2217Server({ confirm: (command, value) => (server.send([command]), value) });
  await using near = await openFarEnd(server.address);
  assert.deepEqual(near.heard, []);
  assert.deepEqual(await near.take(8), [10, 11, CONTROL, SPEED, DATA_BITS, PARITY, STOP_BITS, CONTROL]);
});

Deno.test("a format is confirmed behind input that is paused", async () => {
  await using server = await rfc2217Server();
  await using near = await openFarEnd(server.address);
  near.port.pauseInput();
  server.socket.write(new Uint8Array(400_000));
  await near.port.configure({ ...FORMAT_8N1, speed: 300 });
  assert.deepEqual(near.heard, []);
  near.port.resumeInput();
  assert.equal((await near.take(400_000)).length, 400_000);
});

Deno.test("a speed is confirmed with zeros after it, or by Cisco's code, which is then tried too", async () => {
  const CISCO_1200 = 5;
  for (
    const [answer, requests] of [
      [(value) => [...value, 0, 0, 0, 0], 1],
      [() => [CISCO_1200], 1],
      [(value) => value.length === 1 ? value : [8], 2],
    ]
  ) {
    const confirm = (command, value) => command === SPEED ? answer(value) : value;
    await using link = await connected({ confirm }, { speed: 1200 });
    const asked = link.server.commands.filter(([command]) => command === SPEED);
    assert.deepEqual(asked, [[SPEED, 0, 0, 4, 0xb0], [SPEED, CISCO_1200]].slice(0, requests));
    assert.deepEqual([await link.caughtUp(), link.near.told], [[], []]);
  }
  await using stubborn = await rfc2217Server({ confirm: (command, value) => command === SPEED ? [8] : value });
  await assert.rejects(openFarEnd(stubborn.address, { format: { speed: 1200 } }), /speed 1200 \(it offers 9600\)/);
});

Deno.test("with ?confirm=false the format is sent, and no answer is awaited", async () => {
  await using server = await rfc2217Server({ confirm: () => undefined });
  await using near = await openFarEnd(`${server.address}?confirm=false`);
  await near.port.configure({ ...FORMAT_8N1, dataBits: 7 });
  await near.send([1]);
  await eventually(() => server.heard.length > 0);
  assert.deepEqual(server.commands.filter(([command]) => command === DATA_BITS), [[DATA_BITS, 8], [DATA_BITS, 7]]);
  await assert.rejects(openFarEnd(`${server.address}?confirm=no`), { kind: "unusable", message: /confirm=false/ });
});

Deno.test("a raw port is named as that, and its device gets three bytes, and none at most retries", async () => {
  const [clock, server] = [new VirtualClock(), createServer()];
  await once(server.listen(0, "127.0.0.1"), "listening");
  const address = `rfc2217://127.0.0.1:${server.address().port}`;
  const [limits, after] = [[], clock.after.bind(clock)];
  clock.after = (ms, action) => (limits.push(ms), after(ms, action));
  let lastFailure;
  async function bytesOfTry() {
    const opening = openPort(address, { format: FORMAT_8N1, listener: {}, clock, owner: "a test", lastFailure });
    const [socket] = await once(server, "connection");
    const heard = socket.toArray();
    // The greeting begins once the client too has seen the connection.
    await eventually(() => limits.pop() === ANSWER_MS);
    clock.advance(ANSWER_MS);
    lastFailure = await opening.catch((error) => error);
    assert.match(lastFailure.message, /does not answer as a Telnet server does: for a raw port, use tcp:/);
    return (await heard).flatMap((bytes) => [...bytes]);
  }
  assert.deepEqual([await bytesOfTry(), await bytesOfTry(), await bytesOfTry()], [[IAC, WILL, COM_PORT], [], []]);
  clock.advance(ASK_AGAIN_MS);
  assert.deepEqual([await bytesOfTry(), await bytesOfTry()], [[IAC, WILL, COM_PORT], []]);

  server.once("connection", (socket) => socket.write(Uint8Array.of(IAC, WILL, 3)));
  const opening = openPort(`${address}?confirm=false`, { format: FORMAT_8N1, listener: {}, clock, lastFailure });
  const [socket] = await once(server, "connection");
  await (await opening).close();
  assert.deepEqual([...(await socket.toArray())[0].subarray(0, 3)], [IAC, WILL, COM_PORT]);
  await once(server.close(), "close");
});

Deno.test("a server that refuses RFC 2217 or binary mode is refused", async () => {
  for (const [refused, message] of [[COM_PORT, /try tcp:/], [0, /binary mode/]]) {
    await using server = await rfc2217Server({
      negotiate: (verb, option) => verb === WILL && (option === refused ? DONT : DO),
    });
    await assert.rejects(openFarEnd(server.address), { kind: "unusable", message });
  }
});

Deno.test("a server that answers every answer, and asks again, starts no loop", async () => {
  await using link = await connected({
    negotiate: (verb) => ({ [WILL]: DO, [DO]: WILL, [WONT]: DO, [DONT]: WILL })[verb],
  });
  link.server.raw(IAC, DO, 24, IAC, WILL, 1, IAC, DO, 0, IAC, WILL, COM_PORT);
  await eventually(() => link.server.negotiations.length >= 8);
  assert.deepEqual(await link.caughtUp(), []);
  link.near.port.write(Uint8Array.of(1), () => {});
  await eventually(() => link.server.heard.length > 0);
  assert.deepEqual(link.server.negotiations.slice(5), [[WONT, 24], [DONT, 1], [DO, COM_PORT]]);
});

Deno.test("unknown commands and subnegotiations in mid-block leave the data whole", async () => {
  await using link = await connected();
  link.server.raw(65, IAC, 241, 66, IAC, SB, 99, ...Array(2000).fill(7), IAC, IAC, IAC, SE, 67);
  link.server.raw(IAC, SB, COM_PORT, 177, 1, 2, IAC, SE, IAC, SB, COM_PORT, 107, IAC, SE, IAC, SB, IAC, SE, 68);
  assert.deepEqual([await link.caughtUp(), link.near.told], [[65, 66, 67, 68], []]);
});

Deno.test("a subnegotiation with no end is a reported loss, after which data flows again", async () => {
  await using link = await connected();
  const { server, near, clock } = link;
  server.raw(65, IAC, SB, COM_PORT, 107, 0x30, 66, 67);
  server.raw(IAC, SB, COM_PORT, IAC, WILL, 3, 68);
  assert.deepEqual(await link.caughtUp(), [65, 67, 68]);
  server.raw(IAC, SB, 99, 69);
  await eventually(() => clock.pendingTimers > 0);
  clock.advance(SUBNEGOTIATION_MS);
  assert.deepEqual([await link.caughtUp(), near.told.map(([, fault]) => fault)], [[], Array(3).fill("overrun")]);
});

Deno.test("1,000 bytes at 1200 bit/s have left, and RTS drops, only after their time on the far wire", async () => {
  const keying = { awaitCarrierDrop: true, senseCts: true, dropRts: true, timeoutMs: 1000 };
  await using link = await connected({}, { speed: 1200, synchronous: true, keying });
  const { server, near, clock } = link;
  let leftAt;
  near.port.write(new Uint8Array(1000), () => leftAt = clock.now());
  await eventually(() => server.heard.length === 1000 && clock.pendingTimers > 0);
  await clock.run(8333);
  await link.caughtUp();
  assert.deepEqual([server.commands.at(-1), server.commandsAt.at(-1), leftAt], [[CONTROL, RTS_ON], 0, undefined]);
  await clock.run(20);
  await eventually(() => server.commands.at(-1)[1] === RTS_OFF);
  assert.ok(leftAt > 8333);
});

Deno.test("the server can suspend our output, and dropped output is purged there", async () => {
  await using link = await connected();
  const { server, near: { port } } = link;
  server.notify(SUSPEND);
  await link.caughtUp();
  port.write(Uint8Array.of(1), () => {});
  port.setDtr(true);
  await eventually(() => server.commands.at(-1)[1] === 8);
  assert.deepEqual(server.heard, []);
  server.notify(RESUME);
  await eventually(() => server.heard.length === 1);
  port.discardOutput();
  await eventually(() => String(server.commands.at(-1)) === String([PURGE, 2]));
});

Deno.test("Telnet gives exactly the data, wherever commands stand and however the stream is cut", () => {
  const data = fc.constantFrom(0, 13, 10, SE, SB, IAC).map((byte) => ({
    data: [byte],
    wire: byte === IAC ? [IAC, IAC] : [byte],
  }));
  const command = fc.constantFrom([IAC, 241], [IAC, DO, IAC], [IAC, SB, 5, SE, IAC, IAC, IAC, SE]).map((wire) => ({
    data: [],
    wire,
  }));
  fc.assert(
    fc.property(fc.array(fc.oneof(data, command)), fc.integer({ min: 1, max: 9 }), (parts, size) => {
      const [wire, heard] = [parts.flatMap((part) => part.wire), []];
      const telnet = new Telnet({
        data: (bytes) => heard.push(...bytes),
        longest: () => Infinity,
        subnegotiated() {},
        negotiated() {},
        reply() {},
      });
      for (let at = 0; at < wire.length; at += size) telnet.feed(Uint8Array.from(wire.slice(at, at + size)));
      assert.deepEqual(heard, parts.flatMap((part) => part.data));
    }),
    { seed: 1 },
  );
});
