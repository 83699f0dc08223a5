export const NO_BYTES = new Uint8Array(0);

const SLAB_BYTES = 2048;
let slab = NO_BYTES;
let slabUsed = 0;

/** A short message is cut from a shared slab, since a buffer of its own would cost more than decoding it does. */
function roomFor(length: number): Uint8Array {
  if (length > SLAB_BYTES / 8) return new Uint8Array(length);
  if (slabUsed + length > slab.length) [slab, slabUsed] = [new Uint8Array(SLAB_BYTES), 0];
  return slab.subarray(slabUsed, slabUsed += length);
}

export function copyOf(bytes: Uint8Array): Uint8Array {
  const copy = roomFor(bytes.length);
  copy.set(bytes);
  return copy;
}

/** `base64` must have its padding, and no white space. */
export function fromCheckedBase64(base64: string): Uint8Array {
  const padding = base64.endsWith("==") ? 2 : base64.endsWith("=") ? 1 : 0;
  const bytes = roomFor(base64.length / 4 * 3 - padding);
  bytes.setFromBase64(base64);
  return bytes;
}

/** Pairs of hex digits in either case, with any white space between the pairs. */
export const HEX_PATTERN = /^\s*(?:[0-9A-Fa-f]{2}\s*)*$/;

/** As `HEX_PATTERN`, but for text of any length, which would overflow that expression's stack. */
export function isHex(text: string): boolean {
  return text.replace(/[0-9A-Fa-f]{2}/g, "").trim() === "";
}

export function fromCheckedHex(hex: string): Uint8Array {
  return Uint8Array.fromHex(hex.replace(/\s+/g, ""));
}

/** Joins byte strings and single bytes. */
export function concat(...parts: (ArrayLike<number> | number)[]): Uint8Array {
  let length = 0;
  for (const part of parts) length += typeof part === "number" ? 1 : part.length;
  const joined = new Uint8Array(length);
  let offset = 0;
  for (const part of parts) {
    if (typeof part === "number") {
      joined[offset++] = part;
    } else {
      joined.set(part, offset);
      offset += part.length;
    }
  }
  return joined;
}

export function sameBytes(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}
