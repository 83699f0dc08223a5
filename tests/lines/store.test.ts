/** The store on a real file, with its writer's thread. */
import assert from "node:assert/strict";
import fc from "fast-check";
import { Database, StoreFailure } from "../../lines/store/database.ts";
import { Packing, PACKING_BYTES } from "../../lines/store/packing.ts";
import { scratchFolder } from "../support/gateway-process.ts";

async function scratchDatabase() {
  const folder = scratchFolder();
  const database = Database.open(`${folder.path}/test.db`);
  await database.commit([["CREATE TABLE things (id INTEGER PRIMARY KEY, value ANY) STRICT"]]);
  return {
    database,
    add: (id, value) => database.commit([["INSERT INTO things VALUES (?, ?)", id, value]]),
    values: () => database.all("SELECT value FROM things ORDER BY id").map(({ value }) => value),
    [Symbol.asyncDispose]: () => database.close().finally(folder[Symbol.dispose]),
  };
}

const bytes = (length) => Uint8Array.from({ length }, (_, index) => index * 7 + length);

Deno.test("any group of changes is unpacked as it was packed, whatever was there before", () => {
  const memory = new SharedArrayBuffer(PACKING_BYTES);
  const [packer, unpacker] = [new Packing(memory), new Packing(memory)];
  const text = fc.string({ unit: fc.nat(0xffff).map((code) => String.fromCharCode(code)) });
  const statement = fc.tuple(text, fc.array(fc.oneof(fc.constant(null), fc.double(), text, fc.uint8Array())))
    .map(([sql, values]) => [sql, ...values]);
  fc.assert(
    fc.property(fc.array(fc.array(statement, { maxLength: 5 }), { maxLength: 5 }), (changes) => {
      assert.ok(packer.pack(changes));
      assert.deepEqual(unpacker.unpack(), changes);
    }),
    { seed: 1 },
  );
});

Deno.test("values of every kind are stored exactly", async () => {
  await using store = await scratchDatabase();
  const values = [null, 0, -1.5, Number.MAX_SAFE_INTEGER, "", "a\u00e9\u20ac\u{1f600}", bytes(0), bytes(1), bytes(513)];
  await Promise.all(values.map((value, id) => store.add(id, value)));
  assert.deepEqual(store.values(), values);
});

Deno.test("a change is stored whole on either side of the shared memory's size", async () => {
  await using store = await scratchDatabase();
  const sizes = Array.from({ length: 30 }, (_, step) => PACKING_BYTES - 7 * step);
  const values = [...sizes.map(bytes), ...sizes.map((size) => "x".repeat(size >> 1)), bytes(3 * PACKING_BYTES), "end"];
  for (const [id, value] of values.entries()) await store.add(id, value);
  assert.deepEqual(store.values(), values);
});

for (const [size, value] of [["small", "kept"], ["large", bytes(PACKING_BYTES)]]) {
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
  assert.equal(again.one("SELECT name FROM lines").name, "A");
  await again.close();
});
