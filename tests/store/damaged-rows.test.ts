/** A row whose JSON is damaged costs what it held, and nothing else. */
import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { RealClock } from "../../base/real-clock.ts";
import { Gateway } from "../../gateway/gateway.ts";
import { createToken, listTokens, revokeToken } from "../../gateway/tokens.ts";
import { holdDataFolder } from "../../store/sqlite/data-folder.ts";
import { SqliteStore } from "../../store/sqlite/sqlite-store.ts";
import { format1Folder } from "../support/format-1.ts";
import { virtualGateway } from "../support/virtual-gateway.ts";

const DAMAGE = ['{"form": "te', "", "null", "[{}]"];
const endOf = (station, protocol = "bisync-point-to-point") => ({
  protocol,
  port: "virtual://w",
  station,
  mailbox: {},
});
const alarmsOf = async (host) =>
  (await host.request("GET", "/v1/events?number=2009")).body.events.map(({ message }) => message).join("\n");
const inboxOf = async (host, query = "") => (await host.request("GET", `/v1/lines/B/inbox${query}`)).body.messages;
const send = async (host, text) =>
  assert.equal((await host.request("POST", "/v1/lines/A/outbox?waitMs=60000", { text })).body.state, "delivered");

/** A has sent B three messages. Then `sql` damages the store, with `?` as each kind of damage, and it starts again. */
function damagedTest(name, sql, check, { prepare = () => {}, lines } = {}) {
  Deno.test(name, async () => {
    for (const damage of DAMAGE) {
      const store = SqliteStore.inMemory();
      {
        await using host = await virtualGateway({ store });
        await host.request("PUT", "/v1/lines/A", endOf("primary"));
        await host.request("PUT", "/v1/lines/B", endOf("secondary"));
        for (const text of ["ONE", "TWO", "THREE"]) await send(host, text);
        await prepare(host);
      }
      await store.database.commit([[sql, damage]]);
      {
        await using host = await virtualGateway({ store, lines });
        await check(host);
        assert.deepEqual((await host.request("GET", "/v1/events?number=6")).body.events, []);
      }
      await store.close();
    }
  });
}

const OF_B = "UPDATE lines SET definition = ? WHERE name = 'B'";

damagedTest("a line with a damaged definition is left out, and a PUT brings its messages back", OF_B, async (host) => {
  assert.equal((await host.request("GET", "/v1/lines/A")).body.state, "STARTED");
  const { status, body } = await host.request("GET", "/v1/lines/B/inbox");
  assert.deepEqual([status, body.error], [503, 59]);
  assert.match(body.detail, /line B cannot be used: its stored definition is damaged/);
  assert.match(await alarmsOf(host), /line B cannot be used/);
  assert.equal((await host.request("PUT", "/v1/lines/B", endOf("secondary"))).status, 201);
  await send(host, "FOUR");
  assert.deepEqual((await inboxOf(host)).map(({ text }) => text), ["ONE", "TWO", "THREE", "FOUR"]);
  await host.request("DELETE", "/v1/lines/B?force=true");
  assert.equal((await host.request("GET", "/v1/lines/B")).status, 404);
});

damagedTest("a configuration replaces a damaged definition", OF_B, async (host) => {
  assert.equal((await inboxOf(host)).length, 3);
  assert.ok((await host.store.lines()).every(({ isDamaged }) => !isDamaged));
}, { lines: { B: endOf("secondary") } });

damagedTest(
  "a definition that is JSON and no line's is left out, and so is its read unit",
  "UPDATE lines SET definition = json_object('protocol', ?) WHERE name = 'OUT'",
  async (host) => {
    assert.deepEqual(host.gateway.catalogue.lines.map(({ name }) => name), ["A", "B"]);
    assert.match((await host.request("GET", "/v1/lines/IN")).body.detail, /read unit of line OUT/);
  },
  {
    async prepare({ request }) {
      await request("PUT", "/v1/lines/OUT", { protocol: "full-duplex", port: "virtual://x" });
      assert.equal((await request("PUT", "/v1/lines/IN", { protocol: "full-duplex", multi: "OUT" })).status, 201);
    },
  },
);

damagedTest(
  "no line runs on a damaged profile, which can be replaced",
  "UPDATE profiles SET attributes = ?",
  async (host) => {
    assert.match((await host.request("GET", "/v1/lines/C")).body.detail, /P is damaged in the store/);
    const operator = host.gateway.operator("a test");
    await assert.rejects(host.settle(operator.addProfile("Q", "P", {})), /P is damaged/);
    await host.settle(operator.deleteProfile("P").then(() => operator.addProfile("P", "PENVASC", {})));
  },
  {
    async prepare(host) {
      await host.settle(host.gateway.operator("a test").addProfile("P", "PENVASC", {}));
      await host.request("PUT", "/v1/lines/C", { protocol: "async", port: "virtual://c", profile: "P" });
    },
  },
);

damagedTest(
  "a reader stops at a damaged inbox message, and can pass it",
  "UPDATE inbox SET details = ? WHERE seq = 2",
  async (host) => {
    assert.deepEqual((await inboxOf(host)).map(({ seq }) => seq), [1]);
    const { status, body } = await host.request("GET", "/v1/lines/B/inbox?after=1");
    assert.deepEqual([status, body.error], [503, 59]);
    assert.match(body.detail, /inbox message 2 is damaged .* after=2/);
    assert.match(await alarmsOf(host), /inbox message 2 is damaged/);
    await host.request("DELETE", "/v1/lines/B/inbox?through=2");
    assert.deepEqual((await inboxOf(host)).map(({ text }) => text), ["THREE"]);
  },
);

damagedTest(
  "a damaged outbox message fails unsent, and the next goes",
  "UPDATE outbox_bodies SET details = ? WHERE id = 4",
  async (host) => {
    await send(host, "FIVE");
    const { state, error, detail } = (await host.request("GET", "/v1/lines/A/outbox/4")).body;
    assert.deepEqual([state, error], ["failed", 59]);
    assert.match(detail, /outbox message 4 is damaged/);
    assert.equal((await host.request("GET", "/v1/lines/A/outbox/4?content=true")).body.error, 59);
    assert.deepEqual((await inboxOf(host, "?after=3")).map(({ text }) => text), ["FIVE"]);
  },
  {
    async prepare({ request }) {
      await request("POST", "/v1/lines/A/stop");
      await request("POST", "/v1/lines/A/outbox", { text: "FOUR" });
    },
  },
);

for (const first of [{ form: "text" }, { form: "text", recordsOf: "astm" }]) {
  damagedTest(
    `a damaged block after ${JSON.stringify(first)} is delivered with its message, marked`,
    `INSERT INTO inbox_blocks VALUES ('B', 0, '${JSON.stringify(first)}', x'41'), ('B', 1, ?, x'42')`,
    async (host) => {
      const [{ receivedAt: _, ...message }] = await inboxOf(host, "?after=3");
      assert.deepEqual(message, { seq: 4, data: btoa("AB"), incomplete: true, possibleDuplicate: true });
    },
  );
}

damagedTest(
  "with damaged digests the next message is marked, and no later one",
  "UPDATE inbox_doubts SET digests = ?",
  async (host) => {
    for (const text of ["FOUR", "FIVE"]) await send(host, text);
    assert.deepEqual((await inboxOf(host, "?after=3")).map((message) => message.possibleDuplicate), [true, false]);
    assert.match(await alarmsOf(host), /unconfirmed blocks of line B/);
  },
);

damagedTest("a damaged event hides no other", "UPDATE events SET data = ? WHERE seq = 1", async (host) => {
  const { events } = (await host.request("GET", "/v1/events?after=0")).body;
  assert.deepEqual([events[0].data, events.length > 1], [{ damaged: true }, true]);
});

Deno.test("a token with damaged lines has none, and can be revoked", async () => {
  const store = SqliteStore.inMemory();
  const reasons = [];
  store.onFailure = ({ reason }) => reasons.push(reason);
  for (const name of ["bad", "good"]) await createToken(store, { name, role: "application", lines: ["A"] });
  await store.database.commit([["UPDATE tokens SET lines = '\"A' WHERE name = 'bad'"]]);
  assert.deepEqual((await listTokens(store)).map(({ lines }) => lines), [[], ["A"]]);
  assert.match(reasons[0], /damaged row: the lines of token bad/);
  await revokeToken(store, "bad");
  await store.close();
});

const JSON_COLUMNS = {
  lines: "definition",
  events: "data",
  inbox: "details",
  inbox_blocks: "details",
  inbox_doubts: "digests",
};

Deno.test("a file of format 1 with damaged rows is upgraded, and a gateway starts on it", async () => {
  for (const [table, column] of Object.entries(JSON_COLUMNS)) {
    using folder = format1Folder("busy");
    {
      using file = new DatabaseSync(`${folder.path}/linegate.db`);
      assert.ok(file.prepare(`UPDATE ${table} SET ${column} = '{"'`).run().changes > 0, table);
    }
    const [store, clock] = [holdDataFolder(folder.path), new RealClock()];
    const gateway = await Gateway.start({ store, clock, allowedPorts: ["/none"] });
    assert.equal(gateway.catalogue.lines.length > 0, table !== "lines");
    await gateway.stop();
    clock.stop();
    await store.close();
  }
});
