import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { concat } from "../../../base/bytes.ts";
import { CODE_PAGES } from "../../../protocols/bisync/code-pages.ts";
import { Decoder } from "../../../protocols/bisync/decoder.ts";
import { describe } from "../../../protocols/bisync/describe.ts";
import { encodeBlock, encodeSequence } from "../../../protocols/bisync/encoder.ts";
import { formatOf } from "../../../protocols/bisync/format.ts";
import { type Frame, type Sequence, SEQUENCES } from "../../../protocols/bisync/frame.ts";
import { checkBlock, compose, explain } from "../../../protocols/bisync/message.ts";
import { blockCheck, sumOf } from "../../../protocols/block-check.ts";
import type { Settings } from "../../../protocols/settings.ts";
import { settingsFor } from "../../support/settings.ts";

const SEEDED = { seed: 1, numRuns: 300 };
const bytes = (hex: string) => Uint8Array.fromHex(hex.replaceAll(" ", ""));
const line = (options: object = {}) => settingsFor({ protocol: "bisync-point-to-point", ...options });

function decodeAll(settings: Settings, ...pieces: Uint8Array[]) {
  const decoder = new Decoder(formatOf(settings));
  const frames: Frame[] = [];
  for (const piece of pieces) {
    for (let at = 0; at < piece.length;) {
      at = decoder.decode(piece, at);
      if (decoder.frame) frames.push(decoder.frame);
    }
  }
  return frames;
}

/** `body` is the wire without its leading SYNs; what follows the check does not matter. */
function assertBothWays(settings: Settings, message: Uint8Array, body: Uint8Array) {
  const format = formatOf(settings);
  const wire = concat(Array(4).fill(format.code.syn), body, 0xff);
  checkBlock(message, settings);
  assert.deepEqual(encodeBlock(format, message), wire);
  assert.deepEqual(decodeAll(settings, wire), [{ kind: "block", message }]);
}

// deno-fmt-ignore
const VECTORS: [name: string, options: object, buffer: string, wire: string][] = [
  ["EBCDIC, CRC-16, normal", {},
    "02 48 45 4C 4C 4F 03", "02 C8 C5 D3 D3 D6 03 0B 45"],
  ["EBCDIC, CRC-16, normal, ETB", {},
    "02 48 45 4C 4C 4F 17", "02 C8 C5 D3 D3 D6 26 CA 9E"],
  ["EBCDIC, CRC-16, empty text", {},
    "02 03", "02 03 40 01"],
  ["EBCDIC, CRC-16, heading only", {},
    "01 48 31 17", "01 C8 F1 26 45 B4"],
  ["EBCDIC, CRC-16, heading + text", {},
    "01 48 31 02 41 42 03", "01 C8 F1 02 C1 C2 03 2C B8"],
  ["EBCDIC, CRC-16, transparent", {},
    "10 02 41 10 03 32 FF 03", "10 02 41 10 10 03 32 FF 10 03 6E A8"],
  ["EBCDIC, CRC-16, transparent, data ends in 10, ETB", {},
    "10 02 00 10 17", "10 02 00 10 10 10 26 8C 1A"],
  ["EBCDIC, CRC-16, heading + transparent", {},
    "01 48 31 10 02 41 10 03", "01 C8 F1 10 02 41 10 10 10 03 81 43"],
  ["EBCDIC, CRC-16, normal ITB", {},
    "02 41 42 1F 43 44 03", "02 C1 C2 1F 41 54 32 32 C3 C4 03 E2 FD"],
  ["EBCDIC, CRC-16, normal ITB, STX repeated", {},
    "02 41 42 1F 02 43 44 03", "02 C1 C2 1F 41 54 32 32 02 C3 C4 03 E3 45"],
  ["EBCDIC, CRC-16, transparent ITB", { itbBytes: 2 },
    "10 02 01 02 10 04 05 03", "10 02 01 02 10 1F 11 68 32 32 10 02 10 10 04 10 1F 82 B6 32 32 10 02 05 10 03 E6 51"],
  ["EBCDIC, CRC-16, transparent ITB, exact multiple", { itbBytes: 2 },
    "10 02 01 02 03 04 03", "10 02 01 02 10 1F 11 68 32 32 10 02 03 04 10 03 72 BA"],
  ["ASCII odd, LRC, normal", { code: "ascii", blockCheck: "lrc" },
    "02 48 45 4C 4C 4F 03", "02 C8 45 4C 4C 4F 83 C1"],
  ["ASCII odd, LRC, heading + text", { code: "ascii", blockCheck: "lrc" },
    "01 48 31 02 41 42 03", "01 C8 31 02 C1 C2 83 FB"],
  ["ASCII odd, LRC, normal ITB", { code: "ascii", blockCheck: "lrc" },
    "02 41 42 1F 43 44 03", "02 C1 C2 1F 1C 16 16 43 C4 83 04"],
  ["ASCII odd, CRC-16, normal", { code: "ascii" },
    "02 48 45 4C 4C 4F 03", "02 C8 45 4C 4C 4F 83 7F 51"],
  ["ASCII odd, CRC-16, transparent", { code: "ascii" },
    "10 02 41 10 03 32 FF 03", "10 02 41 10 10 03 32 FF 10 83 6F 08"],
  ["ASCII none, CRC-16, normal", { code: "ascii", parity: "none" },
    "02 48 45 4C 4C 4F 03", "02 48 45 4C 4C 4F 03 61 31"],
  ["EBCDIC, CCITT, normal, not SWIFT", { blockCheck: "ccitt" },
    "02 43 44 03", "02 C3 C4 03 AF 7A"],
  ["EBCDIC, CCITT, SWIFT first block", { blockCheck: "ccitt", swift: true },
    "01 48 31 02 41 42 17", "01 C8 F1 02 C1 C2 26 D7 66"],
  ["EBCDIC, CCITT, SWIFT last block", { blockCheck: "ccitt", swift: true },
    "02 43 44 03", "02 C3 C4 03 D9 43"],
  ["EBCDIC, CRC-16, normal, not SWIFT", {},
    "02 43 44 03", "02 C3 C4 03 E2 FD"],
  ["EBCDIC, CRC-16, SWIFT first block", { swift: true },
    "01 48 31 02 41 42 17", "01 C8 F1 02 C1 C2 26 ED 63"],
  ["EBCDIC, CRC-16, SWIFT last block", { swift: true },
    "02 43 44 03", "02 C3 C4 03 E3 45"],
];

for (const [name, options, buffer, wire] of VECTORS) {
  Deno.test(`vector: ${name}`, () => assertBothWays(line(options), bytes(buffer), bytes(wire)));
}

const CAPTURED = new URL("../../../../shared/peers/captured-frames.json", import.meta.url);

Deno.test(
  "frames captured from equipment decode, and encode to the same bytes",
  { ignore: !existsSync(CAPTURED) },
  () => {
    const frames = JSON.parse(readFileSync(CAPTURED, "utf8")).filter((it: { check: string }) =>
      it.check !== "astm-sum"
    );
    assert.ok(frames.length > 0);
    for (const { name, code, check, wire } of frames) {
      const settings = line({ code, blockCheck: check, parity: "none" });
      const format = formatOf(settings);
      // Most were published without their SYNs.
      const syns = wire.startsWith("FF") ? [] : [format.code.syn, format.code.syn];
      const [frame] = decodeAll(settings, concat(syns, bytes(wire)));
      assert.equal(frame.kind, "block", name);
      assert.ok(bytes(wire).toHex().includes(encodeBlock(format, frame.message).subarray(4, -1).toHex()), name);
    }
  },
);

Deno.test("each code page is a permutation with a known CRC, and moves the characters that it should", () => {
  const crcs = { envoy: 0xc88c, cp037: 0x4721, cp500: 0x1301, cp1047: 0xc612 };
  const marks = { envoy: "4F 4A 5A 5F 6A", cp037: "5A BA BB B0 4F", cp500: "4F 4A 5A 5F BB", cp1047: "5A AD BD 5F 4F" };
  for (const [name, table] of Object.entries(CODE_PAGES) as [keyof typeof crcs, Uint8Array][]) {
    assert.equal(new Set(table).size, 256);
    assert.equal(sumOf(blockCheck("crc16"), table), crcs[name]);
    assert.deepEqual(new TextEncoder().encode("![]^|").map((it) => table[it]), bytes(marks[name]));
  }
});

Deno.test("control sequences have their own spelling in each code", () => {
  const spellings = [
    [{}, "2d 37 3d 1070 1061 106b 107c 1037 022d 012d"],
    [{ code: "ascii" }, "85 04 15 10b0 1031 103b 10bc 1004 0285 0185"],
    [{ code: "ascii", parity: "even" }, "05 84 95 9030 90b1 90bb 903c 9084 8205 8105"],
    [{ code: "ascii", parity: "none" }, "05 04 15 1030 1031 103b 103c 1004 0205 0105"],
  ] as const;
  const names = Object.keys(SEQUENCES) as Sequence[];
  for (const [options, expected] of spellings) {
    const wires = names.map((name) => encodeSequence(formatOf(line(options)), name));
    assert.equal(wires.map((wire) => wire.subarray(4, -1).toHex()).join(" "), expected);
    assert.deepEqual(decodeAll(line(options), ...wires).map(({ kind }) => kind), names);
  }
});

const LINES = [
  line(),
  line({ blockCheck: "ccitt", itbBytes: 3, codePage: "cp1047" }),
  line({ code: "ascii", blockCheck: "lrc" }),
  line({ code: "ascii", parity: "even", itbBytes: 1 }),
  line({ envelope: "hercules", itbBytes: 4 }),
  line({ swift: true, idExchange: true }),
  settingsFor({ protocol: "bisync-tributary" }),
  settingsFor({ protocol: "bisync-tributary", envelope: "hercules" }),
  settingsFor({ protocol: "full-duplex" }),
];
const anyLine = fc.constantFrom(...LINES);

/** Random bytes alone would hardly ever get past the hunt for SYN SYN. */
function hostileInput(settings: Settings) {
  const format = formatOf(settings);
  const controls = [1, 2, 3, 4, 5, 0x10, 0x15, 0x16, 0x17, 0x1f].map((it) => Uint8Array.of(format.code.toWire[it]));
  const piece = fc.oneof(
    fc.constantFrom(...controls, ...Object.values(format.code.sequences), Uint8Array.of(0xff)),
    fc.constant(Uint8Array.of(format.code.syn, format.code.syn)),
    fc.constant(encodeBlock(format, bytes("02 41 42 03"))),
    fc.uint8Array({ maxLength: 6 }),
  );
  return fc.array(piece, { maxLength: 60, size: "max" }).map((pieces) => concat(...pieces));
}

Deno.test("any input gives the same frames however it is split, and never throws", () => {
  const cases = anyLine.chain((settings) =>
    fc.tuple(fc.constant(settings), hostileInput(settings), fc.array(fc.nat()))
  );
  fc.assert(
    fc.property(cases, ([settings, input, cuts]) => {
      const whole = decodeAll(settings, input);
      const ends = [...cuts.map((cut) => cut % (input.length + 1)).sort((a, b) => a - b), input.length];
      assert.deepEqual(decodeAll(settings, ...ends.map((end, i) => input.subarray(ends[i - 1] ?? 0, end))), whole);
      assert.deepEqual(decodeAll(settings, ...Array.from(input, (byte) => Uint8Array.of(byte))), whole);
      assert.notEqual(describe(input, settings), "");
      for (const { message } of whole) explain(message, settings);
    }),
    SEEDED,
  );
});

Deno.test("any data and heading cross a transparent line unchanged", () => {
  const data = fc.array(fc.oneof(fc.constantFrom(0x10, 0x90, 2, 3, 0x1f, 0x32), fc.nat(255)), { maxLength: 40 });
  const heading = fc.option(fc.stringMatching(/^[ -~]*$/), { nil: undefined });
  const transparent = LINES.filter(({ swift, blockCheck }) => !swift && blockCheck !== "lrc");
  fc.assert(
    fc.property(fc.constantFrom(...transparent), data, heading, (settings, data, heading) => {
      const content = { heading, data: Uint8Array.from(data), end: "ETB" } as const;
      const { message } = compose(content, settings, false);
      checkBlock(message, settings);
      const frames = decodeAll(settings, encodeBlock(formatOf(settings), message));
      assert.deepEqual(frames.map((frame) => explain(frame.message, settings)), [{ ...content, transparent: true }]);
    }),
    SEEDED,
  );
});

Deno.test("no single flipped bit turns a block into another good block", () => {
  for (const settings of LINES.filter(({ envelope }) => envelope === "standard")) {
    for (const payload of [{ heading: "H", text: "PAY 10" }, { data: bytes("41 02 42 43 44") }]) {
      if (payload.data && (settings.swift || settings.blockCheck === "lrc")) continue;
      const { message } = compose(payload, settings, false);
      const wire = encodeBlock(formatOf(settings), message);
      for (let bit = 0; bit < 8 * wire.length; bit++) {
        const blocks = decodeAll(settings, wire.with(bit >> 3, wire[bit >> 3] ^ 1 << bit % 8));
        for (const block of blocks.filter(({ kind }) => kind === "block")) assert.deepEqual(block.message, message);
      }
    }
  }
});

Deno.test("the longest message passes in the smallest sub-blocks, and one byte more is too long", () => {
  const settings = line({ itbBytes: 1 });
  for (const [length, kind] of [[4090, "block"], [4091, "long block"]] as const) {
    const message = concat(0x10, 2, Array(length).fill(0x10), 3);
    assert.deepEqual(decodeAll(settings, encodeBlock(formatOf(settings), message)), [{ kind, message }]);
  }
});

Deno.test("a frame that never ends is reported once, within a bounded number of bytes", () => {
  const endless = [["02", 0xc1, "long block"], ["02", 0x32, "long block"], ["1002", 0x10, "long block"], [
    "C1",
    0xc1,
    "garbled",
  ]] as const;
  for (const [opening, filler, kind] of endless) {
    const frames = decodeAll(line(), bytes(`3232${opening}`), new Uint8Array(50_000).fill(filler));
    assert.deepEqual(frames.map((frame) => frame.kind), [kind]);
  }
});

Deno.test("text holds only what is the same character in the line's code", () => {
  const cp037 = line({ codePage: "cp037" });
  const { message } = compose({ text: "é£" }, cp037, false);
  assert.deepEqual(encodeBlock(formatOf(cp037), message).subarray(5, 7), bytes("51 B1"));
  assert.equal(explain(message, cp037).text, "é£");
  for (const settings of [line(), line({ code: "ascii", parity: "none" })]) {
    assert.throws(() => compose({ text: "aé" }, settings, false), { error: 590, message: /"é".*position 1/ });
    const kind = settings.blockCheck === "lrc" ? {} : { transparent: false };
    assert.deepEqual(explain(message, settings), { heading: undefined, data: bytes("E9 A3"), ...kind, end: "ETX" });
  }
});

Deno.test("a block that turns transparent part-way is wire bytes throughout", () => {
  const message = bytes("01 48 02 41 42 1F 10 02 41 00 03");
  const [frame] = decodeAll(line(), encodeBlock(formatOf(line()), message));
  const content = { heading: "H", data: bytes("C1 C2 1F 41 00"), transparent: true, end: "ETX" };
  assert.deepEqual(explain(frame.message, line()), content);
});

Deno.test("a payload that would change the framing is refused by name", () => {
  const refusals = [
    [{ text: "A\x03" }, /text: .*ETX.*position 1/],
    [{ text: "\x16" }, /text: .*SYN/],
    [{ heading: "H\x10", text: "A" }, /heading: .*DLE/],
    [{ message: bytes("02 03"), end: "ETB" }, /^end: /],
    [{ message: bytes("02 03"), heading: "H" }, /^heading: /],
    [{ text: "A", entry: 1 }, /^entry: /],
    [{ text: "A", blockNumber: 1 }, /^blockNumber: /],
  ] as const;
  for (const [payload, message] of refusals) {
    assert.throws(() => compose(payload, line(), false), { error: 590, message });
  }
  assert.throws(() => compose({ text: "A", entry: 1, mcw: 2 }, line(), true), { error: 590 });
  assert.throws(() => compose({}, line(), false), { error: 29 });
});

Deno.test("data is normal text on a line that has no transparency", () => {
  for (const settings of [line({ swift: true }), line({ code: "ascii", blockCheck: "lrc" })]) {
    assert.deepEqual(compose({ data: bytes("41 42") }, settings, false).message, bytes("02 41 42 03"));
    assert.throws(() => compose({ data: bytes("41 03") }, settings, false), { error: 590 });
  }
});

Deno.test("traced bytes are described in words", () => {
  const supervisor = settingsFor({ protocol: "bisync-supervisor" });
  const cases = [
    [line(), "32 32 10 61 FF", "ACK1"],
    [line(), "32 32 02 C8 C5 D3 D3 D6 03 0B 45", 'STX "HELLO" ETX, check ok'],
    [line(), "32 32 02 C8 C5 D3 D3 D6 03 0B 44", 'STX "HELLO" ETX, bad check'],
    [line(), "32 32 10 02 00 10 10 10 26 8C 1A", "DLE STX 00 10 ETB, check ok"],
    [line(), "32 32 02 C8 2D", 'STX "H" ENQ, aborted'],
    [line(), "32 32 02 C8", 'garbled STX "H"'],
    [line(), "41 42 43", "noise, 3 bytes"],
    [line({ idExchange: true }), "32 32 C1 10 70", '"A" ACK0'],
    [line({ envelope: "hercules" }), "02 C8 C9 03", 'STX "HI" ETX'],
    [supervisor, "32 32 37 FF 32 32 32 D7 C1 2D FF", 'EOT, "PA" ENQ'],
  ] as const;
  for (const [settings, wire, words] of cases) assert.equal(describe(bytes(wire), settings), words);
});
