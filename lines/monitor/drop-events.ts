import type { Clock, Timer } from "../../base/clock.ts";
import type { DropCause } from "../../protocols/protocol.ts";
import type { EventData, EventKind } from "./events.ts";

/** A line raises one event for each cause in this time, so that a noisy one cannot fill the log. */
const REPORT_MS = 10_000;

type Loss = Exclude<DropCause, "unwanted">;

const WORDS: Readonly<Record<Loss, string>> = {
  "damage": "it was damaged, or the port lost characters",
  "no room": "there was no room for it",
  "cut off": "the line broke off in the middle of a record",
};

/** Tells of lost input: the first loss at once, and those that follow it as a sum. */
export class DropEvents {
  /** `bytes` is undefined until there is more to tell. */
  readonly #recent = new Map<Loss, { readonly timer: Timer; bytes?: number }>();

  constructor(
    private readonly line: { raise(kind: EventKind, message: string, data?: EventData): void },
    private readonly clock: Clock,
  ) {}

  note(bytes: number, cause: Loss): void {
    const recent = this.#recent.get(cause);
    if (recent) return void (recent.bytes = (recent.bytes ?? 0) + bytes);
    this.#raise(bytes, cause);
    const timer = this.clock.after(REPORT_MS, () => {
      const untold = this.#recent.get(cause)?.bytes;
      this.#recent.delete(cause);
      if (untold !== undefined) this.note(untold, cause);
    });
    this.#recent.set(cause, { timer });
  }

  #raise(bytes: number, cause: Loss): void {
    this.line.raise("inputDropped", `input was dropped (${bytes} bytes that are known of): ${WORDS[cause]}`, {
      bytes,
      cause,
    });
  }

  close(): void {
    for (const [cause, { timer, bytes }] of this.#recent) {
      timer.cancel();
      if (bytes !== undefined) this.#raise(bytes, cause);
    }
    this.#recent.clear();
  }
}
