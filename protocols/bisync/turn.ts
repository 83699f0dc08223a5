/**
 * One wait for the far end, as every BISYNC table has it: an event comes, and its row either ends the wait or retries.
 * A table is written as a function from the event to its row.
 */
import { NO_BYTES } from "../../base/bytes.ts";
import { ERROR, type ErrorNumber } from "../../base/errors.ts";
import type { Procedure } from "../procedure.ts";
import type { Link } from "../protocol.ts";
import { Retries } from "../retries.ts";
import type { Frame, FrameKind } from "./frame.ts";

export type LineEvent = Frame | typeof SILENCE;
export type EventKind = FrameKind | "silence";

/** A timeout passed and no frame began. */
export const SILENCE = { kind: "silence", message: NO_BYTES } as const;

export interface Outcome {
  readonly error: ErrorNumber;
  /** What the call delivers. */
  readonly message?: Uint8Array;
  /** The event that decided it. */
  readonly event?: LineEvent;
  readonly endedInOrder?: true;
  readonly mayFollowBid?: true;
  readonly detail?: string;
}

/** What to do before waiting again. It runs only if the retry is allowed, and may end the wait itself. */
export type Action = Procedure<Outcome | void>;

export interface Retry {
  /** The code when no retry is left. */
  readonly failure: ErrorNumber;
  readonly action?: Action;
  /** How often this event may come in a row. Without it, the event uses up the counter that all faults share. */
  readonly limit?: number;
}

export type Table = (event: LineEvent) => Outcome | Retry;

export function retry(failure: ErrorNumber, action?: Action, limit?: number): Retry {
  return { failure, action, limit };
}

/** Runs a table until a row ends the wait. The first attempt has been made, and `retries` more are allowed. */
export function* runTable(
  table: Table,
  listen: () => Procedure<LineEvent>,
  retries: number,
  link: Pick<Link, "count">,
): Procedure<Outcome> {
  const counter = new Retries(retries, link);
  let previous: EventKind | undefined;
  let inARow = 0;
  for (;;) {
    const event = yield* listen();
    inARow = event.kind === previous ? inARow + 1 : 1;
    previous = event.kind;
    const row = table(event);
    if (!("failure" in row)) return { event, ...row };
    // Damaged frames were counted as they came; this is a good one at the wrong moment.
    if (row.failure === ERROR.BAD_RESPONSE && event.kind !== "garbled" && event.kind !== "bad block") {
      link.count("formatErrors");
    }
    if (!(row.limit === undefined ? counter.take() : inARow <= row.limit)) {
      return { error: row.failure, event, detail: causeOf(event) };
    }
    const outcome = row.action && (yield* row.action);
    if (outcome) return outcome;
  }
}

/** Names the event behind a failure, since several share each number. */
export function causeOf(event: LineEvent): string | undefined {
  switch (event.kind) {
    case "silence":
      return;
    case "garbled":
      return "the last input was garbled";
    case "bad block":
      return `the last input was a faulty block: ${event.fault}`;
    case "long block":
      return "the last input was longer than the read count allows";
    case "block":
      return "the last input was a block, where none was due";
    default:
      return `the last input was ${event.kind}`;
  }
}
