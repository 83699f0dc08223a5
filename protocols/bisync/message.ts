/** Envoy's buffers: building one from a payload, checking one before it is sent, and taking a received one apart. */
import { concat, sameBytes } from "../../base/bytes.ts";
import { ERROR, Refusal } from "../../base/errors.ts";
import { mcwOf } from "../address-list.ts";
import { DLE, ENQ, EOT, ETB, ETX, ITB, NAK, SOH, spell, STX, SYN } from "../ascii.ts";
import type { Content, Payload } from "../payload.ts";
import type { CodeSettings, Outgoing } from "../protocol.ts";
import type { Settings } from "../settings.ts";
import { endCharacter, frameHeading, frameText, needed, refuseOtherFields, splitText } from "../text.ts";
import { formatOf, lineCode } from "./format.ts";
import { ID_ENDINGS, type IdEnding, isOrdinary, LONGEST_ID, type Sequence, SEQUENCES } from "./frame.ts";

/** Other forms of the DLE sequences. Programs use them if their EBCDIC line translated every byte, controls too. */
const OTHER_SPELLINGS: Partial<Record<Sequence, Uint8Array>> = {
  ACK0: Uint8Array.of(DLE, 0xba),
  WACK: Uint8Array.of(DLE, 0x2c),
};

export function hasTransparency(settings: Settings): boolean {
  return settings.blockCheck !== "lrc" && !settings.swift;
}

export function hasItb(settings: Settings): boolean {
  return formatOf(settings).hasSubBlocks && !settings.swift;
}

/** The highest buffer byte that survives in normal text. */
function highestByte({ code, parity }: Settings): number {
  return code === "ascii" && parity !== "none" ? 0x7f : 0xff;
}

/** The highest buffer byte that stands for the Unicode character of the same number. */
export function highestCharacter({ code, codePage }: CodeSettings): number {
  return code === "ascii" ? 0x7f : codePage === "envoy" ? 0x9e : 0xff;
}

function remedyFor(code: number, settings: Settings): string | undefined {
  if (code <= highestCharacter(settings) || code > 0xff) return;
  const page = "codePage cp037, cp500 or cp1047, whichever the far end uses";
  return `it needs ${settings.code === "ascii" ? "code ebcdic with " : ""}${page}`;
}

/** Where transparent data begins, if the message has any. */
export function dataStart(message: Uint8Array): number | undefined {
  for (let i = 1; i < message.length; i++) {
    if (message[i] === ETX || message[i] === ETB) return;
    if (message[i] === STX && message[i - 1] === DLE) return i + 1;
  }
}

/** `entries` says whether the line has an address list, whose entry number the MCW holds. */
export function compose(payload: Payload, settings: Settings, entries: boolean): Outgoing {
  const { message, text, data, heading, end } = payload;
  const always: (keyof Payload)[] = entries ? ["mcw", "entry"] : ["mcw"];
  refuseOtherFields(payload, [...always, "text", "data", "heading", "end", "message"], `${settings.protocol} lines`);
  const mcw = mcwOf(payload);
  if (message) {
    refuseOtherFields(payload, [...always, "message"], "message, which holds its own framing");
    return { mcw, message };
  }
  const remedy = (code: number) => remedyFor(code, settings);
  const head = frameHeading(heading, (code) => code <= highestCharacter(settings) && isOrdinary(code), remedy);
  // On a full-duplex line `data` always asks for transparent text, and so gets 161 where there is none.
  if (text === undefined && (hasTransparency(settings) || settings.protocol === "full-duplex")) {
    return { mcw, message: concat(head, DLE, STX, needed(data), endCharacter(end)) };
  }
  const highest = text === undefined ? highestByte(settings) : highestCharacter(settings);
  const canCarry = (code: number) =>
    code <= highest && (isOrdinary(code) || code === DLE || (code === ITB && hasItb(settings)));
  const textRemedy = (code: number) =>
    code <= highest && hasTransparency(settings) ? "only transparent text can: send it as data or hex" : remedy(code);
  return { mcw, message: concat(head, frameText({ text, data, end }, canCarry, textRemedy)) };
}

function malformed(reason: string): Refusal {
  return new Refusal(ERROR.BAD_MESSAGE, `message: ${reason}`);
}

/** Refuses with 161 a buffer that is not one block that this line can send. */
export function checkBlock(message: Uint8Array, settings: Settings): void {
  const last = message.length - 1;
  const firstData = dataStart(message);
  if (message[0] !== SOH && message[0] !== STX && firstData !== 2) {
    throw malformed("must begin with SOH, STX or DLE STX");
  }
  const forbidden = [ENQ, EOT, NAK];
  if (!hasItb(settings)) forbidden.push(ITB);
  if (settings.protocol === "full-duplex") forbidden.push(SYN);
  const highest = highestByte(settings);
  for (let i = 0; i < (firstData ?? last); i++) {
    const byte = message[i];
    if (byte === ETX || byte === ETB) throw malformed(`bytes follow the ${spell([byte])} at position ${i}`);
    if (byte > highest || forbidden.includes(byte)) {
      throw malformed(`this line cannot carry ${spell([byte])} in normal text, at position ${i}`);
    }
  }
  if (message[last] !== ETX && message[last] !== ETB) throw malformed("must end with ETX or ETB");
  if (firstData !== undefined && !hasTransparency(settings)) {
    throw malformed(`${settings.swift ? "a SWIFT" : "an LRC"} line has no transparent text`);
  }
}

/** The one of `sequences` that the buffer consists of, if it does. */
export function sequenceIn<S extends Sequence>(message: Uint8Array, sequences: readonly S[]): S | undefined {
  return sequences.find((it) => sameBytes(message, SEQUENCES[it]) || sameBytes(message, OTHER_SPELLINGS[it] ?? [-1]));
}

export interface IdMessage {
  readonly id: Uint8Array;
  readonly ending: IdEnding;
}

/** Takes `id ENQ`, `id ACK0`, `id WACK` or `id NAK` apart. Anything else, a bad ID included, gives undefined. */
export function idIn(message: Uint8Array, settings: Settings): IdMessage | undefined {
  const length = message.findIndex((byte) => !isOrdinary(byte) || byte > highestByte(settings));
  const ending = length >= 1 && length <= LONGEST_ID && sequenceIn(message.subarray(length), ID_ENDINGS);
  return ending ? { id: message.subarray(0, length), ending } : undefined;
}

/** Undoes the translation of normal text. */
export function wireBytesOf(text: Uint8Array, settings: CodeSettings): Uint8Array {
  const { toWire } = lineCode(settings);
  return text.map((character) => toWire[character]);
}

/**
 * Normal text comes as `data` too when it holds a byte that is no character in the line's code. A block that turns
 * transparent part-way comes as wire bytes throughout, without the DLE STX.
 */
export function explain(message: Uint8Array, settings: Settings): Content {
  const firstData = dataStart(message);
  const start = message.indexOf(STX) + 1;
  const last = message.length - 1;
  if (firstData === start) {
    const { heading } = splitText(concat(message.subarray(0, start - 2), ETX));
    const end = message[last] === ETB ? "ETB" : "ETX";
    return { heading, data: message.subarray(start, last), transparent: true, end };
  }
  const content = splitText(message);
  if (content.text === undefined) return content;
  const { heading, end } = content;
  if (firstData !== undefined) {
    const text = wireBytesOf(message.subarray(start, firstData - 2), settings);
    return { heading, data: concat(text, message.subarray(firstData, last)), transparent: true, end };
  }
  const data = message.subarray(start, last);
  const highest = highestCharacter(settings);
  if (data.every((byte) => byte <= highest)) return content;
  return { heading, data, ...hasTransparency(settings) && { transparent: false }, end };
}
