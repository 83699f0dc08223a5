import { messageOf } from "../../base/refusal.ts";
import { StoreFailure } from "../failure.ts";
import type { LineStore } from "../line-store.ts";
import type { LineDefinition, Store, StoredLine, StoredProfile, StoredToken, WithJson } from "../store.ts";
import { parseAddress } from "./address.ts";
import { FORGET_WRITER_AFTER_DAYS } from "./committer.ts";
import type { Connection, Value } from "./connection.ts";
import { PostgresEvents } from "./events.ts";
import { defining, PostgresLine } from "./line.ts";
import { PostgresMembership } from "./membership.ts";
import { migrate } from "./migrations.ts";
import { Server } from "./server.ts";
import { Session } from "./session.ts";

/** Runs `action` on a connection of its own, once the database has this release's format. Its errors name the store. */
export async function withMigrated<T>(server: Server, action: (connection: Connection) => Promise<T>): Promise<T> {
  let connection: Connection | undefined;
  try {
    connection = await server.connect();
    await migrate(connection);
    return await action(connection);
  } catch (error) {
    throw error instanceof StoreFailure ? error : new Error(`cannot use ${server.address.shown}: ${messageOf(error)}`);
  } finally {
    connection?.close();
  }
}

/** The store that several gateways share. */
export class PostgresStore implements Store {
  readonly events: PostgresEvents;
  readonly membership: PostgresMembership;
  readonly #session: Session;

  private constructor(readonly id: string, private readonly server: Server) {
    this.#session = new Session(server);
    this.events = new PostgresEvents(this.#session);
    this.membership = new PostgresMembership(server);
  }

  static async open(url: string): Promise<PostgresStore> {
    const server = new Server(parseAddress(url));
    const forgetting = `DELETE FROM writers WHERE written_at < now() - interval '${FORGET_WRITER_AFTER_DAYS} days'`;
    const sql = `WITH forgotten AS (${forgetting}) SELECT id FROM store_identity`;
    const [{ id }] = await withMigrated(server, (connection) => connection.query<{ id: string }>(sql));
    return new PostgresStore(id, server);
  }

  /** The URL without its password. */
  get name(): string {
    return this.server.address.shown;
  }

  /** A connection has failed, and no primary has been found since. */
  get isAway(): boolean {
    return this.server.isAway;
  }

  set onFailure(listener: (failure: StoreFailure) => void) {
    this.#session.committer.onFailure = listener;
  }

  /** One statement as one transaction, which never waits behind the lines' commits or reads. */
  readonly query = <Row>(sql: string, values: readonly Value[]): Promise<Row[]> =>
    this.server.query("membership", sql, values);

  /** Whether a commit waits for a standby. If not, a failover of the database can lose what was acknowledged. */
  async hasSynchronousStandby(): Promise<boolean> {
    const sql = "SELECT current_setting('synchronous_standby_names') <> '' waits";
    return (await this.#session.read<{ waits: boolean }>(sql))[0].waits;
  }

  line(name: string, epoch?: number): LineStore {
    return new PostgresLine(name, epoch, this.#session);
  }

  async lines(): Promise<StoredLine[]> {
    const rows = await this.#session.read<WithJson<StoredLine, "definition">>(
      'SELECT * FROM lines ORDER BY name COLLATE "C"',
    );
    return rows.map((row) => this.#session.json.line(row));
  }

  defineLines(lines: readonly LineDefinition[]): Promise<void> {
    return this.#session.committer.commit(defining(lines));
  }

  async profiles(): Promise<StoredProfile[]> {
    const sql = 'SELECT * FROM profiles ORDER BY name COLLATE "C"';
    const rows = await this.#session.read<WithJson<StoredProfile, "attributes">>(sql);
    return rows.map((row) => this.#session.json.profile(row));
  }

  addProfile(profile: StoredProfile): Promise<void> {
    return this.#session.committer.commit({
      kind: "addProfile",
      ...profile,
      attributes: JSON.stringify(profile.attributes),
    });
  }

  removeProfile(name: string): Promise<void> {
    return this.#session.committer.commit({ kind: "removeProfile", name });
  }

  async tokens(): Promise<StoredToken[]> {
    const sql = 'SELECT name, hash, role, lines, created_at "createdAt" FROM tokens ORDER BY name COLLATE "C"';
    const rows = await this.#session.read<WithJson<StoredToken, "lines">>(sql);
    return rows.map((row) => this.#session.json.token(row));
  }

  addToken({ lines, createdAt, ...token }: StoredToken): Promise<void> {
    return this.#session.committer.commit({
      kind: "addToken",
      ...token,
      lines: JSON.stringify(lines),
      created_at: createdAt,
    });
  }

  removeToken(name: string): Promise<void> {
    return this.#session.committer.commit({ kind: "removeToken", name });
  }

  async close(): Promise<void> {
    await this.#session.committer.close();
    this.server.close();
  }
}
