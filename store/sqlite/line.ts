import { removeInSteps } from "../failure.ts";
import {
  type InboxDepth,
  type InboxRow,
  type LineStore,
  type NewMessages,
  OUTBOX_COLUMNS,
  type OutboxRow,
  type OutboxState,
  type Reception,
  type Stored,
  type StoredMailbox,
  type UnconfirmedBlocks,
} from "../line-store.ts";
import type { LineDefinition } from "../store.ts";
import type { SqlValue, Statement } from "./connection.ts";
import type { Database } from "./database.ts";
import { quoted, unquoted } from "./text.ts";

const MAILBOX_TABLES = ["inbox", "inbox_blocks", "inbox_doubts", "mailbox_marks", "outbox", "outbox_bodies"];
const OUTBOX_ROW = quoted(OUTBOX_COLUMNS);
/** SQLite uses a partial index only for a query that repeats its condition. */
const UNDELIVERED = "outbox INDEXED BY outbox_undelivered WHERE state <> 'delivered' AND line = ?1";
/** One number holds a body's offset, in this unit, and its length, which is less. */
const SPAN_OFFSET_UNIT = 2 ** 25;
const BLOCK_REMOVAL_ROWS = 256;

export function defining({ name, definition, hasMailbox }: LineDefinition): Statement[] {
  const line: Statement = ["INSERT OR REPLACE INTO lines VALUES (?, ?)", name, JSON.stringify(definition)];
  return hasMailbox ? [line, ["INSERT OR IGNORE INTO mailboxes (line) VALUES (?)", name]] : [line];
}

/** The first parameter of every statement is the line's name. */
export class SqliteLine implements LineStore {
  /** Never called: the next commit overwrites one that is in doubt. */
  onOutdated = (): void => {};

  constructor(private readonly name: string, private readonly database: Database) {}

  successor(): LineStore {
    return this;
  }

  async #read<Row extends object>(sql: string, ...values: SqlValue[]): Promise<Row[]> {
    return (await this.database.read<Row>(sql, this.name, ...values)).map(unquoted);
  }

  #statement(sql: string, ...values: SqlValue[]): Statement {
    return [sql, this.name, ...values];
  }

  define(definition: object, hasMailbox: boolean): Promise<void> {
    return this.database.commit(defining({ name: this.name, definition, hasMailbox }));
  }

  erase(): Promise<void> {
    return this.database.commitFromReserve([
      this.#statement("DELETE FROM lines WHERE name = ?"),
      ...MAILBOX_TABLES.map((table) => this.#statement(`DELETE FROM ${table} WHERE line = ?`)),
      this.#statement("UPDATE mailboxes SET inbox_count = 0, inbox_bytes = 0 WHERE line = ?"),
    ]);
  }

  async loadMailbox(): Promise<StoredMailbox | undefined> {
    const [totals] = await this.#read<InboxDepth & Record<"lastId" | "hasBlocks" | "failedBytes", number>>(
      `SELECT last_seq lastSeq, inbox_count count, inbox_bytes bytes, last_id lastId,
         EXISTS (SELECT 1 FROM inbox_blocks WHERE line = ?1) hasBlocks,
         (SELECT total(size) FROM ${UNDELIVERED} AND state = 'failed') failedBytes
       FROM mailboxes WHERE line = ?1`,
    );
    if (!totals) return;
    const { lastId, hasBlocks, failedBytes, ...inbox } = totals;
    const [stations, flags, held] = await Promise.all([
      this.#read<{ address: string; digests: string }>(
        `SELECT ${quoted(["address", "digests"])} FROM inbox_doubts WHERE line = ?`,
      ),
      this.#read<{ name: string }>("SELECT name FROM mailbox_marks WHERE line = ? ORDER BY name"),
      this.#read<OutboxRow>(
        `SELECT ${OUTBOX_ROW} FROM ${UNDELIVERED} AND state IN ('queued', 'sending', 'in-doubt') ORDER BY id`,
      ),
    ]);
    return {
      inbox,
      hasBlocks: Boolean(hasBlocks),
      unconfirmed: new Map(
        stations.map(({ address, digests }) => [address, this.database.json.digests(this.name, digests)]),
      ),
      flags: flags.map(({ name }) => name),
      lastId,
      held,
      failedBytes,
    };
  }

  setFlag(name: string, isSet: boolean): Promise<void> {
    return this.database.commitFromReserve(
      isSet
        ? [
          this.#statement("INSERT OR IGNORE INTO mailboxes (line) VALUES (?)"),
          this.#statement("INSERT OR IGNORE INTO mailbox_marks VALUES (?, ?)", name),
        ]
        : [this.#statement("DELETE FROM mailbox_marks WHERE line = ? AND name = ?", name)],
    );
  }

  receive({ removeBlocksFrom, blocks, messages, unconfirmed }: Reception): Promise<void> {
    return this.database.commit([
      ...removeBlocksFrom === undefined ? [] : [this.#removingBlocks(removeBlocksFrom)],
      ...blocks.map(({ number, details, body }) =>
        this.#statement("INSERT INTO inbox_blocks VALUES (?, ?, ?, ?)", number, details, body)
      ),
      ...messages.flatMap((added) => [
        this.#adding(added),
        this.#counting(added.firstSeq + added.sizes.length - 1, added.sizes.length, added.bodies.length),
      ]),
      ...this.#savingUnconfirmed(unconfirmed),
    ]);
  }

  /** One statement cuts several out of one blob, since binding a row's values costs more than storing it. */
  #adding({ firstSeq, receivedAt, details, bodies, sizes }: NewMessages): Statement {
    const values = [firstSeq, receivedAt, details, bodies];
    if (sizes.length === 1) return this.#statement("INSERT INTO inbox VALUES (?, ?, ?, ?, ?)", ...values);
    let end = 0;
    const spans = sizes.map((size) => ((end += size) - size) * SPAN_OFFSET_UNIT + size);
    return this.#statement(
      `INSERT INTO inbox SELECT ?, ? + key, ?, ?,
         coalesce(substr(?, value / ${SPAN_OFFSET_UNIT} + 1, value % ${SPAN_OFFSET_UNIT}), x'') FROM json_each(?)`,
      ...[...values, JSON.stringify(spans)],
    );
  }

  #counting(lastSeq: number, count: number, bytes: number): Statement {
    return this.#statement(
      `UPDATE mailboxes SET last_seq = max(last_seq, ?2), inbox_count = max(inbox_count + ?3, 0),
       inbox_bytes = max(inbox_bytes + ?4, 0) WHERE line = ?1`,
      ...[lastSeq, count, bytes],
    );
  }

  #removingBlocks(first: number): Statement {
    return this.#statement("DELETE FROM inbox_blocks WHERE line = ? AND number >= ?", first);
  }

  #savingUnconfirmed(unconfirmed: UnconfirmedBlocks): Statement[] {
    return [...unconfirmed].map(([address, digests]) =>
      this.#statement("INSERT OR REPLACE INTO inbox_doubts VALUES (?, ?, ?)", address, JSON.stringify(digests))
    );
  }

  probeRoom(bytes: number): Promise<void> {
    const seq = Number.MAX_SAFE_INTEGER;
    return this.database.commit([
      this.#statement("INSERT INTO inbox VALUES (?, ?, 0, '', ?)", seq, new Uint8Array(bytes)),
      this.#statement("DELETE FROM inbox WHERE line = ? AND seq = ?", seq),
    ]);
  }

  saveUnconfirmed(unconfirmed: UnconfirmedBlocks): Promise<void> {
    return this.database.commitFromReserve(this.#savingUnconfirmed(unconfirmed));
  }

  blocks(first: number): Promise<Stored[]> {
    return this.#read("SELECT details, body FROM inbox_blocks WHERE line = ? AND number >= ? ORDER BY number", first);
  }

  cutBlocksShort(): Promise<void> {
    const sql = "SELECT number FROM inbox_blocks WHERE line = ? AND number > 0 ORDER BY number DESC LIMIT ?";
    return removeInSteps(BLOCK_REMOVAL_ROWS, async (rows) => {
      const last = await this.#read<{ number: number }>(sql, rows);
      if (last.length > 0) await this.database.commitFromReserve([this.#removingBlocks(last.at(-1)!.number)]);
      return last.length;
    });
  }

  async readInbox(after: number, through: number, limit: number, mostBytes = Infinity): Promise<InboxRow[]> {
    const rows = "FROM inbox WHERE line = ? AND seq > ? AND seq <= ? ORDER BY seq LIMIT ?";
    const sizes = mostBytes === Infinity
      ? []
      : await this.#read<{ seq: number; size: number }>(`SELECT seq, length(body) size ${rows}`, after, through, limit);
    let total = 0;
    const last = sizes.find(({ size }) => (total += size) > mostBytes)?.seq ?? through;
    return this.#read(`SELECT seq, received_at, details, body ${rows}`, after, last, limit);
  }

  async measureOldest(through: number, limit: number): Promise<InboxDepth> {
    const [depth] = await this.#read<InboxDepth>(
      `SELECT coalesce(max(seq), 0) lastSeq, count(*) count, total(size) bytes FROM
       (SELECT seq, length(body) size FROM inbox WHERE line = ? AND seq <= ? ORDER BY seq LIMIT ?)`,
      ...[through, limit],
    );
    return depth;
  }

  removeOldest({ lastSeq, count, bytes }: InboxDepth): Promise<void> {
    return this.database.commitFromReserve([
      this.#statement("DELETE FROM inbox WHERE line = ? AND seq <= ?", lastSeq),
      this.#counting(0, -count, -bytes),
    ]);
  }

  post(row: OutboxRow, { details, body }: Stored): Promise<void> {
    const { id, entry, address, address_kind, size, resend_in_doubt, idempotency_key, fingerprint, queued_at } = row;
    return this.database.commit([
      this.#statement(
        `INSERT INTO outbox
         (line, id, entry, address, address_kind, state, size, resend_in_doubt, idempotency_key, fingerprint, queued_at)
         VALUES (?, ?, ?, ?, ?, 'queued', ?, ?, ?, ?, ?)`,
        ...[id, entry, address, address_kind, size, resend_in_doubt, idempotency_key, fingerprint, queued_at],
      ),
      this.#statement("INSERT INTO outbox_bodies VALUES (?, ?, ?, ?)", id, details, body),
      this.#statement("UPDATE mailboxes SET last_id = ?2 WHERE line = ?1", id),
    ]);
  }

  updateOutgoing(rows: readonly OutboxRow[]): Promise<void> {
    return this.database.commitFromReserve(rows.flatMap(({ id, state, tries, doubted, error, detail, finished_at }) => [
      this.#statement(
        `UPDATE outbox SET state = ?3, tries = ?4, doubted = ?5, error = ?6, detail = ?7, finished_at = ?8
         WHERE line = ?1 AND id = ?2`,
        ...[id, state, tries, doubted, error, detail, finished_at],
      ),
      ...state === "delivered" ? [this.#statement("DELETE FROM outbox_bodies WHERE line = ? AND id = ?", id)] : [],
    ]));
  }

  removeOutgoing(ids: readonly number[]): Promise<void> {
    const removing = (table: string) =>
      this.#statement(
        `DELETE FROM ${table} WHERE line = ? AND id IN (SELECT value FROM json_each(?))`,
        JSON.stringify(ids),
      );
    return this.database.commitFromReserve([removing("outbox"), removing("outbox_bodies")]);
  }

  async outgoingById(id: number): Promise<OutboxRow | undefined> {
    return (await this.#read<OutboxRow>(`SELECT ${OUTBOX_ROW} FROM outbox WHERE line = ? AND id = ?`, id))[0];
  }

  async outgoingByKey(key: string): Promise<OutboxRow | undefined> {
    const sql = `SELECT ${OUTBOX_ROW} FROM outbox INDEXED BY outbox_by_key WHERE line = ? AND idempotency_key = ?`;
    return (await this.#read<OutboxRow>(sql, key))[0];
  }

  async contentOf(id: number): Promise<Stored | undefined> {
    return (await this.#read<Stored>("SELECT details, body FROM outbox_bodies WHERE line = ? AND id = ?", id))[0];
  }

  listOutgoing(state: OutboxState | undefined, after: number, limit: number): Promise<OutboxRow[]> {
    const rows = state && state !== "delivered"
      ? `${UNDELIVERED} AND state = ?2`
      : "outbox WHERE line = ?1 AND state = coalesce(?2, state)";
    return this.#read(
      `SELECT ${OUTBOX_ROW} FROM ${rows} AND id > ?3 ORDER BY id LIMIT ?4`,
      state ?? null,
      after,
      limit,
    );
  }

  async newestOutgoing(limit: number): Promise<OutboxRow[]> {
    const sql = `SELECT ${OUTBOX_ROW} FROM outbox WHERE line = ? ORDER BY id DESC LIMIT ?`;
    return (await this.#read<OutboxRow>(sql, limit)).reverse();
  }

  oldestFinished(limit: number): Promise<Pick<OutboxRow, "id" | "finished_at">[]> {
    const sql =
      "SELECT id, finished_at FROM outbox WHERE line = ? AND +state IN ('delivered', 'failed') ORDER BY id LIMIT ?";
    return this.#read(sql, limit);
  }

  async failedBytes(ids: readonly number[]): Promise<number> {
    const sql =
      `SELECT total(size) bytes FROM ${UNDELIVERED} AND state = 'failed' AND id IN (SELECT value FROM json_each(?2))`;
    return (await this.#read<{ bytes: number }>(sql, JSON.stringify(ids)))[0].bytes;
  }
}
