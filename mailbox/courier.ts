/** What a mailbox does on every protocol: taking turns while the line is up, sending a message, and keeping a block. */
import { Buffer } from "node:buffer";
import type { Clock } from "../base/clock.ts";
import { ERROR, type ErrorNumber, Refusal } from "../base/errors.ts";
import type { Outcome } from "../lines/calls/operation.ts";
import type { LineSettings } from "../lines/config/attribute.ts";
import type { Blocks, Payload } from "../protocols/payload.ts";
import { StoreFailure } from "../store/failure.ts";
import { NO_ADDRESS } from "./addresses.ts";
import { backoffAfter } from "./backoff.ts";
import type { Intake } from "./intake.ts";
import { LINE_FAILURES, type LineCalls } from "./line-calls.ts";
import type { MailboxLine } from "./mailbox-line.ts";
import { type OutboxRow, queueOf } from "./outbox-rows.ts";
import type { Outbox } from "./outbox.ts";
import { blocksOfFile, type FileBlocks } from "./outgoing-file.ts";
import { blocksOf, fileIn, type OutgoingMessage } from "./outgoing.ts";
import type { RecoveryFlags } from "./recovery-flags.ts";
import type { SignOn } from "./sign-on.ts";
import type { Verdict } from "./verdict.ts";

/** How often a full disk is tried again. */
export const RETRY_MS = 1000;
/** The pause after a call has found the line down, which keeps a missing modem signal from making the courier spin. */
const RECONNECT_PAUSE_MS = 1000;
/** How long we stay silent after a block whose fate is unknown, which is longer than its receiver waits. */
const UNKNOWN_FATE_TIMEOUTS = 1.5;
/** A read count too small for any block, so that the protocol itself refuses each with NAK. */
export const NO_ROOM = 3;
/** The retries of a receiver that must not be the one to give up. */
export const MOST_RETRIES = 255;
/** Errors of a message that this line cannot carry. */
const UNSENDABLE: readonly ErrorNumber[] = [
  ERROR.NOT_OFFERED,
  ERROR.BAD_COUNT,
  ERROR.MISSING_PARAMETER,
  ERROR.BAD_MESSAGE,
  ERROR.BAD_PARAMETER,
];
/** Errors with which the far end has ended the transmission. */
export const HEARD_EOT: readonly ErrorNumber[] = [ERROR.EOT_RECEIVED, ERROR.DISCONNECT_RECEIVED, ERROR.EOT_TO_BID];

export interface CourierParts {
  readonly line: MailboxLine;
  readonly calls: LineCalls;
  readonly intake: Intake;
  readonly outbox: Outbox;
  readonly recoveryFlags: RecoveryFlags;
  readonly signOn: SignOn;
  /** An earlier run may have ended in the middle of an exchange. */
  readonly isRestart: boolean;
}

/** How a turn of sending ended. */
export interface SentTurn extends Verdict {
  /** Some blocks of the last message were accepted, and the rest were not sent. */
  readonly isPartial?: boolean;
  /** The far end asked for the line with RVI. */
  readonly wasInterrupted?: boolean;
  /** The last message is one that EOT must follow. */
  readonly endsTransmission?: boolean;
}

function bytesIn({ text, data, message }: Payload): number {
  return text === undefined ? (data ?? message)?.length ?? 0 : Buffer.byteLength(text);
}

export abstract class Courier {
  protected readonly line: MailboxLine;
  protected readonly calls: LineCalls;
  protected readonly intake: Intake;
  protected readonly outbox: Outbox;
  protected readonly recoveryFlags: RecoveryFlags;
  protected readonly signOn: SignOn;
  protected readonly clock: Clock;
  /** The line's own, before the courier adjusts them. */
  protected readonly settings: LineSettings;
  #probedAt = -Infinity;

  constructor({ line, calls, intake, outbox, recoveryFlags, signOn, isRestart }: CourierParts) {
    this.line = line;
    this.calls = calls;
    this.intake = intake;
    this.outbox = outbox;
    this.recoveryFlags = recoveryFlags;
    this.signOn = signOn;
    this.clock = calls.clock;
    this.settings = line.settings;
    if (isRestart) calls.exchange.on("restarted");
  }

  /** Sends or receives a little, or waits for there to be something to do. */
  protected abstract turn(): Promise<void>;

  /** Tells the far end that no exchange is under way, so that it takes nothing we say next for an acknowledgment. */
  protected reset(): Promise<unknown> {
    return Promise.resolve();
  }

  /** The line has gone down, so a message that was arriving gets no more blocks. */
  protected endReception(): Promise<void> {
    return this.intake.endTransmission();
  }

  protected get timeoutMs(): number {
    return this.calls.settings.timeoutMs;
  }

  protected get isUp(): boolean {
    return this.line.state === "STARTED" && !this.line.connection?.port?.awaitingCaller;
  }

  /** Works the line until its calls are told to stop. */
  async run(): Promise<void> {
    const { calls, calls: { exchange } } = this;
    let needsDtr = true;
    const recover = () => this.outbox.recover(this.recoveryFlags.doubting).then(() => true, () => false);
    while (!calls.stopping && !await recover()) await calls.idle(RETRY_MS);
    await this.#letReceiverTimeOut();
    while (!calls.stopping) {
      await this.probeDiskIfDue();
      if (!this.isUp) {
        exchange.on("failure noted");
        await this.endReception();
        if (!this.isUp) await this.idle();
      } else if (exchange.state === "CUT_OFF") {
        exchange.on("failure noted");
        needsDtr = true;
        await this.endReception();
        await calls.idle(RECONNECT_PAUSE_MS);
      } else if (needsDtr && this.settings.switched) {
        needsDtr = false;
        await calls.control("dtr", 0);
      } else if (exchange.state === "OUT_OF_STEP") {
        exchange.on("reset begins");
        await this.reset();
      } else {
        await this.turn();
      }
    }
  }

  protected async probeDiskIfDue(): Promise<void> {
    if (this.untilProbeMs() > 0) return;
    this.#probedAt = this.clock.now();
    await this.intake.probeDisk();
  }

  /** The time until a full disk is to be tried again. */
  protected untilProbeMs(): number {
    return this.intake.diskIsFull ? this.#probedAt + RETRY_MS - this.clock.now() : Infinity;
  }

  protected idle(ms = Infinity): Promise<void> {
    return this.calls.idle(Math.min(ms, this.untilProbeMs()));
  }

  protected untilDueMs(): number {
    return this.outbox.queues.dueAt() - this.clock.now();
  }

  /** The queue to send from on a line with one far end. One for another station is taken too, so that it fails. */
  protected get dueAddress(): string {
    return this.outbox.queues.nextDue(this.clock.now()) ?? NO_ADDRESS;
  }

  /** Whether to take another block. A message that has begun may finish although the mailbox is stopping. */
  protected get accepts(): boolean {
    return this.intake.hasRoom && (!this.calls.stopping || this.intake.inMessage);
  }

  /** Tells the intake whether this call showed that our last acknowledgment was heard. */
  protected noting(outcome: Outcome): Outcome {
    this.intake.noteAcknowledgment(outcome.completion.acknowledgmentHeard ?? false);
    return outcome;
  }

  /** Commits a block that the next call will acknowledge. False: that call must not be made. */
  protected async keep(block: Outcome): Promise<boolean> {
    const startedAt = this.clock.now();
    const isKept = await this.intake.keep([block], true);
    this.#probedAt = this.clock.now();
    // After so slow a commit, an EOT may be the sender giving up just as our acknowledgment goes out.
    if (!isKept || this.#probedAt - startedAt > this.timeoutMs / 2) this.intake.noteAcknowledgment(false);
    return isKept;
  }

  protected async write(payload: Payload): Promise<Outcome> {
    return this.noting(await this.calls.call({ kind: "write", payload }));
  }

  /** Whether a try that surely did not arrive uses up one of the message's. */
  protected counts(error: ErrorNumber): boolean {
    return error !== ERROR.CANCELLED && !LINE_FAILURES.includes(error);
  }

  /** How long a station is left alone after a try that took `tookMs` and failed. */
  protected backoffMs({ tries }: OutboxRow, verdict: SentTurn, _tookMs: number): number {
    return verdict.counts ? backoffAfter(tries) : 0;
  }

  /** Whether EOT follows a message, even one whose fate is unknown. */
  protected get endsTurnsWithEot(): boolean {
    return false;
  }

  /** Runs before the first block of a message that has several. */
  protected beginLongMessage(): Promise<void> | void {}

  /** Whether the next block of a message can follow the outcome of this one. */
  protected mayContinue({ lineState }: Outcome): boolean {
    return lineState === "WRITE";
  }

  /** Sends a station's messages in order, while they are delivered and `goesOn`. Undefined if none was begun. */
  protected async sendTurn(address: string, goesOn: (sent: number) => boolean): Promise<SentTurn | undefined> {
    let row = await this.outbox.advance(undefined, address).catch(() => {
      this.outbox.queues.holdUntil(address, this.clock.now() + RETRY_MS);
    });
    let verdict: SentTurn | undefined;
    for (let sent = 1; row; sent++) {
      const startedAt = this.clock.now();
      verdict = await this.#send(row);
      const ended = this.outbox.judged(row, verdict);
      if (verdict.arrived !== "yes") {
        const now = this.clock.now();
        this.outbox.queues.holdUntil(address, now + this.backoffMs(ended, verdict, now - startedAt));
      }
      const mayGoOn = verdict.arrived === "yes" && !verdict.wasInterrupted && !verdict.endsTransmission;
      const another = mayGoOn && !this.calls.stopping && goesOn(sent);
      if (verdict.arrived === "maybe" && !HEARD_EOT.includes(verdict.error)) this.recoveryFlags.doubting.set();
      row = await this.#record(ended, another ? address : undefined);
    }
    await this.#letReceiverTimeOut();
    return verdict;
  }

  /**
   * After a block whose fate is unknown, stays silent until its receiver has timed out. A prompt EOT would tell that
   * receiver that we heard its acknowledgment, and it would then not mark the block's repeat.
   */
  async #letReceiverTimeOut(): Promise<void> {
    // A courier that sends no EOT leaves the flag set, in case the line is given its former role again.
    if (!this.recoveryFlags.doubting.isSet || !this.endsTurnsWithEot) return;
    await this.calls.sleep(UNKNOWN_FATE_TIMEOUTS * this.timeoutMs);
    if (!this.calls.aborted) this.recoveryFlags.doubting.clear();
  }

  /** Waits out a full disk. If the mailbox stops first, the message stays `sending`, and the next run doubts it. */
  async #record(ended: OutboxRow, nextAddress: string | undefined): Promise<OutboxRow | undefined> {
    try {
      return await this.outbox.advance(ended, nextAddress);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (this.calls.aborted) return;
      await this.calls.sleep(RETRY_MS);
      return this.#record(ended, undefined);
    }
  }

  async #send(row: OutboxRow): Promise<SentTurn> {
    let message: OutgoingMessage;
    let blocks: Blocks & Partial<FileBlocks>;
    try {
      message = await this.outbox.contents.toSend(row);
      const file = fileIn(message, this.settings);
      blocks = file
        ? await blocksOfFile(file, this.settings, this.clock, () => !this.calls.stopping)
        : blocksOf(message, this.settings, this.calls.open.session.station);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (error.error === ERROR.CANCELLED) return { arrived: "not", error: error.error, counts: false };
      const isPassing = error instanceof StoreFailure && error.kind !== "damaged";
      return { arrived: isPassing ? "not" : "never", error: error.error, detail: error.message, counts: true };
    }
    if (blocks.length > 1) await this.beginLongMessage();
    let [wasInterrupted, sentBytes] = [false, 0];
    for (let index = 0; index < blocks.length; index++) {
      const block = blocks.at(index);
      const writing = this.write(block);
      this.outbox.readAhead(queueOf(row));
      const outcome = await writing;
      const { error, delivery, detail } = outcome.completion;
      wasInterrupted ||= error === ERROR.RVI_RECEIVED;
      const accepted = index + Number(delivery === "yes");
      if (accepted === blocks.length) break;
      if (delivery === "yes" && this.mayContinue(outcome)) {
        sentBytes = blocks.through?.() ?? sentBytes + bytesIn(block);
        this.outbox.noteProgress(row, sentBytes);
        continue;
      }
      if (delivery === "no" && accepted === 0) {
        return { arrived: UNSENDABLE.includes(error) ? "never" : "not", error, detail, counts: this.counts(error) };
      }
      // The far end may have acted on the blocks that it has, so sending them again could double them.
      const progress = blocks.length > 1 ? `${accepted} of its ${blocks.length} blocks were accepted` : undefined;
      const cause = error === ERROR.OK ? "the only acknowledgment came after an ENQ, and may be an older one" : detail;
      const words = [cause, progress].filter(Boolean).join("; ") || undefined;
      return {
        arrived: "maybe",
        error: error || ERROR.BAD_RESPONSE,
        detail: words,
        counts: true,
        isPartial: blocks.length > 1,
      };
    }
    const endsTransmission = message.endTransmission || this.settings.mailbox?.emulation !== undefined;
    return { arrived: "yes", error: ERROR.OK, counts: true, wasInterrupted, endsTransmission };
  }
}
