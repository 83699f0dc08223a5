/** The bits of a clocked line, which has the low bit of each byte first and idles with ones. */

export const bitsOf = (bytes) => [...bytes].flatMap((byte) => Array.from({ length: 8 }, (_, bit) => byte >> bit & 1));

export const idleBits = (count) => Array(count).fill(1);

/** As a card in raw mode gives them. The line idles to the end of the last byte. */
export const packed = (bits) =>
  Array.from(
    { length: Math.ceil(bits.length / 8) },
    (_, index) => idleBits(8).reduce((byte, idle, bit) => byte | (bits[8 * index + bit] ?? idle) << bit, 0),
  );
