import assert from "node:assert/strict";
import { execFile, spawnSync } from "node:child_process";
import { promisify } from "node:util";
import { spawnLinegate, startGateway } from "../support/gateway-process.ts";
import { watch } from "../support/watched-process.ts";

const readme = Deno.readTextFileSync(new URL("../../README.md", import.meta.url));
const hasCurl = spawnSync("curl", ["--version"]).status === 0;

Deno.test("the README's commands work as written", { ignore: !hasCurl }, async () => {
  await using gateway = await startGateway({ args: ["--demo"] });
  const answers = [];
  for (const command of readme.match(/^curl .*/gm)) {
    const here = `${command.replace("http://127.0.0.1:8470", gateway.url)} --fail --noproxy '*'`;
    answers.push((await promisify(execFile)("sh", ["-c", here])).stdout);
  }
  const [posted, inbox, trace, , defined] = answers;
  assert.equal(JSON.parse(posted).state, "delivered");
  assert.deepEqual(JSON.parse(inbox).messages.map(({ text }) => text), ["HELLO"]);
  assert.match(trace, /STX "HELLO" ETX, check ok/);
  assert.deepEqual((await gateway.ok("GET", "/v1/lines/DEMO/inbox")).messages, []);

  const simulate = /linegate (simulate [^`]*)`/.exec(readme)[1].replace("PATH", JSON.parse(defined).farEnd);
  await using simulator = watch(spawnLinegate(simulate.split(" ")));
  await simulator.saying(/(Playing)/);
  await gateway.ok("POST", "/v1/lines/HOST/outbox", { text: "MINE" });
  assert.equal((await gateway.ok("GET", "/v1/lines/HOST/inbox?waitMs=60000")).messages[0].text, "MINE");
});
