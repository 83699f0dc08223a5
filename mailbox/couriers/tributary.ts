/**
 * The mailbox of a BISYNC tributary. A READ is always pending. A poll address is active while it has a message, and
 * the select addresses are while the inbox has room; a select that finds none gets WACK.
 */
import { Courier, NO_ROOM } from "../courier.ts";
import type { Attendant } from "../line-calls.ts";
import { MOST_RETRIES, SHARED_TURN_MESSAGES } from "./contention.ts";

export class TributaryCourier extends Courier {
  readonly #polls = this.settings.mailbox?.poll ?? [];
  readonly #selectCount = this.settings.mailbox?.select?.length ?? 0;

  protected override async turn(): Promise<void> {
    const { desk, intake } = this;
    // The supervisor must be the one to give up, so that the last that it hears of a bad block is a NAK.
    desk.adjust({ retries: MOST_RETRIES });
    const { accepts } = this;
    this.#setFlags(accepts);
    const readCount = accepts ? undefined : NO_ROOM;
    const outcome = this.noting(await desk.call({ kind: "read", readCount }, this.#attendant(accepts)));
    const { error } = outcome.completion;
    if (error === 0 && await this.keep(outcome)) return desk.stopping && !desk.aborted ? await this.turn() : undefined;
    if (error === 0) await desk.control("eot");
    if (error === 166) await this.#answerPoll(outcome.entry!);
    await intake.endTransmission();
  }

  async #answerPoll(entry: number): Promise<void> {
    const { desk } = this;
    desk.adjust({ retries: this.settings.retries });
    const turn = await this.sendTurn(this.#polls[entry], (sent) => sent < SHARED_TURN_MESSAGES);
    // Otherwise the next READ sends the EOT, and is then listening when the next poll comes.
    if (desk.stopping && desk.lineState === "WRITE" && (turn?.arrived ?? "yes") === "yes") await desk.control("eot");
  }

  #setFlags(accepts: boolean): void {
    const { desk, outbox: { queues } } = this;
    const now = this.clock.now();
    for (let entry = 0; entry < this.#polls.length + this.#selectCount; entry++) {
      desk.changeList({
        entry,
        active: !desk.stopping && (entry < this.#polls.length ? queues.isDue(this.#polls[entry], now) : accepts),
      });
    }
  }

  /** The READ does not end at EOT, so it is ended from here when there is something to do between transmissions. */
  #attendant(accepts: boolean): Attendant {
    const { desk, intake, clock } = this;
    return () => {
      this.#setFlags(accepts);
      const untilProbeMs = this.untilProbeMs();
      const hasChore = desk.stopping || intake.inMessage || this.accepts !== accepts || untilProbeMs <= 0;
      const untilDueMs = this.outbox.queues.dueAt(clock.now()) - clock.now();
      if (!hasChore) return Math.min(untilDueMs, untilProbeMs);
      if (desk.lineState === "CONTROL") desk.cancel("read");
      return Math.min(untilDueMs, this.timeoutMs / 4);
    };
  }
}
