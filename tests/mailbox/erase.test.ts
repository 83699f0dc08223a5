import assert from "node:assert/strict";
import { MOST_ERASED_AT_ONCE } from "../../mailbox/erase.ts";
import { SqliteStore } from "../../store/sqlite/sqlite-store.ts";
import { virtualGateway } from "../support/virtual-gateway.ts";

const ROWS = {
  inbox: `INSERT INTO inbox SELECT 'A', n, 0, '{"form":"text"}', x'41' FROM numbers`,
  outbox: `INSERT INTO outbox (line, id, entry, state, size, queued_at, finished_at)
    SELECT 'A', n, -1, 'delivered', 1, 0, ${Date.now()} FROM numbers`,
};
const TOTALS = { inbox: "last_seq = ?1, inbox_count = ?1, inbox_bytes = ?1", outbox: "last_id = ?1" };

for (const box of ["inbox", "outbox"]) {
  Deno.test(`a line with a large ${box} is deleted in steps, and one with a small one at once`, async () => {
    for (const count of [MOST_ERASED_AT_ONCE - 1, MOST_ERASED_AT_ONCE]) {
      const store = SqliteStore.inMemory();
      const { database } = store;
      await store.line("A").define({ protocol: "async", port: "virtual://a", mailbox: {} }, true);
      const numbers = "WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < ?)";
      await database.commit([[`${numbers} ${ROWS[box]}`, count], [`UPDATE mailboxes SET ${TOTALS[box]}`, count]]);
      // The definition is the first thing that the last commit deletes.
      await database.commit([["CREATE TABLE seen (count)"], [
        `CREATE TRIGGER watch BEFORE DELETE ON lines BEGIN INSERT INTO seen SELECT count(*) FROM ${box}; END`,
      ]]);
      {
        await using host = await virtualGateway({ store });
        assert.equal((await host.request("DELETE", "/v1/lines/A?force=true")).status, 204);
      }
      const [found] = await database.read(`SELECT count atLastCommit, (SELECT count(*) FROM ${box}) kept FROM seen`);
      assert.deepEqual({ ...found }, { atLastCommit: count < MOST_ERASED_AT_ONCE ? count : 0, kept: 0 });
      await store.close();
    }
  });
}
