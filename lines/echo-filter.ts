/**
 * Drops the copy of our own output that a two-wire RS-485 adapter hands back.
 *
 * An answer may begin as the question did, so bytes that match are held until a whole transmission has. If a byte
 * differs, or the rest does not come in time, they were no echo and are passed on.
 */
import { concat, NO_BYTES } from "../base/bytes.ts";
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
  readonly waitMs: number;
  /** When it has left the last wire. Undefined until the port has sent it. */
  leftAt?: number;
}

export class EchoFilter {
  readonly #expected: Expected[] = [];
  /** The bytes, as they came, that match the beginning of the oldest transmission. */
  #held: Uint8Array[] = [];
  #matched = 0;
  #lastMatchAt = -Infinity;
  #timer: Timer | undefined;

  constructor(private readonly listener: EchoListener, private readonly clock: Clock) {}

  /** Gives what to call when the transmission has left, with the time that it still needs on a far wire. */
  expect(wire: Uint8Array, { synchronous, dataBits, timeoutMs }: LineSettings): (lagMs: number) => void {
    const expected: Expected = {
      wire,
      mask: synchronous ? 0xff : (1 << dataBits) - 1,
      followsPads: synchronous,
      waitMs: Math.min(Math.max(timeoutMs / 2, LEAST_WAIT_MS), LONGEST_WAIT_MS),
    };
    if (wire.length > 0) this.#expected.push(expected);
    return (lagMs) => {
      expected.leftAt = this.clock.now() + lagMs;
      if (expected === this.#expected[0]) this.#setTimer();
    };
  }

  /** What had not left never will, so its echo is waited for no longer than that of the rest. */
  outputDiscarded(): void {
    for (const expected of this.#expected) expected.leftAt ??= this.clock.now();
    this.#setTimer();
  }

  receive(piece: Uint8Array): void {
    if (this.#expected.length === 0) return this.listener.data(piece);
    // The listener hears last: it may answer at once, and these bytes came before that answer.
    const pads: number[] = [];
    let bytes = piece;
    while (bytes.length > 0 && this.#expected.length > 0) {
      const [{ wire, followsPads }] = this.#expected;
      bytes = this.#match(bytes);
      if (this.#matched === wire.length) {
        this.#forgetOldest();
      } else if (followsPads && this.#matched === 0 && bytes[0] === PAD) {
        // A station answers a block before the pad that follows it has come.
        pads.push(PAD);
        bytes = bytes.subarray(1);
      } else if (bytes.length > 0) {
        bytes = this.#failOldest(bytes);
      }
    }
    this.#setTimer();
    this.#pass(concat(pads, bytes));
  }

  /** Holds the bytes that go on with the oldest transmission, and gives the others. */
  #match(bytes: Uint8Array): Uint8Array {
    const [{ wire, mask }] = this.#expected;
    const most = Math.min(bytes.length, wire.length - this.#matched);
    let count = 0;
    while (count < most && ((bytes[count] ^ wire[this.#matched + count]) & mask) === 0) count++;
    if (count === 0) return bytes;
    this.#held.push(bytes.slice(0, count));
    this.#matched += count;
    this.#lastMatchAt = this.clock.now();
    return bytes.subarray(count);
  }

  /** The oldest transmission has had no echo. Gives what was held and `rest`, which may be the echo of the next. */
  #failOldest(rest: Uint8Array = NO_BYTES): Uint8Array {
    const unmatched = this.#held.length > 0 ? concat(...this.#held, rest) : rest;
    this.#forgetOldest();
    this.listener.echoFailed();
    return unmatched;
  }

  /** Input is damaged or has broken off here, so what is held cannot become a whole echo. */
  giveUp(): void {
    const held = concat(...this.#held);
    while (this.#expected.length > 0) this.#failOldest();
    this.#setTimer();
    this.#pass(held);
  }

  #forgetOldest(): void {
    this.#expected.shift();
    this.#held = [];
    this.#matched = 0;
  }

  #pass(bytes: Uint8Array): void {
    if (bytes.length > 0) this.listener.data(bytes);
  }

  /** How much longer the oldest echo is waited for. An echo that is still coming, or a paused port, extends that. */
  #leftMs(): number {
    const oldest = this.#expected.at(0);
    if (oldest?.leftAt === undefined) return Infinity;
    const silentMs = Math.min(this.clock.now() - Math.max(oldest.leftAt, this.#lastMatchAt), this.listener.readingMs());
    return oldest.waitMs - silentMs;
  }

  #setTimer(): void {
    this.#timer?.cancel();
    const leftMs = this.#leftMs();
    if (leftMs === Infinity) return;
    this.#timer = this.clock.after(Math.max(leftMs, 0), () => {
      const held = this.#leftMs() < 1 ? this.#failOldest() : NO_BYTES;
      this.#setTimer();
      this.#pass(held);
    });
  }
}
