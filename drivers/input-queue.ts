/** What a port has read while its input is paused, in order: bytes, faults, and the end of the connection. */
import type { Clock, Timer } from "../base/clock.ts";

/** A paused port reads on until it holds this much, so that a short pause hides no XON, signal or hang-up. */
export const READ_AHEAD_BYTES = 65_536;

export interface InputQueueListener {
  data(bytes: Uint8Array): void;
  /** The queue's `size` has changed. */
  resized(): void;
}

export class InputQueue {
  /** The bytes that are waiting. A report counts as one. */
  size = 0;
  #items: (Uint8Array | (() => void))[] = [];
  #paused = false;
  #heldUntil = 0;
  #delivery: Timer | undefined;

  constructor(private readonly clock: Clock, private readonly listener: InputQueueListener) {}

  /** What comes next will have to wait. */
  get isHolding(): boolean {
    return this.#paused || this.size > 0;
  }

  /** When it last stopped holding input; Infinity while it holds. */
  get passingSince(): number {
    return this.isHolding ? Infinity : this.#heldUntil;
  }

  /** `bytes` is copied if it has to wait. */
  pass(bytes: Uint8Array): void {
    if (!this.isHolding) return this.listener.data(bytes);
    if (bytes.length > 0) this.#hold(bytes.slice(), bytes.length);
  }

  /** Runs `report` in its place among the data. */
  tell(report: () => void): void {
    if (this.isHolding) this.#hold(report, 1);
    else report();
  }

  #hold(item: Uint8Array | (() => void), size: number): void {
    this.#items.push(item);
    this.size += size;
    this.listener.resized();
  }

  pause(): void {
    this.#paused = true;
  }

  resume(): void {
    if (this.#paused) this.#heldUntil = this.clock.now();
    this.#paused = false;
    if (this.size === 0) return;
    this.#delivery ??= this.clock.after(0, () => {
      this.#delivery = undefined;
      this.#deliverWhile(() => !this.#paused);
    });
  }

  /** Delivers all that is waiting, paused or not. */
  drain(): void {
    this.#deliverWhile(() => true);
  }

  #deliverWhile(mayGoOn: () => boolean): void {
    while (this.#items.length > 0 && mayGoOn()) {
      const item = this.#items.shift()!;
      this.size -= typeof item === "function" ? 1 : item.length;
      if (typeof item === "function") item();
      else this.listener.data(item);
      this.#heldUntil = this.clock.now();
    }
    this.listener.resized();
  }

  clear(): void {
    this.#items = [];
    this.size = 0;
    this.#delivery?.cancel();
    this.#delivery = undefined;
  }
}
