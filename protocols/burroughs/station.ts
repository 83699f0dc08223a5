/**
 * Burroughs point-to-point: two equal stations. One bids with ENQ, sends messages that are acknowledged one by one,
 * and gives the line back with EOT. A message is acknowledged by the next READ. The four phases are the four
 * procedures below; each has its own retry counter, and none sends EOT after an error.
 *
 * There is one kind of ACK, and ENQ asks for the last reply again. So when a message is lost whole, the ACK of the one
 * before it passes for its own. Such a WRITE ends with 0, as Envoy's does, but its delivery is `unknown`.
 */
import { ERROR, type ErrorNumber, Refusal } from "../../base/errors.ts";
import { Dialogue } from "../dialogue.ts";
import type { Payload } from "../payload.ts";
import { atOnce, type Procedure } from "../procedure.ts";
import {
  type Call,
  type CallOf,
  type CharacterFault,
  type Completion,
  type LineState,
  MCW_BYTES,
  type Outgoing,
} from "../protocol.ts";
import { Retries } from "../retries.ts";
import type { Settings } from "../settings.ts";
import { waitsForDsr } from "../station-base.ts";
import type { Frame } from "./decoder.ts";
import { checkMessage, compose } from "./message.ts";
import { Receiver } from "./receiver.ts";
import { encodeMessage, encodeSequence, type Sequence } from "./wire.ts";

export const CONTROLS = { eot: 13, rvi: 15, hangup: 18 } as const;

/** What can come while a bid or a reply is awaited. */
type Answer = Sequence | "silence" | "garbled" | "overrun";

export class Burroughs extends Dialogue<Frame> {
  readonly #receiver = new Receiver(this.settings, this.link, (frame) => this.frameReceived(frame));
  #isRviArmed = false;
  /** In the READ state: the reply that we owe is to a bid, which RVI never answers. */
  #hasYielded = false;
  #isReading = false;
  #isHalted = false;
  /** What came between calls. */
  #eotBetweenCalls = false;
  #bidUntil = -Infinity;
  /** The time from which the far end may send ENQ, to ask for the reply that we owe it. */
  #askedFrom = Infinity;
  /** The far end's last reply, which it would repeat for an ENQ. */
  #lastReply: Answer = "ACK";

  override compose(payload: Payload): Outgoing {
    return compose(payload);
  }

  protected override plan(call: Call): Procedure<Completion> {
    this.#isReading = call.kind === "read";
    this.#isHalted = false;
    switch (call.kind) {
      case "read":
        return this.#read(call.readCount);
      case "write":
        return this.#planWrite(call.buffer.message);
      case "control":
        return this.#planControl(call);
      case "writeread":
        throw new Refusal(ERROR.NOT_OFFERED, "a burroughs line has no WRITEREAD");
    }
  }

  #enter(state: LineState): void {
    if (state !== "READ") this.#isRviArmed = false;
    this.#eotBetweenCalls = this.#hasYielded = false;
    this.state = state;
  }

  #fail(error: ErrorNumber, state: LineState = "CONTROL"): Completion {
    this.#enter(state);
    return { error, mcw: 0, count: MCW_BYTES };
  }

  #saySequence(sequence: Sequence): Procedure<void> {
    this.#bidUntil = -Infinity;
    return this.sendForReply(encodeSequence(this.#receiver.decoder.coding, sequence));
  }

  /** Counts a good frame that came at the wrong moment. The receiver has already counted those that are garbled. */
  #badResponse(kind: Answer | Frame["kind"]): typeof ERROR.BAD_RESPONSE {
    if (kind !== "garbled" && kind !== "other") this.link.count("formatErrors");
    return ERROR.BAD_RESPONSE;
  }

  #retries(): Retries {
    return new Retries(this.settings.retries, this.link);
  }

  get #hasBid(): boolean {
    return this.link.clock.now() < this.#bidUntil;
  }

  *#awaitAnswer(): Procedure<Answer> {
    const frame = this.#isHalted ? undefined : yield* this.listen();
    if (!frame) return "silence";
    if (frame.isLong) return "overrun";
    return frame.kind === "message" || frame.kind === "damaged" || frame.kind === "other" ? "garbled" : frame.kind;
  }

  *#read(readCount: number): Procedure<Completion> {
    this.needModem();
    if (this.state === "READ") {
      if (this.#eotBetweenCalls) return this.#fail(ERROR.EOT_RECEIVED);
      const reply = this.#isRviArmed && !this.#hasYielded ? "RVI" : "ACK";
      if (reply === "RVI") this.#isRviArmed = false;
      this.#hasYielded = false;
      return yield* this.#awaitMessage(reply, readCount);
    }
    if (this.state === "WRITE") yield* this.#release();
    this.#askedFrom = this.#hasBid ? -Infinity : Infinity;
    const failure = this.#hasBid ? undefined : yield* this.#awaitBid();
    if (failure) return this.#fail(failure);
    this.#enter("READ");
    return yield* this.#awaitMessage("ACK", readCount);
  }

  *#awaitBid(): Procedure<ErrorNumber | undefined> {
    const retries = this.#retries();
    while (true) {
      const answer = yield* this.#awaitAnswer();
      if (answer === "ENQ") return;
      if (answer === "silence") return this.#isHalted ? ERROR.TIMED_OUT : ERROR.NO_RESPONSE;
      if (answer === "EOT") return ERROR.EOT_RECEIVED;
      if (answer !== "overrun") return this.#badResponse(answer);
      if (!retries.take()) return ERROR.OVERRUN;
    }
  }

  *#awaitMessage(reply: Sequence, readCount: number): Procedure<Completion> {
    const retries = this.#retries();
    let crossesUntil = yield* this.#reply(reply);
    while (true) {
      const frame = this.#isHalted ? undefined : yield* this.listen();
      if (!frame) {
        if (this.#isHalted || !retries.take()) return this.#fail(ERROR.TIMED_OUT);
        continue;
      }
      const { kind, characters } = frame;
      if (kind === "ENQ" && this.link.clock.now() < crossesUntil) continue;
      const count = MCW_BYTES + characters.length;
      if (kind === "message" && count <= readCount) {
        this.link.count("messagesReceived");
        return { error: ERROR.OK, mcw: 0, count, message: characters };
      }
      if (kind === "EOT") return this.#fail(ERROR.EOT_RECEIVED);
      if (kind !== "message" && kind !== "damaged" && kind !== "ENQ") return this.#fail(this.#badResponse(kind));
      if (kind === "message") this.link.count("textErrors");
      if (!retries.take()) {
        return this.#fail(kind === "ENQ" ? ERROR.TIMED_OUT : kind === "damaged" ? ERROR.NAK_LIMIT : ERROR.OVERRUN);
      }
      if (kind !== "ENQ") reply = "NAK";
      crossesUntil = yield* this.#reply(reply);
    }
  }

  /**
   * An ENQ that crosses a late reply is answered by it: a second ACK would pass for the next message's, and a second
   * NAK would fetch two copies. Gives the time until which an ENQ has crossed.
   */
  *#reply(reply: Sequence): Procedure<number> {
    const { clock } = this.link;
    const beganAt = clock.now();
    const isLate = beganAt >= this.#askedFrom;
    yield* this.#saySequence(reply);
    this.#askedFrom = clock.now() + this.settings.timeoutMs / 2;
    return isLate ? 2 * clock.now() - beganAt : -Infinity;
  }

  #planWrite(message: Uint8Array): Procedure<Completion> {
    try {
      checkMessage(message);
    } catch (refusal) {
      this.#enter("CONTROL");
      throw refusal;
    }
    return this.#write(message);
  }

  *#write(message: Uint8Array): Procedure<Completion> {
    this.needModem();
    if (this.state === "WRITE" && this.#eotBetweenCalls) return this.#fail(ERROR.EOT_RECEIVED);
    const failure = this.state === "WRITE" ? undefined : yield* this.#bid();
    return failure ?? (yield* this.#sendMessage(message));
  }

  *#bid(): Procedure<Completion | undefined> {
    const retries = this.#retries();
    let isContended = this.#hasBid;
    this.#askedFrom = -Infinity;
    this.#enter("CONTROL");
    yield* this.#saySequence("ENQ");
    for (let answer = isContended ? "ENQ" : yield* this.#awaitAnswer();; answer = yield* this.#awaitAnswer()) {
      if (answer === "ACK") break;
      if (answer === "ENQ" && this.settings.station === "secondary") return this.#yieldLine();
      if (answer === "ENQ" || (answer === "silence" && isContended)) {
        isContended = true;
        if (!retries.take()) return this.#fail(ERROR.ENQ_RECEIVED);
      } else if (answer === "overrun") {
        if (!retries.take()) return this.#fail(ERROR.OVERRUN);
        yield* this.#saySequence("ENQ");
      } else if (answer === "RVI" || answer === "garbled") {
        return this.#fail(this.#badResponse(answer));
      } else {
        return this.#fail(
          answer === "silence" ? ERROR.NO_RESPONSE : answer === "EOT" ? ERROR.EOT_TO_BID : ERROR.NAK_TO_BID,
        );
      }
    }
    this.#lastReply = "ACK";
    this.#enter("WRITE");
  }

  #yieldLine(): Completion {
    const completion = this.#fail(ERROR.ENQ_RECEIVED, "READ");
    this.#hasYielded = true;
    return completion;
  }

  *#sendMessage(message: Uint8Array): Procedure<Completion> {
    const retries = this.#retries();
    const wire = encodeMessage(this.#receiver.decoder.coding, message);
    let isAsking = false;
    while (true) {
      this.delivery = "unknown";
      yield* isAsking ? this.#saySequence("ENQ") : this.sendForReply(wire);
      const answer = yield* this.#awaitAnswer();
      if (answer === "EOT") return this.#fail(ERROR.EOT_RECEIVED);
      if (answer === "ENQ") return this.#fail(this.#badResponse(answer));
      if (answer === "ACK" || answer === "RVI") {
        if (!isAsking || answer !== this.#lastReply) this.delivery = "yes";
        this.#lastReply = answer;
        this.link.count("messagesSent");
        return { error: answer === "ACK" ? ERROR.OK : ERROR.RVI_RECEIVED, mcw: 0, count: MCW_BYTES + message.length };
      }
      isAsking = answer !== "NAK";
      if (answer === "NAK") [this.delivery, this.#lastReply] = ["no", answer];
      if (!retries.take()) {
        return this.#fail(answer === "NAK" ? ERROR.NAK_LIMIT : answer === "overrun" ? ERROR.OVERRUN : ERROR.TIMED_OUT);
      }
    }
  }

  #planControl(call: CallOf<"control">): Procedure<Completion> {
    switch (call.operation) {
      case CONTROLS.eot:
        return this.#control(this.#release());
      case CONTROLS.rvi:
        if (this.state !== "READ") {
          throw new Refusal(ERROR.WRONG_STATE, "RVI answers a message, so it needs the READ state");
        }
        this.#isRviArmed = true;
        return this.#control(atOnce(undefined));
      case CONTROLS.hangup:
        this.hangUp();
        this.#forgetFarEnd();
        return this.#control(atOnce(undefined));
      default:
        return this.#control(this.connect(waitsForDsr(call)));
    }
  }

  *#control(action: Procedure<void>): Procedure<Completion> {
    yield* action;
    return { error: ERROR.OK, mcw: 0, count: 0 };
  }

  *#release(): Procedure<void> {
    this.needModem();
    this.#enter("CONTROL");
    yield* this.#saySequence("EOT");
  }

  override haltPoll(): void {
    if (!this.busy || !this.#isReading || this.#receiver.decoder.inMessage) return;
    this.#isHalted = true;
    this.stopListening();
  }

  protected override frameBetweenCalls({ kind }: Frame): void {
    const isIdle = this.state === "CONTROL" || this.#eotBetweenCalls;
    if (kind === "ENQ" && isIdle) this.#bidUntil = this.link.clock.now() + this.settings.timeoutMs;
    if (kind !== "EOT") return;
    this.#bidUntil = -Infinity;
    this.#eotBetweenCalls = this.state !== "CONTROL";
  }

  protected override followsAcknowledgment({ kind }: Frame): boolean {
    return kind === "message" || kind === "EOT";
  }

  protected override get inFrame(): boolean {
    return this.#receiver.decoder.inFrame;
  }

  protected override accept(bytes: Uint8Array): void {
    this.#receiver.feed(bytes);
  }

  protected override acceptFault(_fault: CharacterFault, byte: number): void {
    this.#receiver.feed(Uint8Array.of(byte), true);
  }

  protected override resetReceiver(): void {
    this.#receiver.reset();
  }

  protected override cutShort(call: Call, error: ErrorNumber): Completion {
    return { ...this.#fail(error), count: call.kind === "control" ? 0 : MCW_BYTES };
  }

  /** Whoever is there next has made no bid and is owed no reply. */
  #forgetFarEnd(): void {
    this.#enter("CONTROL");
    this.#bidUntil = -Infinity;
  }

  override signalsChanged(): void {
    if (this.missingSignal()) this.#forgetFarEnd();
    super.signalsChanged();
  }

  override interrupt(error: ErrorNumber, detail: string): void {
    this.#forgetFarEnd();
    super.interrupt(error, detail);
  }

  override configure(settings: Settings, source?: number): void {
    super.configure(settings, source);
    this.#receiver.configure(settings);
  }
}
