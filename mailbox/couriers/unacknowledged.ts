/**
 * Sends for the mailbox of a full-duplex or async line. Nothing is acknowledged, so `delivered` means that the last
 * byte has left. Input does not pass through here: see `InboxFeed`.
 */
import { PROTOCOLS } from "../../protocols/registry.ts";
import { NO_ADDRESS } from "../addresses.ts";
import { Courier } from "../courier.ts";

const TURN_MESSAGES = 16;

export class UnacknowledgedCourier extends Courier {
  protected override mayContinue(): boolean {
    return true;
  }

  /** The feed tries a full disk itself. */
  protected override untilProbeMs(): number {
    return Infinity;
  }

  /** The feed knows when input has broken off. A failed WRITE says nothing of that. */
  protected override endReception(): Promise<void> {
    return Promise.resolve();
  }

  protected override async turn(): Promise<void> {
    if (this.untilDueMs() > 0) return await this.idle(this.untilDueMs());
    const { clock, settings } = this;
    const gapMs = PROTOCOLS[settings.protocol].messageGapMs?.(settings) ?? 0;
    const turn = await this.sendTurn(this.dueAddress, (sent) => gapMs === 0 && sent < TURN_MESSAGES);
    if (gapMs === 0 || turn?.arrived !== "yes") return;
    this.outbox.queues.holdUntil(NO_ADDRESS, clock.now() + 2 * gapMs + this.calls.open.session.lagMs());
  }
}
