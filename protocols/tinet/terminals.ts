/**
 * Simulated TINET terminals, known by their poll addresses. The oldest of a terminal's queue is its pending entry.
 *
 *   idle  the character after an EOT is an address: a poll if ENQ follows, and a select if a block does
 *   sent  one has sent its entry. NAK fetches it again. Three characters end the wait, and none is answered: EOT
 *         acknowledges the entry, ENQ erases it, and CAN keeps it for the next poll
 */
import { concat } from "../../base/bytes.ts";
import { ERROR, Refusal } from "../../base/errors.ts";
import { CAN, ENQ, EOT, ETX, NAK, STX } from "../ascii.ts";
import type { TinetField, TinetIndicator } from "../payload.ts";
import {
  type Heard,
  Multidrop,
  type MultidropOptions,
  type OperatorInput,
  takeFault,
  type Terminal,
} from "../terminal-line/multidrop.ts";
import { refuseOtherFields } from "../text.ts";
import {
  COMMANDS,
  HIGHEST_LIGHT,
  INDICATORS,
  KEYS,
  MOST_PROMPTS,
  nameOf,
  OPENERS,
  ORDERS,
  SELECT_OFFSET,
  SF,
  ZERO,
} from "./codes.ts";
import { encodeFieldText, explain, splitFields, valueOf } from "./message.ts";

/** Where the data of a written message begins. */
const WRITE_HEADER = 5;

export interface TinetState {
  /** Of its next entry, 0-15. */
  sequence: number;
  /** A length of 0 is no limit. */
  mask: readonly { readonly light: number; readonly length: number }[];
  display: string;
  /** The FIELD ID light that is on, or 0. */
  light: number;
  indicators: readonly TinetIndicator[];
  /** The message that it was written last, with the output to its auxiliary devices. */
  written?: { readonly command: number; readonly sequence?: number; readonly fields: readonly TinetField[] };
}

type TinetTerminal = Terminal<TinetState>;

function lightOf(character: number): number {
  const light = valueOf(character) ?? 0;
  return light > HIGHEST_LIGHT ? 0 : light;
}

function textOf(fields: readonly TinetField[]): string {
  return fields.map(({ text }) => text).join("\t");
}

function readMessage({ address, queue: [entry], state }: TinetTerminal): Uint8Array {
  return concat(STX, address.charCodeAt(0), entry[0], ZERO + state.sequence, entry.subarray(1), ETX);
}

/** Carries out a written message, and gives its fields. */
function carryOut(state: TinetState, block: Uint8Array): TinetField[] {
  const [, , sequence, command, indicators] = block;
  let data = block.subarray(WRITE_HEADER, -1);
  state.indicators = (Object.keys(INDICATORS) as TinetIndicator[]).filter((name) => indicators & INDICATORS[name]);
  if (command === COMMANDS.mask) {
    const mask = [];
    for (; data.length >= 2 && !nameOf(ORDERS, data[0]); data = data.subarray(2)) {
      mask.push({ light: lightOf(data[0]), length: valueOf(data[1]) ?? 0 });
    }
    state.mask = mask.slice(0, MOST_PROMPTS);
    state.light = mask[0]?.light ?? 0;
  }
  const fields = splitFields(data).map((field) => {
    if (field.device !== "terminal") return field;
    state.light = lightOf(field.text.charCodeAt(0));
    state.display = field.text.slice(1);
    return { ...field, light: state.light, text: state.display };
  });
  state.written = { command, sequence: valueOf(sequence), fields };
  return fields;
}

export class TinetTerminals extends Multidrop<TinetState> {
  #sender: TinetTerminal | undefined;

  constructor(options: MultidropOptions) {
    super(options, OPENERS, () => ({ sequence: 0, mask: [], display: "", light: 0, indicators: [] }));
    const index = options.addresses.findIndex((address) => !/^[\x20-\x2f\x60-\x6f]$/.test(address));
    if (index >= 0) {
      throw new Refusal(ERROR.BAD_PARAMETER, `addresses[${index}]: a poll address is 0x20 to 0x2F, or 0x60 to 0x6F`);
    }
  }

  /** The key, then the data. The terminal's mask, as it is now, limits the fields and picks the default key. */
  protected override encode({ state: { mask } }: TinetTerminal, input: OperatorInput): Uint8Array {
    refuseOtherFields(input, ["key", input.fields ? "fields" : "text"], "this entry of a TINET terminal");
    const fields: readonly TinetField[] = input.fields ?? [{ text: input.text ?? "" }];
    let prompt = 0;
    const data = fields.map(({ text, device = "terminal" }, index) => {
      const most = device === "terminal" && mask[prompt++]?.length;
      if (most && text.length > most) {
        throw new Refusal(ERROR.BAD_PARAMETER, `fields[${index}]: the mask allows ${most} characters`);
      }
      return concat(ORDERS[device], encodeFieldText(`fields[${index}].text`, text));
    });
    const entry = concat(...data);
    return concat(KEYS[input.key ?? (mask.length > 0 ? "continuation" : "start")], entry.subarray(+(entry[0] === SF)));
  }

  protected override hear(heard: Heard): void {
    const { what, prefix, afterEot } = heard;
    if (this.#sender) return this.#hearAfterSending(this.#sender, heard);
    if (!afterEot || prefix.length === 0) return;
    if (what === ENQ && prefix.length === 1) this.#polled(this.listening(prefix[0]));
    if (typeof what === "string") this.#selected(this.listening(prefix[0] - SELECT_OFFSET), heard);
  }

  #hearAfterSending(terminal: TinetTerminal, { what, prefix }: Heard): void {
    const { address, faults, queue, state } = terminal;
    // An ENQ with an address before it is a poll that lost its EOTs, and must not erase the entry.
    const isHeeded = what === EOT || (prefix.length === 0 && (what === ENQ || what === CAN || what === NAK));
    if (faults.silent) this.#sender = undefined;
    if (faults.silent || !isHeeded) return;
    const message = readMessage(terminal);
    if (what === NAK) return this.sendBlock(terminal, message);
    this.#sender = undefined;
    if (what !== CAN) queue.shift();
    if (what === ENQ) state.indicators = [...new Set<TinetIndicator>(["reenter", ...state.indicators])];
    if (what !== EOT) return;
    state.sequence = (state.sequence + 1) % 16;
    this.options.acknowledged?.({ address, message, text: textOf(explain(message).fields ?? []) });
  }

  #polled(terminal: TinetTerminal | undefined): void {
    if (!terminal || this.garbles(terminal)) return;
    if (terminal.queue.length === 0) return this.answer(EOT);
    this.#sender = terminal;
    this.sendBlock(terminal, readMessage(terminal));
  }

  #selected(terminal: TinetTerminal | undefined, { what, block }: Heard): void {
    if (!terminal) return;
    const { address, faults, state } = terminal;
    if (what === "bad block" || faults.busy || takeFault(terminal, "naks")) return this.answer(NAK);
    const [, id, , command] = block;
    const isKnown = block.length > WRITE_HEADER && command >= COMMANDS.data && command <= COMMANDS.last;
    if (id !== address.charCodeAt(0) || !isKnown || takeFault(terminal, "aborts")) return this.answer(ENQ);
    const text = textOf(carryOut(state, block));
    this.options.shown?.({ address, message: block, text });
    this.acknowledge(terminal, EOT);
  }
}
