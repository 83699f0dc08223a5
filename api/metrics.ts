import { Counter, Gauge, Registry } from "prom-client";
import { VERSION } from "../base/version.ts";
import type { Cluster } from "../gateway/cluster/cluster.ts";
import { nodesOf } from "../gateway/cluster/status.ts";
import type { Gateway } from "../gateway/gateway.ts";
import { healthOf } from "../gateway/health.ts";
import { HEALTHS, PROBLEMS } from "../lines/diagnosis/problems.ts";
import { SUMMARY_STATES } from "../lines/line.ts";
import { COUNTER_NAMES, COUNTERS, type Statistics } from "../lines/monitor/statistics.ts";
import type { MailboxStatus } from "../mailbox/mailbox.ts";

const TOTALS: (readonly [keyof Statistics["totals"], string, string])[] = [
  ...COUNTER_NAMES.map((name) =>
    [name, name.replace(/[A-Z]/g, (c) => `_${c.toLowerCase()}`), COUNTERS[name].meaning] as const
  ),
  ["bytesSent", "sent_bytes", "Bytes given to the port"],
  ["bytesReceived", "received_bytes", "Bytes that came from the port"],
  ["portLosses", "port_losses", "Times that the port was lost"],
];

const DEPTHS: (readonly [keyof MailboxStatus, string, string])[] = [
  ["inbox", "inbox_messages", "Messages in the inbox"],
  ["inboxBytes", "inbox_bytes", "Bytes in the inbox"],
  ["inboxFull", "inbox_full", "1 while nothing is acknowledged for want of room"],
  ["outbox", "outbox_messages", "Messages that are queued or being sent"],
  ["outboxBytes", "outbox_bytes", "Bytes that are queued or being sent"],
  ["inDoubt", "outbox_in_doubt_messages", "Messages that may or may not have arrived"],
];

/** As of this node's last look at the store. */
function measureNodes(cluster: Cluster, gauge: (name: string, help: string, ...labels: string[]) => Gauge): void {
  const { self, directory } = cluster;
  gauge("node_info", "This node's name", "node").set({ node: self.name }, 1);
  gauge("node_ready", "1 while this node can use the database").set(Number(!cluster.whyNotReady));
  gauge("store_synchronous_standby", "1 if each commit waits for a standby").set(
    Number(directory.hasSynchronousStandby),
  );
  gauge("unowned_lines", "Lines that no live node has").set(
    directory.lines.filter(({ line }) => !directory.ownerOf(line)).length,
  );
  const alive = gauge("node_alive", "1 for each node whose lease holds", "node");
  const lines = gauge("node_lines", "The lines that each node has", "node");
  for (const node of nodesOf(cluster)) {
    alive.set({ node: node.name }, Number(node.alive));
    lines.set({ node: node.name }, node.lines);
  }
}

/** A registry is filled for each scrape, from counts that the lines keep anyway, so metrics cost the lines nothing. */
function registryOf({ catalogue: { lines }, cluster }: Gateway): Registry {
  const registry = new Registry();
  const options = (name: string, help: string, labelNames: string[]) => ({
    name: `linegate_${name}`,
    help,
    labelNames,
    registers: [registry],
  });
  const gauge = (name: string, help: string, ...labels: string[]) => new Gauge(options(name, help, labels));
  const counter = (name: string, help: string, ...labels: string[]) =>
    new Counter(options(`${name}_total`, help, labels));

  gauge("build_info", "The gateway's version", "version").set({ version: VERSION }, 1);
  gauge("resident_memory_bytes", "The process's resident memory").set(Deno.memoryUsage().rss);
  gauge("start_time_seconds", "When the process started, since 1970").set(Math.round(performance.timeOrigin / 1000));
  if (cluster) measureNodes(cluster, gauge);
  const info = gauge("line_info", "Each line's protocol", "line", "protocol");
  const states = gauge("line_state", "1 for the state that the line is in", "line", "state");
  const healths = gauge("line_health", "1 for the health that the line has", "line", "health");
  const problems = gauge("line_problem", "1 for each problem that the line has", "line", "code", "health");
  const opens = gauge("line_opens", "Opens of the line", "line");
  const operations = counter("operations", "Operations that have ended, by error number", "line", "error");
  const totals = TOTALS.map(([key, name, help]) => [key, counter(name, help, "line")] as const);
  const depths = DEPTHS.map(([key, name, help]) => [key, gauge(name, help, "line")] as const);

  for (const each of lines) {
    const { name: line, state: current, settings, statistics, mailbox, opens: { count } } = each;
    info.set({ line, protocol: settings.protocol }, 1);
    for (const state of SUMMARY_STATES) states.set({ line, state }, Number(state === current));
    opens.set({ line }, count);
    for (const [error, count] of statistics.completions) operations.inc({ line, error }, count);
    for (const [key, metric] of totals) metric.inc({ line }, statistics.totals[key]);
    const status = mailbox.status();
    const found = healthOf(each, status);
    for (const health of HEALTHS) healths.set({ line, health }, Number(health === found.health));
    for (const { code } of found.problems) problems.set({ line, code, health: PROBLEMS[code] }, 1);
    if (status) { for (const [key, metric] of depths) metric.set({ line }, Number(status[key])); }
  }
  return registry;
}

export async function metricsOf(gateway: Gateway): Promise<Response> {
  const registry = registryOf(gateway);
  return new Response(await registry.metrics(), { headers: { "content-type": registry.contentType } });
}
