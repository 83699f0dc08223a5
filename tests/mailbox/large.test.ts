import assert from "node:assert/strict";
import { NoisyWire } from "../protocols/bisync/noisy-wire.ts";
import { startGateway } from "../support/gateway-process.ts";

Deno.test("a 1 MB binary message crosses two BISYNC mailbox lines on a pty intact", async () => {
  const chance = new NoisyWire(1, 0);
  // Random bytes, and runs of DLE, which double on the wire, and of SYN.
  const data = Uint8Array.from({ length: 1024 * 1024 }, () => chance.below(256))
    .fill(0x10, 100_000, 110_000).fill(0x32, 200_000, 210_000).toBase64();
  await using gateway = await startGateway();
  const line = { protocol: "bisync-point-to-point", mailbox: {} };
  const { farEnd } = await gateway.ok("PUT", "/v1/lines/A", { ...line, port: "pty://large", station: "primary" });
  await gateway.ok("PUT", "/v1/lines/B", { ...line, port: farEnd, station: "secondary" });

  const sent = await gateway.ok("POST", "/v1/lines/A/outbox?waitMs=120000", { data, heading: "BIG" });

  assert.equal(sent.state, "delivered");
  const { messages: [message, ...others] } = await gateway.ok("GET", "/v1/lines/B/inbox");
  assert.ok(message.data === data, "the data differs");
  assert.deepEqual([message.heading, message.incomplete, message.possibleDuplicate], ["BIG", undefined, false]);
  assert.deepEqual(others, []);
  assert.ok((await gateway.ok("GET", "/v1/lines/B/stats")).messagesReceived > 256);
});
