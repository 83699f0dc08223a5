/** Which node a line belongs on. */
import { isNetworkPort } from "../../drivers/registry.ts";
import type { Definition } from "../../lines/config/attribute.ts";
import type { NodeRow } from "../../store/membership.ts";

export function mayGoAnywhere({ nodes, port, backupPort }: Definition): boolean {
  return !nodes && [port, backupPort].every((address) => !address || isNetworkPort(address));
}

/** The nodes that can reach the port, best first. Undefined if any can, or the line has no `home` yet. */
export function allowedNodes(definition: Definition, home: string | null): readonly string[] | undefined {
  return definition.nodes ?? (mayGoAnywhere(definition) || home === null ? undefined : [home]);
}

/** Chooses nodes for a series of lines, and counts each choice towards the next. */
export class Chooser {
  readonly #candidates: readonly NodeRow[];
  readonly #loads = new Map<string, number>();

  /** `owners` has a node's name once for each of its lines that may go anywhere. */
  constructor(nodes: readonly NodeRow[], owners: Iterable<string>) {
    this.#candidates = nodes.filter(({ isAlive, isLeaving }) => isAlive && !isLeaving);
    for (const name of owners) this.#count(name);
  }

  #count(name: string): void {
    this.#loads.set(name, (this.#loads.get(name) ?? 0) + 1);
  }

  /** The first of them that takes lines. */
  firstOf(names: readonly string[]): NodeRow | undefined {
    return names.values().map((name) => this.#candidates.find((node) => node.name === name)).find(Boolean);
  }

  /** The node with the fewest lines. */
  anywhere(): NodeRow | undefined {
    const load = ({ name }: NodeRow) => this.#loads.get(name) ?? 0;
    const node = this.#candidates.toSorted((a, b) => load(a) - load(b)).at(0);
    if (node) this.#count(node.name);
    return node;
  }
}
