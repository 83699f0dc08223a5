import {
  type InboxDepth,
  type InboxRow,
  type LineStore,
  OUTBOX_COLUMNS,
  type OutboxRow,
  type OutboxState,
  type Reception,
  type Stored,
  type StoredMailbox,
  type UnconfirmedBlocks,
} from "../line-store.ts";
import type { LineDefinition } from "../store.ts";
import type { Author, Change } from "./committer.ts";
import type { Value } from "./connection.ts";
import type { Session } from "./session.ts";
import { escapeRow, escapeText, unescapeRow, unescapeText } from "./text.ts";

/** The condition lets a prepared statement use the partial index. */
const UNDELIVERED = "outbox WHERE state <> 'delivered' AND line = $1";

type MailboxRow = InboxDepth & Omit<StoredMailbox, "inbox" | "unconfirmed"> & { stations: [string, string][] };

export function defining(lines: readonly LineDefinition[]): Change {
  return { kind: "define", lines: lines.map((line) => ({ ...line, definition: JSON.stringify(line.definition) })) };
}

/** The first parameter of every query is the line's name. */
export class PostgresLine implements LineStore, Author {
  onOutdated: LineStore["onOutdated"] = () => {};
  isOutdated = false;

  constructor(
    private readonly name: string,
    private readonly epoch: number | undefined,
    private readonly session: Session,
  ) {}

  outdate(hasLostChanges: boolean): void {
    if (this.isOutdated && !hasLostChanges) return;
    this.isOutdated = true;
    this.onOutdated(hasLostChanges);
  }

  successor(epoch = this.epoch): LineStore {
    this.isOutdated = true;
    return new PostgresLine(this.name, epoch, this.session);
  }

  #read<Row extends object>(sql: string, ...values: Value[]): Promise<Row[]> {
    return this.session.read(sql, this.name, ...values);
  }

  #commit(change: Change): Promise<void> {
    return this.session.committer.commit({ ...change, line: this.name, epoch: this.epoch }, this);
  }

  define(definition: object, hasMailbox: boolean): Promise<void> {
    return this.#commit(defining([{ name: this.name, definition, hasMailbox }]));
  }

  erase(): Promise<void> {
    return this.#commit({ kind: "erase" });
  }

  async loadMailbox(): Promise<StoredMailbox | undefined> {
    this.session.committer.register(this.name, this);
    await this.session.committer.settled();
    const [row] = await this.#read<MailboxRow>(
      `SELECT last_seq "lastSeq", inbox_count count, inbox_bytes bytes, last_id "lastId",
         EXISTS (SELECT FROM inbox_blocks WHERE line = $1) "hasBlocks",
         (SELECT coalesce(sum(size), 0) FROM ${UNDELIVERED} AND state = 'failed') "failedBytes",
         ARRAY(SELECT name FROM mailbox_marks WHERE line = $1 ORDER BY name) flags,
         to_json(ARRAY(SELECT json_build_array(address, digests) FROM inbox_doubts WHERE line = $1)) stations,
         to_json(ARRAY(SELECT held FROM (SELECT ${OUTBOX_COLUMNS} FROM ${UNDELIVERED}
           AND state IN ('queued', 'sending', 'in-doubt')) held ORDER BY id)) held
       FROM mailboxes WHERE line = $1`,
    );
    if (!row) return;
    const { lastSeq, count, bytes, stations, held, ...rest } = row;
    const unconfirmed = new Map(
      stations.map(([address, digests]) => [unescapeText(address), this.session.json.digests(this.name, digests)]),
    );
    return { ...rest, inbox: { lastSeq, count, bytes }, unconfirmed, held: held.map(unescapeRow) };
  }

  setFlag(name: string, isSet: boolean): Promise<void> {
    return this.#commit({ kind: isSet ? "setFlag" : "clearFlag", name });
  }

  receive({ unconfirmed, ...reception }: Reception): Promise<void> {
    const stations = [...unconfirmed].map(([address, digests]) =>
      escapeRow({ address, digests: JSON.stringify(digests) })
    );
    return this.#commit({ kind: "receive", ...reception, unconfirmed: stations });
  }

  /** The disk is the server's to watch. This finds out whether it takes this line's commits. */
  probeRoom(): Promise<void> {
    return this.#commit({ kind: "nothing" });
  }

  saveUnconfirmed(unconfirmed: UnconfirmedBlocks): Promise<void> {
    return this.receive({ blocks: [], messages: [], unconfirmed });
  }

  blocks(first: number): Promise<Stored[]> {
    return this.#read("SELECT details, body FROM inbox_blocks WHERE line = $1 AND number >= $2 ORDER BY number", first);
  }

  cutBlocksShort(): Promise<void> {
    return this.receive({ removeBlocksFrom: 1, blocks: [], messages: [], unconfirmed: new Map() });
  }

  readInbox(after: number, through: number, limit: number, mostBytes = Number.MAX_SAFE_INTEGER): Promise<InboxRow[]> {
    return this.#read(
      `SELECT seq, received_at, details, body FROM (
         SELECT *, sum(length(body)) OVER (ORDER BY seq) - length(body) bytes_before
         FROM (SELECT * FROM inbox WHERE line = $1 AND seq > $2 AND seq <= $3 ORDER BY seq LIMIT $4) page
       ) measured WHERE bytes_before <= $5 ORDER BY seq`,
      ...[after, through, limit, mostBytes],
    );
  }

  async measureOldest(through: number, limit: number): Promise<InboxDepth> {
    const [depth] = await this.#read<InboxDepth>(
      `SELECT coalesce(max(seq), 0) "lastSeq", count(*) count, coalesce(sum(size), 0) bytes FROM
       (SELECT seq, length(body) size FROM inbox WHERE line = $1 AND seq <= $2 ORDER BY seq LIMIT $3) oldest`,
      ...[through, limit],
    );
    return depth;
  }

  removeOldest(oldest: InboxDepth): Promise<void> {
    return this.#commit({ kind: "removeOldest", ...oldest });
  }

  post(row: OutboxRow, content: Stored): Promise<void> {
    return this.#commit({ kind: "post", ...escapeRow(row), ...content });
  }

  updateOutgoing(rows: readonly OutboxRow[]): Promise<void> {
    const changed = rows.map(({ id, state, tries, doubted, error, detail, finished_at }) =>
      escapeRow({ id, state, tries, doubted, error, detail, finished_at })
    );
    return this.#commit({ kind: "updateOutgoing", rows: changed });
  }

  removeOutgoing(ids: readonly number[]): Promise<void> {
    return this.#commit({ kind: "removeOutgoing", ids });
  }

  async outgoingById(id: number): Promise<OutboxRow | undefined> {
    return (await this.#read<OutboxRow>(`SELECT ${OUTBOX_COLUMNS} FROM outbox WHERE line = $1 AND id = $2`, id))[0];
  }

  async outgoingByKey(key: string): Promise<OutboxRow | undefined> {
    const sql = `SELECT ${OUTBOX_COLUMNS} FROM outbox WHERE line = $1 AND idempotency_key = $2`;
    return (await this.#read<OutboxRow>(sql, escapeText(key)))[0];
  }

  async contentOf(id: number): Promise<Stored | undefined> {
    return (await this.#read<Stored>("SELECT details, body FROM outbox_bodies WHERE line = $1 AND id = $2", id))[0];
  }

  listOutgoing(state: OutboxState | undefined, after: number, limit: number): Promise<OutboxRow[]> {
    const rows = state && state !== "delivered"
      ? `${UNDELIVERED} AND state = $2`
      : "outbox WHERE line = $1 AND state = coalesce($2, state)";
    return this.#read(
      `SELECT ${OUTBOX_COLUMNS} FROM ${rows} AND id > $3 ORDER BY id LIMIT $4`,
      state ?? null,
      after,
      limit,
    );
  }

  async newestOutgoing(limit: number): Promise<OutboxRow[]> {
    const sql = `SELECT ${OUTBOX_COLUMNS} FROM outbox WHERE line = $1 ORDER BY id DESC LIMIT $2`;
    return (await this.#read<OutboxRow>(sql, limit)).reverse();
  }

  oldestFinished(limit: number): Promise<Pick<OutboxRow, "id" | "finished_at">[]> {
    const sql =
      "SELECT id, finished_at FROM outbox WHERE line = $1 AND state IN ('delivered', 'failed') ORDER BY id LIMIT $2";
    return this.#read(sql, limit);
  }

  async failedBytes(ids: readonly number[]): Promise<number> {
    const sql = `SELECT coalesce(sum(size), 0) bytes FROM ${UNDELIVERED} AND state = 'failed' AND id = ANY ($2)`;
    return (await this.#read<{ bytes: number }>(sql, ids))[0].bytes;
  }
}
