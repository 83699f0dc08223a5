/**
 * From received blocks to stored messages. Each block is committed by itself, so that it can be acknowledged; those
 * ended by ETB wait in a table of their own until the one ended by ETX joins them into a message.
 */
import { concat } from "../../protocols/bytes.ts";
import type { Outcome } from "../calls/operation.ts";
import { messageOf } from "../refusal.ts";
import type { Change, Statement } from "../store/database.ts";
import { digestOf, Doubts } from "./doubts.ts";
import type { Inbox, InboxRow, Received } from "./inbox.ts";
import type { MailboxLine } from "./mailbox-line.ts";
import { MESSAGE_LIMIT, optionsOf } from "./options.ts";
import { fromStored, type Stored, toStored } from "./stored-form.ts";
import type { World } from "../world.ts";

/** A message of empty blocks must end too. */
const MOST_BLOCKS = 65_536;
/** What the disk must have room for before blocks are taken again. */
const PROBE_BYTES = 64 * 1024;

export interface Block extends Outcome {
  /** Input next to this block was lost, on a line that repeats nothing. */
  readonly afterLoss?: boolean;
}

/** The message whose last block has not come yet. */
interface Unfinished {
  readonly entry: number | undefined;
  readonly firstDigest: number;
  readonly blocks: number;
  readonly bytes: number;
}

/** One commit in the making. */
interface Batch {
  readonly statements: Statement[];
  /** The messages that it completes. */
  readonly rows: InboxRow[];
  /** The unfinished message's blocks that are among the statements, and so not yet in the table. */
  parts: Received[];
  /** Its earlier blocks are in the table. */
  hasStoredParts: boolean;
  unfinished: Unfinished | undefined;
}

function join(parts: readonly Received[], isCutShort: boolean): Received {
  const [first] = parts;
  const asBytes = ({ text = "", data }: Received) =>
    data ?? Uint8Array.from(text, (character) => character.charCodeAt(0));
  const isData = parts.some(({ data }) => data);
  const heading = parts.find((part) => part.heading !== undefined)?.heading;
  const laterHeadings = parts.flatMap((part) =>
    part.heading === undefined || part.heading === heading ? [] : [part.heading]
  );
  return {
    ...first,
    ...parts.length > 1 && {
      text: isData ? undefined : parts.map(({ text = "" }) => text).join(""),
      data: isData ? concat(...parts.map(asBytes)) : undefined,
      heading,
      laterHeadings: laterHeadings.length > 0 ? laterHeadings : undefined,
    },
    possibleDuplicate: parts.some(({ possibleDuplicate }) => possibleDuplicate),
    incomplete: isCutShort || parts.some(({ incomplete }) => incomplete) || undefined,
  };
}

export class Intake {
  readonly doubts: Doubts;
  #unfinished: Unfinished | undefined;
  /** The unfinished message will get no more blocks, but the disk has not yet let it be delivered. */
  #isCutShort: boolean;
  /** The message before was cut at the size limit, so this one lacks its beginning. */
  #continues = false;
  #diskFailure: string | undefined;
  #underWay: Promise<string | undefined> | undefined;
  #announcedFull = false;

  constructor(private readonly line: MailboxLine, private readonly inbox: Inbox, private readonly world: World) {
    this.doubts = new Doubts(line.name, world.database);
    this.#isCutShort = Boolean(world.database.one("SELECT 1 FROM inbox_blocks WHERE line = ? LIMIT 1", line.name));
    if (this.#isCutShort) this.#unfinished = { entry: undefined, firstDigest: 0, blocks: 1, bytes: 0 };
  }

  get inMessage(): boolean {
    return this.#unfinished !== undefined;
  }

  get count(): number {
    return this.inbox.depth.count;
  }

  get diskIsFull(): boolean {
    return this.#diskFailure !== undefined;
  }

  /** Whether the next block can be kept. A message that has begun may finish. */
  get hasRoom(): boolean {
    if (this.diskIsFull) return false;
    const { inboxLimit, inboxBytes } = optionsOf(this.line.settings.mailbox);
    const { count, bytes } = this.inbox.depth;
    return this.inMessage || (count < inboxLimit && bytes < inboxBytes);
  }

  /** Raises an event if the inbox has filled up, or has room again. */
  announceRoom(): void {
    if (this.hasRoom !== this.#announcedFull) return;
    this.#announcedFull = !this.#announcedFull;
    const { count, bytes } = this.inbox.depth;
    const cause = this.#diskFailure ?? `the inbox is full, with ${count} messages and ${bytes} bytes`;
    if (this.#announcedFull) this.line.raise("inboxFull", `${cause}; nothing more is acknowledged`, { count, bytes });
    else this.line.raise("inboxHasRoom", "the inbox has room again", { count, bytes });
  }

  /** Commits the blocks. False if the disk did not take them: they must then not be acknowledged. */
  keep(blocks: readonly Block[], mayRepeat: boolean): Promise<boolean> {
    return this.#commit((batch) => {
      for (const block of blocks) this.#add(batch, block, mayRepeat);
    });
  }

  /** The transmission is over: delivers what came of an unfinished message. */
  async endTransmission(): Promise<void> {
    this.#continues = false;
    if (!this.#unfinished) return;
    await this.#commit((batch) => {
      this.#isCutShort = true;
      if (batch.unfinished) this.#deliver(batch, true);
    });
  }

  /** Tries whether the disk has room again. */
  async probeDisk(): Promise<void> {
    const { name } = this.line;
    await this.#commit(({ statements }) => {
      statements.push(["INSERT INTO inbox_blocks VALUES (?, -1, '', zeroblob(?))", name, PROBE_BYTES]);
      statements.push(["DELETE FROM inbox_blocks WHERE line = ? AND number = -1", name]);
    });
  }

  /** One at a time, since each builds on what the one before has left. */
  async #commit(fill: (batch: Batch) => void): Promise<boolean> {
    while (this.#underWay) await this.#underWay;
    const batch: Batch = {
      statements: [],
      rows: [],
      parts: [],
      hasStoredParts: this.inMessage,
      unfinished: this.#unfinished,
    };
    if (this.#isCutShort && batch.unfinished) this.#deliver(batch, true);
    fill(batch);
    this.#underWay = this.#failureOf(batch.statements);
    this.#diskFailure = await this.#underWay;
    this.#underWay = undefined;
    if (!this.diskIsFull) {
      this.#unfinished = batch.unfinished;
      this.#isCutShort = false;
      for (const row of batch.rows) this.inbox.added(row);
    }
    this.announceRoom();
    return !this.diskIsFull;
  }

  #failureOf(change: Change): Promise<string | undefined> {
    return this.world.database.commit(change).then(() => undefined, messageOf);
  }

  #add(batch: Batch, block: Block, mayRepeat: boolean): void {
    const { entry, afterLoss, completion: { message = new Uint8Array() } } = block;
    const { end, firstBlock, ...content } = block.content ?? {};
    if (batch.unfinished && (firstBlock || batch.unfinished.entry !== entry)) this.#deliver(batch, true);
    const digest = mayRepeat ? digestOf(message) : 0;
    const { firstDigest = digest, blocks = 0, bytes = 0 } = batch.unfinished ?? {};
    const isNamed = Object.values(content).some((value) => value !== undefined);
    const part: Received = {
      ...isNamed ? content : { data: message },
      entry,
      possibleDuplicate: mayRepeat && this.doubts.has(entry ?? 0, digest) &&
        // Inside a message, only a sender that has missed an acknowledgment starts again.
        (blocks === 0 || !block.completion.acknowledgmentHeard),
      incomplete: afterLoss || this.#continues || undefined,
    };
    const isTooLong = bytes + message.length >= MESSAGE_LIMIT || blocks + 1 >= MOST_BLOCKS;
    this.#continues = end === "ETB" && isTooLong;
    batch.parts.push(part);
    batch.unfinished = { entry, firstDigest, blocks: blocks + 1, bytes: bytes + message.length };
    if (mayRepeat) batch.statements.push(this.doubts.add(entry ?? 0, digest, firstDigest, end !== "ETB"));
    if (end !== "ETB" || isTooLong) return this.#deliver(batch, end === "ETB");
    const { details, body } = toStored(part);
    batch.statements.push(["INSERT INTO inbox_blocks VALUES (?, ?, ?, ?)", this.line.name, blocks, details, body]);
  }

  #deliver(batch: Batch, isCutShort: boolean): void {
    const { name } = this.line;
    const stored = batch.hasStoredParts
      ? this.world.database.all<Stored>("SELECT details, body FROM inbox_blocks WHERE line = ? ORDER BY number", name)
      : [];
    const parts = [...stored.map(fromStored<Received>), ...batch.parts];
    if (parts.length > 1 || isCutShort) batch.statements.push(["DELETE FROM inbox_blocks WHERE line = ?", name]);
    const { row, statements } = this.inbox.adding(join(parts, isCutShort));
    batch.rows.push(row);
    batch.statements.push(...statements);
    batch.parts = [];
    batch.hasStoredParts = false;
    batch.unfinished = undefined;
  }
}
