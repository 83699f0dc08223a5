/** Pieces of ASTM transcripts. They share no code with the gateway. */

/** The timeout is a tenth of the standard's. */
export const line = (attributes = {}) =>
  `\nline ${JSON.stringify({ protocol: "astm", timeoutMs: 1500, ...attributes })}`;

const hex = (byte: number) => (byte % 256).toString(16).toUpperCase().padStart(2, "0");

/** A whole frame as tokens. */
export function frame(number: number, text: string, end: "ETX" | "ETB" = "ETX") {
  const bytes = [...`${number % 8}${text}`].map((character) => character.charCodeAt(0));
  const sum = bytes.reduce((sum, byte) => sum + byte, end === "ETX" ? 0x03 : 0x17);
  return `STX ${bytes.map(hex).join(" ")} ${end} '${hex(sum)}' CR LF`;
}

/** An ETB frame with the most text that one can have, all `A`. */
export function longFrame(number: number) {
  return `STX '${number % 8}' 'A'*63993 ETB '${hex(0x30 + number % 8 + 0x41 * 63_993 + 0x17)}' CR LF`;
}
