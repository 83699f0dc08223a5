/** Runs `action` on each item, a few at a time. */
export async function inBatches(items, action) {
  const results = [];
  for (let from = 0; from < items.length; from += 50) {
    results.push(...await Promise.all(items.slice(from, from + 50).map((item, index) => action(item, from + index))));
  }
  return results;
}

export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** Defines L0, L1 and so on, one on each pty, and on each of several nodes in turn. Gives their paths. */
export function defineLines(gateways, ptys, definition) {
  const nodes = [gateways].flat();
  return inBatches(ptys, async ({ path }, index) => {
    const gateway = nodes[index % nodes.length];
    const { state, reason } = await gateway.ok("PUT", `/v1/lines/L${index}`, { ...definition, port: path });
    if (state !== "STARTED") throw new Error(reason);
    return `/v1/lines/L${index}`;
  });
}

/** Gives the paths that the lines' calls begin with. */
export async function openLines(gateway, ptys, definition) {
  return inBatches(await defineLines(gateway, ptys, definition), async (line) => {
    const { id } = await gateway.ok("POST", `${line}/opens`, { leaseMs: 600_000 });
    return `${line}/opens/${id}`;
  });
}

/** The sum of one of their `totals` over the lines. */
export async function total(gateway, lines, counter) {
  const values = await inBatches(lines, async (line) => (await gateway.ok("GET", line)).totals[counter]);
  return values.reduce((sum, value) => sum + value);
}
