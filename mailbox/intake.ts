/**
 * From received blocks to stored messages. Each block is committed by itself, so that it can be acknowledged; those
 * ended by ETB wait in the store until the one ended by ETX joins them into a message.
 */
import type { Outcome } from "../lines/calls/operation.ts";
import { optionsOf } from "../lines/config/mailbox-options.ts";
import { sizeOf } from "../protocols/files.ts";
import type { Completion } from "../protocols/protocol.ts";
import { PROTOCOLS } from "../protocols/registry.ts";
import { isFull, StoreFailure } from "../store/failure.ts";
import type { LineStore, StoredMailbox } from "../store/line-store.ts";
import { addressAt, NO_ADDRESS } from "./addresses.ts";
import {
  type Batch,
  grown,
  hasTooManyHeadings,
  isPastLimits,
  NO_MESSAGE,
  removeBlocks,
  type Unfinished,
} from "./batch.ts";
import { hasTransmissions, UNLISTED } from "./block-boundaries.ts";
import { DoubtfulMessages } from "./doubtful-messages.ts";
import { digestOf, DuplicateDetector } from "./duplicate-detector.ts";
import { stepOfFile } from "./file-intake.ts";
import type { Inbox, Records, Room } from "./inbox.ts";
import { joinMessage, joinParts, type Part, spellingOf } from "./join-blocks.ts";
import type { MailboxLine } from "./mailbox-line.ts";
import { addRecords, takeMessages } from "./record-intake.ts";
import { fromStored, toStored } from "./stored-form.ts";

/** So many stored blocks are joined into one row, so that a message of tiny blocks costs little more than its size. */
const BLOCKS_PER_ROW = 1024;
/** What the disk must have room for before blocks are taken again. */
const PROBE_BYTES = 64 * 1024;

export interface Block extends Pick<Outcome, "entry" | "content"> {
  readonly completion: Pick<Outcome["completion"], "message" | "acknowledgmentHeard" | "mayFollowBid">;
  /** Input next to this block was lost, on a line that repeats nothing. */
  readonly afterLoss?: boolean;
  readonly charset?: string;
}

/** A block; whole messages of bare bytes; or the end of a message that has not had its last block. */
export type Arrival = Block | Records | "cut short";

/** How a message ends that no block has ended. Only a file can be whole then. */
type Ending = "whole" | "cut short";

export class Intake {
  readonly duplicates: DuplicateDetector;
  #doubtful: DoubtfulMessages;
  #storedDoubtful: DoubtfulMessages;
  #unfinished: Unfinished | undefined;
  /** The unfinished message will get no more blocks, but the disk has not yet let it be delivered. */
  #ending: Ending | undefined;
  /** The number of the transmission that is under way. */
  #transmission: number | undefined;
  /** The message before was cut at the size limit, so this one lacks its beginning. */
  #continues = false;
  #diskFailure: StoreFailure | undefined;
  #underWay: Promise<StoreFailure | undefined> | undefined;
  #announcedFull = false;
  /** The last commit of blocks that the store may have taken although it failed. */
  #inDoubt: StoreFailure | undefined;

  constructor(
    private readonly line: MailboxLine,
    private readonly inbox: Inbox,
    private readonly store: LineStore,
    stored: Pick<StoredMailbox, "hasBlocks" | "unconfirmed">,
  ) {
    this.duplicates = new DuplicateDetector(stored.unconfirmed);
    this.#doubtful = this.#storedDoubtful = DoubtfulMessages.fromStored(stored.unconfirmed);
    if (stored.hasBlocks) [this.#unfinished, this.#ending] = [NO_MESSAGE, "cut short"];
  }

  get inMessage(): boolean {
    return this.#unfinished !== undefined;
  }

  /** The size so far of the message that is arriving. */
  get receivingBytes(): number | undefined {
    const message = this.#ending ? undefined : this.#unfinished;
    return message?.file ? sizeOf(message.file.state) : message?.bytes;
  }

  get diskIsFull(): boolean {
    return this.#diskFailure !== undefined;
  }

  /** Why blocks cannot be kept, where that is not for want of room. */
  get storeFailure(): string | undefined {
    return isFull(this.#diskFailure) ? undefined : this.#diskFailure?.reason;
  }

  /** The store has found that it took the last blocks after all, although `keep` said that it had not. */
  get hasKeptAfterAll(): boolean {
    return this.#inDoubt?.wasKept ?? false;
  }

  /** Whether the next block can be kept. A message that has begun may finish. */
  get hasRoom(): boolean {
    if (this.diskIsFull) return false;
    return (this.inMessage && !this.#unfinished!.followsMessage) || this.#hasRoomForMessage;
  }

  get #hasRoomForMessage(): boolean {
    const { count, bytes } = this.room;
    return count > 0 && bytes > 0;
  }

  get room(): Room {
    const { inboxLimit, inboxBytes } = optionsOf(this.line.settings.mailbox);
    const { count, bytes } = this.inbox.depth;
    return { count: inboxLimit - count, bytes: inboxBytes - bytes };
  }

  /** Takes the place of an intake that may have announced a failure, whose end is then this one's to announce. */
  succeed(former: Intake): void {
    this.#announcedFull = former.#announcedFull;
  }

  /** Raises an event if the inbox has filled up, or has room again. */
  announceRoom(): void {
    if (this.hasRoom !== this.#announcedFull) return;
    this.#announcedFull = !this.#announcedFull;
    const { count, bytes } = this.inbox.depth;
    const cause = this.#diskFailure?.reason ?? `the inbox is full, with ${count} messages and ${bytes} bytes`;
    const kind = this.storeFailure ? "storeFailed" : "inboxFull";
    if (this.#announcedFull) this.line.raise(kind, `${cause}; nothing more is acknowledged`, { count, bytes });
    else this.line.raise("inboxHasRoom", "the inbox has room again", { count, bytes });
  }

  /** The sender has shown that it heard the latest block's acknowledgment, or the moment for that has passed. */
  noteAcknowledgment(wasHeard: boolean): void {
    if (wasHeard) this.duplicates.settle();
    else this.duplicates.leaveUnsettled();
    this.#doubtful = this.#doubtful.acknowledged(wasHeard);
  }

  /** Commits the blocks. False if the disk did not take them: they must then not be acknowledged. */
  keep(arrivals: readonly Arrival[], mayRepeat: boolean): Promise<boolean> {
    return this.#commit(async (batch) => {
      for (const arrival of arrivals) {
        if (arrival !== "cut short" && "completion" in arrival) {
          await this.#add(batch, arrival, mayRepeat);
          continue;
        }
        this.#continues = false;
        if (batch.unfinished) await this.#deliver(batch, true);
        if (arrival !== "cut short") batch.messages.push(this.inbox.numberedRecords(arrival));
      }
    });
  }

  /** The transmission is over: delivers what came of an unfinished message. `last` is how its last READ ended. */
  async endTransmission(last?: Pick<Completion, "endedInOrder" | "acknowledgmentHeard">): Promise<void> {
    const unfinished = this.#unfinished;
    this.#continues = false;
    this.#transmission = undefined;
    // A doubt that is settled is stored too, or after a crash it would mark the next message.
    if (!unfinished && this.#doubtful === this.#storedDoubtful) return;
    const isWhole = last?.endedInOrder && unfinished?.file?.endsWithEtx && !this.#ending;
    if (isWhole && last.acknowledgmentHeard) this.duplicates.settleFile(unfinished.address, unfinished.firstDigest);
    await this.#commit(() => Promise.resolve(), isWhole ? "whole" : "cut short");
  }

  /** Tries whether the disk has room again. */
  async probeDisk(): Promise<void> {
    await this.#commit(() => this.store.probeRoom(PROBE_BYTES));
  }

  /** One at a time, since each builds on what the one before has left. */
  async #commit(fill: (batch: Batch) => Promise<void>, ending?: Ending): Promise<boolean> {
    while (this.#underWay) await this.#underWay;
    this.#ending ??= ending;
    const batch: Batch = {
      blocks: [],
      messages: [],
      unconfirmed: new Map(),
      parts: [],
      hasStoredParts: this.inMessage,
      unfinished: this.#unfinished,
      doubtful: this.#doubtful,
    };
    this.#underWay = this.#failureOf(batch, fill);
    try {
      this.#diskFailure = await this.#underWay;
    } finally {
      this.#underWay = undefined;
    }
    if (!this.diskIsFull) {
      this.#unfinished = batch.unfinished;
      this.#doubtful = this.#storedDoubtful = batch.doubtful;
      this.#ending = undefined;
      for (const messages of batch.messages) this.inbox.added(messages);
    }
    this.announceRoom();
    return !this.diskIsFull;
  }

  async #failureOf(batch: Batch, fill: (batch: Batch) => Promise<void>): Promise<StoreFailure | undefined> {
    try {
      if (this.#ending && batch.unfinished) await this.#deliver(batch, this.#ending === "cut short");
      await this.#joinRows(batch);
      await fill(batch);
      if (batch.doubtful !== this.#storedDoubtful) batch.unconfirmed.set(...batch.doubtful.toStored());
      const { removeBlocksFrom, blocks, messages, unconfirmed } = batch;
      const isEmpty = blocks.length + messages.length + unconfirmed.size === 0 && removeBlocksFrom === undefined;
      if (isEmpty) return;
      await this.store.receive({ removeBlocksFrom, blocks, messages, unconfirmed }).catch((failure: StoreFailure) => {
        if (failure.wasKept === undefined) this.#inDoubt = failure;
        throw failure;
      });
    } catch (error) {
      if (error instanceof StoreFailure) return error;
      throw error;
    }
  }

  /** A damaged row keeps its bytes, and marks its message. */
  async #storedParts(first: number): Promise<Part[]> {
    const rows = await this.store.blocks(first);
    // The line's next owner has delivered them, or a commit that seemed to fail has. The mailbox is then loaded anew.
    if (rows.length === 0) {
      throw new StoreFailure({
        kind: "unavailable",
        reason: "the message's blocks have left the store",
        inDoubt: false,
      });
    }
    return rows.map((row) => fromStored<Part>(row) ?? { data: row.body, possibleDuplicate: true, incomplete: true });
  }

  async #joinRows(batch: Batch): Promise<void> {
    const { unfinished } = batch;
    if (!unfinished || unfinished.blocks - unfinished.joinedBlocks < BLOCKS_PER_ROW) return;
    const first = unfinished.joinedBlocks;
    const joined = joinParts(await this.#storedParts(first));
    removeBlocks(batch, first);
    batch.blocks.push({ number: first, ...toStored(joined) });
    batch.unfinished = { ...unfinished, joinedBlocks: unfinished.blocks };
  }

  async #add(batch: Batch, block: Block, mayRepeat: boolean): Promise<void> {
    const { settings } = this.line;
    const records = PROTOCOLS[settings.protocol].records;
    if (records) return this.#addRecords(batch, records.textOf(block.content ?? {}));
    if (settings.mailbox?.emulation) return this.#addToFile(batch, block);
    const { afterLoss, completion: { message = new Uint8Array() } } = block;
    const { end, firstBlock, ...content } = block.content ?? {};
    const station = addressAt(settings, block.entry);
    const { address = NO_ADDRESS } = station;
    if (batch.unfinished && (firstBlock || batch.unfinished.address !== address)) await this.#deliver(batch, true);
    if (firstBlock) this.#transmission = undefined;
    const digest = mayRepeat ? digestOf(message) : 0;
    const before = batch.unfinished ?? { ...NO_MESSAGE, address, firstDigest: digest };
    const isNamed = Object.values(content).some((value) => value !== undefined);
    const part: Part = {
      ...isNamed ? content : { data: message },
      ...station,
      charset: block.charset,
      transmission: hasTransmissions(settings) ? this.#transmission ??= this.inbox.nextSeq : undefined,
      spelling: content.transparent ? undefined : spellingOf(settings),
      possibleDuplicate: mayRepeat && this.#mayBeRepeat(block, digest, before),
      incomplete: afterLoss || this.#continues || undefined,
    };
    batch.parts.push(part);
    batch.unfinished = grown(before, part);
    this.#continues = end === "ETB" && isPastLimits(batch.unfinished);
    if (mayRepeat) {
      batch.unconfirmed.set(address, this.duplicates.add(address, digest, before.firstDigest, end !== "ETB"));
    }
    if (end !== "ETB" || this.#continues) return this.#deliver(batch, end === "ETB");
    batch.blocks.push({ number: before.blocks, ...toStored(part) });
  }

  /** Inside a message, only a sender that has missed an acknowledgment starts again. */
  #mayBeRepeat({ completion }: Block, digest: number, { address, blocks }: Unfinished): boolean {
    return this.duplicates.has(address, digest) && (blocks === 0 || !completion.acknowledgmentHeard);
  }

  async #addToFile(batch: Batch, block: Block): Promise<void> {
    const { message = new Uint8Array(), acknowledgmentHeard, mayFollowBid } = block.completion;
    const { heading, end } = block.content ?? {};
    const earlier = batch.unfinished;
    const isFull = earlier !== undefined && hasTooManyHeadings(earlier);
    const step = stepOfFile({ message, isEtx: end !== "ETB", mayFollowBid }, earlier?.file, isFull, this.line.settings);
    if (earlier && step.before !== "continued") {
      const isWhole = step.before === "ended" && earlier.file!.endsWithEtx;
      if (isWhole && acknowledgmentHeard) this.duplicates.settleFile(NO_ADDRESS, earlier.firstDigest);
      await this.#deliver(batch, !isWhole);
    }
    const digest = digestOf(message);
    const followsMessage = earlier !== undefined && !this.#hasRoomForMessage;
    const before = batch.unfinished ?? { ...NO_MESSAGE, firstDigest: digest, followsMessage };
    const part: Part = {
      data: step.data,
      heading,
      file: step.header,
      boundaries: UNLISTED,
      transmission: this.#transmission ??= this.inbox.nextSeq,
      possibleDuplicate: this.#mayBeRepeat(block, digest, before),
      incomplete: step.before === "cut" || step.before === "parted" || undefined,
    };
    batch.parts.push(part);
    batch.unfinished = { ...grown(before, part), file: step.file };
    batch.unconfirmed.set(NO_ADDRESS, this.duplicates.add(NO_ADDRESS, digest, before.firstDigest, step.endsFile));
    if (step.endsFile) return this.#deliver(batch, false);
    batch.blocks.push({ number: before.blocks, ...toStored(part) });
  }

  async #addRecords(batch: Batch, text: string): Promise<void> {
    const [recordsOf, incomplete] = [this.line.settings.protocol, this.#continues || undefined];
    if (addRecords(batch, { text, recordsOf, possibleDuplicate: false, incomplete })) await this.#deliver(batch, false);
    this.#continues = batch.unfinished !== undefined && isPastLimits(batch.unfinished);
    if (this.#continues) await this.#deliver(batch, true);
  }

  async #deliver(batch: Batch, isCutShort: boolean): Promise<void> {
    const parts = batch.hasStoredParts ? (await this.#storedParts(0)).concat(batch.parts) : batch.parts;
    if (parts.length > 1 || isCutShort || parts[0].file) removeBlocks(batch, 0);
    batch.parts = [];
    batch.hasStoredParts = false;
    batch.unfinished = undefined;
    const messages = parts[0].recordsOf && parts.every(({ data }) => !data)
      ? takeMessages(batch, joinParts(parts), isCutShort)
      : [joinMessage(parts, isCutShort)];
    for (const message of messages) batch.messages.push(this.inbox.numbered(message));
  }
}
