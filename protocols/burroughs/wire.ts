/** From characters to the wire. The parity of an asynchronous line is added and checked below the protocol. */
import { concat } from "../../base/bytes.ts";
import { ACK, DLE, ENQ, EOT, NAK, SYN } from "../ascii.ts";
import { type BlockCheck, blockCheck, sumOf } from "../block-check.ts";
import { parityTable } from "../parity.ts";
import type { Settings } from "../settings.ts";
import { prefixLength } from "./message.ts";

export const PAD = 0xff;
export const LESS_THAN = 0x3c;
export const SEQUENCES = { ENQ: [ENQ], ACK: [ACK], NAK: [NAK], EOT: [EOT], RVI: [DLE, LESS_THAN, ACK] } as const;

export type Sequence = keyof typeof SEQUENCES;

export interface Coding {
  /** Adds parity. A received byte has good parity if this maps it to itself. */
  readonly toWire: Uint8Array;
  readonly check: BlockCheck;
  /** None on an asynchronous line, which has no pad either. */
  readonly syns: number;
}

export function codingOf({ synchronous, parity, blockCheck: checkName, syncs }: Settings): Coding {
  if (!synchronous) return { toWire: parityTable("none"), check: blockCheck("lrc"), syns: 0 };
  return { toWire: parityTable(parity), check: blockCheck(checkName, parity), syns: Math.max(2, syncs + syncs % 2) };
}

/** The check covers what follows the first SOH or STX, without SYN fill. */
export function checkBytesOf({ toWire, check }: Coding, message: Uint8Array): number[] {
  const covered = message.subarray(prefixLength(message) + 1).filter((character) => character !== SYN);
  const value = check.finish(sumOf(check, covered.map((character) => toWire[character])));
  return [value & 0xff, value >>> 8].slice(0, check.length);
}

function transmission({ toWire, syns }: Coding, characters: ArrayLike<number>, check: number[]): Uint8Array {
  const body = Uint8Array.from(characters, (character) => toWire[character]);
  return concat(new Uint8Array(syns).fill(toWire[SYN]), body, check, syns > 0 ? [PAD] : []);
}

export function encodeSequence(coding: Coding, sequence: Sequence): Uint8Array {
  return transmission(coding, SEQUENCES[sequence], []);
}

export function encodeMessage(coding: Coding, message: Uint8Array): Uint8Array {
  return transmission(coding, message, checkBytesOf(coding, message));
}
