import type { Clock, Timer } from "../base/clock.ts";

/** Tells when nothing has come for a while. One timer serves a whole reception, however many pieces it comes in. */
export class SilenceWatch {
  #timer: Timer | undefined;
  #silentAt = 0;

  constructor(private readonly clock: Clock, private readonly fellSilent: () => void) {}

  /** Something has come now, so silence is `limitMs` away. */
  restart(limitMs: number): void {
    const silentAt = this.clock.now() + limitMs;
    if (silentAt < this.#silentAt) this.stop();
    this.#silentAt = silentAt;
    this.#timer ??= this.clock.after(limitMs, () => this.#check());
  }

  stop(): void {
    this.#timer?.cancel();
    this.#timer = undefined;
  }

  #check(): void {
    const leftMs = this.#silentAt - this.clock.now();
    this.#timer = leftMs >= 1 ? this.clock.after(leftMs, () => this.#check()) : undefined;
    if (!this.#timer) this.fellSilent();
  }
}
