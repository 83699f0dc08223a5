import assert from "node:assert/strict";
import fc from "fast-check";
import { RecordCutter } from "../../../protocols/async/record-cutter.ts";
import { settingsFor } from "../../support/settings.ts";
import { VirtualClock } from "../../support/virtual-clock.ts";

const MOST_BYTES = 40;
const LONGEST_HEADER = 8;

/** Few values, so that starts, ends and escapes meet and overlap all the time. */
const byte = fc.constantFrom(0, 1, 2, 3, 16, 200);
const marker = fc.array(byte, { minLength: 1, maxLength: 3 });
const field = fc.record({
  at: fc.nat(3),
  bytes: fc.integer({ min: 1, max: 3 }),
  order: fc.constantFrom("big", "little"),
  plus: fc.integer({ min: -2, max: 6 }),
});
const shape = fc.oneof(
  fc.record({ start: marker, end: marker, escape: byte.map((it) => [it]), trailer: fc.nat(2) }, {
    requiredKeys: ["end"],
  }),
  fc.record({ start: marker, length: fc.oneof(fc.integer({ min: 3, max: 9 }), field) }, { requiredKeys: ["length"] }),
);

const hex = (bytes) => Uint8Array.from(bytes).toHex();

function cutterFor(shapes) {
  const frames = shapes.map((shape) =>
    Object.fromEntries(Object.entries(shape).map(([key, value]) => [key, Array.isArray(value) ? hex(value) : value]))
  );
  const result = { records: [], dropped: 0 };
  const input = { isTail: false, dropped: (bytes) => result.dropped += bytes, readingMs: () => Infinity };
  const sink = { take: (bytes, _isLast, isIncomplete) => void result.records.push({ hex: hex(bytes), isIncomplete }) };
  const limits = { mostBytes: MOST_BYTES, silenceMs: 0, silenceIsBoundary: false };
  const cutter = new RecordCutter(settingsFor({ protocol: "async", frames }), limits, input, sink, new VirtualClock());
  return { cutter, result };
}

/** The manual's table, word for word, on input that is all there. Gives the frames that fit the limit. */
function framesByTheBook(shapes, bytes) {
  const has = (at, wanted) => wanted.every((value, index) => bytes[at + index] === value);
  const couldHave = (at, wanted) => wanted.every((value, index) => (bytes[at + index] ?? value) === value);
  const frames = [];
  for (let from = 0, to; from < bytes.length; from = to) {
    to = from + 1;
    const shape = shapes.find(({ start = [] }) => couldHave(from, start));
    if (!shape) continue;
    const { start = [], end, escape, trailer = 0, length } = shape;
    if (!has(from, start)) break;
    if (end) {
      for (to = from + start.length; to < bytes.length && !has(to, end);) to += bytes[to] === escape?.[0] ? 2 : 1;
      to += end.length + trailer;
    } else if (typeof length === "number") {
      to = from + length;
    } else {
      const digits = bytes.slice(from + length.at, from + length.at + length.bytes);
      if (digits.length < length.bytes) break;
      const size = parseInt(hex(length.order === "big" ? digits : digits.toReversed()), 16) + length.plus;
      if (size < Math.max(start.length, length.at + length.bytes) || size > MOST_BYTES) continue;
      to = from + size;
    }
    if (to <= bytes.length && to - from <= MOST_BYTES) frames.push(hex(bytes.slice(from, to)));
  }
  return frames;
}

const shapes = fc.array(shape, { minLength: 1, maxLength: 4 });
const pieces = fc.array(fc.array(fc.oneof(byte, byte, byte, fc.nat(255)), { maxLength: 30 }), { maxLength: 30 });
const SEEDED = { seed: 15, numRuns: Number(Deno.env.get("SEEDS") ?? 500) };
const sizeOf = ({ records, dropped }) => records.reduce((sum, { hex }) => sum + hex.length / 2, dropped);

Deno.test("frames are what the shapes say, whatever the pieces, in bounded memory", () => {
  fc.assert(
    fc.property(shapes, pieces, (shapes, pieces) => {
      const all = pieces.flat();
      const [whole, ...others] = [[all], pieces, all.map((byte) => [byte])].map((pieces) => {
        const { cutter, result } = cutterFor(shapes);
        for (const piece of pieces) {
          cutter.feed(Uint8Array.from(piece));
          assert.ok(cutter.partialLength <= MOST_BYTES + LONGEST_HEADER);
        }
        cutter.cut();
        return result;
      });
      for (const other of others) assert.deepEqual(other, whole);
      assert.equal(sizeOf(whole), all.length);
      const unmarked = whole.records.filter(({ isIncomplete }) => !isIncomplete).map(({ hex }) => hex);
      assert.deepEqual(unmarked, framesByTheBook(shapes, all));
    }),
    SEEDED,
  );
});

Deno.test("through timeouts, drops and damage, every byte of any shape is delivered or counted, once", () => {
  const upsets = fc.array(fc.constantFrom("closeEarly", "dropPartial", "cut", "handOver", "feedLoss"), {
    minLength: 1,
  });
  fc.assert(
    fc.property(shapes, pieces, upsets, (shapes, pieces, upsets) => {
      const { cutter, result } = cutterFor(shapes);
      for (const [index, piece] of pieces.entries()) {
        cutter.feed(Uint8Array.from(piece));
        cutter[upsets[index % upsets.length]](index % 2 === 0);
      }
      cutter.cut();
      assert.equal(sizeOf(result), pieces.flat().length);
    }),
    SEEDED,
  );
});

Deno.test("a shape that cannot work is refused by name", () => {
  const refusals = [
    [{ frames: [] }, "frames"],
    [{ frames: [{ start: "02" }] }, "frames.0.end"],
    [{ frames: [{ end: "03" }, { end: "0" }] }, "frames.1.end"],
    [{ frames: [{ end: " " }] }, "frames.0.end"],
    [{ frames: [{ start: 2, end: "03" }] }, "frames.0.start"],
    [{ frames: [{ start: "GG", length: 1 }] }, "frames.0.start"],
    [{ frames: [{ end: "03", length: 4 }] }, "frames.0.length"],
    [{ frames: [{ end: "03", escape: "1010" }] }, "frames.0.escape"],
    [{ frames: [{ length: 4, escape: "10" }] }, "frames.0.escape"],
    [{ frames: [{ length: 4, trailer: 1 }] }, "frames.0.trailer"],
    [{ frames: [{ length: 0 }] }, "frames.0.length"],
    [{ frames: [{ start: "AA55", length: 1 }] }, "frames.0.length"],
    [{ frames: [{ length: { at: 0, bytes: 5 } }] }, "frames.0.length"],
    [{ frames: [{ length: { at: 0, bytes: 1, plus: -255 } }] }, "frames.0.length"],
    [{ frames: [{ end: "03", stop: "04" }] }, "frames.0.stop"],
    [{ frames: [{ end: "83" }], dataBits: 7 }, "frames"],
    [{ frames: [{ end: "03" }], terminators: [10] }, "frames"],
    [{ frames: [{ end: "03" }], bytesAfterEtx: 1 }, "frames"],
    [{ frames: [{ end: "03" }], strip: [0] }, "strip"],
    [{ frames: [{ end: "03" }], profile: "PENVASC" }, "frames"],
    ...["klingon", "base64", "utf-7", "utf-16", "constructor", "-"].map((charset) => [{ charset }, "charset"]),
    [{ dataBits: 8, parity: "even", parityBy: "gateway" }, "parity"],
  ];
  for (const [definition, key] of refusals) {
    const isNamed = (error) => error.key?.startsWith(key);
    assert.throws(() => settingsFor({ protocol: "async", ...definition }), isNamed, JSON.stringify(definition));
  }
});
