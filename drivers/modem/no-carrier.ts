/**
 * Keeps the modem's `NO CARRIER` out of a call's data.
 *
 * Bytes that may begin it are held for a moment. All of it, with silence behind, is put to the listener, since on a
 * port with signals it can come before the drop of DCD has been seen. Whatever turns out to be data is passed on.
 */
import { concat, NO_BYTES } from "../../base/bytes.ts";
import type { Clock, Timer } from "../../base/clock.ts";
import { CHARACTER_BITS } from "./at-channel.ts";

const RESULT = new TextEncoder().encode("\r\nNO CARRIER\r\n");
/** Many a record ends in CR LF, so that much is held only briefly. */
const LINE_END_BYTES = 2;
const [LINE_END_HOLD_MS, WORDS_HOLD_MS] = [50, 500];
const HOLD_CHARACTERS = 4;

export interface NoCarrierListener {
  data(bytes: Uint8Array): void;
  characterMs(): number;
  /** The silence behind the whole result after which `fellSilent` is called. */
  silenceMs(): number;
  /** The listener must now `release` the bytes or `takeResult`. */
  fellSilent(): void;
}

/** The length of the longest end of `bytes` with which the result begins. */
function matchAtEnd(bytes: Uint8Array): number {
  for (let length = Math.min(bytes.length, RESULT.length); length > 0; length--) {
    const start = bytes.length - length;
    if (RESULT.subarray(0, length).every((byte, at) => byte === (bytes[start + at] & CHARACTER_BITS))) return length;
  }
  return 0;
}

export class NoCarrierFilter {
  /** The latest input, as far as it matches. Its last `#held` bytes have not been passed on. */
  #match: Uint8Array = NO_BYTES;
  #held = 0;
  #timer: Timer | undefined;
  #heldUntil = 0;

  constructor(private readonly listener: NoCarrierListener, private readonly clock: Clock) {}

  /** When it last stopped holding input; Infinity while it holds. */
  get passingSince(): number {
    return this.#held > 0 ? Infinity : this.#heldUntil;
  }

  get hasResult(): boolean {
    return this.#match.length === RESULT.length;
  }

  receive(piece: Uint8Array): void {
    const bytes = this.#match.length > 0 ? concat(this.#match, piece) : piece;
    const unpassed = this.#held + piece.length;
    const matched = matchAtEnd(bytes);
    if (this.#held > 0) this.#heldUntil = this.clock.now();
    this.#match = bytes.slice(bytes.length - matched);
    this.#held = Math.min(matched, unpassed);
    this.#setTimer();
    if (unpassed > this.#held) this.listener.data(bytes.subarray(bytes.length - unpassed, bytes.length - this.#held));
  }

  #setTimer(): void {
    const { listener, clock } = this;
    this.#timer?.cancel();
    if (this.#held === 0) return;
    const wireMs = HOLD_CHARACTERS * listener.characterMs();
    const holdMs = this.#match.length > LINE_END_BYTES ? WORDS_HOLD_MS : LINE_END_HOLD_MS;
    this.#timer = this.hasResult
      ? clock.after(listener.silenceMs() + wireMs, () => listener.fellSilent())
      : clock.after(holdMs + wireMs, () => this.release());
  }

  /** Passes on what is held. A result that goes on from there is still recognised. */
  release(): void {
    const held = this.#stopHolding();
    if (this.hasResult) this.#match = this.#match.subarray(-LINE_END_BYTES);
    if (held.length > 0) this.listener.data(held);
  }

  /** Gives what is held, which is the modem's own. */
  takeResult(): Uint8Array {
    const held = this.#stopHolding();
    this.#match = NO_BYTES;
    return held;
  }

  #stopHolding(): Uint8Array {
    const held = this.#match.subarray(this.#match.length - this.#held);
    this.#timer?.cancel();
    if (this.#held > 0) this.#heldUntil = this.clock.now();
    this.#held = 0;
    return held;
  }
}
