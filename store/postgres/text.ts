/** PostgreSQL's text cannot hold U+0000, and an address or an event can. It is stored as `\0`, and `\` as `\\`. */
import { convertingFreeText } from "../free-text.ts";

export function escapeText(text: string): string {
  return text.toWellFormed().replaceAll("\\", "\\\\").replaceAll("\0", "\\0");
}

export function unescapeText(text: string): string {
  return text.replace(/\\([\\0])/g, (_, character) => character === "0" ? "\0" : "\\");
}

export const escapeRow = convertingFreeText(escapeText);
export const unescapeRow = convertingFreeText(unescapeText);
