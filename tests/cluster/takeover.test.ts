/** One fault at a time, on real nodes. `faults.test.ts` has them at random, under traffic. */
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { LEASE_MS } from "../../gateway/cluster/lease.ts";
import { lineOnce, startCluster, startDevice } from "../support/cluster.ts";
import { eventually } from "../support/gateway-process.ts";
import { PASSWORD, startPostgres } from "../support/postgres.ts";
import { subscribe } from "../support/http.ts";

const LINE = "/v1/lines/L";

async function startSite(names, definition) {
  const stack = new AsyncDisposableStack();
  try {
    const [postgres, device] = [stack.use(await startPostgres()), stack.use(startDevice())];
    const cluster = stack.use(await startCluster(names, { ports: [postgres.port], isProxied: true }));
    await cluster.a.ok("PUT", LINE, { protocol: "async", port: device.port, mailbox: {}, ...definition });
    return { postgres, device, cluster, [Symbol.asyncDispose]: () => stack.disposeAsync() };
  } catch (error) {
    await stack.disposeAsync();
    throw error;
  }
}

const startedOn = (via, name) => lineOnce(via, "L", ({ node, state }) => node === name && state === "STARTED");
const takeovers = async (node) =>
  (await node.ok("GET", "/v1/events?number=2020&line=L&after=0&waitMs=20000")).events.map(({ data }) => data);
const inbox = async (node, after = 0) =>
  (await node.ok("GET", `${LINE}/inbox?after=${after}&waitMs=30000`)).messages.map(({ data }) => atob(data));
const isReady = async (node) => (await node.request("GET", "/readyz")).status === 200;

Deno.test("kill -9: the lines are shared out, requests wait for them, and the node takes none back", async () => {
  await using site = await startSite(["a", "b", "c"], { nodes: ["a", "b"] });
  const { cluster, device, cluster: { a, b, c } } = site;
  await using others = startDevice();
  for (let index = 0; index < 6; index++) {
    await a.ok("PUT", `/v1/lines/N${index}`, { protocol: "async", port: others.port });
  }
  await device.send("ONE\r");
  assert.deepEqual(await inbox(c), ["ONE\r"]);
  await using stream = await subscribe(c, `${LINE}/inbox?after=1`);
  const poll = inbox(c, 1);
  await sleep(100);
  await a.stop("SIGKILL");
  assert.equal(await stream.next(), undefined);
  const listed = (await c.ok("GET", "/v1/lines")).lines.find(({ name }) => name === "L");
  assert.deepEqual([listed.state, listed.health, listed.problems[0].code], ["SUSPENDED", "down", "no-node"]);
  assert.equal((await c.ok("POST", `${LINE}/outbox?waitMs=30000`, { text: "OUT" })).state, "delivered");
  await device.send("TWO\r");
  assert.deepEqual(await poll, ["TWO\r"]);
  assert.deepEqual(await takeovers(b), [{ from: "a", to: "b", cause: "lease-lapsed" }]);
  const standing = async () => (await c.ok("GET", "/v1/nodes")).nodes.map(({ alive, lines }) => [alive, lines]);
  assert.deepEqual(await standing(), [[false, 0], [true, 4], [true, 3]]);
  await cluster.start("a");
  await sleep(1500);
  assert.deepEqual(await standing(), [[true, 0], [true, 4], [true, 3]]);
  assert.equal(device.heard(), "OUT");
});

Deno.test("SIGTERM hands lines over, and a mailbox outlives its port", async () => {
  await using site = await startSite(["a", "b", "c"], { nodes: ["a", "b"] });
  const { cluster, device, cluster: { a, b, c } } = site;
  await device.send("ONE\r");
  await inbox(c);
  assert.equal((await a.stop()).code, 0);
  await startedOn(c, "b");
  assert.deepEqual(await takeovers(c), [{ from: "a", to: "b", cause: "node-stopped" }]);
  await b.stop();
  const kept = await c.ok("GET", LINE);
  assert.deepEqual([kept.node, kept.state, kept.reason], ["c", "SUSPENDED", "none of its nodes is alive (a, b)"]);
  assert.deepEqual(await inbox(c), ["ONE\r"]);
  const { id } = await c.ok("POST", `${LINE}/outbox`, { text: "WAITED" });
  assert.equal((await c.request("POST", `${LINE}/move`, { node: "b" })).status, 409);
  assert.equal(device.calls.length, 2);
  await cluster.start("b");
  await startedOn(c, "b");
  assert.equal((await c.ok("GET", `${LINE}/outbox/${id}?waitMs=30000`)).state, "delivered");
});

Deno.test("an owner that was paused past its lease writes nothing more", async () => {
  await using site = await startSite(["a", "b"], { nodes: ["a", "b"], mailbox: undefined });
  const { device, cluster: { a, b } } = site;
  const open = `${LINE}/opens/${(await a.ok("POST", `${LINE}/opens`)).id}`;
  await b.ok("POST", `${open}/write`, { text: "FIRST" });
  await a.ok("POST", `${open}/writeread?waitMs=0`, { text: "ASK" });
  // Its next bid is due before the node's own timer for the lease.
  await using silent = startDevice();
  const bidding = { protocol: "bisync-point-to-point", port: silent.port, timeoutMs: 1000, retries: 255 };
  await a.ok("POST", `${(await a.openLine("BID", { ...bidding, nodes: ["a", "b"] })).open}/write?waitMs=0`, {
    text: "X",
  });
  await eventually(silent.heard);
  a.pause();
  const { status, body, headers } = await b.request("POST", `${open}/write`, { text: "PASSED ON" });
  assert.deepEqual([status, body.inDoubt, headers.get("retry-after")], [503, true, "1"]);
  await startedOn(b, "b");
  const direct = a.request("POST", `${open}/write`, { text: "DIRECT" });
  const bids = silent.heard();
  a.resume();
  await eventually(() => !silent.calls[0].isOpen);
  assert.equal(silent.heard(), bids);
  assert.notEqual((await direct).body.error, 0);
  await eventually(() => !device.calls[0].isOpen);
  await startedOn(a, "b");
  assert.deepEqual(device.calls.map(({ heard }) => heard), ["FIRSTASK", ""]);
});

Deno.test("a node that is cut off lets go before another takes over, but keeps a port that is its alone", async () => {
  await using site = await startSite(["a", "b"], { nodes: ["a", "b"] });
  const { cluster, device, cluster: { a, b } } = site;
  await using bound = startDevice();
  await a.ok("PUT", "/v1/lines/BOUND", { protocol: "async", port: bound.port, mailbox: {}, nodes: ["a"] });
  const { open } = await a.openLine("CALLS", { protocol: "async", port: "pty://calls" });
  const poll = a.ok("GET", `${LINE}/inbox?waitMs=120000`, undefined, { signal: AbortSignal.timeout(60_000) });
  await using stream = await subscribe(a, `${LINE}/inbox`);
  cluster.setPathToDatabase("a", "silent");
  assert.deepEqual(await poll, { messages: [] });
  await eventually(() => device.calls.length === 2);
  assert.deepEqual(device.calls.map(({ isOpen }) => isOpen), [false, true]);
  assert.deepEqual([await isReady(a), await isReady(b)], [false, true]);
  assert.equal((await a.request("GET", LINE)).status, 503);
  await lineOnce(b, "BOUND", ({ node, state }) => node === "b" && state === "SUSPENDED");
  await b.ok("POST", "/v1/lines/BOUND/outbox", { text: "FROM THE KEEPER" });
  await bound.send("MEANWHILE\r");
  assert.equal((await a.ok("POST", `${open}/write`, { text: "STILL" })).error, 0);
  assert.equal(await stream.next(), undefined);
  cluster.setPathToDatabase("a", "passing");
  await lineOnce(b, "BOUND", ({ node, mailbox }) => node === "a" && mailbox.inbox === 1 && mailbox.outbox === 0);
  const [{ data, incomplete }] = (await b.ok("GET", "/v1/lines/BOUND/inbox")).messages;
  assert.deepEqual([atob(data), incomplete], ["MEANWHILE\r", undefined]);
  assert.deepEqual(bound.calls.map(({ heard, isOpen }) => [heard, isOpen]), [["FROM THE KEEPER", true]]);
  await lineOnce(b, "CALLS", ({ node }) => node === "a");
  assert.equal((await b.ok("POST", `${open}/write`, { text: "AGAIN" })).error, 0);
  await startedOn(a, "b");
  const { events } = await b.ok("GET", "/v1/events?number=2021&after=0&waitMs=20000");
  assert.deepEqual(events.map(({ data }) => data.node), ["a"]);
  assert.ok(!(JSON.stringify(await b.ok("GET", "/v1/events?limit=1000")) + a.output.stderr).includes(PASSWORD));
});

Deno.test("while the database is away requests get 503, and afterwards each line is where it was", async () => {
  await using site = await startSite(["a", "b"], { nodes: ["b", "a"] });
  const { postgres, device, cluster, cluster: { a, b } } = site;
  await a.ok("POST", `${LINE}/move`, { node: "a" });
  await postgres.stop("immediate");
  await eventually(async () => !await isReady(a) && !await isReady(b));
  for (const node of [a, b]) {
    const { status, headers } = await node.request("POST", `${LINE}/outbox`, { text: "NO" });
    assert.deepEqual([status, headers.get("retry-after")], [503, "1"]);
    for (const path of ["/v1/lines", "/v1/nodes"]) assert.equal((await node.request("GET", path)).status, 503);
    await node.ok("GET", "/healthz");
  }
  await eventually(() => device.open().length === 0);
  await sleep(LEASE_MS / 2);
  cluster.setPathToDatabase("a", "refusing");
  await postgres.start();
  await eventually(() => isReady(b));
  await sleep(300);
  cluster.setPathToDatabase("a", "passing");
  await startedOn(b, "a");
  assert.equal((await b.ok("POST", `${LINE}/outbox?waitMs=30000`, { text: "YES" })).state, "delivered");
  assert.deepEqual([device.heard(), (await takeovers(b)).length], ["YES", 1]);
});

Deno.test("a node whose name was taken while it was paused stops", async () => {
  await using site = await startSite(["a"], {});
  const { cluster, device, cluster: { a: former } } = site;
  former.pause();
  await startedOn(await cluster.start("a"), "a");
  former.resume();
  await eventually(() => /another process has taken over as node a/.test(former.output.stderr));
  await eventually(() => device.open().length === 1);
  assert.ok(await isReady(cluster.a));
});

Deno.test("nodes that all start again share the lines, wherever those were last", async () => {
  await using site = await startSite(["a"], {});
  const { cluster, device } = site;
  for (const name of ["M", "N", "O"]) {
    await cluster.a.ok("PUT", `/v1/lines/${name}`, { protocol: "async", port: device.port });
  }
  await (await cluster.start("b")).stop();
  await cluster.a.stop();
  // Each waits for its former lease, so that they join together however slowly one starts.
  await site.postgres.sql("UPDATE nodes SET lease_until = now() + interval '1 hour'");
  const starting = Promise.all(["a", "b"].map((name) => cluster.start(name)));
  const waiting = "SELECT FROM pg_stat_activity WHERE query LIKE 'SELECT number revision%'";
  await eventually(async () => (await site.postgres.sql(waiting)).length >= 2);
  await site.postgres.sql("UPDATE nodes SET lease_until = now()");
  await starting;
  await eventually(() => device.open().length === 4);
  assert.deepEqual((await cluster.a.ok("GET", "/v1/nodes")).nodes.map(({ lines }) => lines), [2, 2]);
});

Deno.test("a former owner whose unfinished message another has delivered can have the line again", async () => {
  await using site = await startSite(["a", "b"], { protocol: "astm", nodes: ["a", "b"] });
  const { device, cluster: { a, b } } = site;
  const [ENQ, ACK, FIRST_FRAME] = ["\x05", "\x06", "\x021H|\r\x0305\r\n"];
  for (const [index, sent] of [ENQ, FIRST_FRAME].entries()) {
    await device.send(sent);
    await eventually(() => device.heard() === ACK.repeat(index + 1));
  }
  a.pause();
  await startedOn(b, "b");
  const [{ text, incomplete }] = (await b.ok("GET", `${LINE}/inbox?waitMs=30000`)).messages;
  assert.deepEqual([text, incomplete], ["H|\r", true]);
  a.resume();
  await eventually(async () => (await b.request("POST", `${LINE}/move`, { node: "a" })).status === 200);
  assert.equal((await startedOn(b, "a")).mailbox.inbox, 1);
  assert.deepEqual((await b.ok("GET", "/v1/events?number=5")).events, []);
});
