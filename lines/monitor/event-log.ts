import type { Clock, Timer } from "../../base/clock.ts";
import { Notifier, type WaitLimit } from "../../base/notifier.ts";
import type { EventRow, EventScan, EventStore } from "../../store/event-store.ts";
import { objectIn } from "../../store/stored-json.ts";
import { excessOfStored, excessOver, sourceOf } from "./event-retention.ts";
import { type EventData, type EventKind, EVENTS, type EventSubject, type LoggedEvent } from "./events.ts";

/** Events held in memory while the store takes none, and how many of them stay when there are more. */
const [MOST_UNSAVED, KEPT_UNSAVED] = [10_000, 9000];
const SAVE_RETRY_MS = 5000;
/** Sooner, since nobody can read an event until a shared store has it. */
const SHARED_SAVE_RETRY_MS = 500;
/** Seqs that are reserved in the store ahead of their use. A crash skips what is left of them. */
const RESERVED_SEQS = 100_000;
/** Old events are dropped each time that so many new ones have been stored. */
const PRUNE_EVERY = 1000;
/** How often a reader that waits looks for the events of other gateways. */
const SHARED_LOOK_MS = 250;

/** An event as it is raised. A shared store gives it its seq only later. */
export type RaisedEvent = Omit<LoggedEvent, "seq"> & { readonly seq?: number };

export interface EventQuery {
  /** Left out: the newest `limit` events. */
  readonly after?: number;
  readonly limit: number;
  readonly lines?: readonly string[];
  readonly number?: number;
  readonly critical?: boolean;
}

export interface EventPage {
  readonly events: LoggedEvent[];
  /** The `after` of the next request. */
  readonly cursor: number;
}

const KINDS = Object.values(EVENTS);

function toEvent({ seq, time, number, line, ldev, message, data }: EventRow): LoggedEvent {
  const { name, critical } = KINDS.find((kind) => kind.number === number) ?? EVENTS.unknown;
  return {
    seq,
    time: new Date(time).toISOString(),
    subsystem: "TANDEM.ENVOY.F40",
    number,
    name,
    critical,
    line: line ?? undefined,
    ldev: ldev ?? undefined,
    message,
    data: objectIn(data) as EventData | undefined ?? { damaged: true },
  };
}

function numbersOf({ number, critical }: EventQuery): number[] | undefined {
  if (number === undefined && critical === undefined) return;
  return KINDS.filter((kind) =>
    (number ?? kind.number) === kind.number && (critical ?? kind.critical) === kind.critical
  )
    .map((kind) => kind.number);
}

/**
 * Raising an event never waits. A reader sees it once it is stored, or once the store has refused it; but never
 * before its seq is reserved, so that no later run can give that seq to another event. In a shared store it has
 * no seq, and so cannot be read, until it is stored.
 */
export class EventLog {
  readonly #news: Notifier;
  #lastSeq: number;
  /** The store has taken or refused every event up to this one. */
  #triedSeq: number;
  #reservedSeq: number;
  #prunedAtSeq = -Infinity;
  #unsaved: EventRow[] = [];
  #saving: Promise<void> | undefined;
  #retry: Timer | undefined;

  private constructor(
    private readonly store: EventStore,
    lastSeq: number,
    private readonly clock: Clock,
    private readonly log: (event: RaisedEvent) => void,
  ) {
    this.#news = new Notifier(clock);
    this.#lastSeq = this.#triedSeq = this.#reservedSeq = lastSeq;
    this.#save();
  }

  static async open(store: EventStore, clock: Clock, log: (event: RaisedEvent) => void): Promise<EventLog> {
    return new EventLog(store, await store.lastSeq(), clock, log);
  }

  get closed(): boolean {
    return this.#news.closed;
  }

  #visibleSeq(): number | Promise<number> {
    return this.store.isShared ? this.store.lastSeq() : Math.min(this.#triedSeq, this.#reservedSeq);
  }

  raise(kind: EventKind, subject: EventSubject | undefined, message: string, data: EventData = {}): void {
    const row: EventRow = {
      seq: ++this.#lastSeq,
      time: Date.now(),
      number: EVENTS[kind].number,
      line: subject?.name ?? null,
      ldev: subject?.ldev ?? null,
      message,
      data: JSON.stringify(data),
      source: sourceOf(kind, subject?.name, data),
    };
    if (this.#unsaved.push(row) > MOST_UNSAVED) this.#dropUnsaved();
    this.#save();
    this.log({ ...toEvent(row), seq: this.store.isShared ? undefined : row.seq });
  }

  #dropUnsaved(): void {
    const bySource = Map.groupBy(this.#unsaved, ({ source }) => source);
    const excess = excessOver(KEPT_UNSAVED, new Map([...bySource].map(([source, { length }]) => [source, length])));
    const dropped = new Set([...excess].flatMap(([source, count]) => bySource.get(source)!.slice(0, count)));
    this.#unsaved = this.#unsaved.filter((row) => !dropped.has(row));
  }

  /** Resolves when the events raised so far can be read. */
  async settled(): Promise<void> {
    const seq = this.#lastSeq;
    while (this.#triedSeq < seq) await this.#saving;
  }

  #save(): void {
    this.#saving ??= Promise.resolve().then(async () => {
      const through = this.#lastSeq;
      const outcomes = await Promise.allSettled([this.#reserveAhead(through), this.#saveRows(through)]);
      if (outcomes.some(({ status }) => status === "rejected")) this.#retryLater();
      this.#triedSeq = through;
      this.#saving = undefined;
      if (this.#lastSeq > through) this.#save();
      this.#news.notify();
    });
  }

  async #reserveAhead(seq: number): Promise<void> {
    if (this.#reservedSeq - seq > RESERVED_SEQS / 2) return;
    await this.store.reserveThrough(seq + RESERVED_SEQS);
    this.#reservedSeq = seq + RESERVED_SEQS;
  }

  async #saveRows(through: number): Promise<void> {
    if (this.#unsaved.length === 0) return;
    await this.store.add([...this.#unsaved]);
    this.#unsaved = this.#unsaved.filter(({ seq }) => seq > through);
    if (through - this.#prunedAtSeq < PRUNE_EVERY) return;
    this.#prunedAtSeq = through;
    const excess = [...excessOfStored(await this.store.countsBySource())];
    await Promise.all(excess.map(([source, count]) => this.store.removeOldest(source, count)));
  }

  #retryLater(): void {
    if (this.closed) return;
    this.#retry ??= this.clock.after(this.store.isShared ? SHARED_SAVE_RETRY_MS : SAVE_RETRY_MS, () => {
      this.#retry = undefined;
      this.#save();
    });
  }

  /** The events after a cursor that pass the filters, oldest first. Waits for one if there is none yet. */
  async read(query: EventQuery, { waitMs, signal }: WaitLimit): Promise<EventPage> {
    await this.settled();
    const deadline = this.clock.now() + waitMs;
    const first = query.after === undefined ? await this.#newest(query) : { events: [], cursor: query.after };
    let { events } = first;
    // A cursor from another data folder would otherwise hide every event until the count caught up.
    let cursor = Math.min(first.cursor, await this.#visibleSeq());
    while (events.length === 0 && !signal?.aborted) {
      const tried = this.#triedSeq;
      const through = await this.#visibleSeq();
      const leftMs = deadline - this.clock.now();
      if (cursor < through) {
        const scanned = await this.#scan(query, { after: cursor, through, newestFirst: false });
        events = scanned.events;
        cursor = events.length === query.limit ? events.at(-1)!.seq : scanned.through;
        if (events.length === 0 && cursor < through) await this.#news.next({ waitMs: 0 });
      } else if (leftMs <= 0 || this.closed) {
        break;
      } else if (tried === this.#triedSeq) {
        await this.#news.next({ waitMs: this.store.isShared ? Math.min(leftMs, SHARED_LOOK_MS) : leftMs, signal });
      }
    }
    return { events, cursor };
  }

  async #newest(query: EventQuery): Promise<EventPage> {
    const cursor = await this.#visibleSeq();
    const events: LoggedEvent[] = [];
    for (let through = cursor; through > 0 && events.length < query.limit;) {
      if (through < cursor) await this.#news.next({ waitMs: 0 });
      const limit = query.limit - events.length;
      const scanned = await this.#scan({ ...query, limit }, { after: 0, through, newestFirst: true });
      events.unshift(...scanned.events);
      through = scanned.after;
    }
    return { events, cursor };
  }

  /** The first or the last `limit` matches, stored or not, in as much of the range as one look takes. Oldest first. */
  async #scan(
    query: EventQuery,
    range: Pick<EventScan, "after" | "through" | "newestFirst">,
  ): Promise<{ events: LoggedEvent[]; after: number; through: number }> {
    const [{ lines, limit }, numbers] = [query, numbersOf(query)];
    // Those that are stored during the scan may be in neither place afterwards.
    const waiting = this.store.isShared ? [] : [...this.#unsaved];
    const { rows: stored, after, through } = await this.store.scan({ ...range, limit, numbers, lines });
    const unsaved = waiting.filter(({ seq, number, line }) =>
      seq > after && seq <= through && (numbers?.includes(number) ?? true) && (lines?.includes(line ?? "") ?? true)
    );
    const rows = [...new Map([...stored, ...unsaved].map((row) => [row.seq, row])).values()]
      .sort((a, b) => a.seq - b.seq);
    return { events: (range.newestFirst ? rows.slice(-limit) : rows.slice(0, limit)).map(toEvent), after, through };
  }

  /** Gives back the seqs that were not used, so that an orderly stop skips none. */
  async close(): Promise<void> {
    while (this.#saving) await this.#saving;
    this.#news.close();
    this.#retry?.cancel();
    this.#reservedSeq = Math.min(this.#reservedSeq, this.#lastSeq);
    await this.store.reserveThrough(this.#lastSeq).catch(() => {});
  }
}
