/** All that a store holds, for copying it into another. Both stores give their tables and columns the same names. */

export interface Table {
  readonly name: string;
  readonly columns: readonly string[];
  rows(): Iterable<Record<string, unknown>>;
}

export interface WholeState {
  readonly tables: readonly Table[];
  /** No reader has seen an event with a later seq. */
  readonly lastEventSeq: number;
}
