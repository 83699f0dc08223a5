import type { Clock, Timer } from "../base/clock.ts";
import type { LineStore } from "../store/line-store.ts";

/** Where a line's flags are kept, and the names of those that were set when it was loaded. */
export interface FlagStorage {
  readonly store: LineStore;
  readonly flags: readonly string[];
  readonly clock: Clock;
}

/** On a busy line a flag is wanted again sooner than this, and so costs no write. */
const CLEARING_DELAY_MS = 100;

/**
 * Tells the next run that this one was in the middle of something. It is set ahead of that, and cleared at leisure:
 * a flag that stays too long only makes the next run careful.
 */
export class RecoveryFlag {
  #isStored: boolean;
  #setUntil: number;
  #clearing: Timer | undefined;

  constructor(private readonly name: string, private readonly storage: FlagStorage) {
    this.#isStored = storage.flags.includes(name);
    this.#setUntil = this.#isStored ? Infinity : -Infinity;
  }

  get isSet(): boolean {
    return this.storage.clock.now() < this.#setUntil;
  }

  /**
   * Changes are committed in order, so one that is asked for after this call need not wait for it. A flag that the
   * next run would have no use for is kept in memory only.
   */
  async set(isForNextRun = true): Promise<void> {
    this.#clearing?.cancel();
    this.#setUntil = Infinity;
    if (isForNextRun && !this.#isStored) await this.#store(true);
  }

  /** Clears it once `afterMs` have passed, unless it is set again by then. */
  clear(afterMs = 0): void {
    if (!this.isSet) return;
    const { clock } = this.storage;
    this.#clearing?.cancel();
    this.#setUntil = clock.now() + afterMs;
    if (this.#isStored) this.#clearing = clock.after(afterMs + CLEARING_DELAY_MS, () => this.save());
  }

  /** Stores a clearing that is due, and leaves no timer running. */
  async save(): Promise<void> {
    this.#clearing?.cancel();
    if (this.#isStored && !this.isSet) await this.#store(false);
  }

  async #store(isSet: boolean): Promise<void> {
    this.#isStored = isSet;
    // A store that fails takes no block either. If it fails, the next `set` tries again.
    await this.storage.store.setFlag(this.name, isSet).catch(() => this.#isStored = false);
  }
}

/** What a line must know of the exchange that an earlier run, or a lost port, broke off. */
export function recoveryFlagsOf(storage: FlagStorage): Record<"receiving" | "sending" | "doubting", RecoveryFlag> {
  return {
    /** The far end is sending, and may ask for a reply. */
    receiving: new RecoveryFlag("receiving", storage),
    /** The far end has the beginning of a message, and is waiting for the rest. */
    sending: new RecoveryFlag("sending", storage),
    /** The far end may have acknowledged a block, and must not conclude that we heard it. */
    doubting: new RecoveryFlag("doubting", storage),
  };
}

export type RecoveryFlags = ReturnType<typeof recoveryFlagsOf>;
