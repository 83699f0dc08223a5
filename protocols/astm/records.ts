/**
 * Messages as ASTM E1394 (CLSI LIS2-A) has them: records that end with CR, from a header record, H, to a terminator
 * record, L. Senders cut them into frames in every way, so a frame's end says nothing of a message's.
 */
import { ERROR, Refusal } from "../../base/errors.ts";
import type { Blocks, Payload } from "../payload.ts";
import type { RecordFormat, RecordMessage } from "../record-format.ts";
import type { Settings } from "../settings.ts";
import { decodeText, encodeText, needed, refuseOtherFields } from "../text.ts";
import { FRAMING_BYTES, LF, repertoireOf } from "./frame.ts";

/** The most text in a frame that every edition of the standard allows. */
const USUAL_FRAME_TEXT = 240;

const HEADER = /^H(?![a-z0-9])/i;
const TERMINATOR = /^L(?![a-z0-9])/i;
/** A record's type shows in so many characters. */
const TYPE_CHARACTERS = 2;

function scan(begun: string, text: string): { mayEndMessage: boolean; begun: string } {
  const records = (begun + text).split("\r");
  return {
    begun: records.pop()!.slice(0, TYPE_CHARACTERS),
    mayEndMessage: records.some((record) => HEADER.test(record) || TERMINATOR.test(record)),
  };
}

function split(text: string, isCutShort: boolean): { ended: RecordMessage[]; rest: string } {
  const ended: RecordMessage[] = [];
  let [header, body] = ["", ""];
  function endMessage(isWhole: boolean): void {
    if (header || body) ended.push({ text: header + body, body, isWhole });
    header = body = "";
  }
  function add(record: string): void {
    if (!HEADER.test(record)) return void (body += record);
    endMessage(false);
    header = record;
  }
  const records = text.split("\r");
  const halfRecord = records.pop()!;
  for (const record of records.filter(Boolean)) {
    add(`${record}\r`);
    if (TERMINATOR.test(record)) endMessage(header !== "");
  }
  if (!isCutShort) return { ended, rest: header + body + halfRecord };
  add(halfRecord);
  endMessage(false);
  return { ended, rest: "" };
}

function flawIn(records: readonly string[]): string | undefined {
  if (!HEADER.test(records[0] ?? "")) return "it does not begin with H";
  const header = records.findLastIndex((record) => HEADER.test(record));
  if (header > 0) return `record ${header + 1} is another H`;
  const terminator = records.findIndex((record) => TERMINATOR.test(record));
  if (terminator < 0) return "it has no L (end each record with CR or LF)";
  if (terminator < records.length - 1) return `record ${terminator + 2} follows its L`;
}

function recordsOf(payload: Payload, settings: Settings): string[] {
  refuseOtherFields(payload, ["text", "data"], "astm lines");
  const field = payload.text === undefined ? "data" : "text";
  const canCarry = repertoireOf(settings);
  const bytes = encodeText(field, payload.text ?? needed(payload.data), (code) => code === LF || canCarry(code));
  const records = (payload.text ?? decodeText(bytes)).split(/[\r\n]+/).filter(Boolean);
  const flaw = flawIn(records);
  if (flaw) {
    throw new Refusal(
      ERROR.BAD_PARAMETER,
      `${field}: must be one message, from an H record to an L record, but ${flaw}`,
    );
  }
  return records;
}

/** Each record goes with its CR as one ETX frame, after as many ETB frames as its length needs. */
function blocksOf(payload: Payload, settings: Settings, blockBytes = USUAL_FRAME_TEXT): Blocks {
  const text = `${recordsOf(payload, settings).join("\r")}\r`;
  const most = Math.min(blockBytes, settings.recordSize - FRAMING_BYTES);
  const starts: number[] = [];
  for (let from = 0; from < text.length;) {
    const recordEnd = text.indexOf("\r", from) + 1;
    for (; from < recordEnd; from = Math.min(from + most, recordEnd)) starts.push(from);
  }
  return {
    length: starts.length,
    at(index) {
      const piece = text.slice(starts[index], starts[index + 1]);
      return { text: piece, end: piece.endsWith("\r") ? "ETX" : "ETB" };
    },
  };
}

export const RECORDS: RecordFormat = {
  textOf: ({ text = "", end }) => end === "ETX" && !text.endsWith("\r") ? `${text}\r` : text,
  scan,
  split,
  blocksOf,
};
