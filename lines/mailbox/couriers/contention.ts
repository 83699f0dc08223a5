/**
 * The mailbox of a BISYNC point-to-point or Burroughs line. A READ waits for the far end's bid, and is halted when
 * there is something to send. After each turn of its own the courier leaves a gap in which the far end can bid.
 *
 * ENQ is both a bid and "say that again", and the answer to a bid is also an acknowledgment. A receiver that is back
 * in CONTROL while the sender still asks would therefore acknowledge a block that it does not have. So this one
 * never gives up before the sender does, and where it has lost track it says EOT before it listens.
 */
import { wireTimeMs } from "../../../protocols/settings.ts";
import type { ErrorNumber } from "../../refusal.ts";
import { Courier, NO_ROOM, type SentTurn } from "../courier.ts";
import type { Attendant } from "../desk.ts";
import { digestOf } from "../doubts.ts";
import { NO_ENTRY, type OutboxRow } from "../outbox-rows.ts";

export const MOST_RETRIES = 255;
const TURN_MS = 5000;
const TURN_MESSAGES = 64;
/** When both ends have messages, turns are shorter. */
export const SHARED_TURN_MESSAGES = 8;
const SHARED_FOR_MS = 60_000;
/** The gap after a turn: the far end's time to think, and a bid's characters. */
const GAP_MS = 10;
const GAP_CHARACTERS = 8;
/** Errors of a READ after which the far end knows where we stand. */
const QUIET_ENDINGS: readonly ErrorNumber[] = [40, 163, 164, 171];

export class ContentionCourier extends Courier {
  /** The far end has the first chance to bid until then. */
  #yieldUntil = 0;
  #receivedAt = -Infinity;
  #collisions = 0;

  protected override async reset(): Promise<void> {
    // Twice, since the loss of this one EOT can cost a message.
    await this.desk.control("eot");
    await this.desk.control("eot");
  }

  protected override counts(error: ErrorNumber): boolean {
    return error !== 166 && super.counts(error);
  }

  /** How long a sender goes on asking before it gives up, with a timeout to spare. */
  get #persistenceMs(): number {
    return (this.settings.retries + 2) * this.timeoutMs;
  }

  protected override backoffMs(row: OutboxRow, verdict: SentTurn, tookMs: number): number {
    // If our EOT is lost, only silence ends the broken message there; else the next one would be joined to it.
    const silenceMs = verdict.isPartial ? this.#persistenceMs + 2 * this.timeoutMs : 0;
    return Math.max(super.backoffMs(row, verdict, tookMs), silenceMs);
  }

  #untilOurTurnMs(): number {
    return Math.max(this.untilDueMs(), this.#yieldUntil - this.clock.now());
  }

  protected override turn(): Promise<void> {
    if (this.desk.lineState === "READ") return this.#receive();
    if (this.#untilOurTurnMs() <= 0) return this.#sendMessages();
    // With no READ pending a bid gets no answer, and the far end keeps its message.
    return this.accepts ? this.#receive() : this.idle(this.#untilOurTurnMs());
  }

  async #sendMessages(): Promise<void> {
    const { desk, clock } = this;
    const startedAt = clock.now();
    const most = startedAt - this.#receivedAt < SHARED_FOR_MS ? SHARED_TURN_MESSAGES : TURN_MESSAGES;
    desk.adjust({ retries: this.settings.retries });
    const turn = await this.sendTurn(NO_ENTRY, (sent) => sent < most && clock.now() - startedAt < TURN_MS);
    if (!turn || desk.troubled) return;
    const lostContention = turn.error === 166 && turn.arrived === "not";
    const heardEot = [163, 164, 167].includes(turn.error);
    if (desk.lineState === "WRITE" || !(lostContention || heardEot || turn.arrived === "never")) {
      await desk.control("eot");
    }
    const gapMs = GAP_MS + wireTimeMs(desk.settings, GAP_CHARACTERS) + desk.open.session.lagMs();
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

  /** One transmission, or the wait for one. */
  async #receive(): Promise<void> {
    const { desk, intake, clock } = this;
    desk.adjust({ retries: MOST_RETRIES });
    let [messages, firstAt, askedForLine] = [0, Infinity, false];
    while (true) {
      const { accepts } = this;
      const hasHadItsTurn = !intake.inMessage && (messages >= SHARED_TURN_MESSAGES || clock.now() - firstAt > TURN_MS);
      if (!askedForLine && messages > 0 && (!accepts || (hasHadItsTurn && this.untilDueMs() <= 0))) {
        askedForLine = true;
        await desk.control("rvi");
      }
      const watch = { isHalted: false, isAbandoned: false };
      const block = this.noting(
        await desk.call({ kind: "read", readCount: accepts ? undefined : NO_ROOM }, this.#attendant(watch)),
      );
      const { error } = block.completion;
      if (error !== 0 || !await this.keep(block)) {
        this.needsReset ||= watch.isAbandoned || !(QUIET_ENDINGS.includes(error) || (watch.isHalted && error === 162));
        if (error === 163 && firstAt < Infinity) this.#yieldUntil = 0;
        break;
      }
      this.#receivedAt = clock.now();
      firstAt = Math.min(firstAt, this.#receivedAt);
      if (!intake.inMessage) messages++;
    }
    await intake.endTransmission();
  }

  #attendant(watch: { isHalted: boolean; isAbandoned: boolean }): Attendant {
    const { desk, clock, line: { statistics: { totals } } } = this;
    let [bytes, heardAt] = [totals.bytesReceived, clock.now()];
    return () => {
      if (desk.lineState !== "READ") {
        const waitMs = desk.stopping ? 0 : this.#untilOurTurnMs();
        if (waitMs > 0) return waitMs;
        watch.isHalted = true;
        desk.haltPoll();
        // A READ that is waiting for the modem, or hearing noise, is not halted at once.
        return this.timeoutMs;
      }
      if (totals.bytesReceived !== bytes) [bytes, heardAt] = [totals.bytesReceived, clock.now()];
      if (clock.now() - heardAt < this.#persistenceMs) return this.timeoutMs / 2;
      watch.isAbandoned = true;
      desk.cancel("read");
      return Infinity;
    };
  }
}
