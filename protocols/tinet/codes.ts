/** TINET's addresses, and the codes inside its messages. */
import type { EntryFormat } from "../address-list.ts";
import { DC1, DC2, ENQ, EOT, NUL, STX } from "../ascii.ts";
import type { TinetDevice, TinetIndicator, TinetKey } from "../payload.ts";
import { addressCharacter } from "../terminal-line/address.ts";
import type { Openers } from "../terminal-line/block.ts";

export const OPENERS: Openers = [STX];

/** A terminal's select address is this much above its poll address, which is also its id inside messages. */
export const SELECT_OFFSET = 0x10;
/** Sequence counts, lights, lengths and indicators are sent as this plus their value, 0 to 15. */
export const ZERO = 0x30;
/** Start of field. */
export const SF = 0x1f;
export const HIGHEST_LIGHT = 14;
/** A terminal ignores the prompts of a mask beyond these. */
export const MOST_PROMPTS = 10;

/** The commands of a written message. The four after `mask` are for diagnostics. */
export const COMMANDS = { data: 0x30, mask: 0x31, last: 0x35 } as const;
export const ORDERS: Readonly<Record<TinetDevice, number>> = { terminal: SF, aux1: DC1, aux2: DC2 };
export const INDICATORS: Readonly<Record<TinetIndicator, number>> = { reenter: 8, alarm: 4, enter: 2, valid: 1 };
export const KEYS: Readonly<Record<TinetKey, number>> = {
  "start": 0x34,
  "supervisor-labor": 0x35,
  "labor-elapsed": 0x36,
  "labor": 0x37,
  "continuation": 0x38,
};

/** The name that one of these tables has for a code. */
export function nameOf<Name extends string>(codes: Readonly<Record<Name, number>>, code: number): Name | undefined {
  return (Object.keys(codes) as Name[]).find((name) => codes[name] === code);
}

export const ENTRIES: EntryFormat = {
  words: 2,
  fromAddress(address, kind, field) {
    const character = addressCharacter(address, field);
    return kind === "poll" ? Uint8Array.of(EOT, EOT, character, ENQ) : Uint8Array.of(EOT, character, NUL, NUL);
  },
  fromTable: (entry) => entry,
  addressOf: (bytes, kind) => String.fromCharCode(bytes[kind === "poll" ? 2 : 1]),
};
