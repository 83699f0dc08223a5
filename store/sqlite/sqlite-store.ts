import type { StoreFailure } from "../failure.ts";
import type { LineStore } from "../line-store.ts";
import type { LineDefinition, Store, StoredLine, StoredProfile, StoredToken, WithJson } from "../store.ts";
import { IN_MEMORY } from "./connection.ts";
import { Database } from "./database.ts";
import { SqliteEvents } from "./events.ts";
import { defining, SqliteLine } from "./line.ts";

/** The store of one gateway, in one file. */
export class SqliteStore implements Store {
  readonly events: SqliteEvents;

  /** `letGo` runs once the file is closed. */
  constructor(
    readonly database: Database,
    private readonly letGo = (): void => {},
    readonly id: string = crypto.randomUUID(),
  ) {
    this.events = new SqliteEvents(database);
  }

  /** For a gateway that keeps nothing. */
  static inMemory(): SqliteStore {
    return new SqliteStore(Database.openInline(IN_MEMORY));
  }

  set onFailure(listener: (failure: StoreFailure) => void) {
    this.database.onFailure = listener;
  }

  line(name: string): LineStore {
    return new SqliteLine(name, this.database);
  }

  async lines(): Promise<StoredLine[]> {
    const rows = await this.database.read<WithJson<StoredLine, "definition">>("SELECT * FROM lines ORDER BY name");
    return rows.map((row) => this.database.json.line(row));
  }

  defineLines(lines: readonly LineDefinition[]): Promise<void> {
    return this.database.commitFromReserve(lines.flatMap(defining));
  }

  async profiles(): Promise<StoredProfile[]> {
    const rows = await this.database.read<WithJson<StoredProfile, "attributes">>(
      "SELECT * FROM profiles ORDER BY name",
    );
    return rows.map((row) => this.database.json.profile(row));
  }

  addProfile({ name, template, attributes }: StoredProfile): Promise<void> {
    return this.database.commit([[
      "INSERT INTO profiles VALUES (?, ?, ?)",
      name,
      template,
      JSON.stringify(attributes),
    ]]);
  }

  removeProfile(name: string): Promise<void> {
    return this.database.commitFromReserve([["DELETE FROM profiles WHERE name = ?", name]]);
  }

  async tokens(): Promise<StoredToken[]> {
    const sql = "SELECT name, hash, role, lines, created_at createdAt FROM tokens ORDER BY name";
    const rows = await this.database.read<WithJson<StoredToken, "lines">>(sql);
    return rows.map((row) => this.database.json.token(row));
  }

  /** From the reserve, since it may take a new token to empty a full disk. */
  addToken({ name, hash, role, lines, createdAt }: StoredToken): Promise<void> {
    return this.database.commitFromReserve([
      ["INSERT INTO tokens VALUES (?, ?, ?, ?, ?)", name, hash, role, JSON.stringify(lines), createdAt],
    ]);
  }

  removeToken(name: string): Promise<void> {
    return this.database.commitFromReserve([["DELETE FROM tokens WHERE name = ?", name]]);
  }

  close(): Promise<void> {
    return this.database.close().finally(this.letGo);
  }
}
