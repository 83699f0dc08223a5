/** The events' tables. */
import type { Database, Statement } from "./database.ts";
import { removeInSteps } from "./failure.ts";

/** Rows that one look goes through, so that a filter which matches little cannot stall the lines. */
const SCAN_ROWS = 5000;
const REMOVAL_ROWS = 2000;

export interface EventRow {
  readonly seq: number;
  readonly time: number;
  readonly number: number;
  readonly line: string | null;
  readonly ldev: number | null;
  readonly message: string;
  readonly data: string;
  /** Events are dropped oldest first within their source. */
  readonly source: string;
}

/** A range of seqs, the end of it to begin at, and what to take from it. */
export interface EventScan {
  readonly after: number;
  readonly through: number;
  readonly newestFirst: boolean;
  readonly limit: number;
  readonly numbers?: readonly number[];
  readonly lines?: readonly string[];
}

export interface Scanned {
  readonly rows: EventRow[];
  /** The part of the range that was looked through: all of it, or so much as one look takes. */
  readonly after: number;
  readonly through: number;
}

export class EventRows {
  constructor(private readonly database: Database) {}

  /** No reader can have seen a later seq than this. */
  lastSeq(): number {
    const sql = "SELECT max(coalesce((SELECT max(seq) FROM events), 0), reserved) seq FROM event_numbers";
    return this.database.one<{ seq: number }>(sql)!.seq;
  }

  /** Has the next run number its events from after `seq`. */
  reserveThrough(seq: number): Promise<void> {
    return this.database.commitFromReserve([["UPDATE event_numbers SET reserved = ?", seq]]);
  }

  add(rows: readonly EventRow[]): Promise<void> {
    return this.database.commit(rows.map(({ seq, time, number, line, ldev, message, data, source }): Statement => [
      "INSERT INTO events VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
      ...[seq, time, number, line, ldev, message, data, source],
    ]));
  }

  scan({ newestFirst, limit, numbers, lines, ...range }: EventScan): Scanned {
    const order = newestFirst ? "DESC" : "ASC";
    const edge = this.database.one<{ seq: number }>(
      `SELECT seq FROM events WHERE seq > ? AND seq <= ? ORDER BY seq ${order} LIMIT 1 OFFSET ${SCAN_ROWS}`,
      ...[range.after, range.through],
    )?.seq;
    const [after, through] = newestFirst ? [edge ?? range.after, range.through] : [range.after, edge ?? range.through];
    const rows = this.database.all<EventRow>(
      `SELECT * FROM events WHERE seq > ?1 AND seq <= ?2 AND (?3 IS NULL OR number IN (SELECT value FROM json_each(?3)))
       AND (?4 IS NULL OR line IN (SELECT value FROM json_each(?4))) ORDER BY seq ${order} LIMIT ?5`,
      ...[after, through, numbers ? JSON.stringify(numbers) : null, lines ? JSON.stringify(lines) : null, limit],
    );
    return { rows, after, through };
  }

  countsBySource(): Map<string, number> {
    const sql = "SELECT source, count(*) count FROM events GROUP BY source";
    return new Map(
      this.database.all<{ source: string; count: number }>(sql).map(({ source, count }) => [source, count]),
    );
  }

  removeOldest(source: string, count: number): Promise<void> {
    const sql = "DELETE FROM events WHERE seq IN (SELECT seq FROM events WHERE source = ? ORDER BY seq LIMIT ?)";
    let left = count;
    return removeInSteps(REMOVAL_ROWS, async (most) => {
      const rows = Math.min(most, left);
      await this.database.commitFromReserve([[sql, source, rows]]);
      left -= rows;
      return rows;
    });
  }
}
