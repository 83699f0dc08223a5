/**
 * Drops the copy of our own output that a two-wire RS-485 adapter hands back.
 *
 * An answer may begin as the question did, so bytes that match are held until a whole transmission has. If a byte
 * differs, or the rest does not come in time, they were no echo and are passed on.
 */
import { concat } from "../base/bytes.ts";
import type { Clock, Timer } from "../base/clock.ts";

import type { LineSettings } from "./config/attribute.ts";

/** What ends every transmission on a synchronous line. */
const PAD = 0xff;
/** How long after a transmission has left its echo may still come: half a timeout, within these limits. */
const [LEAST_WAIT_MS, LONGEST_WAIT_MS] = [20, 400];

export interface EchoListener {
  data(bytes: Uint8Array): void;
  /** The echo of one transmission differed, or did not come. */
  echoFailed(): void;
  /** How long the port has been read without a pause. */
  readingMs(): number;
}

interface Expected {
  readonly wire: Uint8Array;
  /** The bits of a byte that the wire carries. */
  readonly mask: number;
  readonly followsPads: boolean;
  /** Set once it has left. */
  waitMs?: number;
}

export class EchoFilter {
  #expected: Expected[] = [];
  /** The bytes, as they came, that match the beginning of the oldest transmission. */
  #held: Uint8Array[] = [];
  #matched = 0;
  #timer: Timer | undefined;

  constructor(private readonly listener: EchoListener, private readonly clock: Clock) {}

  /** Gives what to call when the transmission has left, with the time that it still needs on a far wire. */
  expect(wire: Uint8Array, { synchronous, dataBits, timeoutMs }: LineSettings): (lagMs: number) => void {
    const expected: Expected = { wire, mask: synchronous ? 0xff : (1 << dataBits) - 1, followsPads: synchronous };
    if (wire.length > 0) this.#expected.push(expected);
    return (lagMs) => {
      expected.waitMs = lagMs + Math.min(Math.max(timeoutMs / 2, LEAST_WAIT_MS), LONGEST_WAIT_MS);
      if (expected === this.#expected[0]) this.#watch();
    };
  }

  /** What had not left never will, so its echo is waited for no longer than that of the rest. */
  outputDiscarded(): void {
    for (const expected of this.#expected) expected.waitMs ??= LONGEST_WAIT_MS;
    this.#watch();
  }

  receive(bytes: Uint8Array): void {
    if (this.#expected.length === 0) return this.listener.data(bytes);
    // The listener hears last: it may answer at once, and these bytes came before that answer.
    const input: Uint8Array[] = [];
    let at = 0;
    while (at < bytes.length && this.#expected.length > 0) {
      const [{ wire, mask, followsPads }] = this.#expected;
      const from = at;
      while (at < bytes.length && this.#matched < wire.length && ((bytes[at] ^ wire[this.#matched]) & mask) === 0) {
        at++;
        this.#matched++;
      }
      if (at > from) this.#held.push(bytes.slice(from, at));
      if (this.#matched === wire.length) this.#forgetOldest();
      // A station answers a block before the pad that follows it has come.
      else if (followsPads && this.#matched === 0 && bytes[at] === PAD) input.push(bytes.subarray(at, ++at));
      else if (at < bytes.length) return this.#retry(input, bytes.subarray(at));
    }
    this.#watch();
    this.#pass([...input, bytes.subarray(at)]);
  }

  /** The oldest transmission has had no echo. What has come may still be that of the next. */
  #retry(input: Uint8Array[], rest: Uint8Array): void {
    const unmatched = concat(...input, ...this.#held, rest);
    this.#forgetOldest();
    this.listener.echoFailed();
    this.#watch();
    if (unmatched.length > 0) this.receive(unmatched);
  }

  /** Input is damaged or has broken off here, so what is held cannot become a whole echo. */
  giveUp(): void {
    const held = this.#held;
    while (this.#expected.length > 0) {
      this.#forgetOldest();
      this.listener.echoFailed();
    }
    this.#watch();
    this.#pass(held);
  }

  #forgetOldest(): void {
    this.#expected.shift();
    this.#held = [];
    this.#matched = 0;
  }

  #pass(pieces: Uint8Array[]): void {
    const bytes = concat(...pieces);
    if (bytes.length > 0) this.listener.data(bytes);
  }

  #watch(): void {
    this.#timer?.cancel();
    const waitMs = this.#expected.at(0)?.waitMs;
    if (waitMs === undefined) return;
    this.#timer = this.clock.after(waitMs, () => {
      if (this.listener.readingMs() + 1 < waitMs) this.#watch();
      else this.#retry([], new Uint8Array());
    });
  }
}
