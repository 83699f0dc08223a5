/** The stored messages that a line has received. Reading costs the same however many there are. */
import type { Clock } from "../base/clock.ts";
import { Notifier, type WaitLimit } from "../base/notifier.ts";
import type { Content } from "../protocols/payload.ts";
import { textOf } from "../protocols/charset.ts";
import type { Device } from "../protocols/files.ts";
import { removeInSteps, type StoreFailure } from "../store/failure.ts";
import type { InboxDepth, InboxRow, LineStore, NewMessages } from "../store/line-store.ts";
import { type Addressed, entryIn } from "./addresses.ts";
import { type BlockContent, type Boundaries, receivedBlocks, type Spelling } from "./block-boundaries.ts";
import type { MailboxLine } from "./mailbox-line.ts";
import { CACHED_BODY_BYTES, damagedMessage, fromStored, toStored } from "./stored-form.ts";

/** A page ends with the message that takes it past this. */
const PAGE_BYTES = 1024 * 1024;
/** Rows that one commit removes, so that a large deletion holds up no other line's acknowledgment for long. */
const REMOVAL_ROWS = 2000;

export interface Received extends Omit<Content, "end" | "firstBlock">, Addressed {
  /** Headings of blocks after the first, where they differ from its own. */
  readonly laterHeadings?: string[];
  readonly possibleDuplicate: boolean;
  readonly incomplete?: true;
  /** Its `data` is shown as `text` too, if it is valid in this. */
  readonly charset?: string;
  readonly device?: Device;
  /** The seq that was next when its transmission began. */
  readonly transmission?: number;
  readonly boundaries?: Boundaries;
  /** How its ordinary text was spelled on the wire. The line may be altered before that is needed. */
  readonly spelling?: Spelling;
}

export interface InboxMessage extends Omit<Received, "addressKind" | "charset" | "boundaries" | "spelling"> {
  readonly blocks?: readonly BlockContent[];
  readonly seq: number;
  readonly receivedAt: string;
}

/** Whole messages of bare bytes, which are text too if they are valid in `charset`. */
export interface Records {
  readonly records: readonly Uint8Array[];
  readonly charset: string;
}

/** What the inbox can still take. */
export interface Room {
  readonly count: number;
  readonly bytes: number;
}

export class Inbox {
  readonly #news: Notifier;
  #lastSeqGiven: number;
  /** A service that keeps up asks for no other, and is then served without reading the store. */
  #newest: { readonly row: InboxRow; readonly seqBefore: number } | undefined;
  #lastDamagedSeq: number | undefined;
  #removing: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly line: MailboxLine,
    private readonly store: LineStore,
    public depth: InboxDepth,
    clock: Clock,
  ) {
    this.#news = new Notifier(clock);
    this.#lastSeqGiven = depth.lastSeq;
  }

  get closed(): boolean {
    return this.#news.closed;
  }

  get nextSeq(): number {
    return this.#lastSeqGiven + 1;
  }

  /** Gives a message its seq. Pass the result to `added` once it is stored. */
  numbered(message: Received): NewMessages {
    const { details, body } = toStored(message);
    // Seqs that an earlier run gave and could not store are given again, but a transmission's number must not be.
    this.#lastSeqGiven = Math.max(this.#lastSeqGiven, (message.transmission ?? 0) - 1);
    return this.#numbered(details, body, [body.length]);
  }

  numberedRecords({ records, charset }: Records): NewMessages {
    const { details } = toStored({ data: new Uint8Array(), charset, possibleDuplicate: false });
    const sizes = records.map(({ length }) => length);
    const bodies = new Uint8Array(sizes.reduce((sum, size) => sum + size, 0));
    let offset = 0;
    for (const record of records) {
      bodies.set(record, offset);
      offset += record.length;
    }
    return this.#numbered(details, bodies, sizes);
  }

  #numbered(details: string, bodies: Uint8Array, sizes: readonly number[]): NewMessages {
    const firstSeq = this.#lastSeqGiven + 1;
    this.#lastSeqGiven += sizes.length;
    return { firstSeq, receivedAt: Date.now(), details, bodies, sizes };
  }

  added({ firstSeq, receivedAt, details, bodies, sizes }: NewMessages): void {
    const [{ depth }, seq, size] = [this, firstSeq + sizes.length - 1, sizes[sizes.length - 1]];
    this.depth = { lastSeq: seq, count: depth.count + sizes.length, bytes: depth.bytes + bodies.length };
    const seqBefore = sizes.length > 1 ? seq - 1 : depth.lastSeq;
    this.#newest = size <= CACHED_BODY_BYTES
      ? { row: { seq, received_at: receivedAt, details, body: bodies.slice(bodies.length - size) }, seqBefore }
      : undefined;
    this.#news.notify();
  }

  /** The messages after `after`, oldest first. Waits for one if there is none yet. */
  read(after: number, limit: number, waitLimit: WaitLimit, withBlocks = false): Promise<InboxMessage[]> {
    const look = async () => this.#toMessages(await this.#page(after, limit), withBlocks);
    return this.#news.watch(look, ({ length }) => length > 0, waitLimit);
  }

  /** A page ends before a damaged message, and one that would begin with it is refused: none is skipped unnoticed. */
  #toMessages(rows: readonly InboxRow[], withBlocks: boolean): InboxMessage[] {
    const messages: InboxMessage[] = [];
    for (const row of rows) {
      const received = fromStored<Received>(row);
      if (received) messages.push(this.#toMessage(row, received, withBlocks));
      else if (messages.length > 0) break;
      else throw this.#damaged(row.seq);
    }
    return messages;
  }

  /** It is an event too, since a stream that meets it can only end. */
  #damaged(seq: number): StoreFailure {
    const failure = damagedMessage(`inbox message ${seq}`, `restore a backup, or read on with after=${seq}`);
    if (seq !== this.#lastDamagedSeq) this.line.raise("storeFailed", failure.reason, { cause: failure.kind, seq });
    this.#lastDamagedSeq = seq;
    return failure;
  }

  #toMessage(row: InboxRow, received: Received, withBlocks: boolean): InboxMessage {
    const { addressKind, charset, boundaries, spelling, ...message } = received;
    if (charset) message.text = textOf(row.body, charset);
    if (message.entry !== undefined) message.entry = entryIn(this.line.settings, { ...message, addressKind });
    const shown = { seq: row.seq, ...message, receivedAt: new Date(row.received_at).toISOString() };
    // Boundaries are kept for the messages that have a transmission.
    if (!withBlocks || message.transmission === undefined) return shown;
    return { ...shown, blocks: receivedBlocks({ ...message, boundaries }, spelling) };
  }

  #page(after: number, limit: number): InboxRow[] | Promise<InboxRow[]> {
    const { lastSeq, count, bytes } = this.depth;
    if (after >= lastSeq || count === 0) return [];
    if (this.#newest && (count === 1 || after >= this.#newest.seqBefore)) return [this.#newest.row];
    return this.store.readInbox(after, lastSeq, limit, bytes > PAGE_BYTES ? PAGE_BYTES : undefined);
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
    const { depth, store } = this;
    const gone = last === depth.lastSeq && depth.count < rows ? depth : await store.measureOldest(last, rows);
    if (gone.count === 0) return 0;
    await store.removeOldest(gone);
    this.depth = { ...this.depth, count: this.depth.count - gone.count, bytes: this.depth.bytes - gone.bytes };
    if (this.depth.count === 0) this.#newest = undefined;
    return gone.count;
  }

  close(): void {
    this.#news.close();
  }
}
