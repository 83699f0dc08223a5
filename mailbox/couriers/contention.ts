/**
 * The mailbox of a BISYNC point-to-point or Burroughs line. A READ waits for the far end's bid, and is halted when
 * there is something to send. After each turn of its own the courier leaves a gap in which the far end can bid.
 *
 * ENQ is both a bid and "say that again", and the answer to a bid is also an acknowledgment. A receiver that is back
 * in CONTROL while the sender still asks would therefore acknowledge a block that it does not have. So this one
 * never gives up before the sender does. Where it has lost track in mid-transmission it is wary: it takes no ENQ for
 * a bid until the sender is known to have given up.
 *
 * Likewise a receiver that is still waiting for the rest of a message would join the next one to it. So after a
 * message has broken off, this one makes no bid until the receiver is known to have given up.
 *
 * Both cautions are for a wire that can lose our EOT. On a bare stream the EOT is enough.
 */
import { ERROR, type ErrorNumber } from "../../base/errors.ts";
import type { Outcome } from "../../lines/calls/operation.ts";
import type { Payload } from "../../protocols/payload.ts";
import { maxTransfer } from "../../protocols/protocol.ts";
import { wireTimeMs } from "../../protocols/settings.ts";
import { NO_ADDRESS } from "../addresses.ts";
import { Courier, HEARD_EOT, NO_ROOM } from "../courier.ts";
import { digestOf } from "../duplicate-detector.ts";
import type { CallWatcher } from "../line-calls.ts";

export const MOST_RETRIES = 255;
const TURN_MS = 5000;
const TURN_MESSAGES = 64;
/** When both ends have messages, turns are shorter. */
export const SHARED_TURN_MESSAGES = 8;
const SHARED_FOR_MS = 60_000;
/** The gap after a turn: the far end's time to think, and a bid's characters. */
const GAP_MS = 10;
const GAP_CHARACTERS = 8;
/** How long a secondary that answers a contended bid at once may take over that. */
const REBID_TIMEOUTS = 1 / 8;
/** Errors of a READ after which the far end knows where we stand. */
const QUIET_ENDINGS: readonly ErrorNumber[] = [
  ERROR.CANCELLED,
  ERROR.EOT_RECEIVED,
  ERROR.DISCONNECT_RECEIVED,
  ERROR.NO_RESPONSE,
];
/** A sender that has asked this often, and been told EOT each time, is taken to have heard. */
const MOST_ASKS = 7;
/** How much longer than ours the far end's timeout may be. */
const TIMEOUT_MARGIN = 1.2;

export class ContentionCourier extends Courier {
  /** The far end has the first chance to bid until then. */
  #yieldUntil = 0;
  #receivedAt = -Infinity;
  #collisions = 0;
  /** The ENQs that the far end may still send for a reply, and how long it may take over them. */
  #wary: { asks: number; until: number; readonly atLatest: number } | undefined;

  protected override async reset(): Promise<void> {
    const { calls, clock, settings, recoveryFlags } = this;
    // Twice, since a Burroughs sender whose first block was lost has nothing else to tell it so.
    await calls.control("eot");
    await calls.control("eot");
    if (recoveryFlags.sending.isSet) this.#outwaitReceiver();
    if (!this.#mayLoseEot) this.#senderHasGivenUp();
    if (!recoveryFlags.receiving.isSet) return;
    const until = clock.now() + this.#askingMs;
    const asks = Math.min(settings.retries, MOST_ASKS);
    this.#wary = { asks, until, atLatest: until + wireTimeMs(settings, maxTransfer(settings)) };
  }

  /** A port that can send a break has a wire, and a line that is given a speed has one somewhere behind its port. */
  get #mayLoseEot(): boolean {
    return this.settings.speedIsGiven || (this.line.connection?.port?.canBreak ?? true);
  }

  protected override get endsTurnsWithEot(): boolean {
    return true;
  }

  protected override beginLongMessage(): Promise<void> {
    return this.recoveryFlags.sending.set(this.#mayLoseEot);
  }

  /**
   * A secondary whose bid came while we were busy with the disk takes ours for contention, and waits for us to repeat
   * it. The station would do that only after a whole timeout.
   */
  protected override async write(payload: Payload): Promise<Outcome> {
    const { calls, clock } = this;
    if (!calls.open.session.station.hasKeptBid) return super.write(payload);
    const repeatAt = clock.now() + this.timeoutMs * REBID_TIMEOUTS + 2 * wireTimeMs(calls.settings, GAP_CHARACTERS);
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

  /** How long a sender goes on asking before it gives up, with a timeout to spare. */
  get #persistenceMs(): number {
    return (this.settings.retries + 2) * this.timeoutMs;
  }

  /** The same for being wary, with one more timeout, for which the station keeps an ENQ as a bid. */
  get #askingMs(): number {
    return (Math.min(this.settings.retries, MOST_ASKS) + 3) * this.timeoutMs;
  }

  /** If our EOT is lost, only silence ends the broken message there. */
  #outwaitReceiver(): void {
    const silenceMs = this.#mayLoseEot ? TIMEOUT_MARGIN * (this.#persistenceMs + this.timeoutMs) : 0;
    this.outbox.queues.holdUntil(NO_ADDRESS, this.clock.now() + silenceMs);
    this.recoveryFlags.sending.clear(silenceMs);
  }

  /** The far end has shown that it is not waiting for the rest of a message. */
  #receiverHasGivenUp(): void {
    if (!this.recoveryFlags.sending.isSet) return;
    this.recoveryFlags.sending.clear();
    this.outbox.queues.holdUntil(NO_ADDRESS, 0);
  }

  #senderHasGivenUp(): void {
    this.#wary = undefined;
    this.recoveryFlags.receiving.clear();
  }

  #untilOurTurnMs(): number {
    return Math.max(this.untilDueMs(), this.#yieldUntil - this.clock.now());
  }

  protected override turn(): Promise<void> {
    if (this.calls.lineState === "READ" && !this.#wary) return this.#receive();
    if (this.#untilOurTurnMs() <= 0) return this.#sendMessages();
    if (this.#wary) return this.#outwaitSender();
    // With no READ pending a bid gets no answer, and the far end keeps its message.
    return this.accepts ? this.#receive() : this.idle(this.#untilOurTurnMs());
  }

  async #sendMessages(): Promise<void> {
    const { calls, clock } = this;
    const startedAt = clock.now();
    const most = startedAt - this.#receivedAt < SHARED_FOR_MS ? SHARED_TURN_MESSAGES : TURN_MESSAGES;
    calls.adjust({ retries: this.settings.retries });
    const turn = await this.sendTurn(this.dueAddress, (sent) => sent < most && clock.now() - startedAt < TURN_MS);
    if (!turn || calls.troubled) return;
    const lostContention = turn.error === ERROR.ENQ_RECEIVED && turn.arrived === "not";
    const heardEot = HEARD_EOT.includes(turn.error);
    if (turn.arrived === "yes" || heardEot) this.#senderHasGivenUp();
    const owesNoEot = (lostContention && !this.#wary) || heardEot || turn.arrived === "never";
    if (calls.lineState === "WRITE" || !owesNoEot) await calls.control("eot");
    if (turn.isPartial && !heardEot) this.#outwaitReceiver();
    else this.recoveryFlags.sending.clear();
    const gapMs = GAP_MS + wireTimeMs(calls.settings, GAP_CHARACTERS) + calls.open.session.lagMs();
    const isWanted = lostContention || turn.wasInterrupted;
    this.#yieldUntil = clock.now() + (isWanted ? this.timeoutMs * (1 + this.#jitter()) : gapMs);
    // Nothing is gained by making a newly posted message wait out a gap that follows an empty queue.
    if (!isWanted && this.untilDueMs() === Infinity) this.#yieldUntil = 0;
  }

  /** From 0 to 1. It parts two stations that are both primary, and would otherwise collide for ever. */
  #jitter(): number {
    const seed = `${this.line.name} ${this.settings.port} ${++this.#collisions}`;
    return digestOf(new TextEncoder().encode(seed)) % 1000 / 1000;
  }

  /** One step of being wary. ENQ gets EOT, which ends a sender's asking, and only puts a bidder off. */
  async #outwaitSender(): Promise<void> {
    const { calls, clock, settings, line: { statistics: { totals } } } = this;
    const wary = this.#wary!;
    const hasHungUp = calls.lineState === "DISCONNECT";
    if (wary.asks === 0 || clock.now() >= wary.until || hasHungUp) return this.#senderHasGivenUp();
    const bytesBefore = totals.bytesReceived;
    if (settings.protocol === "burroughs") {
      // It cannot listen without acknowledging.
      await this.idle(Math.min(this.#untilOurTurnMs(), this.timeoutMs));
    } else {
      const { completion: { error } } = await calls.call({ kind: "control", operation: "monitor" }, () => {
        const waitMs = calls.stopping ? 0 : this.#untilOurTurnMs();
        if (waitMs <= 0) calls.cancel("control");
        return waitMs > 0 ? waitMs : Infinity;
      });
      if (HEARD_EOT.includes(error)) return this.#senderHasGivenUp();
      if (error === ERROR.ENQ_RECEIVED && (await calls.control("eot")).completion.error === ERROR.OK) wary.asks--;
    }
    // The asking begins only when a long block has ended.
    const heardBlock = totals.bytesReceived - bytesBefore > 2 * (settings.syncs + GAP_CHARACTERS);
    if (heardBlock) wary.until = Math.min(clock.now() + this.#askingMs, wary.atLatest);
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
      const watch = { isHalted: false, isAbandoned: false };
      const block = this.noting(
        await calls.call({ kind: "read", readCount: accepts ? undefined : NO_ROOM }, this.#watcher(watch)),
      );
      const { error } = block.completion;
      if (error === ERROR.OK) {
        this.#receiverHasGivenUp();
        this.recoveryFlags.receiving.set(this.#mayLoseEot);
      }
      if (error !== ERROR.OK || !await this.keep(block)) {
        if (watch.isAbandoned || HEARD_EOT.includes(error)) this.#senderHasGivenUp();
        this.needsReset ||= this.recoveryFlags.receiving.isSet;
        this.needsReset ||= watch.isAbandoned ||
          !(QUIET_ENDINGS.includes(error) || (watch.isHalted && error === ERROR.TIMED_OUT));
        if (error === ERROR.EOT_RECEIVED && firstAt < Infinity) this.#yieldUntil = 0;
        break;
      }
      this.#receivedAt = clock.now();
      firstAt = Math.min(firstAt, this.#receivedAt);
      if (!intake.inMessage) messages++;
    }
    await intake.endTransmission();
  }

  #watcher(watch: { isHalted: boolean; isAbandoned: boolean }): CallWatcher {
    const { calls, clock, line: { statistics: { totals } } } = this;
    let [bytes, heardAt] = [totals.bytesReceived, clock.now()];
    return () => {
      if (calls.lineState !== "READ") {
        const waitMs = calls.stopping ? 0 : this.#untilOurTurnMs();
        if (waitMs > 0) return waitMs;
        watch.isHalted = true;
        calls.haltPoll();
        // A READ that is waiting for the modem, or hearing noise, is not halted at once.
        return this.timeoutMs;
      }
      if (totals.bytesReceived !== bytes) [bytes, heardAt] = [totals.bytesReceived, clock.now()];
      const leftMs = heardAt + this.#persistenceMs - clock.now();
      if (leftMs > 0) return Math.min(leftMs, this.timeoutMs / 2);
      watch.isAbandoned = true;
      calls.cancel("read");
      return Infinity;
    };
  }
}
