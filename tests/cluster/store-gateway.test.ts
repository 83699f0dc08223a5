/** One gateway on PostgreSQL: its mailboxes across commits with an unknown outcome, its events, and TLS. */
import assert from "node:assert/strict";
import { RealClock } from "../../base/real-clock.ts";
import { openPort } from "../../drivers/registry.ts";
import { Gateway } from "../../gateway/gateway.ts";
import { ACK, ENQ } from "../../protocols/ascii.ts";
import { PostgresStore } from "../../store/postgres/postgres-store.ts";
import { selfSignedCertificate } from "../support/certificate.ts";
import { FakePort } from "../support/fake-port.ts";
import { openFarEnd } from "../support/far-end.ts";
import { eventually, linegate, scratchFolder, startGateway } from "../support/gateway-process.ts";
import { PASSWORD, startPostgres, urlOf } from "../support/postgres.ts";
import { startTcpProxy } from "../support/tcp-proxy.ts";

const AT_ONCE = { waitMs: 0 };
const endOf = (station) => ({
  protocol: "bisync-point-to-point",
  port: "virtual://w",
  station,
  timeoutMs: 500,
  mailbox: {},
});

/** In this process, with no routes. */
async function gatewayOn(url, options = {}) {
  const [store, clock] = [await PostgresStore.open(url), new RealClock()];
  const gateway = await Gateway.start({ store, clock, ...options });
  return Object.assign(gateway, {
    async [Symbol.asyncDispose]() {
      await gateway.stop();
      await store.close();
      clock.stop();
    },
  });
}

Deno.test("a gateway on PostgreSQL", async (t) => {
  await using postgres = await startPostgres();
  const step = async (name, test) =>
    await t.step(name, async () => {
      const database = await postgres.newDatabase();
      await using proxy = await startTcpProxy(postgres.port);
      await test({ ...database, proxy, proxied: urlOf([proxy.port], database.name) });
    });

  await step("a POST in doubt that was kept is sent by itself, and its repeat finds it", async ({ proxy, proxied }) => {
    const lines = { A: endOf("primary"), B: endOf("secondary") };
    await using gateway = await gatewayOn(proxied, { lines });
    const [a, b] = ["A", "B"].map((name) => gateway.catalogue.line(name).mailbox);
    const post = () => a.post({ text: "PAY" }, { idempotency: { key: "k", fingerprint: "f" } }, AT_ONCE);
    // The look for the key is answered, and the commit after it is not.
    const { query } = gateway.store.server;
    gateway.store.server.query = function (purpose, sql, values) {
      if (String(values[2]).includes('"kind":"post"')) proxy.set("no-answers");
      return query.call(this, purpose, sql, values);
    };
    await assert.rejects(post(), { inDoubt: true });
    proxy.set("passing");
    await eventually(() => b.status().inbox > 0);
    assert.equal((await post()).id, 1);
    assert.deepEqual((await b.inbox.read(0, 9, AT_ONCE)).map(({ text }) => text), ["PAY"]);
  });

  for (const mode of ["no-answers", "silent"]) {
    await step(
      `input that nobody repeats is stored once, when its commit meets a proxy that is ${mode}`,
      async ({ proxy, proxied }) => {
        const port = new FakePort();
        const lines = { A: { protocol: "async", port: "virtual://a", terminators: [13], idleGapMs: 0, mailbox: {} } };
        const logged = [];
        const log = ({ message }) => logged.push(message);
        await using gateway = await gatewayOn(proxied, { lines, log, openPort: port.open });
        const { mailbox } = gateway.catalogue.line("A");
        const send = (text) => port.listener.data(new TextEncoder().encode(text));
        send("ONE\r");
        await eventually(() => mailbox.status().inbox === 1);
        await gateway.events.settled();
        let wasCut = false;
        const { query } = gateway.store.server;
        gateway.store.server.query = function (purpose, sql, values) {
          const bodies = sql.includes("commit_group") ? new TextDecoder().decode(values[3]) : "";
          if (bodies.includes("THR") && !wasCut) {
            wasCut = true;
            proxy.set(mode);
          }
          return query.call(this, purpose, sql, values);
        };
        send("TWO\rTHR");
        await eventually(() => gateway.store.isAway);
        send("EE\rFOUR\r");
        proxy.set("passing");
        const messages = await eventually(async () => {
          const all = await mailbox.inbox.read(0, 9, AT_ONCE).catch(() => []);
          return all.at(-1)?.text.startsWith("FOUR") && all;
        });
        const found = messages.map(({ text, incomplete }) => text.trim() + (incomplete ? "?" : ""));
        assert.deepEqual(
          found,
          mode === "silent" ? ["ONE", "TWO", "THREE", "FOUR"] : ["ONE", "TWO", "THR?", "EE?", "FOUR"],
        );
        assert.ok(logged.includes("the inbox has room again"));
      },
    );
  }

  await step("an analyser's half message, and the doubt that it leaves, outlast a kill", async ({ url }) => {
    await using analyser = await openFarEnd("pty://analyser");
    async function send(...pieces) {
      for (const piece of pieces) {
        await analyser.send(piece);
        assert.deepEqual(await analyser.take(1), [ACK]);
      }
    }
    const [header, terminator] = ["\x021H|\r\x0305\r\n", "\x022L|\r\x030A\r\n"];
    const start = () => startGateway({ args: ["--store", url] });
    await using first = await start();
    await first.ok("PUT", "/v1/lines/LAB", { protocol: "astm", port: analyser.path, mailbox: {} });
    await send([ENQ], header);
    await first.stop("SIGKILL");
    await using second = await start();
    await second.ok("GET", "/v1/lines/LAB/inbox?waitMs=60000");
    await second.stop();
    await using third = await start();
    await eventually(async () => (await third.ok("GET", "/v1/lines/LAB")).state === "STARTED");
    await send([ENQ], header, terminator);
    assert.partialDeepStrictEqual((await third.ok("GET", "/v1/lines/LAB/inbox")).messages, [
      { text: "H|\r", incomplete: true },
      { text: "H|\rL|\r", possibleDuplicate: true },
    ]);
  });

  await step("a reader that waits on one gateway gets the event of another", async ({ url }) => {
    const logged = [];
    await using first = await gatewayOn(url);
    await using second = await gatewayOn(url, { log: (event) => logged.push(event) });
    first.events.raise("portBack", undefined, "of the first");
    const { cursor } = await first.events.read({ limit: 9 }, AT_ONCE);
    const waiting = first.events.read({ after: cursor, limit: 9 }, { waitMs: 60_000 });
    second.events.raise("portBack", undefined, "of the second");
    assert.deepEqual((await waiting).events.map(({ seq, message }) => [seq, message]), [[2, "of the second"]]);
    assert.equal(logged[0].seq, undefined);
  });

  await step(
    "tokens are kept there, and while it is away requests get 503 and no log has the password",
    async ({ url, proxy, proxied }) => {
      using folder = scratchFolder();
      const token = (...args) => linegate(["token", ...args], { env: { LINEGATE_STORE: url }, cwd: folder.path });
      const created = await token("create", "olga", "--role", "operator");
      await using gateway = await startGateway({ args: ["--store", proxied], token: created.stdout.trim() });
      await gateway.ok("PUT", "/v1/lines/A", { ...endOf("primary"), autostart: false });
      const post = () =>
        gateway.request("POST", "/v1/lines/A/outbox", { text: "PAY" }, { headers: { "idempotency-key": "k" } });
      proxy.set("refusing");
      const refused = await post();
      assert.deepEqual([refused.status, refused.headers.has("retry-after")], [503, true]);
      proxy.set("passing");
      await eventually(async () => (await post()).status === 202);
      const text = await eventually(async () => {
        const { text } = await gateway.request("GET", "/v1/events");
        return text.includes("ZLGT-EVT-STORE-FAILED") && text;
      });
      assert.match((await token("list")).stdout, /olga +operator/);
      assert.equal((await token("revoke", "olga")).code, 0);
      await eventually(async () => (await post()).status === 401);
      assert.ok(![created.stderr, refused.text, text, ...Object.values(gateway.output)].join().includes(PASSWORD));
      assert.deepEqual([...Deno.readDirSync(folder.path), ...Deno.readDirSync(gateway.data)], []);
    },
  );
});

Deno.test("a failover to a standby that was behind is an event, and doubles no message, seq or id", async () => {
  await using primary = await startPostgres();
  await using standby = await primary.startStandby();
  const [logged, port] = [[], new FakePort()];
  const lines = {
    A: endOf("primary"),
    B: endOf("secondary"),
    C: { protocol: "async", port: "virtual://c", terminators: [13], idleGapMs: 0, mailbox: {} },
  };
  await using gateway = await gatewayOn(urlOf([primary.port, standby.port]), {
    lines,
    log: (event) => logged.push(event),
    openPort: (address, options) => (address === lines.C.port ? port.open : openPort)(address, options),
  });
  const [a, b, c] = ["A", "B", "C"].map((name) => gateway.catalogue.line(name).mailbox);
  const post = (text, waitMs = 60_000) => a.post({ text }, {}, { waitMs });
  const hear = (text) => port.listener.data(new TextEncoder().encode(text));
  await post("KEPT");
  await a.pause(1000);
  await post("QUEUED ON THE STANDBY", 0);

  await primary.waitForStandbys("");
  await standby.stop();
  a.resume();
  assert.equal((await post("LOST")).state, "delivered");
  hear("WEIGHT 12");
  await eventually(() => c.held > 0 && primary.sql("SELECT FROM inbox_blocks").then(({ length }) => length));
  await primary.stop("immediate");
  await standby.start();
  await standby.promote();

  // A POST that is in doubt here is not kept, since the standby refuses it.
  const next = await eventually(() => post("NEXT").catch(() => {}));
  assert.deepEqual([next.id > 3, next.state], [true, "delivered"]);
  assert.equal((await a.outbox.find(2, AT_ONCE)).state, "in-doubt");
  const received = await b.inbox.read(0, 9, AT_ONCE);
  assert.deepEqual(received.map(({ text, seq }) => [text, Math.min(seq, 4)]), [["KEPT", 1], ["NEXT", 4]]);
  hear("5 KG\r");
  const [tail] = await c.inbox.read(0, 9, { waitMs: 60_000 });
  assert.deepEqual([tail.text, tail.incomplete], ["5 KG\r", true]);
  const alarm = logged.find(({ data }) => data.cause === "lost");
  assert.match(`${alarm.critical} ${alarm.message}`, /^true .* has lost changes that it had acknowledged/);
});

Deno.test("TLS is used where it is offered, and the certificate is checked as sslmode says", async () => {
  using folder = scratchFolder();
  const tls = selfSignedCertificate();
  const [own, other] = [tls, selfSignedCertificate()].map(({ cert }, index) => {
    Deno.writeTextFileSync(`${folder.path}/${index}.pem`, cert);
    return `sslrootcert=${folder.path}/${index}.pem`;
  });
  await using postgres = await startPostgres({ tls });
  const byName = postgres.url.replace("127.0.0.1", "localhost");
  async function outcome(url) {
    const store = await PostgresStore.open(url).catch(({ message }) => message);
    if (typeof store === "string") return /certificate|signature|altnames/i.test(store) ? "refused" : store;
    const [{ ssl }] = await store.query("SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()", []);
    await store.close();
    return ssl ? "encrypted" : "clear";
  }
  const expected = {
    [postgres.url]: "encrypted",
    [`${postgres.url}?sslmode=disable`]: "clear",
    [`${postgres.url}?sslmode=require`]: "encrypted",
    [`${postgres.url}?sslmode=require&${other}`]: "refused",
    [`${postgres.url}?sslmode=verify-full`]: "refused",
    [`${postgres.url}?sslmode=verify-full&${other}`]: "refused",
    [`${postgres.url}?sslmode=verify-full&${own}`]: "encrypted",
    [`${byName}?sslmode=verify-full&${own}`]: "refused",
    [`${byName}?sslmode=verify-ca&${own}`]: "encrypted",
  };
  const found = {};
  for (const url of Object.keys(expected)) found[url] = await outcome(url);
  assert.deepEqual(found, expected);
  const listed = await linegate(["token", "list", "--store", `${postgres.url}?sslmode=verify-full&${own}`]);
  assert.deepEqual([listed.code, listed.stderr], [0, ""]);
});
