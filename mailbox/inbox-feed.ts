/**
 * Stores the input of an async or full-duplex mailbox line as it comes, whatever the courier is doing.
 *
 * Nobody will send it again. So while the inbox is full or the disk is slow it waits in memory; a port that can hold
 * the sender back is then paused, and only on one that cannot is anything dropped.
 */
import type { Clock, Timer } from "../base/clock.ts";
import { messageOf } from "../base/refusal.ts";
import type { LineSettings } from "../lines/config/attribute.ts";
import { MESSAGE_LIMIT } from "../lines/config/mailbox-options.ts";
import type { InputConsumer } from "../lines/input.ts";
import type { DropCause } from "../protocols/protocol.ts";
import { Backlog, type Batch } from "./backlog.ts";
import { RETRY_MS } from "./courier.ts";
import type { Room } from "./inbox.ts";
import type { Intake } from "./intake.ts";
import type { MailboxLine } from "./mailbox-line.ts";
import { type FlagStorage, RecoveryFlag } from "./recovery-flags.ts";

/** With this much waiting, the sender is held back. */
const PAUSE_BYTES = 1024 * 1024;
/** Where it cannot be, what comes beyond this much is dropped. */
const MOST_WAITING_BYTES = 4 * 1024 * 1024;
/** The beginning of a record goes to the disk after this long, so that a crash does not take it. */
const FLUSH_MS = 250;
/** On a line whose records come in pieces the flag is wanted again soon, and so costs no write. */
const FLAG_LINGER_MS = 400;

const IN_RECORD = "in-record";
const NO_LIMIT: Room = { count: Infinity, bytes: Infinity };

export class InboxFeed implements InputConsumer {
  readonly mostBytes = MESSAGE_LIMIT;
  readonly #backlog = new Backlog();
  /** Tells the next run of the gateway that its first input may be the rest of a record. */
  #inRecordFlag: RecoveryFlag;
  #wasInRecord = false;
  readonly #clock: Clock;
  #settings: LineSettings;
  /** Taken from the backlog, and not yet committed. */
  #batch: Batch | undefined;
  /** The last block in the backlog does not end its message. */
  #inMessage = false;
  #isDropping = false;
  /** The next block that is stored lacks the beginning of its message. */
  #isNextATail = false;
  /** So many of the oldest blocks are stored even though the inbox is full. */
  #overdue = 0;
  #hasBegun = false;
  #storing: Promise<void> | undefined;
  #retry: Timer | undefined;
  #flush: Timer | undefined;

  constructor(
    private readonly line: MailboxLine,
    private readonly intake: () => Intake,
    storage: FlagStorage,
  ) {
    this.#clock = storage.clock;
    this.#settings = line.settings;
    this.#inRecordFlag = new RecoveryFlag(IN_RECORD, storage);
    line.input.consumer = this;
  }

  /** Takes up where the last run left off. */
  restore(storage: FlagStorage): void {
    this.#inRecordFlag = new RecoveryFlag(IN_RECORD, storage);
    this.line.input.isTail = this.#wasInRecord = this.#inRecordFlag.isSet;
  }

  /**
   * Goes on with a new intake, while the input has gone on. That delivers a stored beginning as `incomplete`, so the
   * rest of its message is marked too.
   */
  carryOver(storage: FlagStorage, stored: { hasBlocks: boolean; hasBatch: boolean }): void {
    this.#inRecordFlag = new RecoveryFlag(IN_RECORD, storage);
    this.#wasInRecord ||= this.#inRecordFlag.isSet;
    if (stored.hasBatch) this.#batch = undefined;
    this.#isNextATail = stored.hasBlocks || (this.#isNextATail && !stored.hasBatch);
  }

  /** Blocks that have been read and are not stored yet. */
  get waiting(): number {
    return this.#backlog.blocks + (this.#batch?.received ?? 0);
  }

  get isBacklogged(): boolean {
    return this.#backlog.bytes >= PAUSE_BYTES;
  }

  adopt(settings: LineSettings): void {
    this.#settings = settings;
  }

  take(bytes: Uint8Array, isLast: boolean, isIncomplete: boolean): DropCause | undefined {
    if (bytes.length === 0 && !this.#inMessage) return;
    if (bytes.length > 0 && !this.#hasRoom()) return "no room";
    this.#backlog.add(this.#settings, bytes, isLast, isIncomplete);
    this.#inMessage = !isLast;
    if (!this.#retry) this.#storing ??= this.#store();
  }

  /** What a port delivers although it is paused, as it closes, is bounded by the kernel's buffers. */
  #hasRoom(): boolean {
    const { line } = this;
    const hasRoom = this.#backlog.bytes < MOST_WAITING_BYTES || (line.connection?.port?.holdsSenderBack ?? true);
    if (!hasRoom && !this.#isDropping) line.statistics.count("noBuffer", line.settings.threshold);
    this.#isDropping = !hasRoom;
    return hasRoom;
  }

  received(): void {
    this.#keepFlag();
    if (!this.line.input.inRecord) return;
    this.#flush ??= this.#clock.after(FLUSH_MS, () => {
      this.#flush = undefined;
      this.line.input.flush();
    });
  }

  #keepFlag(): void {
    if (!this.#mayStore) return;
    const { inRecord } = this.line.input;
    if (inRecord) void this.#inRecordFlag.set();
    else if (this.#wasInRecord) this.#inRecordFlag.clear(FLAG_LINGER_MS);
    this.#wasInRecord = inRecord;
  }

  /** Not before the line's definition is stored, nor while a command may be deleting it. */
  get #mayStore(): boolean {
    return this.#hasBegun && !this.line.changing;
  }

  /** The line is defined, has been altered, or has room in its inbox again. */
  resume(): void {
    this.#hasBegun = true;
    const { input } = this.line;
    input.regulate();
    if (input.goesToConsumer) this.#keepFlag();
    else this.#overdue = this.#backlog.blocks;
    if (this.waiting > 0 || input.goesToConsumer) this.#storing ??= this.#store();
  }

  /** The line has stopped. What waits is stored, even past the inbox's limit, since it is nowhere else. */
  async finish(): Promise<void> {
    this.#flush?.cancel();
    this.#flush = undefined;
    if (!this.#mayStore) return;
    this.#overdue = this.#backlog.blocks;
    this.#wasInRecord = this.line.input.isTail;
    if (this.#wasInRecord) await this.#inRecordFlag.set();
    else this.#inRecordFlag.clear();
    await Promise.all([this.#inRecordFlag.save(), this.waiting > 0 && (this.#storing ??= this.#store())]);
  }

  async #store(): Promise<void> {
    // The rest of the piece that is being read joins this commit.
    await undefined;
    this.#retry?.cancel();
    let hasFailed = false;
    try {
      while (this.#mayStore && !hasFailed && (this.#batch ??= this.#nextBatch())) {
        hasFailed = !await this.#commit(this.#batch);
      }
      const intake = this.intake();
      if (this.#mayStore && !hasFailed && intake.diskIsFull) await intake.probeDisk();
      hasFailed ||= intake.diskIsFull;
    } catch (error) {
      hasFailed = true;
      this.line.raise("handlerCrashed", `the inbox tries again: ${messageOf(error)}`);
    }
    this.#storing = undefined;
    this.#retry = hasFailed && this.#hasBegun ? this.#clock.after(RETRY_MS, () => this.resume()) : undefined;
  }

  #nextBatch(): Batch | undefined {
    const backlog = this.#backlog;
    const before = backlog.blocks;
    const batch = backlog.take(this.#overdue > 0 ? { ...NO_LIMIT, count: this.#overdue } : this.intake().room);
    this.#overdue = Math.max(this.#overdue - (before - backlog.blocks), 0);
    this.line.input.regulate();
    return batch;
  }

  async #commit({ arrivals, received }: Batch): Promise<boolean> {
    const [first] = arrivals;
    const isTail = this.#isNextATail && typeof first === "object" && "completion" in first;
    if (!await this.intake().keep(isTail ? arrivals.with(0, { ...first, afterLoss: true }) : arrivals, false)) {
      return false;
    }
    this.#isNextATail = false;
    this.#batch = undefined;
    this.line.statistics.count("messagesReceived", this.#settings.threshold, received);
    if (this.line.input.goesToConsumer && this.line.state !== "STOPPED") this.#keepFlag();
    return true;
  }

  /** The line is gone, or the gateway is stopping. What the disk has not taken by now is lost. */
  close(): void {
    const lostBytes = this.#backlog.bytes + (this.#batch?.bytes ?? 0);
    if (lostBytes > 0) this.line.input.dropped(lostBytes, this.line.changing ? "unwanted" : "no room");
    this.#backlog.clear();
    this.#batch = undefined;
    this.#hasBegun = false;
    this.#retry?.cancel();
    this.#flush?.cancel();
  }
}
