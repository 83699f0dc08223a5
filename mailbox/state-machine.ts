/** A row of a table of transitions. Its target may be one of its sources, for an event that starts a state afresh. */
export type Transition<State, Event> = readonly [from: readonly State[], event: Event, to: State];

/** Follows a table of transitions. An event that has no row for the present state changes nothing. */
export class StateMachine<State extends string, Event extends string> {
  #state: State;

  constructor(
    private readonly transitions: readonly Transition<State, Event>[],
    initial: State,
    private readonly enter?: (state: State, event: Event) => void,
  ) {
    this.#state = initial;
  }

  get state(): State {
    return this.#state;
  }

  on(event: Event): void {
    const row = this.transitions.find(([from, cause]) => cause === event && from.includes(this.#state));
    if (!row) return;
    this.#state = row[2];
    this.enter?.(this.#state, event);
  }
}
