/**
 * Input that nobody repeats. A reader cuts it into records for a sink, and accounts for every byte: it is in a whole
 * record, in one marked incomplete, or counted as dropped.
 */
import type { CharacterFault, DropCause, Link, SharedInput } from "./protocol.ts";
import type { Settings } from "./settings.ts";

/** For a station that gets no input. */
export function noInput(): SharedInput {
  return { isTail: false, dropped: () => {}, readingMs: () => Infinity };
}

export type ReaderLink = Pick<Link, "clock" | "heard" | "count" | "input" | "hunt">;

export interface RecordSink {
  /** The longest record that it takes whole. */
  readonly mostBytes: number;
  /**
   * Takes a record, or a part of one if not `isLast`. An empty last part only ends what has begun, and is never
   * refused. `bytes` is only valid during the call. Gives the cause if it refuses them.
   */
  take(bytes: Uint8Array, isLast: boolean, isIncomplete: boolean): DropCause | undefined;
}

/** Takes a port's input whether or not a call is running. */
export interface RecordReader {
  /** The next byte would not be the first of a record. */
  readonly inRecord: boolean;
  receive(bytes: Uint8Array): void;
  receiveFault(fault: CharacterFault, byte: number): void;
  /** Cuts the record that is arriving only if these settings would read it differently. */
  configure(settings: Settings): void;
  /** Input has broken off: the sink gets what has come of a record, and the rest will be marked. Stops all timers. */
  cut(): void;
  /** Gives the sink what has come of a record so far, without cutting it. */
  flush?(): void;
  /** The port is being paused, so silences between the bytes that wait will not be seen. */
  paused?(): void;
}

export function differIn(keys: readonly (keyof Settings)[], a: Settings, b: Settings): boolean {
  return keys.some((key) => JSON.stringify(a[key]) !== JSON.stringify(b[key]));
}
