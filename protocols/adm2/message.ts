/** Between ADM-2's named fields and Envoy's buffers. */
import { concat } from "../../base/bytes.ts";
import { ERROR, Refusal } from "../../base/errors.ts";
import { type AddressList, checkRange, ENTRY_MASK, mcwOf } from "../address-list.ts";
import { ENQ, EOT, NUL, SOH } from "../ascii.ts";
import type { Content, Payload } from "../payload.ts";
import type { Outgoing } from "../protocol.ts";
import type { Settings } from "../settings.ts";
import { frameBlock } from "../terminal-line/block.ts";
import { neededMcw } from "../terminal-line/supervisor.ts";
import { decodeText, refuseOtherFields, splitText } from "../text.ts";
import { addressPair, F1, FUNCTION_KEYS, SELECT_CODES, SEND_CODES, SHIFT } from "./codes.ts";
import { SPECIAL } from "./special.ts";

const BLOCK_FIELDS = ["entry", "text", "data", "heading", "end", "burroughs"] as const;

export function compose(payload: Payload, list: AddressList, settings: Settings): Outgoing {
  const { message, select, send, foregroundOnly } = payload;
  const named = ["message", "select", "entries", "send", "foregroundOnly"] as const;
  refuseOtherFields(payload, [...BLOCK_FIELDS, "mcw", ...named], "an adm2 line");
  const mcw = mcwOf(payload);
  if (message) {
    refuseOtherFields(payload, ["message", "entry", "mcw"], "message, which holds its own framing");
    return { mcw, message };
  }
  if (send) {
    refuseOtherFields(payload, ["send", "foregroundOnly", "entry"], "a send function");
    const code = SEND_CODES[send][foregroundOnly ? "foreground" : "all"];
    return { mcw: SPECIAL, message: Uint8Array.of(EOT, code, neededMcw(mcw), NUL, ENQ) };
  }
  if (select) {
    refuseOtherFields(payload, [...BLOCK_FIELDS, "select", "entries"], `a ${select} select`);
    const entries = entriesOf(payload);
    const triples = entries.map((
      entry,
      index,
    ) => [SELECT_CODES[index + 1 < entries.length ? select : "fast"], entry, NUL]);
    return { mcw: SPECIAL, message: concat(EOT, ...triples, blockFor(entries, payload, list, settings)) };
  }
  refuseOtherFields(payload, [...BLOCK_FIELDS, "mcw"], "a normal message, with neither select nor send");
  return { mcw, message: blockFor(payload.burroughs ? [neededMcw(mcw) & ENTRY_MASK] : [], payload, list, settings) };
}

/** The terminals of a special select. */
function entriesOf({ select, entry, entries }: Payload): readonly number[] {
  if (entry !== undefined && entries) throw new Refusal(ERROR.BAD_PARAMETER, "entries: give it or entry, not both");
  if (!entries) return [neededMcw(entry)];
  if (entries.length === 0) throw new Refusal(ERROR.BAD_PARAMETER, "entries: must name a terminal");
  if (select === "fast" && entries.length > 1) {
    throw new Refusal(
      ERROR.BAD_PARAMETER,
      "entries: a fast select has one terminal; for more, use sequential or broadcast",
    );
  }
  return entries.map((number, index) => checkRange(`entries[${index}]`, number, 0, ENTRY_MASK));
}

function blockFor(entries: readonly number[], payload: Payload, list: AddressList, settings: Settings): Uint8Array {
  if (!payload.burroughs) return frameBlock(payload, settings);
  if (payload.heading !== undefined) {
    throw new Refusal(ERROR.BAD_PARAMETER, "heading: not for burroughs, whose heading is the address");
  }
  if (entries.length > 1) {
    throw new Refusal(ERROR.BAD_PARAMETER, "burroughs: its heading holds one address, so it takes one entry");
  }
  return frameBlock({ ...payload, heading: decodeText(addressPair(list.entry(entries[0]).bytes)) }, settings);
}

export function explain(message: Uint8Array): Content {
  const content = splitText(message);
  const functionKey = (message[1] & ~SHIFT) - F1 + 1;
  const isKey = message.length === 3 && message[0] === SOH && functionKey >= 1 && functionKey <= FUNCTION_KEYS;
  return isKey ? { ...content, functionKey, shifted: (message[1] & SHIFT) !== 0 } : content;
}
