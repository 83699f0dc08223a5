/** The stored messages that a line has received. Reading costs the same however many there are. */
import { Notifier, type WaitLimit } from "../base/notifier.ts";
import type { Services } from "../lines/services.ts";
import type { Content } from "../protocols/payload.ts";
import { utf8Of } from "../protocols/text.ts";
import type { Statement } from "../store/database.ts";
import { removeInSteps } from "../store/failure.ts";
import { type Addressed, entryIn } from "./addresses.ts";
import type { MailboxLine } from "./mailbox-line.ts";
import { CACHED_BODY_BYTES, fromStored, type Stored, toStored } from "./stored-form.ts";

/** A page ends with the message that takes it past this. */
const PAGE_BYTES = 1024 * 1024;
/** Rows that one commit removes, so that a large deletion holds up no other line's acknowledgment for long. */
const REMOVAL_ROWS = 2000;
/** One number holds a record's offset, in this unit, and its length, which is less. */
const SPAN_OFFSET_UNIT = 2 ** 25;

export interface Received extends Omit<Content, "end" | "firstBlock">, Addressed {
  /** Headings of blocks after the first, where they differ from its own. */
  readonly laterHeadings?: string[];
  readonly possibleDuplicate: boolean;
  readonly incomplete?: true;
  /** Its `data` is shown as `text` too, if it is valid in this. */
  readonly charset?: string;
}

export interface InboxMessage extends Omit<Received, "addressKind" | "charset"> {
  readonly seq: number;
  readonly receivedAt: string;
}

interface Depth {
  /** The newest seq that has been committed. */
  readonly lastSeq: number;
  readonly count: number;
  readonly bytes: number;
}

export interface InboxRow extends Stored {
  readonly seq: number;
  readonly received_at: number;
}

/** Whole messages of bare bytes, which are text too if they are valid in `charset`. */
export interface Records {
  readonly records: readonly Uint8Array[];
  readonly charset: string;
}

/** New messages, and the statements that add them. Pass it to `added` once those are committed. */
export interface Addition {
  readonly statements: Statement[];
  readonly newest: InboxRow;
  readonly count: number;
  readonly bytes: number;
}

/** What the inbox can still take. */
export interface Room {
  readonly count: number;
  readonly bytes: number;
}

export class Inbox {
  depth: Depth;
  readonly #news: Notifier;
  #lastSeqGiven: number;
  /** A service that keeps up asks for no other, and is then served without reading the file. */
  #newest: { readonly row: InboxRow; readonly seqBefore: number } | undefined;
  #removing: Promise<unknown> = Promise.resolve();

  constructor(private readonly line: MailboxLine, private readonly services: Services) {
    const sql = "SELECT last_seq lastSeq, inbox_count count, inbox_bytes bytes FROM mailboxes WHERE line = ?";
    this.depth = services.database.one<Depth>(sql, line.name) ?? { lastSeq: 0, count: 0, bytes: 0 };
    this.#news = new Notifier(services.clock);
    this.#lastSeqGiven = this.depth.lastSeq;
  }

  get closed(): boolean {
    return this.#news.closed;
  }

  adding(message: Received): Addition {
    const { details, body } = toStored(message);
    const row = { seq: ++this.#lastSeqGiven, received_at: Date.now(), details, body };
    return this.#addition(row, 1, body.length, [
      "INSERT INTO inbox VALUES (?, ?, ?, ?, ?)",
      ...[this.line.name, row.seq, row.received_at, details, body],
    ]);
  }

  /** One statement cuts them all out of one blob, since binding a row's values costs more than storing it. */
  addingRecords({ records, charset }: Records): Addition {
    const { details, body } = toStored({ data: records[records.length - 1], charset, possibleDuplicate: false });
    const firstSeq = this.#lastSeqGiven + 1;
    const row = { seq: this.#lastSeqGiven += records.length, received_at: Date.now(), details, body };
    const bodies = new Uint8Array(records.reduce((sum, { length }) => sum + length, 0));
    let offset = 0;
    const spans = records.map((record) => {
      bodies.set(record, offset);
      const span = offset * SPAN_OFFSET_UNIT + record.length;
      offset += record.length;
      return span;
    });
    return this.#addition(row, records.length, bodies.length, [
      `INSERT INTO inbox SELECT ?, ? + key, ?, ?, substr(?, value / ${SPAN_OFFSET_UNIT} + 1, value % ${SPAN_OFFSET_UNIT})
       FROM json_each(?)`,
      ...[this.line.name, firstSeq, row.received_at, details, bodies, JSON.stringify(spans)],
    ]);
  }

  #addition(newest: InboxRow, count: number, bytes: number, insertion: Statement): Addition {
    return { newest, count, bytes, statements: [insertion, this.#counting(newest.seq, count, bytes)] };
  }

  /** Statements that change nothing, and fail wherever adding a message of `bytes` would. */
  probing(bytes: number): Statement[] {
    const key = [this.line.name, Number.MAX_SAFE_INTEGER];
    return [
      ["INSERT INTO inbox VALUES (?, ?, 0, '', ?)", ...key, new Uint8Array(bytes)],
      ["DELETE FROM inbox WHERE line = ? AND seq = ?", ...key],
    ];
  }

  #counting(seq: number, count: number, bytes: number): Statement {
    return [
      `UPDATE mailboxes SET last_seq = max(last_seq, ?), inbox_count = max(inbox_count + ?, 0),
       inbox_bytes = max(inbox_bytes + ?, 0) WHERE line = ?`,
      ...[seq, count, bytes, this.line.name],
    ];
  }

  added({ newest: row, count, bytes }: Addition): void {
    const { depth } = this;
    this.depth = { lastSeq: row.seq, count: depth.count + count, bytes: depth.bytes + bytes };
    const seqBefore = count > 1 ? row.seq - 1 : depth.lastSeq;
    this.#newest = row.body.length <= CACHED_BODY_BYTES ? { row, seqBefore } : undefined;
    this.#news.notify();
  }

  /** The messages after `after`, oldest first. Waits for one if there is none yet. */
  read(after: number, limit: number, waitLimit: WaitLimit): Promise<InboxMessage[]> {
    const look = () => this.#page(after, limit).map((row) => this.#toMessage(row));
    return this.#news.watch(look, ({ length }) => length > 0, waitLimit);
  }

  #toMessage(row: InboxRow): InboxMessage {
    const { addressKind, charset, ...message } = fromStored<Received>(row);
    if (charset) message.text = utf8Of(row.body);
    if (message.entry !== undefined) message.entry = entryIn(this.line.settings, { ...message, addressKind });
    return { seq: row.seq, ...message, receivedAt: new Date(row.received_at).toISOString() };
  }

  #page(after: number, limit: number): InboxRow[] {
    const { line: { name: line }, depth: { lastSeq, count, bytes }, services: { database } } = this;
    if (after >= lastSeq || count === 0) return [];
    if (this.#newest && (count === 1 || after >= this.#newest.seqBefore)) return [this.#newest.row];
    const rows = "FROM inbox WHERE line = ? AND seq > ? AND seq <= ? ORDER BY seq LIMIT ?";
    const sizes = bytes > PAGE_BYTES
      ? database.all<{ size: number }>(`SELECT length(body) size ${rows}`, line, after, lastSeq, limit)
      : [];
    let total = 0;
    const fitting = sizes.findIndex(({ size }) => (total += size) > PAGE_BYTES) + 1 || limit;
    return database.all(`SELECT seq, received_at, details, body ${rows}`, line, after, lastSeq, fitting);
  }

  /** Removes the messages up to `through`, but none that arrives meanwhile: nobody can have seen that one. */
  remove(through: number): Promise<void> {
    const last = Math.min(through, this.depth.lastSeq);
    // One at a time, or two would each count the same messages as gone.
    const removed = this.#removing.then(() => removeInSteps(REMOVAL_ROWS, (rows) => this.#removeOldest(last, rows)));
    this.#removing = removed.catch(() => {});
    return removed;
  }

  /** Gives how many it has removed. */
  async #removeOldest(last: number, rows: number): Promise<number> {
    const { line: { name: line }, depth, services: { database } } = this;
    const gone = last === depth.lastSeq && depth.count < rows ? depth : database.one<Depth>(
      `SELECT max(seq) lastSeq, count(*) count, sum(size) bytes FROM
       (SELECT seq, length(body) size FROM inbox WHERE line = ? AND seq <= ? ORDER BY seq LIMIT ?)`,
      ...[line, last, rows],
    )!;
    if (gone.count === 0) return 0;
    await database.commitFromReserve([
      ["DELETE FROM inbox WHERE line = ? AND seq <= ?", line, gone.lastSeq],
      this.#counting(0, -gone.count, -gone.bytes),
    ]);
    this.depth = { ...this.depth, count: this.depth.count - gone.count, bytes: this.depth.bytes - gone.bytes };
    if (this.depth.count === 0) this.#newest = undefined;
    return gone.count;
  }

  close(): void {
    this.#news.close();
  }
}
