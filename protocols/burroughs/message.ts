/** Burroughs messages as application buffers: `[DLE bl#] [SOH heading] [STX text] end`. */
import { concat } from "../../base/bytes.ts";
import { ERROR, Refusal } from "../../base/errors.ts";
import { DLE, ENQ, EOT, ETB, ETX, hex, SOH, STX, SYN } from "../ascii.ts";
import type { Content, Payload } from "../payload.ts";
import type { Outgoing } from "../protocol.ts";
import { frameText, refuseOtherFields, splitText } from "../text.ts";

/** Block numbers 0 to 7 are `p` to `w`. */
const BLOCK_ZERO = 0x70;
const NOT_TEXT: readonly number[] = [SOH, STX, ETX, ETB, EOT, ENQ, SYN];

/** 2 if the characters begin with a block number, or else 0. */
export function prefixLength(characters: ArrayLike<number>): number {
  return characters[0] === DLE && (characters[1] & ~7) === BLOCK_ZERO ? 2 : 0;
}

export function compose(payload: Payload): Outgoing {
  const { message, blockNumber } = payload;
  if (message) {
    refuseOtherFields(payload, ["message", "mcw", "entry"], "a message, which has its own framing");
    return { message };
  }
  refuseOtherFields(payload, ["text", "data", "heading", "end", "blockNumber", "mcw", "entry"], "burroughs lines");
  const framed = frameText(payload, (code) => code <= 0x7f && !NOT_TEXT.includes(code));
  return { message: blockNumber === undefined ? framed : concat(DLE, BLOCK_ZERO + blockNumber, framed) };
}

function faultIn(message: Uint8Array): string | undefined {
  const start = prefixLength(message);
  const end = message.findIndex((character) => character === ETX || character === ETB);
  const stray = message.findIndex((character) => character > 0x7f || character === ENQ);
  if (message[start] !== SOH && message[start] !== STX) return "it must begin with SOH or STX, after any block number";
  if (end < 0) return "it must end with ETB or ETX";
  if (end < message.length - 1) return "bytes follow its ETB or ETX";
  if (stray >= 0) return `the line cannot carry byte 0x${hex(message[stray])} at position ${stray}`;
  const mayLackText = start > 0 && message[end] === ETB;
  if (!message.includes(STX) && !mayLackText) return "a heading on its own needs a block number and ETB";
}

/** Refuses with 161 a buffer that has none of the protocol's forms. */
export function checkMessage(message: Uint8Array): void {
  const fault = faultIn(message);
  if (fault) throw new Refusal(ERROR.BAD_MESSAGE, `message: ${fault}`);
}

export function explain(message: Uint8Array): Content {
  const start = prefixLength(message);
  return { ...splitText(message.subarray(start)), blockNumber: start > 0 ? message[1] - BLOCK_ZERO : undefined };
}
