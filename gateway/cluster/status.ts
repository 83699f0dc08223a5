/** The nodes, and the lines for which no node answers, as the faces show them. */
import type { Definition } from "../../lines/config/attribute.ts";
import { type LineStatus, statusOf } from "../status.ts";
import type { Principal } from "../tokens.ts";
import type { Member } from "./member.ts";

export interface NodeStatus {
  readonly name: string;
  readonly url: string;
  readonly alive: boolean;
  readonly lines: number;
  readonly version: string;
}

/** In name order. A node that is not alive has no lines. */
export function nodesOf({ directory }: Member): NodeStatus[] {
  const byOwner = Map.groupBy(directory.lines, ({ line }) => directory.ownerOf(line)?.name);
  return directory.nodes.map(({ name, url, isAlive, version }) => (
    { name, url, alive: isAlive, lines: byOwner.get(name)?.length ?? 0, version }
  ));
}

/** All that is known of a line without its owner: its definition. Undefined if even that cannot be used. */
export function unansweredStatus(
  { directory, lines, host: { catalogue } }: Member,
  name: string,
  definition: Definition,
  viewer: Principal,
): LineStatus | undefined {
  const node = directory.ownerOf(name)?.name;
  const reason = lines.troubleOf(name) ?? (node ? `node ${node} does not answer for it` : "it is being taken over");
  const detail = `${reason}. If this lasts, check that each node can reach the others at the URLs in /v1/nodes`;
  try {
    const line = catalogue.create(name, catalogue.resolve(definition));
    const status = statusOf(line, viewer);
    line.close();
    return { ...status, state: "SUSPENDED", reason, node, problems: [{ code: "no-node", detail }], mailbox: undefined };
  } catch {
    return undefined;
  }
}
