/** The PostgreSQL store when its connections fail, and when several use one database. */
import assert from "node:assert/strict";
import pg from "pg";
import { PostgresStore } from "../../store/postgres/postgres-store.ts";
import { CONTENT, eventOf, messagesOf, NOTHING, outgoing } from "../store/contract.ts";
import { eventually } from "../support/gateway-process.ts";
import { PASSWORD, startPostgres, urlOf } from "../support/postgres.ts";
import { startTcpProxy } from "../support/tcp-proxy.ts";

async function opened(url) {
  const store = await PostgresStore.open(url);
  return Object.assign(store, { [Symbol.asyncDispose]: () => store.close() });
}

/** A session of the test's own, which holds locks. */
async function sessionOn(url) {
  const client = new pg.Client(url);
  await client.connect();
  return Object.assign(client, { [Symbol.asyncDispose]: () => client.end() });
}

const works = (action) => eventually(() => action().then(() => true, () => false));
const failureOf = (promise) => promise.then(() => assert.fail("it did not fail"), (failure) => failure);
const heldIds = async (line) => (await line.loadMailbox()).held.map(({ id }) => id);
const WAITING_FOR_LOCK = "SELECT FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND datname = current_database()";

Deno.test("the store on one server", async (t) => {
  await using postgres = await startPostgres();
  const step = async (name, test) => await t.step(name, async () => await test(await postgres.newDatabase()));

  await step("several nodes migrate an empty database at once, and an old one is refused", async ({ url, sql }) => {
    const stores = await Promise.all([1, 2, 3, 4].map(() => PostgresStore.open(url)));
    await Promise.all(stores.map((store) => store.close()));
    assert.equal(new Set(stores.map(({ id }) => id)).size, 1);
    await sql("INSERT INTO linegate_format SELECT max(version) + 1 FROM linegate_format");
    await assert.rejects(PostgresStore.open(url), /cannot use postgres:.*from a newer Linegate/);
  });

  await step("the changes of many lines share one transaction", async ({ url, sql }) => {
    await using store = await opened(url);
    await Promise.all(Array.from({ length: 100 }, (_, index) => store.line(`L${index}`).post(outgoing(1), CONTENT)));
    assert.deepEqual(await sql("SELECT count(*)::integer, count(DISTINCT xmin::text)::integer commits FROM outbox"), [
      { count: 100, commits: 1 },
    ]);
  });

  await step("every change under an old epoch fails alone, and is surely not stored", async ({ url, sql }) => {
    await using store = await opened(url);
    await sql("INSERT INTO placements (line, epoch) VALUES ('A', 2), ('B', 7)");
    const [former, owner, other, unplaced] = [["A", 1], ["A", 2], ["B", 7], ["C", 1]].map((it) => store.line(...it));
    await owner.define({ by: "the owner" }, true);
    await owner.post(outgoing(1), CONTENT);
    await owner.receive({ ...NOTHING, messages: [messagesOf(1, "A")] });
    const before = await owner.loadMailbox();
    const outcomes = await Promise.allSettled([
      other.define({}, true),
      former.define({}, false),
      former.receive({ ...NOTHING, messages: [messagesOf(2, "B")] }),
      former.removeOldest(before.inbox),
      former.post(outgoing(2), CONTENT),
      former.updateOutgoing([outgoing(1, { state: "sending" })]),
      former.removeOutgoing([1]),
      former.setFlag("x", true),
      former.saveUnconfirmed(new Map([["", [1]]])),
      former.probeRoom(1),
      former.erase(),
      unplaced.define({}, true),
    ]);
    assert.equal(outcomes.shift().status, "fulfilled");
    for (const { reason } of outcomes) assert.deepEqual([reason.kind, reason.inDoubt], ["fenced", false]);
    assert.deepEqual(await owner.loadMailbox(), before);
    assert.deepEqual((await store.lines()).map(({ definition }) => definition), [{ by: "the owner" }, {}]);
    await former.successor(2).post(outgoing(2), CONTENT);
  });

  await step("a commit that meets a takeover waits for it, and is then fenced out", async ({ url, sql }) => {
    await using store = await opened(url);
    await using takeover = await sessionOn(url);
    await sql("INSERT INTO placements (line, epoch) VALUES ('A', 1)");
    await takeover.query("BEGIN; UPDATE placements SET epoch = 2");
    let hasEnded = false;
    const refused = failureOf(store.line("A", 1).post(outgoing(1), CONTENT)).finally(() => hasEnded = true);
    await eventually(async () => hasEnded || (await sql(WAITING_FOR_LOCK)).length > 0);
    await takeover.query("COMMIT");
    // On a slow machine the wait for the lock runs out first.
    assert.match((await refused).kind, /fenced|locked/);
    assert.deepEqual(await sql("SELECT id FROM outbox"), []);
  });

  for (const [mode, isKept] of [["no-answers", true], ["silent", false]]) {
    await step(
      `a commit that gets no answer is in doubt, until it is found ${isKept ? "kept" : "lost"}`,
      async ({ name, sql }) => {
        await using proxy = await startTcpProxy(postgres.port);
        await using store = await opened(urlOf([proxy.port], name));
        const [line, other] = [store.line("A"), store.line("B")];
        await Promise.all([line.define({}, true), other.define({}, true), store.lines()]);
        let outdatings = 0;
        line.onOutdated = other.onOutdated = () => outdatings++;
        proxy.set(mode);
        const [failure] = await Promise.all(
          [line.post(outgoing(1), CONTENT), store.events.add([eventOf(1)])].map(failureOf),
        );
        assert.deepEqual([failure.inDoubt, store.isAway], [true, true]);
        const later = await Promise.all([line, other].map((each) => failureOf(each.post(outgoing(2), CONTENT))));
        assert.deepEqual(later.map(({ inDoubt }) => inDoubt), [true, false]);
        assert.equal((await failureOf(store.lines())).inDoubt, false);

        proxy.set("passing");
        await eventually(() => failure.wasKept !== undefined);
        assert.deepEqual([failure.wasKept, outdatings], [isKept, Number(isKept)]);
        await other.post(outgoing(3), CONTENT);
        if (isKept) await assert.rejects(line.post(outgoing(3), CONTENT), /reading its state again/);
        assert.deepEqual(await heldIds(line.successor()), isKept ? [1] : []);
        await store.events.add([eventOf(1), eventOf(2, { message: "the next" })]);
        assert.deepEqual(await sql("SELECT seq::integer, message FROM events ORDER BY seq"), [
          { seq: 1, message: "m" },
          { seq: 2, message: "the next" },
        ]);
      },
    );
  }

  await step("a group that was found lost cannot be committed when it arrives after all", async ({ name, sql }) => {
    await using proxy = await startTcpProxy(postgres.port);
    await using store = await opened(urlOf([proxy.port], name));
    await store.line("A").define({}, true);
    proxy.set("silent");
    const failure = await failureOf(store.line("A").erase());
    proxy.set("passing");
    await eventually(() => failure.wasKept === false);
    const late = `SELECT commit_group(writer, last_group, '[{"kind": "erase", "line": "A"}]', '', 0) FROM writers`;
    await assert.rejects(sql(late), /has been given up/);
  });

  await step("a reader by cursor skips no event while several nodes add them", async ({ url }) => {
    const [NODES, EACH] = [3, 150];
    await using stores = new AsyncDisposableStack();
    const [reader, ...writers] = await Promise.all([0, 1, 2, 3].map(async () => stores.use(await opened(url))));
    const written = Promise.all(writers.map(async ({ events }, node) => {
      for (let seq = 1; seq <= EACH; seq++) {
        await works(() => events.add([eventOf(seq, { message: `${node} ${seq}` })]));
      }
    }));
    const seen = [];
    for (let after = 0; after < NODES * EACH;) {
      const range = { after, through: await reader.events.lastSeq(), newestFirst: false, limit: 1000 };
      const { rows, through } = await reader.events.scan(range);
      seen.push(...rows.map(({ message }) => message));
      after = through;
    }
    await written;
    for (let node = 0; node < NODES; node++) {
      const own = seen.filter((message) => message.startsWith(`${node} `));
      assert.deepEqual(own, Array.from({ length: EACH }, (_, index) => `${node} ${index + 1}`));
    }
  });

  await step("a commit is durable although the database's own default is not", async ({ name, url, sql }) => {
    await sql(`ALTER DATABASE ${name} SET synchronous_commit = off`);
    await using store = await opened(url);
    assert.deepEqual(await store.query("SHOW synchronous_commit", []), [{ synchronous_commit: "on" }]);
  });

  await step("no refusal has the password", async ({ url }) => {
    const refusals = [
      [url.replace(PASSWORD, `${PASSWORD}x`), /cannot be reached: password authentication failed/],
      [url.replace(`:${PASSWORD}`, ""), /asks for a password/],
      [`${url}x`, /database .* does not exist/],
      [`${url}?sslmode=require`, /does not support SSL/],
    ];
    for (const [given, words] of refusals) {
      const { message, stack } = await failureOf(PostgresStore.open(given));
      assert.match(message, words);
      assert.ok(!stack.includes(PASSWORD), stack);
    }
  });

  await step("the store goes on by itself after a crash of the server", async ({ url }) => {
    await using store = await opened(url);
    const line = store.line("A");
    await line.define({}, true);
    await line.post(outgoing(1), CONTENT);
    await postgres.stop("immediate");
    assert.equal((await failureOf(store.lines())).kind, "unavailable");
    const failure = await failureOf(line.post(outgoing(2), CONTENT));
    assert.deepEqual([failure.inDoubt, store.isAway], [false, true]);
    await postgres.start();
    await works(() => line.post(outgoing(3), CONTENT));
    assert.deepEqual([await heldIds(line), store.isAway], [[1, 3], false]);
  });
});

Deno.test("the store waits for a synchronous standby, and follows it when it is promoted", async () => {
  await using primary = await startPostgres();
  {
    await using alone = await opened(primary.url);
    assert.equal(await alone.hasSynchronousStandby(), false);
  }
  await using standby = await primary.startStandby();
  await using store = await opened(urlOf([standby.port, primary.port]));
  assert.equal(await store.hasSynchronousStandby(), true);
  let line = store.line("A");
  await line.define({}, true);
  await line.post(outgoing(1), CONTENT);

  await standby.stop();
  const unconfirmed = failureOf(line.post(outgoing(2), CONTENT));
  // The server reports a commit whose wait is cancelled as done.
  const cancel =
    "SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE wait_event = 'SyncRep' AND query LIKE '%commit_group%'";
  await eventually(async () => (await primary.sql(cancel)).length > 0);
  assert.equal((await unconfirmed).inDoubt, true);
  assert.equal((await failureOf(line.post(outgoing(3), CONTENT))).inDoubt, true);
  assert.equal((await unconfirmed).wasKept, undefined);
  await standby.start();
  const failure = await unconfirmed;
  await eventually(() => failure.wasKept);
  line = line.successor();
  await works(() => line.post(outgoing(4), CONTENT));

  await primary.stop("immediate");
  await works(() =>
    store.lines().then(() => Promise.reject(), ({ message }) => assert.match(message, /it is a standby/))
  );
  await standby.promote();
  await works(() => line.post(outgoing(5), CONTENT));
  assert.deepEqual([await heldIds(line), await store.hasSynchronousStandby()], [[1, 2, 4, 5], false]);
});
