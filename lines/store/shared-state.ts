/** Where a packed group stands. The gateway's thread sets `asked`, and the writer's answers with one of the others. */
export const STATES = { committed: 0, asked: 1, failed: 2 } as const;

type State = typeof STATES[keyof typeof STATES];

/** One word that two threads share, and take turns to change. */
export class SharedState {
  readonly #word: Int32Array;

  constructor(readonly memory: SharedArrayBuffer = new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT)) {
    this.#word = new Int32Array(memory);
  }

  set(state: State): void {
    Atomics.store(this.#word, 0, state);
    Atomics.notify(this.#word, 0);
  }

  /** Gives what the other thread has changed it to. */
  async changeFrom(state: State): Promise<State> {
    while (Atomics.load(this.#word, 0) === state) await Atomics.waitAsync(this.#word, 0, state).value;
    return this.#word[0] as State;
  }
}
