/** What an outbox's messages say. That is in the store, apart from one small message that is next to be sent. */
import { ERROR, Refusal } from "../base/errors.ts";
import type { LineStore, OutboxRow, Stored } from "../store/line-store.ts";
import { entryIn, whyUnreachable } from "./addresses.ts";
import type { MailboxLine } from "./mailbox-line.ts";
import { contentIn, stationOf } from "./outbox-rows.ts";
import { asPosted, type OutgoingMessage, type PostedMessage } from "./outgoing.ts";
import { CACHED_BODY_BYTES } from "./stored-form.ts";

export class OutboxContents {
  #cached: { readonly id: number; readonly stored: Stored } | undefined;

  constructor(private readonly line: MailboxLine, private readonly store: LineStore) {}

  /** For a message that is next in its queue. */
  keep({ id, size }: OutboxRow, stored: Stored): void {
    if (size <= CACHED_BODY_BYTES) this.#cached = { id, stored };
  }

  readAhead({ id, size }: OutboxRow): void {
    if (id === this.#cached?.id || size > CACHED_BODY_BYTES) return;
    // If this fails it is read again in its turn, and must not break off the message that is being sent.
    this.store.contentOf(id).then((stored) => this.#cached = stored && { id, stored }, () => {});
  }

  /** That of a delivered message is not kept. */
  async posted({ id, state }: OutboxRow): Promise<PostedMessage | undefined> {
    const stored = state === "delivered" ? undefined : await this.store.contentOf(id);
    return stored && asPosted(contentIn<OutgoingMessage>(id, stored));
  }

  /** With the entry that its address has at present. Refuses a message whose station the line does not have. */
  async toSend(row: OutboxRow): Promise<OutgoingMessage> {
    const [{ settings }, station] = [this.line, stationOf(row)];
    const reason = whyUnreachable(settings, station);
    if (reason) throw new Refusal(ERROR.NOT_OFFERED, reason);
    const cached = this.#cached?.id === row.id ? this.#cached.stored : undefined;
    if (cached) this.#cached = undefined;
    const stored = cached ?? await this.store.contentOf(row.id);
    if (!stored) throw new Refusal(ERROR.STORE_FAILED, "the store has lost its content");
    return { ...contentIn<OutgoingMessage>(row.id, stored), entry: entryIn(settings, station) };
  }
}
