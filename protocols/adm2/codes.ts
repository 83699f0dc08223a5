/** The characters of ADM-2's address sequences, `EOT address address code`, and of its function keys. */
import type { EntryFormat } from "../address-list.ts";
import { ENQ, EOT, NUL, SOH, STX } from "../ascii.ts";
import { addressCharacter } from "../terminal-line/address.ts";
import type { Openers } from "../terminal-line/block.ts";

export const OPENERS: Openers = [STX, SOH];

/** The codes of a poll and of a select: `p` and `q`. */
export const ENTRY_CODES = { poll: 0x70, select: 0x71 } as const;
/** The codes of special selects: `r`, `s` and `t`. The last terminal of any gets `fast`, and it alone answers. */
export const SELECT_CODES = { sequential: 0x72, fast: 0x73, broadcast: 0x74 } as const;
/** The codes of the send functions: `v` to `{`. */
export const SEND_CODES = {
  line: { foreground: 0x76, all: 0x78 },
  page: { foreground: 0x77, all: 0x79 },
  message: { foreground: 0x7a, all: 0x7b },
} as const;

export function isSelectCode(code: number): boolean {
  return code >= SELECT_CODES.sequential && code <= SELECT_CODES.broadcast;
}

export function isSendCode(code: number): boolean {
  return code >= SEND_CODES.line.foreground && code <= SEND_CODES.message.all;
}

export const FUNCTION_KEYS = 16;
/** The character of F1; the other keys follow it. */
export const F1 = 0x40;
export const SHIFT = 0x20;

/** The two address characters in an entry's bytes. */
export function addressPair(bytes: Uint8Array): Uint8Array {
  return bytes.subarray(1, 3);
}

export const ENTRIES: EntryFormat = {
  words: 3,
  fromAddress(address, kind, field) {
    const character = addressCharacter(address, field);
    return Uint8Array.of(EOT, character, character, ENTRY_CODES[kind], ENQ);
  },
  // The leading NUL only fills the word.
  fromTable: (entry) => entry[0] === NUL ? entry.subarray(1) : entry,
  addressOf: (bytes) => String.fromCharCode(...new Set(addressPair(bytes))),
};
