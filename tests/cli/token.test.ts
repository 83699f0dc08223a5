import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { clientOf, linegate, scratchFolder, startGateway } from "../support/gateway-process.ts";

const tokenIn = (data: string) => (...args: string[]) => linegate(["token", ...args, "--data", data]);

Deno.test("a token works on a running gateway as soon as it is created, and until it is revoked", async () => {
  await using gateway = await startGateway();
  const token = tokenIn(gateway.data);
  assert.equal((await gateway.ok("GET", "/v1/whoami")).name, "local");
  const secret = (await token("create", "billing", "--role", "application", "--lines", "$a, b")).stdout.trimEnd();
  const app = clientOf(gateway.url, secret);
  assert.deepEqual(await app.ok("GET", "/v1/whoami"), { name: "billing", role: "application", lines: ["A", "B"] });
  assert.equal((await gateway.request("GET", "/v1/whoami")).status, 401);

  const { stdout } = await token("list");
  assert.match(stdout, /^billing +application +A,B +\d{4}-/m);
  const stored = [...Deno.readDirSync(gateway.data)].map(({ name }) => Deno.readTextFileSync(join(gateway.data, name)));
  assert.ok(![stdout, ...stored].some((text) => text.includes(secret)));
  assert.match((await token("create", "billing", "--role", "operator")).stderr, /billing already/);

  assert.match((await token("revoke", "billing")).stdout, /It was the last/);
  for (const client of [app, gateway]) assert.equal((await client.request("GET", "/v1/whoami")).status, 401);
});

Deno.test("a mistaken token command fails with the cause, and creates nothing", async () => {
  using folder = scratchFolder();
  const token = tokenIn(folder.path);
  const misspelt = join(folder.path, "dtaa");
  const cases = [
    [() => token("create", "a", "--role", "application"), /needs its lines/],
    [() => token("create", "a", "--role", "observer", "--lines", "A"), /all lines/],
    [() => token("create", "local", "--role", "operator"), /local/],
    [() => token("revoke", "nobody"), /no token "nobody"/],
    [() => tokenIn(misspelt)("list"), /no data folder .*dtaa/],
  ];
  for (const [command, cause] of cases) {
    const { code, stdout, stderr } = await command();
    assert.deepEqual([code, stdout], [1, ""]);
    assert.match(stderr, cause);
  }
  assert.deepEqual(JSON.parse((await token("list", "--json")).stdout), { tokens: [] });
  assert.ok(!existsSync(misspelt));
});

Deno.test("a token command on a folder that no gateway runs on says so, with the whole path", async () => {
  using elsewhere = scratchFolder();
  await using gateway = await startGateway();
  const wrong = `${Deno.realPathSync(elsewhere.path)}/linegate-data`;
  for (const args of [["create", "a", "--role", "operator", "--json"], ["revoke", "a"]]) {
    const { code, stderr } = await linegate(["token", ...args], { cwd: elsewhere.path });
    assert.equal(code, 0);
    assert.ok(stderr.includes(`WARNING: no gateway is running on ${wrong}.`), stderr);
  }
  assert.equal((await gateway.ok("GET", "/healthz")).tokenRequired, false);
  const create = (name) => tokenIn(gateway.data)("create", name, "--role", "operator");
  assert.doesNotMatch((await create("a")).stderr, /WARNING/);
  assert.equal((await gateway.ok("GET", "/healthz")).tokenRequired, true);
});
