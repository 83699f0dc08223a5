export const NO_BYTES = new Uint8Array(0);

const SLAB_BYTES = 2048;
let slab = NO_BYTES;
let slabUsed = 0;

/** Short copies are cut from a shared slab, since a buffer of its own costs a message more than decoding it does. */
export function copyOf(bytes: Uint8Array): Uint8Array {
  if (bytes.length > SLAB_BYTES / 8) return bytes.slice();
  if (slabUsed + bytes.length > slab.length) [slab, slabUsed] = [new Uint8Array(SLAB_BYTES), 0];
  slab.set(bytes, slabUsed);
  return slab.subarray(slabUsed, slabUsed += bytes.length);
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
