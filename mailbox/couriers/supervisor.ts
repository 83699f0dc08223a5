/**
 * The mailbox of a line that polls: the BISYNC supervisor, ADM-2 and TINET. It polls without end, and halts that when
 * there is something to send; a turn of sending to one station and a pass of polling then alternate.
 *
 * A station that misses a poll is taken out of the pass and polled by itself, ever more slowly, until it answers.
 */
import { ERROR, type ErrorNumber } from "../../base/errors.ts";
import type { Outcome } from "../../lines/calls/operation.ts";
import type { Payload } from "../../protocols/payload.ts";
import { SPECIFIC_POLL } from "../../protocols/poll-list.ts";
import { maxTransfer } from "../../protocols/protocol.ts";
import { PROTOCOLS } from "../../protocols/registry.ts";
import { wireTimeMs } from "../../protocols/settings.ts";
import { isSpecificPoll, NO_ADDRESS } from "../addresses.ts";
import { Courier, NO_ROOM, type SentTurn } from "../courier.ts";
import type { OutboxRow } from "../outbox-rows.ts";
import { type StatusPoll, StatusPolls } from "./status-polls.ts";
import { SHARED_TURN_MESSAGES } from "./turn-taking.ts";

/** Silent stations get one part in this many of the line's time. */
const SILENT_SHARE = 10;
/** A station that fails a message is then left alone for this many times as long as that took. */
const FAILURE_SHARE = 4;
/** Timeouts for which a station may put off the rest of a message with WACK. */
const LONGEST_WACK_TIMEOUTS = 20;
/** The silence that shows that no station is sending. */
const QUIET_TIMEOUTS = 1 / 8;

export class SupervisorCourier extends Courier {
  readonly #silent = new Map<number, { misses: number; pollAt: number }>();
  readonly #protocol = PROTOCOLS[this.settings.protocol];
  readonly #statusPolls = new StatusPolls(this.settings, this.outbox.queues);
  #hasPolled = true;
  #sendingTo = NO_ADDRESS;

  override run(): Promise<void> {
    return super.run().finally(() => this.#statusPolls.close());
  }

  protected override counts(error: ErrorNumber): boolean {
    return super.counts(error) && !(error === ERROR.RVI_RECEIVED && this.#statusPolls.excusesRvi(this.#sendingTo));
  }

  /** A block that is still on its way, or has waited in the port, would be credited to the station polled next. */
  protected override async reset(): Promise<void> {
    const { calls, clock, settings, line: { statistics: { totals } } } = this;
    const deadline = clock.now() + wireTimeMs(settings, maxTransfer(settings));
    const bytesAtFirst = totals.bytesReceived;
    await this.#refuseBlock();
    for (let bytes = -1; bytes !== totals.bytesReceived && clock.now() < deadline && !calls.stopping;) {
      bytes = totals.bytesReceived;
      await calls.sleep(this.timeoutMs * QUIET_TIMEOUTS + calls.open.session.lagMs());
    }
    // A station that was sending may have heard nothing.
    if (totals.bytesReceived !== bytesAtFirst) await this.#refuseBlock();
  }

  protected override get endsTurnsWithEot(): boolean {
    return !this.#protocol.exchangesOneBlock;
  }

  /** To a TINET terminal the EOT that begins every sequence is the acknowledgment, unless CAN has come first. */
  async #refuseBlock(): Promise<void> {
    if (!this.#protocol.acknowledgesWithEot) return void await this.calls.control("eot");
    await this.calls.control("keep");
    await this.calls.control("keep");
  }

  protected override backoffMs(row: OutboxRow, verdict: SentTurn, tookMs: number): number {
    const hasOtherStations = (this.settings.mailbox?.select?.length ?? 0) > 1;
    return Math.max(
      super.backoffMs(row, verdict, tookMs),
      hasOtherStations && verdict.counts ? FAILURE_SHARE * tookMs : 0,
    );
  }

  protected override mayContinue(outcome: Outcome): boolean {
    return this.#protocol.exchangesOneBlock || super.mayContinue(outcome);
  }

  protected override async write(payload: Payload): Promise<Outcome> {
    const { calls, clock } = this;
    // TINET's retry is the whole message again, which doubles it if only the answer was lost.
    calls.adjust({
      retries: this.#protocol.acknowledgesWithEot ? 0 : undefined,
      waitOnWackText: this.settings.waitOnWackText || payload.end === "ETB",
    });
    const deadline = clock.now() + (LONGEST_WACK_TIMEOUTS + 2 * this.settings.retries) * this.timeoutMs;
    const outcome = await calls.call({ kind: "write", payload }, () => {
      const isWaiting = calls.settings.waitOnWackText || calls.settings.waitOnWackSelect;
      if (isWaiting && clock.now() >= deadline) calls.cancel("write");
      return isWaiting && clock.now() < deadline ? deadline - clock.now() : Infinity;
    });
    calls.adjust({ retries: this.settings.retries });
    const gaveUp = outcome.completion.error === ERROR.CANCELLED && !calls.aborted;
    return this.noting(
      gaveUp ? { ...outcome, completion: { ...outcome.completion, error: ERROR.WACK_TO_TEXT } } : outcome,
    );
  }

  get #polledCount(): number {
    return (this.settings.mailbox?.poll?.length ?? 0) - this.#silent.size;
  }

  #untilSlowPollMs(): number {
    return this.#silent.values().reduce((first, { pollAt }) => Math.min(first, pollAt), Infinity) - this.clock.now();
  }

  protected override async turn(): Promise<void> {
    const { owed } = this.#statusPolls;
    if (owed && this.accepts) return await this.#fetchStatus(owed);
    const now = this.clock.now();
    const address = this.outbox.queues.nextDue(now);
    const canPoll = this.accepts && this.#polledCount > 0;
    const silent = this.accepts ? this.#silent.entries().find(([, { pollAt }]) => pollAt <= now)?.[0] : undefined;
    if (silent !== undefined && (this.#hasPolled || !canPoll)) return await this.#pollSlowly(silent);
    if (address !== undefined && (this.#hasPolled || !canPoll)) return await this.#sendMessages(address);
    if (canPoll) return await this.#poll(address !== undefined || silent !== undefined);
    await this.idle(Math.min(this.untilDueMs(), this.accepts ? this.#untilSlowPollMs() : Infinity));
  }

  async #sendMessages(address: string): Promise<void> {
    const { calls } = this;
    this.#hasPolled = false;
    this.#sendingTo = address;
    const turn = await this.sendTurn(address, (sent) => sent < SHARED_TURN_MESSAGES);
    if (turn) this.#statusPolls.turnEnded(address, turn);
    const { owed } = this.#statusPolls;
    if (owed && this.accepts) return await this.#fetchStatus(owed);
    // A WRITE in the WRITE state selects nobody, so it would go to this station whoever it was for.
    if (turn && !this.#protocol.exchangesOneBlock) await calls.control("eot");
    // A terminal that missed the LRC takes our next character for it, and its late answer must not pass for a poll's.
    else if (turn?.arrived === "maybe") calls.exchange.on("lost track");
  }

  /** Its EOT also ends the select. */
  async #fetchStatus(poll: StatusPoll): Promise<void> {
    this.#statusPolls.made(poll);
    if ((await this.calls.control("eot", SPECIFIC_POLL | poll.entry)).completion.error !== ERROR.OK) return;
    await this.#takeAnswer(this.noting(await this.calls.call({ kind: "read" })));
  }

  async #poll(hasOtherWork: boolean): Promise<void> {
    const { calls } = this;
    this.#hasPolled = true;
    calls.changeList({ pollingType: hasOtherWork ? 1 : 0 });
    const polled = await calls.call({ kind: "read" }, () => {
      const waitMs = calls.stopping
        ? 0
        : hasOtherWork
        ? Infinity
        : Math.min(this.untilDueMs(), this.#untilSlowPollMs());
      if (waitMs <= 0) calls.haltPoll();
      return waitMs > 0 ? waitMs : Infinity;
    });
    await this.#takeAnswer(this.noting(polled));
  }

  async #pollSlowly(entry: number): Promise<void> {
    this.#hasPolled = false;
    if ((await this.calls.control("eot", SPECIFIC_POLL | entry)).completion.error !== ERROR.OK) return;
    const polled = this.noting(await this.calls.call({ kind: "read" }));
    if (polled.completion.error === ERROR.OK || polled.completion.error > ERROR.NO_RESPONSE) {
      this.#silent.delete(entry);
      this.calls.changeList({ entry, active: true });
      this.line.raise("stationBack", `entry ${entry} answers again`, { entry });
    } else {
      this.#silent.get(entry)!.pollAt = this.clock.now() + this.timeoutMs;
    }
    await this.#takeAnswer(polled);
  }

  #markSilent(entry: number): void {
    if (isSpecificPoll(this.settings, entry)) return this.calls.changeList({ restoreNonresponding: true });
    const misses = (this.#silent.get(entry)?.misses ?? 0) + 1;
    if (misses === 1) this.line.raise("stationSilent", `entry ${entry} did not answer its poll`, { entry });
    const others = this.#silent.size - Number(misses > 1);
    const longestMs = this.settings.mailbox?.slowPollMs ?? SILENT_SHARE * this.timeoutMs * (others + 1);
    this.#silent.set(entry, {
      misses,
      pollAt: this.clock.now() + Math.min(this.timeoutMs * 3 ** (misses - 1), longestMs),
    });
    this.calls.changeList({ entry, active: false });
    this.calls.changeList({ restoreNonresponding: true });
  }

  /** A TINET terminal that missed its EOT answers a NAK that is meant for another. The block itself says who sent it. */
  #isFromAnotherTerminal({ entry, content }: Outcome): boolean {
    const sender = content?.terminal === undefined ? -1 : this.settings.mailbox!.poll!.indexOf(content.terminal);
    return sender >= 0 && this.settings.mailbox!.poll![entry!] !== content?.terminal;
  }

  /** Takes all that the polled station has to send, and leaves the line in CONTROL. */
  async #takeAnswer(first: Outcome): Promise<void> {
    const { calls, intake } = this;
    let [answer, messages, askedForLine] = [first, 0, false];
    if (first.completion.error === ERROR.NO_RESPONSE) this.#markSilent(first.entry!);
    while (answer.completion.error === ERROR.OK) {
      if (this.#isFromAnotherTerminal(answer) || !await this.keep(answer)) break;
      if (this.#protocol.exchangesOneBlock) return await this.#acknowledgeBlock();
      if (!intake.inMessage) messages++;
      const { accepts } = this;
      if (!askedForLine && (!accepts || messages >= SHARED_TURN_MESSAGES)) {
        askedForLine = true;
        await calls.control("rvi");
      }
      answer = this.noting(await calls.call({ kind: "read", readCount: accepts ? undefined : NO_ROOM }));
    }
    const { error } = answer.completion;
    // After anything but silence the station may have more to say, which would pass for the next one's answer.
    if (error !== ERROR.EOT_RECEIVED && error !== ERROR.POLLING_ENDED && calls.exchange.state !== "CUT_OFF") {
      await (error === ERROR.NO_RESPONSE ? this.#refuseBlock() : this.reset());
    }
    await intake.endTransmission();
  }

  /** Acknowledges a terminal's block now, since the next call may be long in coming. */
  async #acknowledgeBlock(): Promise<void> {
    const { calls } = this;
    if (this.#protocol.acknowledgesWithEot) return void this.noting(await calls.control("eot"));
    this.noting(
      await calls.call({ kind: "read" }, () => {
        calls.haltPoll();
        return Infinity;
      }),
    );
  }
}
