/** How much an outbox holds, against its limits. */
import { ERROR, Refusal } from "../base/errors.ts";
import type { MailboxOptions } from "../lines/config/mailbox-options.ts";
import type { OutboxRow } from "../store/line-store.ts";

export class OutboxDepth {
  /** Messages that are queued or being sent. */
  outbox = 0;
  outboxBytes = 0;
  inDoubt = 0;
  inDoubtBytes = 0;
  failedBytes = 0;

  /** Counts a message that is queued, being sent or in doubt, or takes it off. */
  tally({ state, size }: OutboxRow, sign: 1 | -1): void {
    const [count, bytes] = state === "in-doubt"
      ? ["inDoubt", "inDoubtBytes"] as const
      : ["outbox", "outboxBytes"] as const;
    this[count] += sign;
    this[bytes] += sign * size;
  }

  /** Refuses one more message of this size, if there is no room for it. */
  checkRoom(size: number, { outboxLimit, outboxBytes: byteLimit }: MailboxOptions): void {
    const { outbox, outboxBytes, inDoubt, inDoubtBytes, failedBytes } = this;
    if (outbox + inDoubt < outboxLimit && outboxBytes + inDoubtBytes + failedBytes + size <= byteLimit) return;
    const failed = failedBytes > 0 ? `, and ${failedBytes} bytes of failed ones to requeue or delete` : "";
    const held = `${outbox} messages queued and ${inDoubt} in doubt${failed}`;
    throw new Refusal(
      ERROR.NO_ROOM,
      `the outbox is full, with ${held}: the limits are ${outboxLimit} messages and ${byteLimit} bytes`,
    );
  }
}
