import type { CharacterFault } from "./protocol.ts";
import type { Parity, Settings } from "./settings.ts";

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

/** Checks and removes the parity of an asynchronous line's input, and passes on characters and faults in order. */
export class CharacterCheck {
  constructor(
    private readonly accept: (characters: Uint8Array) => void,
    private readonly acceptFault: (fault: CharacterFault, byte: number) => void,
  ) {}

  receive(bytes: Uint8Array, { synchronous, dataBits, parity, parityBy, checkParity }: Settings): void {
    if (synchronous || dataBits === 8) return this.accept(bytes);
    const mask = (1 << dataBits) - 1;
    const characters = bytes.map((byte) => byte & mask);
    let from = 0;
    if (parityBy === "gateway" && parity !== "none" && checkParity) {
      const withParity = parityTable(parity, dataBits);
      for (let i = 0; i < bytes.length; i++) {
        if (withParity[bytes[i]] === (bytes[i] & (mask << 1 | 1))) continue;
        if (i > from) this.accept(characters.subarray(from, i));
        this.acceptFault("parity", characters[i]);
        from = i + 1;
      }
    }
    if (from < bytes.length) this.accept(characters.subarray(from));
  }

  receiveFault(fault: CharacterFault, byte: number, settings: Settings): void {
    if (fault !== "parity" || settings.checkParity) return this.acceptFault(fault, byte);
    if (byte >= 0) this.receive(Uint8Array.of(byte), settings);
  }
}
