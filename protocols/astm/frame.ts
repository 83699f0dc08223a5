/**
 * A frame is `STX number text end C1 C2 CR LF` on the wire, and `STX text end` in an application's buffer: the gateway
 * makes the numbers and the checksums.
 */
import { concat } from "../../base/bytes.ts";
import { ERROR, Refusal } from "../../base/errors.ts";
import { ACK, DC1, DC2, DLE, ENQ, EOT, ETB, ETX, hex, NAK, SOH, STX, SYN } from "../ascii.ts";
import type { Payload } from "../payload.ts";
import { MCW_BYTES, type Outgoing } from "../protocol.ts";
import type { Settings } from "../settings.ts";
import { encodeText, frameText, refuseOtherFields, type Repertoire } from "../text.ts";

export const LF = 0x0a;
export const CR = 0x0d;
const DC3 = 0x13;
const DC4 = 0x14;

export const DIGIT_ZERO = 0x30;
/** Frames are numbered 1 to 7, then 0, 1 and so on. */
export const FRAME_NUMBERS = 8;
export const FIRST_NUMBER = 1;
/** LIS01-A2 allows 64,000 characters in a frame, of which 7 are not text. */
export const LONGEST_FRAME = 64_000;
export const LONGEST_TEXT = LONGEST_FRAME - 7;
/** What a count has besides the text: the MCW, STX and the end. */
export const FRAMING_BYTES = MCW_BYTES + 2;

const RESTRICTED = new Set([SOH, STX, ETX, EOT, ENQ, ACK, LF, DLE, DC1, DC2, DC3, DC4, NAK, SYN, ETB]);

export function isRestricted(byte: number): boolean {
  return RESTRICTED.has(byte);
}

export function repertoireOf({ dataBits }: Pick<Settings, "dataBits">): Repertoire {
  return (code) => code < 1 << dataBits && !isRestricted(code);
}

export function numberAfter(number: number): number {
  return (number + 1) % FRAME_NUMBERS;
}

/** The two characters that stand for a sum of bytes. */
export function checksumOf(sum: number): string {
  return hex(sum % 256);
}

export function encodeFrame(number: number, message: Uint8Array): Uint8Array {
  const summed = concat(DIGIT_ZERO + number, message.subarray(1));
  const checksum = checksumOf(summed.reduce((sum, byte) => sum + byte, 0));
  return concat(STX, summed, checksum.charCodeAt(0), checksum.charCodeAt(1), CR, LF);
}

export function compose(payload: Payload, settings: Settings): Outgoing {
  const { message } = payload;
  if (!message) {
    refuseOtherFields(payload, ["text", "data", "end", "mcw", "entry"], "astm lines");
    return { message: frameText(payload, repertoireOf(settings)) };
  }
  refuseOtherFields(payload, ["message", "mcw", "entry"], "a message, which has its own framing");
  const end = message.findIndex((byte) => byte === ETX || byte === ETB);
  if (message[0] !== STX) throw new Refusal(ERROR.BAD_MESSAGE, "message: it must begin with STX");
  if (end < 0) throw new Refusal(ERROR.BAD_MESSAGE, "message: it must end with ETB or ETX");
  if (end < message.length - 1) throw new Refusal(ERROR.BAD_MESSAGE, "message: bytes follow its ETB or ETX");
  encodeText("the text of message", message.subarray(1, end), repertoireOf(settings));
  return { message };
}
