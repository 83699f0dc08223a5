import assert from "node:assert/strict";
import fc from "fast-check";
import { Hunter } from "../../drivers/synclink/hunter.ts";
import { settingNotTaken } from "../../drivers/synclink/params.ts";
import { FORMAT_8N1 } from "../support/far-end.ts";
import { bitsOf, idleBits, packed } from "../support/clocked-wire.ts";

const hex = (text) => [...Uint8Array.fromHex(text.replaceAll(" ", ""))];

function hunting(syn = 0x32, heardMore = (_heard, _hunter) => {}) {
  const heard = [];
  const hunter = new Hunter(syn, {
    data: (bytes) => heardMore((heard.push(...bytes), heard), hunter),
    missedFrame: () => heard.push("missed"),
  });
  return { heard, hunter, feed: (raw) => raw.forEach((byte) => hunter.take(byte)) };
}

Deno.test("an ACK0 that comes three bits into a byte is found", () => {
  const { heard, feed } = hunting();
  feed(hex("AF 92 91 81 80 FB FF"));
  assert.deepEqual(heard, hex("32 32 10 70 FF"));
});

Deno.test("frames of any bytes, any number of bits apart, come out as they went in", () => {
  const byte = fc.oneof(fc.constantFrom(0xff, 0x32, 0x16), fc.nat(255));
  const frame = fc.record({ gap: fc.nat(20), body: fc.array(byte, { maxLength: 30 }), last: fc.nat(254) });
  fc.assert(
    fc.property(fc.constantFrom(0x32, 0x16, 0x96), fc.array(frame), (syn, frames) => {
      const wires = frames.map(({ body, last }) => [syn, syn, ...body, last]);
      const ends = wires.map((_, index) => wires.slice(0, index + 1).flat().length);
      const { heard, feed } = hunting(syn, (heard, hunter) => ends.includes(heard.length) && hunter.hunt());
      feed(packed(wires.flatMap((wire, index) => [...idleBits(frames[index].gap), ...bitsOf(wire)])));
      assert.deepEqual(heard, wires.flat());
    }),
    { seed: 1 },
  );
});

Deno.test("a block that is cut short falls silent after three FFs, and a hunt forgets the others", () => {
  const { heard, hunter, feed } = hunting();
  feed([...hex("32 32 02 C1"), ...Array(500).fill(0xff)]);
  assert.deepEqual(heard.splice(0), hex("32 32 02 C1 FF FF FF"));
  hunter.hunt();
  feed(packed([...idleBits(3), ...bitsOf(hex("32 32 2D"))]));
  assert.deepEqual(heard, hex("32 32 2D"));
});

Deno.test("a call for a hunt between two SYNs loses neither", () => {
  const { heard, hunter, feed } = hunting();
  feed([0x32]);
  hunter.hunt();
  feed([0x32, 0x2d]);
  assert.deepEqual(heard, hex("32 32 2D"));
});

Deno.test("after more idle bytes than any block has, it hunts by itself", () => {
  const { heard, feed } = hunting();
  feed([0x32, 0x32, ...Array(10_000).fill(0xff), ...packed([...idleBits(5), ...bitsOf(hex("32 32 37"))])]);
  assert.deepEqual(heard, hex("32 32 FF FF FF 32 32 37"));
});

Deno.test("each frame that has no good SYNs is told of once, and pads and scattered noise are not", () => {
  for (let gap = 0; gap < 8; gap++) {
    const { heard, feed } = hunting();
    const hear = (wire) => feed(packed([...idleBits(gap), ...bitsOf(hex(wire)), ...idleBits(400)]));
    for (let count = 0; count < 10; count++) hear("EF");
    assert.deepEqual(heard, []);
    hear("32 33 02 C1 26 E7 FF");
    hear("32 33 02 C1 C2 C3 C4 C5 C6 C7 C8 C9 C1 C2 26 E7 FF");
    hear("55 55 55 55 55 55 32 32 2D");
    assert.deepEqual(heard, ["missed", "missed", ...hex("32 32 2D FF FF FF")]);
  }
});

Deno.test("what a SyncLink cannot do is named", () => {
  const clocked = (clock, speed) => ({ speed, synchronous: true, clocking: { clock } });
  assert.deepEqual(
    [clocked("modem", 150), clocked("internal", 56_000), clocked("internal", 150), { speed: 500_000 }, {
      synchronous: true,
    }]
      .map((changes) => settingNotTaken({ ...FORMAT_8N1, ...changes })),
    [
      undefined,
      undefined,
      "speed 150 (it offers 225)",
      "speed 500000 (it offers 460800)",
      "an envelope that has no SYNs",
    ],
  );
});
