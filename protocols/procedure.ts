/**
 * A call is written as a generator that yields whenever it waits, so that it reads like the rows of a protocol's
 * table. It runs synchronously from the byte or the timer that wakes it: no promises, so no scheduling to vary.
 */
import type { Clock } from "../base/clock.ts";
import type { ErrorNumber } from "../base/errors.ts";

/** Starts a wait and returns what ends it early. `resume` may be called at once. */
export type Wait<T> = (resume: (value: T) => void) => () => void;

export type Procedure<T> = Generator<Wait<unknown>, T, unknown>;

export function* until<T>(wait: Wait<T>): Procedure<T> {
  return (yield wait) as T;
}

export function sleep(clock: Clock, ms: number): Procedure<void> {
  return until<void>((resume) => {
    const timer = clock.after(ms, resume);
    return () => timer.cancel();
  });
}

/** A procedure that has nothing to wait for. */
// deno-lint-ignore require-yield
export function* atOnce<T>(result: T): Procedure<T> {
  return result;
}

/** Thrown inside a procedure to end the call from any depth, for a fault of the line itself. */
export class LineFault extends Error {
  constructor(readonly error: ErrorNumber, detail: string) {
    super(detail);
  }
}

/** Runs one procedure. */
export class Task<T> {
  #stopWaiting: (() => void) | undefined;
  #turn = 0;
  #ended = false;
  #stepping = false;

  constructor(
    private readonly procedure: Procedure<T>,
    private readonly returned: (result: T) => void,
    private readonly faulted: (fault: LineFault) => void,
  ) {}

  run(): void {
    this.#advance(undefined);
  }

  /** Ends the procedure where it waits. Its `finally` blocks run, and must not wait. */
  abort(): void {
    if (this.#ended) return;
    this.#ended = true;
    this.#stopWaiting?.();
    // A procedure aborted by its own action is still running, and stops at its next wait.
    if (!this.#stepping) this.procedure.return(undefined as T);
  }

  #advance(value: unknown): void {
    while (!this.#ended) {
      const step = this.#step(value);
      if (!step || this.#ended) return;
      if (step.done) {
        this.#ended = true;
        return this.returned(step.value);
      }
      const turn = ++this.#turn;
      let starting = true;
      const stopWaiting = step.value((resumedWith) => {
        if (turn !== this.#turn || this.#ended) return;
        this.#turn++;
        if (starting) return void (value = resumedWith);
        stopWaiting();
        this.#stopWaiting = undefined;
        this.#advance(resumedWith);
      });
      starting = false;
      if (turn === this.#turn && !this.#ended) return void (this.#stopWaiting = stopWaiting);
      stopWaiting();
    }
  }

  #step(value: unknown): IteratorResult<Wait<unknown>, T> | undefined {
    this.#stepping = true;
    try {
      const step = this.procedure.next(value);
      this.#stepping = false;
      return step;
    } catch (error) {
      this.#stepping = false;
      if (!(error instanceof LineFault)) throw error;
      if (this.#ended) return;
      this.#ended = true;
      this.faulted(error);
    }
  }
}
