/** Going on after the store has lost changes that it had acknowledged, so that the loss leads to no other. */
import type { OutboxRow, StoredMailbox } from "../store/line-store.ts";
import type { Inbox } from "./inbox.ts";
import type { Outbox } from "./outbox.ts";

/**
 * What the store has, corrected by what is still in memory. No seq or id is given twice, or a service would skip the
 * new message. A message that is queued again, although it had left its queue, may have been sent.
 */
export function afterLostChanges(stored: StoredMailbox, known: { inbox: Inbox; outbox: Outbox }): StoredMailbox {
  const corrected = (row: OutboxRow): OutboxRow =>
    row.state === "queued" ? known.outbox.queued(row.id) ?? { ...row, state: "sending" } : row;
  return {
    ...stored,
    inbox: { ...stored.inbox, lastSeq: Math.max(stored.inbox.lastSeq, known.inbox.depth.lastSeq) },
    lastId: Math.max(stored.lastId, known.outbox.lastId),
    held: stored.held.map(corrected),
  };
}
