/** The manual's exchanges, as they are printed, in a real shell: each against the `simulate` command above it. */
import assert from "node:assert/strict";
import { execFile, spawnSync } from "node:child_process";
import { globSync, readFileSync } from "node:fs";
import { promisify } from "node:util";
import { PROTOCOL_NAMES } from "../../protocols/registry.ts";
import { fromRoot, scratchFolder, spawnLinegate, startGateway } from "../support/gateway-process.ts";
import { watch } from "../support/watched-process.ts";

const hasTools = spawnSync("bash", ["-c", "jq --version && curl --json {} --version"]).status === 0;
const shell = async (script, cwd?) => (await promisify(execFile)("bash", ["-ec", script], { cwd })).stdout;

/** The blocks that define a line, each with the `simulate` command that comes just before it, if one does. */
function examplesOf(page) {
  const blocks = [...readFileSync(fromRoot(page), "utf8").matchAll(/```sh\n(.*?)```/gs)].map(([, block]) => block);
  return blocks.map((calls, index) => ({ calls, simulate: /^linegate (simulate .*)/s.exec(blocks[index - 1])?.[1] }))
    .filter(({ calls }) => calls.includes("curl -X PUT"));
}

/** Up to a colon, a comment lists fields of the answer: `error 0, READ, text "HI"`. A lone word is the line state. */
function fieldsOf(comment) {
  const items = /^(?:"(?:\\.|[^"])*"|[^":])*/.exec(comment)[0].match(/(?:"(?:\\.|[^"])*"|[^",])+/g);
  return Object.fromEntries(items.map((item) => {
    const [, name, value] = /^(\w+)(?: (.*))?$/.exec(item.trim());
    return value === undefined ? ["lineState", name] : [name, JSON.parse(value)];
  }));
}

async function startSimulator(command) {
  const args = (await shell(`printf '%s\\0' ${command.replace(":4001", ":0")}`)).split("\0").slice(0, -1);
  return watch(spawnLinegate(args));
}

async function play(gateway, { calls, simulate }) {
  assert.doesNotMatch(calls, /\/dev\//, "an example must not need a device");
  await using simulator = simulate ? await startSimulator(simulate) : undefined;
  const farEnd = await simulator?.saying(/Playing .* on \S+:(\d+)\n/);
  const lines = calls.replace("http://127.0.0.1:8470", gateway.url).replace(":4001", `:${farEnd}`).split("\n")
    .map((line) => /^(.*?)(?:\s+# (.*))?$/.exec(line).slice(1));
  using answers = scratchFolder();
  const script = lines.map(([command, comment], index) => comment ? `${command} > ${index}` : command);
  await shell([`curl() { command curl -sS --fail --noproxy '*' "$@"; }`, ...script].join("\n"), answers.path);
  assert.ok(lines.some(([, comment]) => comment));
  for (const [index, [command, comment]] of lines.entries()) {
    if (!comment) continue;
    const answer = JSON.parse(readFileSync(`${answers.path}/${index}`, "utf8"));
    const shown = answer.messages?.[0] ?? answer;
    assert.partialDeepStrictEqual(shown, fieldsOf(comment), `${command} gave ${JSON.stringify(answer)}`);
  }
}

const protocolPages = globSync("docs/protocols/*.md", { cwd: fromRoot("") }).sort();

Deno.test("each protocol's page has an exchange, and the simulate command for it", () => {
  for (const name of PROTOCOL_NAMES) {
    const examples = examplesOf(`docs/protocols/${name}.md`);
    assert.ok(examples.length > 0, name);
    for (const { simulate } of examples) assert.ok(simulate?.includes(`--protocol ${name} `), name);
  }
});

Deno.test("the manual's exchanges give what their comments say", { ignore: !hasTools }, async (test) => {
  await using gateway = await startGateway();
  for (const page of [...protocolPages, "docs/simulator.md", "docs/mailbox.md"]) {
    for (const example of examplesOf(page)) {
      await test.step(page, () => play(gateway, example));
      for (const { name } of (await gateway.ok("GET", "/v1/lines")).lines) {
        await gateway.ok("DELETE", `/v1/lines/${name}?force=true`);
      }
    }
  }
});
