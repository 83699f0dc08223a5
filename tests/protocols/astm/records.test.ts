import assert from "node:assert/strict";
import fc from "fast-check";
import { RECORDS } from "../../../protocols/astm/records.ts";
import { settingsFor } from "../../support/settings.ts";

const settings = settingsFor({ protocol: "astm" });

/** The messages of one transfer, found as a mailbox finds them. Those that are not whole are in brackets. */
function messagesOf(frames) {
  let [unfinished, begun] = ["", ""];
  const messages = frames.flatMap((frame) => {
    const text = RECORDS.textOf(typeof frame === "string" ? { text: frame, end: "ETB" } : frame);
    const scanned = RECORDS.scan(begun, text);
    [unfinished, begun] = [unfinished + text, scanned.begun];
    if (!scanned.mayEndMessage) return [];
    const { ended, rest } = RECORDS.split(unfinished, false);
    unfinished = rest;
    return ended;
  });
  const cut = RECORDS.split(unfinished, true).ended;
  assert.ok(cut.every(({ isWhole }) => !isWhole), "the scan missed the end of a message");
  return [...messages, ...cut].map(({ text, isWhole }) => isWhole ? text : `[${text}]`);
}

function framesOf(payload, blockBytes?) {
  const { length, at } = RECORDS.blocksOf(payload, settings, blockBytes);
  return Array.from({ length }, (_, index) => at(index));
}

Deno.test("messages are found by H and L, and records by CR or ETX", () => {
  assert.deepEqual(messagesOf(["H|a\rP|1\r\rL|1\r\rh|b\rl\r"]), ["H|a\rP|1\rL|1\r", "h|b\rl\r"]);
  assert.deepEqual(messagesOf([{ text: "H|a", end: "ETX" }, "L|", { text: "", end: "ETX" }]), ["H|a\rL|\r"]);
  assert.deepEqual(messagesOf(["H|a\rHb|1\rL2\rLAB\rR|", "L|\rL|1\r"]), ["H|a\rHb|1\rL2\rLAB\rR|L|\rL|1\r"]);
});

Deno.test("what lacks its H or its L is not whole, and a half record gets no CR", () => {
  assert.deepEqual(messagesOf(["H|a\rP|1\rH|b\rL|1\r"]), ["[H|a\rP|1\r]", "H|b\rL|1\r"]);
  assert.deepEqual(messagesOf(["R|1\rL|1\rC|1\rH|b\rL|1"]), ["[R|1\rL|1\r]", "[C|1\r]", "[H|b\rL|1]"]);
  assert.deepEqual(messagesOf(["H|a\rH|"]), ["[H|a\r]", "[H|]"]);
  assert.deepEqual(messagesOf(["\r\r"]), []);
});

Deno.test("the messages do not depend on where ETB cuts the text, and hold all of it", () => {
  const pieces = fc.array(fc.string({ unit: fc.constantFrom(..."HLR|1\r\r") }), { size: "medium" });
  const property = fc.property(pieces, (frames) => {
    const messages = messagesOf(frames);
    assert.deepEqual(messages, messagesOf([frames.join("")]));
    assert.equal(messages.join("").replace(/[[\]]/g, ""), frames.join("").replace(/\r+/g, "\r").replace(/^\r/, ""));
  });
  fc.assert(property, { seed: 1 });
});

Deno.test("a message goes a record to a frame, and long records in several", () => {
  assert.deepEqual(framesOf({ text: "H|a\r\n\nC|1|é|67\nL|1" }, 4), [
    { text: "H|a\r", end: "ETX" },
    { text: "C|1|", end: "ETB" },
    { text: "é|67", end: "ETB" },
    { text: "\r", end: "ETX" },
    { text: "L|1\r", end: "ETX" },
  ]);
  const data = new TextEncoder().encode(`H\r${"é".repeat(200_000)}\rL`);
  const [message] = messagesOf(framesOf({ data }));
  assert.deepEqual(Uint8Array.from(message.slice(0, -1), (character) => character.charCodeAt(0)), data);
});

Deno.test("anything but one whole message is refused, with the cause", () => {
  const refused = {
    "": /does not begin with H/,
    "HELLO\rL|1": /does not begin with H/,
    "H|a\\rL|1": /has no L/,
    "H|a\rL|1\rH|b\rL|1": /record 3 is another H/,
    "H|a\rL|1\rC|1": /record 3 follows its L/,
    "H|a\rC|€\rL|1": /U\+20AC.* position 6/,
    "H|a\rC|\x05\rL|1": /ENQ/,
  };
  for (const [text, message] of Object.entries(refused)) {
    assert.throws(() => framesOf({ text }), { error: 590, message });
  }
  assert.throws(() => framesOf({ text: "H\rL", heading: "A" }), { error: 590, message: /heading/ });
});
