import type { Clock } from "./clock.ts";

/** How long a long poll may wait, and what tells that its client has gone. */
export interface WaitLimit {
  readonly waitMs: number;
  readonly signal?: AbortSignal;
}

/** Calls `giveUp` when the wait runs out. Returns what stops it from doing so. */
function whenWaitEnds(clock: Clock, { waitMs, signal }: WaitLimit, giveUp: () => void): () => void {
  const timer = waitMs === Infinity ? undefined : clock.after(signal?.aborted ? 0 : waitMs, giveUp);
  signal?.addEventListener("abort", giveUp);
  return () => {
    timer?.cancel();
    signal?.removeEventListener("abort", giveUp);
  };
}

/**
 * Wakes those who wait for news. They fetch it themselves, by cursor, so one that never reads costs no memory and
 * slows nobody.
 */
export class Notifier {
  #waiters: Set<() => void> | undefined;
  #notifications = 0;
  #closed = false;

  constructor(private readonly clock: Clock) {}

  get closed(): boolean {
    return this.#closed;
  }

  notify(): void {
    this.#notifications++;
    const waiters = this.#waiters;
    this.#waiters = undefined;
    if (waiters) { for (const wake of waiters) wake(); }
  }

  /** There will be no more news: every wait ends, now and later. */
  close(): void {
    this.#closed = true;
    this.notify();
  }

  /** Resolves at the next `notify`, or when the wait runs out. */
  next(waitLimit: WaitLimit): Promise<void> {
    if (this.#closed) return Promise.resolve();
    return new Promise((resolve) => {
      const wake = () => {
        stopWatching();
        this.#waiters?.delete(wake);
        resolve();
      };
      const stopWatching = whenWaitEnds(this.clock, waitLimit, wake);
      (this.#waiters ??= new Set()).add(wake);
    });
  }

  /** Looks now and after each `notify`, until what it finds `isEnough` or the wait runs out. */
  async watch<T>(
    look: () => T | Promise<T>,
    isEnough: (found: T) => boolean,
    { waitMs, signal }: WaitLimit,
  ): Promise<T> {
    const deadline = this.clock.now() + waitMs;
    while (true) {
      const before = this.#notifications;
      const found = await look();
      const left = deadline - this.clock.now();
      if (isEnough(found) || left <= 0 || signal?.aborted || this.#closed) return found;
      // News that came during the look may not be in what it found.
      if (this.#notifications === before) await this.next({ waitMs: left, signal });
    }
  }
}
