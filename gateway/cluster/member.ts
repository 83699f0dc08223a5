/** What the parts of a node share. */
import type { Services } from "../../lines/services.ts";
import type { NodeIdentity, NodeRow } from "../../store/membership.ts";
import type { Catalogue } from "../catalogue.ts";
import type { CommandQueue } from "../command-queue.ts";
import type { Directory } from "./directory.ts";
import type { LocalLines } from "./local-lines.ts";
import type { Mover } from "./mover.ts";
import { Chooser, mayGoAnywhere } from "./placement.ts";

export interface Host extends Services {
  readonly catalogue: Catalogue;
  readonly commandQueue: CommandQueue;
}

export interface Member {
  readonly self: NodeIdentity;
  readonly host: Host;
  readonly directory: Directory;
  readonly mover: Mover;
  readonly lines: LocalLines;
}

/** Why a line has changed nodes. */
export type TakeoverCause = "lease-lapsed" | "node-stopped" | "moved" | "nodes";

const CAUSES: Readonly<Record<TakeoverCause, string>> = {
  "lease-lapsed": "its owner's lease has lapsed",
  "node-stopped": "its owner is stopping",
  "moved": "an operator has moved it",
  "nodes": "its port is there",
};

export function announceTakeover(
  { host }: Member,
  name: string,
  { from, to, cause }: { readonly from: string; readonly to: string; readonly cause: TakeoverCause },
): void {
  host.events.raise("takeover", { name }, `from node ${from} to node ${to}: ${CAUSES[cause]}`, { from, to, cause });
}

/** No other node may take the line's port. */
export function isBoundTo({ name }: NodeIdentity, allowed: readonly string[] | undefined): boolean {
  return allowed?.length === 1 && allowed[0] === name;
}

/** `alsoOn` has a node's name for each line that is on its way there. */
export function chooserOf(directory: Directory, nodes: readonly NodeRow[], alsoOn: readonly string[] = []): Chooser {
  const free = directory.lines.filter(({ definition }) => !definition.multi && mayGoAnywhere(definition));
  return new Chooser(nodes, [...free.flatMap(({ line }) => directory.ownerOf(line)?.name ?? []), ...alsoOn]);
}
