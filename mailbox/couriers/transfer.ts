/**
 * The mailbox of a line whose stations bid for each transfer and never ask for a reply again, as ASTM's do. A READ waits
 * for the far end's bid, and is halted when there is something to send. Each message has a transfer of its own.
 *
 * A sender that gets no reply gives up by itself, and what we cannot keep gets NAK, so a break needs no recovery. But
 * EOT in reply to a block acknowledges it. So this courier sends EOT only to end its own transfer, and just after a
 * break, when the far end may still be waiting for a reply, it withdraws an unanswered bid without one.
 */
import type { Payload } from "../../protocols/payload.ts";
import type { Station } from "../../protocols/protocol.ts";
import { ERROR, type ErrorNumber } from "../../base/errors.ts";
import type { Outcome } from "../../lines/calls/operation.ts";
import { NO_ADDRESS } from "../addresses.ts";
import { Courier, type SentTurn } from "../courier.ts";
import type { OutboxRow } from "../outbox-rows.ts";

/** By then a sender that was waiting for a reply has given up. */
const GIVEN_UP_TIMEOUTS = 1.5;
/** A bid is withdrawn before the station would end it with EOT. */
const WITHDRAWAL_TIMEOUTS = 0.9;
/** A bid that comes with our EOT leaves the far end no moment for its own. So after so many transfers there is a gap. */
const TURN_MESSAGES = 8;
const GAP_MS = 250;
/**
 * A far end that leaves no gap is told once that we are busy, after so many transfers for which our message has waited.
 * That costs it a pause, so the computer is slow to do it to the instrument, which has priority.
 */
const MOST_YIELDS = { primary: TURN_MESSAGES, secondary: 64 } as const;

export class TransferCourier extends Courier {
  /** Until then the far end may be waiting for our reply to a block. */
  #waryUntil = -Infinity;
  #yieldUntil = -Infinity;
  #sentInTurn = 0;
  #yields = 0;

  protected override reset(): Promise<void> {
    this.#waryUntil = this.clock.now() + GIVEN_UP_TIMEOUTS * this.timeoutMs;
    return Promise.resolve();
  }

  protected override turn(): Promise<void> {
    if (this.#untilReadyMs() > 0) return this.#receive();
    if (!this.#station.hasKeptBid) return this.#sendMessage();
    return this.#yields++ < MOST_YIELDS[this.settings.station] ? this.#receive() : this.#refuseBid();
  }

  get #station(): Station {
    return this.calls.open.session.station;
  }

  /** The station would wait out its delay inside a WRITE, but a crash there would put the message in doubt. */
  #untilReadyMs(): number {
    return Math.max(this.untilDueMs(), this.#station.bidDelayMs ?? 0, this.#yieldUntil - this.clock.now());
  }

  protected override counts(error: ErrorNumber): boolean {
    return error !== ERROR.ENQ_RECEIVED && super.counts(error);
  }

  protected override backoffMs(row: OutboxRow, verdict: SentTurn, tookMs: number): number {
    if (verdict.error === ERROR.ENQ_RECEIVED) return GAP_MS;
    // A sender takes our bid for a garbled reply, sends its block again, and waits anew.
    const mayBeWaiting = verdict.error === ERROR.BAD_RESPONSE || verdict.error === ERROR.CANCELLED;
    if (mayBeWaiting) return GIVEN_UP_TIMEOUTS * this.timeoutMs - (verdict.error === ERROR.CANCELLED ? tookMs : 0);
    return super.backoffMs(row, verdict, tookMs);
  }

  protected override write(payload: Payload): Promise<Outcome> {
    const { calls, clock } = this;
    if (clock.now() >= this.#waryUntil || calls.lineState === "WRITE") return super.write(payload);
    const withdrawAt = clock.now() + WITHDRAWAL_TIMEOUTS * this.timeoutMs;
    return calls.call({ kind: "write", payload }, () => {
      if (clock.now() < withdrawAt) return withdrawAt - clock.now();
      if (calls.lineState === "CONTROL") calls.cancel("write");
      return Infinity;
    });
  }

  async #sendMessage(): Promise<void> {
    this.#yields = 0;
    await this.sendTurn(this.dueAddress, () => false);
    // Only now that the outcome is stored: a prompt EOT tells the receiver that the message will not come again.
    if (this.calls.lineState === "WRITE") await this.calls.control("eot");
    if (++this.#sentInTurn < TURN_MESSAGES) return;
    this.#sentInTurn = 0;
    this.#yieldUntil = this.clock.now() + GAP_MS;
  }

  /** The READ answers the kept bid with NAK as it starts. */
  async #refuseBid(): Promise<void> {
    const { calls } = this;
    this.#yields = 0;
    await calls.call({ kind: "read", refuses: true }, () => {
      calls.haltPoll();
      return Infinity;
    });
  }

  /** One transfer, or the wait for one. */
  async #receive(): Promise<void> {
    const { calls, intake } = this;
    let refuses = !this.accepts;
    while (true) {
      const block = this.noting(await calls.call({ kind: "read", refuses }, () => this.#haltIfDue(refuses)));
      if (block.completion.error !== ERROR.OK) break;
      // The far end has had its turn, and may be waiting for an answer.
      this.#yieldUntil = -Infinity;
      this.#sentInTurn = 0;
      this.outbox.queues.holdUntil(NO_ADDRESS, 0);
      if (intake.diskIsFull) await intake.probeDisk();
      refuses = !(this.accepts && await this.keep(block));
    }
    await intake.endTransmission();
  }

  /** Ends the wait for a bid when there is something else to do. Gives the time until there may be. */
  #haltIfDue(refuses: boolean): number {
    const { calls } = this;
    if (calls.lineState === "READ") return Infinity;
    const isStale = calls.stopping || refuses === this.accepts;
    const untilOurTurnMs = this.#station.hasKeptBid ? Infinity : this.#untilReadyMs();
    const waitMs = isStale ? 0 : Math.min(untilOurTurnMs, this.untilProbeMs());
    if (waitMs > 0) return waitMs;
    calls.haltPoll();
    return Infinity;
  }
}
