/** The blocks of ADM-2 and TINET: an opening character, text, ETX, and an LRC over all but the opening character. */
import { concat } from "../../base/bytes.ts";
import { ERROR, Refusal } from "../../base/errors.ts";
import { ACK, ENQ, EOT, ETX, NAK, SOH, spell, STX } from "../ascii.ts";
import { blockCheck, sumOf } from "../block-check.ts";
import type { Payload } from "../payload.ts";
import type { Settings } from "../settings.ts";
import { frameText, type Repertoire } from "../text.ts";

const LRC = blockCheck("lrc");
const FRAMING: readonly number[] = [SOH, STX, ETX, EOT, ENQ, ACK, NAK];

/** The characters that open a block. */
export type Openers = readonly number[];

export function lrcOf(block: Uint8Array): number {
  return sumOf(LRC, block.subarray(1));
}

export function withLrc(block: Uint8Array): Uint8Array {
  return concat(block, lrcOf(block));
}

/** ASCII without the characters that would open or end a reception: these protocols have no transparency. */
export const isText: Repertoire = (code) => code <= 0x7f && !FRAMING.includes(code);

function highestByte({ dataBits }: Settings): number {
  return (1 << dataBits) - 1;
}

/** Bytes as the far end gets them: without the bits that a character has no room for. */
export function asCarried(bytes: Uint8Array, settings: Settings): Uint8Array {
  const mask = highestByte(settings);
  return bytes.map((byte) => byte & mask);
}

/** `[SOH heading] STX text ETX`, from `text` or `data`. */
export function frameBlock(payload: Payload, settings: Settings): Uint8Array {
  if (payload.end === "ETB") throw new Refusal(ERROR.BAD_PARAMETER, `end: ${settings.protocol} lines have no ETB`);
  const highest = highestByte(settings);
  return frameText(payload, (code) => code <= highest && (isText(code) || (code > 0x7f && !!payload.data)));
}

export function malformed(reason: string): Refusal {
  return new Refusal(ERROR.BAD_MESSAGE, `message: ${reason}`);
}

/** A written block as it goes on the wire. Refuses with 161 what is not exactly one block. */
export function encodeBlock(message: Uint8Array, openers: Openers, settings: Settings): Uint8Array {
  const block = asCarried(message, settings);
  const end = block.indexOf(ETX);
  if (!openers.includes(block[0])) {
    throw malformed(`the block must begin with ${openers.map((opener) => spell([opener])).join(" or ")}`);
  }
  if (end < 0) throw malformed("the block must end with ETX");
  if (end < block.length - 1) throw malformed("bytes follow the block's first ETX");
  return withLrc(block);
}

/** A transmission in words, with a verdict on the LRC if it holds a block. */
export function describeWire(wire: Uint8Array, openers: Openers, settings: Settings, inWords = spell): string {
  const characters = asCarried(wire, settings);
  const start = characters.findIndex((character) => openers.includes(character));
  if (start < 0) return inWords(characters);
  const checkAt = characters.indexOf(ETX, start) + 1;
  if (checkAt === 0 || checkAt === characters.length) return `${inWords(characters)}, cut short`;
  const isGood = lrcOf(characters.subarray(start, checkAt)) === (characters[checkAt] & 0x7f);
  const rest = checkAt + 1 < characters.length ? `, then ${inWords(characters.subarray(checkAt + 1))}` : "";
  return `${inWords(characters.subarray(0, checkAt))}, ${isGood ? "check ok" : "bad check"}${rest}`;
}
