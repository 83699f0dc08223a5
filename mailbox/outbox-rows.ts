/** The outbox's tables: what is asked of them, and the statements that change them. */
import { type ErrorNumber, ERRORS } from "../base/errors.ts";
import type { LineSettings } from "../lines/config/attribute.ts";
import type { EntryKind } from "../protocols/address-list.ts";
import type { Database, Statement } from "../store/database.ts";
import { type Addressed, entryIn, NO_ADDRESS } from "./addresses.ts";
import type { Stored } from "./stored-form.ts";

export const OUTBOX_STATES = ["queued", "sending", "delivered", "failed", "in-doubt"] as const;
export type OutboxState = typeof OUTBOX_STATES[number];

/** The entry of every message on a line that has no address list. */
export const NO_ENTRY = -1;
/** Delivered and failed messages that are kept, however new they are. */
const MOST_FINISHED = 1_000_000;
export const PRUNE_ROWS = 1024;

export interface OutboxRow {
  readonly id: number;
  /** The entry that its address had when it was posted. */
  readonly entry: number;
  readonly address: string | null;
  readonly address_kind: EntryKind | null;
  readonly state: OutboxState;
  readonly tries: number;
  /** Some try may have arrived, so the message can never be called failed. */
  readonly doubted: number;
  readonly error: ErrorNumber | null;
  readonly detail: string | null;
  readonly size: number;
  readonly resend_in_doubt: number | null;
  readonly fingerprint: string | null;
  readonly queued_at: number;
  readonly finished_at: number | null;
}

export interface OutboxMessage {
  readonly id: string;
  readonly state: OutboxState;
  readonly address?: string;
  readonly entry?: number;
  readonly size: number;
  readonly tries: number;
  readonly error?: number;
  readonly errorName?: string;
  readonly detail?: string;
  readonly queuedAt: string;
  readonly finishedAt?: string;
}

export function isFinished(state: OutboxState): boolean {
  return state !== "queued" && state !== "sending";
}

export function stationOf({ entry, address, address_kind }: OutboxRow): Addressed {
  return entry === NO_ENTRY ? {} : { entry, address: address ?? undefined, addressKind: address_kind ?? undefined };
}

/** Which of the outbox's queues a message waits in. */
export function queueOf({ address }: OutboxRow): string {
  return address ?? NO_ADDRESS;
}

export function toMessage(row: OutboxRow, settings: LineSettings): OutboxMessage {
  return {
    id: String(row.id),
    state: row.state,
    address: row.address ?? undefined,
    entry: entryIn(settings, stationOf(row)),
    size: row.size,
    tries: row.tries,
    error: row.error ?? undefined,
    errorName: row.error === null ? undefined : ERRORS[row.error].name,
    detail: row.detail ?? undefined,
    queuedAt: new Date(row.queued_at).toISOString(),
    finishedAt: row.finished_at === null ? undefined : new Date(row.finished_at).toISOString(),
  };
}

export class OutboxRows {
  constructor(private readonly line: string, private readonly database: Database) {}

  lastId(): number {
    return this.database.one<{ last_id: number }>("SELECT last_id FROM mailboxes WHERE line = ?", this.line)?.last_id ??
      0;
  }

  byId(id: number): OutboxRow | undefined {
    return this.database.one("SELECT * FROM outbox WHERE line = ? AND id = ?", this.line, id);
  }

  byKey(key: string): OutboxRow | undefined {
    return this.database.one(
      "SELECT * FROM outbox INDEXED BY outbox_by_key WHERE line = ? AND idempotency_key = ?",
      this.line,
      key,
    );
  }

  /** Oldest first. A `limit` of -1 is none. */
  list(state: OutboxState | undefined, after = 0, limit = -1): OutboxRow[] {
    const from = state && state !== "delivered"
      ? "INDEXED BY outbox_undelivered WHERE state <> 'delivered' AND state = ?4"
      : "WHERE state = coalesce(?4, state)";
    const sql = `SELECT * FROM outbox ${from} AND line = ?1 AND id > ?2 ORDER BY id LIMIT ?3`;
    return this.database.all(sql, this.line, after, limit, state ?? null);
  }

  newest(limit: number): OutboxRow[] {
    return this.database.all<OutboxRow>(
      "SELECT * FROM outbox WHERE line = ? ORDER BY id DESC LIMIT ?",
      this.line,
      limit,
    ).reverse();
  }

  body(id: number): Stored {
    return this.database.one("SELECT details, body FROM outbox_bodies WHERE line = ? AND id = ?", this.line, id)!;
  }

  adding(row: OutboxRow, key: string | undefined, { details, body }: Stored): Statement[] {
    const { id, entry, address, address_kind, size, resend_in_doubt, fingerprint, queued_at } = row;
    return [
      [
        `INSERT INTO outbox
         (line, id, entry, address, address_kind, state, size, resend_in_doubt, idempotency_key, fingerprint, queued_at)
         VALUES (?, ?, ?, ?, ?, 'queued', ?, ?, ?, ?, ?)`,
        ...[this.line, id, entry, address, address_kind, size, resend_in_doubt, key ?? null, fingerprint, queued_at],
      ],
      ["INSERT INTO outbox_bodies VALUES (?, ?, ?, ?)", this.line, id, details, body],
      ["UPDATE mailboxes SET last_id = ? WHERE line = ?", id, this.line],
    ];
  }

  /** A delivered message's body is dropped; the others can still be requeued. */
  updating({ id, state, tries, doubted, error, detail, finished_at }: OutboxRow): Statement[] {
    const update: Statement = [
      "UPDATE outbox SET state = ?, tries = ?, doubted = ?, error = ?, detail = ?, finished_at = ? WHERE line = ? AND id = ?",
      ...[state, tries, doubted, error, detail, finished_at, this.line, id],
    ];
    return state === "delivered"
      ? [update, ["DELETE FROM outbox_bodies WHERE line = ? AND id = ?", this.line, id]]
      : [update];
  }

  removing(ids: readonly number[]): Statement[] {
    return ["outbox", "outbox_bodies"].map((table) => [
      `DELETE FROM ${table} WHERE line = ? AND id IN (SELECT value FROM json_each(?))`,
      this.line,
      JSON.stringify(ids),
    ]);
  }

  /** The size of the failed messages: of all, or of those among `ids`. */
  failedBytes(ids?: readonly number[]): number {
    const sql = `SELECT total(size) bytes FROM outbox INDEXED BY outbox_undelivered
      WHERE state <> 'delivered' AND state = 'failed' AND line = ?`;
    const sum = ids
      ? this.database.one<{ bytes: number }>(
        `${sql} AND id IN (SELECT value FROM json_each(?))`,
        this.line,
        JSON.stringify(ids),
      )
      : this.database.one<{ bytes: number }>(sql, this.line);
    return sum!.bytes;
  }

  hasFinished(): boolean {
    const sql = "SELECT 1 FROM outbox WHERE line = ? AND +state IN ('delivered', 'failed') LIMIT 1";
    return this.database.one(sql, this.line) !== undefined;
  }

  /** Among the oldest delivered and failed messages, those that are past their retention. */
  expired(finishedBy: number, lastId: number): number[] {
    return this.database.all<{ id: number }>(
      `SELECT id FROM (SELECT id, finished_at FROM outbox WHERE line = ? AND +state IN ('delivered', 'failed')
       ORDER BY id LIMIT ${PRUNE_ROWS}) WHERE finished_at <= ? OR id <= ?`,
      ...[this.line, finishedBy, lastId - MOST_FINISHED],
    ).map(({ id }) => id);
  }
}
