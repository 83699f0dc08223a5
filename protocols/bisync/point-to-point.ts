/**
 * A point-to-point station. Either end may bid for the idle line with ENQ; the winner sends blocks until its EOT.
 *
 *   CONTROL         idle: READ waits for a bid, WRITE makes one
 *   READ            the far end owns the line, and between calls we owe it a reply
 *   WRITE           we own the line; a READ gives it up with EOT
 *   CONVERSATIONAL  multileaving is running
 *   DISCONNECT      a switched line has hung up, or ID exchange has failed; the next READ or WRITE connects again
 *
 * Nothing is answered between calls. The end of a transmission is kept for the next call to report, and a bid is kept
 * for one timeout, after which the far end has either repeated it or given up. Multileaving keeps blocks too.
 */
import { ERROR, type ErrorNumber, Refusal } from "../../base/errors.ts";
import type { Payload } from "../payload.ts";
import { atOnce, type Procedure } from "../procedure.ts";
import {
  type Call,
  type CallOf,
  type Completion,
  type LineState,
  MCW_BYTES,
  type Outgoing,
  type Running,
} from "../protocol.ts";
import type { Settings } from "../settings.ts";
import type { Cut } from "../station-base.ts";
import { awaitBid, bid, bidWithId, SWIFT_DELAYS, SWIFT_ENQS, takeBid, YIELDED } from "./contention.ts";
import type { Rules } from "./exchange.ts";
import type { Frame } from "./frame.ts";
import { KeptBlocks } from "./kept-blocks.ts";
import { checkBlock, compose, idIn, type IdMessage, sequenceIn } from "./message.ts";
import { multileave, MULTILEAVING_SEQUENCES } from "./multileaving.ts";
import { BisyncStation, CONTROLS } from "./station.ts";
import type { Outcome } from "./turn.ts";

const STANDARD: Rules = {
  endings: { "EOT": ERROR.EOT_RECEIVED, "DLE EOT": ERROR.DISCONNECT_RECEIVED },
  wacks: Infinity,
  enqsToBlock: 0,
  enqsForReply: Infinity,
  lossProvedAfter: ["silence", "garbled"],
  enqFetchesTextReply: true,
  retriesDelays: true,
  monitored: { RVI: ERROR.RVI_RECEIVED, ENQ: ERROR.ENQ_RECEIVED, NAK: ERROR.NAK_TO_BID, WACK: ERROR.WACK_TO_BID },
};

const SWIFT: Rules = {
  ...STANDARD,
  wacks: SWIFT_DELAYS,
  ttds: SWIFT_DELAYS,
  enqsToBlock: SWIFT_ENQS,
  enqsForReply: SWIFT_ENQS,
};

/** If a WRITE has just won the line with a bid and its block fails with one of these, the line is idle again. */
const UNDO_BID: readonly ErrorNumber[] = [
  ERROR.TIMED_OUT,
  ERROR.NO_RESPONSE,
  ERROR.BAD_RESPONSE,
  ERROR.NAK_LIMIT,
  ERROR.OVERRUN,
];
/** CONTROL operations that are carried out even while an EOT or DLE EOT is waiting to be reported. */
const CLOSING_CONTROLS: readonly number[] = [CONTROLS.eot, CONTROLS.hangup, CONTROLS.disconnect];

export class PointToPoint extends BisyncStation {
  #keptEnding: Outcome | undefined;
  readonly #keptBlocks = new KeptBlocks(this.link);
  /** How many of the kept blocks came before the kept ending. */
  #blocksBeforeEnding = 0;
  #keptBid: { frame: Frame; at: number } | undefined;
  #idPending = true;
  /** DTR is up, and the next call need not wait for DSR. */
  #connected = !this.settings.switched;
  #latestRead: Running | undefined;
  #halting = false;

  protected override get rules(): Rules {
    return this.settings.swift ? SWIFT : STANDARD;
  }

  protected override get monitorStates(): LineState[] {
    return ["CONTROL", "READ"];
  }

  get #needsId(): boolean {
    return this.settings.idExchange && this.#idPending;
  }

  get #isMultileaving(): boolean {
    return this.settings.multileaving && !this.#needsId &&
      (this.state === "CONTROL" || this.state === "CONVERSATIONAL");
  }

  /** Multileaving forgets no input, since what we send would acknowledge a block that has begun. */
  protected override sendForReply(wire: Uint8Array): Procedure<void> {
    return this.state === "CONVERSATIONAL" ? this.transmit(wire) : super.sendForReply(wire);
  }

  override compose(payload: Payload): Outgoing {
    return compose(payload, this.settings, false);
  }

  override start(call: Call, done: (completion: Completion) => void): Running {
    const running = super.start(call, done);
    if (call.kind === "read") this.#latestRead ??= running;
    if (!this.busy) this.#latestRead = undefined;
    return running;
  }

  protected override callEnded(report: () => void): void {
    this.#latestRead = undefined;
    super.callEnded(report);
  }

  override haltPoll(): void {
    if (!this.#latestRead || this.receiver.inBlock) return;
    this.#halting = true;
    this.#latestRead.cancel();
    this.#halting = false;
  }

  protected override procedureFor(call: Call): Procedure<Outcome> {
    const kept = this.#keptEnding;
    const closes = call.kind === "control" && CLOSING_CONTROLS.includes(call.operation);
    if (kept && !closes) {
      if (call.kind === "write" || call.kind === "writeread") this.#checkBuffer(call);
      if (this.#blocksBeforeEnding > 0 && "readCount" in call) return this.#blockBeforeEnding(call, kept);
      this.#keptEnding = undefined;
      return atOnce(kept);
    }
    const procedure = call.kind === "control"
      ? this.control(call)
      : this.#whenConnected(call.kind === "read" ? this.#read(call.readCount) : this.#planWrite(call));
    this.#keptEnding = undefined;
    return this.#droppingLinkAfter(procedure);
  }

  #keepEnding(ending: Outcome): void {
    this.#keptEnding = ending;
    this.#blocksBeforeEnding = this.#keptBlocks.count;
  }

  *#blockBeforeEnding(call: CallOf<"read" | "writeread">, ending: Outcome): Procedure<Outcome> {
    const buffer = call.kind === "writeread" && ending.error === ERROR.EOT_RECEIVED ? call.buffer.message : undefined;
    const before = this.#keptBlocks.count;
    const outcome = yield* multileave(this.exchange, this.#keptBlocks, call.readCount, buffer);
    this.#blocksBeforeEnding -= before - this.#keptBlocks.count;
    return outcome;
  }

  *#droppingLinkAfter(procedure: Procedure<Outcome>): Procedure<Outcome> {
    const outcome = yield* procedure;
    const { error, event } = outcome;
    const exceedsSwiftLimit = error === ERROR.WACK_TO_TEXT ||
      (error === ERROR.NAK_LIMIT && event?.kind === "TTD" && this.settings.swift);
    if (error === ERROR.DISCONNECT_RECEIVED || error === ERROR.NO_ID || exceedsSwiftLimit) {
      this.#disconnect(this.settings.switched);
    }
    if (error === ERROR.NO_ID) this.state = "DISCONNECT";
    return outcome;
  }

  #disconnect(dropDtr: boolean): void {
    const { switched } = this.settings;
    this.hangUp(dropDtr);
    if (dropDtr || switched) this.#connected = false;
    this.state = switched ? "DISCONNECT" : "CONTROL";
    this.#idPending = true;
    this.#keptBid = undefined;
  }

  *#whenConnected(procedure: Procedure<Outcome>): Procedure<Outcome> {
    // On a listening port the call itself waits for a caller.
    if (!this.#connected) yield* this.connect(!this.link.awaitingCaller);
    this.#connected = true;
    if (this.state === "DISCONNECT") this.state = "CONTROL";
    this.needModem();
    return yield* procedure;
  }

  *#read(readCount: number): Procedure<Outcome> {
    if (this.state === "READ") return this.#afterReceiving(yield* this.readNextBlock(readCount));
    if (this.state === "WRITE") yield* this.sendEot();
    if (this.settings.multileaving && !this.#needsId) return yield* this.#multileave(readCount);
    return yield* this.#readBid(readCount);
  }

  *#readBid(readCount: number): Procedure<Outcome> {
    const kept = this.#freshBid();
    this.#keptBid = undefined;
    const taken = kept && kept.message.length + MCW_BYTES <= readCount ? takeBid(kept, this.#needsId) : undefined;
    const outcome = taken ?? (yield* awaitBid(this.exchange, readCount, this.#needsId));
    if (outcome.error !== ERROR.OK || outcome.message) return outcome;
    return this.#afterReceiving(yield* this.readFirstBlock(readCount));
  }

  #afterReceiving(outcome: Outcome): Outcome {
    if (outcome.error !== ERROR.OK) this.state = "CONTROL";
    return outcome;
  }

  #idIn(call: CallOf<"write" | "writeread">): IdMessage | undefined {
    return call.kind === "writeread" && this.settings.idExchange ? idIn(call.buffer.message, this.settings) : undefined;
  }

  #checkBuffer(call: CallOf<"write" | "writeread">): void {
    const { message } = call.buffer;
    const multileaves = call.kind === "writeread" && this.settings.multileaving;
    if (this.#idIn(call) || (multileaves && sequenceIn(message, MULTILEAVING_SEQUENCES))) return;
    checkBlock(message, this.settings);
  }

  #planWrite(call: CallOf<"write" | "writeread">): Procedure<Outcome> {
    const id = this.#idIn(call);
    if (id && call.kind === "writeread") {
      this.requireState("an ID", "CONTROL", "DISCONNECT");
      return this.#exchangeId(id, call.readCount);
    }
    if (this.#needsId) {
      throw new Refusal(
        ERROR.WRONG_STATE,
        "IDs come first: WRITEREAD an ID of 1 to 16 characters and ENQ, or READ the caller's",
      );
    }
    if (call.kind === "write") this.requireState("WRITE", "CONTROL", "WRITE", "DISCONNECT");
    else this.refuseSecondTextReply();
    this.#checkBuffer(call);
    return call.kind === "writeread" && this.settings.multileaving
      ? this.#multileave(call.readCount, call.buffer.message)
      : this.#write(call);
  }

  *#write(call: CallOf<"write" | "writeread">): Procedure<Outcome> {
    const bids = this.state === "CONTROL";
    if (bids) {
      const answer = this.#mustYield() ? YIELDED : yield* bid(this.exchange);
      if (answer.error !== ERROR.OK) return answer;
      this.state = "WRITE";
    }
    if (bids || this.state === "READ") this.exchange.expected = "ACK1";
    const outcome = yield* this.sendBlock(call);
    const { error, event } = outcome;
    const replyFailed = call.kind === "writeread" && (event?.kind === "bad block" || event?.kind === "long block");
    if (error === ERROR.EOT_RECEIVED || replyFailed || (bids && UNDO_BID.includes(error))) this.state = "CONTROL";
    return outcome;
  }

  *#exchangeId({ id, ending }: IdMessage, readCount: number): Procedure<Outcome> {
    if (ending === "ENQ") return this.#mustYield() ? YIELDED : yield* this.#call(id, readCount);
    this.delivery = "unknown";
    if (ending !== "ACK0") {
      yield* this.exchange.send(ending, id);
      return yield* this.#readBid(readCount);
    }
    this.#idPending = false;
    const outcome = yield* this.readFirstBlock(readCount, id);
    if (outcome.error === ERROR.OK || outcome.error === ERROR.EOT_RECEIVED) this.delivery = "yes";
    this.#afterReceiving(outcome);
    // With EOT the caller accepts our ID, and has nothing to send.
    return outcome.error === ERROR.EOT_RECEIVED ? { error: ERROR.OK } : outcome;
  }

  *#call(id: Uint8Array, readCount: number): Procedure<Outcome> {
    this.delivery = "unknown";
    const outcome = yield* bidWithId(this.exchange, id, readCount);
    if (outcome.event?.kind === "block") this.enterRead();
    if (outcome.event?.kind === "id ACK0") {
      this.delivery = "yes";
      this.#idPending = false;
      this.state = "WRITE";
      this.exchange.expected = "ACK1";
    }
    return outcome;
  }

  *#multileave(readCount: number, buffer?: Uint8Array): Procedure<Outcome> {
    const bid = !buffer || this.#mustYield() ? this.#freshBid() : undefined;
    this.#keptBid = undefined;
    this.state = "CONVERSATIONAL";
    if (bid && this.#keptBlocks.count === 0) return { error: ERROR.ENQ_RECEIVED, message: bid.message };
    const outcome = yield* multileave(this.exchange, this.#keptBlocks, readCount, buffer);
    if (outcome.error === ERROR.TIMED_OUT) this.state = "CONTROL";
    return this.#keptBlocks.notingDamage(outcome);
  }

  protected override control(call: CallOf<"control">): Procedure<Outcome> {
    if (call.operation === CONTROLS.hangup) return this.#controlHangUp(false);
    if (call.operation === CONTROLS.disconnect) return this.#controlHangUp(true);
    if (call.operation === CONTROLS.eot && !this.#keptEnding) {
      this.requireState("EOT", "CONTROL", "READ", "WRITE", "CONVERSATIONAL");
    }
    return super.control(call);
  }

  *#controlHangUp(tellsFarEnd: boolean): Procedure<Outcome> {
    if (tellsFarEnd) {
      this.needModem();
      yield* this.exchange.send("DLE EOT");
    }
    this.#disconnect(this.settings.dropDtr);
    return { error: ERROR.OK };
  }

  protected override *raiseDtr(waitForDsr: boolean): Procedure<Outcome> {
    const outcome = yield* super.raiseDtr(waitForDsr);
    if (waitForDsr) this.#connected = true;
    if (waitForDsr && this.state === "DISCONNECT") this.state = "CONTROL";
    return outcome;
  }

  protected override frameBetweenCalls(frame: Frame): void {
    const { state } = this;
    const isBid = frame.kind === "ENQ" || frame.kind === "id ENQ" || (frame.kind === "SOH ENQ" && this.#isMultileaving);
    if (frame.kind === "DLE EOT" && state !== "DISCONNECT") {
      this.#keepEnding({ error: ERROR.DISCONNECT_RECEIVED });
      this.#disconnect(this.settings.switched);
    } else if (frame.kind === "EOT") {
      this.#keptBid = undefined;
      if (state === "CONVERSATIONAL") this.#keepEnding({ error: ERROR.EOT_RECEIVED, message: frame.message });
      if (state !== "READ" && state !== "WRITE") return;
      this.#keepEnding({ error: ERROR.EOT_RECEIVED });
      this.state = "CONTROL";
    } else if (isBid && state === "CONTROL") {
      this.#keptBid = { frame, at: this.link.clock.now() };
    } else if (this.#isMultileaving) {
      this.#keptBlocks.keep(frame);
    }
  }

  #freshBid(): Frame | undefined {
    const kept = this.#keptBid;
    return kept && this.link.clock.now() - kept.at < this.settings.timeoutMs ? kept.frame : undefined;
  }

  get hasKeptBid(): boolean {
    return this.#freshBid() !== undefined;
  }

  #mustYield(): boolean {
    return this.settings.station === "secondary" && this.hasKeptBid;
  }

  protected override resetInput(): void {
    this.#keptBid = undefined;
    super.resetInput();
  }

  protected override cutShort(call: Call, error: ErrorNumber, cut: Cut): Completion {
    if (this.#halting) {
      this.#halting = false;
      return super.cutShort(call, ERROR.TIMED_OUT, cut);
    }
    const isModemFault = error === ERROR.MODEM_ERROR && cut !== "port";
    return isModemFault ? this.completion(call, { error }) : super.cutShort(call, error, cut);
  }

  override signalsChanged(): void {
    // Whoever is connected next has not shown an ID.
    if (this.settings.switched && this.settings.dsrSense && !this.link.signals.dsr) this.#idPending = true;
    super.signalsChanged();
  }

  override interrupt(error: ErrorNumber, detail: string): void {
    this.#keptEnding = undefined;
    this.#idPending = true;
    super.interrupt(error, detail);
  }

  override configure(settings: Settings, source?: number): void {
    if (settings.idExchange && !this.settings.idExchange) this.#idPending = true;
    if (settings.switched !== this.settings.switched) this.#connected = false;
    super.configure(settings, source);
  }
}
