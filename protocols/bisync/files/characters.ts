/** The characters of 2780 and 3780 records. */
import type { FileFormat } from "../../files.ts";
import { lineCode } from "../format.ts";
import { highestCharacter } from "../message.ts";

/** As application buffers hold them, whatever the line's code. */
export const HT = 0x09;
export const DC3 = 0x13;
export const EM = 0x19;
export const ESC = 0x1b;
export const IGS = 0x1d;
export const IRS = 0x1e;
export const BLANK = 0x20;
/** After ESC, it selects the punch. */
export const PUNCH = "4".charCodeAt(0);

/** The wire byte after IGS has a count of blanks in these bits. */
export const BLANK_COUNT_MASK = 0x3f;

export function isControl(character: number): boolean {
  return character < BLANK || (character >= 0x7f && character <= 0x9f);
}

/** After ESC, it moves the printer on by one line. On a 2780 it also selects the printer. */
export function singleSpace({ code }: FileFormat): number {
  return (code === "ebcdic" ? "/" : "Q").charCodeAt(0);
}

/** The byte that stands for a character where nothing translates it: in a transparent card. It has no parity bit. */
export function toCardByte(format: FileFormat): (character: number) => number {
  const { toWire } = lineCode(format);
  return format.code === "ebcdic" ? (character) => toWire[character] : (character) => character;
}

/** The reverse of `toCardByte`. */
export function fromCardByte(format: FileFormat): (byte: number) => number {
  const { fromWire } = lineCode(format);
  return format.code === "ebcdic" ? (byte) => fromWire[byte] : (byte) => byte;
}

export function isInCode(character: number, format: FileFormat): boolean {
  return character <= highestCharacter(format);
}
