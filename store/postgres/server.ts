/**
 * The database, on whichever of its hosts is the primary. Once a connection has failed it is away: every statement
 * fails at once, while it is looked for in the background.
 */
import { messageOf } from "../../base/refusal.ts";
import { type Failure, STORE_CLOSED, StoreFailure } from "../failure.ts";
import { type Address, shownHost } from "./address.ts";
import { Connection, type Value } from "./connection.ts";
import { meaningOf } from "./errors.ts";

export const RETRY_MS = 200;
/** Each kind of work has connections of its own, so that a lease's renewal never waits behind messages. */
const MOST_CONNECTIONS = { commit: 1, read: 4, membership: 2 };

export type Purpose = keyof typeof MOST_CONNECTIONS;

export class Server {
  readonly #idle: Connection[] = [];
  readonly #busy: Record<Purpose, number> = { commit: 0, read: 0, membership: 0 };
  readonly #waiting: Record<Purpose, (() => void)[]> = { commit: [], read: [], membership: [] };
  #absence: Failure | undefined;
  #search: ReturnType<typeof setTimeout> | undefined;
  #isClosed = false;

  constructor(readonly address: Address) {}

  get isAway(): boolean {
    return this.#absence !== undefined;
  }

  get whyAway(): string | undefined {
    return this.#absence?.reason;
  }

  /** Tries all hosts at once, so that a silent one delays nothing. The connection is the caller's to close. */
  async connect(): Promise<Connection> {
    const { hosts, shown } = this.address;
    const tries = hosts.map((host) => Connection.open(this.address, host));
    try {
      const first = await Promise.any(tries);
      for (const other of tries) other.then((connection) => connection !== first && connection.close(), () => {});
      return first;
    } catch (error) {
      const causes = (error as AggregateError).errors.map((cause, index) =>
        `${hosts.length > 1 ? `${shownHost(hosts[index])}: ` : ""}${messageOf(cause.errors?.[0] ?? cause)}`
      );
      throw new StoreFailure({
        kind: "unavailable",
        reason: `${shown} cannot be reached: ${causes.join("; ")}`,
        inDoubt: false,
      });
    }
  }

  /** One statement as one transaction. Rejects with a `StoreFailure`. */
  async query<Row>(purpose: Purpose, sql: string, values: readonly Value[] = []): Promise<Row[]> {
    if (this.#busy[purpose] < MOST_CONNECTIONS[purpose]) this.#busy[purpose]++;
    else await new Promise<void>((resolve) => this.#waiting[purpose].push(resolve));
    try {
      return await this.#run(await this.#take(), purpose, sql, values);
    } finally {
      const next = this.#waiting[purpose].shift();
      if (next) next();
      else this.#busy[purpose]--;
    }
  }

  async #take(): Promise<Connection> {
    if (this.#isClosed) throw new StoreFailure(STORE_CLOSED);
    if (this.#absence) throw new StoreFailure(this.#absence);
    for (let idle = this.#idle.pop(); idle; idle = this.#idle.pop()) if (!idle.isLost) return idle;
    return await this.connect().catch((failure: StoreFailure) => {
      this.#becomeAway(failure);
      throw failure;
    });
  }

  async #run<Row>(connection: Connection, purpose: Purpose, sql: string, values: readonly Value[]): Promise<Row[]> {
    try {
      return await connection.query<Row>(sql, values);
    } catch (error) {
      const { kind, words, isRolledBack } = meaningOf(error);
      const failure = { kind, reason: `${this.address.shown} ${words}: ${messageOf(error)}`, inDoubt: false };
      if (!isRolledBack) {
        connection.close();
        this.#becomeAway(failure);
      }
      throw new StoreFailure({ ...failure, inDoubt: !isRolledBack && purpose !== "read" });
    } finally {
      this.#putBack(connection);
    }
  }

  #putBack(connection: Connection): void {
    if (this.#isClosed) connection.close();
    else if (!connection.isLost) this.#idle.push(connection);
  }

  #becomeAway(failure: Failure): void {
    // They lead to the same host, and each would take its own time to find that out.
    for (const connection of this.#idle.splice(0)) connection.close();
    const wasAway = this.isAway;
    this.#absence = failure;
    if (!wasAway) void this.#lookForPrimary();
  }

  async #lookForPrimary(): Promise<void> {
    if (this.#isClosed) return;
    try {
      this.#putBack(await this.connect());
      this.#absence = undefined;
    } catch (failure) {
      this.#absence = failure as StoreFailure;
      if (!this.#isClosed) this.#search = setTimeout(() => this.#lookForPrimary(), RETRY_MS);
    }
  }

  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#search);
    for (const connection of this.#idle.splice(0)) connection.close();
  }
}
