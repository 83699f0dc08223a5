import type { Clock } from "../../protocols/clock.ts";
import { Beacon, type Patience } from "../beacon.ts";
import type { Database, Statement } from "../store/database.ts";
import { type EventData, type EventKind, EVENTS, type EventSubject, type LoggedEvent } from "./events.ts";

/** The newest events that are kept. */
export const EVENT_RETENTION = 100_000;
/** Events held in memory while the disk takes none. Older ones are then lost. */
const MOST_UNSAVED = 10_000;
const SAVE_RETRY_MS = 5000;
/** Rows that one look goes through, so that a filter which matches little cannot stall the lines. */
const SCAN_ROWS = 5000;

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

interface EventRow {
  seq: number;
  time: number;
  number: number;
  line: string | null;
  ldev: number | null;
  message: string;
  data: string;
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
    data: JSON.parse(data),
  };
}

function insertion({ seq, time, number, line, ldev, message, data }: EventRow): Statement {
  return ["INSERT INTO events VALUES (?, ?, ?, ?, ?, ?, ?)", seq, time, number, line, ldev, message, data];
}

/** Raising an event never waits. A reader sees it once it is stored, or once the disk has refused it. */
export class EventLog {
  readonly #news: Beacon;
  #lastSeq: number;
  #visibleSeq: number;
  #unsaved: EventRow[] = [];
  #saving: Promise<void> | undefined;
  #retryIsSet = false;

  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly log: (event: LoggedEvent) => void,
  ) {
    this.#news = new Beacon(clock);
    this.#lastSeq = this.#visibleSeq = database.one<{ seq: number | null }>("SELECT max(seq) seq FROM events")!.seq ??
      0;
  }

  get closed(): boolean {
    return this.#news.closed;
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
    };
    if (this.#unsaved.push(row) > MOST_UNSAVED) this.#unsaved.shift();
    this.#save();
    this.log(toEvent(row));
  }

  /** Resolves when the events raised so far can be read. */
  async settled(): Promise<void> {
    const seq = this.#lastSeq;
    while (this.#visibleSeq < seq) await this.#saving;
  }

  #save(): void {
    this.#saving ??= Promise.resolve().then(async () => {
      const through = this.#lastSeq;
      try {
        await this.database.commit([
          ...this.#unsaved.map(insertion),
          ["DELETE FROM events WHERE seq <= ?", through - EVENT_RETENTION],
        ]);
        this.#unsaved = this.#unsaved.filter(({ seq }) => seq > through);
      } catch {
        this.#retryLater();
      }
      this.#visibleSeq = through;
      this.#saving = undefined;
      if (this.#lastSeq > through) this.#save();
      this.#news.flash();
    });
  }

  #retryLater(): void {
    if (this.#retryIsSet || this.closed) return;
    this.#retryIsSet = true;
    this.clock.after(SAVE_RETRY_MS, () => {
      this.#retryIsSet = false;
      this.#save();
    });
  }

  /** The events after a cursor that pass the filters, oldest first. Waits for one if there is none yet. */
  async read(query: EventQuery, { waitMs, signal }: Patience): Promise<EventPage> {
    await this.settled();
    const deadline = this.clock.now() + waitMs;
    let page = query.after === undefined ? await this.#newest(query) : { events: [], cursor: query.after };
    // A cursor from another data folder would otherwise hide every event until the count caught up.
    let cursor = Math.min(page.cursor, this.#visibleSeq);
    while (page.events.length === 0 && !signal?.aborted) {
      if (cursor < this.#visibleSeq) {
        const first = this.database.one<{ seq: number | null }>("SELECT min(seq) seq FROM events")!.seq ?? 1;
        const from = Math.max(cursor, first - 1);
        const through = Math.min(from + SCAN_ROWS, this.#visibleSeq);
        const events = this.#between(from, through, query, "ASC");
        cursor = events.length === query.limit ? events.at(-1)!.seq : through;
        page = { events, cursor };
        if (events.length === 0 && cursor < this.#visibleSeq) await this.#news.next({ waitMs: 0 });
      } else if (this.clock.now() < deadline && !this.closed) {
        await this.#news.next({ waitMs: deadline - this.clock.now(), signal });
      } else {
        break;
      }
    }
    return { events: page.events, cursor };
  }

  async #newest(query: EventQuery): Promise<EventPage> {
    const cursor = this.#visibleSeq;
    const events: LoggedEvent[] = [];
    const oldest = Math.max(cursor - EVENT_RETENTION, 0);
    for (let through = cursor; through > oldest && events.length < query.limit; through -= SCAN_ROWS) {
      if (through < cursor) await this.#news.next({ waitMs: 0 });
      const limit = query.limit - events.length;
      events.unshift(...this.#between(through - SCAN_ROWS, through, { ...query, limit }, "DESC"));
    }
    return { events, cursor };
  }

  /** The first or the last `limit` matches in a range of seqs, oldest first. */
  #between(after: number, through: number, query: EventQuery, order: "ASC" | "DESC"): LoggedEvent[] {
    const { lines, number, critical, limit } = query;
    const numbers = KINDS.filter((kind) =>
      (number ?? kind.number) === kind.number && (critical ?? kind.critical) === kind.critical
    )
      .map((kind): number => kind.number);
    const firstUnsaved = this.#unsaved[0]?.seq ?? Infinity;
    const stored = this.database.all<EventRow>(
      `SELECT * FROM events WHERE seq > ?1 AND seq <= ?2 AND (?3 IS NULL OR number IN (SELECT value FROM json_each(?3)))
       AND (?4 IS NULL OR line IN (SELECT value FROM json_each(?4))) ORDER BY seq ${order} LIMIT ?5`,
      after,
      Math.min(through, firstUnsaved - 1),
      number === undefined && critical === undefined ? null : JSON.stringify(numbers),
      lines ? JSON.stringify(lines) : null,
      limit,
    );
    const unsaved = this.#unsaved.filter((row) =>
      row.seq > after && row.seq <= through && numbers.includes(row.number) &&
      (!lines || lines.includes(row.line ?? ""))
    );
    const rows = [...stored, ...unsaved].sort((a, b) => a.seq - b.seq);
    return (order === "ASC" ? rows.slice(0, limit) : rows.slice(-limit)).map(toEvent);
  }

  async close(): Promise<void> {
    await this.settled();
    this.#news.close();
  }
}
