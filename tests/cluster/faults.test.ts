/** Three real nodes and a database with a synchronous standby, under seeded faults, with traffic both ways. */
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { LEASE_MS } from "../../gateway/cluster/lease.ts";
import { BLOCK_BYTES, recordsOf, textOf } from "../mailbox/ledger.ts";
import { NoisyWire } from "../protocols/bisync/noisy-wire.ts";
import { startCluster } from "../support/cluster.ts";
import { eventually, startGateway } from "../support/gateway-process.ts";
import { startPostgres } from "../support/postgres.ts";
import { startTerminalServer } from "./terminal-server.ts";
import { audit, figuresOf, startService } from "./traffic.ts";

/** One of each kind. `deno task test:takeover` makes it 200. */
const FAULTS = Number(Deno.env.get("FAULTS") ?? 7);
const SEED = Number(Deno.env.get("SEED") ?? 1);
const NODES = ["a", "b", "c"];
const LINES = [
  ["P1", "bisync-point-to-point", textOf],
  ["P2", "bisync-point-to-point", textOf],
  ["LAB", "astm", recordsOf],
];

/** Each gets the name of a node that has a line, and ends with all that it broke mended. */
const KINDS = {
  async "kill -9"({ cluster, chance, trafficFlows }, victim) {
    await cluster[victim].stop("SIGKILL");
    // A supervisor may restart it before its lease has lapsed.
    if (chance.below(3) > 0) await trafficFlows();
    await cluster.start(victim);
  },
  async "SIGSTOP past the lease"({ cluster, chance, trafficFlows }, victim) {
    cluster[victim].pause();
    // Some wake just as their lines are being taken.
    await (chance.below(2) ? trafficFlows() : sleep(LEASE_MS - 500 + chance.below(800)));
    cluster[victim].resume();
  },
  async SIGTERM({ cluster, trafficFlows }, victim) {
    assert.equal((await cluster[victim].stop()).code, 0, cluster[victim].output.stderr.slice(-2000));
    await trafficFlows();
    await cluster.start(victim);
  },
  async "a node cut off from the database"({ cluster, chance, trafficFlows }, victim) {
    const mode = ["silent", "no-answers", "refusing"][chance.below(3)];
    cluster.setPathToDatabase(victim, mode);
    await (chance.below(3) > 0 ? trafficFlows() : sleep(500 + chance.below(LEASE_MS)));
    cluster.setPathToDatabase(victim, "passing");
  },
  async "commits that get no answer"({ cluster, chance }) {
    for (let left = 1 + chance.below(4); left > 0; left--) {
      const spells = { "no-answers": chance.below(120), refusing: chance.below(2) * chance.below(700), passing: 300 };
      for (const [mode, ms] of Object.entries(spells)) {
        for (const name of NODES) cluster.setPathToDatabase(name, mode);
        await sleep(ms);
      }
    }
  },
  async "database restart"({ database, chance }) {
    await database.primary.stop(chance.below(2) ? "fast" : "immediate");
    await sleep(chance.below(2) * chance.below(LEASE_MS + 1000));
    await database.primary.start();
  },
  async "failover to the standby"({ database }) {
    const [former, next] = [database.primary, database.standby];
    await former.stop("immediate");
    await next.promote();
    [database.primary, database.standby] = [next, await next.startStandby()];
    database.hosts[database.hosts.indexOf(former)] = database.standby;
    await former[Symbol.asyncDispose]();
  },
};

async function startDatabase(stack) {
  const database = { primary: await startPostgres() };
  stack.defer(() => Promise.all([database.primary, database.standby].map((host) => host?.[Symbol.asyncDispose]())));
  database.standby = await database.primary.startStandby();
  return Object.assign(database, { hosts: [database.primary, database.standby] });
}

async function startLine(stack, cluster, far, [line, protocol, makeText], index) {
  const definition = { protocol, mailbox: { blockBytes: BLOCK_BYTES, maxTries: 100 } };
  const path = `/v1/lines/${line}`;
  const station = { ...definition, port: "tcp-listen://127.0.0.1:0", station: "secondary", timeoutMs: 550 };
  const wire = stack.use(await startTerminalServer(Number(/\d+$/.exec((await far.ok("PUT", path, station)).farEnd))));
  await cluster.a.ok("PUT", path, { ...definition, port: wire.port, station: "primary", timeoutMs: 500 });
  const [ours, theirs] = [["N", () => NODES.map((name) => cluster[name])], ["S", () => [far]]].map((
    [label, gateways],
    side,
  ) => stack.use(startService({ line, label, makeText, gateways, seed: SEED * 100 + index * 2 + side })));
  return { path, wire, ours, theirs };
}

function shuffled(items, chance) {
  return items.map((item) => [chance.below(1_000_000), item]).sort(([a], [b]) => a - b).map(([, item]) => item);
}

function sumOf(rows) {
  return Object.fromEntries(Object.keys(rows[0]).map((key) => [key, rows.reduce((sum, row) => sum + row[key], 0)]));
}

Deno.test(`${FAULTS} faults lose nothing, double nothing without a mark, and never give a line two owners`, async () => {
  await using stack = new AsyncDisposableStack();
  const database = await startDatabase(stack);
  const ports = [0, 1].map((index) => () => database.hosts[index].port);
  const cluster = stack.use(await startCluster(NODES, { ports, isProxied: true }));
  const far = stack.use(await startGateway());
  const lines = [];
  for (const [index, row] of LINES.entries()) lines.push(await startLine(stack, cluster, far, row, index));
  const services = lines.flatMap(({ ours, theirs }) => [ours, theirs]);
  const chance = new NoisyWire(SEED, 0);

  /** More than can have been waiting, unread, in an inbox. */
  async function trafficFlows(what = "traffic") {
    await sleep(300);
    const goals = services.map(({ arrivals }) => arrivals.length + 7);
    const hasFlowed = (service) => service.arrivals.length >= goals[services.indexOf(service)];
    await eventually(() => {
      for (const service of services) service.checkHealthy();
      return services.every(hasFlowed);
    }, what).catch(async (error) => {
      if (error instanceof assert.AssertionError) throw error;
      const stuck = lines.filter(({ ours, theirs }) => ![ours, theirs].every(hasFlowed));
      for (const { path } of stuck) {
        const events = `/v1/events?limit=30&line=${path.split("/").at(-1)}`;
        for (const shown of [path, `${path}/trace?format=text&limit=30`, events]) {
          console.error((await cluster.a.request("GET", shown)).text);
        }
      }
      throw error;
    });
  }

  const allReady = () =>
    Promise.all(
      NODES.map((name) => eventually(async () => (await cluster[name].request("GET", "/readyz")).status < 300)),
    );
  const endedSoFar = () =>
    sumOf(lines.flatMap(({ ours, theirs }) => [figuresOf(ours, theirs), figuresOf(theirs, ours)]));
  const byKind = {};
  await trafficFlows();
  for (let [made, kinds] = [0, []]; made < FAULTS; made++) {
    if (kinds.length === 0) kinds = shuffled(Object.keys(KINDS), chance);
    const [kind, victim, { path }] = [kinds.pop(), NODES[chance.below(3)], lines[chance.below(lines.length)]];
    const before = endedSoFar();
    await eventually(async () => (await cluster.a.request("POST", `${path}/move`, { node: victim })).status === 200);
    await sleep(100 + chance.below(400));
    await KINDS[kind]({ cluster, database, chance, trafficFlows }, victim);
    await allReady();
    await trafficFlows(`traffic after fault ${made + 1}, ${kind}`);
    assert.deepEqual(lines.flatMap(({ wire }) => wire.lateWrites), [], `a former owner wrote, after ${kind}`);
    const after = endedSoFar();
    const added = Object.fromEntries(Object.keys(after).map((key) => [key, after[key] - before[key]]));
    byKind[kind] = sumOf([{ faults: 1, ...added }, byKind[kind] ?? []].flat());
  }

  for (const service of services) service.stopPosting();
  for (const { isDrained } of services) await eventually(isDrained);
  for (const service of services) await service.stopLine();
  for (const { hasReadAll } of services) await eventually(hasReadAll);
  for (const service of services) service.checkHealthy();
  const figures = {
    "from the nodes": sumOf(lines.map(({ ours, theirs }) => audit(ours, theirs))),
    "to the nodes": sumOf(lines.map(({ ours, theirs }) => audit(theirs, ours))),
  };
  assert.deepEqual(await database.primary.sql("SELECT message FROM events WHERE number IN (5, 6)"), []);
  if (Deno.env.has("FAULTS")) console.table({ ...byKind, ...figures });
});
