/** The character set of an asynchronous line's `text`. Nothing is ever replaced: it is exact, or it is not text. */
import iconv from "iconv-lite";
import { ERROR, Refusal } from "../base/errors.ts";
import { nameCharacter, utf8Of } from "./text.ts";

const REPLACEMENT = "\ufffd";
/** The library knows these too, but they are no character sets, or they guess or keep state from message to message. */
const UNUSABLE = /^(base64|hex|binary|utf7.*|unicode11utf7|utf16|utf32|ucs4|_.*|constructor|proto)$/;

const encoder = new TextEncoder();

function plainName(charset: string): string {
  return charset.toLowerCase().replace(/[^0-9a-z]/g, "");
}

function isUtf8(charset: string): boolean {
  return charset === "utf-8" || plainName(charset) === "utf8";
}

export function isCharset(name: string): boolean {
  return /^[a-z0-9][\w.:-]*$/i.test(name) && !UNUSABLE.test(plainName(name)) && iconv.encodingExists(name);
}

function decode(bytes: Uint8Array, charset: string): string {
  return iconv.decode(bytes, charset, { stripBOM: false });
}

function encode(text: string, charset: string): Uint8Array {
  return new Uint8Array(iconv.encode(text, charset, { addBOM: false }));
}

/** Undefined if the bytes are not valid in the character set. */
export function textOf(bytes: Uint8Array, charset: string): string | undefined {
  if (isUtf8(charset)) return utf8Of(bytes);
  const text = decode(bytes, charset);
  // The library leaves out half a character at the end, which only the length shows.
  const isValid = !text.includes(REPLACEMENT) && text.isWellFormed() && encode(text, charset).length === bytes.length;
  return isValid ? text : undefined;
}

function exactBytesOf(text: string, charset: string, dataBits: number): Uint8Array | undefined {
  if (!text.isWellFormed()) return;
  const bytes = isUtf8(charset) ? encoder.encode(text) : encode(text, charset);
  if (dataBits < 8 && bytes.some((byte) => byte >> dataBits > 0)) return;
  return isUtf8(charset) || (!text.includes(REPLACEMENT) && decode(bytes, charset) === text) ? bytes : undefined;
}

/** Refuses, by name and position, a character that the set or the line's data bits cannot carry. */
export function bytesOfText(text: string, charset: string, dataBits: number): Uint8Array {
  const bytes = exactBytesOf(text, charset, dataBits);
  if (bytes) return bytes;
  const good = new Set<string>();
  let position = 0;
  for (const character of text) {
    if (!good.has(character) && !exactBytesOf(character, charset, dataBits)) {
      const what = character.isWellFormed() ? nameCharacter(character.codePointAt(0)!) : "the lone surrogate";
      const limit = dataBits < 8 ? "this line" : isUtf8(charset) ? "UTF-8" : charset;
      const refused = `text: ${limit} cannot carry ${what} at position ${position}`;
      if (!character.isWellFormed()) throw new Refusal(ERROR.BAD_PARAMETER, refused);
      const needs = exactBytesOf(character, charset, 8) ? "more dataBits" : "another charset";
      throw new Refusal(ERROR.BAD_PARAMETER, `${refused}; it needs ${needs}`);
    }
    good.add(character);
    position += character.length;
  }
  throw new Refusal(ERROR.BAD_PARAMETER, `text: ${charset} cannot carry these characters in this order`);
}
