import { DatabaseSync, type StatementSync } from "node:sqlite";
import { migrate } from "./migrations.ts";

export type SqlValue = string | number | null | Uint8Array;
export type Statement = readonly [sql: string, ...values: SqlValue[]];

/** Statements that take effect together or not at all. */
export type Change = readonly Statement[];

/** For each change of a group, why it is not stored, or null. */
export type Failures = (string | null)[];

/** One connection, with its prepared statements. */
export class Sqlite {
  readonly #connection: DatabaseSync;
  readonly #prepared = new Map<string, StatementSync>();

  constructor(path: string) {
    this.#connection = new DatabaseSync(path);
    try {
      this.#connection.exec(`
        PRAGMA busy_timeout = 5000; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;
        PRAGMA journal_size_limit = 16777216`);
      migrate(this.#connection);
    } catch (error) {
      this.#connection.close();
      throw error;
    }
  }

  #prepare(sql: string): StatementSync {
    let statement = this.#prepared.get(sql);
    if (!statement) this.#prepared.set(sql, statement = this.#connection.prepare(sql));
    return statement;
  }

  all<Row>(sql: string, ...values: SqlValue[]): Row[] {
    return this.#prepare(sql).all(...values) as Row[];
  }

  /** Commits the changes with one write to the disk. */
  commitGroup(changes: readonly Change[]): Failures {
    try {
      // Not `run`, whose count of changes takes as long again, and leaves garbage that only a full collection frees.
      this.all("BEGIN IMMEDIATE");
      for (const change of changes) for (const statement of change) this.all(...statement);
      this.all("COMMIT");
      return changes.map(() => null);
    } catch (error) {
      if (this.#connection.isTransaction) this.#connection.exec("ROLLBACK");
      if (changes.length === 1) return [(error as Error).message];
      // One that cannot be stored must not fail its neighbours, such as the deletion that would make room.
      return changes.flatMap((change) => this.commitGroup([change]));
    }
  }

  close(): void {
    this.#connection.close();
  }
}
