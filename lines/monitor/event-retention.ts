/**
 * Which events are dropped. Each has a source: who gave the command, or else its line and its kind. A source that
 * floods the log loses its own oldest events, and not those of the others.
 */
import { type EventData, type EventKind, EVENTS } from "./events.ts";

/** The commands that are kept for each caller. */
export const COMMAND_RETENTION = 20_000;
/** The other events that are kept, in all. */
export const EVENT_RETENTION = 100_000;

const CALLER_PREFIX = "by ";

type Counts = ReadonlyMap<string, number>;

export function sourceOf(kind: EventKind, line: string | undefined, data: EventData): string {
  return kind === "command" ? `${CALLER_PREFIX}${data.by}` : `${line ?? ""} ${EVENTS[kind].number}`;
}

/** How many of its oldest each source loses so that `total` are left. Only the largest lose any, down to one size. */
export function excessOver(total: number, counts: Counts): Map<string, number> {
  const excess = new Map<string, number>();
  let [room, sources] = [total, counts.size];
  for (const [source, count] of [...counts].sort(([, a], [, b]) => a - b)) {
    const kept = Math.min(count, Math.floor(room / sources--));
    if (kept < count) excess.set(source, count - kept);
    room -= kept;
  }
  return excess;
}

/** How many of its oldest stored events each source has too many. */
export function excessOfStored(counts: Counts): Map<string, number> {
  const isCaller = (source: string) => source.startsWith(CALLER_PREFIX);
  const excess = excessOver(EVENT_RETENTION, new Map([...counts].filter(([source]) => !isCaller(source))));
  for (const [source, count] of counts) {
    if (isCaller(source) && count > COMMAND_RETENTION) excess.set(source, count - COMMAND_RETENTION);
  }
  return excess;
}
