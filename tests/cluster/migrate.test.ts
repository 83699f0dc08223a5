/** `linegate migrate`, from a data folder that the first release wrote. */
import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { OUTBOX_STATES } from "../../store/line-store.ts";
import { PostgresStore } from "../../store/postgres/postgres-store.ts";
import { holdDataFolder } from "../../store/sqlite/data-folder.ts";
import { assertSame } from "../store/contract.ts";
import { format1Folder } from "../support/format-1.ts";
import { linegate, scratchFolder, startGateway } from "../support/gateway-process.ts";
import { PASSWORD, startPostgres } from "../support/postgres.ts";

const ALL = Number.MAX_SAFE_INTEGER;
const migrate = (data, url) => linegate(["migrate", "--data", data, "--store", url]);

/** All that can be asked of a store, which this closes. */
async function contentsOf(store) {
  const lines = [];
  for (const { name, definition } of await store.lines()) {
    const line = store.line(name);
    const outbox = await line.listOutgoing(undefined, 0, ALL);
    const contents = await Promise.all(outbox.map(({ id }) => line.contentOf(id)));
    const [mailbox, inbox, blocks] = [
      await line.loadMailbox(),
      await line.readInbox(0, ALL, ALL),
      await line.blocks(0),
    ];
    lines.push({
      name,
      definition,
      mailbox: { ...mailbox, unconfirmed: Object.fromEntries(mailbox?.unconfirmed ?? []) },
      inbox,
      blocks,
      outbox,
      contents,
    });
  }
  const lastSeq = await store.events.lastSeq();
  const { rows: events } = await store.events.scan({ after: 0, through: lastSeq, newestFirst: false, limit: ALL });
  const contents = { lines, events, lastSeq, tokens: await store.tokens(), profiles: await store.profiles() };
  await store.close();
  return contents;
}

function change(folder, sql) {
  using file = new DatabaseSync(`${folder.path}/linegate.db`);
  return file.prepare(sql).all();
}

Deno.test("migrate", async (t) => {
  await using postgres = await startPostgres();
  const step = async (name, test) =>
    await t.step(name, async () => {
      using folder = format1Folder("busy");
      await test(folder, await postgres.newDatabase());
    });

  await step(
    "copies messages in every state, with every seq, id and key, and leaves the folder in format 1",
    async (folder, { url }) => {
      change(
        folder,
        "INSERT INTO events SELECT max(seq) + 7, 1, 1001, NULL, NULL, 'a' || char(0) || '\\0', '{}' FROM events",
      );
      const { code, stdout, stderr } = await migrate(folder.path, url);
      assert.deepEqual([code, stderr, stdout.includes(PASSWORD)], [0, "", false]);
      assert.equal(change(folder, "PRAGMA user_version")[0].user_version, 1);
      const copy = await contentsOf(await PostgresStore.open(url));
      assert.equal(copy.events.at(-1).message, "a\0\\0");
      assertSame(copy, await contentsOf(holdDataFolder(folder.path)));
      const outbox = copy.lines.flatMap((line) => line.outbox);
      assert.deepEqual(new Set(outbox.map(({ state }) => state)), new Set(OUTBOX_STATES));
      assert.ok(outbox.some((row) => row.idempotency_key) && copy.lines.some(({ blocks }) => blocks.length > 0));
      assert.match(stdout, new RegExp(`outbox messages +${outbox.length}\n`));
      assert.match((await migrate(folder.path, url)).stderr, /it is not empty/);
    },
  );

  await step("a gateway on the copy shows what one on the folder does", async (folder, { url }) => {
    change(folder, "DELETE FROM tokens");
    assert.equal((await migrate(folder.path, url)).code, 0);
    async function shownBy(options) {
      await using gateway = await startGateway({ ...options, args: [...options.args, "--allow-port", "/none"] });
      const shown = {};
      for (const { name } of (await gateway.ok("GET", "/v1/lines")).lines) {
        for (const box of ["inbox", "outbox"]) {
          const { messages = [] } = (await gateway.request("GET", `/v1/lines/${name}/${box}`)).body;
          shown[`${name} ${box}`] = messages.map((message) => ({ ...message, receivedAt: 0, finishedAt: 0 }));
        }
      }
      return shown;
    }
    const shown = await shownBy({ args: ["--store", url] });
    assert.ok(Object.values(shown).flat().some(({ incomplete }) => incomplete));
    assert.deepEqual(shown, await shownBy({ data: folder.path, args: [] }));
  });

  await step("a copy that fails half way leaves the database empty", async (folder, { url, sql }) => {
    await (await PostgresStore.open(url)).close();
    await sql("ALTER TABLE outbox_bodies ADD CONSTRAINT refuses CHECK (false)");
    assert.equal((await migrate(folder.path, url)).code, 1);
    assert.deepEqual(await sql("SELECT FROM lines UNION ALL SELECT FROM inbox UNION ALL SELECT FROM events"), []);
    await sql("ALTER TABLE outbox_bodies DROP CONSTRAINT refuses");
    assert.equal((await migrate(folder.path, url)).code, 0);
  });

  await step(
    "refuses a folder in use, a misspelt one, and a database with a running node",
    async (folder, { url, sql }) => {
      using empty = scratchFolder();
      assert.match((await migrate(empty.path, url)).stderr, /there is no .*linegate\.db/);
      const held = holdDataFolder(folder.path);
      const { stderr } = await migrate(folder.path, url).finally(() => held.close());
      assert.match(stderr, /in use by another gateway/);
      await (await PostgresStore.open(url)).close();
      await sql("INSERT INTO nodes VALUES ('a', '', '', '', now() + interval '1 hour')");
      assert.match((await migrate(folder.path, url)).stderr, /node a is running on it/);
    },
  );
});
