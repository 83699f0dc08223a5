/** Between a payload's named fields and the `SOH heading STX text end` that most protocols frame them in. */
import { concat, sameBytes } from "../base/bytes.ts";
import { ERROR, Refusal } from "../base/errors.ts";
import { ETB, ETX, hex, SOH, spell, STX } from "./ascii.ts";
import type { Content, Payload } from "./payload.ts";

/** Says whether a line can carry a character as text. */
export type Repertoire = (code: number) => boolean;
/** What would let a line carry a character that it cannot, if anything would. */
export type Remedy = (code: number) => string | undefined;

/** Refuses, by name, a field that is given and is not `allowed`. */
export function refuseOtherFields<Fields>(payload: Fields, allowed: readonly (keyof Fields)[], context: string): void {
  for (const key in payload) {
    if (payload[key] !== undefined && !allowed.includes(key)) {
      throw new Refusal(ERROR.BAD_PARAMETER, `${key}: not for ${context}`);
    }
  }
}

/** One byte for each character. One that the line cannot carry is refused by name and position, never replaced. */
export function encodeText(
  field: string,
  text: string | Uint8Array,
  canCarry: Repertoire,
  remedy?: Remedy,
): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let position = 0; position < text.length; position++) {
    const code = typeof text === "string" ? text.codePointAt(position)! : text[position];
    if (code > 0xff || !canCarry(code)) {
      const name = typeof text === "string" ? nameCharacter(code) : `byte 0x${hex(code)}`;
      const refused = `${field}: this line cannot carry ${name} at position ${position}`;
      const advice = typeof text === "string" && remedy?.(code);
      throw new Refusal(ERROR.BAD_PARAMETER, advice ? `${refused}; ${advice}` : refused);
    }
    bytes[position] = code;
  }
  return bytes;
}

export function nameCharacter(code: number): string {
  const shown = code < 0x80 ? spell([code]) : JSON.stringify(String.fromCodePoint(code));
  return `${shown} (U+${code.toString(16).toUpperCase().padStart(4, "0")})`;
}

/** Many more in one call would overflow the stack. */
const MOST_ARGUMENTS = 8192;

/** One character for each byte. */
export function decodeText(bytes: Uint8Array): string {
  if (bytes.length <= MOST_ARGUMENTS) return String.fromCharCode.apply(null, bytes as unknown as number[]);
  const half = bytes.length >> 1;
  return decodeText(bytes.subarray(0, half)) + decodeText(bytes.subarray(half));
}

const UTF8 = new TextDecoder("utf-8", { ignoreBOM: true });

/** Undefined if the bytes are not valid UTF-8. A `fatal` decoder would tell by throwing, and is slower besides. */
export function utf8Of(bytes: Uint8Array): string | undefined {
  const text = UTF8.decode(bytes);
  return !text.includes("\ufffd") || sameBytes(new TextEncoder().encode(text), bytes) ? text : undefined;
}

export function endCharacter(end: Payload["end"]): number {
  return end === "ETB" ? ETB : ETX;
}

/** `[SOH heading] STX text end`, from `text` or `data`. */
export function frameText(payload: Payload, canCarry: Repertoire, remedy?: Remedy): Uint8Array {
  const { text, data, heading, end } = payload;
  const body = text === undefined
    ? encodeText("data", needed(data), canCarry)
    : encodeText("text", text, canCarry, remedy);
  return concat(frameHeading(heading, canCarry), STX, body, endCharacter(end));
}

export function frameHeading(heading: string | undefined, canCarry: Repertoire, remedy?: Remedy): ArrayLike<number> {
  return heading === undefined ? [] : concat(SOH, encodeText("heading", heading, canCarry, remedy));
}

export function needed(bytes: Uint8Array | undefined): Uint8Array {
  if (!bytes) throw new Refusal(ERROR.MISSING_PARAMETER, "give one of text, data and hex");
  return bytes;
}

/** Takes `[SOH heading] [STX text] end` apart. Anything else has no named content. */
export function splitText(message: Uint8Array): Content {
  const last = message.length - 1;
  const end = message[last] === ETX ? "ETX" : message[last] === ETB ? "ETB" : undefined;
  if (!end || (message[0] !== SOH && message[0] !== STX)) return {};
  const start = message.indexOf(STX);
  const heading = message[0] === SOH ? decodeText(message.subarray(1, start < 0 ? last : start)) : undefined;
  return { heading, text: start < 0 ? undefined : decodeText(message.subarray(start + 1, last)), end };
}
