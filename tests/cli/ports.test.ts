import assert from "node:assert/strict";
import { libc } from "../../drivers/linux/libc.ts";
import { findPorts } from "../../gateway/ports.ts";
import { linegate } from "../support/gateway-process.ts";

Deno.test("`linegate ports` prints the ports that are found, as a table or as JSON", async () => {
  const ports = JSON.parse(JSON.stringify(await findPorts()));
  const [table, json] = await Promise.all([linegate(["ports"]), linegate(["ports", "--json"])]);
  assert.deepEqual([table.code, json.code, JSON.parse(json.stdout)], [0, 0, { ports }]);
  const [heading, ...rows] = table.stdout.trimEnd().split("\n");
  assert.match(heading, ports.length > 0 ? /^Path +Driver/ : /^No serial port/);
  assert.deepEqual(rows.map((row) => row.split(" ")[0]), ports.map(({ path }) => path));
});

Deno.test("finding the ports opens nothing outside /sys", { ignore: Deno.build.os !== "linux" }, async () => {
  const symbols = libc();
  const { open } = symbols;
  const outside = [];
  symbols.open = (path, ...rest) => {
    const name = new TextDecoder().decode(path);
    if (name.startsWith("/sys/")) return open(path, ...rest);
    outside.push(name);
    return -1;
  };
  try {
    await findPorts();
  } finally {
    symbols.open = open;
  }
  assert.deepEqual(outside, []);
});
