import assert from "node:assert/strict";
import { fromRoot } from "../../support/gateway-process.ts";

Deno.test("100 stops and starts on every driver leave no descriptor, timer or listener", async () => {
  const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "-q", "-A", "--config", fromRoot("deno.json"), fromRoot("tests/lines/ports/restarts.ts")],
    signal: AbortSignal.timeout(120_000),
  }).output();
  assert.deepEqual([code, new TextDecoder().decode(stderr)], [0, ""]);
  const { before, after } = JSON.parse(new TextDecoder().decode(stdout));
  assert.deepEqual(after, { descriptors: before.descriptors, timers: 0 });
});
