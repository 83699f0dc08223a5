/** The simulator is set differently from the line, one setting at a time, and the line's status must name it. */
import assert from "node:assert/strict";
import fc from "fast-check";
import { openPort } from "../../drivers/registry.ts";
import { PROTOCOL_NAMES, PROTOCOLS } from "../../protocols/registry.ts";
import { DEFAULT_POLL, selectAddressOf, startSimulator } from "../../simulator/simulator.ts";
import { FakePort } from "../support/fake-port.ts";
import { virtualGateway } from "../support/virtual-gateway.ts";
import { WireCode } from "../support/wire-tokens.ts";

const LINE = "/v1/lines/LINE";
const BISYNC = "bisync-point-to-point";
const SECRET = "4111222233334444";
const ASCII = { code: "ascii" };
const BY_GATEWAY = { parityBy: "gateway", dataBits: 7, parity: "even" };

function mailboxOf(protocol) {
  const poll = DEFAULT_POLL[protocol];
  return { maxTries: 2, ...poll && { poll, select: poll.map((address) => selectAddressOf(protocol, address)) } };
}

async function lineOn(definition, options = {}) {
  const host = await virtualGateway(options);
  const { status, body } = await host.request("PUT", LINE, { port: "virtual://wire", ...definition });
  assert.equal(status, 201, body.detail);
  const problems = async () => (await host.request("GET", LINE)).body.problems;
  return { ...host, problems, codes: async () => (await problems()).map(({ code }) => code) };
}

/** A mailbox line, and a simulator that has `theirs` on top of the line's own settings. */
async function facing(protocol, ours, theirs, { wire = "paced=true", faults = {} } = {}) {
  const definition = { protocol, port: `virtual://wire?${wire}`, ...ours };
  const line = await lineOn({ ...definition, mailbox: mailboxOf(protocol) });
  const options = { definition: { ...definition, ...theirs }, echo: false, clock: line.clock, faults };
  const farEnd = await line.settle(startSimulator(options));
  const send = (text) => line.settle(farEnd.send({ text }));
  return { ...line, send, [Symbol.asyncDispose]: () => line.settle(farEnd.stop()).then(line[Symbol.asyncDispose]) };
}

const findingIn = (problems) =>
  /fits (.*?)\. /.exec(problems.find(({ code }) => code === "settings-differ")?.detail)?.[1];

/** Every finding that the line gives while the far end tries to send. */
async function findingsWhileSending(line, text) {
  const findings = new Set();
  await line.send(text);
  await line.send(text);
  for (let look = 0; look < 40; look++) {
    await line.clock.run(500);
    const problems = await line.problems();
    assert.doesNotMatch(JSON.stringify(problems), /4111|2222/);
    findings.add(findingIn(problems));
  }
  findings.delete(undefined);
  return [...findings];
}

const DIFFERENCES = [
  [BISYNC, {}, ASCII],
  [BISYNC, ASCII, { code: "ebcdic" }],
  [BISYNC, {}, { blockCheck: "ccitt" }],
  [BISYNC, { blockCheck: "ccitt" }, { blockCheck: "crc16" }],
  [BISYNC, ASCII, { blockCheck: "lrc" }],
  [BISYNC, { ...ASCII, blockCheck: "lrc" }, { blockCheck: "crc16" }],
  [BISYNC, ASCII, { parity: "even" }],
  [BISYNC, ASCII, { parity: "none" }],
  [BISYNC, { ...ASCII, parity: "none" }, { parity: "odd" }],
  [BISYNC, {}, { envelope: "hercules" }],
  [BISYNC, { envelope: "hercules" }, { envelope: "standard" }],
  [BISYNC, {}, { swift: true }],
  ["bisync-tributary", {}, ASCII],
  ["bisync-tributary", {}, { envelope: "hercules" }],
  ["bisync-supervisor", {}, { blockCheck: "ccitt" }],
  ["full-duplex", {}, ASCII],
  ["full-duplex", {}, { blockCheck: "ccitt" }],
  ["full-duplex", {}, { ...ASCII, blockCheck: "lrc" }],
  ["burroughs", { synchronous: true }, { parity: "even" }],
  ["burroughs", { synchronous: true }, { blockCheck: "crc16" }],
  ["async", BY_GATEWAY, { parity: "odd" }],
  ["async", {}, BY_GATEWAY, "dataBits: 7, parity: even"],
];

for (
  const [protocol, ours, theirs, wanted = Object.entries(theirs).map((pair) => pair.join(": ")).join(", ")]
    of DIFFERENCES
) {
  Deno.test(`${protocol} ${JSON.stringify(ours)} hears that the far end has ${wanted}, and works once it has too`, async () => {
    await using line = await facing(protocol, ours, theirs);
    assert.deepEqual(await findingsWhileSending(line, `PAY ${SECRET} to Quick Fox`), [wanted]);
    const changes = Object.fromEntries(Object.entries(theirs));
    assert.equal((await line.request("PATCH", LINE, changes)).status, 200);
    assert.equal(findingIn(await line.problems()), undefined);
    await line.send("AFTER");
    await line.clock.run(200_000);
    assert.equal((await line.request("GET", `${LINE}/inbox`)).body.messages.at(-1).text, "AFTER");
    assert.deepEqual(await line.codes(), []);
  });
}

Deno.test("where the characters fit two parities, both are named and neither is claimed", async () => {
  await using line = await facing("adm2", { parityBy: "gateway" }, { parity: "odd" });
  await line.clock.run(60_000);
  const [{ code, detail }] = (await line.problems()).filter(({ code }) => !code.includes("silent"));
  assert.deepEqual([code, /parity: odd or none/.test(detail)], ["parity-errors", true], detail);
});

Deno.test("a send to a far end that does not understand it is told what to check, until one succeeds", async () => {
  await using line = await facing(BISYNC, {}, ASCII);
  await line.request("POST", `${LINE}/outbox?waitMs=120000`, { text: "A" });
  assert.deepEqual(await line.codes(), ["nothing-heard", "messages-failed"]);
  assert.match((await line.problems())[0].detail, /171 \(no-response\).*code, envelope and speed/);
  await line.request("PATCH", LINE, ASCII);
  assert.deepEqual(await line.codes(), ["messages-failed"]);
  await line.request("POST", `${LINE}/outbox?waitMs=120000`, { text: "B" });
  assert.deepEqual(await line.codes(), []);
});

Deno.test("a far end that refuses every block is told apart from one that is silent", async () => {
  await using line = await facing(BISYNC, {}, { blockCheck: "ccitt" });
  await line.request("POST", `${LINE}/outbox?waitMs=120000`, { text: "A" });
  const [{ code, detail }] = await line.problems();
  assert.deepEqual([code, /173.*blockCheck/.test(detail)], ["writes-failing", true], detail);
});

for (
  const protocol of PROTOCOL_NAMES.filter((name) =>
    ["contention", "supervisor", "transfer"].includes(PROTOCOLS[name].discipline)
  )
) {
  Deno.test(`${protocol}: a wire that hands back what is sent is named as that`, async () => {
    await using line = await lineOn({ protocol, port: "virtual://wire?paced=true", mailbox: mailboxOf(protocol) });
    const nothing = () => {};
    const format = { speed: 9600, dataBits: 8, parity: "none", stopBits: 1, flowControl: "none", synchronous: true };
    const listener = { data: (bytes) => plug.write(bytes.slice(), nothing), fault: nothing, signalsChanged: nothing };
    const plug = await openPort("virtual://wire", { format, listener, clock: line.clock, owner: "a loopback plug" });
    const text = protocol === "astm" ? "H|\rL|\r" : "A";
    if (!PROTOCOLS[protocol].multipoint) await line.request("POST", `${LINE}/outbox`, { text });
    const seen = new Set();
    // An ASTM computer takes its own bid for the instrument's, and makes the next only after 20 s.
    for (let look = 0; look < (protocol === "astm" ? 100 : 40); look++) {
      await line.clock.run(500).then(line.codes).then((all) => all.map(seen.add, seen));
    }
    await plug.close();
    assert.ok(seen.has("own-echo") && !seen.has("settings-differ"), [...seen].join());
  });
}

Deno.test("framing errors point to the speed, parity errors to the parity, and sound input clears both", async () => {
  const port = new FakePort();
  await using line = await lineOn({ protocol: "async", ...{ dataBits: 7, parity: "even" }, speed: 9600 }, {
    openPort: port.open,
  });
  const hear = (count) => port.listener.data(new Uint8Array(count).fill(0x41));
  for (
    const [fault, code, advice] of [["framing", "framing-errors", /not 9600 bit/], [
      "parity",
      "parity-errors",
      /not even/,
    ]]
  ) {
    for (let round = 0; round < 20; round++) {
      port.listener.fault(fault, 0);
      hear(10);
    }
    hear(32);
    assert.deepEqual(await line.codes(), [], "one damaged character in eleven is noise");
    for (let round = 0; round < 4; round++) {
      port.listener.fault(fault, 0);
      hear(1);
    }
    assert.deepEqual(await line.codes(), [code]);
    assert.match((await line.problems())[0].detail, advice);
    hear(32);
    assert.deepEqual(await line.codes(), []);
  }
});

Deno.test("a line that nobody has open is diagnosed too, and a far end that is put right clears the finding", async () => {
  const port = new FakePort();
  await using line = await lineOn({ protocol: BISYNC }, { openPort: port.open });
  const hear = (code, tokens) =>
    port.listener.data(new WireCode({ protocol: BISYNC, ...code }).bytes(`SYNS ${tokens} PAD`));
  hear(ASCII, "ENQ");
  assert.deepEqual(await line.codes(), [], "one control character proves nothing");
  hear(ASCII, "ENQ");
  assert.equal(findingIn(await line.problems()), "code: ascii");
  hear({}, "ENQ");
  assert.deepEqual(await line.codes(), []);
});

/** A mailbox line, and a way to play its far end by hand. */
async function hearing(definition) {
  const port = new FakePort();
  const line = await lineOn({ mailbox: {}, ...definition }, { openPort: port.open });
  async function hear(...pieces) {
    for (const piece of pieces) {
      port.listener.data(Uint8Array.from(piece, (character) => character.charCodeAt(0)));
      await line.clock.run(10);
    }
  }
  await line.clock.run(10);
  return { ...line, hear };
}

const [ENQ, EOT] = ["\x05", "\x04"];
const [FIRST_FRAME, SECOND_FRAME] = ["\x021H|\r\x0305\r\n", "\x022L|\r\x030A\r\n"];

Deno.test("an analyser whose frames all get NAK is a problem, until one is taken", async () => {
  await using line = await hearing({ protocol: "astm" });
  await line.hear(ENQ, ...Array(6).fill(SECOND_FRAME), EOT);
  await line.clock.run(60_000);
  assert.deepEqual(await line.codes(), ["reads-failing"]);
  assert.match((await line.problems())[0].detail, /1 read in a row ended with 173.*checkFrameNumbers/);
  await line.hear(ENQ, FIRST_FRAME, SECOND_FRAME, EOT);
  assert.deepEqual(await line.codes(), []);
});

Deno.test("frames that get NAK for want of room are not blamed on the wire", async () => {
  await using line = await hearing({ protocol: "astm", mailbox: { inboxLimit: 1 } });
  await line.hear(ENQ, FIRST_FRAME, SECOND_FRAME, ...Array(6).fill("\x023H|\r\x0307\r\n"), EOT);
  assert.deepEqual(await line.codes(), ["inbox-full"]);
});

Deno.test("terminals whose blocks are all damaged are a problem", async () => {
  await using line = await facing("adm2", {}, {}, { faults: { badChecks: Infinity } });
  await line.send("HI");
  await line.clock.run(10_000);
  assert.deepEqual(await line.codes(), ["reads-failing"]);
});

Deno.test("a device's line end is named where the line waits for another", async () => {
  const CASES = [
    [{ frames: [{ end: "0D0A" }] }, "\r", "0D"],
    [{ terminators: [13], idleGapMs: 0 }, "\n", "0A"],
    [{ terminators: [10] }, "\r", "0D"],
    [{ frames: [{ end: "0D0A" }] }, "\r\n"],
    [{ terminators: [10, 13] }, "\r"],
    [{ terminators: [10], idleGapMs: 5 }, "\r"],
    [{ frames: [{ end: "03" }] }, "\r"],
    [{}, "\r"],
  ];
  for (const [definition, end, named] of CASES) {
    await using line = await hearing({ protocol: "async", ...definition });
    await line.hear(SECRET + end, SECRET + end);
    assert.deepEqual(await line.codes(), []);
    await line.hear(SECRET + end);
    const found = (await line.problems()).map(({ detail }) => /end with (.*), which/.exec(detail)[1]);
    assert.deepEqual(found, named ? [named] : [], JSON.stringify(definition));
    await line.hear("\r\n");
    assert.deepEqual(await line.codes(), []);
  }
});

Deno.test("frames whose start never comes are a problem, but not a banner or the noise between frames", async () => {
  await using line = await hearing({ protocol: "async", frames: [{ start: "02", end: "03" }] });
  await line.hear("x".repeat(200));
  assert.deepEqual(await line.codes(), []);
  await line.hear("x".repeat(200));
  assert.deepEqual(await line.codes(), ["no-boundaries"]);
  await line.hear("\x02A\x03", ...Array(100).fill("x".repeat(200)));
  assert.deepEqual(await line.codes(), []);
});

const GUESSES = ["settings-differ", "own-echo", "framing-errors", "parity-errors", "no-boundaries"];

Deno.test("property: random bytes, and a terminal server's banner, fit nothing", async () => {
  const port = new FakePort();
  const banner = new TextEncoder().encode(`${"-".repeat(60)}\r\nport 7 = /dev/ttyS7, 9600 N81\r\n`);
  for (const definition of [{ protocol: BISYNC }, { protocol: "full-duplex", ...ASCII }, { protocol: "async" }]) {
    await using line = await lineOn(definition, { openPort: port.open });
    const noise = fc.noBias(fc.uint8Array({ minLength: 1, maxLength: 300, size: "max" }));
    await fc.assert(
      fc.asyncProperty(noise, async (bytes) => {
        port.listener.data(bytes);
        assert.deepEqual(await line.codes(), []);
      }),
      { seed: 1, numRuns: Number(Deno.env.get("SEEDS") ?? 100), examples: [[banner]], endOnFailure: true },
    );
  }
});

for (const protocol of PROTOCOL_NAMES) {
  Deno.test(`${protocol}: with the right settings on a noisy wire, no setting is blamed`, async () => {
    await using line = await facing(protocol, {}, {}, { wire: "paced=true&drop=0.1&corrupt=0.2&split=true&seed=3" });
    const textOf = (text) => PROTOCOLS[protocol].records ? `H|${text}\rL|\r` : text;
    const content = PROTOCOLS[protocol].typesFields ? { fields: [{ text: "1" }] } : { text: textOf("HELLO") };
    for (let round = 0; round < 30; round++) {
      await line.send(textOf(`${round}`));
      await line.request("POST", `${LINE}/outbox`, {
        ...content,
        address: DEFAULT_POLL[protocol] && mailboxOf(protocol)[protocol === "bisync-tributary" ? "poll" : "select"][0],
      });
      for (let look = 0; look < 4; look++) {
        await line.clock.run(300);
        assert.deepEqual((await line.problems()).filter(({ code }) => GUESSES.includes(code)), []);
      }
    }
    assert.ok((await line.request("GET", LINE)).body.totals.messagesReceived > 0);
  });
}
