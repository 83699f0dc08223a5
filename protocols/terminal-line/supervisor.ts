/**
 * What the ADM-2 and TINET supervisors do alike: polling, the retry counter, CONTROL, and keeping `delivery` true.
 *
 * A call is a series of phases. A phase sends its opening transmission and then gives each reply to a `Judge`, which
 * is one part of the protocol's table: it ends the phase, or names what to send again while the counter lasts. The
 * line is in CONTROL throughout a call, and only success leaves it elsewhere. Nothing is sent after a failure, and
 * nothing is answered between calls.
 */
import { NO_BYTES } from "../../base/bytes.ts";
import { ERROR, type ErrorNumber, Refusal } from "../../base/errors.ts";
import { ENTRY_MASK, type EntryFormat } from "../address-list.ts";
import { NAK } from "../ascii.ts";
import { Dialogue } from "../dialogue.ts";
import { PollList, SPECIFIC_POLL } from "../poll-list.ts";
import { atOnce, type Procedure } from "../procedure.ts";
import {
  type Call,
  type CharacterFault,
  type Completion,
  type Delivery,
  type Link,
  type ListChange,
  type ListDefinition,
  type ListEntryStatus,
  maxTransfer,
  MCW_BYTES,
  type Outgoing,
} from "../protocol.ts";
import { Retries } from "../retries.ts";
import { type Settings, wireTimeMs } from "../settings.ts";
import { waitsForDsr } from "../station-base.ts";
import type { Openers } from "./block.ts";
import { Receiver, type Reply, timeLimitMs } from "./receiver.ts";

export const SEND_EOT = 13;
const SEND_NAK = Uint8Array.of(NAK);

export interface Outcome {
  readonly error: ErrorNumber;
  readonly message?: Uint8Array;
  readonly detail?: string;
}

/** What a reply means. If it has `retry` and a retry is left, those bytes are sent; otherwise the phase ends. */
export type Verdict = Outcome & { readonly retry?: Uint8Array };
export type Judge = (reply: Reply) => Verdict;

export type WriteCall = Extract<Call, { buffer: Outgoing }>;

export interface Dialect {
  readonly entries: EntryFormat;
  readonly openers: Openers;
  /** The one character that each CONTROL operation sends. */
  readonly controls: Readonly<Record<number, number>>;
  /** How a polled terminal is asked again for a block that was too long. */
  readonly afterOverrun: "poll" | "NAK";
}

/** Refuses with 29 a WRITE that names no terminal. */
export function neededMcw(mcw: number | undefined): number {
  if (mcw === undefined) throw new Refusal(ERROR.MISSING_PARAMETER, "give the `entry` of the terminal");
  return mcw;
}

export abstract class TerminalSupervisor extends Dialogue<Reply> {
  protected readonly list: PollList;
  /** The entry that the running call is dealing with: its MCW. */
  protected entry = 0;
  readonly #receiver: Receiver;
  /** What `delivery` goes back to if the terminal refuses the latest copy of the block. */
  #deliveryBeforeCopy: Delivery = "no";

  constructor(settings: Settings, link: Link, private readonly dialect: Dialect) {
    super(settings, link);
    this.list = new PollList(dialect.entries, link.clock);
    this.#receiver = new Receiver(settings, dialect.openers, link, (reply) => this.frameReceived(reply));
  }

  /** Throws a `Refusal`, or sets `entry` and returns the procedure of a WRITE or WRITEREAD. */
  protected abstract planWrite(call: WriteCall): Procedure<Outcome>;

  /** What a call does first when a received block has not been acknowledged. A failure ends the call. */
  protected release(_call: Call): Procedure<Outcome> {
    return atOnce({ error: ERROR.OK });
  }

  override defineList(definition: ListDefinition): void {
    this.list.define(definition);
  }

  override changeList(change: ListChange): void {
    this.list.change(change);
  }

  override listStatus(): ListEntryStatus[] {
    return this.list.status();
  }

  override haltPoll(): void {
    this.list.halt();
  }

  protected override plan(call: Call): Procedure<Completion> {
    if (call.kind === "control") return this.#planControl(call.operation, call.parameter ?? 0);
    if (call.kind !== "read") return this.#run(call, this.planWrite(call));
    this.list.requireDefined();
    this.list.beginRead();
    if (this.state !== "READ") this.entry = this.list.lastPolled;
    return this.#run(call, this.#pollInTurn());
  }

  #planControl(operation: number, parameter: number): Procedure<Completion> {
    if (operation === SEND_EOT && parameter & SPECIFIC_POLL) {
      this.list.armSpecificPoll(parameter);
      return this.#control(atOnce(undefined));
    }
    if (operation in this.dialect.controls) return this.#control(this.#sendAlone(this.dialect.controls[operation]));
    return this.#control(this.connect(waitsForDsr({ kind: "control", operation, parameter })));
  }

  *#control(procedure: Procedure<void>): Procedure<Completion> {
    yield* procedure;
    return { error: ERROR.OK, mcw: 0, count: 0 };
  }

  *#sendAlone(character: number): Procedure<void> {
    this.needModem();
    this.state = "CONTROL";
    yield* this.sendForReply(Uint8Array.of(character));
  }

  *#run(call: Call, procedure: Procedure<Outcome>): Procedure<Completion> {
    const owesAcknowledgment = this.state === "READ";
    this.state = "CONTROL";
    this.#receiver.readCount = "readCount" in call ? call.readCount : maxTransfer(this.settings);
    this.needModem();
    const released: Outcome = owesAcknowledgment ? yield* this.release(call) : { error: ERROR.OK };
    const outcome = released.error === ERROR.OK ? yield* procedure : released;
    if (outcome.message) {
      this.state = "READ";
      this.link.count("messagesReceived");
    }
    return this.#completion(call, outcome);
  }

  #completion(call: Call, { error, message, detail }: Outcome): Completion {
    const mcw = this.entry;
    if (call.kind === "control") return { error, mcw: 0, count: 0, detail };
    if (call.kind === "write") return { error, mcw, count: error ? 0 : MCW_BYTES + call.buffer.message.length, detail };
    return { error, mcw, count: MCW_BYTES + (message?.length ?? 0), message, detail };
  }

  protected override cutShort(call: Call, error: ErrorNumber): Completion {
    this.state = "CONTROL";
    return this.#completion(call, { error });
  }

  protected override callEnded(report: () => void): void {
    this.list.endRead();
    super.callEnded(report);
  }

  *#pollInTurn(): Procedure<Outcome> {
    this.entry = this.list.lastPolled;
    return yield* this.list.poll(this.settings.pollIntervalMs, (address, entry) => {
      this.entry = entry;
      return this.phase(address, (reply) => {
        if (reply.kind === "EOT") return { error: ERROR.POLLING_ENDED };
        if (reply.kind === "silence") {
          return { error: ERROR.NO_RESPONSE, detail: "the terminal is skipped until it is restored" };
        }
        return this.judgeInput(reply, this.dialect.afterOverrun === "NAK" ? SEND_NAK : address);
      });
    });
  }

  /** What each kind of reply means when a block is expected. */
  protected judgeInput(reply: Reply, afterOverrun: Uint8Array): Verdict {
    const { kind, message, detail } = reply;
    if (kind === "block") return { error: ERROR.OK, message };
    if (kind === "damaged") return { error: ERROR.NAK_LIMIT, detail, retry: SEND_NAK };
    if (kind === "overrun") return { error: ERROR.OVERRUN, detail, retry: afterOverrun };
    return this.outOfPlace(reply, "a block or EOT");
  }

  /** A reply that the protocol has no use for here: 177 for a block of any kind, and otherwise 172. */
  protected outOfPlace({ kind, detail }: Reply, due: string): Outcome {
    // The receiver has counted the others.
    if (kind === "block" || kind === "ACK" || kind === "ENQ") this.link.count("formatErrors");
    const isBlock = kind === "block" || kind === "damaged" || kind === "overrun";
    return {
      error: isBlock ? ERROR.OVERRUN : ERROR.BAD_RESPONSE,
      detail: `got ${detail ?? (isBlock ? "a block" : kind)} in place of ${due}`,
    };
  }

  /** The select sequence for a normal WRITE. A poll entry stands for the select entry of the same terminal. */
  protected selectSequence(mcw: number): Uint8Array {
    return this.list.addressToSelect(this.selectEntry(mcw));
  }

  protected selectEntry(mcw: number): number {
    const entry = mcw & ENTRY_MASK;
    const chosen = this.list.entry(entry).kind === "poll" ? entry + this.list.pollCount : entry;
    if (chosen >= this.list.entries().length) {
      throw new Refusal(ERROR.BAD_PARAMETER, `entry: poll entry ${entry} has no select entry`);
    }
    return chosen;
  }

  /** Runs one phase, with a fresh counter. If `delivers`, each sending of `opening` is a copy of the call's message. */
  protected *phase(opening: Uint8Array, judge: Judge, delivers = false): Procedure<Outcome> {
    const retries = new Retries(this.settings.retries, this.link);
    for (let wire = opening;;) {
      const beganAt = this.link.clock.now();
      yield* delivers && wire === opening ? this.#sendCopy(wire) : this.sendForReply(wire);
      const verdict = judge(yield* this.#awaitReply(beganAt, wire.length));
      if (!verdict.retry || !retries.take()) return verdict;
      wire = verdict.retry;
    }
  }

  *#sendCopy(wire: Uint8Array): Procedure<void> {
    const hadNoCaller = this.link.awaitingCaller;
    this.#deliveryBeforeCopy = this.delivery;
    this.delivery = "unknown";
    try {
      yield* this.sendForReply(wire);
    } catch (fault) {
      // Output that only ever waited for a caller has been dropped whole.
      if (hadNoCaller && this.link.awaitingCaller) this.copyRefused();
      throw fault;
    }
  }

  /** The terminal does not have the latest copy. It may still have an earlier one whose answer was lost. */
  protected copyRefused(): void {
    this.delivery = this.#deliveryBeforeCopy;
  }

  protected copyAccepted(): Outcome {
    this.delivery = "yes";
    this.link.count("messagesSent");
    return { error: ERROR.OK };
  }

  /** The answer to the `length` characters that began to go out at `beganAt`, and have now left. */
  *#awaitReply(beganAt: number, length: number): Procedure<Reply> {
    const { clock } = this.link;
    // A port may report late that output has left. But what came well before that, and before half of the output can
    // have been on the wire, answers something older.
    const halfMs = wireTimeMs(this.settings, length) / 2;
    const staleBefore = Math.min(beganAt + halfMs, clock.now() - halfMs);
    const deadline = clock.now() + timeLimitMs(this.settings);
    do {
      const reply = yield* this.listen(Math.max(deadline - clock.now(), 0));
      if (!reply) break;
      if (reply.kind !== "silence" && reply.at >= staleBefore) return reply;
    } while (clock.now() < deadline + this.link.lagMs());
    return { kind: "silence", message: NO_BYTES, at: clock.now() };
  }

  override configure(settings: Settings, source?: number): void {
    super.configure(settings, source);
    this.#receiver.settings = settings;
  }

  protected override get inFrame(): boolean {
    return this.#receiver.inReception;
  }

  protected override resetReceiver(): void {
    this.#receiver.reset();
  }

  protected override frameBetweenCalls(): void {}

  protected override accept(bytes: Uint8Array): void {
    this.#receiver.feed(bytes);
  }

  protected override acceptFault(fault: CharacterFault, byte: number): void {
    this.#receiver.feedFault(fault, byte);
  }
}
