/** Base64 as tools write it: wrapped, URL-safe or without its padding. */

const NOT_STANDARD = /[^A-Za-z0-9+/=]/;
/** The last characters of an unpadded encoding, whose spare bits are zero, by its length modulo 4. */
const UNPADDED_ENDS: Readonly<Record<number, string>> = { 2: "AQgw", 3: "AEIMQUYcgkosw048" };

/**
 * The padded, unbroken form in the standard alphabet. Words and hex must not pass for base64, so a space counts only
 * between whole groups of four, and an end with no padding must be one that an encoder writes. Anything else is given
 * back for the check to refuse.
 */
export function toStandardBase64(given: string): string {
  if (given.length % 4 === 0 && !NOT_STANDARD.test(given)) return given;
  const pieces = given.split(/[\r\n]/).map((line) => line.trim()).join("").split(/[ \t]+/);
  if (pieces.slice(0, -1).some(({ length }) => length % 4 !== 0)) return given;
  const joined = pieces.join("").replaceAll("-", "+").replaceAll("_", "/");
  const over = joined.length % 4;
  if (over === 0) return joined;
  return UNPADDED_ENDS[over]?.includes(joined.slice(-1)) ? joined + "=".repeat(4 - over) : given;
}
