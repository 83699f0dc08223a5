import assert from "node:assert/strict";
import fc from "fast-check";
import { afterBlock, beginsAnotherFile, decodeFile } from "../../../../protocols/bisync/files/decoder.ts";
import { encodeFile } from "../../../../protocols/bisync/files/encoder.ts";
import { formatOf } from "../../../../protocols/bisync/format.ts";
import { checkBlock } from "../../../../protocols/bisync/message.ts";
import { fileFormatOf, NEW_FILE, sizeOf } from "../../../../protocols/files.ts";
import { settingsFor } from "../../../support/settings.ts";
import { anyFile, anyFileLine, asReceived, VECTORS } from "./samples.ts";

/** The codec of a line with these mailbox options, in terms of blocks as the wire has them. */
function codecOf(options = {}, attributes = {}) {
  const settings = settingsFor({ protocol: "bisync-point-to-point", ...attributes });
  const format = fileFormatOf(options.emulation ?? "3780", options, settings);
  const { toWire, fromWire } = formatOf(settings).code;

  function toBlock(message) {
    const transparent = message[0] === 0x10;
    const bytes = transparent ? message.slice(2, -1) : message.slice(1, -1).map((character) => toWire[character]);
    return { hex: bytes.toHex().toUpperCase(), end: message.at(-1) === 0x03 ? "ETX" : "ETB", transparent };
  }

  /** A string is the hex of a block ended by ETX, with `T` before it if it is transparent. */
  function toMessage(block) {
    const { hex, end = "ETX", transparent } = typeof block === "string"
      ? { hex: block.replace(/[T ]/g, ""), transparent: block.startsWith("T") }
      : block;
    const bytes = Uint8Array.fromHex(hex);
    const body = transparent ? [0x10, 0x02, ...bytes] : [0x02, ...bytes.map((byte) => fromWire[byte])];
    return Uint8Array.of(...body, end === "ETX" ? 0x03 : 0x17);
  }

  const send = (file) => Array.from(encodeFile(file, format), ({ message }) => toBlock(message));
  return {
    settings,
    format,
    toMessage,
    send,
    sendHex: (file) => send(file).map(({ hex, transparent }) => (transparent ? "T " : "") + hex.match(/../g).join(" ")),
    receive: (...blocks) => decodeFile(blocks.map(toMessage), format, NEW_FILE),
  };
}

const bytes = (hex) => Uint8Array.fromHex(hex.replaceAll(" ", ""));
const ASCII = { code: "ascii", parity: "none" };

for (const { name, mailbox, direction, letter, message, blocks } of VECTORS) {
  Deno.test(`vector: ${name}`, () => {
    const { send, receive } = codecOf(mailbox);
    if (direction === "send") {
      assert.deepEqual(send({ ...letter, data: letter.data && Uint8Array.fromBase64(letter.data) }), blocks);
    } else {
      const { incomplete: _, ...file } = message;
      assert.deepEqual(receive(...blocks), file);
    }
  });
}

Deno.test("blocks are filled with whole records, up to the machine's buffer", () => {
  const deck = { text: `${"X".repeat(80)}\n`.repeat(13) };
  const sizes = (options, file = deck) => codecOf(options).send(file).map(({ hex }) => hex.length / 2);
  assert.deepEqual(sizes({}), [486, 486, 81]);
  assert.deepEqual(sizes({ emulation: "2780" }), [...Array(6).fill(161), 80]);
  assert.deepEqual(sizes({ transparent: "text" }), [480, 480, 80]);
  assert.deepEqual(sizes({}, { data: new Uint8Array(961) }), [480, 480, 1]);
  assert.deepEqual(sizes({ emulation: "2780" }, { data: new Uint8Array(161) }), [80, 80, 1]);
  assert.deepEqual(sizes({ columns: 80, blockBytes: 81 }, { text: "X".repeat(80), device: "punch" }), [1, 81]);
});

Deno.test("a 2780 selects in every record, and ends short cards with EM but not print lines", () => {
  const { sendHex } = codecOf({ emulation: "2780" });
  assert.deepEqual(sendHex({ text: "A\nB", device: "punch" }), ["27 F4 C1 19 1F 27 F4 C2 19"]);
  assert.deepEqual(sendHex({ text: "A\n\n\n", device: "printer" }), ["27 61 C1 1F 27 61", "27 61"]);
  assert.deepEqual(sendHex({ text: "\n", device: "printer" }), ["27 61 19"]);
  assert.deepEqual(sendHex({ data: bytes("00"), device: "printer" }), ["27 61", "T 00"]);
  assert.deepEqual(codecOf({ emulation: "2780" }, ASCII).sendHex({ text: "A", device: "printer" }), ["1B 51 41"]);
});

Deno.test("a count of blanks is the same wire byte in every code", () => {
  for (const attributes of [{}, { codePage: "cp037" }, { codePage: "cp1047" }, ASCII, { ...ASCII, parity: "odd" }]) {
    const { send, receive } = codecOf({ compress: true }, attributes);
    for (let blanks = 3; blanks <= 63; blanks++) {
      const [block] = send({ text: " ".repeat(blanks) });
      assert.deepEqual([...bytes(block.hex)].map((byte) => byte & 0x7f), [0x1d, 0x40 + blanks, 0x1e]);
      assert.equal(receive(block).text, `${" ".repeat(blanks)}\n`);
    }
  }
});

Deno.test("what cannot be sent as it is gives 590, with its line and column", () => {
  for (
    const [options, file, message] of [
      [{}, { text: `A\n${"B".repeat(81)}` }, /line 2, column 81: the line has 81 characters, and columns is 80/],
      [{}, { text: "A\r\nBC\tD" }, /line 2, column 3: HT \(U\+0009\) is a control character/],
      [{}, { text: "A\rB" }, /line 1, column 2: CR/],
      [{}, { text: "A\r" }, /line 1, column 2: CR/],
      [{}, { text: "\n\n\f" }, /line 3, column 1: FF/],
      [{}, { text: "\x85" }, /line 1, column 1: .*U\+0085.* control/],
      [{}, { text: "Müller" }, /line 1, column 2: "ü" \(U\+00FC\) is not in codePage envoy/],
      [{ transparent: "text" }, { text: "A😀" }, /line 1, column 2: "😀"/],
      [{ columns: 4, blockBytes: 4 }, { text: "ABC\nABCD" }, /line 2: its record of 5 bytes fits no block of 4/],
      [{ emulation: "2780", columns: 4, blockBytes: 6 }, { text: "ABCD", device: "punch" }, /record of 7 bytes/],
      [{}, { text: "" }, /text: the file is empty/],
      [{}, { data: bytes("") }, /data: the file is empty/],
    ]
  ) assert.throws(() => codecOf(options).send(file), { error: 590, message });
});

Deno.test("receiving: separators, selections, vertical format, tabs and cards", () => {
  const of2780 = { emulation: "2780" };
  const cards = { transparent: "text", columns: 2 };
  for (
    const [options, blocks, file, attributes] of [
      [{}, ["C1 1E C2 1F 02 C3 15 C4", "C5"], { text: "A\nB\nC\nD\nE\n" }],
      [{}, ["", "T", ""], { text: "" }],
      [{}, ["C1 40 0C 25 1E C2 1D", "C3 27"], { text: "A \f\n\nB\nC\n" }],
      [{}, ["13", "C1 1E", "12 C2"], { text: "A\nB\n", device: "punch" }],
      [{}, ["27 F4"], { text: "", device: "punch" }],
      [{}, ["27 61"], { text: "\n" }],
      [of2780, ["27 61", "C1"], { text: "A\n", device: "printer" }],
      [of2780, ["27 E2 C1 1F 27 D4 C2"], { text: "A\n\nB\n", device: "printer" }],
      [of2780, ["C1", "27 61"], { text: "A\n\n" }],
      [{}, ["27 E3 C1 1E 27 E2 C2 27 C1 C3 1E 27 C2 C4"], { text: "A\n\n\nBC\n\fD\n" }],
      [{}, ["1B 52 41 0A 1B 53 42 1E 1B 51 43 1D 42"], { text: "A\n\nB\n\n\nC  \n" }, ASCII],
      [{}, ["27 05 40 05 1D 42 05", "05 05 C1 1E C1 05 C2 1E 27 05 1E 05"], { text: "    A\nA   B\n\t\n" }],
      [{}, ["C1 51 1E"], { text: "Aé\n" }, { codePage: "cp037" }],
      [{}, ["11 C1 51 1E"], { data: bytes("C1 51 1E"), device: "printer" }],
      [{}, ["12 C1 1D 43 1E", "T 12 00", "C2"], { data: bytes("C1 1D 43 1E 12 00 C2"), device: "punch" }],
      [cards, ["T C1 40 40 40 40 C2 C3", "C4 1E"], { text: "A\n\n B\nC\nD\n" }],
      [cards, ["T C1 C2", "T C3 05"], { data: bytes("C1 C2 C3 05") }],
      [cards, ["T C1 51"], { data: bytes("C1 51") }],
    ]
  ) assert.deepEqual(codecOf(options, attributes).receive(...blocks), file, blocks.join("; "));
});

Deno.test("a heading is no part of the file, and a block may turn transparent part-way", () => {
  const { format } = codecOf();
  const decode = (...messages) => decodeFile(messages.map(bytes), format, NEW_FILE);
  assert.deepEqual(decode("01 48 17", "01 48 02 11 41 03"), { text: "A\n", device: "printer" });
  assert.deepEqual(decode("01 48 10 02 11 03"), { data: bytes("11") });
  assert.deepEqual(decode("02 12 41 10 02 41 03"), { data: bytes("C1 41"), device: "punch" });
});

Deno.test("only another device, after content, begins another file", () => {
  const { format, toMessage } = codecOf();
  const splits = (first, second) =>
    beginsAnotherFile(toMessage(second), afterBlock(toMessage(first), NEW_FILE, format), format);
  assert.deepEqual(
    [splits("11 C1", "12 C2"), splits("C1", "11"), splits("11", "12"), splits("12 C1", "13"), splits("11 C1", "T 12")],
    [true, true, false, false, false],
  );
});

Deno.test("no block expands to more than 9 MB, whatever its tab stops", () => {
  const { format, toMessage } = codecOf();
  const tabs = toMessage("05 1E".repeat(2045));
  for (const ruler of [`27 05 ${"40".repeat(4088)} 05`, `27 05 ${"1D 7F".repeat(2043)} 05`]) {
    assert.ok(sizeOf(afterBlock(tabs, afterBlock(toMessage(ruler), NEW_FILE, format), format)) < 9e6);
  }
});

Deno.test("property: any text and any bytes come back, under every option", () => {
  const cases = anyFileLine.chain((line) => fc.tuple(fc.constant(line), anyFile(line)));
  fc.assert(
    fc.property(cases, ([{ mailbox, ...attributes }, file]) => {
      const { format, settings } = codecOf(mailbox, attributes);
      const blocks = [...encodeFile(file, format)];
      for (const [index, { message, through }] of blocks.entries()) {
        checkBlock(message, settings);
        assert.ok(message.length - (message[0] === 0x10 ? 3 : 2) <= format.blockBytes);
        assert.equal(message.at(-1), index === blocks.length - 1 ? 0x03 : 0x17);
        assert.ok(through >= (blocks[index - 1]?.through ?? 0));
      }
      assert.equal(blocks.at(-1).through, (file.data ?? new TextEncoder().encode(file.text)).length);
      assert.deepEqual(
        decodeFile(blocks.map(({ message }) => message), format, NEW_FILE),
        asReceived(file, mailbox, attributes),
      );
    }),
    { seed: 3780, numRuns: 1500 },
  );
});

Deno.test("property: any blocks decode, to the size that was followed as they came", () => {
  const controls = fc.constantFrom(0x05, 0x11, 0x12, 0x15, 0x19, 0x1d, 0x1e, 0x1f, 0x27, 0x40, 0x51, 0x61, 0xc1, 0xf4);
  const block = fc.record({
    hex: fc.array(controls).map((list) => Uint8Array.from(list).toHex()),
    transparent: fc.nat(9).map((roll) => roll === 0),
  });
  fc.assert(
    fc.property(anyFileLine, fc.array(block), ({ mailbox }, blocks) => {
      const { format, toMessage, receive } = codecOf(mailbox, { codePage: "cp037" });
      const state = blocks.map(toMessage).reduce((file, message) => afterBlock(message, file, format), NEW_FILE);
      const { text, data, device } = receive(...blocks);
      assert.deepEqual([sizeOf(state), state.device], [(data ?? new TextEncoder().encode(text)).length, device]);
    }),
    { seed: 2780, numRuns: 500 },
  );
});
