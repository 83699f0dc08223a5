/** Runs the examples as examples/README.md says, against a real gateway and `linegate simulate`. */
import assert from "node:assert/strict";
import { Linegate } from "linegate";
import { eventually, fromRoot, spawnLinegate, startGateway } from "../support/gateway-process.ts";
import { watch } from "../support/watched-process.ts";

function example(name: string, url: string, ...args: string[]) {
  return watch(
    new Deno.Command(Deno.execPath(), {
      args: ["run", "-q", "-NERW", `examples/${name}.ts`, ...args],
      cwd: fromRoot("."),
      env: { LINEGATE_URL: url, NO_COLOR: "1" },
      stdin: "null",
      stdout: "piped",
      stderr: "piped",
    }).spawn(),
  );
}

const simulate = (...args: string[]) => watch(spawnLinegate(["simulate", ...args], { cwd: fromRoot(".") }));
const matches = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map(([, found]) => found);

Deno.test("each polled terminal gets the answers to its own enquiries", async () => {
  await using gateway = await startGateway();
  await using clerks = simulate("--protocol", "adm2", "--script", "examples/terminals.script");
  await using service = example("polling-terminals", gateway.url, await clerks.saying(/line on (\S+)\n/), "1", "2");
  await clerks.saying(/(PARTS).*\n/);
  assert.deepEqual(matches(clerks.output.stdout, /^station (.*)$/gm), [
    '"1" received "A100: 42 IN STOCK"',
    '"2" received "NO SUCH PART. PRESS F1 FOR A LIST"',
    '"2" received "PARTS: A100 B200 C300"',
  ]);
  assert.equal((await service.stop()).code, 0, service.output.stderr);
  assert.deepEqual(await gateway.ok("GET", "/v1/lines/DESKS/inbox"), { messages: [] });
});

const ANALYSER = ["--protocol", "astm", "--script", "examples/analyser.script"];

Deno.test("the analyser's message is printed once and whole, past a damaged frame", async () => {
  await using gateway = await startGateway();
  await using analyser = simulate(...ANALYSER, "--port", "tcp-listen://127.0.0.1:0", "--bad-check", "1");
  await using service = example("lab-analyser", gateway.url, await analyser.saying(/line on (\S+)\n/));
  const { records, ...marks } = JSON.parse(await service.saying(/^(\{.*)\n/));
  assert.deepEqual(marks, { seq: 1, possibleDuplicate: false });
  assert.equal(records.map(([type]) => type).join(""), "HPORRCL");
  assert.deepEqual(records.slice(3, 5).map((record) => record.slice(2, 4)), [["^^^GLU", "5.4"], ["^^^K", "4.1"]]);
  await eventually(async () => (await gateway.ok("GET", "/v1/lines/ANALYSER")).mailbox.inbox === 0);
  assert.equal((await gateway.ok("GET", "/v1/lines/ANALYSER/stats")).bccErrors, 1);
  assert.equal((await service.stop()).code, 0, service.output.stderr);
});

Deno.test("results that come while the analyser's program is down wait for it", async () => {
  await using gateway = await startGateway();
  await using first = example("lab-analyser", gateway.url, "pty://analyser");
  const port = await first.saying(/analyser on (\S+)\n/);
  await first.stop("SIGKILL");
  await using analyser = simulate(...ANALYSER, "--port", port);
  await analyser.saying(/(is delivered)/);
  await using second = example("lab-analyser", gateway.url, "pty://analyser");
  assert.equal(JSON.parse(await second.saying(/^(\{.*)\n/)).records.length, 7);
});

Deno.test("the example configuration loads, and starts no line", async () => {
  await using gateway = await startGateway({ args: ["--config", fromRoot("deploy/linegate.yaml")] });
  const { data } = await new Linegate({ url: gateway.url }).api.GET("/v1/lines");
  assert.deepEqual(data?.lines.map(({ name, state }) => `${name} ${state}`).sort(), [
    "DESKS STOPPED",
    "HOST STOPPED",
    "SCALE STOPPED",
  ]);
});
