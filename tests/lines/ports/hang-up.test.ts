/** A switched line on a listening port: hanging up disconnects the caller, and the next one gets through. */
import assert from "node:assert/strict";
import { openFarEnd } from "../../support/far-end.ts";
import { eventually, startGateway } from "../../support/gateway-process.ts";
import { WireCode } from "../../support/wire-tokens.ts";

const LISTENING = { port: "tcp-listen://127.0.0.1:0", timeoutMs: 60_000 };

async function call(gateway, name) {
  const caller = await openFarEnd((await gateway.ok("GET", `/v1/lines/${name}`)).farEnd);
  await eventually(async () => (await gateway.ok("GET", `/v1/lines/${name}`)).signals.dsr);
  return caller;
}

Deno.test("hanging up a listening line", async (t) => {
  await using gateway = await startGateway();

  await t.step("a rejected caller gets DLE EOT and is disconnected, and the next one shows its ID", async () => {
    const definition = { ...LISTENING, protocol: "bisync-point-to-point", switched: true, idExchange: true };
    const { open } = await gateway.openLine("IDS", definition);
    const wire = (tokens) => [...new WireCode(definition).bytes(tokens)];
    for (const id of ["WRONG", "OTHER"]) {
      await gateway.ok("POST", `${open}/read?waitMs=0`);
      await using caller = await call(gateway, "IDS");
      await caller.send(wire(`SYN SYN '${id}' ENQ PAD`));
      assert.equal(atob((await gateway.ok("POST", `${open}/read`)).message), `${id}\x05`);
      const { error, lineState } = await gateway.ok("POST", `${open}/control`, { operation: "disconnect" });
      assert.deepEqual([error, lineState], [0, "DISCONNECT"]);
      assert.deepEqual(await caller.take(7), wire("SYN*4 DLE EOT PAD"));
      await caller.report("lost");
    }
  });

  for (const protocol of ["bisync-point-to-point", "burroughs", "async"]) {
    await t.step(`CONTROL hangup and the last CLOSE disconnect the caller on ${protocol}`, async () => {
      const { open } = await gateway.openLine(protocol, { ...LISTENING, protocol, switched: true });
      await using first = await call(gateway, protocol);
      assert.equal((await gateway.ok("POST", `${open}/control`, { operation: "hangup" })).error, 0);
      await first.report("lost");
      await using second = await call(gateway, protocol);
      await gateway.ok("DELETE", open);
      await second.report("lost");
    });
  }

  await t.step("one caller's unfinished record does not run into the next caller's", async () => {
    const definition = { ...LISTENING, protocol: "async", switched: true, terminators: [10], idleGapMs: 0 };
    const { open } = await gateway.openLine("SCALE", definition);
    await using first = await call(gateway, "SCALE");
    await first.send([...new TextEncoder().encode("12")]);
    await eventually(async () => (await gateway.ok("GET", "/v1/lines/SCALE")).totals.bytesReceived === 2);
    await gateway.ok("POST", `${open}/control`, { operation: "hangup" });
    await using second = await call(gateway, "SCALE");
    await second.send([...new TextEncoder().encode("5.0\n")]);
    const { text, incomplete } = await gateway.ok("POST", `${open}/read`);
    const { droppedBytes } = await gateway.ok("GET", "/v1/lines/SCALE/stats");
    assert.deepEqual([text, incomplete, droppedBytes], ["5.0\n", true, 2]);
  });

  await t.step("a line that is not switched keeps its caller", async () => {
    const { open } = await gateway.openLine("LEASED", { ...LISTENING, protocol: "bisync-point-to-point" });
    await using _caller = await call(gateway, "LEASED");
    await gateway.ok("POST", `${open}/control`, { operation: "hangup" });
    await gateway.ok("DELETE", open);
    assert.equal((await gateway.ok("GET", "/v1/lines/LEASED")).signals.dsr, true);
  });
});
