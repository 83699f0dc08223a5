/** Every synchronous protocol above the SYN hunter, on a port that gives raw bits as a SyncLink does. */
import assert from "node:assert/strict";
import fc from "fast-check";
import { Hunter } from "../../drivers/synclink/hunter.ts";
import { ETB, ETX, STX } from "../../protocols/ascii.ts";
import { encodeBlock } from "../../protocols/bisync/encoder.ts";
import { formatOf } from "../../protocols/bisync/format.ts";
import { assertHas } from "../api/served.ts";
import { bitsOf, idleBits, packed } from "../support/clocked-wire.ts";
import { FakePort } from "../support/fake-port.ts";
import { settingsFor } from "../support/settings.ts";
import { virtualGateway } from "../support/virtual-gateway.ts";

const hex = (text) => [...Uint8Array.fromHex(text.replaceAll(" ", ""))];
const framed = (body) => hex(`32 32 32 32 ${body} FF`);
const HI = "02 C8 C9 03 97 AF";

class ClockedPort extends FakePort {
  isClocked = true;
  hunter = new Hunter(0, {
    data: (bytes) => this.listener?.data(bytes),
    missedFrame: () => this.listener?.missedFrame(),
  });

  hunt() {
    this.hunter.hunt();
  }

  /** Each transmission comes after `gap` idle bits, and the line idles on after the last. */
  hear(gap, ...transmissions) {
    this.hunter.syn = this.format.clocking.syn;
    const bits = transmissions.flatMap((bytes) => [...idleBits(gap), ...bitsOf(bytes)]);
    for (const raw of packed([...bits, ...idleBits(64)])) this.hunter.take(raw);
  }
}

async function clockedLine(definition) {
  const port = new ClockedPort();
  const host = await virtualGateway({ openPort: port.open });
  const request = async (method, path, body) => (await host.request(method, `/v1/lines/A${path}`, body)).body;
  assertHas(await request("PUT", "", { port: "/dev/ttySLG0", speed: 2400, ...definition }), { state: "STARTED" });
  await host.clock.run(10);
  return {
    ...host,
    port,
    request,
    /** What the line answers to a transmission that has two SYNs and a pad. */
    async answerTo(gap, ...bodies) {
      const syn = port.format.clocking.syn;
      port.sent.length = 0;
      port.hear(gap, ...bodies.map((body) => [syn, syn, ...hex(body), 0xff]));
      await host.clock.run(100);
      return port.sent.splice(0);
    },
    inbox: async () => (await request("GET", "/inbox")).messages,
  };
}

Deno.test("a BISYNC mailbox takes a message at every bit offset, and each frame at another", async () => {
  await using line = await clockedLine({ protocol: "bisync-point-to-point", mailbox: {} });
  for (let gap = 0; gap < 8; gap++) {
    assert.deepEqual(await line.answerTo(gap, "2D"), framed("10 70"));
    assert.deepEqual(await line.answerTo(gap + 3, HI), framed("10 61"));
    assert.deepEqual(await line.answerTo(gap + 5, "37"), []);
  }
  assert.deepEqual((await line.inbox()).map(({ text }) => text), Array(8).fill("HI"));
  assertHas(await line.request("GET", ""), { health: "ok" });
});

Deno.test("a block that is cut short does not swallow the ENQ after it, and its copy is taken once", async () => {
  await using line = await clockedLine({ protocol: "bisync-point-to-point", mailbox: {} });
  await line.answerTo(0, "2D");
  await line.answerTo(1, "02 C8");
  await line.clock.run(2000);
  assert.notDeepEqual(await line.answerTo(6, "2D"), []);
  assert.deepEqual(await line.answerTo(3, HI), framed("10 61"));
  await line.answerTo(0, "37");
  assert.deepEqual((await line.inbox()).map(({ text }) => text), ["HI"]);
});

Deno.test("a mailbox keeps its message through any time with no clock, and then sends it once", async () => {
  for (const outageMs of [100, 5000, 600_000]) {
    await using line = await clockedLine({ protocol: "bisync-point-to-point", mailbox: {} });
    line.port.write = (_bytes, left) => line.clock.after(1000, () => left("no transmit clock"));
    const { id } = await line.request("POST", "/outbox", { text: "HI" });
    await line.clock.run(outageMs);
    delete line.port.write;
    for (let ms = 0; ms < 120_000 && !line.port.sent.includes(0x2d); ms += 100) await line.clock.run(100);
    assert.match(Uint8Array.from(line.port.sent).toHex(), /^(3232323237ff)*323232322dff$/);
    assert.deepEqual(await line.answerTo(3, "10 70"), framed(HI));
    assert.deepEqual(await line.answerTo(5, "10 61"), framed("37"));
    assertHas(await line.request("GET", `/outbox/${id}`), { state: "delivered" });
  }
});

Deno.test("after a loss of a port that cannot send a break, a sender's question is not taken for a bid", async () => {
  await using line = await clockedLine({ protocol: "bisync-point-to-point", speed: undefined, mailbox: {} });
  Object.assign(line.port, { joinsMidStream: true, canBreak: false });
  await line.answerTo(0, "2D");
  await line.answerTo(0, HI);
  line.port.unplug();
  line.port.plugged = true;
  await line.clock.run(2000);
  assert.deepEqual(await line.answerTo(0, "2D"), framed("37"));
});

Deno.test("a tributary hears a poll that comes any number of bits after EOT", async () => {
  await using line = await clockedLine({ protocol: "bisync-tributary", mailbox: { poll: ["AA"], select: ["aa"] } });
  for (let gap = 0; gap <= 8; gap++) assert.deepEqual(await line.answerTo(gap, "37", "C1 C1 2D"), framed("37"));
});

Deno.test("a supervisor hears its station's block", async () => {
  await using line = await clockedLine({ protocol: "bisync-supervisor", mailbox: { poll: ["AA"], select: ["aa"] } });
  assert.deepEqual(await line.answerTo(5, HI), framed("10 61"));
  await line.answerTo(2, "37");
  assertHas((await line.inbox())[0], { text: "HI", address: "AA" });
});

Deno.test("a synchronous Burroughs line hears each frame, also after SYNs that led to nothing", async () => {
  await using line = await clockedLine({ protocol: "burroughs", synchronous: true, mailbox: {} });
  assert.equal(line.port.format.clocking.syn, 0x16);
  for (let gap = 0; gap < 8; gap++) {
    assert.deepEqual((await line.answerTo(gap, "", "85")).slice(-2), hex("86 FF"));
    await line.answerTo(gap + 3, "04");
  }
});

Deno.test("full-duplex frames of any bytes, a few bits apart, all arrive while the line is altered and sends", async () => {
  const data = fc.array(fc.oneof(fc.constantFrom(0xff, 0x32, 0x10), fc.nat(255)), { minLength: 1, maxLength: 400 });
  await fc.assert(
    fc.asyncProperty(fc.array(data, { minLength: 1, maxLength: 4 }), fc.nat(9), async (messages, gap) => {
      await using line = await clockedLine({ protocol: "full-duplex", mailbox: {} });
      const texts = messages.map((bytes) => Uint8Array.from(bytes).toBase64());
      for (const data of texts) await line.request("POST", "/outbox?waitMs=9000", { data });
      const sent = line.port.sent.splice(0);
      const raw = packed([...idleBits(gap), ...bitsOf(sent), ...idleBits(gap + 3), ...bitsOf(sent), ...idleBits(64)]);
      line.port.hunter.syn = 0x32;
      for (const [index, byte] of raw.entries()) {
        if (index === 9) await line.request("PATCH", "", { retries: 5 });
        if (index === 10) await line.request("POST", "/outbox?waitMs=9000", { text: "X" });
        line.port.hunter.take(byte);
      }
      await line.clock.run(100);
      assert.deepEqual((await line.inbox()).map(({ data, incomplete }) => incomplete || data), [...texts, ...texts]);
    }),
    { seed: 1, numRuns: 15 },
  );
});

Deno.test("a full-duplex message that has lost a block to damaged SYNs is not stored as whole", async () => {
  const format = formatOf(settingsFor({ protocol: "full-duplex" }));
  const block = (
    text,
    ending,
  ) => [...encodeBlock(format, Uint8Array.of(STX, ...new TextEncoder().encode(text), ending))];
  const unheard = block("LOST", ETB).map((byte, index) => index < 4 && index % 2 ? byte ^ 1 : byte);
  for (let gap = 0; gap < 8; gap++) {
    await using line = await clockedLine({ protocol: "full-duplex", mailbox: {} });
    line.port.hear(gap, block("A", ETB), unheard, block("C", ETX), block("D", ETB), block("E", ETX));
    await line.clock.run(100);
    const stored = (await line.inbox()).map(({ text, incomplete }) => [text, Boolean(incomplete)]);
    assert.deepEqual(stored, [["AC", true], ["DE", false]]);
  }
});

Deno.test("a long block has fill once a second on a clocked port, and none on any other", async () => {
  for (
    const [payload, fill] of [[{ text: "A".repeat(1000) }, "3232"], [{
      data: new Uint8Array(500).fill(0x10).toBase64(),
    }, "1032"]]
  ) {
    for (const [isClocked, fills] of [[true, 3], [false, 0]]) {
      await using line = await clockedLine({ protocol: "full-duplex", mailbox: {} });
      line.port.isClocked = isClocked;
      await line.request("POST", "/outbox?waitMs=9000", payload);
      const wire = line.port.sent.splice(0);
      const runs = Uint8Array.from(wire.slice(4)).toHex().split(fill).map((run) => run.length / 2);
      assert.deepEqual([runs.length - 1, runs.filter((run) => isClocked && run > 300)], [fills, []]);
      line.port.hear(1, wire);
      await line.clock.run(100);
      assertHas((await line.inbox())[0], payload);
    }
  }
});

Deno.test("a line that nobody has open traces whole transmissions, and hears the first bid after OPEN", async () => {
  await using line = await clockedLine({ protocol: "bisync-point-to-point" });
  await line.answerTo(3, "2D", "2D");
  const { frames } = await line.request("GET", "/trace");
  assert.deepEqual(frames.filter(({ direction }) => direction === "in").map(({ decoded }) => decoded), ["ENQ", "ENQ"]);
  const { id } = await line.request("POST", "/opens");
  await line.request("POST", `/opens/${id}/read?waitMs=0`);
  assert.deepEqual(await line.answerTo(5, "2D"), framed("10 70"));
});

Deno.test("the port is told the clock, the levels and the line's own SYN", async () => {
  const choices = { clock: "internal", electrical: "v35", receiveNeedsCarrier: true };
  await using line = await clockedLine({
    protocol: "bisync-point-to-point",
    code: "ascii",
    parity: "even",
    ...choices,
  });
  const { clocking: { syn, clock, receiveNeedsCarrier }, electrical } = line.port.format;
  assert.deepEqual({ syn, clock, electrical, receiveNeedsCarrier }, { syn: 0x96, ...choices });
});
