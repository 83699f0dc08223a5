/** Telnet (RFC 854, 855) in binary mode: data in and out of the stream, and option negotiation that cannot loop. */

const IAC = 255;
const DONT = 254;
const DO = 253;
const WONT = 252;
const WILL = 251;
const SB = 250;
const SE = 240;
const BRK = 243;

export const BINARY = 0;
export const SUPPRESS_GO_AHEAD = 3;
export const COM_PORT = 44;

/** What is kept of a subnegotiation. The longest that we read has this many bytes. */
const MOST_KEPT_BYTES = 10;

export function escaped(bytes: Uint8Array): Uint8Array {
  return bytes.includes(IAC) ? Uint8Array.from([...bytes].flatMap((byte) => byte === IAC ? [IAC, IAC] : byte)) : bytes;
}

export function subnegotiation(...bytes: number[]): Uint8Array {
  return Uint8Array.of(IAC, SB, ...escaped(Uint8Array.from(bytes)), IAC, SE);
}

/** Options above this one are rare, so a byte that is higher is more likely data. */
const LAST_COMMON_OPTION = 49;
export const NEGOTIATION_BYTES = 3;

/** Whether the first bytes of a connection are a Telnet peer's offer or request. */
export function beginsWithNegotiation([first, verb, option]: readonly number[]): boolean {
  return first === IAC && verb >= WILL && verb <= DONT && option <= LAST_COMMON_OPTION;
}

export interface TelnetListener {
  /** `bytes` is only valid during the call. */
  data(bytes: Uint8Array): void;
  /** A whole subnegotiation, from its option on. */
  subnegotiated(bytes: readonly number[]): void;
  /** The most bytes that a subnegotiation which begins so can have. */
  longest(bytes: readonly number[]): number;
  /** A subnegotiation had no end, and may have swallowed data. */
  truncated(): void;
  brokeIn(): void;
  /** The server has named an option, so it speaks Telnet. */
  negotiated(): void;
  /** The server has turned an option down, or off. */
  refused(option: number): void;
  reply(bytes: Uint8Array): void;
}

export class Telnet {
  #state: "data" | "command" | "option" | "sub" | "sub-command" = "data";
  #verb = 0;
  #sub: number[] = [];
  /** How many subnegotiations have begun. */
  #begun = 0;
  /** Options that are on or asked for, as `WILL option` for our side and `DO option` for the server's. */
  readonly #wanted = new Set([
    WILL << 8 | COM_PORT,
    ...[BINARY, SUPPRESS_GO_AHEAD].flatMap((option) => [WILL << 8 | option, DO << 8 | option]),
  ]);
  readonly #answered = new Set<number>();

  constructor(private readonly listener: TelnetListener) {}

  /** Our requests, to send first. Each has `NEGOTIATION_BYTES`, and the first is the one that matters. */
  greeting(): Uint8Array {
    return Uint8Array.from([...this.#wanted].flatMap((request) => [IAC, request >> 8, request & 0xff]));
  }

  /** A number for the subnegotiation that the stream is in the middle of, if it is. */
  get unfinished(): number | undefined {
    return this.#state === "sub" || this.#state === "sub-command" ? this.#begun : undefined;
  }

  /** Takes what comes next as data again. */
  breakOff(): void {
    this.#state = "data";
    this.listener.truncated();
  }

  feed(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length; at++) {
      if (this.#state !== "data") {
        this.#take(bytes[at]);
        continue;
      }
      const command = bytes.indexOf(IAC, at);
      const end = command < 0 ? bytes.length : command;
      if (end > at) this.listener.data(bytes.subarray(at, end));
      if (command >= 0) this.#state = "command";
      at = end;
    }
  }

  #take(byte: number): void {
    const state = this.#state;
    this.#state = "data";
    if (state === "command") return this.#command(byte);
    if (state === "option") return this.#negotiate(this.#verb, byte);
    if (state === "sub" && byte === IAC) return void (this.#state = "sub-command");
    if (state === "sub" || byte === IAC) {
      if (this.#sub.length >= this.listener.longest(this.#sub)) return this.breakOff();
      if (this.#sub.length < MOST_KEPT_BYTES) this.#sub.push(byte);
      return void (this.#state = "sub");
    }
    if (byte === SE) return this.listener.subnegotiated(this.#sub);
    this.breakOff();
    this.#command(byte);
  }

  #command(byte: number): void {
    if (byte === IAC) return this.listener.data(Uint8Array.of(IAC));
    if (byte === BRK) return this.listener.brokeIn();
    if (byte === SB) [this.#state, this.#sub, this.#begun] = ["sub", [], this.#begun + 1];
    if (byte >= WILL) [this.#state, this.#verb] = ["option", byte];
  }

  /** We asked for all that we want at the start, so the only replies are refusals, and each is sent once. */
  #negotiate(verb: number, option: number): void {
    this.listener.negotiated();
    const isOurSide = verb === DO || verb === DONT;
    const request = (isOurSide ? WILL : DO) << 8 | option;
    const isWanted = this.#wanted.has(request);
    if (verb === DONT || verb === WONT) return isWanted ? this.listener.refused(option) : undefined;
    if (isWanted || this.#answered.has(request)) return;
    this.#answered.add(request);
    // Some servers offer COM-PORT on their own side too, and wait for the answer.
    this.listener.reply(Uint8Array.of(IAC, isOurSide ? WONT : option === COM_PORT ? DO : DONT, option));
  }
}
