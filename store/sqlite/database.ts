import { messageOf } from "../../base/refusal.ts";
import { type Failure, STORE_CLOSED, StoreFailure } from "../failure.ts";
import { StoredJson } from "../stored-json.ts";
import { FileWriter } from "./file-writer.ts";
import { type Change, IN_MEMORY, Sqlite, type SqlValue, type Statement, type Writer } from "./connection.ts";
import { ThreadWriter } from "./thread-writer.ts";

interface QueuedChange {
  readonly change: Change;
  readonly resolve: () => void;
  readonly reject: (failure: StoreFailure) => void;
}

/**
 * The gateway's one SQLite file. Reads are made at once, and see what is committed. Changes are made in the order given;
 * those that come while the disk is busy are committed together. Whatever fails, fails with a `StoreFailure`.
 */
export class Database {
  /** Hears of every read or change that fails. */
  onFailure: (failure: StoreFailure) => void = () => {};
  readonly json: StoredJson;
  #queue: QueuedChange[] = [];
  #draining: Promise<void> | undefined;
  #closed = false;

  constructor(readonly reader: Sqlite, private readonly writer: Writer) {
    this.json = new StoredJson(reader.path, (failure) => this.onFailure(failure));
  }

  /** For the gateway: commits run on a thread of their own. */
  static open(path: string): Database {
    return new Database(new Sqlite(path), new ThreadWriter(path));
  }

  /** For a short command, or with `:memory:` for a gateway that keeps nothing: commits run on the caller's thread. */
  static openInline(path: string): Database {
    const sqlite = new Sqlite(path);
    const writer = path === IN_MEMORY ? sqlite : new FileWriter(sqlite);
    return new Database(sqlite, {
      commit: (changes) => Promise.resolve(writer.commitGroup(changes)),
      close: () => Promise.resolve(),
    });
  }

  read<Row>(sql: string, ...values: SqlValue[]): Promise<Row[]> {
    if (this.#closed) return Promise.reject(new StoreFailure(STORE_CLOSED));
    try {
      return Promise.resolve(this.reader.all<Row>(sql, ...values));
    } catch (error) {
      if (error instanceof StoreFailure) this.onFailure(error);
      return Promise.reject(error);
    }
  }

  /** Resolves once the change would survive a power cut. */
  commit(statements: readonly Statement[]): Promise<void> {
    return this.#enqueue({ statements, usesReserve: false });
  }

  /** As `commit`, for a change that a full disk must not refuse, because it frees room or leads to that. */
  commitFromReserve(statements: readonly Statement[]): Promise<void> {
    return this.#enqueue({ statements, usesReserve: true });
  }

  #enqueue(change: Change): Promise<void> {
    if (this.#closed) return Promise.reject(new StoreFailure(STORE_CLOSED));
    return new Promise((resolve, reject) => {
      this.#queue.push({ change, resolve, reject });
      this.#draining ??= Promise.resolve().then(() => this.#drain());
    });
  }

  async #drain(): Promise<void> {
    while (this.#queue.length > 0) {
      const group = this.#queue.splice(0);
      const failures = await this.#write(group.map(({ change }) => change));
      group.forEach(({ resolve, reject }, index) => {
        if (failures[index] === null) return resolve();
        const failure = new StoreFailure(failures[index]);
        reject(failure);
        this.onFailure(failure);
      });
    }
    this.#draining = undefined;
  }

  async #write(changes: Change[]): Promise<(Failure | null)[]> {
    try {
      return await this.writer.commit(changes);
    } catch (error) {
      return changes.map(() => ({ kind: "unavailable", reason: messageOf(error), inDoubt: true }));
    }
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#draining;
    await this.writer.close().finally(() => this.reader.close());
  }
}
