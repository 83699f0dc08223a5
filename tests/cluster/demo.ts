/** `deno task demo:cluster`: a PostgreSQL of its own, three nodes, and stations that echo. Nothing is kept. */
import { setTimeout as sleep } from "node:timers/promises";
import { RealClock } from "../../base/real-clock.ts";
import { alignedTable } from "../../base/table.ts";
import { untilSignalled } from "../../cli/options.ts";
import { EVENTS } from "../../lines/monitor/events.ts";
import { Linegate } from "../../openapi/client.ts";
import { startSimulator } from "../../simulator/simulator.ts";
import { startNode } from "../support/cluster.ts";
import { freePort, startPostgres } from "../support/postgres.ts";

const NODES = ["a", "b", "c"];
const LINES = ["SHOP1", "SHOP2", "SHOP3", "SHOP4", "SHOP5", "SHOP6"];
const PROTOCOL = "bisync-point-to-point";
const [MESSAGE_EVERY_MS, REPORT_EVERY_MS, RESTART_AFTER_MS] = [1000, 5000, 20_000];

const stopping = new AbortController();
const { signal } = stopping;
void untilSignalled().then(() => stopping.abort());
const say = (text) => console.log(`${new Date().toTimeString().slice(0, 8)}  ${text}`);
const counts = { delivered: 0, "in-doubt": 0, failed: 0, echoed: 0, marked: 0 };

/** As a supervisor would, but slowly enough to watch. */
async function keepRunning(nodes, name, store) {
  while (true) {
    await nodes[name].ended;
    await sleep(100, undefined, { signal });
    say(`node ${name} has ended, and is started again in ${RESTART_AFTER_MS / 1000} s`);
    await sleep(RESTART_AFTER_MS, undefined, { signal });
    nodes[name] = await startNode(name, store, { args: ["--listen", new URL(nodes[name].url).host] });
    if (signal.aborted) return await nodes[name][Symbol.asyncDispose]();
    say(`node ${name} is back as process ${nodes[name].pid}. It takes no line until one is moved to it`);
  }
}

async function keepSending(line) {
  for (let number = 1;; number++) {
    const { state } = await line.send({ text: `SALE ${number}` }, { signal });
    counts[state]++;
    await sleep(MESSAGE_EVERY_MS, undefined, { signal });
  }
}

async function keepReceiving(line) {
  for await (const { possibleDuplicate } of line.receive({ signal })) counts[possibleDuplicate ? "marked" : "echoed"]++;
}

async function keepReporting(client) {
  while (true) {
    await sleep(REPORT_EVERY_MS, undefined, { signal });
    const { data } = await client.api.GET("/v1/nodes", { signal: AbortSignal.timeout(1000) }).catch(() => ({}));
    const nodes = data?.nodes.map(({ name, alive, lines }) => `${name}: ${alive ? `${lines} lines` : "dead"}`) ?? [];
    const { delivered, "in-doubt": inDoubt, failed, echoed, marked } = counts;
    const traffic = `${delivered} delivered, ${inDoubt} in doubt, ${failed} failed; ${echoed + marked} echoes`;
    say([...nodes, `${traffic}, ${marked} marked as possible repeats`].join(" | "));
  }
}

async function showTakeovers(client) {
  for await (const { line, message } of client.events({ number: EVENTS.takeover.number, after: 0, signal })) {
    say(`${line} went ${message}`);
  }
}

function guideFor({ a, b, c }) {
  const rows = [a, b, c].map(({ name, pid, url }) => [`  ${name}`, String(pid), `${url}/`]);
  return `
Three nodes share ${LINES.length} BISYNC lines. A service sends a message a second on each, and a station sends it back.

${alignedTable([["  Node", "Process", "Console"], ...rows])}

In another terminal, kill node a, and watch its lines move, here or in the console of another:

  kill -9 ${a.pid}
  curl ${b.url}/v1/nodes

Or stop a node in order, and move a line by hand:

  kill ${c.pid}
  curl ${b.url}/v1/lines/SHOP1/move -d '{"node": "b"}'

Ctrl-C ends the demo.
`;
}

async function run(stack) {
  console.log("Starting PostgreSQL and three nodes...");
  const [postgres, clock, nodes] = [stack.use(await startPostgres()), new RealClock(), {}];
  stack.defer(() => Promise.all(Object.values(nodes).map((node) => node[Symbol.asyncDispose]())));
  for (const name of NODES) nodes[name] = await startNode(name, postgres.url);
  for (const line of LINES) {
    const address = `127.0.0.1:${freePort()}`;
    const definition = { protocol: PROTOCOL, port: `tcp-listen://${address}` };
    stack.adopt(await startSimulator({ definition, echo: true, clock }), (station) => station.stop());
    await nodes.a.ok("PUT", `/v1/lines/${line}`, { protocol: PROTOCOL, port: `tcp://${address}`, mailbox: {} });
  }
  console.log(guideFor(nodes));
  const client = new Linegate({ url: NODES.map((name) => nodes[name].url) });
  await Promise.all([
    ...NODES.map((name) => keepRunning(nodes, name, postgres.url)),
    ...LINES.map((name) => client.line(name)).flatMap((line) => [keepSending(line), keepReceiving(line)]),
    keepReporting(client),
    showTakeovers(client),
  ]);
}

{
  await using stack = new AsyncDisposableStack();
  await run(stack).catch((error) => {
    if (signal.aborted) return;
    console.error(`The demo has failed: ${error.message}`);
    Deno.exitCode = 1;
  });
  stopping.abort();
}
Deno.exit();
