import assert from "node:assert/strict";
import type { Station } from "../../../protocols/protocol.ts";
import type { Settings } from "../../../protocols/settings.ts";
import { settingsFor } from "../../support/settings.ts";
import { type Application, control, forEachSeed, Ledger, type NoisyWire, READ } from "./noisy-wire.ts";

const MESSAGES = 30;

/** It recovers as the manual page advises: EOT after a failed WRITE, and silence after a failed reception. */
function* application(wire: NoisyWire, station: Station, settings: Settings, out: Ledger, into: Ledger): Application {
  function* send(): Application {
    for (let blocks = 1 + wire.below(5); blocks > 0 && out.written.length < MESSAGES; blocks--) {
      if (station.state === "WRITE" && wire.below(8) === 0 && (yield control(16)).error !== 0) break;
      const message = wire.message(station, `${settings.station} ${out.written.length}.`);
      const result = yield { kind: "write", buffer: { message } };
      out.wrote(message, result);
      if (result.error === 165) assert.equal(result.delivery, "yes");
      if (result.error === 166 && station.state === "CONTROL") return;
      if (result.error !== 0) break;
    }
    yield control(13);
  }

  function* receive(): Application {
    let interrupted = false;
    let result = yield READ;
    while (result.error === 0) {
      if (result.message) into.received(result.message);
      if (wire.below(6) === 0) yield wire.below(1.5 * settings.timeoutMs);
      if (wire.below(6) === 0) {
        result = yield control(14);
        continue;
      }
      if (!interrupted && wire.below(8) === 0) {
        interrupted = true;
        result = yield control(15);
        continue;
      }
      result = yield READ;
    }
    if (result.error !== 163) yield (settings.retries + 3) * settings.timeoutMs;
  }

  for (;;) {
    if (out.written.length < MESSAGES && wire.below(4) > 0) yield* send();
    yield* receive();
  }
}

for (const options of [{}, { code: "ascii", itbBytes: 8, retries: 1 }, { blockCheck: "ccitt", retries: 7 }] as const) {
  Deno.test(`two stations on a noisy wire lose and double nothing: ${JSON.stringify(options)}`, () => {
    let delivered = 0;
    let written = 0;
    forEachSeed(0.2, (wire) => {
      const ledgers = [new Ledger(), new Ledger()];
      for (const [i, role] of (["primary", "secondary"] as const).entries()) {
        const timeoutMs = i === 0 ? 2600 : 3000;
        const settings = settingsFor({ protocol: "bisync-point-to-point", station: role, timeoutMs, ...options });
        const station = wire.attach(role, settings);
        wire.clock.after(
          0,
          () => wire.run(role, station, application(wire, station, settings, ledgers[i], ledgers[1 - i])),
        );
      }
      wire.finish(() => ledgers.every((ledger) => ledger.written.length === MESSAGES));
      for (const ledger of ledgers) {
        ledger.check();
        delivered += ledger.delivered;
        written += MESSAGES;
      }
    });
    assert.ok(delivered > written / 3 && delivered < written, `${delivered} of ${written} were delivered`);
  });
}
