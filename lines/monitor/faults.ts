/** Faults that belong to no request become events. */
import type { Clock } from "../../base/clock.ts";
import { messageOf } from "../../base/refusal.ts";
import type { StoreFailure } from "../../store/failure.ts";
import type { EventLog } from "./event-log.ts";
import type { EventData, EventKind } from "./events.ts";

/** A fault that lasts is reported this often. Storing its event may well fail in the same way. */
const REPEAT_MS = 60_000;
const MOST_REMEMBERED = 100;

export class FaultReporter {
  readonly #reportedAt = new Map<string, number>();

  constructor(private readonly events: EventLog, private readonly clock: Clock) {}

  #report(kind: EventKind, message: string, data: EventData): void {
    const now = this.clock.now();
    if (now - (this.#reportedAt.get(message) ?? -Infinity) < REPEAT_MS) return;
    if (this.#reportedAt.size >= MOST_REMEMBERED) this.#reportedAt.clear();
    this.#reportedAt.set(message, now);
    this.events.raise(kind, undefined, message, data);
  }

  storeFailed({ message, kind, inDoubt }: StoreFailure): void {
    this.#report("storeFailed", message, { cause: kind, inDoubt });
  }

  /** What a timer, a callback or a promise that nobody waits for has thrown. */
  uncaught(error: unknown): void {
    const where = error instanceof Error ? error.stack?.split("\n")[1]?.trim() : undefined;
    this.#report("internalError", messageOf(error), { where });
  }
}

/** Until it is disposed of, nothing that is thrown ends the process, which would end every other line too. */
export function catchUncaught(report: (error: unknown) => void): Disposable {
  const listening = new AbortController();
  const caught = (event: Event, error: unknown) => {
    event.preventDefault();
    report(error);
  };
  addEventListener("error", (event) => caught(event, event.error), { signal: listening.signal });
  addEventListener("unhandledrejection", (event) => caught(event, event.reason), { signal: listening.signal });
  return { [Symbol.dispose]: () => listening.abort() };
}
