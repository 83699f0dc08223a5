/** How a mailbox shares a line that either end may want: how long its turns are, and when it may bid again. */
import type { Clock } from "../../base/clock.ts";
import { digestOf } from "../duplicate-detector.ts";

export const TURN_MS = 5000;
const TURN_MESSAGES = 64;
/** When both ends have messages, turns are shorter. */
export const SHARED_TURN_MESSAGES = 8;
/** A far end that has sent within this time is taken to have more. */
const SHARED_FOR_MS = 60_000;
const JITTER_STEPS = 1000;

export class TurnTaking {
  /** The far end has the first chance to bid until then. */
  #yieldUntil = 0;
  #receivedAt = -Infinity;
  #collisions = 0;

  /** `seed` must differ from the far end's. */
  constructor(private readonly clock: Clock, private readonly seed: string) {}

  untilMayBidMs(): number {
    return this.#yieldUntil - this.clock.now();
  }

  /** Gives the test of whether the turn goes on after so many messages. */
  beginTurn(): (sent: number) => boolean {
    const startedAt = this.clock.now();
    const most = startedAt - this.#receivedAt < SHARED_FOR_MS ? SHARED_TURN_MESSAGES : TURN_MESSAGES;
    return (sent) => sent < most && this.clock.now() - startedAt < TURN_MS;
  }

  blockCame(): void {
    this.#receivedAt = this.clock.now();
  }

  /** Leaves the far end `gapMs` in which to bid. */
  yieldFor(gapMs: number): void {
    this.#yieldUntil = this.clock.now() + gapMs;
  }

  /** For a far end that has asked for the line. The jitter parts two primaries, which would collide for ever. */
  yieldToFarEnd(timeoutMs: number): void {
    const digest = digestOf(new TextEncoder().encode(`${this.seed} ${++this.#collisions}`));
    this.yieldFor(timeoutMs * (1 + digest % JITTER_STEPS / JITTER_STEPS));
  }

  stopYielding(): void {
    this.#yieldUntil = 0;
  }
}
