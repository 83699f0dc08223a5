import { Refusal } from "../refusal.ts";
import { type Change, type Failures, Sqlite, type SqlValue } from "./sqlite.ts";
import { threadWriter } from "./thread-writer.ts";

export type { Change, SqlValue, Statement } from "./sqlite.ts";

/** The disk did not take a change, and none of it is stored. */
export class StoreFailure extends Refusal {
  constructor(reason: string) {
    super(33, `the data folder cannot be written: ${reason}`);
  }
}

/** Where groups of changes go, one group at a time. */
export interface Writer {
  commit(changes: Change[]): Promise<Failures>;
  close(): Promise<void>;
}

interface QueuedChange {
  readonly change: Change;
  readonly resolve: () => void;
  readonly reject: (failure: StoreFailure) => void;
}

/**
 * The gateway's one SQLite file. Reads are immediate and see what is committed. Changes are made in the order given;
 * those that come while the disk is busy are committed together.
 */
export class Database {
  #queue: QueuedChange[] = [];
  #draining: Promise<void> | undefined;
  #closed = false;

  constructor(private readonly reader: Sqlite, private readonly writer: Writer) {}

  /** For the gateway: commits run on a thread of their own. */
  static open(path: string): Database {
    return new Database(new Sqlite(path), threadWriter(path));
  }

  /** For a short command, or with `:memory:` for a gateway that keeps nothing: commits run on the caller's thread. */
  static openInline(path: string): Database {
    const sqlite = new Sqlite(path);
    return new Database(sqlite, {
      commit: (changes) => Promise.resolve(sqlite.commitGroup(changes)),
      close: () => Promise.resolve(),
    });
  }

  all<Row>(sql: string, ...values: SqlValue[]): Row[] {
    return this.reader.all<Row>(sql, ...values);
  }

  one<Row>(sql: string, ...values: SqlValue[]): Row | undefined {
    return this.reader.all<Row>(sql, ...values)[0];
  }

  /** Resolves once the change would survive a power cut. Rejects with a `StoreFailure`. */
  commit(change: Change): Promise<void> {
    if (this.#closed) return Promise.reject(new StoreFailure("the gateway is stopping"));
    return new Promise((resolve, reject) => {
      this.#queue.push({ change, resolve, reject });
      this.#draining ??= Promise.resolve().then(() => this.#drain());
    });
  }

  async #drain(): Promise<void> {
    while (this.#queue.length > 0) {
      const group = this.#queue;
      this.#queue = [];
      const failures = await this.writer.commit(group.map(({ change }) => change));
      group.forEach(({ resolve, reject }, index) => {
        const failure = failures[index];
        if (failure === null) resolve();
        else reject(new StoreFailure(failure));
      });
    }
    this.#draining = undefined;
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#draining;
    await this.writer.close();
    this.reader.close();
  }
}
