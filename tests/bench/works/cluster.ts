/** Nodes on PostgreSQL with a synchronous standby, each work beside one gateway on SQLite. */
import { setTimeout as sleep } from "node:timers/promises";
import { startCluster, startDevice } from "../../support/cluster.ts";
import { eventually, scratchFolder, startGateway } from "../../support/gateway-process.ts";
import { startPostgres } from "../../support/postgres.ts";
import { cpuMs, memoryMB, report, show, spread } from "../kit/figures.ts";
import { inBatches, times } from "../kit/lines.ts";
import { Reactor } from "../kit/reactor.ts";
import { mailboxTraffic } from "../kit/traffic.ts";
import { measureWire } from "./wire.ts";

const NODES = ["a", "b", "c"];
const [ROUNDS, MOVING_LINES] = [5, 100];
const [LINES, MESSAGE_EVERY_S, BUSY_SECONDS, IDLE_SECONDS, LONE_SECONDS] = [1000, 4, 60, 10, 20];
/** PostgreSQL may take this long to publish the counts of a connection that has gone idle. */
const STATISTICS_LAG_MS = 10_500;

async function startSite(stack, names) {
  const postgres = stack.use(await startPostgres());
  stack.use(await postgres.startStandby());
  return { postgres, cluster: stack.use(await startCluster(names, { ports: [postgres.port] })) };
}

const sum = (values) => values.reduce((total, value) => total + value, 0);

/** From the signal until every line has its port again, and a message has crossed the last. */
async function timeOutage(gateway, signal, device, next) {
  await sleep(1000 + Math.random() * 500);
  const [connections, began] = [device.calls.length, performance.now()];
  const survivor = await next(gateway.stop(signal));
  await eventually(() => device.calls.length >= connections + MOVING_LINES);
  const { state } = await survivor.ok("POST", `/v1/lines/L${MOVING_LINES - 1}/outbox?waitMs=30000`, { text: "BACK" });
  if (state !== "delivered") throw new Error(`the message is ${state}`);
  return (performance.now() - began) / 1000;
}

export async function takeover() {
  await using stack = new AsyncDisposableStack();
  const [device, folder] = [stack.use(startDevice()), stack.use(scratchFolder())];
  const { cluster } = await startSite(stack, ["a", "b"]);
  let alone = stack.use(await startGateway({ data: folder.path }));
  const definition = { protocol: "async", port: device.port, mailbox: {}, nodes: ["a", "b"] };
  for (const gateway of [cluster.a, alone]) {
    await inBatches(times(MOVING_LINES, String), (index) => gateway.ok("PUT", `/v1/lines/L${index}`, definition));
  }
  let [owner, other] = ["a", "b"];
  for (const signal of ["SIGKILL", "SIGTERM"]) {
    const [taken, restarted] = [[], []];
    while (taken.length < ROUNDS) {
      taken.push(await timeOutage(cluster[owner], signal, device, () => cluster[other]));
      await cluster[owner].ended;
      await cluster.start(owner);
      [owner, other] = [other, owner];
      restarted.push(
        await timeOutage(alone, signal, device, async (ended) => {
          await ended;
          return alone = stack.use(await startGateway({ data: folder.path }));
        }),
      );
    }
    report(`${MOVING_LINES} lines back after ${signal}: taken over by another node`, spread(taken, " s", 2));
    report(`${MOVING_LINES} lines back after ${signal}: SQLite, restarted at once`, spread(restarted, " s", 2));
  }
}

export async function clusterWire() {
  await using stack = new AsyncDisposableStack();
  await measureWire(stack.use(await startGateway()), [9600], "On SQLite, wire");
  await measureWire((await startSite(stack, ["a"])).cluster.a, [9600], "With a synchronous standby, wire");
}

/** What the primary does during `work`. Only transactions that write wait for the disk and the standby. */
async function costOf(postgres, work) {
  const sample = async () => {
    const [row] = await postgres.sql(`SELECT pg_snapshot_xmax(pg_current_snapshot())::text::float8 writes,
      xact_commit::float8 transactions, (pg_current_wal_lsn() - '0/0')::float8 "logBytes",
      ARRAY(SELECT pid FROM pg_stat_activity WHERE pid <> pg_backend_pid()) pids
      FROM pg_stat_database WHERE datname = current_database()`);
    const cpu = new Map(row.pids.flatMap((pid) => {
      try {
        return [[pid, cpuMs(pid)]];
      } catch {
        return [];
      }
    }));
    return { ...row, cpu, seconds: performance.now() / 1000 };
  };
  await sleep(STATISTICS_LAG_MS);
  const before = await sample();
  await work();
  await sleep(STATISTICS_LAG_MS);
  const after = await sample();
  const cost = ["writes", "transactions", "logBytes", "seconds"].map((key) => [key, after[key] - before[key]]);
  return {
    ...Object.fromEntries(cost),
    cpuMs: sum([...after.cpu].map(([pid, ms]) => ms - (before.cpu.get(pid) ?? 0))),
  };
}

/** Vacuumed first, or the server's own tidying of new tables would count as the cost of idling. */
async function idleCostOf(postgres, wait) {
  await postgres.sql("VACUUM ANALYZE");
  return costOf(postgres, () => wait(IDLE_SECONDS * 1000));
}

function reportIdle(work, { writes, transactions, logBytes, cpuMs, seconds }) {
  const [all, writing, bytes] = [transactions, writes, logBytes].map((count) => show(count / seconds));
  report(
    work,
    `${all} transactions a second, ${writing} of them writing; ${bytes} bytes of log; ` +
      `${show(cpuMs / seconds / 10, 1)}% of a core`,
  );
}

/** Less what the nodes cost when idle. */
function reportPerMessage(work, cost, idle, messages) {
  const each = (key, digits) => show((cost[key] - idle[key] * cost.seconds / idle.seconds) / messages, digits);
  report(
    work,
    `${each("transactions", 2)} transactions, ${each("writes", 2)} of them writing; ` +
      `${each("logBytes")} bytes of log; ${each("cpuMs", 2)} ms of the primary's processor time`,
  );
}

function runBusy(title, gateways, { stations, run }) {
  const cpuOfAll = () => sum(gateways.map(({ pid }) => cpuMs(pid)));
  const before = cpuOfAll();
  const behindMs = run(LINES / MESSAGE_EVERY_S, BUSY_SECONDS);
  const [sent, received] = ["received", "sent"].map((key) => sum(stations.map((station) => station[key])));
  const work = `${title}, 1,000 mailbox lines, a message every ${MESSAGE_EVERY_S} s each way for ${BUSY_SECONDS} s`;
  report(
    `${work}: sent, received`,
    `${show(sent)}, ${show(received)}; all checked, the last ${show(behindMs)} ms late`,
  );
  const longestMs = Math.max(...stations.map(({ longestWaitMs }) => longestWaitMs));
  const asked = sum(stations.map(({ timesAsked }) => timesAsked));
  report(`${work}: replies asked for again; a station's longest wait`, `${asked}; ${show(longestMs)} ms of 2,700`);
  const peakMB = Math.max(...gateways.map(({ pid }) => memoryMB(pid, "VmHWM")));
  const percent = (cpuOfAll() - before) / BUSY_SECONDS / 10;
  report(`${work}: a gateway's peak memory, processor of all`, `${show(peakMB)} MB, ${show(percent)}% of a core`);
}

export async function clusterBusy() {
  {
    using reactor = new Reactor();
    await using gateway = await startGateway();
    runBusy("SQLite", [gateway], await mailboxTraffic(reactor, gateway, LINES));
  }
  using reactor = new Reactor();
  await using stack = new AsyncDisposableStack();
  const { postgres, cluster } = await startSite(stack, NODES);
  const nodes = NODES.map((name) => cluster[name]);
  reportIdle("The database under three nodes with no lines", await idleCostOf(postgres, sleep));
  const traffic = await mailboxTraffic(reactor, nodes, LINES);
  reactor.runFor(3000);
  const idle = await idleCostOf(postgres, (ms) => reactor.runFor(ms));
  reportIdle("The same with 1,000 idle mailbox lines, each with a long poll", idle);
  const busy = await costOf(postgres, () => runBusy("Three nodes", nodes, traffic));
  reportPerMessage("A message of 64 bytes, at 500 a second", busy, idle, 2 * LINES / MESSAGE_EVERY_S * BUSY_SECONDS);
  const lone = await costOf(postgres, () => traffic.run(10, LONE_SECONDS));
  reportPerMessage("A message of 64 bytes, at 20 a second", lone, idle, 2 * 10 * LONE_SECONDS);
}
