import assert from "node:assert/strict";
import { Notifier } from "../../base/notifier.ts";
import { VirtualClock } from "../support/virtual-clock.ts";

Deno.test("news that comes during a look is not missed", async () => {
  const notifier = new Notifier(new VirtualClock());
  let count = 0;
  const look = () => {
    const found = count++;
    if (found === 0) notifier.notify();
    return Promise.resolve(found);
  };
  assert.equal(await notifier.watch(look, (found) => found > 0, { waitMs: Infinity }), 1);
});
