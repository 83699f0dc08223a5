/** Whole lines, from the routes to the kernel's `synclink_gt` driver. The far end's bytes are written out here. */
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { createApi } from "../../../api/app.ts";
import { RealClock } from "../../../base/real-clock.ts";
import { Gateway } from "../../../gateway/gateway.ts";
import { SqliteStore } from "../../../store/sqlite/sqlite-store.ts";
import { MODES, PINS } from "../card-door.ts";
import { EVERY_BYTE, until } from "./bench.ts";
import { bytesOf, card, SYNCLINK } from "./card.ts";

const HI = "02C8C90397AF";
/** The guest is slow. */
const BISYNC = { protocol: "bisync-point-to-point", timeoutMs: 8000, mailbox: {} };

async function lineOf(definition) {
  card.reset();
  const [clock, store] = [new RealClock(), SqliteStore.inMemory()];
  const gateway = await Gateway.start({ clock, store });
  const { app } = createApi(gateway);
  async function request(method, path, body) {
    const response = await app.request(`/v1/lines/A${path}`, { method, body: body && JSON.stringify(body) });
    return response.json();
  }
  const defined = await request("PUT", "", { port: SYNCLINK, speed: 2400, ...definition });
  assert.equal(defined.state, "STARTED", JSON.stringify(defined));
  // The mailbox opens the line and begins to read.
  while (definition.mailbox && !definition.modem && !card.state().dtr) await sleep(50);
  await sleep(500);
  return {
    request,
    events: async () => (await app.request("/v1/events")).json(),
    texts: async () => (await request("GET", "/inbox?waitMs=20000")).messages.map(({ text }) => text),
    async [Symbol.asyncDispose]() {
      await gateway.stop();
      await store.close();
      clock.stop();
    },
  };
}

const say = (body, offset) => card.hear(`3232${body}FF`, offset);

async function expect(body) {
  const bytes = bytesOf(`32323232${body}FF`);
  assert.deepEqual(await card.take(bytes.length), { bytes, withRts: true, synchronous: true });
}

async function sentUpTo(ending) {
  const sent = [];
  await until(() => sent.push(...card.sentSoFar()) && Uint8Array.from(sent).toHex().endsWith(ending.toLowerCase()));
  return Uint8Array.from(sent).toHex();
}

Deno.test("SyncLink line: a BISYNC mailbox takes a message and sends one, at every bit offset", async () => {
  await using line = await lineOf(BISYNC);
  for (let offset = 0; offset < 8; offset++) {
    say("2D", offset);
    await expect("1070");
    say(HI, offset);
    await expect("1061");
    say("37", offset);

    const posted = line.request("POST", "/outbox?waitMs=60000", { text: "HI" });
    await expect("2D");
    say("1070", offset);
    await expect(HI);
    say("1061", offset);
    await expect("37");
    assert.equal((await posted).state, "delivered");
  }
  assert.deepEqual(await line.texts(), Array(8).fill("HI"));
});

Deno.test("SyncLink line: a tributary answers a poll that comes 1 to 8 bits after EOT", async () => {
  await using line = await lineOf({
    ...BISYNC,
    protocol: "bisync-tributary",
    mailbox: { poll: ["AA"], select: ["aa"] },
  });
  const poll = (gap) => card.hear(`323237FF +${gap} 3232C1C12DFF`, gap % 8);
  for (let gap = 1; gap <= 8; gap++) {
    poll(gap);
    await expect("37");
  }
  const { id } = await line.request("POST", "/outbox", { text: "HI" });
  await sleep(1000);
  poll(3);
  await expect(HI);
  say("1061", 6);
  await expect("37");
  assert.equal((await line.request("GET", `/outbox/${id}?waitMs=20000`)).state, "delivered");
});

Deno.test("SyncLink line: a block that is cut short swallows no ENQ, and its copy is stored once", async () => {
  await using line = await lineOf(BISYNC);
  say("2D", 1);
  await expect("1070");
  card.hear("323202C8", 2);
  await sleep(BISYNC.timeoutMs * 0.75);
  assert.deepEqual(card.sentSoFar(), []);
  say("2D", 7);
  await expect("1070");
  say(HI, 4);
  await expect("1061");
  say("37", 0);
  assert.deepEqual(await line.texts(), ["HI"]);
});

Deno.test("SyncLink line: with no clock a WRITE gets 140, and says why", async () => {
  await using line = await lineOf({ ...BISYNC, timeoutMs: 2000, mailbox: undefined });
  const { id } = await line.request("POST", "/opens");
  card.setClock(0);
  const { error, detail, delivery } = await line.request("POST", `/opens/${id}/write`, { text: "HI" });
  assert.deepEqual([error, delivery], [140, "no"]);
  assert.match(detail, /^no transmit clock/);
});

Deno.test("SyncLink line: a mailbox keeps its message while there is no clock, and sends it once", async () => {
  await using line = await lineOf({ ...BISYNC, timeoutMs: 3000 });
  card.setClock(0);
  const { id } = await line.request("POST", "/outbox", { text: "HI" });
  await until(() => card.state().rts);
  await until(() => !card.state().rts);
  card.setClock(2400);
  // EOTs end the try that failed, and reset the line.
  assert.match(await sentUpTo("2DFF"), /^(3232323237ff)*323232322dff$/);
  say("1070", 3);
  await expect(HI);
  say("1061", 5);
  await expect("37");
  assert.equal((await line.request("GET", `/outbox/${id}?waitMs=20000`)).state, "delivered");
  assert.deepEqual(card.sentSoFar(), []);
});

Deno.test("SyncLink line: a supervisor polls, and takes its station's block", async () => {
  await using line = await lineOf({
    ...BISYNC,
    protocol: "bisync-supervisor",
    mailbox: { poll: ["AA"], select: ["aa"] },
  });
  await sentUpTo("C1C12DFF");
  say(HI, 5);
  await expect("1061");
  say("37", 2);
  assert.deepEqual(await line.texts(), ["HI"]);
});

Deno.test("SyncLink line: a long full-duplex block has fill, and is read back whole at another offset", async () => {
  await using line = await lineOf({ ...BISYNC, protocol: "full-duplex" });
  const data = Uint8Array.from([...EVERY_BYTE, ...Array(100).fill(0xff), 0]).toBase64();
  assert.equal((await line.request("POST", "/outbox?waitMs=60000", { data })).state, "delivered");
  const wire = Uint8Array.from(card.sentSoFar()).toHex();
  assert.match(wire, /ff1032ff/);
  card.hear(wire, 3);
  assert.deepEqual((await line.request("GET", "/inbox?waitMs=20000")).messages.map(({ data }) => data), [data]);
});

Deno.test("SyncLink line: a full-duplex frame whose SYNs are damaged is reported as lost", async () => {
  await using line = await lineOf({ ...BISYNC, protocol: "full-duplex" });
  card.hear(`3233${HI}FF +3 3232${HI}FF`, 2);
  assert.deepEqual(await line.texts(), ["HI"]);
  assert.match(JSON.stringify(await line.events()), /input was dropped/);
});

Deno.test("SyncLink line: a synchronous Burroughs line answers a bid", async () => {
  await using _line = await lineOf({ ...BISYNC, protocol: "burroughs", synchronous: true });
  card.hear("161685FF", 6);
  await sentUpTo("161686FF");
});

Deno.test("SyncLink line: an asynchronous mailbox takes a record and sends one", async () => {
  await using line = await lineOf({ protocol: "async", frames: [{ end: "0D" }], mailbox: {} });
  card.hear("48490D");
  assert.match((await line.texts()).join(), /^HI\r?$/);
  assert.equal((await line.request("POST", "/outbox?waitMs=60000", { text: "OK" })).state, "delivered");
  assert.deepEqual(await card.take(2), { bytes: bytesOf("4F4B"), withRts: true, synchronous: false });
});

Deno.test("SyncLink line: a mailbox dials, the call is synchronous, and it ends by DTR or with the carrier", async () => {
  await using line = await lineOf({ ...BISYNC, modem: { dial: "5551234", init: ["&Q1"], idleMs: 3000 } });
  const encode = (text) => new TextEncoder().encode(text);
  async function dialled() {
    for (const command of ["AT", "ATE0V1Q0X4&C1&D2S0=0S7=60", "AT&Q1", "ATD5551234"]) {
      const bytes = [...encode(`${command}\r`)];
      assert.deepEqual(await card.take(bytes.length), { bytes, withRts: true, synchronous: false });
      if (!command.startsWith("ATD")) card.hear(encode("\r\nOK\r\n").toHex());
    }
    card.setPins(PINS.dsr | PINS.dcd);
    card.hear(encode("\r\nCONNECT 2400\r\n").toHex());
  }
  assert.equal(card.state().dtr, false);
  const posted = line.request("POST", "/outbox?waitMs=60000", { text: "HI" });
  await until(() => card.state().dtr);
  const dtrChanges = card.dtrChanges();
  await dialled();
  await expect("2D");
  say("1070", 3);
  await expect(HI);
  say("1061", 5);
  await expect("37");
  assert.equal((await posted).state, "delivered");
  assert.equal(card.dtrChanges(), dtrChanges);
  await expect("1037");
  await until(() => !card.state().dtr);
  card.setPins(PINS.dsr);

  const doubted = line.request("POST", "/outbox?waitMs=60000", { text: "HI" });
  await dialled();
  await expect("2D");
  say("1070", 1);
  await expect(HI);
  card.setPins(PINS.dsr);
  assert.equal((await doubted).state, "in-doubt");
  await until(() => !card.state().dtr && card.state().mode === MODES.asynchronous);
});
