import type { Parity } from "./settings.ts";

const tables = new Map<string, Uint8Array>();

/**
 * Maps a byte to its low `dataBits` bits with the parity bit above them. A received byte has good parity when the
 * table maps it to itself.
 */
export function parityTable(parity: Parity, dataBits = 7): Uint8Array {
  const key = `${parity}${dataBits}`;
  let table = tables.get(key);
  if (!table) {
    table = Uint8Array.from({ length: 256 }, (_, byte) => {
      const data = byte & ((1 << dataBits) - 1);
      if (parity === "none") return data;
      let bit = parity === "odd" ? 1 : 0;
      for (let rest = data; rest; rest >>= 1) bit ^= rest & 1;
      return data | bit << dataBits;
    });
    tables.set(key, table);
  }
  return table;
}
