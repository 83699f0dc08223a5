/** The stored events. `store.ts` has the rules that hold for every operation. */

/** Rows that one scan goes through, so that a filter which matches little cannot stall the lines. */
export const SCAN_ROWS = 5000;

export interface EventRow {
  readonly seq: number;
  readonly time: number;
  readonly number: number;
  readonly line: string | null;
  readonly ldev: number | null;
  readonly message: string;
  readonly data: string;
  /** Events are dropped oldest first within their source. */
  readonly source: string;
}

/** A range of seqs, the end of it to begin at, and what to take from it. */
export interface EventScan {
  readonly after: number;
  readonly through: number;
  readonly newestFirst: boolean;
  readonly limit: number;
  readonly numbers?: readonly number[];
  readonly lines?: readonly string[];
}

export interface Scanned {
  readonly rows: EventRow[];
  /** The part of the range that was looked through: all of it, or so much as one scan takes. */
  readonly after: number;
  readonly through: number;
}

export interface EventStore {
  /**
   * Other gateways add events too. The store then numbers them itself, in the order of their commits, and a row's own
   * seq only tells it one that is added again.
   */
  readonly isShared: boolean;
  /** No reader can have seen a later seq than this. */
  lastSeq(): Promise<number>;
  /** Has the next run number its events from after `seq`. */
  reserveThrough(seq: number): Promise<void>;
  add(rows: readonly EventRow[]): Promise<void>;
  scan(scan: EventScan): Promise<Scanned>;
  countsBySource(): Promise<Map<string, number>>;
  removeOldest(source: string, count: number): Promise<void>;
}
