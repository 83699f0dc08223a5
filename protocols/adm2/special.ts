/**
 * Special messages: fast, sequential and broadcast selects, and send functions. After EOT comes one triple for each
 * terminal: `address address code` if the message is ready-made, or `code entry placeholder` for us to fill in.
 */
import { concat } from "../../base/bytes.ts";
import type { AddressList } from "../address-list.ts";
import { ENQ, EOT, spell } from "../ascii.ts";
import type { Settings } from "../settings.ts";
import { asCarried, encodeBlock, malformed } from "../terminal-line/block.ts";
import { addressPair, isSelectCode, isSendCode, OPENERS, SELECT_CODES } from "./codes.ts";

/** Bits of the MCW. */
export const SPECIAL = 0x0200;
export const READY_MADE = 0x0400;

const TRIPLE = 3;

export interface Special {
  readonly kind: "select" | "send function";
  /** The whole transmission. */
  readonly wire: Uint8Array;
  readonly terminals: number;
}

/** Refuses an entry beyond the list with 590, and a malformed message with 161. */
export function encodeSpecial(mcw: number, message: Uint8Array, list: AddressList, settings: Settings): Special {
  // Entry numbers are binary, so only they are taken from `message` itself.
  const characters = asCarried(message, settings);
  if (characters[0] !== EOT) throw malformed("a special message must begin with EOT");
  const isReadyMade = (mcw & READY_MADE) !== 0;
  const triples: Uint8Array[] = [];
  let at = 1;
  // Entries 1 to 5 look like control characters, so the end is looked for only where a triple would begin.
  for (; characters[at] !== ENQ && !OPENERS.includes(characters[at]); at += TRIPLE) {
    if (at + TRIPLE > message.length) throw malformed("the addresses must be triples, with a block or ENQ after them");
    const triple = characters.subarray(at, at + TRIPLE);
    const code = triple[isReadyMade ? 2 : 0];
    if (!isSelectCode(code) && !isSendCode(code)) throw malformed(`${spell([code])} is no select or send function`);
    triples.push(isReadyMade ? triple : concat(addressPair(list.entry(message[at + 1]).bytes), code));
  }
  const terminals = triples.length;
  if (terminals === 0) throw malformed("a special message must address a terminal");
  if (characters[at] === ENQ) {
    if (terminals > 1 || !isSendCode(triples[0][2]) || at + 1 < message.length) {
      throw malformed("a send function is EOT, one terminal with a code from v to {, and ENQ");
    }
    return { kind: "send function", wire: concat(EOT, triples[0], ENQ), terminals };
  }
  if (triples.some((triple) => isSendCode(triple[2]))) throw malformed("a send function takes no block");
  if (!isReadyMade) triples[terminals - 1][2] = SELECT_CODES.fast;
  const wire = concat(EOT, ...triples, encodeBlock(message.subarray(at), OPENERS, settings));
  return { kind: "select", wire, terminals };
}
