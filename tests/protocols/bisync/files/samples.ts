/** Files and options for the tests of the 2780 and 3780 codec, and of the mailbox that uses it. */
import fc from "fast-check";
import { CODE_PAGES } from "../../../../protocols/bisync/code-pages.ts";
import vectors from "./vectors.json" with { type: "json" };

export const VECTORS = vectors;

/** A selection and an end of record, beside the longest line. */
const MOST_RECORD_OVERHEAD = 3;

/** The attributes of a line with an emulation, on which every line of up to `columns` fits a block. */
export const anyFileLine = fc.record({
  code: fc.constantFrom(
    {},
    { codePage: "cp037" },
    { codePage: "cp500", blockCheck: "ccitt" },
    { codePage: "cp1047", itbBytes: 80 },
    { code: "ascii", parity: "none" },
    { code: "ascii", parity: "odd" },
  ),
  emulation: fc.constantFrom("3780", "2780"),
  columns: fc.oneof(fc.constantFrom(80, 132), fc.integer({ min: 1, max: 12 })),
  spare: fc.option(fc.nat(200), { nil: undefined }),
  compress: fc.boolean(),
  transparent: fc.constantFrom("data", "text"),
  fileEnd: fc.constantFrom("eot", "etx"),
}).map(({ code, spare, compress, ...mailbox }) => ({
  ...code,
  mailbox: {
    ...mailbox,
    compress: compress && mailbox.emulation === "3780",
    ...spare !== undefined && { blockBytes: mailbox.columns + MOST_RECORD_OVERHEAD + spare },
  },
}));

const range = (first, last) => Array.from({ length: last - first + 1 }, (_, index) => first + index);

function printable({ code, codePage = "envoy" }) {
  const hasLatin1 = code !== "ascii" && codePage !== "envoy";
  return [...range(0x20, 0x7e), ...hasLatin1 ? range(0xa0, 0xff) : []];
}

/** Any file that the line can send. */
export function anyFile({ mailbox: { columns }, ...attributes }) {
  const character = fc.constantFrom(...printable(attributes)).map((code) => String.fromCharCode(code));
  const blanks = fc.nat(130).map((count) => " ".repeat(count));
  const line = fc.array(fc.oneof(character, character, blanks), { maxLength: 30, size: "max" })
    .map((pieces) => pieces.join("").slice(0, columns));
  const text = fc.tuple(fc.array(fc.tuple(line, fc.constantFrom("\n", "\r\n")), { maxLength: 12 }), line)
    .map(([lines, last]) => lines.flat().join("") + last).filter(Boolean);
  const data = fc.uint8Array({ minLength: 1, maxLength: Math.min(columns * 20, 1200), size: "max" });
  return fc.tuple(fc.oneof(fc.record({ text }), fc.record({ data })), fc.constantFrom(undefined, "printer", "punch"))
    .map(([content, device]) => ({ ...content, ...device && { device } }));
}

/** What a receiver with the same options makes of a file. Cards lose trailing blanks, and data can pass for cards. */
export function asReceived({ text, data, ...rest }, { transparent, columns }, attributes) {
  const ending = (lines) =>
    lines.map((line) => `${transparent === "text" ? line.replace(/ +$/, "") : line}\n`).join("");
  if (text !== undefined) return { text: ending(text.replace(/\r?\n$/, "").split(/\r?\n/)), ...rest };
  const table = CODE_PAGES[attributes.codePage ?? "envoy"];
  const codes = Array.from(data, (byte) => attributes.code === "ascii" ? byte : table.indexOf(byte));
  if (transparent !== "text" || !codes.every((code) => printable(attributes).includes(code))) return { data, ...rest };
  return { text: ending(String.fromCharCode(...codes).match(new RegExp(`.{1,${columns}}`, "g"))), ...rest };
}
