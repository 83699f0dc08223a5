/** The first hour, with real processes: a simulator that is set differently, on a pty. */
import assert from "node:assert/strict";
import { eventually, linegate, scratchFolder, spawnLinegate, startGateway } from "../support/gateway-process.ts";

Deno.test("a line names its far end's code, then its block check, and then takes the message", async () => {
  await using gateway = await startGateway();
  using folder = scratchFolder();
  const common = { protocol: "bisync-point-to-point", timeoutMs: 300 };
  const { farEnd } = await gateway.ok("PUT", "/v1/lines/HOST", { ...common, port: "pty://host", mailbox: {} });
  Deno.writeTextFileSync(`${folder.path}/script`, "send HELLO\n".repeat(50));
  const settings = ["code=ascii", "blockCheck=lrc", "timeoutMs=300"].flatMap((setting) => ["--set", setting]);
  const args = ["simulate", "--protocol", common.protocol, "--port", farEnd, "--script", `${folder.path}/script`];
  await using _simulator = spawnLinegate([...args, ...settings], { stdout: "null", stderr: "null" });
  const fits = (finding) =>
    eventually(async () => {
      const { problems } = await gateway.ok("GET", "/v1/lines/HOST");
      return problems.some(({ detail }) => detail.includes(`fits ${finding}.`));
    }, finding);

  await fits("code: ascii");
  const { stdout } = await linegate(["scf", "--url", gateway.url, "STATUS LINE $HOST"]);
  assert.match(stdout, /WARNING\n\$HOST settings-differ: what came in fits code: ascii/);
  await gateway.ok("PATCH", "/v1/lines/HOST", { code: "ascii" });
  await fits("blockCheck: lrc");
  await gateway.ok("PATCH", "/v1/lines/HOST", { blockCheck: "lrc" });
  assert.equal((await gateway.ok("GET", "/v1/lines/HOST/inbox?waitMs=60000")).messages[0].text, "HELLO");
  assert.deepEqual((await gateway.ok("GET", "/v1/lines/HOST")).problems, []);
});
