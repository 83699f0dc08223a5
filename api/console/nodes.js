// @ts-check
/** The gateways that share a database, and moving a line from one to another. */
import { linePath, Problem, repeat, request } from "./api.js";
import { alertBox, badge, choices, confirmed, count, h, heading, update } from "./dom.js";
import { naturalOrder, table } from "./table.js";

/** @import { Line, Visit } from "./api.js" */
/** @typedef {{ name: string, url: string, alive: boolean, lines: number, version: string }} GatewayNode */

const REFRESH_MS = 2000;

/** In the order of their names. @param {AbortSignal} [signal] */
export async function readNodes(signal) {
  /** @type {{ nodes: GatewayNode[] }} */
  const { nodes } = await request("GET", "v1/nodes", { signal });
  return nodes.sort((a, b) => naturalOrder(a.name, b.name));
}

/** Asks where to, and hands the line over. @param {Line} line */
export async function moveLine({ name, node, definition }) {
  const others = (await readNodes())
    .filter((each) => each.alive && each.name !== node && (definition.nodes?.includes(each.name) ?? true));
  if (others.length === 0) throw new Problem({ detail: `No other node that can reach the port of ${name} is alive.` });
  const target = h("select", { "aria-label": "To node" }, ...choices(others.map((each) => [each.name])));
  const consequence = "It is handed over between messages. Its port is opened anew, and its opens end.";
  if (!await confirmed("Move", name, consequence, h("label", {}, `From ${node} to `, target))) return;
  await request("POST", `${linePath(name)}/move`, { body: { node: target.value } });
}

/** @param {GatewayNode} node */
function rowOf({ name, url, alive, lines, version }) {
  const cells = [
    h("a", { href: `#/lines?${new URLSearchParams({ node: name })}`, class: "name" }, name),
    alive ? badge("alive", "active") : badge("down", "failed"),
    h("code", {}, url),
    version,
    count(lines),
  ];
  return { key: name, cells };
}

/** @param {Visit} visit */
export function nodesView({ signal }) {
  const [status, list] = [alertBox(), h("div", { class: "scroll nodes" })];
  repeat({ signal, pauseMs: REFRESH_MS, status }, async () => {
    const rows = (await readNodes(signal)).map(rowOf);
    update(list, table(["Node", "State", "URL", "Version", ">Lines"], rows, "This gateway stands alone."));
  });
  return [heading("Nodes"), status, h("section", { class: "card" }, list)];
}
