/** The store on a real file, with its writer's thread. */
import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { Database } from "../../store/sqlite/database.ts";
import { StoreFailure } from "../../store/failure.ts";
import { sizeOf } from "../../store/sqlite/reserve.ts";
import { eventually, scratchFolder } from "../support/gateway-process.ts";

async function scratchDatabase() {
  const folder = scratchFolder();
  const database = Database.open(`${folder.path}/test.db`);
  await database.commit([["CREATE TABLE things (id INTEGER PRIMARY KEY, value ANY) STRICT"]]);
  return {
    database,
    path: `${folder.path}/test.db`,
    add: (id, value) => database.commit([["INSERT INTO things VALUES (?, ?)", id, value]]),
    values: () => database.reader.all("SELECT value FROM things ORDER BY id").map(({ value }) => value),
    [Symbol.asyncDispose]: () => database.close().finally(folder[Symbol.dispose]),
  };
}

const bytes = (length) => Uint8Array.from({ length }, (_, index) => index * 7 + length);

Deno.test("values of every kind are stored exactly", async () => {
  await using store = await scratchDatabase();
  const values = [null, 0, -1.5, Number.MAX_SAFE_INTEGER, "", "a\u00e9\u20ac\u{1f600}", bytes(0), bytes(1), bytes(513)];
  await Promise.all(values.map((value, id) => store.add(id, value)));
  assert.deepEqual(store.values(), values);
});

for (const [size, value] of [["small", "kept"], ["large", bytes(65_536)]]) {
  Deno.test(`a change that fails in a ${size} group fails alone, each time, and says why`, async () => {
    await using store = await scratchDatabase();
    for (const id of [10, 20]) {
      const [first, again, other] = await Promise.allSettled([id, id, id + 1].map((id) => store.add(id, value)));
      assert.deepEqual([first.status, other.status], ["fulfilled", "fulfilled"]);
      assert.ok(again.reason instanceof StoreFailure);
      assert.match(again.reason.message, /UNIQUE constraint failed/);
    }
    await store.add(30, value);
    assert.deepEqual(store.values(), Array(5).fill(value));
  });
}

Deno.test("closing waits for the commits that were asked for, even before the thread has started", async () => {
  using folder = scratchFolder();
  const database = Database.open(`${folder.path}/test.db`);
  const committed = database.commit([["INSERT INTO lines VALUES ('A', '{}')"]]);
  await Promise.all([database.close(), committed]);
  const again = Database.openInline(`${folder.path}/test.db`);
  assert.equal(again.reader.all("SELECT name FROM lines")[0].name, "A");
  await again.close();
});

Deno.test("the connection that writes waits for the disk at each commit", async () => {
  await using store = await scratchDatabase();
  await store.database.commit([["INSERT INTO things SELECT 1, synchronous FROM pragma_synchronous"]]);
  const FULL = 2;
  assert.deepEqual(store.values(), [FULL]);
});

Deno.test("room that a deletion frees goes back to the disk", async () => {
  await using store = await scratchDatabase();
  const size = () => sizeOf(store.path) + sizeOf(`${store.path}-wal`);
  await Promise.all([0, 1, 2, 3, 4, 5, 6, 7].map((id) => store.add(id, new Uint8Array(1_000_000))));
  await store.add(8, "the newest");
  assert.ok(size() > 8_000_000);
  await store.database.commitFromReserve([["DELETE FROM things WHERE id < 8"]]);
  await eventually(() => size() < 1_000_000);
  assert.deepEqual(store.values(), ["the newest"]);
});

Deno.test("another program's lock fails a whole group after one wait, and is named", async () => {
  await using store = await scratchDatabase();
  using other = new DatabaseSync(store.path, { timeout: 60_000 });
  other.exec("BEGIN IMMEDIATE");
  // A wait for each of these would outlast any test run.
  const outcomes = await Promise.allSettled(Array.from({ length: 5000 }, (_, id) => store.add(id, "refused")));
  assert.deepEqual(new Set(outcomes.map(({ reason }) => reason.error)), new Set([73]));
  assert.match(outcomes[0].reason.message, /test\.db is locked by another program/);
  other.exec("ROLLBACK");
  await store.add(1, "kept");
  assert.deepEqual(store.values(), ["kept"]);
});

Deno.test("a writer's thread that fails leaves its group in doubt, and is replaced", async () => {
  await using store = await scratchDatabase();
  const { Worker } = globalThis;
  await using database = { it: Database.open(store.path), [Symbol.asyncDispose]: () => database.it.close() };
  const add = (id) => database.it.commit([["INSERT INTO things VALUES (?, 'kept')", id]]);
  globalThis.Worker = function (_url, options) {
    globalThis.Worker = Worker;
    return new Worker("data:text/javascript,self.onmessage = () => { throw new Error('broken') }", options);
  };
  await assert.rejects(add(1), { inDoubt: true, message: /the thread that writes .*test\.db failed: .*broken/ });
  await add(2);
  assert.deepEqual(store.values(), ["kept"]);
});
