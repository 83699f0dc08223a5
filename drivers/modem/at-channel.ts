/** A modem in its command state: command lines go out, and results come back as lines of words. */
import type { Clock } from "../../base/clock.ts";

const [CR, LF] = [0x0d, 0x0a];
/** A modem may answer with the parity of the last call. */
export const CHARACTER_BITS = 0x7f;
const LONGEST_LINE_BYTES = 256;
/** A modem wants this long between a result and the next command. */
const COMMAND_GAP_MS = 100;
/** `OK`, from a modem that has not been told `V1` yet. It has no LF. */
export const NUMERIC_OK = "0";

export const CONNECT = /^CONNECT/;
export const RING = /^RING\b/;
/** Results of a dial after which the modem is surely on the hook. */
export const NO_CONNECTION = /^(NO CARRIER|BUSY|NO ANSWER|NO DIAL ?TONE|DELAYED|BLACKLISTED|ERROR)\b/;
export const OK = /^OK$/;

export function isResult(words: string): boolean {
  return [OK, CONNECT, RING, NO_CONNECTION].some((result) => result.test(words));
}

export interface AtListener {
  send(wire: Uint8Array): void;
  /** Each line, awaited or not. `words` holds only printable ASCII. */
  heard(wire: Uint8Array, words: string): void;
  /** An awaited `CONNECT` has come. `data` followed its LF, and is only valid during the call. */
  wentOnline(data: Uint8Array): void;
}

interface Wait {
  readonly isAwaited: (words: string) => boolean;
  readonly end: (words?: string) => void;
}

export class AtChannel {
  #wire: number[] = [];
  #text = "";
  /** The last text that a CR has ended. */
  #words = "";
  #wait: Wait | undefined;
  #resultAt = -Infinity;

  constructor(private readonly listener: AtListener, private readonly clock: Clock) {}

  receive(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length; at++) {
      const words = this.#take(bytes[at]);
      if (words === undefined) continue;
      if (isResult(words)) this.#resultAt = this.clock.now();
      if (!this.#wait?.isAwaited(words)) continue;
      this.#wait.end(words);
      if (CONNECT.test(words)) return this.listener.wentOnline(bytes.subarray(at + 1));
    }
  }

  /** Gives the words of a line that this byte ends. An empty line belongs to the next. */
  #take(byte: number): string | undefined {
    const character = byte & CHARACTER_BITS;
    this.#wire.push(byte);
    if (character !== CR && character !== LF) this.#text += String.fromCharCode(character);
    else [this.#words, this.#text] = [this.#text.replace(/[^ -~]/g, "").trim() || this.#words, ""];
    if (this.#wire.length >= LONGEST_LINE_BYTES) return this.#endLine("");
    const isEnded = character === LF ? this.#words !== "" : character === CR && this.#words === NUMERIC_OK;
    return isEnded ? this.#endLine(this.#words) : undefined;
  }

  #endLine(words: string): string {
    const wire = Uint8Array.from(this.#wire.splice(0));
    this.#text = this.#words = "";
    this.listener.heard(wire, words);
    return words;
  }

  /** Forgets a line that has begun. */
  dropInput(): void {
    if (this.#wire.length > 0) this.#endLine("");
  }

  /** Sends characters as they are. */
  send(text: string): void {
    this.listener.send(new TextEncoder().encode(text));
  }

  /** Sends a command line, once the modem is ready for one. */
  async command(line: string, signal: AbortSignal): Promise<void> {
    await this.sleep(this.#resultAt + COMMAND_GAP_MS - this.clock.now(), signal);
    this.send(`${line}\r`);
  }

  /** The next line that `isAwaited`, or undefined after `limitMs`. Rejects when the signal is aborted. */
  next(isAwaited: Wait["isAwaited"], limitMs: number, signal: AbortSignal): Promise<string | undefined> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const stop = () => {
        timer?.cancel();
        signal.removeEventListener("abort", giveUp);
        this.#wait = undefined;
      };
      const giveUp = () => {
        stop();
        reject(signal.reason);
      };
      const end = (words?: string) => {
        stop();
        resolve(words);
      };
      const timer = limitMs === Infinity ? undefined : this.clock.after(limitMs, end);
      signal.addEventListener("abort", giveUp);
      this.#wait = { isAwaited, end };
    });
  }

  async sleep(ms: number, signal: AbortSignal): Promise<void> {
    if (ms > 0) await this.next(() => false, ms, signal);
    signal.throwIfAborted();
  }
}
