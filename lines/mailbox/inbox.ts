/** The stored messages that a line has received. Reading costs the same however many there are. */
import type { Content } from "../../protocols/payload.ts";
import { Beacon, type Patience } from "../beacon.ts";
import type { Statement } from "../store/database.ts";
import type { World } from "../world.ts";
import { fromStored, type Stored, toStored } from "./stored-form.ts";

/** A page ends with the message that takes it past this. */
const PAGE_BYTES = 1024 * 1024;
/** Rows that one commit removes, so that a large deletion holds up no other line's acknowledgment for long. */
const REMOVAL_ROWS = 2000;

export interface Received extends Omit<Content, "end" | "firstBlock"> {
  readonly entry?: number;
  /** Headings of blocks after the first, where they differ from its own. */
  readonly laterHeadings?: string[];
  readonly possibleDuplicate: boolean;
  readonly incomplete?: true;
}

export interface InboxMessage extends Received {
  readonly seq: number;
  readonly receivedAt: string;
}

interface Depth {
  /** The newest seq that has been committed. */
  readonly lastSeq: number;
  readonly count: number;
  readonly bytes: number;
}

export class Inbox {
  depth: Depth;
  readonly #news: Beacon;
  #lastSeqGiven: number;

  constructor(private readonly line: string, private readonly world: World) {
    this.#news = new Beacon(world.clock);
    this.depth = this.#readDepth();
    this.#lastSeqGiven = this.depth.lastSeq;
  }

  get closed(): boolean {
    return this.#news.closed;
  }

  #readDepth(): Depth {
    const sql = "SELECT last_seq lastSeq, inbox_count count, inbox_bytes bytes FROM mailboxes WHERE line = ?";
    return this.world.database.one<Depth>(sql, this.line) ?? { lastSeq: 0, count: 0, bytes: 0 };
  }

  /** The statements that add a message. Call `changed` once they are committed. */
  adding(message: Received): Statement[] {
    const { details, body } = toStored(message);
    const seq = ++this.#lastSeqGiven;
    return [
      ["INSERT INTO inbox VALUES (?, ?, ?, ?, ?)", this.line, seq, Date.now(), details, body],
      [
        "UPDATE mailboxes SET last_seq = ?, inbox_count = inbox_count + 1, inbox_bytes = inbox_bytes + ? WHERE line = ?",
        seq,
        body.length,
        this.line,
      ],
    ];
  }

  changed(): void {
    this.depth = this.#readDepth();
    this.#news.flash();
  }

  /** The messages after `after`, oldest first. Waits for one if there is none yet. */
  read(after: number, limit: number, patience: Patience): Promise<InboxMessage[]> {
    return this.#news.watch(() => this.#page(after, limit), (messages) => messages.length > 0, patience);
  }

  #page(after: number, limit: number): InboxMessage[] {
    if (after >= this.depth.lastSeq) return [];
    const messages: InboxMessage[] = [];
    let bytes = 0;
    const rows = this.world.database.each<Stored & { seq: number; received_at: number }>(
      "SELECT seq, received_at, details, body FROM inbox WHERE line = ? AND seq > ? AND seq <= ? ORDER BY seq LIMIT ?",
      this.line,
      after,
      this.depth.lastSeq,
      limit,
    );
    for (const row of rows) {
      messages.push({
        seq: row.seq,
        ...fromStored<Received>(row),
        receivedAt: new Date(row.received_at).toISOString(),
      });
      if ((bytes += row.body.length) > PAGE_BYTES) break;
    }
    return messages;
  }

  /** Removes the messages up to `through`, but none that arrives meanwhile: nobody can have seen that one. */
  async remove(through: number): Promise<void> {
    const { line, world: { database } } = this;
    const last = Math.min(through, this.depth.lastSeq);
    while (true) {
      const oldest = database.one<{ seq: number }>("SELECT seq FROM inbox WHERE line = ? ORDER BY seq LIMIT 1", line);
      if (!oldest || oldest.seq > last) return;
      const end = Math.min(last, oldest.seq + REMOVAL_ROWS);
      await database.commit([
        [
          `UPDATE mailboxes SET (inbox_count, inbox_bytes) = (SELECT inbox_count - count(*),
           inbox_bytes - coalesce(sum(length(body)), 0) FROM inbox WHERE line = ?1 AND seq <= ?2) WHERE line = ?1`,
          line,
          end,
        ],
        ["DELETE FROM inbox WHERE line = ? AND seq <= ?", line, end],
      ]);
      this.changed();
    }
  }

  close(): void {
    this.#news.close();
  }
}
