import assert from "node:assert/strict";
import { clientOf, eventually, fromRoot } from "../support/gateway-process.ts";
import { watch } from "../support/watched-process.ts";

Deno.test("the demo's own commands kill a node, and it shows the takeover and goes on", async () => {
  const args = ["run", "-q", "-A", "--no-check", fromRoot("tests/cluster/demo.ts")];
  await using demo = watch(new Deno.Command(Deno.execPath(), { args, stdout: "piped", stderr: "piped" }).spawn());
  Deno.kill(Number(await demo.saying(/kill -9 (\d+)/)), "SIGKILL");
  await demo.saying(/(SHOP\d went from node a to node [bc])/);
  const survivor = clientOf(await demo.saying(/curl (\S+)\/v1\/nodes/));
  const received = async () => (await survivor.ok("GET", "/v1/lines")).lines.map(({ mailbox }) => mailbox?.lastSeq);
  const before = await eventually(async () => (await received()).every((seq) => seq >= 0) && received());
  await eventually(async () => (await received()).every((seq, index) => seq > before[index]));
  await demo.saying(/(a: dead \| b: 3 lines \| c: 3 lines)/);
  assert.deepEqual([(await demo.stop()).code, demo.output.stderr], [0, ""]);
  await assert.rejects(survivor.ok("GET", "/healthz"));
});
