/**
 * Simulated terminals that share one line: the far end of an ADM-2 or TINET supervisor. They have no clock, and
 * answer from within `receive`.
 *
 * All terminals hear everything, so one parser serves them all. It cuts the supervisor's output at each control
 * character and after each LRC, and hands the piece to the protocol together with the characters that came before it.
 */
import { concat } from "../../base/bytes.ts";
import { ERROR, Refusal } from "../../base/errors.ts";
import { ACK, CAN, DEL, ENQ, EOT, ETX, NAK, NUL } from "../ascii.ts";
import type { Content } from "../payload.ts";
import { addressCharacter } from "./address.ts";
import { lrcOf, type Openers } from "./block.ts";

/** What one terminal holds for sending. */
export const MOST_QUEUED_MESSAGES = 256;
/** The most characters of a block, in either direction; it is more than any READ can take. */
export const LONGEST_BLOCK = 8192;

const SIGNALS: readonly number[] = [ENQ, ACK, NAK, CAN];
const GARBAGE = Uint8Array.of(0x3f, 0x1b, 0x3f, EOT);

/** A terminal's fault switches, to be set at any time. A number counts down, and may be `Infinity`. */
export interface Faults {
  /** It neither hears nor sends. */
  silent: boolean;
  /** It refuses selects (on TINET, writes) with NAK. */
  busy: boolean;
  /** Blocks to send with a bad LRC. */
  badChecks: number;
  /** Good blocks to refuse with NAK. */
  naks: number;
  /** ADM-2: selects or blocks to answer with EOT. TINET: writes to answer with ENQ. */
  aborts: number;
  /** Acknowledgments to leave unsent although it took the block; on ADM-2 also the EOT after the supervisor's ACK. */
  lostAcks: number;
  /** Polls to answer with garbage. */
  garbage: number;
}

/** What an operator sends: `text`; on ADM-2 `functionKey` and `shifted`; on TINET `fields`, and `key` with either. */
export type OperatorInput = Pick<Content, "text" | "functionKey" | "shifted" | "fields" | "key">;

export interface TerminalMessage {
  /** The terminal's address; on TINET, its poll address. */
  readonly address: string;
  /** From the opening character through ETX. */
  readonly message: Uint8Array;
  /** For people: without the protocol's header and codes. TINET's fields are joined by tabs. */
  readonly text: string;
}

export interface MultidropOptions {
  readonly addresses: readonly string[];
  /** Takes each transmission, without parity. */
  readonly send: (bytes: Uint8Array) => void;
  /** A terminal has taken a message from the supervisor. */
  readonly shown?: (message: TerminalMessage) => void;
  /** The supervisor has acknowledged a terminal's message. */
  readonly acknowledged?: (message: TerminalMessage) => void;
}

export interface Terminal<State> {
  readonly address: string;
  readonly faults: Faults;
  /** Oldest first, each as `encode` made it. */
  readonly queue: Uint8Array[];
  readonly state: State;
}

export interface Heard {
  /** A control character, or a block. */
  readonly what: number | "block" | "bad block";
  /** The characters since the previous piece, without fill. */
  readonly prefix: readonly number[];
  /** The previous piece was EOT, so that `prefix` is an address sequence. */
  readonly afterEot: boolean;
  readonly block: Uint8Array;
}

/** Uses up one of a terminal's counted faults, if it has any left. */
export function takeFault({ faults }: Terminal<unknown>, fault: Exclude<keyof Faults, "silent" | "busy">): boolean {
  if (faults[fault] <= 0) return false;
  faults[fault]--;
  return true;
}

export abstract class Multidrop<State = unknown> {
  readonly #terminals = new Map<number, Terminal<State>>();
  #prefix: number[] = [];
  #block: number[] = [];
  #afterEot = false;
  #awaitsLrc = false;

  constructor(protected readonly options: MultidropOptions, private readonly openers: Openers, newState: () => State) {
    for (const [index, address] of options.addresses.entries()) {
      const character = addressCharacter(address, `addresses[${index}]`);
      if (this.#terminals.has(character)) throw new Refusal(ERROR.BAD_PARAMETER, `addresses[${index}]: is given twice`);
      const faults = { silent: false, busy: false, badChecks: 0, naks: 0, aborts: 0, lostAcks: 0, garbage: 0 };
      this.#terminals.set(character, { address, faults, queue: [], state: newState() });
    }
  }

  protected abstract encode(terminal: Terminal<State>, input: OperatorInput): Uint8Array;
  protected abstract hear(heard: Heard): void;

  /** Queues input for the next polls. False, with nothing queued, if the queue is full. Bad input gets a `Refusal`. */
  queue(address: string, input: OperatorInput): boolean {
    const terminal = this.#named(address);
    const encoded = this.encode(terminal, input);
    if (encoded.length > LONGEST_BLOCK) {
      throw new Refusal(ERROR.BAD_COUNT, `a terminal sends at most ${LONGEST_BLOCK} characters`);
    }
    if (terminal.queue.length >= MOST_QUEUED_MESSAGES) return false;
    terminal.queue.push(encoded);
    return true;
  }

  /** How many messages the terminal still holds. */
  queued(address: string): number {
    return this.#named(address).queue.length;
  }

  faults(address: string): Faults {
    return this.#named(address).faults;
  }

  /** What the terminal shows and remembers. */
  state(address: string): State {
    return this.#named(address).state;
  }

  /** Takes the supervisor's output, in pieces of any size. A parity bit is ignored. */
  receive(bytes: Uint8Array): void {
    for (const byte of bytes) this.#take(byte & 0x7f);
  }

  #named(address: string): Terminal<State> {
    const terminal = this.#terminals.get(addressCharacter(address, "address"));
    if (!terminal) throw new Refusal(ERROR.BAD_PARAMETER, `address: there is no terminal ${JSON.stringify(address)}`);
    return terminal;
  }

  #take(character: number): void {
    const block = this.#block;
    if (this.#awaitsLrc) {
      const isGood = block.at(-1) === ETX && lrcOf(Uint8Array.from(block)) === character;
      this.#cut(isGood ? "block" : "bad block");
    } else if (character === EOT || (block.length === 0 && SIGNALS.includes(character))) {
      this.#cut(character);
    } else if (character === ENQ) {
      // The supervisor is asking about a block whose ETX was lost.
      this.#cut("bad block");
    } else if (block.length > 0 || this.openers.includes(character)) {
      if (block.length < LONGEST_BLOCK) block.push(character);
      this.#awaitsLrc = character === ETX;
    } else if (character === ETX) {
      this.#awaitsLrc = true;
    } else if (character !== NUL && (character !== DEL || this.#afterEot) && this.#prefix.length < LONGEST_BLOCK) {
      this.#prefix.push(character);
    }
  }

  #cut(what: Heard["what"]): void {
    const heard = { what, prefix: this.#prefix, afterEot: this.#afterEot, block: Uint8Array.from(this.#block) };
    this.#prefix = [];
    this.#block = [];
    this.#afterEot = what === EOT;
    this.#awaitsLrc = false;
    this.hear(heard);
  }

  /** The terminal with this address character, if there is one and it is listening. */
  protected listening(character: number): Terminal<State> | undefined {
    const terminal = this.#terminals.get(character);
    return terminal?.faults.silent ? undefined : terminal;
  }

  protected answer(character: number): void {
    this.options.send(Uint8Array.of(character));
  }

  /** Sends `character` as the terminal's acknowledgment, unless it is to be lost. */
  protected acknowledge(terminal: Terminal<State>, character: number): void {
    if (!takeFault(terminal, "lostAcks")) this.answer(character);
  }

  protected sendBlock(terminal: Terminal<State>, block: Uint8Array): void {
    this.options.send(concat(block, lrcOf(block) ^ Number(takeFault(terminal, "badChecks"))));
  }

  /** Answers a poll with garbage if that is due, and says whether it did. */
  protected garbles(terminal: Terminal<State>): boolean {
    if (!takeFault(terminal, "garbage")) return false;
    this.options.send(GARBAGE.slice());
    return true;
  }
}
