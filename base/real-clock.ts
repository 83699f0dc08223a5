import { setImmediate } from "node:timers";
import type { Clock, Timer } from "./clock.ts";
import { TimerQueue } from "./timer-queue.ts";

/** A wake-up this late means that the process was stalled, and input that came in time may be waiting unread. */
const STALL_MS = 10;
const CATCH_UP_MS = 2;

/**
 * All of the gateway's timers on one native timer. Most are cancelled long before they are due, and that then costs
 * a heap operation and no system call.
 */
export class RealClock implements Clock {
  readonly #queue = new TimerQueue();
  #native: ReturnType<typeof setTimeout> | undefined;
  #wakeAt = Infinity;

  now(): number {
    return performance.now();
  }

  after(ms: number, action: () => void): Timer {
    const timer = this.#queue.add(this.now() + ms, action);
    if (timer.due < this.#wakeAt) this.#arm(timer.due);
    return timer;
  }

  /** Drops every timer, so that nothing keeps the process alive. */
  stop(): void {
    while (this.#queue.first) this.#queue.first.cancel();
    clearTimeout(this.#native);
    this.#wakeAt = Infinity;
  }

  #arm(due: number): void {
    clearTimeout(this.#native);
    const delay = due - this.now();
    this.#wakeAt = delay > 0 ? due : -Infinity;
    if (delay > 0) this.#native = setTimeout(() => this.#wake(due), Math.ceil(delay));
    else setImmediate(() => this.#wake(due));
  }

  #wake(due: number): void {
    const now = this.now();
    this.#wakeAt = -Infinity;
    if (now - due > STALL_MS) this.#native = setTimeout(() => this.#fire(now), CATCH_UP_MS);
    else this.#fire(now);
  }

  /** Timers set meanwhile are due after `until`, so a chain of them cannot starve I/O. */
  #fire(until: number): void {
    try {
      for (let timer = this.#queue.first; timer && timer.due <= until; timer = this.#queue.first) {
        timer.cancel();
        timer.action();
      }
    } finally {
      this.#wakeAt = Infinity;
      if (this.#queue.first) this.#arm(this.#queue.first.due);
    }
  }
}
