import assert from "node:assert/strict";
import { PROTOCOL_NAMES } from "../../protocols/registry.ts";
import { DEFAULT_POLL, selectAddressOf, startSimulator } from "../../simulator/simulator.ts";
import { assertHas } from "../api/served.ts";
import { virtualGateway } from "../support/virtual-gateway.ts";

const ACKNOWLEDGING = PROTOCOL_NAMES.filter((protocol) => !["async", "full-duplex"].includes(protocol));
const SUPERVISORS = ["bisync-supervisor", "adm2", "tinet"];
const LINE = "/v1/lines/LINE";

const messageOf = (protocol, text) => ({ text: protocol === "astm" ? `H|${text}\rL` : text });

/** A mailbox line with a simulator at its far end. On a multidrop, `post` writes to the second station. */
async function simulated(protocol, options = {}, attributes = {}) {
  const gateway = await virtualGateway();
  const { clock, request, settle } = gateway;
  const definition = { protocol, port: "virtual://wire?paced=true", ...attributes };
  const poll = DEFAULT_POLL[protocol];
  const [received, news] = [[], []];
  const farEnd = await settle(startSimulator({
    definition,
    echo: true,
    clock,
    received: (message) => received.push(message),
    tell: (item) => news.push(item),
    ...options,
  }));
  const mailbox = { maxTries: 3, ...poll && { poll, select: poll.map((it) => selectAddressOf(protocol, it)) } };
  assert.equal((await request("PUT", LINE, { ...definition, mailbox })).status, 201);
  const get = async (path) => (await request("GET", LINE + path)).body;
  return {
    ...gateway,
    farEnd,
    received,
    news,
    totals: async () => (await get("")).totals,
    inbox: async (after = 0) => (await get(`/inbox?after=${after}&waitMs=30000`)).messages,
    async post(text, more = {}) {
      const content = protocol === "tinet" ? { fields: [{ text }] } : messageOf(protocol, text);
      const body = { ...content, ...SUPERVISORS.includes(protocol) && { entry: 3 }, ...more };
      return (await request("POST", `${LINE}/outbox?waitMs=120000`, body)).body;
    },
    [Symbol.asyncDispose]: () => settle(farEnd.stop()).then(gateway[Symbol.asyncDispose]),
  };
}

const textOf = ({ text, fields }) =>
  fields?.map((field) => field.text).join("\t") ?? text?.replace(/^H\|(.*)\rL\r$/, "$1");

async function assertEchoes(line, text = "42", after = 0) {
  assertHas(await line.post(text), { state: "delivered" });
  const messages = await line.inbox(after);
  assert.deepEqual([messages.map(textOf), line.received.splice(0).map(textOf)], [[text], [text]]);
  return messages[0];
}

for (const protocol of PROTOCOL_NAMES) {
  Deno.test(`${protocol}: the simulator echoes each message once, from the station that got it`, async () => {
    await using line = await simulated(protocol);
    let seq = 0;
    for (const text of ["1", "22", "22"]) {
      const message = await assertEchoes(line, text, seq);
      if (SUPERVISORS.includes(protocol)) assert.equal(message.entry, 1);
      seq = message.seq;
    }
    assert.deepEqual(await line.inbox(seq), []);
    assert.equal(line.news.filter((item) => item.endsWith("is delivered")).length, 3);
  });

  Deno.test(`${protocol}: a silent simulator says nothing, and a slow one takes its time`, async () => {
    await using silent = await simulated(protocol, { faults: { silent: true } });
    const { state } = await silent.post("42");
    assert.equal(state === "delivered", !ACKNOWLEDGING.includes(protocol));
    assert.deepEqual([await silent.inbox(), silent.received, (await silent.totals()).bytesReceived], [[], [], 0]);

    await using slow = await simulated(protocol, { faults: { slowMs: 1000 } });
    await assertEchoes(slow);
    assert.ok(slow.clock.now() >= (ACKNOWLEDGING.includes(protocol) ? 2000 : 1000));
  });
}

const VARIANTS = [
  ["bisync-point-to-point", { code: "ascii", blockCheck: "lrc" }],
  ["bisync-point-to-point", { station: "secondary", codePage: "cp037", blockCheck: "ccitt" }],
  ["bisync-point-to-point", { swift: true }],
  ["bisync-supervisor", { firstAck: "ack0" }],
  ["burroughs", { synchronous: true }],
  ["burroughs", { parityBy: "gateway" }],
  ["adm2", { parityBy: "gateway", parity: "odd" }],
];

for (const [protocol, attributes] of [...ACKNOWLEDGING.map((protocol) => [protocol, {}]), ...VARIANTS]) {
  Deno.test(`${protocol} ${JSON.stringify(attributes)}: counted NAKs and bad checks are seen, and overcome`, async () => {
    await using refusing = await simulated(protocol, { faults: { naks: 2 } }, attributes);
    await assertEchoes(refusing);
    assertHas(await refusing.totals(), { naksReceived: 2, bccErrors: 0 });

    await using damaging = await simulated(protocol, { faults: { badChecks: 2 } }, attributes);
    await assertEchoes(damaging);
    assertHas(await damaging.totals(), { naksReceived: 0, bccErrors: 2 });
  });
}

for (const protocol of ACKNOWLEDGING) {
  Deno.test(`${protocol}: endless NAKs fail a message, and endless bad checks keep one out of the inbox`, async () => {
    await using refusing = await simulated(protocol, { faults: { naks: Infinity } });
    // A supervisor that has run out of retries itself sends EOT in place of its last NAK.
    assertHas(
      await refusing.post("42"),
      protocol === "bisync-tributary" ? { error: 163 } : { state: "failed", error: 173 },
    );
    assert.deepEqual(refusing.received, []);

    await using damaging = await simulated(protocol, { faults: { badChecks: Infinity } });
    await damaging.settle(damaging.farEnd.send(messageOf(protocol, "42")));
    assert.deepEqual(await damaging.inbox(), []);
    assert.ok((await damaging.totals()).bccErrors >= 4);
  });
}

Deno.test("full-duplex: a frame with a bad check is lost, and the next arrives", async () => {
  await using line = await simulated("full-duplex", { faults: { badChecks: 1 } });
  for (const text of ["LOST", "KEPT"]) await line.settle(line.farEnd.send({ text }));
  assert.deepEqual((await line.inbox()).map(textOf), ["KEPT"]);
  assertHas(await line.totals(), { bccErrors: 1 });
});

for (const protocol of SUPERVISORS) {
  Deno.test(`${protocol}: one silent station leaves the other answering`, async () => {
    await using line = await simulated(protocol, { faults: { silent: [DEFAULT_POLL[protocol][0]] } });
    assertHas(await assertEchoes(line), { entry: 1 });
    assert.notEqual((await line.post("1", { entry: 2 })).state, "delivered");
  });
}

Deno.test("a simulated supervisor soon finds a tributary that was away for long", async () => {
  await using line = await simulated("bisync-tributary");
  for (const awayMs of [100_000, 110_000, 120_000]) {
    await line.request("POST", `${LINE}/stop`);
    await line.clock.run(awayMs);
    await line.request("POST", `${LINE}/start`);
    const startedAt = line.clock.now();
    assertHas(await line.post("42"), { state: "delivered" });
    assert.ok(line.clock.now() - startedAt < 8000);
    await line.clock.run(1000);
  }
});

Deno.test("the echo keeps a heading, and transparent data", async () => {
  await using line = await simulated("bisync-point-to-point");
  const data = Uint8Array.from(Array(256).keys()).toBase64();
  await line.post(undefined, { data, heading: "H1" });
  assertHas((await line.inbox())[0], { data, heading: "H1" });
});

Deno.test("what the far end cannot be or do is refused by name", async () => {
  await using gateway = await virtualGateway();
  const start = (protocol, options, attributes = {}) =>
    gateway.settle(startSimulator({
      definition: { protocol, port: "virtual://wire", ...attributes },
      echo: true,
      clock: gateway.clock,
      ...options,
    }));
  const REFUSED = [
    [/poll: async has no addresses/, "async", { poll: ["1"] }],
    [/poll: .*at least one/, "adm2", { poll: [] }],
    [/poll\b.*one/, "adm2", { poll: ["12"] }],
    [/poll: "AA" is given twice/, "bisync-supervisor", { poll: ["AA", "AA"] }],
    [/select: only a BISYNC/, "adm2", { select: ["1", "2"] }],
    [/select: give one for each/, "bisync-supervisor", { select: ["aa"] }],
    [/select: must differ/, "bisync-supervisor", { poll: ["11"] }],
    [/silent: "9" is not a poll address/, "adm2", { faults: { silent: ["9"] } }],
    [/badChecks: .*no block check/, "async", { faults: { badChecks: 1 } }],
    [/naks: full-duplex has no NAK/, "full-duplex", { faults: { naks: 1 } }],
    [/port: .*no full path/, "async", {}, { port: "COM1" }],
    [/swift/, "adm2", {}, { swift: true }],
    [/multileaving: /, "bisync-point-to-point", {}, { multileaving: true }],
    [/idExchange: /, "bisync-point-to-point", {}, { idExchange: true }],
  ];
  for (const [cause, ...asked] of REFUSED) await assert.rejects(start(...asked), cause);

  await using terminal = await simulated("adm2");
  await assert.rejects(terminal.farEnd.send({ address: "9", text: "A" }), /no terminal "9"/);
  await assert.rejects(terminal.farEnd.send({ data: Uint8Array.of(1) }), /sends text/);
  await using station = await simulated("bisync-supervisor");
  await assert.rejects(station.farEnd.send({ address: "ZZ", text: "A" }), /no station "ZZ"/);
  await assert.rejects(station.farEnd.send({ functionKey: 1 }), /only an ADM-2/);
});
