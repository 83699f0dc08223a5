/**
 * A supervisor's address list, and the order in which it is polled.
 *
 * The cursor rests on the entry after the one last polled, whatever that one answered. A pass is one lap from where
 * the READ found the cursor, without the disabled and nonresponding entries. Between `beginRead` and `endRead` the
 * list stands still: CHANGELIST is noted for later, and HALTPOLL lets the exchange on the line finish, so that we
 * never talk over a station.
 */
import type { Clock } from "../base/clock.ts";
import { ERROR, type ErrorNumber, Refusal } from "../base/errors.ts";
import { AddressList, ENTRY_MASK, type EntryFormat } from "./address-list.ts";
import { type Procedure, until } from "./procedure.ts";
import type { ListChange, ListDefinition, ListEntryStatus } from "./protocol.ts";

/** The bit that makes CONTROL 13's parameter a specific poll. The rest of the parameter is the entry number. */
export const SPECIFIC_POLL = 0x8000;
const MOST_PASSES = 127;

/** Polls one entry, retries and all. 176 says that it had nothing to send, and 171 that it is nonresponding. */
export type PollOnce<Outcome> = (address: Uint8Array, entry: number) => Procedure<Outcome>;

export class PollList extends AddressList {
  /** 0 until something has been polled. */
  lastPolled = 0;
  #pollCount = 0;
  #cursor = 0;
  #specific: number | undefined;
  readonly #nonresponding = new Set<number>();
  /** Changes that wait for the READ to end. Only the latest for each entry is kept, which bounds their number. */
  readonly #deferred = new Map<number | string, ListChange>();
  #reading = false;
  #halted = false;
  #endInterval: (() => void) | undefined;

  constructor(format: EntryFormat, private readonly clock: Clock) {
    super(format, MOST_PASSES);
  }

  get pollCount(): number {
    return this.#pollCount;
  }

  override define(definition: ListDefinition): void {
    super.define(definition);
    this.#pollCount = this.entries().filter(({ kind }) => kind === "poll").length;
    this.#cursor = this.lastPolled = 0;
    this.#specific = undefined;
    this.#nonresponding.clear();
  }

  /** A bad change is refused at once, even while a good one would wait for the READ to end. */
  override change(change: ListChange): void {
    this.requireDefined();
    if ("entry" in change) this.entry(change.entry);
    if ("pollingType" in change) this.checkPollingType(change.pollingType);
    if (this.#reading) {
      this.#deferred.set("entry" in change ? change.entry : "pollingType" in change ? "type" : "restore", change);
    } else if ("entry" in change) super.change(change);
    else if ("pollingType" in change) this.pollingType = change.pollingType;
    else this.#nonresponding.clear();
  }

  override status(): ListEntryStatus[] {
    return super.status().map((status) => ({ ...status, nonresponding: this.#nonresponding.has(status.entry) }));
  }

  /** Refuses with 590 anything but an enabled select entry. */
  addressToSelect(entry: number): Uint8Array {
    const { kind, active, bytes } = this.entry(entry);
    if (kind === "poll") {
      throw new Refusal(ERROR.BAD_PARAMETER, `entry: ${entry} is a poll entry, and a WRITE needs a select entry`);
    }
    if (!active) throw new Refusal(ERROR.BAD_PARAMETER, `entry: select entry ${entry} is disabled`);
    return bytes;
  }

  /** The next `poll` polls just this entry, whatever its flags. CONTROL 13's parameter may be given as it is. */
  armSpecificPoll(parameter: number): void {
    this.entry(parameter & ENTRY_MASK, "the entry in parameter");
    this.#specific = parameter & ENTRY_MASK;
  }

  /** A READ has begun, whether or not it polls at once. */
  beginRead(): void {
    this.#reading = true;
  }

  /** To be called as any call ends, however it does. */
  endRead(): void {
    this.#reading = this.#halted = false;
    for (const change of this.#deferred.values()) this.change(change);
    this.#deferred.clear();
  }

  /** HALTPOLL. With no READ it does nothing. */
  halt(): void {
    this.#halted = this.#reading;
    this.#endInterval?.();
  }

  /** Polls until an entry gives anything but 176, which is then the result. Each use has a fresh count of passes. */
  *poll<Outcome extends { readonly error: ErrorNumber }>(
    intervalMs: number,
    pollOnce: PollOnce<Outcome>,
  ): Procedure<Outcome | { readonly error: typeof ERROR.POLLING_ENDED; readonly detail?: string }> {
    const specific = this.#specific;
    const lap = specific === undefined ? this.#lap() : [specific];
    if (lap.length === 0) return { error: ERROR.POLLING_ENDED, detail: "no poll entry is both enabled and responding" };
    const passes = specific === undefined ? this.pollingType || Infinity : 1;
    for (let pass = 0; pass < passes; pass++) {
      if (pass > 0 && intervalMs > 0 && !this.#halted) yield* this.#pause(intervalMs);
      for (const entry of lap) {
        if (this.#halted) return { error: ERROR.POLLING_ENDED };
        if (specific === undefined) this.#cursor = entry + 1;
        this.#specific = undefined;
        this.lastPolled = entry;
        const outcome = yield* pollOnce(this.entry(entry).bytes, entry);
        if (outcome.error === ERROR.NO_RESPONSE) this.#nonresponding.add(entry);
        if (outcome.error !== ERROR.POLLING_ENDED) return outcome;
      }
    }
    return { error: ERROR.POLLING_ENDED };
  }

  #lap(): number[] {
    const entries = this.entries();
    return Array.from({ length: this.#pollCount }, (_, step) => (this.#cursor + step) % this.#pollCount)
      .filter((entry) => entries[entry].active && !this.#nonresponding.has(entry));
  }

  #pause(ms: number): Procedure<void> {
    return until<void>((resume) => {
      const timer = this.clock.after(ms, resume);
      this.#endInterval = resume;
      return () => {
        this.#endInterval = undefined;
        timer.cancel();
      };
    });
  }
}
