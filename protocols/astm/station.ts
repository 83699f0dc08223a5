/**
 * ASTM E1381: a station bids with ENQ, sends numbered frames that are answered one by one, and ends the transfer with
 * EOT. A frame is acknowledged by the next READ. The instrument is the primary, and wins when both bid.
 *
 * No reply is ever asked for again: after silence a sender gives up. EOT in reply to a frame acknowledges it and asks
 * for the line, so this station sends EOT only for that, or to end a bid or a transfer of its own.
 *
 * The phase says what becomes of input, with or without a call:
 *
 *   idle       a bid is kept for one timeout, or until EOT
 *   bidding    it waits for the WRITE
 *   sending    likewise, but what came before a frame is no reply to it
 *   receiving  frames wait for a READ, in order. EOT or ENQ waits behind them, and the phase is then idle
 */
import { ERROR, type ErrorNumber, Refusal } from "../../base/errors.ts";
import type { Payload } from "../payload.ts";
import { atOnce, type Procedure } from "../procedure.ts";
import { type Call, type CallOf, type CharacterFault, type Completion, MCW_BYTES, type Outgoing } from "../protocol.ts";
import { Retries } from "../retries.ts";
import { StationBase, waitsForDsr } from "../station-base.ts";
import { compose, encodeFrame, FIRST_NUMBER, numberAfter } from "./frame.ts";
import { IncomingTransfer } from "./incoming.ts";
import { InputQueue } from "./input-queue.ts";
import { CONTROL_BYTES, type Input, Receiver } from "./receiver.ts";
import { awaitBidAnswer, awaitReply, TIMEOUTS, type Wait } from "./waits.ts";

export const CONTROLS = { eot: 13, rvi: 15, hangup: 18 } as const;

const STATES = { idle: "CONTROL", bidding: "CONTROL", sending: "WRITE", receiving: "READ" } as const;

export class Astm extends StationBase {
  readonly #receiver = new Receiver(this.link, (input) => this.#hear(input));
  readonly #input = new InputQueue(this.link.clock);
  #phase: keyof typeof STATES = "idle";
  #incoming = new IncomingTransfer();
  #number = FIRST_NUMBER;
  #bidUntil = -Infinity;
  #noBidUntil = -Infinity;
  #wasInterrupted = false;
  #isRviArmed = false;
  #isReading = false;
  #isHalted = false;

  get hasKeptBid(): boolean {
    return this.#now < this.#bidUntil;
  }

  get bidDelayMs(): number {
    return Math.max(this.#noBidUntil - this.#now, 0);
  }

  get #now(): number {
    return this.link.clock.now();
  }

  readonly #endOf = (wait: Wait, from = this.#now + this.link.lagMs()): number =>
    from + TIMEOUTS[wait] * this.settings.timeoutMs;

  override compose(payload: Payload): Outgoing {
    return compose(payload, this.settings);
  }

  protected override plan(call: Call): Procedure<Completion> {
    this.#isReading = call.kind === "read";
    this.#isHalted = false;
    switch (call.kind) {
      case "read":
        return this.#read(call);
      case "write":
        if (this.state === "READ") throw new Refusal(ERROR.WRONG_STATE, "the far end has the line: READ until its EOT");
        return this.#write(call.buffer.message);
      case "control":
        return this.#planControl(call);
      case "writeread":
        throw new Refusal(ERROR.NOT_OFFERED, "an astm line has no WRITEREAD");
    }
  }

  #hear(input: Input): void {
    if (this.#phase === "idle") return this.#hearIdle(input);
    if (this.#phase !== "receiving") return void (this.#input.isFull || this.#input.add(input));
    // To drop a frame and take a later one would leave a gap in a message, so too many end the transfer.
    if (this.#input.isFull) input = { kind: "broken", at: input.at };
    if (input.kind === "ENQ" || input.kind === "EOT" || input.kind === "broken") {
      this.#phase = "idle";
      this.#receiver.expectFrames(false);
      this.#hearIdle(input);
    } else if (input.kind !== "frame") return;
    this.#input.add(input);
  }

  #hearIdle({ kind, at }: Input): void {
    if (kind === "EOT") this.#bidUntil = -Infinity;
    if (kind !== "ENQ") return;
    // At least 1 ms, so that a waiting READ sees the bid whatever the timeout.
    this.#bidUntil = Math.max(this.#endOf("reply", at), this.#now + 1);
    this.#input.wake();
  }

  #enter(phase: keyof typeof STATES): void {
    const leftOver = this.#input.takeAll();
    const wasBidding = this.#phase === "bidding";
    [this.#phase, this.state] = [phase, STATES[phase]];
    this.#isRviArmed = this.#wasInterrupted = false;
    this.#receiver.expectFrames(phase === "receiving");
    if (wasBidding && phase === "idle") leftOver.forEach((input) => this.#hearIdle(input));
  }

  #fail(error: ErrorNumber): Completion {
    this.#enter("idle");
    return { error, mcw: 0, count: MCW_BYTES };
  }

  #say(reply: keyof typeof CONTROL_BYTES): Procedure<void> {
    if (!this.#receiver.inFrame) this.#receiver.trace();
    return this.transmit(Uint8Array.of(CONTROL_BYTES[reply]));
  }

  *#read({ readCount, refuses = false }: CallOf<"read">): Procedure<Completion> {
    this.needModem();
    if (this.state === "WRITE") yield* this.#release();
    if (this.state === "READ") return yield* this.#continueReading(readCount, refuses);
    const deadline = this.#endOf("reply");
    while (true) {
      yield* this.#input.waitFor(() => this.hasKeptBid || this.#isHalted, () => deadline);
      if (this.#isHalted || !this.hasKeptBid) return this.#fail(this.#isHalted ? ERROR.TIMED_OUT : ERROR.NO_RESPONSE);
      // The bid may have ended by the time that we can answer it.
      if (this.isSettling) yield* this.awaitSettled();
      if (!this.hasKeptBid) continue;
      this.#bidUntil = -Infinity;
      if (!refuses) break;
      yield* this.#say("NAK");
    }
    this.#enter("receiving");
    this.#incoming = new IncomingTransfer();
    this.#noBidUntil = -Infinity;
    yield* this.#acknowledge();
    return yield* this.#awaitFrame(readCount, false);
  }

  /** Gives the reply that is owed, unless the sender has stopped waiting for it. */
  *#continueReading(readCount: number, refuses: boolean): Procedure<Completion> {
    const incoming = this.#incoming;
    // One reply answers every copy. A second would pass for the next frame's.
    this.#input.dropCopies((frame) => incoming.isRepeat(frame));
    const waiting = this.#input.first?.kind;
    if (waiting && waiting !== "frame") {
      return this.#fail(
        waiting === "ENQ" ? ERROR.ENQ_RECEIVED : waiting === "EOT" ? ERROR.EOT_RECEIVED : ERROR.NAK_LIMIT,
      );
    }
    const crossesFrame = this.#receiver.inFrame;
    if (refuses) {
      incoming.takeBack();
      incoming.rejected("format");
      yield* this.#say("NAK");
    } else {
      incoming.acknowledgment = this.#isRviArmed ? "EOT" : "ACK";
      this.#isRviArmed = false;
      yield* this.#acknowledge();
    }
    return yield* this.#awaitFrame(readCount, crossesFrame);
  }

  *#acknowledge(): Procedure<void> {
    yield* this.#say(this.#incoming.acknowledgment);
    this.#incoming.acknowledged(this.#now);
  }

  /** `crossesFrame`: a frame had begun when we replied. If it is a copy, that reply answers it too. */
  *#awaitFrame(readCount: number, crossesFrame: boolean): Procedure<Completion> {
    const incoming = this.#incoming;
    const ending = (next: "frame" | "EOT") => incoming.wasHeard(next, this.settings) || undefined;
    for (;; crossesFrame = false) {
      const repliedAt = this.#now + this.link.lagMs();
      const deadline = () => this.#endOf("nextFrame", Math.max(repliedAt, this.#receiver.frameHeardAt));
      const input = yield* this.#input.next(deadline, () => this.#isHalted);
      if (!input) return this.#fail(ERROR.TIMED_OUT);
      if (input.kind === "ENQ") {
        // An ACK could pass for a frame's.
        this.#bidUntil = -Infinity;
        yield* this.#say("NAK");
        return this.#fail(ERROR.ENQ_RECEIVED);
      }
      incoming.answered(input.at);
      if (input.kind === "EOT" && !incoming.lastFlaw) {
        return { ...this.#fail(ERROR.EOT_RECEIVED), acknowledgmentHeard: ending("EOT") };
      }
      if (input.kind !== "frame") {
        return this.#fail(input.kind === "EOT" && incoming.lastFlaw === "length" ? ERROR.OVERRUN : ERROR.NAK_LIMIT);
      }
      const { frame, frame: { message } } = input;
      if (incoming.isRepeat(frame)) {
        incoming.repeated(this.#now);
        if (crossesFrame) incoming.acknowledged(this.#now);
        else yield* this.#acknowledge();
        continue;
      }
      const flaw = incoming.flawOf(frame, readCount, this.settings);
      if (!flaw) {
        const acknowledgmentHeard = ending("frame");
        incoming.accepted(frame, this.#now);
        this.link.count("messagesReceived");
        return { error: ERROR.OK, mcw: 0, count: MCW_BYTES + message.length, message, acknowledgmentHeard };
      }
      this.link.count(flaw === "check" ? "bccErrors" : "formatErrors");
      incoming.rejected(flaw);
      yield* this.#say("NAK");
    }
  }

  *#write(message: Uint8Array): Procedure<Completion> {
    this.needModem();
    const failure = this.state === "WRITE" ? undefined : yield* this.#bid();
    return failure ? this.#fail(failure) : yield* this.#sendFrame(message);
  }

  /** Sends what wants a reply. Whatever has come so far is older, and must not pass for it. */
  #ask(wire: Uint8Array): Procedure<void> {
    this.#input.takeAll();
    this.#receiver.trace();
    this.#receiver.dropRestOfFeed();
    return this.transmit(wire);
  }

  *#bid(): Procedure<ErrorNumber | undefined> {
    if (this.isSettling) yield* this.awaitSettled();
    if (this.bidDelayMs > 0) yield* this.#input.waitFor(() => this.hasKeptBid, () => this.#noBidUntil);
    if (this.hasKeptBid) return ERROR.ENQ_RECEIVED;
    this.#enter("bidding");
    const retries = new Retries(this.settings.retries, this.link);
    let answer;
    do {
      yield* this.#ask(Uint8Array.of(CONTROL_BYTES.ENQ));
      answer = yield* awaitBidAnswer(this.#input, this.#endOf, "reply");
      if (answer !== "ENQ") break;
      if (this.settings.station === "secondary") this.#noBidUntil = this.#endOf("afterYielding");
      if (this.settings.station === "secondary" || !retries.take()) return ERROR.ENQ_RECEIVED;
      answer = yield* awaitBidAnswer(this.#input, this.#endOf, "pause");
    } while (answer === "silence");
    if (answer === "ACK") {
      this.#enter("sending");
      this.#number = FIRST_NUMBER;
      return;
    }
    if (answer === "silence") {
      yield* this.#release();
      return ERROR.NO_RESPONSE;
    }
    this.link.count(answer === "NAK" ? "naksReceived" : "formatErrors");
    if (answer === "NAK") this.#noBidUntil = this.#endOf("afterBusy");
    return answer === "NAK" ? ERROR.NAK_TO_BID : ERROR.BAD_RESPONSE;
  }

  *#sendFrame(message: Uint8Array): Procedure<Completion> {
    const retries = new Retries(this.settings.retries, this.link);
    const wire = encodeFrame(this.#number, message);
    let wereAllNaks = true;
    while (true) {
      this.delivery = "unknown";
      yield* this.#ask(wire);
      const reply = yield* awaitReply(this.#input, this.#endOf);
      if (reply === "ACK" || reply === "EOT") {
        this.delivery = "yes";
        this.#number = numberAfter(this.#number);
        this.#wasInterrupted ||= reply === "EOT";
        this.link.count("messagesSent");
        return { error: reply === "ACK" ? ERROR.OK : ERROR.RVI_RECEIVED, mcw: 0, count: MCW_BYTES + message.length };
      }
      if (reply === "NAK") this.link.count("naksReceived");
      wereAllNaks &&= reply === "NAK";
      if (wereAllNaks) this.delivery = "no";
      if (reply !== "silence" && retries.take()) continue;
      yield* this.#release();
      return this.#fail(reply === "silence" ? ERROR.TIMED_OUT : ERROR.NAK_LIMIT);
    }
  }

  /** Ends our own bid or transfer. */
  *#release(): Procedure<void> {
    this.needModem();
    if (this.#wasInterrupted) this.#noBidUntil = this.#endOf("afterInterrupt");
    this.#enter("idle");
    yield* this.#say("EOT");
  }

  #planControl(call: CallOf<"control">): Procedure<Completion> {
    switch (call.operation) {
      case CONTROLS.eot:
        return this.#control(this.state === "WRITE" ? this.#release() : atOnce(this.#enter("idle")));
      case CONTROLS.rvi:
        if (this.state !== "READ") {
          throw new Refusal(ERROR.WRONG_STATE, "an interrupt answers a frame, so it needs the READ state");
        }
        this.#isRviArmed = true;
        return this.#control(atOnce(undefined));
      case CONTROLS.hangup:
        this.hangUp();
        return this.#control(atOnce(this.#forgetFarEnd()));
      default:
        return this.#control(this.connect(waitsForDsr(call)));
    }
  }

  *#control(action: Procedure<void>): Procedure<Completion> {
    yield* action;
    return { error: ERROR.OK, mcw: 0, count: 0 };
  }

  override haltPoll(): void {
    if (!this.busy || !this.#isReading || this.#receiver.inFrame) return;
    this.#isHalted = true;
    this.#input.wake();
  }

  protected override accept(bytes: Uint8Array): void {
    this.#receiver.feed(bytes);
  }

  protected override acceptFault(_fault: CharacterFault, byte: number): void {
    this.#receiver.feed(Uint8Array.of(byte), true);
  }

  protected override resetInput(): void {
    this.#forgetFarEnd();
    this.#receiver.trace();
  }

  protected override cutShort(call: Call, error: ErrorNumber): Completion {
    return { ...this.#fail(error), count: call.kind === "control" ? 0 : MCW_BYTES };
  }

  /** Whoever is there next has made no bid and is owed no reply. */
  #forgetFarEnd(): void {
    this.#enter("idle");
    this.#bidUntil = this.#noBidUntil = -Infinity;
  }

  override signalsChanged(): void {
    if (this.missingSignal()) this.#forgetFarEnd();
    super.signalsChanged();
  }
}
