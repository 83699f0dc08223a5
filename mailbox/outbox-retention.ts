import type { Clock, Timer } from "../base/clock.ts";
import { removeInSteps } from "../store/failure.ts";
import type { LineStore } from "../store/line-store.ts";

const PRUNE_INTERVAL_MS = 60_000;
/** Delivered and failed messages that are kept, however new they are. */
const MOST_FINISHED = 1_000_000;
/** Rows that one commit removes. */
export const PRUNE_ROWS = 1024;

export interface RetainedOutbox {
  retentionMs(): number;
  lastId(): number;
  /** Gives how many of them it has removed. */
  remove(ids: readonly number[]): Promise<number>;
}

/** Removes an outbox's delivered and failed messages once they are old. With none of those, it sets no timer. */
export class OutboxRetention {
  #timer: Timer | undefined;
  /** A message has finished since the pruning under way began. */
  #isAskedAgain = false;
  #isClosed = false;

  constructor(
    private readonly outbox: RetainedOutbox,
    private readonly store: LineStore,
    private readonly clock: Clock,
  ) {}

  pruneLater(): void {
    if (this.#isClosed) return;
    this.#isAskedAgain = true;
    this.#timer ??= this.clock.after(Math.min(this.outbox.retentionMs(), PRUNE_INTERVAL_MS) + 1, async () => {
      this.#isAskedAgain = false;
      // The store reports its own failures, after which this is tried again.
      const hasMore = await this.#prune().catch(() => true);
      this.#timer = undefined;
      if (hasMore || this.#isAskedAgain) this.pruneLater();
    });
  }

  /** Gives whether any finished message may be left. */
  async #prune(): Promise<boolean> {
    const { outbox, store } = this;
    const [finishedBy, lastDropped] = [Date.now() - outbox.retentionMs(), outbox.lastId() - MOST_FINISHED];
    let left = 0;
    await removeInSteps(PRUNE_ROWS, async (most) => {
      const oldest = await store.oldestFinished(most);
      const expired = oldest.filter(({ id, finished_at }) => finished_at! <= finishedBy || id <= lastDropped);
      const removed = await outbox.remove(expired.map(({ id }) => id));
      left = oldest.length - removed;
      return removed;
    });
    return left > 0;
  }

  close(): void {
    this.#isClosed = true;
    this.#timer?.cancel();
  }
}
