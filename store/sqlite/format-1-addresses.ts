/**
 * Format 1 stored a message's place in its line's address lists, and the lists may have been altered since. The event
 * log has each alteration, so this finds the address that the place had at the time.
 */
import type { DatabaseSync } from "node:sqlite";
import { UNKNOWN_DIGEST } from "../line-store.ts";

const CONFIG_CHANGED_EVENT = 1006;

interface Lists {
  readonly poll?: string[];
  readonly select?: string[];
}

/** The lists that a line had up to a time. */
interface Period {
  readonly until: number;
  readonly lists: Lists | null;
}

/** A JSON column, or null where it is damaged: one such row must not keep the file from opening. */
function sound(column: string): string {
  return `iif(json_valid(${column}), ${column}, NULL)`;
}

/** Oldest first. The last of a line is its stored definition. */
function periodsByLine(connection: DatabaseSync): Map<string, Period[]> {
  const rows = connection.prepare(
    `SELECT line, time until, seq, data -> 'oldValue' lists FROM events
     WHERE number = ${CONFIG_CHANGED_EVENT} AND ${sound("data")} ->> 'attribute' = 'mailbox'
     UNION ALL SELECT name, ?1, ?1, ${sound("definition")} -> 'mailbox' FROM lines ORDER BY seq`,
  ).all(Number.MAX_SAFE_INTEGER) as { line: string; until: number; lists: string | null }[];
  const periods = new Map<string, Period[]>();
  for (const { line, until, lists } of rows) {
    periods.getOrInsert(line, []).push({ until, lists: JSON.parse(lists ?? "null") });
  }
  return periods;
}

/** Gives every stored message of a multipoint line its address, and keeps unconfirmed blocks by address. */
export function addAddresses(connection: DatabaseSync): void {
  const periods = periodsByLine(connection);
  // A time of null stands for the present.
  connection.function("station_at", (line, entry, time) => {
    const own = periods.get(String(line)) ?? [];
    const period = time === null ? own.at(-1) : own.find(({ until }) => Number(time) < until);
    const { poll = [], select = [] } = period?.lists ?? {};
    const address = [...poll, ...select][Number(entry)];
    const addressKind = Number(entry) < poll.length ? "poll" : "select";
    return JSON.stringify(address === undefined ? {} : { address, addressKind });
  });
  // A delivered message shows where it went, and any other where it was meant to go.
  const sentTo = "station_at(line, entry, iif(state = 'delivered', finished_at, queued_at))";
  connection.exec(`
    UPDATE outbox SET address = ${sentTo} ->> 'address', address_kind = ${sentTo} ->> 'addressKind' WHERE entry >= 0;
    UPDATE inbox SET details = json_patch(details, station_at(line, details ->> 'entry', received_at))
      WHERE ${sound("details")} ->> 'entry' IS NOT NULL;
    UPDATE inbox_blocks SET details = json_patch(details, station_at(line, details ->> 'entry', NULL))
      WHERE number >= 0 AND ${sound("details")} ->> 'entry' IS NOT NULL;

    ALTER TABLE inbox_doubts RENAME TO doubts_by_entry;
    -- The address is empty on a line with no lists.
    CREATE TABLE inbox_doubts (
      line TEXT NOT NULL, address TEXT NOT NULL, digests TEXT NOT NULL, PRIMARY KEY (line, address)
    ) STRICT, WITHOUT ROWID;
    INSERT INTO inbox_doubts
      SELECT line, coalesce(station_at(line, entry, NULL) ->> 'address', '') address, json_group_array(value)
      FROM doubts_by_entry, json_each(coalesce(${sound("digests")}, '[${UNKNOWN_DIGEST}]'))
      GROUP BY line, address;
    DROP TABLE doubts_by_entry`);
}
