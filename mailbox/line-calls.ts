/** The mailbox's open: the same calls that an HTTP client makes, as promises that never reject for a line's fault. */
import type { Clock, Timer } from "../base/clock.ts";
import { ERROR, type ErrorNumber, Refusal } from "../base/errors.ts";
import { Notifier } from "../base/notifier.ts";
import type { Open } from "../lines/calls/open.ts";
import type { CallRequest, Outcome } from "../lines/calls/operation.ts";
import type { Attributes, LineSettings } from "../lines/config/attribute.ts";
import type { LineState, ListChange } from "../protocols/protocol.ts";
import { ExchangeState } from "./exchange-state.ts";

/** Errors that say that the line is not there, and nothing about a station or a message. */
export const LINE_FAILURES: readonly ErrorNumber[] = [
  ERROR.NOT_OPEN,
  ERROR.STALE_OPEN,
  ERROR.LINE_DOWN,
  ERROR.MODEM_ERROR,
  ERROR.PATH_SWITCHED,
  ERROR.HANDLER_FAILED,
];

/** Looks at a pending call and may end it. Gives the time until it wants to look again. */
export type CallWatcher = () => number;

export class LineCalls {
  /** Finish what is under way, and start nothing more. */
  stopping = false;
  /** The time for stopping has run out, so every call ends at once as cancelled. */
  aborted = false;
  /** When a block was last read, or written and accepted. */
  blockAt = -Infinity;
  readonly exchange = new ExchangeState();
  readonly #wakeUps: Notifier;
  readonly #watchers = new Map<CallWatcher, Timer | undefined>();
  /** The settings that `adjust` has made. They are reused, since a protocol builds its tables once for each object. */
  readonly #variants = new Map<string, LineSettings>();

  constructor(readonly open: Open, readonly clock: Clock) {
    this.#wakeUps = new Notifier(clock);
  }

  get lineState(): LineState {
    return this.open.lineState;
  }

  get settings(): LineSettings {
    return this.open.session.settings;
  }

  /** Something has changed that a courier may be waiting for. */
  wake(): void {
    for (const watcher of this.#watchers.keys()) this.#runWatcher(watcher);
    this.#wakeUps.notify();
  }

  #runWatcher(watcher: CallWatcher): void {
    this.#watchers.get(watcher)?.cancel();
    const ms = watcher();
    // A watcher may wake the others, and so itself.
    this.#watchers.get(watcher)?.cancel();
    this.#watchers.set(watcher, ms === Infinity ? undefined : this.clock.after(ms, () => this.#runWatcher(watcher)));
  }

  /** Runs a watcher that belongs to no call, until it is disposed of. */
  watch(watcher: CallWatcher): Disposable {
    this.#runWatcher(watcher);
    return { [Symbol.dispose]: () => this.#forget(watcher) };
  }

  #forget(watcher: CallWatcher): void {
    this.#watchers.get(watcher)?.cancel();
    this.#watchers.delete(watcher);
  }

  /** Until the next `wake`, or for `ms`. */
  idle(ms = Infinity): Promise<void> {
    return this.stopping ? Promise.resolve() : this.#wakeUps.next({ waitMs: ms });
  }

  /** For all of `ms`, unless the calls are aborted. */
  async sleep(ms: number): Promise<void> {
    const end = this.clock.now() + ms;
    while (!this.aborted && this.clock.now() < end) await this.#wakeUps.next({ waitMs: end - this.clock.now() });
  }

  /** A refusal comes back as an outcome in which nothing was sent. */
  async call(request: CallRequest, watcher?: CallWatcher): Promise<Outcome> {
    let outcome: Outcome;
    try {
      if (this.aborted) throw new Refusal(ERROR.CANCELLED, "the mailbox was stopped");
      const operation = this.open.start(request);
      const ended = this.open.wait(operation, { waitMs: Infinity });
      if (watcher && !operation.outcome) this.#runWatcher(watcher);
      await ended;
      outcome = operation.outcome!;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      // These two can also come once a call has begun.
      const delivery = error.error === ERROR.NOT_OPEN || error.error === ERROR.HANDLER_FAILED ? "unknown" : "no";
      outcome = {
        completion: { error: error.error, mcw: 0, count: 0, delivery, detail: error.message },
        lineState: this.lineState,
      };
    }
    if (watcher) this.#forget(watcher);
    const { error, delivery } = outcome.completion;
    if (request.kind === "read" ? error === ERROR.OK : delivery === "yes") this.blockAt = this.clock.now();
    if (LINE_FAILURES.includes(error)) this.exchange.on("line failed");
    return outcome;
  }

  control(operation: string | number, parameter?: number): Promise<Outcome> {
    return this.call({ kind: "control", operation, parameter });
  }

  haltPoll(): void {
    try {
      this.open.haltPoll();
    } catch (error) {
      // The line is down, and that has ended the READ anyway.
      if (!(error instanceof Refusal)) throw error;
    }
  }

  /** CANCEL, but of one kind of call: on a full-duplex line the oldest may be the other. */
  cancel(kind: CallRequest["kind"]): void {
    this.open.uncollected.find((operation) => operation.kind === kind)?.running?.cancel();
  }

  /** Not through the open, since a change must not be lost while the line is down. */
  changeList(change: ListChange): void {
    this.open.session.station.changeList(change);
  }

  /** SETMODE, for values that the port has no part in. */
  adjust(changes: Pick<Attributes, "retries" | "waitOnWackText">): void {
    const { settings } = this;
    const { retries = settings.retries, waitOnWackText = settings.waitOnWackText } = changes;
    if (retries === settings.retries && waitOnWackText === settings.waitOnWackText) return;
    const vary = () => ({ ...settings, retries, waitOnWackText });
    this.open.session.useSettings(this.#variants.getOrInsertComputed(`${retries} ${waitOnWackText}`, vary));
  }

  stop(): void {
    this.stopping = true;
    this.wake();
  }

  abort(): void {
    this.stopping = this.aborted = true;
    for (const { running } of [...this.open.uncollected]) running?.cancel();
    this.wake();
  }
}
