import { ERROR, Refusal } from "../base/errors.ts";

/** Commands that may wait their turn at once. */
const MOST_WAITING = 10_000;

/** Commands on the same name run one after another; the others run side by side. */
export class CommandQueue {
  readonly #last = new Map<string, Promise<unknown>>();
  #waiting = 0;
  #closed = false;

  /** All names are claimed at once, so two commands cannot wait for each other. */
  take<T>(names: readonly string[], action: () => T | Promise<T>): Promise<T> {
    if (this.#waiting >= MOST_WAITING) {
      return Promise.reject(new Refusal(ERROR.NO_ROOM, "too many commands are waiting"));
    }
    this.#waiting++;
    const result = Promise.all(names.map((name) => this.#last.get(name))).then(() => {
      if (this.#closed) throw new Refusal(ERROR.LINE_DOWN, "the gateway is stopping");
      return action();
    });
    const ended: Promise<unknown> = result.catch(() => {}).then(() => {
      this.#waiting--;
      for (const name of names) if (this.#last.get(name) === ended) this.#last.delete(name);
    });
    for (const name of names) this.#last.set(name, ended);
    return result;
  }

  /** Waits for the commands that have been given so far, except those on `name`. */
  async allBut(name?: string): Promise<void> {
    await Promise.all([...this.#last].filter(([other]) => other !== name).map(([, ended]) => ended));
  }

  /** Refuses the commands that have not begun. */
  close(): void {
    this.#closed = true;
  }
}
