/** One mailbox calls another through two model modems, while calls fail and drop and the lines are stopped and altered. */
import assert from "node:assert/strict";
import fc from "fast-check";
import { faultyDisk } from "../support/faulty-disk.ts";
import { VirtualClock } from "../support/virtual-clock.ts";
import { virtualGateway } from "../support/virtual-gateway.ts";
import { telephone } from "./telephone.ts";

const RUNS = Number(Deno.env.get("MODEM_RUNS") ?? 4);
const HOUR_MS = 3_600_000;
const POLLED = { poll: ["AA"], select: ["aa"] };

/** The caller's definition, the answerer's, and the entry to which each posts. */
const PAIRS = {
  "bisync-point-to-point": [{ mailbox: { blockBytes: 8 } }, { station: "secondary", mailbox: { blockBytes: 8 } }],
  "burroughs": [{ station: "primary" }, { station: "secondary" }],
  "astm": [{ station: "primary", timeoutMs: 3000 }, { station: "secondary", timeoutMs: 3000 }],
  "bisync-tributary": [
    { mailbox: POLLED },
    { protocol: "bisync-supervisor", pollIntervalMs: 1000, mailbox: POLLED },
    [0, 1],
  ],
};

const side = fc.constantFrom(0, 1);
const steps = fc.array(
  fc.record({
    what: fc.constantFrom("post", "post", "post", "cut", "cut", "alter", "restart", "busy", "full disk"),
    side,
    // Most steps wait for a call, since that is where a message is in flight.
    awaitsCall: fc.constantFrom(true, true, false),
    afterMs: fc.oneof(fc.nat(400), fc.nat(400), fc.nat(12_000)),
  }),
  { minLength: 12, maxLength: 24 },
);

async function trial(protocol, leads, steps) {
  const clock = new VirtualClock();
  const disk = faultyDisk(clock);
  let busyDials = 0;
  const exchange = telephone(clock, { leads, dialResult: () => busyDials > 0 && busyDials-- ? "BUSY" : undefined });
  const faults = [];
  const log = ({ number, message }) => (number === 5 || number === 6) && faults.push(message);
  await using host = await virtualGateway({ clock, store: disk.store, openPort: exchange.openPort, log });
  const request = async (side, method, path, body) =>
    (await host.request(method, `/v1/lines/L${side}${path}`, body)).body;
  for (const side of [0, 1]) {
    const own = PAIRS[protocol][side];
    const modem = { ...side === 0 && { dial: "1" }, idleMs: 5000 };
    const definition = { protocol, port: `virtual://${side}`, speed: 9600, modem, ...own };
    const line = await request(side, "PUT", "", { ...definition, mailbox: { ...own.mailbox, maxTries: 100 } });
    assert.equal(line.state, "STARTED", JSON.stringify(line));
  }
  const posted = [[], []];
  async function post(side) {
    const name = `MESSAGE ${posted[side].length} OF SIDE ${side}`;
    const text = protocol === "astm" ? `H|\\^&|${name}\rL|1\r` : name;
    const { id } = await request(side, "POST", "/outbox", { text, entry: PAIRS[protocol][2]?.[side] });
    if (id) posted[side].push({ id, text });
  }

  for (const { what, side, awaitsCall, afterMs } of steps) {
    if (awaitsCall && !exchange.isOnline()) {
      for (const side of [0, 0, 1]) await post(side);
      await clock.runUntil(exchange.isOnline, 200_000);
    }
    await clock.run(afterMs);
    if (what === "post") await post(side);
    if (what === "cut") exchange.cut();
    if (what === "busy") busyDials++;
    if (what === "alter") await request(side, "PATCH", "", { threshold: afterMs % 200 });
    if (what === "restart") { for (const verb of ["/abort", "/start"]) await request(side, "POST", verb); }
    if (what !== "full disk") continue;
    disk.isFull = true;
    await clock.run(afterMs);
    disk.isFull = false;
  }
  // The answerer's messages wait for a call.
  for (let call = 0; call < 10; call++) {
    await post(0);
    await clock.runUntil(() => !exchange.isOffHook() && exchange.dials.at(-1) < clock.now() - 150_000, HOUR_MS);
    await clock.run(150_000);
    const lines = [await request(0, "GET", ""), await request(1, "GET", "")];
    if (lines.every(({ mailbox }) => mailbox.outbox === 0)) break;
  }
  assert.deepEqual(faults, []);
  assert.equal(exchange.isOffHook(), false, "a call was left up");

  let delivered = 0;
  for (const side of [0, 1]) {
    const { messages } = await request(1 - side, "GET", "/inbox?limit=1000");
    const whole = messages.filter(({ incomplete }) => !incomplete);
    const known = posted[side].map(({ text }) => text);
    assert.deepEqual(whole.filter(({ text }) => !known.includes(text)), [], "cut or joined, and not marked");
    for (const { id, text } of posted[side]) {
      const { state } = await request(side, "GET", `/outbox/${id}`);
      const copies = whole.filter((message) => message.text === text).length;
      const allowed = { "delivered": [1], "in-doubt": [0, 1] }[state] ?? [];
      assert.ok(allowed.includes(copies), `${text} is ${state}, and came ${copies} times`);
      delivered += Number(state === "delivered");
    }
  }
  assert.ok(delivered > 0);
}

for (const protocol of Object.keys(PAIRS)) {
  Deno.test(`property: over ${protocol} calls no message is lost, doubled or cut unmarked, and none is left up`, () =>
    fc.assert(fc.asyncProperty(fc.boolean(), steps, (leads, steps) => trial(protocol, leads, steps)), {
      seed: 17,
      numRuns: RUNS,
      endOnFailure: true,
    }));
}
