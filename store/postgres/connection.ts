/** One connection to one host, on which no statement waits for ever. */
import { Buffer } from "node:buffer";
import type { Socket } from "node:net";
import pg from "pg";
import type { Address, Host } from "./address.ts";

/** How long a server may be silent before it counts as gone. */
export const SILENCE_MS = 2000;
/** A large statement gets longer, as if the network and the server took no more than this. */
const LEAST_BYTES_PER_MS = 2000;
/** If it was this process that stood still, an answer may be waiting unread. */
const LAST_LOOK_MS = 50;
/** Less than the above, so that waiting for another node's lock gets an answer. */
const LOCK_WAIT_MS = 1500;
const OLDEST_SERVER_VERSION = 130_000;
/** Whatever the server's defaults. Queues are often empty when they are planned for, and a plan is then kept. */
const SESSION = `SET lock_timeout = ${LOCK_WAIT_MS}; SET idle_in_transaction_session_timeout = ${LOCK_WAIT_MS};
  SET statement_timeout = 0; SET default_transaction_isolation = 'read committed'; SET client_min_messages = warning;
  SET bytea_output = hex; SET enable_seqscan = off; SET jit = off;
  SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') <> 'remote_apply'`;

export type Value = string | number | boolean | null | Uint8Array | readonly (string | number)[];

const { INT8, BYTEA } = pg.types.builtins;
const PARSERS: Record<number, (text: string) => unknown> = {
  [INT8]: Number,
  [BYTEA]: (text) => Uint8Array.fromHex(text.slice("\\x".length)),
};
const TYPES = {
  getTypeParser: (type: number) => PARSERS[type] ?? pg.types.getTypeParser(type),
} as pg.CustomTypesConfig;

/** Each statement is prepared once for each connection, under a name that is given here. */
const statementNames = new Map<string, string>();

export class Connection {
  /** It has failed or was closed, and takes no more statements. */
  isLost = false;
  readonly #client: pg.Client;
  #warning: string | undefined;

  private constructor(address: Address, { host, port }: Host, tls: Address["tls"]) {
    const { user, database, options, applicationName, password } = address;
    this.#client = new pg.Client({
      ...{ host, port, user, database, options, application_name: applicationName, types: TYPES, keepAlive: true },
      // The client adds its socket to this object. Without `host`, a certificate would be held against "localhost".
      ssl: tls && !host.startsWith("/") ? { ...tls, host } : false,
      password: password ?? (() => Promise.reject(new Error("it asks for a password, and the URL has none"))),
    });
    this.#client.on("error", () => this.close());
    this.#client.on("notice", ({ message }) => this.#warning = message);
  }

  /** Rejects unless the host is a primary that can serve as the store. */
  static async open(address: Address, host: Host, tls = address.tls): Promise<Connection> {
    const connection = new Connection(address, host, tls);
    try {
      await connection.#within(SILENCE_MS, connection.#prepare());
      return connection;
    } catch (error) {
      connection.close();
      const hasNoTls = tls && address.isTlsOptional && /does not support SSL/.test(String(error));
      if (hasNoTls) return Connection.open({ ...address, tls: undefined }, host);
      throw error;
    }
  }

  async #prepare(): Promise<void> {
    await this.#client.connect();
    const { rows: [{ is_read_only, version, encoding }] } = await this.#client.query(
      `SELECT current_setting('transaction_read_only')::boolean is_read_only,
         current_setting('server_version_num')::integer AS version, current_setting('server_encoding') AS encoding`,
    );
    if (is_read_only) throw new Error("it is a standby, or read-only");
    if (version < OLDEST_SERVER_VERSION) throw new Error("it is older than PostgreSQL 13");
    if (!["UTF8", "SQL_ASCII"].includes(encoding)) throw new Error(`its encoding is ${encoding}, and must be UTF8`);
    await this.#client.query(SESSION);
  }

  get #socket(): Socket {
    return this.#client.connection.stream as Socket;
  }

  /** Drops the connection if nothing comes for `limitMs`. It never cancels: a cancelled COMMIT returns as done. */
  async #within<T>(limitMs: number, work: Promise<T>): Promise<T> {
    const silence = Promise.withResolvers<never>();
    let timer: ReturnType<typeof setTimeout> | undefined;
    const watch = (bytesRead: number) => {
      const look = () =>
        this.#socket.bytesRead > bytesRead
          ? watch(this.#socket.bytesRead)
          : silence.reject(new Error(`no answer in ${Math.round(limitMs / 1000)} s`));
      timer = setTimeout(() => timer = setTimeout(look, LAST_LOOK_MS), limitMs);
    };
    if (limitMs !== Infinity) watch(this.#socket.bytesRead);
    try {
      return await Promise.race([work, silence.promise]);
    } finally {
      clearTimeout(timer);
    }
  }

  /** One statement, which outside BEGIN is a transaction of its own. */
  async query<Row>(text: string, values: readonly Value[] = [], limitMs = SILENCE_MS): Promise<Row[]> {
    const name = values.length > 0 ? statementNames.getOrInsert(text, `s${statementNames.size}`) : undefined;
    const bytes = values.reduce<number>((sum, value) => sum + ((value as { length?: number })?.length ?? 0), 0);
    const sent = values.map((it) => it instanceof Uint8Array ? Buffer.from(it.buffer, it.byteOffset, it.length) : it);
    this.#warning = undefined;
    const { rows } = await this.#within(
      limitMs + bytes / LEAST_BYTES_PER_MS,
      this.#client.query({ name, text, values: sent }),
    );
    // This is all that tells of a commit whose wait for the standby somebody has cancelled.
    if (this.#warning) throw new Error(this.#warning);
    return rows;
  }

  close(): void {
    if (this.isLost) return;
    this.isLost = true;
    this.#client.end().catch(() => {});
    this.#socket.destroy();
  }
}
