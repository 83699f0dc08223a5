import type { Clock, Timer } from "../base/clock.ts";

/** Tells when nothing has come for a while. One timer serves a whole reception, however many pieces it comes in. */
export class SilenceWatch {
  #timer: Timer | undefined;
  #limitMs = 0;
  /** Set when something comes while the timer runs. */
  #postponedTo = -Infinity;

  constructor(private readonly clock: Clock, private readonly fellSilent: () => void) {}

  /** Something has come now, so silence is `limitMs` away. */
  restart(limitMs: number): void {
    if (limitMs < this.#limitMs) this.stop();
    this.#limitMs = limitMs;
    this.#postponedTo = this.#timer ? this.clock.now() + limitMs : -Infinity;
    this.#timer ??= this.clock.after(limitMs, () => this.#check());
  }

  stop(): void {
    this.#timer?.cancel();
    this.#timer = undefined;
  }

  #check(): void {
    const leftMs = this.#postponedTo - this.clock.now();
    this.#timer = leftMs >= 1 ? this.clock.after(leftMs, () => this.#check()) : undefined;
    if (!this.#timer) this.fellSilent();
  }
}
