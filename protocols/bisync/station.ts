/**
 * What the three BISYNC roles do alike around the exchange: taking input, the READ state's flags, the CONTROL
 * operations they share, and the form of a completion.
 */
import { ERROR, type ErrorNumber, Refusal } from "../../base/errors.ts";
import { Dialogue } from "../dialogue.ts";
import { atOnce, type Procedure } from "../procedure.ts";
import {
  type Call,
  type CallOf,
  type CharacterFault,
  type Completion,
  type LineState,
  type Link,
  MCW_BYTES,
} from "../protocol.ts";
import type { Settings } from "../settings.ts";
import { type Cut, waitsForDsr } from "../station-base.ts";
import { Exchange, type Rules } from "./exchange.ts";
import type { Frame } from "./frame.ts";
import { countFrame, Receiver } from "./receiver.ts";
import type { Outcome } from "./turn.ts";

export const CONTROLS = { eot: 13, wack: 14, rvi: 15, ttd: 16, hangup: 18, disconnect: 19, monitor: 20 } as const;
/** The operations that wait for the far end. */
export const DIALOGUE_CONTROLS: readonly number[] = [CONTROLS.wack, CONTROLS.ttd, CONTROLS.monitor];

export abstract class BisyncStation extends Dialogue<Frame> {
  protected readonly exchange: Exchange;
  protected readonly receiver: Receiver;
  /** The message control word of the next completion. */
  protected mcw = 0;
  /** This flag and the next are cleared when the line leaves the READ state. */
  #rvi: "unused" | "armed" | "sent" = "unused";
  #justRepliedWithText = false;

  constructor(settings: Settings, link: Link) {
    super(settings, link);
    this.receiver = new Receiver(settings, link, (frame) => {
      if (this.ownsInput) countFrame(frame, link);
      this.frameReceived(frame);
    });
    this.exchange = new Exchange({
      link,
      settings: () => this.settings,
      rules: () => this.rules,
      sendForReply: (wire) => this.sendForReply(wire),
      listen: (limitMs) => this.listen(limitMs),
      mayHaveEarlyFrame: () => this.mayHaveEarlyFrame,
      delivery: () => this.delivery,
      setDelivery: (delivery) => this.delivery = delivery,
    });
  }

  protected abstract get rules(): Rules;
  /** Throws a `Refusal`, or returns the call's procedure, which leaves `state` right. */
  protected abstract procedureFor(call: Call): Procedure<Outcome>;

  /** Whether what arrives now is meant for this station, and so belongs in its statistics. */
  protected get ownsInput(): boolean {
    return true;
  }

  protected override followsAcknowledgment({ kind }: Frame): boolean {
    return kind === "block" || kind === "long block" || kind === "EOT" || kind === "TTD";
  }

  protected override plan(call: Call): Procedure<Completion> {
    return this.#run(call, this.procedureFor(call));
  }

  *#run(call: Call, procedure: Procedure<Outcome>): Procedure<Completion> {
    return this.completion(call, yield* procedure);
  }

  protected completion(call: Call, { error, message, detail, endedInOrder, mayFollowBid }: Outcome): Completion {
    const { mcw } = this;
    if (call.kind === "control") return { error, mcw, count: 0, detail };
    if (call.kind === "write") {
      return { error, mcw, count: MCW_BYTES + (this.delivery === "yes" ? call.buffer.message.length : 0), detail };
    }
    const count = MCW_BYTES + (message?.length ?? 0);
    if (endedInOrder) return { error, mcw, count, detail, endedInOrder };
    if (mayFollowBid && count <= call.readCount) return { error, mcw, count, message, mayFollowBid };
    if (count <= call.readCount) return { error, mcw, count, message, detail };
    // Multileaving delivers control sequences, which the smallest read counts have no room for.
    return { error: error || ERROR.OVERRUN, mcw, count: MCW_BYTES, detail };
  }

  protected override cutShort(call: Call, error: ErrorNumber, _cut: Cut): Completion {
    this.state = "CONTROL";
    return this.completion(call, { error });
  }

  protected requireState(what: string, ...allowed: LineState[]): void {
    if (!allowed.includes(this.state)) {
      throw new Refusal(ERROR.WRONG_STATE, `${what} is not allowed in the ${this.state} state`);
    }
  }

  protected enterRead(): void {
    if (this.state === "READ") return;
    this.state = "READ";
    this.#rvi = "unused";
    this.#justRepliedWithText = false;
  }

  /** A READ in the READ state: acknowledges the latest block, and takes the next. */
  protected *readNextBlock(readCount: number): Procedure<Outcome> {
    const interrupts = this.#rvi === "armed";
    if (interrupts) this.#rvi = "sent";
    this.#justRepliedWithText = false;
    return yield* this.exchange.receiveBlock(readCount, interrupts ? "RVI" : this.exchange.owed);
  }

  /** Accepts a bid or a select, with our ID if one is given, and takes the first block. */
  protected readFirstBlock(readCount: number, id?: Uint8Array): Procedure<Outcome> {
    this.enterRead();
    this.exchange.owed = "ACK0";
    return this.exchange.receiveBlock(readCount, "ACK0", id);
  }

  protected refuseSecondTextReply(): void {
    if (this.state === "READ" && this.#justRepliedWithText) {
      throw new Refusal(
        ERROR.WRONG_STATE,
        "a station may not reply with text twice running: READ to acknowledge the block",
      );
    }
  }

  /** Sends the call's block. A text reply leaves the line in READ, and any other outcome in WRITE for now. */
  protected *sendBlock(call: CallOf<"write" | "writeread">): Procedure<Outcome> {
    const isReply = this.state === "READ";
    const readCount = call.kind === "writeread" ? call.readCount : undefined;
    const outcome = yield* this.exchange.sendBlock(call.buffer.message, readCount, isReply);
    if (outcome.message) this.enterRead();
    else this.state = "WRITE";
    this.#justRepliedWithText = isReply;
    return outcome;
  }

  protected *sendEot(): Procedure<Outcome> {
    this.needModem();
    this.state = "CONTROL";
    yield* this.exchange.send("EOT");
    return { error: ERROR.OK };
  }

  /** CONTROL 11, 13 to 17 and 20. */
  protected control(call: CallOf<"control">): Procedure<Outcome> {
    switch (call.operation) {
      case CONTROLS.eot:
        return this.sendEot();
      case CONTROLS.wack:
        this.requireState("WACK", "READ");
        return this.#await(this.exchange.delayReply(), (error) => error !== ERROR.OK);
      case CONTROLS.rvi:
        this.requireState("RVI", "READ");
        if (this.#rvi !== "unused") throw new Refusal(ERROR.WRONG_STATE, "RVI is allowed once in a transmission");
        this.#rvi = "armed";
        return atOnce({ error: ERROR.OK });
      case CONTROLS.ttd:
        this.requireState("TTD", "WRITE");
        return this.#await(this.exchange.delayBlock(), (error) => error === ERROR.EOT_RECEIVED);
      case CONTROLS.monitor:
        this.requireState("monitoring", ...this.monitorStates);
        return this.#await(this.exchange.monitor(), (error) => error === ERROR.EOT_RECEIVED);
      default:
        return this.raiseDtr(waitsForDsr(call));
    }
  }

  protected get monitorStates(): LineState[] {
    return ["READ"];
  }

  *#await(procedure: Procedure<Outcome>, endsTransmission: (error: ErrorNumber) => boolean): Procedure<Outcome> {
    this.needModem();
    const outcome = yield* procedure;
    if (endsTransmission(outcome.error)) this.state = "CONTROL";
    return outcome;
  }

  protected *raiseDtr(waitForDsr: boolean): Procedure<Outcome> {
    yield* this.connect(waitForDsr);
    return { error: ERROR.OK };
  }

  override configure(settings: Settings, source?: number): void {
    super.configure(settings, source);
    this.receiver.configure(settings);
  }

  override interrupt(error: ErrorNumber, detail: string): void {
    this.receiver.expectBanner();
    super.interrupt(error, detail);
  }

  protected override get inFrame(): boolean {
    return this.receiver.inFrame;
  }

  protected override resetReceiver(): void {
    this.receiver.reset();
  }

  protected override accept(bytes: Uint8Array): void {
    this.receiver.feed(bytes);
  }

  protected override acceptFault(fault: CharacterFault, byte: number): void {
    this.receiver.feedFault(fault, byte);
  }
}
