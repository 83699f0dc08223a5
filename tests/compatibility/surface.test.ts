/** Every route, field, number, metric, flag and export of the release is still there. */
import assert from "node:assert/strict";
import { globSync } from "node:fs";
import { join } from "node:path";
import { facingMailboxes } from "../support/facing-lines.ts";
import { fromRoot, linegate, startGateway } from "../support/gateway-process.ts";
import { breaksBetween } from "./openapi-breaks.ts";
import { unpackRelease } from "./release.ts";

const read = (path) => Deno.readTextFileSync(fromRoot(path));
const COMMANDS = ["", "serve", "scf", "simulate", "ports", "token", "token create", "token list", "token revoke"];

function assertKept(released, present, what) {
  assert.ok(released.length > 0, `the release has no ${what}`);
  assert.deepEqual(released.filter((item) => !present.includes(item)), [], `${what} that are gone`);
}

const matches = (text, pattern) => [...text.matchAll(pattern)].map((match) => match.slice(1).join(" "));

Deno.test("the OpenAPI document has all of the release's routes and fields, and asks no more", () => {
  using release = unpackRelease();
  const released = JSON.parse(release.read("openapi/openapi.json"));
  assert.deepEqual(breaksBetween(released, JSON.parse(read("openapi/openapi.json"))), []);

  const damaged = structuredClone(released);
  const { schemas } = damaged.components;
  delete damaged.paths["/v1/ports"];
  delete schemas.OperationResult.properties.mcw;
  schemas.LineState.enum.pop();
  schemas.ReadRequest.required = ["tag"];
  schemas.OpenRequest.properties.leaseMs.maximum = 1;
  const found = breaksBetween(released, damaged).join("\n");
  for (const fault of [/ports is gone/, /mcw is gone/, /be "CONVERSATIONAL"/, /tag has become/, /tighter maximum/]) {
    assert.match(found, fault);
  }
});

Deno.test("errors and events keep their numbers and names", () => {
  using release = unpackRelease();
  for (const page of ["docs/reference/errors.md", "docs/reference/events.md"]) {
    const [released, present] = [release.read(page), read(page)].map((text) =>
      matches(text, /^\| (-?\d+) +\| (\S+)/gm)
    );
    assertKept(released, present, page);
  }
});

Deno.test("a running gateway keeps the release's SPI numbers, metrics and defaults", async () => {
  using release = unpackRelease();
  await using released = await startGateway({ root: release.root });
  await using present = await startGateway();
  const compare = async (what, list) => assertKept(await list(released), await list(present), what);

  await compare("SPI numbers", async (gateway) => {
    const { subsystems, commands, objectTypes, tokens, errors } = await gateway.ok("GET", "/v1/spi/tokens");
    return [...subsystems, ...commands, ...objectTypes, ...tokens, ...errors].flatMap((row) => [
      `${row.name ?? row.prefix} ${row.number} ${row.code} ${row.type}`,
      ...Object.entries(row.values ?? {}).map((value) => `${row.name} ${value}`),
    ]);
  });

  await compare("metrics", async (gateway) => {
    await (await facingMailboxes(gateway))("HELLO");
    const { text } = await gateway.request("GET", "/metrics");
    return matches(text, /^(linegate_\w+(?:\{.*\})?) /gm).map((series) => series.replace(/version="[^"]*"/, ""));
  });

  const { tokens } = await released.ok("GET", "/v1/spi/tokens");
  const protocols = Object.keys(tokens.find(({ name }) => name === "ZENV-TKN-PROTOCOL").values);
  const definitions = [
    ...protocols.map((protocol) => ({ protocol })),
    { protocol: "burroughs", synchronous: true },
    { protocol: "bisync-point-to-point", code: "ascii" },
    { protocol: "async", profile: "PENVASC" },
    { protocol: "async", profile: "PENVSIM" },
    { protocol: "adm2", profile: "PENVADM" },
    { protocol: "tinet", profile: "PENVTIN" },
  ];
  await compare("defaults", async (gateway) => {
    const values = [];
    for (const definition of definitions) {
      const whole = { ...definition, port: "virtual://defaults", autostart: false };
      const { settings, deviceSubtype } = await gateway.ok("PUT", "/v1/lines/DEFAULTS", whole);
      values.push(...Object.entries({ ...settings, deviceSubtype }).map((pair) => JSON.stringify([definition, pair])));
    }
    return values;
  });
});

Deno.test("every command keeps its flags and environment variables", async () => {
  using release = unpackRelease();
  for (const command of COMMANDS) {
    const args = [...command.split(" ").filter(Boolean), "--help"];
    const [released, present] = (await Promise.all([linegate(args, { root: release.root }), linegate(args)]))
      .map(({ stdout }) => [...matches(stdout, /^ {2}(?:-\w, )?(--[\w-]+)/gm), ...matches(stdout, /(LINEGATE_\w+)/g)]);
    assertKept(released, present, `flags of linegate ${command}`);
  }
});

Deno.test("the package keeps its exports, and programs that were written for them type-check", async () => {
  using release = unpackRelease();
  const entries = (text) => ["exports", "bin"].flatMap((key) => Object.keys(JSON.parse(text)[key]));
  assertKept(entries(release.read("package.json")), entries(read("package.json")), "package entries");

  const [released, present] = [release.read("deno.json"), read("deno.json")].map((text) => JSON.parse(text));
  const program = Object.entries(released.imports).map(([name, path]) => {
    const source = release.read(path);
    const listed = matches(source, /^export (?:type )?\{([^}]*)\}/gm).flatMap((list) => list.match(/\w+/g));
    const names = [...listed, ...matches(source, /^export (?:function|class) (\w+)/gm)];
    assert.ok(names.length > 10);
    return `export type { ${names} } from "${name}";`;
  });
  Deno.writeTextFileSync(join(release.root, "examples/exports.ts"), program.join("\n"));
  const imports = Object.fromEntries(Object.entries(present.imports).map(([name, path]) => [name, fromRoot(path)]));
  Deno.writeTextFileSync(join(release.root, "deno.json"), JSON.stringify({ ...released, imports }));
  const args = ["check", "--quiet", ...globSync("examples/*.ts", { cwd: release.root })];
  const { code, stderr } = await new Deno.Command(Deno.execPath(), { args, cwd: release.root }).output();
  assert.equal(code, 0, new TextDecoder().decode(stderr));

  for (const [name, path] of Object.entries(released.imports)) {
    const members = (module) =>
      Object.entries(module).flatMap(([key, { prototype = {} }]) =>
        ["", ...Object.getOwnPropertyNames(prototype)].map((member) => `${key} ${member}`)
      );
    assertKept(members(await release.import(path)), members(await import(name)), `exports of ${name}`);
  }
});
