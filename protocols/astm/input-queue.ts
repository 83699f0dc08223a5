/** Input that waits for a station's procedure, in order. */
import type { Clock } from "../../base/clock.ts";
import { type Procedure, until } from "../procedure.ts";
import type { Frame } from "./decoder.ts";
import type { Input } from "./receiver.ts";

/** A sender that waits for its replies never has more than a few waiting. */
const MOST_INPUTS = 64;

export class InputQueue {
  #inputs: Input[] = [];
  #wake: (() => void) | undefined;

  constructor(private readonly clock: Clock) {}

  get first(): Input | undefined {
    return this.#inputs[0];
  }

  get isFull(): boolean {
    return this.#inputs.length >= MOST_INPUTS;
  }

  add(input: Input): void {
    // A run of noise says no more than its first byte, and must not crowd out a reply.
    if (input.kind !== "noise" || this.#inputs.at(-1)?.kind !== "noise") this.#inputs.push(input);
    this.wake();
  }

  takeAll(): Input[] {
    return this.#inputs.splice(0);
  }

  /** Drops the copies of a frame that come before the next good one. */
  dropCopies(isCopy: (frame: Frame) => boolean): void {
    let hasMovedOn = false;
    this.#inputs = this.#inputs.filter((input) => {
      if (hasMovedOn || input.kind !== "frame" || input.frame.flaw) return true;
      return hasMovedOn = !isCopy(input.frame);
    });
  }

  /** Has a waiting procedure look again. */
  wake(): void {
    this.#wake?.();
  }

  /** Waits until `isDone`, or the time that `deadline` gives, which may move on meanwhile. */
  *waitFor(isDone: () => boolean, deadline: () => number): Procedure<void> {
    for (let hasExpired = false; !isDone() && !hasExpired;) {
      const dueAt = deadline();
      const wasWoken = yield* until<boolean>((resume) => {
        const timer = this.clock.after(dueAt - this.clock.now(), () => resume(false));
        this.#wake = () => isDone() && resume(true);
        return () => {
          timer.cancel();
          this.#wake = undefined;
        };
      });
      hasExpired = !wasWoken && deadline() <= dueAt;
    }
  }

  /** The next input. Undefined at the deadline, or once `isHalted`. */
  *next(deadline: () => number, isHalted = () => false): Procedure<Input | undefined> {
    yield* this.waitFor(() => this.#inputs.length > 0 || isHalted(), deadline);
    return this.#inputs.shift();
  }
}
