import assert from "node:assert/strict";
import { RealClock } from "../../../base/real-clock.ts";
import { Gateway } from "../../../gateway/gateway.ts";
import { SqliteStore } from "../../../store/sqlite/sqlite-store.ts";
import { assertHas, served } from "../../api/served.ts";
import { WIRE } from "./cables.ts";

/** A served gateway whose clock a test can put a far end on. */
export async function site() {
  const clock = new RealClock();
  const gateway = await served({ clock });
  return {
    ...gateway,
    clock,
    events: async (number) => (await gateway.ok("GET", `/v1/events?line=LINE&number=${number}`)).events,
    [Symbol.asyncDispose]: () => gateway[Symbol.asyncDispose]().then(() => clock.stop()),
  };
}

/** A gateway with no HTTP in front of it, for tests that make thousands of calls. */
export async function bareGateway(clock) {
  const gateway = await Gateway.start({ clock, store: SqliteStore.inMemory() });
  return {
    operator: gateway.operator("a test"),
    [Symbol.asyncDispose]: () => gateway.stop().then(() => gateway.store.close()),
  };
}

export async function outcomeOf(open, request) {
  return (await open.wait(open.start(request), { waitMs: Infinity })).outcome;
}

export async function expectWire(line, wire) {
  assert.deepEqual(await line.take(wire.length), wire);
}

/** The far end of an idle BISYNC line bids, and gets the line. Gives what collects the READ. */
export async function acceptBid(line) {
  const read = await line.begin("read");
  await line.send(WIRE.ENQ);
  await expectWire(line, WIRE.ACK0);
  return read;
}

/** One whole transmission from the far end of an idle BISYNC line. */
export async function receiveHello(line) {
  const read = await acceptBid(line);
  await line.send(WIRE.HELLO);
  assertHas(await read(), { error: 0, text: "HELLO" });
  const next = await line.begin("read");
  await expectWire(line, WIRE.ACK1);
  await line.send(WIRE.EOT);
  assertHas(await next(), { error: 163, lineState: "CONTROL" });
}
