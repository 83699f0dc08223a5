/**
 * Simulated ADM-2 terminals. At most one of them is in an exchange, and any EOT ends that.
 *
 *   idle      an address sequence polls one, selects one, or gives one a send function
 *   sent      it has sent a block: ACK releases it, NAK fetches it again, and after EOT it is kept for the next poll
 *   selected  it answers each block, and repeats that answer for a lone ENQ
 */
import { ERROR, Refusal } from "../../base/errors.ts";
import { checkRange } from "../address-list.ts";
import { ACK, ENQ, EOT, ETX, NAK, SOH } from "../ascii.ts";
import { isText } from "../terminal-line/block.ts";
import {
  type Heard,
  Multidrop,
  type MultidropOptions,
  type OperatorInput,
  takeFault,
  type Terminal,
  type TerminalMessage,
} from "../terminal-line/multidrop.ts";
import { frameText, refuseOtherFields } from "../text.ts";
import { ENTRY_CODES, F1, FUNCTION_KEYS, isSelectCode, OPENERS, SELECT_CODES, SEND_CODES, SHIFT } from "./codes.ts";
import { explain } from "./message.ts";

type SendFunction = `${keyof typeof SEND_CODES} ${"foreground" | "all"}`;

const SEND_FUNCTIONS = new Map(
  Object.entries(SEND_CODES).flatMap(([part, codes]) =>
    Object.entries(codes).map(([extent, code]) => [code as number, `${part} ${extent}` as SendFunction])
  ),
);

export interface Adm2State {
  /** The text that it was shown last. */
  screen: string;
  /** What it sends for a send function, such as `page foreground`; by default `screen`. With "" it answers EOT. */
  readonly replies: Partial<Record<SendFunction, string>>;
}

export interface Adm2Options extends MultidropOptions {
  /** Burroughs poll/select terminals: blocks have the address as their heading, and there are no keys or functions. */
  readonly burroughs?: boolean;
}

type Adm2Terminal = Terminal<Adm2State>;

type Exchange =
  | { readonly state: "sent"; readonly terminal: Adm2Terminal; readonly block: Uint8Array }
  | { readonly state: "selected"; readonly terminal: Adm2Terminal; readonly lastAnswer: number };

function messageOf({ address }: Adm2Terminal, message: Uint8Array): TerminalMessage {
  const { text = "", functionKey, shifted } = explain(message);
  return { address, message, text: functionKey ? `${shifted ? "Shift-" : ""}F${functionKey}` : text };
}

export class Adm2Terminals extends Multidrop<Adm2State> {
  readonly #burroughs: boolean;
  #exchange: Exchange | undefined;

  constructor(options: Adm2Options) {
    super(options, OPENERS, () => ({ screen: "", replies: {} }));
    this.#burroughs = options.burroughs ?? false;
  }

  protected override encode({ address }: Adm2Terminal, input: OperatorInput): Uint8Array {
    const { text = "", functionKey, shifted } = input;
    if (functionKey === undefined) {
      refuseOtherFields(input, ["text"], "an ADM-2 terminal's text");
      return frameText({ text, heading: this.#burroughs ? address + address : undefined }, isText);
    }
    if (this.#burroughs) throw new Refusal(ERROR.BAD_PARAMETER, "functionKey: a Burroughs terminal has none");
    refuseOtherFields(input, ["functionKey", "shifted"], "a function key");
    const key = F1 - 1 + checkRange("functionKey", functionKey, 1, FUNCTION_KEYS);
    return Uint8Array.of(SOH, shifted ? key | SHIFT : key, ETX);
  }

  protected override hear(heard: Heard): void {
    const { what, prefix, afterEot, block } = heard;
    const exchange = this.#exchange;
    const lostItsOpening = what === "bad block" && block.length === 0;
    // Addresses without their EOT are not trusted, but they do show that the supervisor has moved on.
    if (what === EOT || (prefix.length > 0 && !lostItsOpening)) this.#exchange = undefined;
    if (afterEot && what === ENQ && prefix.length === 3) return this.#addressed(this.#addressee(prefix, 0), prefix[2]);
    if (afterEot && typeof what === "string") return this.#specialSelect(heard);
    if (!exchange || exchange !== this.#exchange || exchange.terminal.faults.silent) return;
    if (exchange.state === "sent") {
      if (what === NAK) this.sendBlock(exchange.terminal, exchange.block);
      if (what === ACK) this.#released(exchange.terminal, exchange.block);
    } else if (what === ENQ) {
      this.answer(exchange.lastAnswer);
    } else if (typeof what === "string") {
      this.#takeBlock(exchange.terminal, heard);
    }
  }

  #addressee(prefix: readonly number[], at: number): Adm2Terminal | undefined {
    return prefix[at] === prefix[at + 1] ? this.listening(prefix[at]) : undefined;
  }

  #addressed(terminal: Adm2Terminal | undefined, code: number): void {
    if (!terminal) return;
    const sendFunction = SEND_FUNCTIONS.get(code);
    if (code === ENTRY_CODES.poll) {
      if (!this.garbles(terminal)) this.#offer(terminal, terminal.queue[0]);
    } else if (code === ENTRY_CODES.select) {
      if (terminal.faults.busy) return this.answer(NAK);
      if (takeFault(terminal, "aborts")) return this.answer(EOT);
      // An old ACK would hide the loss of the block that is to come.
      this.#exchange = { state: "selected", terminal, lastAnswer: NAK };
      this.answer(ACK);
    } else if (sendFunction && !this.#burroughs) {
      const text = terminal.state.replies[sendFunction] ?? terminal.state.screen;
      // The screen holds whatever the supervisor wrote, so it is sent back unchecked.
      this.#offer(terminal, text ? frameText({ text }, () => true) : undefined);
    }
  }

  #offer(terminal: Adm2Terminal, block: Uint8Array | undefined): void {
    if (!block) return this.answer(EOT);
    this.#exchange = { state: "sent", terminal, block };
    this.sendBlock(terminal, block);
  }

  #released(terminal: Adm2Terminal, block: Uint8Array): void {
    this.#exchange = undefined;
    if (terminal.queue[0] === block) terminal.queue.shift();
    this.options.acknowledged?.(messageOf(terminal, block));
    this.acknowledge(terminal, EOT);
  }

  #specialSelect(heard: Heard): void {
    const { what, prefix, block } = heard;
    let answering: Adm2Terminal | undefined;
    for (let at = 0; isSelectCode(prefix[at + 2]); at += 3) {
      const [terminal, code] = [this.#addressee(prefix, at), prefix[at + 2]];
      if (!terminal) continue;
      const accepts = code === SELECT_CODES.broadcast || !terminal.faults.busy;
      if (code === SELECT_CODES.fast) answering = terminal;
      else if (what === "block" && accepts) this.#show(terminal, block);
    }
    if (answering) this.#takeBlock(answering, heard);
  }

  #takeBlock(terminal: Adm2Terminal, { what, block }: Heard): void {
    const isRefused = what === "bad block" || takeFault(terminal, "naks");
    if (!isRefused && takeFault(terminal, "aborts")) {
      this.#exchange = undefined;
      return this.answer(EOT);
    }
    this.#exchange = { state: "selected", terminal, lastAnswer: isRefused ? NAK : ACK };
    if (isRefused) return this.answer(NAK);
    this.#show(terminal, block);
    this.acknowledge(terminal, ACK);
  }

  #show(terminal: Adm2Terminal, block: Uint8Array): void {
    const message = messageOf(terminal, block);
    terminal.state.screen = message.text;
    this.options.shown?.(message);
  }
}
