/** What a stored outbox message means, and how it is shown. */
import { ERRORS } from "../base/errors.ts";
import { CommandRefusal } from "../base/refusal.ts";
import type { LineSettings } from "../lines/config/attribute.ts";
import type { OutboxRow, OutboxState, Stored } from "../store/line-store.ts";
import { type Addressed, entryIn, NO_ADDRESS } from "./addresses.ts";
import { damagedMessage, fromStored } from "./stored-form.ts";

export type { OutboxRow };

/** The entry of every message on a line that has no address list. */
export const NO_ENTRY = -1;

export interface OutboxMessage {
  readonly id: string;
  readonly state: OutboxState;
  readonly idempotencyKey?: string;
  readonly address?: string;
  readonly entry?: number;
  readonly size: number;
  readonly sentBytes?: number;
  readonly tries: number;
  readonly error?: number;
  readonly errorName?: string;
  readonly detail?: string;
  readonly queuedAt: string;
  readonly finishedAt?: string;
}

export function isFinished(state: OutboxState): boolean {
  return state !== "queued" && state !== "sending";
}

export function stationOf({ entry, address, address_kind }: OutboxRow): Addressed {
  return entry === NO_ENTRY ? {} : { entry, address: address ?? undefined, addressKind: address_kind ?? undefined };
}

/** Which of the outbox's queues a message waits in. */
export function queueOf({ address }: OutboxRow): string {
  return address ?? NO_ADDRESS;
}

export function toMessage(row: OutboxRow, settings: LineSettings, sentBytes?: number): OutboxMessage {
  return {
    id: String(row.id),
    state: row.state,
    idempotencyKey: row.idempotency_key ?? undefined,
    address: row.address ?? undefined,
    entry: entryIn(settings, stationOf(row)),
    size: row.size,
    sentBytes,
    tries: row.tries,
    error: row.error ?? undefined,
    errorName: row.error === null ? undefined : ERRORS[row.error].name,
    detail: row.detail ?? undefined,
    queuedAt: new Date(row.queued_at).toISOString(),
    finishedAt: row.finished_at === null ? undefined : new Date(row.finished_at).toISOString(),
  };
}

export function found(row: OutboxRow | undefined): OutboxRow {
  if (!row) {
    throw new CommandRefusal("not-found", "there is no such message: it was withdrawn, or is past its retention");
  }
  return row;
}

export function contentIn<Content extends object>(id: number, stored: Stored): Content {
  const content = fromStored<Content>(stored);
  if (!content) throw damagedMessage(`outbox message ${id}`, "delete it, and post it again");
  return content;
}
