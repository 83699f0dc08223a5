/**
 * The mailbox of a BISYNC point-to-point or Burroughs line. A READ waits for the far end's bid, and is halted when
 * there is something to send. After each turn of its own the courier leaves a gap in which the far end can bid.
 *
 * This file makes the calls, and reports what happens to the state machines of contention-recovery.ts, which say what
 * is safe after a break.
 */
import { ERROR, type ErrorNumber } from "../../base/errors.ts";
import type { Outcome } from "../../lines/calls/operation.ts";
import type { Payload } from "../../protocols/payload.ts";
import { PROTOCOLS } from "../../protocols/registry.ts";
import { wireTimeMs } from "../../protocols/settings.ts";
import { Courier, HEARD_EOT, MOST_RETRIES, NO_ROOM, type SentTurn } from "../courier.ts";
import type { CallWatcher } from "../line-calls.ts";
import { FarReceiver, FarSender, giveUpMs, type RecoveringLine } from "./contention-recovery.ts";
import { SHARED_TURN_MESSAGES, TURN_MS, TurnTaking } from "./turn-taking.ts";

/** The gap after a turn: the far end's time to think, and a bid's characters. */
const GAP_MS = 10;
const BID_CHARACTERS = 8;
/** How long a secondary that answers a contended bid at once may take over that. */
const REBID_TIMEOUTS = 1 / 8;
/** Errors of a READ after which the far end knows where we stand. */
const QUIET_ENDINGS: readonly ErrorNumber[] = [
  ERROR.CANCELLED,
  ERROR.EOT_RECEIVED,
  ERROR.DISCONNECT_RECEIVED,
  ERROR.NO_RESPONSE,
];

/** What the courier has done to a READ. */
interface ReadEnding {
  /** It was waiting for a bid, and there is something else to do. */
  isHalted: boolean;
  /** The sender has been silent for longer than it would go on trying. */
  isAbandoned: boolean;
}

export class ContentionCourier extends Courier {
  readonly #recoveringLine: RecoveringLine = {
    clock: this.clock,
    settings: this.settings,
    timeoutMs: this.timeoutMs,
    // A line that is given a speed has a wire somewhere behind its port.
    mayLoseEot: () => this.settings.speedIsGiven || (this.line.connection?.hasWire ?? true),
  };
  readonly #farSender = new FarSender(this.#recoveringLine, this.recoveryFlags.receiving);
  readonly #farReceiver = new FarReceiver(this.#recoveringLine, this.recoveryFlags.sending);
  readonly #turns = new TurnTaking(this.clock, `${this.line.name} ${this.settings.port}`);

  protected override async reset(): Promise<void> {
    // Twice, since a Burroughs sender whose first block was lost has nothing else to tell it so.
    await this.calls.control("eot");
    await this.calls.control("eot");
    this.#farReceiver.on("reset");
    this.#farSender.on(this.#recoveringLine.mayLoseEot() ? "reset on a wire" : "reset on a stream");
  }

  protected override get endsTurnsWithEot(): boolean {
    return true;
  }

  protected override beginLongMessage(): Promise<void> {
    return this.#farReceiver.beginLongMessage();
  }

  /** The connection may have changed while the store was being told that the file is on its way. */
  protected override write(payload: Payload): Promise<Outcome> {
    if (!this.signOn.isOwed) return this.#write(payload);
    const { exchange, lineState } = this.calls;
    exchange.on("line failed");
    const detail = "the connection ended before it could be sent";
    return Promise.resolve({
      completion: { error: ERROR.MODEM_ERROR, mcw: 0, count: 0, delivery: "no", detail },
      lineState,
    });
  }

  /**
   * A secondary whose bid came while we were busy with the disk takes ours for contention, and waits for us to repeat
   * it. The station would do that only after a whole timeout.
   */
  async #write(payload: Payload): Promise<Outcome> {
    const { calls, clock } = this;
    if (!calls.open.session.station.hasKeptBid) return super.write(payload);
    const repeatAt = clock.now() + this.timeoutMs * REBID_TIMEOUTS + 2 * wireTimeMs(calls.settings, BID_CHARACTERS);
    const outcome = await calls.call({ kind: "write", payload }, () => {
      if (clock.now() < repeatAt) return repeatAt - clock.now();
      if (calls.lineState === "CONTROL") calls.cancel("write");
      return Infinity;
    });
    const { error, delivery } = outcome.completion;
    return error === ERROR.CANCELLED && delivery === "no" ? super.write(payload) : this.noting(outcome);
  }

  protected override counts(error: ErrorNumber): boolean {
    return error !== ERROR.ENQ_RECEIVED && super.counts(error);
  }

  #untilOurTurnMs(): number {
    const untilDueMs = this.signOn.isOwed ? this.signOn.untilDueMs(this.untilDueMs()) : this.untilDueMs();
    return Math.max(untilDueMs, this.#turns.untilMayBidMs(), this.#farReceiver.untilMayBidMs());
  }

  protected override turn(): Promise<void> {
    const isAsking = this.#farSender.state === "ASKING";
    if (this.calls.lineState === "READ" && !isAsking) return this.#receive();
    if (this.#untilOurTurnMs() <= 0) return this.#sendMessages();
    if (isAsking) return this.#waitOutSender();
    // With no READ pending a bid gets no answer, and the far end keeps its message.
    return this.accepts ? this.#receive() : this.idle(this.#untilOurTurnMs());
  }

  /** A card that may have arrived goes again, since no file can go without it. */
  async #sendSignOn(): Promise<SentTurn> {
    const { payload, acknowledged } = this.signOn.begin();
    const { error, delivery } = (await this.#write(payload)).completion;
    if (delivery === "yes") acknowledged();
    else if (this.counts(error)) this.signOn.failed(error);
    const arrived = delivery === "yes" ? "yes" : delivery === "no" ? "not" : "maybe";
    return { arrived, error, counts: false, wasInterrupted: error === ERROR.RVI_RECEIVED };
  }

  async #sendMessages(): Promise<void> {
    const { calls } = this;
    calls.adjust({ retries: this.settings.retries });
    const turn =
      await (this.signOn.isOwed ? this.#sendSignOn() : this.sendTurn(this.dueAddress, this.#turns.beginTurn()));
    if (!turn || calls.exchange.state === "CUT_OFF") return;
    const lostContention = turn.error === ERROR.ENQ_RECEIVED && turn.arrived === "not";
    const heardEot = HEARD_EOT.includes(turn.error);
    if (turn.arrived === "yes") this.#farSender.on("took our message");
    if (heardEot) this.#farSender.on("EOT came");
    const owesNoEot = (lostContention && this.#farSender.state !== "ASKING") || heardEot || turn.arrived === "never";
    if (calls.lineState === "WRITE" || !owesNoEot) await calls.control("eot");
    this.#farReceiver.on(turn.isPartial && !heardEot ? "message broke off" : "turn ended");
    if (lostContention || turn.wasInterrupted) return this.#turns.yieldToFarEnd(this.timeoutMs);
    // Nothing is gained by making a newly posted message wait out a gap that follows an empty queue.
    if (this.untilDueMs() === Infinity) return this.#turns.stopYielding();
    this.#turns.yieldFor(GAP_MS + wireTimeMs(calls.settings, BID_CHARACTERS) + calls.open.session.lagMs());
  }

  /** One step while the far end is ASKING. ENQ gets EOT, which ends a sender's asking, and only puts a bidder off. */
  async #waitOutSender(): Promise<void> {
    const { calls, settings, line: { statistics: { totals } } } = this;
    const farSender = this.#farSender;
    if (calls.lineState === "DISCONNECT") farSender.on("hung up");
    farSender.checkAsking();
    if (farSender.state !== "ASKING") return;
    const bytesBefore = totals.bytesReceived;
    if ("monitor" in PROTOCOLS[settings.protocol].controls) {
      const { completion: { error } } = await calls.call({ kind: "control", operation: "monitor" }, () => {
        const waitMs = calls.stopping ? 0 : this.#untilOurTurnMs();
        if (waitMs <= 0) calls.cancel("control");
        return waitMs > 0 ? waitMs : Infinity;
      });
      if (HEARD_EOT.includes(error)) return farSender.on("EOT came");
      const isAnswered = error === ERROR.ENQ_RECEIVED && (await calls.control("eot")).completion.error === ERROR.OK;
      if (isAnswered) farSender.enqGotEot();
    } else {
      // This protocol cannot listen without acknowledging.
      await this.idle(Math.min(this.#untilOurTurnMs(), this.timeoutMs));
    }
    const isMoreThanEnqs = totals.bytesReceived - bytesBefore > 2 * (settings.syncs + BID_CHARACTERS);
    if (isMoreThanEnqs) farSender.heardBlock();
  }

  /** One transmission, or the wait for one. */
  async #receive(): Promise<void> {
    const { calls, intake, clock } = this;
    calls.adjust({ retries: MOST_RETRIES });
    let [messages, firstAt, askedForLine] = [0, Infinity, false];
    while (true) {
      const { accepts } = this;
      const hasHadItsTurn = !intake.inMessage && (messages >= SHARED_TURN_MESSAGES || clock.now() - firstAt > TURN_MS);
      if (!askedForLine && messages > 0 && (!accepts || (hasHadItsTurn && this.untilDueMs() <= 0))) {
        askedForLine = true;
        await calls.control("rvi");
      }
      const ending = { isHalted: false, isAbandoned: false };
      const block = this.noting(
        await calls.call({ kind: "read", readCount: accepts ? undefined : NO_ROOM }, this.#watcher(ending)),
      );
      const { error } = block.completion;
      if (error === ERROR.OK) {
        this.#farReceiver.on("block came");
        this.#farSender.on("block came");
      }
      if (error !== ERROR.OK || !await this.keep(block)) {
        this.#receptionEnded(error, ending);
        if (error === ERROR.EOT_RECEIVED && firstAt < Infinity) this.#turns.stopYielding();
        return await intake.endTransmission(block.completion);
      }
      this.#turns.blockCame();
      firstAt = Math.min(firstAt, clock.now());
      if (!intake.inMessage) messages++;
    }
  }

  /** `error` is that of the last READ. It is OK if the disk did not take the block. */
  #receptionEnded(error: ErrorNumber, { isHalted, isAbandoned }: ReadEnding): void {
    if (isAbandoned) this.#farSender.on("fell silent");
    if (HEARD_EOT.includes(error)) this.#farSender.on("EOT came");
    const isQuiet = QUIET_ENDINGS.includes(error) || (isHalted && error === ERROR.TIMED_OUT);
    if (this.#farSender.state !== "IDLE" || isAbandoned || !isQuiet) this.calls.exchange.on("lost track");
  }

  #watcher(ending: ReadEnding): CallWatcher {
    const { calls, clock, line: { statistics: { totals } } } = this;
    let [bytes, heardAt] = [totals.bytesReceived, clock.now()];
    return () => {
      if (calls.lineState !== "READ") {
        const waitMs = calls.stopping ? 0 : this.#untilOurTurnMs();
        if (waitMs > 0) return waitMs;
        ending.isHalted = true;
        calls.haltPoll();
        // A READ that is waiting for the modem, or hearing noise, is not halted at once.
        return this.timeoutMs;
      }
      if (totals.bytesReceived !== bytes) [bytes, heardAt] = [totals.bytesReceived, clock.now()];
      const leftMs = heardAt + giveUpMs(this.#recoveringLine) - clock.now();
      if (leftMs > 0) return Math.min(leftMs, this.timeoutMs / 2);
      ending.isAbandoned = true;
      calls.cancel("read");
      return Infinity;
    };
  }
}
