import assert from "node:assert/strict";
import fc from "fast-check";
import { Refusal } from "../../../base/errors.ts";
import { adm2 } from "../../../protocols/adm2/mod.ts";
import { Adm2Terminals } from "../../../protocols/adm2/terminals.ts";
import type { Payload } from "../../../protocols/payload.ts";
import type { Call, Completion, Link } from "../../../protocols/protocol.ts";
import { wireTimeMs } from "../../../protocols/settings.ts";
import { Receiver, type Reply } from "../../../protocols/terminal-line/receiver.ts";
import { tinet } from "../../../protocols/tinet/mod.ts";
import { TinetTerminals } from "../../../protocols/tinet/terminals.ts";
import { settingsFor } from "../../support/settings.ts";
import { VirtualClock } from "../../support/virtual-clock.ts";

/** `SEEDS=2000 deno test ...` runs more cases. */
const RUNS = { seed: 1, numRuns: Number(Deno.env.get("SEEDS") ?? 100) };
const READ: Call = { kind: "read", readCount: 4095 };

const KINDS = {
  adm2: { protocol: adm2, Terminals: Adm2Terminals, poll: [..."123"], select: [..."123"] },
  tinet: { protocol: tinet, Terminals: TinetTerminals, poll: [..." !o"], select: [..."01\x7f"] },
};
type Name = keyof typeof KINDS;

const noise = fc.array(fc.oneof(fc.nat(6), fc.constantFrom(0x15, 0x20, 0x30, 0x31, 0x70, 0x71, 0x73), fc.nat(255)), {
  maxLength: 60,
  size: "max",
}).map((bytes) => Uint8Array.from(bytes));

/** What befalls one transmission. A UART drops a damaged character, or reports it. */
const mishap = fc.record({
  kind: fc.constantFrom("lost", "cut", "dropped", "damaged", ...Array(10).fill("none")),
  at: fc.nat(40),
  bit: fc.nat(6),
});

/** A supervisor and three terminals, on a wire that takes its time and suffers `mishaps` in turn. */
function multidrop(name: Name, retries: number, mishaps: { kind: string; at: number; bit: number }[] = []) {
  const { protocol, Terminals, poll, select } = KINDS[name];
  const settings = settingsFor({ protocol: name, retries, timeoutMs: 500 });
  const clock = new VirtualClock();
  const [shown, acknowledged]: string[][] = [[], []];

  function carry(wire: Uint8Array, arrive: (byte: number) => void, arriveDamaged = (_byte: number) => {}) {
    // Nothing tells whether CAN was heard, so losing it loses an entry, whatever the supervisor does.
    const { kind = "none", at = 0, bit = 0 } = (wire.length > 1 || wire[0] !== 0x18) && mishaps.shift() || {};
    wire.forEach((byte, index) => {
      const isHit = index === at % wire.length;
      if (kind === "lost" || (kind === "cut" && index >= at % wire.length) || (kind === "dropped" && isHit)) return;
      const deliver = () => kind === "damaged" && isHit ? arriveDamaged(byte ^ 1 << bit) : arrive(byte);
      clock.after(wireTimeMs(settings, index + 1), deliver);
    });
  }

  const terminals = new Terminals({
    addresses: poll,
    send: (wire) =>
      carry(wire, (byte) => station.receive(Uint8Array.of(byte)), (byte) => station.receiveFault("parity", byte)),
    shown: ({ address, text }) => shown.push(address + text),
    acknowledged: ({ address, text }) => acknowledged.push(address + text),
  });
  const link: Partial<Link> = {
    clock,
    signals: { dsr: true, cts: true, dcd: true },
    send(wire, left) {
      carry(wire, (byte) => terminals.receive(Uint8Array.of(byte)));
      clock.after(wireTimeMs(settings, wire.length), left);
    },
    lagMs: () => 0,
    heard: (wire) => protocol.describe(wire, settings),
    count() {},
  };
  const station = protocol.createStation(settings, link as Link);
  station.defineList({ poll, select, inactive: [], pollingType: 1 });

  /** Runs a call to its end. `meanwhile` gets the means to cancel it. */
  function run(call: Call, meanwhile = (_cancel: () => void) => {}) {
    let completion: Completion | undefined;
    meanwhile(station.start(call, (result) => completion = result).cancel);
    while (!completion) assert.ok(clock.step(), "the call never ended");
    return completion;
  }

  return { clock, station, terminals, shown, acknowledged, run, settings };
}

Deno.test("the receiver makes the same replies of any split of its input", () => {
  fc.assert(
    fc.property(noise, fc.integer({ min: 1, max: 7 }), (bytes, size) => {
      const [whole, split] = [bytes.length, size].map((step) => {
        const [clock, replies, traced]: [VirtualClock, Reply[], number[]] = [new VirtualClock(), [], []];
        const link = { clock, heard: (wire: Uint8Array) => traced.push(...wire), count() {} };
        const receiver = new Receiver(settingsFor({ protocol: "adm2" }), [1, 2], link, (reply) => replies.push(reply));
        for (let from = 0; from < bytes.length; from += step) receiver.feed(bytes.subarray(from, from + step));
        while (clock.step());
        assert.deepEqual(traced, [...bytes]);
        return replies;
      });
      assert.deepEqual(split, whole);
    }),
    RUNS,
  );
});

for (const name of ["adm2", "tinet"] as const) {
  const { protocol, poll } = KINDS[name];

  Deno.test(`${name}: any bytes, heard or written, end in a result or a refusal`, () => {
    const step = fc.record({ bytes: noise, mcw: fc.constantFrom(0, 4, 0x200, 0x600), writes: fc.boolean() });
    fc.assert(
      fc.property(fc.array(step), (steps) => {
        const { clock, station, terminals, run, settings } = multidrop(name, 1);
        for (const { bytes, mcw, writes } of steps) {
          terminals.receive(bytes);
          protocol.explain(bytes, mcw, settings);
          try {
            const call: Call = writes ? { kind: "write", buffer: { mcw, message: bytes } } : READ;
            const { error, count, message } = run(call, () => station.receive(bytes));
            assert.equal(station.state === "CONTROL", error !== 0 || (writes && name === "adm2"));
            if (!writes) assert.equal(count, 2 + (message?.length ?? 0));
          } catch (error) {
            if (!(error instanceof Refusal && writes)) throw error;
          }
        }
        while (clock.step()) assert.ok(clock.now() < 3_600_000, "the line never came to rest");
      }),
      RUNS,
    );
  });

  Deno.test(`${name}: delivery is true on a noisy wire, cancelled or not`, () => {
    const write = fc.record({ entry: fc.nat(2), fast: fc.boolean(), cancelMs: fc.nat(5000) });
    const writes = fc.array(write, { minLength: 20, maxLength: 20 });
    const seen = new Set();
    fc.assert(
      fc.property(fc.nat(3), fc.array(mishap, { minLength: 100 }), writes, (retries, mishaps, writes) => {
        const { clock, station, shown, run } = multidrop(name, retries, [...mishaps]);
        const results = writes.map(({ entry, fast, cancelMs }, index) => {
          const text = `MESSAGE ${index}`;
          const payload: Payload = name === "tinet"
            ? { fields: [{ text }] }
            : { text, select: fast ? "fast" : undefined };
          const buffer = station.compose({ ...payload, entry });
          const completion = run({ kind: "write", buffer }, (cancel) => clock.after(cancelMs, cancel));
          // A cancelled exchange may still be answered.
          if (completion.error === 40) clock.advance(500);
          return { ...completion, label: poll[entry] + text };
        });
        for (const { label, delivery, error } of results) {
          const copies = shown.filter((other) => other === label).length;
          seen.add(delivery);
          if (delivery !== "unknown") assert.equal(copies > 0, delivery === "yes", `${label}: ${error}`);
          // TINET's retry is a whole new copy.
          if (name === "adm2" || retries === 0) assert.ok(copies <= 1, `${label} was doubled`);
        }
        assert.deepEqual(shown.filter((label) => !results.some((result) => result.label === label)), []);
      }),
      RUNS,
    );
    assert.equal(seen.size, 3);
  });

  Deno.test(`${name}: on a noisy wire every entry is read, under its own terminal and in order`, () => {
    fc.assert(
      fc.property(fc.nat(3), fc.array(mishap, { minLength: 100 }), (retries, mishaps) => {
        const { station, terminals, acknowledged, run, settings } = multidrop(name, retries, [...mishaps]);
        const keyed = poll.flatMap((address) => [..."0123"].map((digit) => `${address}ENTRY ${digit}${address}`));
        for (const label of keyed) terminals.queue(label[0], { text: label.slice(1) });
        const read: string[] = [];
        for (let calls = 0; acknowledged.length < keyed.length; calls++) {
          assert.ok(calls < 500, "the terminals were never emptied");
          const { error, mcw, message } = run(READ);
          if (message) {
            const { fields, text } = protocol.explain(message, mcw, settings);
            read.push(poll[mcw] + (fields?.[0].text ?? text));
          } else if (name === "tinet" && error !== 176) run({ kind: "control", operation: 15 });
          station.changeList({ restoreNonresponding: true });
        }
        // A terminal that missed its acknowledgment sends the entry again.
        assert.deepEqual(poll.flatMap((address) => [...new Set(read)].filter((label) => label[0] === address)), keyed);
      }),
      RUNS,
    );
  });
}
