/** Runs the examples as examples/README.md says, against a real gateway and `linegate simulate`. */
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { Linegate } from "linegate";
import { eventually, fromRoot, scratchFolder, spawnLinegate, startGateway } from "../support/gateway-process.ts";
import { watch } from "../support/watched-process.ts";

const BISYNC = "bisync-point-to-point";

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

Deno.test("the file transfer", async (t) => {
  using folder = scratchFolder();
  await using gateway = await startGateway();
  const client = new Linegate({ url: gateway.url });
  await using host = simulate("--protocol", BISYNC, "--set", "retries=20");
  await client.line("HOST").define({ protocol: BISYNC, port: await host.saying(/line on (\S+)\n/), timeoutMs: 60_000 });

  async function transfer(...args: string[]) {
    await using run = example("file-transfer", gateway.url, ...args);
    return { code: (await run.ended).code, ...run.output };
  }

  async function echoed(name: string, content: Uint8Array, ...options: string[]) {
    const path = `${folder.path}/${name}`;
    await Deno.writeFile(path, content);
    const sent = await transfer("send", "HOST", path, ...options);
    assert.equal(sent.code, 0, sent.stderr);
    const received = await transfer("receive", "HOST", `${path}.back`);
    assert.equal(received.code, 0, received.stderr);
    assert.deepEqual(await Deno.readFile(`${path}.back`), content);
    return sent.stdout;
  }

  await t.step("a card deck goes in blocks of whole records, and comes back", async () => {
    const deck = Array.from({ length: 20 }, (_, card) => `${`//STEP${card} EXEC PGM=PAYROLL`.padEnd(80)}\n`).join("");
    assert.equal(await echoed("deck", new TextEncoder().encode(deck)), "Sent 4 blocks\n");
  });

  await t.step("every byte value goes as transparent text, and comes back", async () => {
    const bytes = Uint8Array.from({ length: 5000 }, (_, index) => index);
    assert.equal(await echoed("bytes", bytes, "--binary"), "Sent 10 blocks\n");
  });

  await t.step("bytes that are no text are refused by their line", async () => {
    const { code, stderr } = await transfer("send", "HOST", `${folder.path}/bytes`);
    assert.deepEqual([code, stderr], [1, "line 1 has a control or wide character: use --binary\n"]);
  });

  await t.step("a file that the sender abandons does not get its name", async () => {
    const wire = { protocol: BISYNC, port: "virtual://wire", timeoutMs: 60_000 } as const;
    await client.line("A").define(wire);
    await client.line("B").define({ ...wire, station: "secondary" });
    const receiving = transfer("receive", "B", `${folder.path}/half`);
    await eventually(async () => (await client.line("B").show()).opens);
    await using sender = await client.line("A").open();
    await sender.write({ text: "FIRST CARD\x1e", end: "ETB" });
    await sender.control("eot");
    assert.match((await receiving).stderr, /eot-received after 1 blocks/);
    assert.equal(await Deno.readTextFile(`${folder.path}/half.part`), "FIRST CARD\n");
    assert.ok(!existsSync(`${folder.path}/half`));
  });
});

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
