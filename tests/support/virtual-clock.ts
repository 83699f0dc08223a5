import { setImmediate } from "node:timers/promises";
import type { Clock, Timer } from "../../base/clock.ts";
import { TimerQueue } from "../../base/timer-queue.ts";

/** Time that moves only when a test moves it. */
export class VirtualClock implements Clock {
  #now = 0;
  readonly #queue = new TimerQueue();

  now(): number {
    return this.#now;
  }

  after(ms: number, action: () => void): Timer {
    return this.#queue.add(this.#now + Math.max(ms, 0), action);
  }

  get pendingTimers(): number {
    return this.#queue.size;
  }

  /** Fires the next timer if it is due by `limit`. */
  step(limit = Infinity): boolean {
    const timer = this.#queue.first;
    if (!timer || timer.due > limit) return false;
    timer.cancel();
    this.#now = timer.due;
    timer.action();
    return true;
  }

  /** For code without promises. */
  advance(ms: number): void {
    const end = this.#now + ms;
    while (this.step(end));
    this.#now = end;
  }

  /** Lets promises settle after each timer. Stops early, and returns true, once `isDone`. */
  async runUntil(isDone: () => boolean, limitMs: number): Promise<boolean> {
    const end = this.#now + limitMs;
    do {
      await setImmediate();
      if (isDone()) return true;
    } while (this.step(end));
    this.#now = end;
    return false;
  }

  async run(ms: number): Promise<void> {
    await this.runUntil(() => false, ms);
  }
}
