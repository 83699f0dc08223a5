/** Installs the package outside the checkout, as a user does. It needs Node, npm, git and the npm registry. */
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { cp } from "node:fs/promises";
import manifest from "../../package.json" with { type: "json" };
import { clientOf, eventually, fromRoot, scratchFolder } from "../support/gateway-process.ts";
import { watch } from "../support/watched-process.ts";

const NPM_INSTALL = ["install", "--no-audit", "--no-fund", "--prefer-offline"];

/** Compiled with the package's own declarations, then run by Node. */
const SERVICE = `
import process from "node:process";
import { Linegate, LinegateError } from "linegate";
import { decode, encode, recordsOf, valueIn } from "linegate/spi";

const url = process.argv[2];
const gateway = new Linegate({ url });
const demo = gateway.line("DEMO");
console.log((await demo.send({ text: "HELLO" })).state);
for await (const { text, seq } of demo.receive()) {
  console.log(text);
  await demo.removeThrough(seq);
  break;
}
{
  await using open = await gateway.line("DEMO-CALLS").open();
  await open.write({ data: Uint8Array.of(0x10, 0x02, 0xff) });
  console.log((await open.read()).data?.join());
  await open.read();
}
console.log((await gateway.line("DEMO-CALLS").show()).opens);
// @ts-expect-error: there is no such protocol.
await demo.define({ protocol: "sdlc" }).catch((error) => console.log(error instanceof LinegateError && error.status));
const body = encode({ command: "STATUS", objectType: "LINE", tokens: [{ name: "OBJNAME", value: "$DEMO" }] });
const answer = await fetch(url + "/v1/spi", { method: "POST", body });
console.log(valueIn(recordsOf(decode(new Uint8Array(await answer.arrayBuffer())))[0], "ZCOM-TKN-OBJSTATE"));
`;
const SERVICE_SAYS = "delivered\nHELLO\n16,2,255\n0\n400\nSTARTED\n";

/** With nothing of the checkout on the PATH, which `deno task` and npm put there. */
function start(cwd: string, command: string, ...args: string[]) {
  const PATH = Deno.env.get("PATH")!.split(":").filter((folder) => !folder.includes("node_modules")).join(":");
  const env = { PATH, NO_COLOR: "1" };
  return watch(new Deno.Command(command, { args, cwd, env, stdin: "null", stdout: "piped", stderr: "piped" }).spawn());
}

async function run(...command: Parameters<typeof start>) {
  const { ended, output } = start(...command);
  assert.equal((await ended).code, 0, `${command.slice(1).join(" ")}\n${output.stdout}${output.stderr}`);
  return output.stdout;
}

async function newProject(path: string) {
  await Deno.mkdir(path);
  await Deno.writeTextFile(`${path}/package.json`, '{"private": true, "type": "module"}');
  return { path, linegate: `${path}/node_modules/.bin/linegate` };
}

async function startDemo(cwd: string, linegate: string) {
  const demo = start(cwd, linegate, "serve", "--demo", "--listen", "127.0.0.1:0");
  return { ...demo, ...clientOf(await demo.saying(/listening on (\S+)\n/)) };
}

async function assertServesDemo(cwd: string, linegate: string) {
  await using demo = await startDemo(cwd, linegate);
  assert.equal((await demo.ok("POST", "/v1/lines/DEMO/outbox?waitMs=60000", { text: "HI" })).state, "delivered");
  assert.equal((await demo.ok("GET", "/v1/lines/DEMO/inbox?waitMs=60000")).messages[0].text, "HI");
  for (const path of ["/", "/console/app.js", "/docs", "/docs/swagger-ui-bundle.js", "/openapi.json", "/metrics"]) {
    assert.equal((await demo.request("GET", path)).status, 200, path);
  }
  assert.match(await run(cwd, linegate, "scf", "--url", demo.url, "STATUS LINE $DEMO"), /STARTED/);
}

Deno.test("the packed tarball", async (t) => {
  using folder = scratchFolder();
  await run(fromRoot("."), "npm", "pack", "--pack-destination", folder.path);
  const project = await newProject(`${folder.path}/a project`);
  const { linegate } = project;
  await run(project.path, "npm", ...NPM_INSTALL, `${folder.path}/linegate-${manifest.version}.tgz`);

  await t.step("serves the demo from a folder whose own Deno settings are broken", async () => {
    using elsewhere = scratchFolder();
    await Deno.writeTextFile(`${elsewhere.path}/deno.json`, "{");
    await assertServesDemo(elsewhere.path, linegate);
    assert.deepEqual([...Deno.readDirSync(elsewhere.path)].map(({ name }) => name), ["deno.json"]);
  });

  await t.step("loads its example configuration, with paths from the working folder", async () => {
    const args = ["--listen", "127.0.0.1:0", "--config", "node_modules/linegate/deploy/linegate.yaml"];
    await using gateway = start(project.path, linegate, "serve", ...args);
    await gateway.saying(/(listening)/);
    assert.ok(existsSync(`${project.path}/linegate-data/linegate.db`));
  });

  await t.step("has --help and --version on every command", async () => {
    const commands: string[][] = [[]];
    for (const command of commands) {
      const help = await run(folder.path, linegate, ...command, "--help");
      assert.ok(help.startsWith(["Usage: linegate", ...command].join(" ")), help);
      assert.equal(await run(folder.path, linegate, ...command, "--version"), `${manifest.version}\n`);
      const names = [...(help.split("\nCommands:\n")[1] ?? "").matchAll(/^ {2}(\w+)/gm)].map(([, name]) => name);
      commands.push(...names.filter((name) => name !== "help").map((name) => [...command, name]));
    }
    assert.ok(commands.some((command) => command.join(" ") === "token create"));
  });

  await t.step("passes on the exit code", async () => {
    const { ended, output } = start(folder.path, linegate, "serve", "--listen", "127.0.0.1:0", "--config", "absent");
    assert.equal((await ended).code, 1);
    assert.match(output.stderr, /absent/);
  });

  for (const signal of ["SIGTERM", "SIGINT", "SIGKILL"] as const) {
    await t.step(`after ${signal} to the command, the gateway answers a pending call and ends`, async () => {
      await using demo = await startDemo(folder.path, linegate);
      const open = `/v1/lines/DEMO-CALLS/opens/${(await demo.ok("POST", "/v1/lines/DEMO-CALLS/opens")).id}`;
      await demo.ok("POST", `${open}/setmode`, { attributes: { timeoutMs: 60_000 } });
      const reading = demo.ok("POST", `${open}/read?waitMs=60000`);
      await eventually(async () => (await demo.ok("GET", open)).operations.length);
      assert.equal((await demo.stop(signal)).code, signal === "SIGKILL" ? 137 : 0);
      assert.equal((await reading).errorName, "line-down");
      await assert.rejects(fetch(`${demo.url}/healthz`));
    });
  }

  await t.step("gives Node and Deno a typed client that exchanges messages", async () => {
    await using demo = await startDemo(folder.path, linegate);
    await Deno.writeTextFile(`${project.path}/service.ts`, SERVICE);
    await run(project.path, "npm", ...NPM_INSTALL, `@types/node@${manifest.devDependencies["@types/node"]}`);
    const options = "--strict --target es2022 --lib esnext,dom --module nodenext service.ts".split(" ");
    await run(project.path, "node", fromRoot("node_modules/typescript/bin/tsc"), ...options);
    assert.equal(await run(project.path, "node", "service.js", demo.url), SERVICE_SAYS);
    assert.equal(
      await run(project.path, Deno.execPath(), "run", "-N", "--check", "service.ts", demo.url),
      SERVICE_SAYS,
    );
  });
});

Deno.test("a git URL gives a command that serves the demo", async () => {
  using folder = scratchFolder();
  // A repository of the files as they are now, committed or not.
  const repository = `${folder.path}/linegate`;
  const listed = await run(fromRoot("."), "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const path of listed.split("\0").filter((path) => path && existsSync(fromRoot(path)))) {
    await cp(fromRoot(path), `${repository}/${path}`);
  }
  await run(repository, "git", "init");
  await run(repository, "git", "add", ".");
  await run(repository, "git", "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-m", "Test");

  const project = await newProject(`${folder.path}/project`);
  await run(project.path, "npm", ...NPM_INSTALL, `git+file://${repository}`);
  await assertServesDemo(folder.path, project.linegate);
});
