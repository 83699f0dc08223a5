import { StoreFailure } from "../failure.ts";
import { StoredJson } from "../stored-json.ts";
import { Committer } from "./committer.ts";
import type { Value } from "./connection.ts";
import type { Server } from "./server.ts";
import { unescapeRow } from "./text.ts";

/** What the parts of the store share: reads that report their failures, and the queue of changes. */
export class Session {
  readonly committer: Committer;
  readonly json: StoredJson;

  constructor(readonly server: Server) {
    this.committer = new Committer(server);
    this.json = new StoredJson(server.address.shown, (failure) => this.committer.onFailure(failure));
  }

  async read<Row extends object>(sql: string, ...values: Value[]): Promise<Row[]> {
    try {
      return (await this.server.query<Row>("read", sql, values)).map(unescapeRow);
    } catch (error) {
      if (error instanceof StoreFailure) this.committer.onFailure(error);
      throw error;
    }
  }
}
