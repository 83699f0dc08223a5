/** 1,000 bytes at 1200 bit/s need 6.7 s as synchronous bytes, and 8.3 s through a UART: far more than the timeout. */
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { COMMANDS, CONTROLS } from "../../../drivers/rfc2217/com-port.ts";
import { assertHas, served } from "../../api/served.ts";
import { VirtualClock } from "../../support/virtual-clock.ts";
import { eventually } from "../../support/gateway-process.ts";
import { BISYNC, cabledLine, WIRE } from "./cables.ts";
import { expectWire } from "./site.ts";
import { virtualGateway } from "../../support/virtual-gateway.ts";

const SLOW = { ...BISYNC, speed: 1200, timeoutMs: 1000 };
const TEXT = "A".repeat(1000);
/** SYNs, STX, ETX, check and pad. */
const BLOCK_BYTES = TEXT.length + 9;

/** Real sockets on a clock that only the test moves. */
async function standingTime() {
  const clock = new VirtualClock();
  const gateway = await served({ clock });
  /** Moves time on in small steps, between which the sockets get their turn. */
  async function during(promise) {
    let hasEnded = false;
    promise.finally(() => hasEnded = true).catch(() => {});
    while (!hasEnded) await sleep(2).then(() => clock.run(1));
    return promise;
  }
  return { ...gateway, clock, during, [Symbol.asyncDispose]: () => during(gateway[Symbol.asyncDispose]()) };
}

for (const kind of ["tcp://", "tcp-listen://", "rfc2217://"]) {
  Deno.test(`${kind}: the reply timer starts, and RTS drops, only after the last bit of a slow block`, async () => {
    await using gateway = await standingTime();
    const { clock, during } = gateway;
    const line = await cabledLine(gateway, kind, { ...SLOW, retries: 0 });
    await using _ = { [Symbol.asyncDispose]: () => during(line[Symbol.asyncDispose]()) };
    const { peer } = line.cable;
    const rtsDrops = () =>
      peer.commands.filter(([command, value]) => command === COMMANDS.control && value === CONTROLS.rtsOff).length;
    const write = await line.begin("write", { text: TEXT });
    const isPending = async () => (await gateway.request("GET", `${line.open}/operations?waitMs=0`)).status === 202;
    await expectWire(line, WIRE.ENQ);
    await line.deliver(WIRE.ACK0);
    await during(line.take(BLOCK_BYTES));
    const dropsBefore = peer.commands && rtsDrops();

    await clock.run(BLOCK_BYTES * 10 / 1.2 - 200);
    assert.ok(await isPending());
    if (peer.commands) assert.equal(rtsDrops(), dropsBefore);
    await clock.run(SLOW.timeoutMs);
    assert.ok(await isPending());
    if (peer.commands) await eventually(() => rtsDrops() === dropsBefore + 1);
    await clock.run(400);
    assert.ok(!await isPending());
    assertHas(await write(), { error: 171, delivery: "unknown" });
  });
}

Deno.test("a paced virtual wire carries a slow block whole, and neither end's timer runs out", async () => {
  await using gateway = await virtualGateway();
  const opens = [];
  for (const station of ["primary", "secondary"]) {
    await gateway.request("PUT", `/v1/lines/${station}`, { ...SLOW, station, port: "virtual://slow?paced=true" });
    opens.push(`/v1/lines/${station}/opens/${(await gateway.request("POST", `/v1/lines/${station}/opens`)).body.id}`);
  }
  await gateway.request("POST", `${opens[0]}/write?waitMs=0`, { text: TEXT });
  assertHas((await gateway.request("POST", `${opens[1]}/read`)).body, { error: 0, text: TEXT });
  assert.ok(gateway.clock.now() >= BLOCK_BYTES * 8 / 1.2);
  await gateway.request("POST", `${opens[1]}/read?waitMs=0`);
  assertHas((await gateway.request("GET", `${opens[0]}/operations`)).body, { error: 0, delivery: "yes" });
  assertHas((await gateway.request("GET", "/v1/lines/primary/stats")).body, { retries: 0 });
});
