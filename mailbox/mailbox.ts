/** A line's inbox and outbox, and the courier that works the line for them while it runs. */
import type { Timer } from "../base/clock.ts";
import { ERROR, Refusal } from "../base/errors.ts";
import { Notifier, type WaitLimit } from "../base/notifier.ts";
import { CommandRefusal, messageOf } from "../base/refusal.ts";
import type { Idempotency } from "../lines/calls/idempotency.ts";
import type { Definition, LineSettings } from "../lines/config/attribute.ts";
import type { Services } from "../lines/services.ts";
import type { Station } from "../protocols/protocol.ts";
import { PROTOCOLS } from "../protocols/registry.ts";
import type { Discipline } from "../protocols/row.ts";
import type { LineStore, OutboxRow, StoredMailbox } from "../store/line-store.ts";
import { ContentionCourier } from "./couriers/contention.ts";
import { SupervisorCourier } from "./couriers/supervisor.ts";
import { TransferCourier } from "./couriers/transfer.ts";
import { TributaryCourier } from "./couriers/tributary.ts";
import { UnacknowledgedCourier } from "./couriers/unacknowledged.ts";
import { type Courier, type CourierParts, RETRY_MS } from "./courier.ts";
import { DialUp } from "./dial-up.ts";
import { eraseLine } from "./erase.ts";
import { InboxFeed } from "./inbox-feed.ts";
import { Inbox } from "./inbox.ts";
import { Intake } from "./intake.ts";
import { LineCalls } from "./line-calls.ts";
import { afterLostChanges } from "./lost-changes.ts";
import type { MailboxLine } from "./mailbox-line.ts";
import { Outbox } from "./outbox.ts";
import { blocksOfFile } from "./outgoing-file.ts";
import { checkOutgoing, type OutgoingMessage, type PostedMessage } from "./outgoing.ts";
import { addressListOf, probeStation } from "./probe.ts";
import { type RecoveryFlags, recoveryFlagsOf } from "./recovery-flags.ts";
import { SignOn } from "./sign-on.ts";

const COURIERS: Record<Discipline, new (parts: CourierParts) => Courier> = {
  contention: ContentionCourier,
  supervisor: SupervisorCourier,
  tributary: TributaryCourier,
  unacknowledged: UnacknowledgedCourier,
  transfer: TransferCourier,
};

const EMPTY: StoredMailbox = {
  inbox: { lastSeq: 0, count: 0, bytes: 0 },
  hasBlocks: false,
  unconfirmed: new Map(),
  flags: [],
  lastId: 0,
  held: [],
  failedBytes: 0,
};
/** A timeout of 0 would have the courier spin. */
const LEAST_TIMEOUT_MS = 10;

export interface MailboxStatus {
  readonly inbox: number;
  readonly inboxBytes: number;
  readonly inboxFull: boolean;
  readonly storeFailure?: string;
  readonly lastSeq: number;
  readonly receivingBytes?: number;
  readonly outbox: number;
  readonly outboxBytes: number;
  readonly inDoubt: number;
  readonly failedBytes: number;
}

interface Boxes {
  readonly inbox: Inbox;
  readonly intake: Intake;
  readonly outbox: Outbox;
  readonly recoveryFlags: RecoveryFlags;
}

/** The line's settings as the mailbox's open needs them. */
function courierSettings(settings: LineSettings): LineSettings {
  return { ...settings, timeoutMs: Math.max(settings.timeoutMs, LEAST_TIMEOUT_MS), pollOnEot: false };
}

/** Every line has one. It is empty and idle until the line is defined with `mailbox`. Call `load` first. */
export class Mailbox {
  #boxes: Boxes | undefined;
  #store: LineStore;
  /** What is in memory may differ from the store, so no courier runs. */
  #isOutdated = false;
  /** The store has gone back in time since the boxes were read. */
  #hasLostChanges = false;
  #loading: Promise<unknown> = Promise.resolve();
  #reloading: Timer | undefined;
  /** `resume` was called, and `pause` has not been since. */
  #isResumed = false;
  #isClosed = false;
  #hasRun = false;
  #run: { calls?: LineCalls; isPaused: boolean; ended: Promise<void> } | undefined;
  #probe: { readonly settings: LineSettings; readonly station: Station } | undefined;
  readonly #changes: Notifier;
  readonly #feed: InboxFeed;
  readonly #signOn: SignOn;
  readonly #dialUp: DialUp;

  constructor(private readonly line: MailboxLine, private readonly services: Services) {
    const { clock } = services;
    this.#store = services.store.line(line.name);
    this.#changes = new Notifier(clock);
    this.#signOn = new SignOn(line, clock);
    this.#dialUp = new DialUp(line, clock);
    this.#feed = new InboxFeed(line, () => this.#open().intake, { store: this.#store, flags: [], clock });
  }

  /**
   * Reads what the store has of this line, whose changes it then makes under `epoch`, or the same as before. A mailbox
   * that is running stops meanwhile, and goes on as after a crash. If this fails, it stays stopped until one works.
   */
  load(epoch?: number): Promise<void> {
    const loaded = this.#loading.then(() => this.#load(epoch));
    this.#loading = loaded.catch(() => {});
    return loaded;
  }

  async #load(epoch: number | undefined): Promise<void> {
    this.#isOutdated = true;
    await this.#stopCourier(0);
    const store = this.#store = this.#store.successor(epoch);
    store.onOutdated = (hasLostChanges) => {
      this.#hasLostChanges ||= hasLostChanges;
      this.#reloadAfter(0);
    };
    const found = await store.loadMailbox();
    if (this.#isClosed) return;
    const known = this.#hasLostChanges ? this.#boxes : undefined;
    const stored = known ? afterLostChanges(found ?? EMPTY, known) : found;
    this.#hasLostChanges = false;
    const [former, storage] = [this.#boxes, { store, flags: stored?.flags ?? [], clock: this.services.clock }];
    former?.inbox.close();
    former?.outbox.close();
    this.#hasRun ||= stored !== undefined;
    this.#boxes = stored && this.#boxesOf(stored);
    if (former) {
      this.#boxes?.intake.succeed(former.intake);
      const hasBlocks = Boolean(stored?.hasBlocks || known?.intake.inMessage);
      this.#feed.carryOver(storage, { hasBlocks, hasBatch: former.intake.hasKeptAfterAll });
      await this.recover();
    } else {
      this.#feed.restore(storage);
    }
    this.#isOutdated = false;
    if (this.#isResumed && !this.#isClosed) this.resume();
  }

  #reloadAfter(ms: number): void {
    if (this.#isClosed) return;
    this.#reloading?.cancel();
    this.#reloading = this.services.clock.after(ms, () => this.load().catch(() => this.#reloadAfter(RETRY_MS)));
  }

  /** A line that has never had a mailbox gets its boxes when it first needs them. */
  #open(): Boxes {
    return this.#boxes ??= this.#boxesOf(EMPTY);
  }

  #boxesOf(stored: StoredMailbox): Boxes {
    const [{ line, services: { clock } }, store] = [this, this.#store];
    const inbox = new Inbox(line, store, stored.inbox, clock);
    return {
      inbox,
      intake: new Intake(line, inbox, store, stored),
      outbox: new Outbox(line, store, stored, clock, () => this.wake()),
      recoveryFlags: recoveryFlagsOf({ store, flags: stored.flags, clock }),
    };
  }

  /** What is stored stays readable after the line has stopped being a mailbox line. */
  get #usable(): Boxes {
    if (this.line.settings.mailbox || this.held > 0) return this.#open();
    throw new Refusal(ERROR.NOT_OFFERED, `line ${this.line.name} has no mailbox: define it with "mailbox": {}`);
  }

  get inbox(): Inbox {
    return this.#usable.inbox;
  }

  get outbox(): Outbox {
    return this.#usable.outbox;
  }

  /** The messages that deleting the line would lose. */
  get held(): number {
    if (!this.#boxes) return 0;
    const { inbox, intake, outbox } = this.#boxes;
    return inbox.depth.count + this.#feed.waiting + Number(intake.inMessage) + outbox.depth.outbox +
      outbox.depth.inDoubt;
  }

  status(): MailboxStatus | undefined {
    if (!this.line.settings.mailbox && this.held === 0) return;
    const { inbox, intake, outbox: { depth: { outbox, outboxBytes, inDoubt, failedBytes } } } = this.#open();
    const { count, bytes, lastSeq } = inbox.depth;
    const { hasRoom, storeFailure } = intake;
    const inboxFull = !hasRoom && !storeFailure;
    return {
      inbox: count,
      inboxBytes: bytes,
      inboxFull,
      storeFailure,
      lastSeq,
      receivingBytes: intake.receivingBytes,
      outbox,
      outboxBytes,
      inDoubt,
      failedBytes,
    };
  }

  /** Stores a message for sending, and waits for it to finish until the wait runs out. */
  async post(
    outgoing: PostedMessage,
    options: { resendInDoubt?: boolean; idempotency?: Idempotency },
    waitLimit: WaitLimit,
  ): Promise<OutboxRow> {
    if (this.line.settings.mailbox?.emulation) await this.#checkFile(outgoing, options.idempotency);
    const { outbox } = this;
    const row = await outbox.post(() => this.#check(outgoing), options.resendInDoubt, options.idempotency);
    return waitLimit.waitMs === 0 ? row : await outbox.find(row.id, waitLimit).catch(() => row);
  }

  /** Reads all of it, which takes a while. A repeated POST is answered whatever the line has become since. */
  async #checkFile(posted: PostedMessage, idempotency?: Idempotency): Promise<void> {
    if (idempotency && await this.outbox.findByKey(idempotency.key)) return;
    const [file, { settings }] = [this.#check(posted), this.line];
    if (file.isFile) await blocksOfFile(file, settings, this.services.clock, () => !this.#isClosed);
    if (this.#isClosed) throw new Refusal(ERROR.LINE_DOWN, `line ${this.line.name} is gone`);
  }

  #check(outgoing: PostedMessage): OutgoingMessage {
    const { name, settings, changing } = this.line;
    if (!settings.mailbox) throw new Refusal(ERROR.NOT_OFFERED, `line ${name} no longer has a mailbox`);
    if (changing) throw new Refusal(ERROR.LINE_DOWN, `line ${name} is being altered`);
    if (this.#probe?.settings !== settings) this.#probe = { settings, station: probeStation(settings) };
    return checkOutgoing(outgoing, settings, this.#probe.station);
  }

  sentBytesOf(row: OutboxRow): number | undefined {
    return this.#open().outbox.sentBytesOf(row);
  }

  async removeReceived(through: number): Promise<void> {
    const { inbox, intake } = this.#usable;
    await inbox.remove(through);
    intake.announceRoom();
    this.#feed.resume();
    this.wake();
  }

  /** Refuses new settings under which a waiting message could not reach its station. */
  checkRedefinition(next: LineSettings): void {
    const stranded = this.#boxes?.outbox.strandedBy(next);
    if (!stranded) return;
    const what = stranded.address === null ? "messages" : `messages for ${JSON.stringify(stranded.address)}`;
    throw new CommandRefusal(
      "in-use",
      `the outbox has ${what} that this would strand: let them go, or withdraw them`,
      "mailbox",
    );
  }

  /** Stores the line's definition. It goes this way so that a mailbox is stored with the first one that has it. */
  saveDefinition(definition: Definition): Promise<void> {
    return this.#store.define(definition, Boolean(this.line.settings.mailbox));
  }

  /** Deletes the line's definition and all of its messages. */
  eraseWithLine(): Promise<void> {
    return this.#boxes ? eraseLine(this.#store, this.#boxes) : this.#store.erase();
  }

  /** Settles what an earlier run left unfinished, as far as the disk allows. The courier does the rest. */
  async recover(): Promise<void> {
    if (!this.#boxes) return;
    const { intake, outbox, recoveryFlags } = this.#boxes;
    await intake.endTransmission();
    await outbox.recover(recoveryFlags.doubting).catch(() => {});
  }

  /** The line, its signals or the queues have changed. */
  wake(): void {
    this.#signOn.noteConnection();
    this.#run?.calls?.wake();
    this.#changes.notify();
  }

  /** The line has let go of its port: stores the input that still waits. */
  storeInput(): Promise<void> {
    return this.#feed.finish();
  }

  /** Starts the courier, if the line has a mailbox and is not stopped. */
  resume(): void {
    this.#isResumed = true;
    if (this.#isOutdated) return;
    this.#feed.resume();
    if (this.#run || !this.line.settings.mailbox || this.line.state === "STOPPED") return;
    const run = this.#run = { isPaused: false, ended: Promise.resolve() };
    // Whatever goes wrong as it ends, the mailbox must be able to stop and start again.
    run.ended = this.#work(run).catch((error) => this.#reportCrash(error));
  }

  async #work(run: { calls?: LineCalls; isPaused: boolean }): Promise<void> {
    const { line, services: { clock } } = this;
    const { intake, outbox, recoveryFlags } = this.#open();
    while (!run.isPaused) {
      if (line.state !== "STARTED") {
        await this.#changes.next({ waitMs: Infinity });
        continue;
      }
      const settings = courierSettings(line.settings);
      let hasFailed = false;
      try {
        const calls = run.calls = new LineCalls(line.opens.open({ leaseMs: Infinity }, settings), clock);
        if (PROTOCOLS[settings.protocol].multipoint) calls.open.defineList(addressListOf(settings));
        const createCourier = (parts: CourierParts) => new COURIERS[PROTOCOLS[settings.protocol].discipline](parts);
        const parts = {
          line,
          calls,
          intake,
          outbox,
          recoveryFlags,
          signOn: this.#signOn,
          isRestart: this.#hasRun,
        };
        this.#hasRun = true;
        intake.announceRoom();
        await (settings.modem ? this.#dialUp.run(parts, createCourier) : createCourier(parts).run());
      } catch (error) {
        hasFailed = true;
        this.#reportCrash(error);
      }
      run.calls?.abort();
      run.calls?.open.close();
      run.calls = undefined;
      // Closing the open drops DTR, which ends a call.
      this.#signOn.noteConnection();
      if (hasFailed && !run.isPaused) await this.#changes.next({ waitMs: RETRY_MS });
    }
    if (!line.input.goesToConsumer) await intake.endTransmission();
    const savings = intake.duplicates.savings();
    await Promise.all([
      savings.size > 0 && this.#store.saveUnconfirmed(savings).catch(() => {}),
      ...Object.values(recoveryFlags).map((flag) => flag.save()),
    ]);
  }

  #reportCrash(error: unknown): void {
    this.line.raise("handlerCrashed", `the mailbox starts again: ${messageOf(error)}`);
  }

  /** Stops the courier and closes its open. An exchange that is under way gets `graceMs` to finish. */
  pause(graceMs: number): Promise<void> {
    this.#isResumed = false;
    return this.#stopCourier(graceMs);
  }

  async #stopCourier(graceMs: number): Promise<void> {
    const run = this.#run;
    if (!run) return;
    run.isPaused = true;
    run.calls?.stop();
    if (graceMs === 0) run.calls?.abort();
    this.#changes.notify();
    const timer = graceMs < Infinity ? this.services.clock.after(graceMs, () => run.calls?.abort()) : undefined;
    await run.ended;
    timer?.cancel();
    if (this.#run === run) this.#run = undefined;
  }

  close(): void {
    this.#isClosed = true;
    this.#reloading?.cancel();
    this.#feed.close();
    this.#boxes?.inbox.close();
    this.#boxes?.outbox.close();
  }
}
