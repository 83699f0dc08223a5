/** The failed messages that still say something of the line: nothing has reached their station since. */
import type { ErrorNumber } from "../base/errors.ts";
import type { OutboxRow } from "../store/line-store.ts";
import { queueOf } from "./outbox-rows.ts";

/** Of each station. */
export const MOST_RECENT_FAILURES = 1000;

export class RecentFailures {
  readonly #byStation = new Map<string, Map<number, ErrorNumber>>();

  /** Follows a message's state. Without `row`, the message is gone. */
  note(id: number, row: OutboxRow | undefined): void {
    if (row?.state === "failed") return this.#add(row);
    if (this.#byStation.size === 0) return;
    if (row?.state === "delivered") return void this.#byStation.delete(queueOf(row));
    for (const [station, errors] of this.#byStation) {
      if (errors.delete(id) && errors.size === 0) this.#byStation.delete(station);
    }
  }

  #add(row: OutboxRow): void {
    const errors = this.#byStation.getOrInsertComputed(queueOf(row), () => new Map());
    errors.set(row.id, row.error!);
    if (errors.size > MOST_RECENT_FAILURES) errors.delete(errors.keys().next().value!);
  }

  /** Their number, and the newest with its error. */
  summary(): { readonly count: number; readonly id: number; readonly error: ErrorNumber } | undefined {
    const all = [...this.#byStation.values()].flatMap((errors) => [...errors]);
    if (all.length === 0) return;
    const [id, error] = all.reduce((newest, other) => other[0] > newest[0] ? other : newest);
    return { count: all.length, id, error };
  }
}
