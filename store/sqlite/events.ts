import { type EventRow, type EventScan, type EventStore, SCAN_ROWS, type Scanned } from "../event-store.ts";
import { removeInSteps } from "../failure.ts";
import type { Statement } from "./connection.ts";
import type { Database } from "./database.ts";
import { quoted, unquoted } from "./text.ts";

const EVENT_ROW = quoted(["seq", "time", "number", "line", "ldev", "message", "data", "source"]);
export const LAST_EVENT_SEQ = "SELECT max(coalesce((SELECT max(seq) FROM events), 0), reserved) seq FROM event_numbers";
const REMOVAL_ROWS = 2000;

export class SqliteEvents implements EventStore {
  readonly isShared = false;

  constructor(private readonly database: Database) {}

  async lastSeq(): Promise<number> {
    return (await this.database.read<{ seq: number }>(LAST_EVENT_SEQ))[0].seq;
  }

  reserveThrough(seq: number): Promise<void> {
    return this.database.commitFromReserve([["UPDATE event_numbers SET reserved = ?", seq]]);
  }

  add(rows: readonly EventRow[]): Promise<void> {
    return this.database.commit(rows.map(({ seq, time, number, line, ldev, message, data, source }): Statement => [
      "INSERT INTO events VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
      ...[seq, time, number, line, ldev, message, data, source],
    ]));
  }

  async scan({ newestFirst, limit, numbers, lines, ...range }: EventScan): Promise<Scanned> {
    const order = newestFirst ? "DESC" : "ASC";
    const [edge] = await this.database.read<{ seq: number }>(
      `SELECT seq FROM events WHERE seq > ? AND seq <= ? ORDER BY seq ${order} LIMIT 1 OFFSET ${SCAN_ROWS}`,
      ...[range.after, range.through],
    );
    const after = edge && newestFirst ? edge.seq : range.after;
    const through = edge && !newestFirst ? edge.seq : range.through;
    const rows = await this.database.read<EventRow>(
      `SELECT ${EVENT_ROW} FROM events WHERE seq > ?1 AND seq <= ?2
       AND (?3 IS NULL OR number IN (SELECT value FROM json_each(?3)))
       AND (?4 IS NULL OR line IN (SELECT value FROM json_each(?4))) ORDER BY seq ${order} LIMIT ?5`,
      ...[after, through, numbers ? JSON.stringify(numbers) : null, lines ? JSON.stringify(lines) : null, limit],
    );
    return { rows: rows.map(unquoted), after, through };
  }

  async countsBySource(): Promise<Map<string, number>> {
    const sql = `SELECT ${quoted(["source"])}, count(*) count FROM events GROUP BY events.source`;
    const rows = await this.database.read<{ source: string; count: number }>(sql);
    return new Map(rows.map(unquoted).map(({ source, count }) => [source, count]));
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
