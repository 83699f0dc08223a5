import { setTimeout as sleep } from "node:timers/promises";
import { Command, InvalidArgumentError, Option } from "commander";
import { isLoopback } from "../api/access.ts";
import { listen, type ListenOptions } from "../api/server.ts";
import { RealClock } from "../base/real-clock.ts";
import { messageOf } from "../base/refusal.ts";
import { ConfigurationRefusal } from "../gateway/boot.ts";
import { Gateway } from "../gateway/gateway.ts";
import { descriptorLimit, raiseDescriptorLimit } from "../gateway/ports.ts";
import { TokenRing } from "../gateway/tokens.ts";
import { catchUncaught } from "../lines/monitor/faults.ts";
import { openStore } from "../store/open.ts";
import type { ConfigFile } from "./config-file.ts";
import { Log, type LogFormat } from "./log.ts";
import { addNodeOptions, checkNodeOptions, type GivenNodeOptions, nodeOf } from "./node-options.ts";
import { dataOption, DEFAULT_ADDRESS, storeOption, untilSignalled } from "./options.ts";
import { readTextFile } from "./text-file.ts";

/** The process is gone this long after SIGTERM, whatever is stuck. What was committed is safe either way. */
const STOP_LIMIT_MS = 1700;
/** On top of that for a modem, which would otherwise be left in its call. */
const HANG_UP_LIMIT_MS = 6000;
/** Descriptors that a line may need: its port, the far end of a pty, and a client's connection or two. */
const DESCRIPTORS_PER_LINE = 5;
const OTHER_DESCRIPTORS = 100;

interface ServeOptions extends GivenNodeOptions {
  readonly listen: Pick<ListenOptions, "hostname" | "port">;
  readonly data: string;
  readonly config?: string;
  readonly tlsCert?: string;
  readonly tlsKey?: string;
  readonly allowPort?: string[];
  readonly logFormat: LogFormat;
}

function parseAddress(address: string): ServeOptions["listen"] {
  const [, bracketed, plain, port] = /^(?:\[(.+)\]:|([^:]*):)?(\d{1,5})$/.exec(address) ?? [];
  if (port === undefined || Number(port) > 65535) {
    throw new InvalidArgumentError(`Use HOST:PORT, such as ${DEFAULT_ADDRESS}.`);
  }
  return { hostname: bracketed ?? (plain || "127.0.0.1"), port: Number(port) };
}

async function readTls({ tlsCert, tlsKey }: ServeOptions): Promise<ListenOptions["tls"]> {
  if (!tlsCert && !tlsKey) return;
  if (!tlsCert || !tlsKey) throw new Error("--tls-cert and --tls-key go together");
  return { cert: await readTextFile(tlsCert), key: await readTextFile(tlsKey) };
}

async function readConfig(path: string | undefined): Promise<ConfigFile | undefined> {
  if (path === undefined) return;
  const { ConfigFile } = await import("./config-file.ts");
  return new ConfigFile(path, await readTextFile(path));
}

function warnOfDescriptorLimit(gateway: Gateway, log: Log): void {
  const [lines, limit] = [gateway.catalogue.lines.length, descriptorLimit()];
  const wanted = lines * DESCRIPTORS_PER_LINE + OTHER_DESCRIPTORS;
  if (limit === undefined || limit >= wanted) return;
  log.notice(`the descriptor limit is ${limit}, too low for ${lines} lines: raise it to ${wanted} (ulimit -n)`, true);
}

/** Starts everything. Disposing of `running` stops it in the reverse order. */
async function start(
  options: ServeOptions,
  isScratch: boolean,
  log: Log,
  running: AsyncDisposableStack,
): Promise<Gateway> {
  checkNodeOptions(options);
  const [config, tls] = [await readConfig(options.config), await readTls(options)];
  const authorities = options.caFile && await readTextFile(options.caFile);
  const data = isScratch ? Deno.makeTempDirSync({ prefix: "linegate-demo-" }) : options.data;
  if (isScratch) running.defer(() => Deno.remove(data, { recursive: true }));
  const store = running.adopt(await openStore({ data, store: options.store }, "gateway"), (store) => store.close());
  const { hostname } = options.listen;
  const clock = new RealClock();
  const tokens = new TokenRing(store, clock);
  await tokens.refresh();
  if (!tokens.required && !isLoopback(hostname)) {
    throw new Error(
      `with no token set up the gateway listens on loopback only, not on ${hostname}. ` +
        "First run `linegate token create NAME --role operator`, with the same --data or --store",
    );
  }
  raiseDescriptorLimit();
  const warn = (message: string) => log.notice(message, true);
  const server = running.adopt(listen({ ...options.listen, tls, warn }), (server) => server.close());
  const gateway = await Gateway.start({
    store,
    clock,
    lines: config?.lines,
    node: nodeOf(options, server.url),
    allowedPorts: options.allowPort,
    log: (event) => log.write(event),
  }).catch((error) => {
    throw config && error instanceof ConfigurationRefusal
      ? config.fault(["lines", ...error.path], error.message)
      : error;
  });
  running.use(catchUncaught((error) => gateway.faults.uncaught(error)));
  const demo = options.demo
    ? await (await import("./demo.ts")).startDemo(gateway, server.url, tokens.required)
    : undefined;
  if (demo) running.defer(() => demo.stop());
  const { cluster } = gateway;
  const forwarder = cluster && new (await import("../api/cluster/forwarder.ts")).Forwarder(cluster, authorities);
  if (forwarder) running.defer(() => forwarder.close());
  running.defer(() => gateway.stop());
  server.serve(gateway, tokens, forwarder);
  if (cluster && !cluster.directory.hasSynchronousStandby) {
    log.notice("the database has no synchronous standby, so a failover of it can lose what was acknowledged");
  }
  warnOfDescriptorLimit(gateway, log);
  if (!isLoopback(hostname) && !tls) log.notice("tokens and messages cross the network in clear: see --tls-cert", true);
  await Promise.race([log.flushed(), sleep(100)]);
  console.log(`Linegate is listening on ${server.url}`);
  if (demo) console.log(demo.guide);
  return gateway;
}

function stopLimitMs(gateway: Gateway | undefined): number {
  const hasCall = gateway?.catalogue.lines.some((line) => (line.connection?.port?.call?.state ?? "idle") !== "idle");
  return STOP_LIMIT_MS + (hasCall ? HANG_UP_LIMIT_MS : 0);
}

async function serve(options: ServeOptions, command: Command): Promise<void> {
  const log = new Log(options.logFormat);
  const running = new AsyncDisposableStack();
  let gateway: Gateway | undefined;
  const signalled = untilSignalled().then(() => void setTimeout(() => Deno.exit(0), stopLimitMs(gateway)));
  let status = 0;
  try {
    const isScratch = Boolean(options.demo) && command.getOptionValueSource("data") === "default";
    gateway = await start(options, isScratch, log, running);
    const { cluster } = gateway;
    const displaced = await Promise.race(cluster ? [signalled, cluster.displaced] : [signalled]);
    if (displaced) throw displaced;
  } catch (error) {
    // With a JSON log every line must be JSON, this one too.
    if (options.logFormat === "text") throw error;
    log.notice(messageOf(error), true);
    status = 1;
  } finally {
    await running.disposeAsync();
    await Promise.race([log.flushed(), sleep(100)]);
  }
  Deno.exit(status);
}

export function serveCommand(): Command {
  const repeated = (value: string, earlier: string[] = []) => [...earlier, value];
  const command = new Command("serve")
    .description("Run the gateway")
    .addOption(
      new Option("--listen <host:port>", "the address to serve; beyond loopback it needs a token")
        .argParser(parseAddress).default(parseAddress(DEFAULT_ADDRESS), DEFAULT_ADDRESS).env("LINEGATE_LISTEN"),
    )
    .addOption(dataOption())
    .addOption(storeOption());
  return addNodeOptions(command)
    .option("--config <file>", "YAML or JSON whose `lines` are defined at the start")
    .option("--demo", "add a line of each protocol with a simulated far end; without --data nothing is kept")
    .option("--tls-cert <file>", "serve HTTPS with this PEM certificate chain")
    .option("--tls-key <file>", "the certificate's PEM private key")
    .option("--allow-port <pattern>", "let lines use only such ports, as in '/dev/ttyUSB*'; repeatable", repeated)
    .addOption(new Option("--log-format <format>", "how events are logged").choices(["text", "json"]).default("text"))
    .action(serve);
}
