import assert from "node:assert/strict";
import type { Station } from "../../../protocols/protocol.ts";
import { settingsFor } from "../../support/settings.ts";
import { type Application, control, forEachSeed, Ledger, type NoisyWire, READ } from "./noisy-wire.ts";

const MESSAGES = 12;
/** Addresses have no check, so these differ in two characters, as a 3270's do. */
const POLL = ["AA", "BB", "CC"];
const SELECT = ["aa", "bb", "cc"];
const SUPERVISOR = settingsFor({ protocol: "bisync-supervisor", timeoutMs: 3000 });
const TRIBUTARY = settingsFor({ protocol: "bisync-tributary", timeoutMs: 2600 });

function* write(wire: NoisyWire, station: Station, ledger: Ledger, label: string, mcw?: number): Application<number> {
  let error = 0;
  for (let blocks = 1 + wire.below(3); blocks > 0 && error === 0 && ledger.written.length < MESSAGES; blocks--) {
    const message = wire.message(station, `${label} ${ledger.written.length}.`);
    const result = yield { kind: "write", buffer: { mcw, message } };
    ledger.wrote(message, result);
    error = result.error;
  }
  return error;
}

function* supervise(wire: NoisyWire, station: Station, up: Ledger[], down: Ledger[]): Application {
  for (;;) {
    const target = wire.below(SELECT.length);
    yield* write(wire, station, down[target], `to ${target}`, POLL.length + target);
    yield control(13);
    let result = yield READ;
    for (; result.error === 0; result = yield READ) up[result.mcw].received(result.message!);
    if (result.error === 163 || result.error === 176) continue;
    // As the manual page advises: a station that is still asking for its reply must have given up before the next poll.
    yield (TRIBUTARY.retries + 3) * TRIBUTARY.timeoutMs;
    station.changeList({ restoreNonresponding: true });
  }
}

function* answer(wire: NoisyWire, station: Station, index: number, up: Ledger, down: Ledger): Application {
  for (;;) {
    station.changeList({ entry: 0, active: up.written.length < MESSAGES });
    const { error, message } = yield READ;
    if (error === 0) down.received(message!);
    if (error === 166) yield* write(wire, station, up, `from ${index}`);
  }
}

Deno.test("on a noisy multidrop no block is lost, doubled or credited to the wrong station", () => {
  let delivered = 0;
  let written = 0;
  forEachSeed(0.2, (wire) => {
    const up = POLL.map(() => new Ledger());
    const down = POLL.map(() => new Ledger());
    for (const index of POLL.keys()) {
      const station = wire.attach(POLL[index], TRIBUTARY);
      station.defineList({ poll: [POLL[index]], select: [SELECT[index]], inactive: [], pollingType: 0 });
      wire.run(POLL[index], station, answer(wire, station, index, up[index], down[index]));
    }
    const supervisor = wire.attach("supervisor", SUPERVISOR);
    supervisor.defineList({ poll: POLL, select: SELECT, inactive: [], pollingType: 1 });
    wire.run("supervisor", supervisor, supervise(wire, supervisor, up, down));

    wire.finish(() => [...up, ...down].every((ledger) => ledger.written.length === MESSAGES));
    for (const ledger of [...up, ...down]) {
      ledger.check();
      delivered += ledger.delivered;
      written += MESSAGES;
    }
  });
  assert.ok(delivered > written / 2, `${delivered} of ${written} were delivered`);
});
