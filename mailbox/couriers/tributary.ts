/**
 * The mailbox of a BISYNC tributary. A READ is always pending. A poll address is active while it has a message, and
 * the select addresses are while the inbox has room; a select that finds none gets WACK.
 */
import { ERROR } from "../../base/errors.ts";
import { Courier, MOST_RETRIES, NO_ROOM } from "../courier.ts";
import type { CallWatcher } from "../line-calls.ts";
import { SHARED_TURN_MESSAGES } from "./turn-taking.ts";

export class TributaryCourier extends Courier {
  readonly #polls = this.settings.mailbox?.poll ?? [];
  readonly #selectCount = this.settings.mailbox?.select?.length ?? 0;

  protected override async turn(): Promise<void> {
    const { calls, intake } = this;
    // The supervisor must be the one to give up, so that the last that it hears of a bad block is a NAK.
    calls.adjust({ retries: MOST_RETRIES });
    const { accepts } = this;
    this.#setActiveEntries(accepts);
    const readCount = accepts ? undefined : NO_ROOM;
    const outcome = this.noting(await calls.call({ kind: "read", readCount }, this.#watcher(accepts)));
    const { error } = outcome.completion;
    if (error === ERROR.OK && await this.keep(outcome)) {
      return calls.stopping && !calls.aborted ? await this.turn() : undefined;
    }
    if (error === ERROR.OK) await calls.control("eot");
    if (error === ERROR.ENQ_RECEIVED) await this.#answerPoll(outcome.entry!);
    await intake.endTransmission();
  }

  async #answerPoll(entry: number): Promise<void> {
    const { calls } = this;
    calls.adjust({ retries: this.settings.retries });
    const turn = await this.sendTurn(this.#polls[entry], (sent) => sent < SHARED_TURN_MESSAGES);
    // Otherwise the next READ sends the EOT, and is then listening when the next poll comes.
    if (calls.stopping && calls.lineState === "WRITE" && (turn?.arrived ?? "yes") === "yes") await calls.control("eot");
  }

  #setActiveEntries(accepts: boolean): void {
    const { calls, outbox: { queues } } = this;
    const now = this.clock.now();
    for (let entry = 0; entry < this.#polls.length + this.#selectCount; entry++) {
      calls.changeList({
        entry,
        active: !calls.stopping && (entry < this.#polls.length ? queues.isDue(this.#polls[entry], now) : accepts),
      });
    }
  }

  /** The READ does not end at EOT, so it is ended from here when there is something to do between transmissions. */
  #watcher(accepts: boolean): CallWatcher {
    const { calls, intake, clock } = this;
    return () => {
      this.#setActiveEntries(accepts);
      const untilProbeMs = this.untilProbeMs();
      const hasOtherWork = calls.stopping || intake.inMessage || this.accepts !== accepts || untilProbeMs <= 0;
      const untilDueMs = this.outbox.queues.dueAt(clock.now()) - clock.now();
      if (!hasOtherWork) return Math.min(untilDueMs, untilProbeMs);
      if (calls.lineState === "CONTROL") calls.cancel("read");
      return Math.min(untilDueMs, this.timeoutMs / 4);
    };
  }
}
