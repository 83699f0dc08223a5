import { DatabaseSync, type StatementSync } from "node:sqlite";
import { type Failure, StoreFailure } from "../failure.ts";
import { migrate } from "./migrations.ts";
import { failureOf } from "./errors.ts";

export type SqlValue = string | number | null | Uint8Array;
export type Statement = readonly [sql: string, ...values: SqlValue[]];

/** Statements that take effect together or not at all. */
export interface Change {
  readonly statements: readonly Statement[];
  /** It frees room, or leads to that, so a full disk does not refuse it. */
  readonly usesReserve: boolean;
}

/** For each change of a group, why it is not stored, or null. */
export type Failures = (Failure | null)[];

/** Where groups of changes go, one group at a time. If `commit` rejects, nobody knows what became of the group. */
export interface Writer {
  commit(changes: Change[]): Promise<Failures>;
  close(): Promise<void>;
}

export const IN_MEMORY = ":memory:";
/** How long a write waits for another program's lock. */
export const LOCK_WAIT_MS = 1000;
const KEPT_LOG_BYTES = 16 * 1024 * 1024;

/**
 * Commits a group with one write to the disk. If that fails through the fault of some of its changes, the others
 * must not fail with them, such as the deletion that would make room.
 */
export function commitGroup(
  changes: readonly Change[],
  commit: (together: readonly Change[]) => Failure | null,
): Failures {
  const isSharedByAll = ({ kind, inDoubt }: Failure) => inDoubt || kind === "locked";
  const failure = commit(changes);
  if (!failure || changes.length === 1 || isSharedByAll(failure)) return changes.map(() => failure);
  let lock: Failure | undefined;
  return changes.map((change) => {
    const own = lock ?? commit([change]);
    if (own?.kind === "locked") lock = own;
    return own;
  });
}

/** One connection, with its prepared statements. */
export class Sqlite {
  readonly #connection: DatabaseSync;
  readonly #prepared = new Map<string, StatementSync>();

  /** Brings the file up to this release's format. Throws a `StoreFailure`. */
  constructor(readonly path: string) {
    this.#connection = this.#naming("read", () => new DatabaseSync(path));
    try {
      this.all(`PRAGMA busy_timeout = ${LOCK_WAIT_MS}`);
      // Only an empty file can be given the means to shrink.
      if (this.pragma("page_count") === 0) this.all("PRAGMA auto_vacuum = INCREMENTAL");
      this.all("PRAGMA journal_mode = WAL");
      this.all("PRAGMA synchronous = FULL");
      this.all(`PRAGMA journal_size_limit = ${KEPT_LOG_BYTES}`);
      this.#naming("write", () => migrate(this.#connection));
    } catch (error) {
      this.#connection.close();
      throw error;
    }
  }

  #naming<T>(step: "read" | "write", action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw new StoreFailure(failureOf(error, this.path, step));
    }
  }

  /** Not `run`, whose count of changes takes as long again, and leaves garbage that only a full collection frees. */
  #execute(sql: string, ...values: SqlValue[]): unknown[] {
    let statement = this.#prepared.get(sql);
    if (!statement) this.#prepared.set(sql, statement = this.#connection.prepare(sql));
    return statement.all(...values);
  }

  /** Throws a `StoreFailure`. */
  all<Row>(sql: string, ...values: SqlValue[]): Row[] {
    return this.#naming("read", () => this.#execute(sql, ...values) as Row[]);
  }

  pragma(name: string): number {
    return this.all<Record<string, number>>(`PRAGMA ${name}`)[0][name];
  }

  /** One transaction. */
  commit(changes: readonly Change[]): Failure | null {
    let step: "write" | "commit" = "write";
    try {
      this.#execute("BEGIN IMMEDIATE");
      for (const { statements } of changes) for (const statement of statements) this.#execute(...statement);
      step = "commit";
      this.#execute("COMMIT");
      return null;
    } catch (error) {
      if (this.#connection.isTransaction) this.#connection.exec("ROLLBACK");
      return failureOf(error, this.path, step);
    }
  }

  commitGroup(changes: readonly Change[]): Failures {
    return commitGroup(changes, (together) => this.commit(together));
  }

  close(): void {
    this.#connection.close();
  }
}
