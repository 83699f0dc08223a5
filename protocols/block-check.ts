import { parityTable } from "./parity.ts";
import type { Parity, Settings } from "./settings.ts";

/** A running check over wire bytes. Every sum starts at 0. */
export interface BlockCheck {
  /** How many check bytes follow a block. */
  readonly length: 1 | 2;
  /** One step is `table[(sum ^ byte) & 0xff] ^ (sum >>> 8)`; hot loops inline it. */
  readonly table: Uint16Array;
  /** The check for a finished sum, as it goes on the wire: the low byte is sent first. */
  finish(sum: number): number;
}

function crc(reflectedPolynomial: number): BlockCheck {
  const table = Uint16Array.from({ length: 256 }, (_, sum) => {
    for (let bit = 0; bit < 8; bit++) sum = sum & 1 ? sum >>> 1 ^ reflectedPolynomial : sum >>> 1;
    return sum;
  });
  return { length: 2, table, finish: (sum) => sum };
}

const CRCS = { crc16: crc(0xa001), ccitt: crc(0x8408) };
const LOW_SEVEN_BITS = Uint16Array.from({ length: 256 }, (_, byte) => byte & 0x7f);

/** `parity` is that of the LRC character. Leave it out where parity is added below the protocol. */
export function blockCheck(name: Settings["blockCheck"], parity: Parity = "none"): BlockCheck {
  if (name !== "lrc") return CRCS[name];
  const withParity = parityTable(parity);
  return { length: 1, table: LOW_SEVEN_BITS, finish: (sum) => withParity[sum] };
}

export function addByte(check: BlockCheck, sum: number, byte: number): number {
  return check.table[(sum ^ byte) & 0xff] ^ (sum >>> 8);
}

export function sumOf(check: BlockCheck, bytes: Uint8Array): number {
  let sum = 0;
  for (let i = 0; i < bytes.length; i++) sum = addByte(check, sum, bytes[i]);
  return sum;
}
