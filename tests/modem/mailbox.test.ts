/** A mailbox that dials, answers and hangs up, on a virtual clock. */
import assert from "node:assert/strict";
import { assertHas } from "../api/served.ts";
import { FakePort } from "../support/fake-port.ts";
import { faultyDisk } from "../support/faulty-disk.ts";
import { VirtualClock } from "../support/virtual-clock.ts";
import { ACK0, ACK1, DIAL, DLE_EOT, ENQ, EOT, framed, hex, HI, latin1, modemLine } from "./scripted.ts";

const BISYNC = { protocol: "bisync-point-to-point", modem: DIAL, mailbox: {} };
const ASYNC = { protocol: "async", terminators: [10], idleGapMs: 0, modem: DIAL, mailbox: {} };
const MINUTE_MS = 60_000;

async function takeMessage(line) {
  await line.expect(ENQ);
  line.hear(ACK0);
  await line.expect(HI);
  line.hear(ACK1);
  await line.expect(EOT);
}

async function giveMessage(line) {
  line.hear(ENQ);
  await line.expect(ACK0);
  line.hear(HI);
  await line.expect(ACK1);
  line.hear(EOT);
}

async function answered(line, afterMs = 0) {
  await line.prepare();
  await line.quiet(afterMs);
  line.result("RING");
  await line.expect("ATA\r");
  await line.connect();
}

Deno.test("it dials only for a message, takes what the far end has, and hangs up after idleMs", async () => {
  await using line = await modemLine(BISYNC);
  await line.quiet(10 * MINUTE_MS);
  for (let call = 1; call <= 2; call++) {
    const id = await line.post("HI");
    await line.dialled();
    assertHas(await line.message(id), { state: "queued" });
    await line.connect();
    await takeMessage(line);
    assertHas(await line.message(id), { state: "delivered", tries: 1 });
    await line.quiet(20_000);
    await giveMessage(line);
    assert.equal(await line.expect(DLE_EOT), 30_000);
    await line.dtrFalls();
    await line.quiet(10 * MINUTE_MS);
    assert.equal((await line.inbox()).length, call);
    assertHas(await line.status(), { call: "idle", health: "ok" });
  }
});

Deno.test("a failed dial uses a try, and a minute passes before the next, whatever is posted or altered", async () => {
  await using line = await modemLine({ ...BISYNC, mailbox: { maxTries: 2 } });
  const first = await line.post("HI");
  await line.dialled();
  line.result("BUSY");
  await line.quiet(1000);
  assertHas(await line.message(first), { state: "queued", tries: 1, error: 140, detail: "the dial failed: BUSY" });
  const second = await line.post("HI");
  const failedAt = line.clock.now() - 1000;
  await line.request("PATCH", "", { retries: 2 });
  await line.request("POST", "/stop");
  await line.request("POST", "/start");
  assert.equal(line.clock.now() - failedAt + await line.dialled(), MINUTE_MS + 200);
  line.result("NO ANSWER");
  await line.quiet(MINUTE_MS);
  assertHas(await line.message(first), { state: "failed", tries: 2, detail: "the dial failed: NO ANSWER" });
  assert.deepEqual(await line.problems(), ["call-failed", "messages-failed"]);
  await line.dialled();
  await line.connect();
  await takeMessage(line);
  assertHas(await line.message(second), { state: "delivered", tries: 1 });
});

Deno.test("the pause holds across a restart, but not for a corrected number", async () => {
  const clock = new VirtualClock();
  const disk = faultyDisk(clock);
  {
    await using line = await modemLine(BISYNC, { clock, store: disk.store });
    await line.post("HI");
    await line.dialled();
    line.result("BUSY");
    await line.quiet(1000);
  }
  await using line = await modemLine(BISYNC, { clock, store: disk.store });
  await line.quiet(MINUTE_MS - 1000);
  await line.dialled();
  line.result("BUSY");
  await line.quiet(2000);
  await line.request("PATCH", "", { modem: { dial: "5550000" } });
  assert.ok(await line.prepare() < 2000);
  await line.expect("ATD5550000\r");
});

Deno.test("while the store cannot count a try, nothing is dialled", async () => {
  const clock = new VirtualClock();
  const disk = faultyDisk(clock);
  await using line = await modemLine(BISYNC, { clock, store: disk.store });
  const id = await line.post("HI");
  await line.dialled();
  disk.isFull = true;
  line.result("BUSY");
  await line.quiet(5 * MINUTE_MS);
  disk.isFull = false;
  await line.dialled();
  assertHas(await line.message(id), { state: "queued", tries: 1 });
});

Deno.test("to stop or alter the line, or withdraw the message, in mid-dial hangs up and uses no try", async () => {
  await using line = await modemLine(BISYNC);
  const id = await line.post("HI");
  for (
    const interrupt of [["POST", "/stop"], ["PATCH", "", { retries: 1 }], ["PATCH", "", {
      modem: { ...DIAL, idleMs: 500 },
    }]]
  ) {
    await line.dialled();
    line.dtrDrops.length = 0;
    const before = line.clock.now();
    await line.request(...interrupt);
    assert.equal(line.dtrDrops[0], before);
    assertHas(await line.message(id), { state: "queued", tries: 0 });
    await line.request("POST", "/start");
  }
  await line.dialled();
  await line.request("DELETE", `/outbox/${id}`);
  assert.equal(await line.dtrFalls(), 0);
  await line.quiet(5 * MINUTE_MS);
});

Deno.test("a carrier lost before the block leaves the message queued; lost after it, in doubt", async () => {
  await using line = await modemLine(BISYNC);
  const id = await line.post("HI");
  await line.dialled();
  await line.connect();
  await line.expect(ENQ);
  await line.loseCarrier();
  await line.quiet(MINUTE_MS - 1000);
  const detail = "the call ended before it was sent: the carrier was lost: DCD dropped";
  assertHas(await line.message(id), { state: "queued", tries: 1, error: 140, detail });
  await line.dialled();
  await line.connect();
  await line.expect(ENQ);
  line.hear(ACK0);
  await line.expect(HI);
  await line.loseCarrier();
  await line.quiet(10 * MINUTE_MS);
  assertHas(await line.message(id), { state: "in-doubt", error: 140 });
});

Deno.test("a message that the carrier cuts is marked, and so is the repeat of one whose acknowledgment it took", async () => {
  await using line = await modemLine({ ...BISYNC, modem: {} });
  await answered(line);
  line.hear(ENQ);
  await line.expect(ACK0);
  line.hear(HI);
  await line.expect(ACK1);
  await line.loseCarrier();
  await answered(line, 5 * MINUTE_MS);
  await giveMessage(line);
  line.hear(ENQ);
  await line.expect(ACK0);
  line.hear(framed("02 C8 C9 26 56 74"));
  await line.expect(ACK1);
  await line.loseCarrier();
  assert.deepEqual((await line.inbox()).map(({ possibleDuplicate, incomplete }) => [possibleDuplicate, incomplete]), [
    [false, undefined],
    [true, undefined],
    [false, true],
  ]);
});

Deno.test("a far end that says DLE EOT is hung up on, and only a waiting message calls it again", async () => {
  await using line = await modemLine(BISYNC);
  await line.post("HI");
  await line.dialled();
  await line.connect();
  await takeMessage(line);
  await line.clock.run(100);
  line.hear(DLE_EOT);
  await line.dtrFalls();
  await line.quiet(10 * MINUTE_MS);
  await line.post("HI");
  await line.dialled();
  await line.connect();
  await takeMessage(line);
});

Deno.test("a bid that meets the idle hang-up is served to the end, or not answered at all", async () => {
  const outcomes = new Set();
  for (const bidAtMs of [990, 999, 999.9, 1000, 1000.1, 1001, 1400, 1600]) {
    for (const isSplit of [false, true]) {
      await using line = await modemLine({ ...BISYNC, modem: { idleMs: 1000 } });
      await answered(line);
      await line.clock.run(bidAtMs);
      line.hear(ENQ.slice(0, 3));
      if (isSplit) await line.clock.run(20);
      line.hear(ENQ.slice(3));
      await line.clock.run(50);
      const isAnswered = String.fromCharCode(...line.port.sent) === ACK0;
      outcomes.add(isAnswered);
      if (isAnswered) {
        await line.expect(ACK0);
        await line.quiet(2500);
        line.hear(HI);
        await line.expect(ACK1);
        line.hear(EOT);
      }
      await line.expect(DLE_EOT);
      await line.dtrFalls();
      await line.quiet(900);
      assert.equal((await line.inbox()).length, Number(isAnswered));
    }
  }
  assert.equal(outcomes.size, 2);
});

Deno.test("a message that is posted during the hang-up gets a new call", async () => {
  await using line = await modemLine(BISYNC);
  await line.post("HI");
  await line.dialled();
  await line.connect();
  await takeMessage(line);
  await line.expect(DLE_EOT);
  const id = await line.post("HI");
  await line.dtrFalls();
  assert.equal(await line.dialled(), 1200);
  await line.connect();
  await takeMessage(line);
  assertHas(await line.message(id), { state: "delivered", tries: 1 });
});

Deno.test("neither noise nor endless WACKs keep a call up", async () => {
  async function chatter(line, text) {
    const startedAt = line.clock.now();
    while (line.port.dtr && line.clock.now() - startedAt < 10 * MINUTE_MS) {
      line.hear(text);
      await line.clock.run(1000);
    }
    return line.clock.now() - startedAt;
  }
  await using noisy = await modemLine({ ...BISYNC, modem: {} });
  await answered(noisy);
  assert.ok(await chatter(noisy, "\x55") < 2 * MINUTE_MS);

  await using line = await modemLine(BISYNC);
  const id = await line.post("HI");
  await line.dialled();
  await line.connect();
  await line.expect(ENQ);
  line.hear(ACK0);
  await line.expect(HI);
  assert.ok(await chatter(line, framed("10 6B")) < 2 * MINUTE_MS);
  assertHas(await line.message(id), { state: "delivered" });
});

Deno.test("a tributary that is never polled does not call for ever", async () => {
  const mailbox = { poll: ["AA"], select: ["aa"], maxTries: 2 };
  await using line = await modemLine({ protocol: "bisync-tributary", modem: DIAL, mailbox });
  const id = await line.post("HI", { entry: 0 });
  for (let call = 0; call < 2; call++) {
    await line.dialled();
    await line.connect();
    await line.dtrFalls();
    await line.quiet(MINUTE_MS - 1000);
  }
  await line.quiet(10 * MINUTE_MS);
  assertHas(await line.message(id), {
    state: "failed",
    detail: "the call ended before it was sent: the call was idle",
  });
});

Deno.test("on async, a record that a call's end cuts is marked, and what comes during the hang-up is counted", async () => {
  await using line = await modemLine(ASYNC, { leads: false });
  await line.post("A");
  await line.dialled();
  await line.connect("ONE\nTW");
  await line.expect("A");
  await line.loseCarrier();
  await line.post("B");
  await line.dialled();
  await line.connect("O\n");
  await line.expect("B");
  await line.quiet(20_000);
  line.hear("THREE\n");
  await line.quiet(30_500);
  line.hear("LATE\n");
  await line.escaped();
  assert.deepEqual((await line.inbox()).map(({ text, incomplete }) => [text, incomplete]), [
    ["ONE\n", undefined],
    ["TW", true],
    ["O\n", true],
    ["THREE\n", undefined],
  ]);
  assertHas((await line.status()).totals, { droppedBytes: 5 });
});

Deno.test("a record that ends in CR LF is not cut while those are held back", async () => {
  await using line = await modemLine({ ...ASYNC, speed: 9600, idleGapMs: 20, modem: {} });
  await answered(line);
  line.hear("WEIGHT 12\r\n");
  await line.clock.run(200);
  assert.deepEqual((await line.inbox()).map(({ text }) => text), ["WEIGHT 12\r\n"]);
});

Deno.test("a line that answers keeps its messages for a caller, and answers again after any failure", async () => {
  await using line = await modemLine({ ...BISYNC, modem: {} });
  const id = await line.post("HI");
  await line.expect("AT\rAT\rAT\r");
  await line.quiet(6000);
  assert.deepEqual(await line.problems(), ["modem-failing"]);
  await line.prepare();
  await line.quiet(10 * MINUTE_MS);
  assert.deepEqual(await line.problems(), ["outbox-waiting"]);
  line.result("RING");
  await line.expect("ATA\r");
  line.result("NO CARRIER");
  await answered(line);
  await takeMessage(line);
  assertHas(await line.message(id), { state: "delivered", tries: 1 });
});

Deno.test("a line that is moved to its backup port goes on answering there, also out of a call", async () => {
  const ports = [new FakePort(), new FakePort()];
  const openPort = (address, options) => ports[Number(address.endsWith("backup"))].open(address, options);
  await using line = await modemLine({ ...ASYNC, modem: {}, backupPort: "virtual://backup" }, { openPort });
  for (const [index, port] of [...ports, ports[0]].entries()) {
    for (
      const [command, words] of [["AT", "OK"], ["S7=60", "OK\r\nRING"], ...index === 1 ? [["ATA", "CONNECT"]] : []]
    ) {
      assert.ok(await line.clock.runUntil(() => String.fromCharCode(...port.sent).endsWith(`${command}\r`), 2000));
      port.listener.data(latin1(`\r\n${index === 1 ? words : "OK"}\r\n`));
    }
    await line.clock.run(1000);
    assertHas(await line.status(), { call: index === 1 ? "connected" : "awaiting-ring" });
    ports[1 - index % 2].sent.length = 0;
    if (index < 2) await line.request("POST", "/switch");
  }
});

Deno.test("the sign-on goes first in each call, and is no reason to dial", async () => {
  for (const modem of [DIAL, {}]) {
    await using line = await modemLine({ ...BISYNC, modem, mailbox: { emulation: "3780", signOn: "ON" } });
    for (let call = 0; call < 2; call++) {
      if (modem.dial) {
        await line.quiet(5 * MINUTE_MS);
        await line.post("HI");
        await line.dialled();
        await line.connect();
      } else await answered(line);
      for (const card of modem.dial ? ["D6 D5", "C8 C9"] : ["D6 D5"]) {
        await line.expect(ENQ);
        line.hear(ACK0);
        await line.expect(hex(`32 32 32 32 02 ${card}`));
        line.port.sent.length = 0;
        line.hear(ACK1);
        await line.expect(EOT);
      }
      await line.expect(DLE_EOT);
      await line.dtrFalls();
    }
  }
});

Deno.test("a message that is sent just behind NO CARRIER is not delivered, unless those words were data", async () => {
  for (const wasData of [false, true]) {
    await using line = await modemLine({ ...ASYNC, modem: {} });
    await answered(line);
    line.result("NO CARRIER");
    const id = await line.post("A");
    await line.quiet(1000);
    if (wasData) await line.expect("A");
    else await line.loseCarrier();
    await line.clock.run(10);
    assertHas(await line.message(id), { state: wasData ? "delivered" : "in-doubt" });
  }
});

Deno.test("a message that is due when the far end says DLE EOT stays queued while it is dialled for", async () => {
  await using line = await modemLine(BISYNC);
  await line.post("HI");
  await line.dialled();
  await line.connect();
  await takeMessage(line);
  line.hear(ENQ);
  await line.expect(ACK0);
  const id = await line.post("HI");
  line.hear(DLE_EOT);
  await line.dtrFalls();
  await line.dialled();
  assertHas(await line.message(id), { state: "queued", tries: 0 });
});
