import { type EventRow, type EventScan, type EventStore, SCAN_ROWS, type Scanned } from "../event-store.ts";
import type { Session } from "./session.ts";
import { escapeRow, escapeText } from "./text.ts";

export class PostgresEvents implements EventStore {
  readonly isShared = true;

  constructor(private readonly session: Session) {}

  async lastSeq(): Promise<number> {
    return (await this.session.read<{ last_seq: number }>("SELECT last_seq FROM event_numbers"))[0].last_seq;
  }

  /** No seq is seen before it is committed, so none needs reserving. */
  reserveThrough(): Promise<void> {
    return Promise.resolve();
  }

  add(rows: readonly EventRow[]): Promise<void> {
    return this.session.committer.commit({ kind: "addEvents", rows: rows.map(escapeRow) });
  }

  async scan({ newestFirst, limit, numbers, lines, ...range }: EventScan): Promise<Scanned> {
    const order = newestFirst ? "DESC" : "ASC";
    const [edge] = range.through - range.after <= SCAN_ROWS ? [] : await this.session.read<{ seq: number }>(
      `SELECT seq FROM events WHERE seq > $1 AND seq <= $2 ORDER BY seq ${order} LIMIT 1 OFFSET ${SCAN_ROWS}`,
      ...[range.after, range.through],
    );
    const after = edge && newestFirst ? edge.seq : range.after;
    const through = edge && !newestFirst ? edge.seq : range.through;
    const rows = await this.session.read<EventRow>(
      `SELECT * FROM events WHERE seq > $1 AND seq <= $2 AND ($3::bigint[] IS NULL OR number = ANY ($3))
       AND ($4::text[] IS NULL OR line = ANY ($4)) ORDER BY seq ${order} LIMIT $5`,
      ...[after, through, numbers ?? null, lines ?? null, limit],
    );
    return { rows, after, through };
  }

  async countsBySource(): Promise<Map<string, number>> {
    const sql = "SELECT source, count(*) count FROM events GROUP BY source";
    const rows = await this.session.read<{ source: string; count: number }>(sql);
    return new Map(rows.map(({ source, count }) => [source, count]));
  }

  /** By seq, so that two nodes which have counted the same excess mostly remove the same events. */
  async removeOldest(source: string, count: number): Promise<void> {
    const [{ through }] = await this.session.read<{ through: number | null }>(
      "SELECT max(seq) through FROM (SELECT seq FROM events WHERE source = $1 ORDER BY seq LIMIT $2) oldest",
      ...[escapeText(source), count],
    );
    await this.session.committer.commit({ kind: "removeEvents", source: escapeText(source), through });
  }
}
