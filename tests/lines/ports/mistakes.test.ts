/** A line that is pointed at the wrong kind of terminal server says so. */
import assert from "node:assert/strict";
import { openFarEnd } from "../../support/far-end.ts";
import { eventually, startGateway } from "../../support/gateway-process.ts";

Deno.test("tcp:// to a Telnet server is a problem of the line, and an event", async () => {
  await using gateway = await startGateway();
  await using server = await openFarEnd("tcp-listen://127.0.0.1:0");
  await gateway.ok("PUT", "/v1/lines/A", { protocol: "async", port: server.path, mailbox: {} });
  await server.send([0xff, 0xfb, 0x03, 0x41, 0xff, 0xff, 0x42]);
  const { code, detail } = await eventually(async () => (await gateway.ok("GET", "/v1/lines/A")).problems[0]);
  assert.equal(code, "telnet-server");
  assert.match(detail, /raw mode.*rfc2217:/);
  await eventually(async () =>
    (await gateway.ok("GET", "/v1/events")).events.some(({ message }) => message === detail)
  );
});

Deno.test("rfc2217:// to a raw port is named, and the line's own retries send the device nothing", async () => {
  await using gateway = await startGateway();
  await using device = await openFarEnd("tcp-listen://127.0.0.1:0");
  const line = await gateway.ok("PUT", "/v1/lines/A", {
    protocol: "async",
    port: device.path.replace("tcp", "rfc2217"),
  });
  assert.match(line.reason, /for a raw port, use tcp:/);
  for (let tries = 0; tries < 2; tries++) await device.report("callerLeft");
  assert.deepEqual(device.heard, [0xff, 0xfb, 0x2c]);
});
