/** The SyncLink port on the kernel's `synclink_gt` driver. */
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { listSerialPorts } from "../../../drivers/list-ports.ts";
import { FORMAT_8N1, openFarEnd } from "../../support/far-end.ts";
import { MODES, PINS } from "../card-door.ts";
import { EVERY_BYTE, until } from "./bench.ts";
import { bytesOf, card, SYNCLINK } from "./card.ts";

const CLOCKING = { syn: 0x32, clock: "modem", receiveNeedsCarrier: false, timeoutMs: 20_000 };
const CLOCKED = { ...FORMAT_8N1, speed: 2400, synchronous: true, clocking: CLOCKING };
const KEYING = { awaitCarrierDrop: true, senseCts: true, dropRts: true, timeoutMs: 20_000 };

function open(changes = {}) {
  card.reset();
  return openFarEnd(SYNCLINK, { format: { ...CLOCKED, ...changes } });
}

Deno.test("SyncLink: it is listed by name, and a synchronous line puts it in raw mode", async () => {
  assert.deepEqual(JSON.parse(JSON.stringify(listSerialPorts().find(({ clocked }) => clocked))), {
    path: SYNCLINK,
    driver: "synclink_gt",
    description: "SyncLink",
    manufacturer: "MicroGate",
    clocked: true,
  });
  await using near = await open();
  assert.deepEqual([near.port.isClocked, card.state().mode, card.state().electrical], [true, MODES.raw, "rs232"]);
  for (const electrical of ["v35", "rs422"]) {
    await near.port.configure({ ...CLOCKED, electrical });
    assert.equal(card.state().electrical, electrical);
  }
});

Deno.test("SyncLink: frames that are a few bits apart are all found, and an idle line is silent", async () => {
  await using near = await open();
  near.onData = (bytes) => near.heard.push(...bytes) && bytes.at(-1) === 0x2d && near.port.hunt();
  const gaps = [1, 2, 3, 4, 5, 6, 7, 8];
  card.hear(gaps.map((gap) => `3232C${gap}2DFF +${gap}`).join(" "));
  assert.deepEqual(await near.take(32), gaps.flatMap((gap) => bytesOf(`3232C${gap}2D`)));
  await sleep(300);
  assert.deepEqual(near.heard, []);
});

Deno.test("SyncLink: keying waits for the carrier to drop, and RTS is up for every byte of a long write", async () => {
  await using near = await open({ speed: 19_200, keying: KEYING });
  card.setClock(9600);
  card.setPins(PINS.dsr | PINS.dcd);
  const bytes = Array(4).fill(EVERY_BYTE).flat();
  const sent = near.send(bytes);
  await sleep(300);
  assert.deepEqual([card.state().rts, card.sentSoFar()], [false, []]);
  card.setPins(PINS.dsr);
  await sent;
  assert.deepEqual(await card.take(bytes.length), { bytes, withRts: true, synchronous: true });
  await until(() => !card.state().rts);
});

Deno.test("SyncLink: with no clock a write fails by name, goes no more, and holds up no close", async () => {
  await using near = await open({ clocking: { ...CLOCKING, timeoutMs: 1500 } });
  card.setClock(0);
  await assert.rejects(near.send([1, 2, 3]), /no transmit clock.*set clock to internal/);
  card.setClock(2400);
  await near.send([4]);
  assert.deepEqual((await card.take(1)).bytes, [4]);

  card.setClock(0);
  void near.send([5]);
  await sleep(200);
  assert.equal(await Promise.race([near.port.close(), sleep(15_000, "held", { ref: false })]), undefined);
});

Deno.test("SyncLink: its own clock runs at the line's speed with no modem, and a speed that it lacks is refused", async () => {
  const internal = { ...CLOCKED, speed: 4800, clocking: { ...CLOCKING, clock: "internal" } };
  await using near = await open(internal);
  card.setClock(0);
  await near.send([7]);
  assert.deepEqual([(await card.take(1)).bytes, 14_745_600 / card.state().divisor], [[7], 4800]);
  await assert.rejects(near.port.configure({ ...internal, speed: 150 }), /does not take speed 150 \(it offers 225\)/);
});

Deno.test("SyncLink: discarded output stops, and a change of format fails the write that it cuts", async () => {
  await using near = await open();
  void near.send(Array(2000).fill(1));
  await card.take(1);
  near.port.discardOutput();
  const failed = assert.rejects(near.send(Array(2000).fill(2)), /format was changed/);
  const before = [];
  await until(() => before.push(...card.sentSoFar()) && (before.at(-1) & 0xff) === 2);
  assert.ok(before.length < 1500, `${before.length} bytes`);
  await near.port.configure({ ...CLOCKED, electrical: "v35" });
  await failed;
});

Deno.test("SyncLink: it takes a modem's commands, turns synchronous and turns back, and DTR never moves", async () => {
  const commands = { ...CLOCKED, synchronous: false, speed: 9600 };
  await using near = await open(commands);
  const changes = card.dtrChanges();
  for (let call = 0; call < 2; call++) {
    await near.send("AT\r");
    assert.deepEqual(await card.take(3), { bytes: bytesOf("41540D"), withRts: true, synchronous: false });
    card.hear("4F4B0D");
    assert.deepEqual(await near.take(3), bytesOf("4F4B0D"));
    await near.port.configure(CLOCKED);
    card.hear("32322D", 5);
    assert.deepEqual(await near.take(6), bytesOf("32322DFFFFFF"));
    await near.port.configure(commands);
  }
  assert.deepEqual([card.state().dtr, card.dtrChanges(), near.heard], [true, changes, []]);
});

Deno.test("SyncLink: an asynchronous line gets every byte at once, also after a synchronous one", async () => {
  await (await open())[Symbol.asyncDispose]();
  await using near = await open({ synchronous: false, clocking: undefined, speed: 9600 });
  card.hear(Uint8Array.of(...EVERY_BYTE, 0xff, 0, 0x41).toHex());
  assert.deepEqual(await near.take(259), [...EVERY_BYTE, 0xff, 0, 0x41]);
  await near.send(EVERY_BYTE);
  assert.deepEqual([(await card.take(256)).bytes, card.state().divisor], [EVERY_BYTE, 96]);

  near.port.setDtr(false);
  await near.port.configure({ ...FORMAT_8N1, speed: 1200 });
  await until(() => !card.state().dtr && card.state().divisor === 768);
});
