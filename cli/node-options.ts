/** The options that make a gateway one of several. */
import { hostname } from "node:os";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { NodeOptions } from "../gateway/cluster/cluster.ts";
import { NODE_NAME_PATTERN, NODE_NAME_RULE } from "../lines/config/names.ts";

export interface GivenNodeOptions {
  readonly store?: string;
  readonly node?: string;
  readonly advertise?: string;
  readonly caFile?: string;
  readonly demo?: boolean;
}

const ANY_ADDRESS = ["0.0.0.0", "[::]"];

function parseName(name: string): string {
  if (!NODE_NAME_PATTERN.test(name)) throw new InvalidArgumentError(`It is no node's name: ${NODE_NAME_RULE}.`);
  return name;
}

function parseUrl(text: string): string {
  const url = URL.parse(text);
  if (!url || !/^https?:$/.test(url.protocol) || url.href !== url.origin + url.pathname) {
    throw new InvalidArgumentError("Use http://HOST:PORT or https://HOST:PORT.");
  }
  return url.href.replace(/\/+$/, "");
}

export function addNodeOptions(command: Command): Command {
  return command
    .addOption(
      new Option("--node <name>", "with --store: this gateway's name among the nodes (default: the host's)")
        .argParser(parseName).env("LINEGATE_NODE"),
    )
    .addOption(
      new Option("--advertise <url>", "with --store: where the other nodes reach this one (default: the URL served)")
        .argParser(parseUrl).env("LINEGATE_ADVERTISE"),
    )
    .option("--ca-file <file>", "with --store: the PEM authorities that sign the other nodes' certificates");
}

/** A node that forgot its `--store` would run its lines a second time, from a folder of its own. */
export function checkNodeOptions({ store, node, advertise, caFile, demo }: GivenNodeOptions): void {
  if (demo && store !== undefined) {
    throw new Error("--demo would leave its lines in a shared database: run it without --store and LINEGATE_STORE");
  }
  if (store === undefined && (node ?? advertise ?? caFile) !== undefined) {
    throw new Error("--node, --advertise and --ca-file are for gateways that share a database: give --store too");
  }
}

export function nodeOf({ store, node, advertise }: GivenNodeOptions, servedUrl: string): NodeOptions | undefined {
  if (store === undefined) return;
  const served = new URL(servedUrl);
  if (ANY_ADDRESS.includes(served.hostname)) served.hostname = hostname();
  const name = node ?? hostname();
  if (!NODE_NAME_PATTERN.test(name)) throw new Error(`the host's name cannot be a node's: give --node`);
  return { name, url: advertise ?? served.origin };
}
