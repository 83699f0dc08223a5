import assert from "node:assert/strict";
import fc from "fast-check";
import { RealClock } from "../../base/real-clock.ts";
import { VirtualClock } from "../support/virtual-clock.ts";

Deno.test("timers fire by due time, then in the order set, whichever are cancelled", () => {
  const plans = fc.array(fc.record({ ms: fc.nat(20), cancelled: fc.boolean() }), { maxLength: 60 });
  fc.assert(
    fc.property(plans, (plan) => {
      const clock = new VirtualClock();
      const fired: number[] = [];
      const timers = plan.map(({ ms }, index) => clock.after(ms, () => fired.push(index)));
      timers.forEach((timer, index) => plan[index].cancelled && timer.cancel());
      clock.advance(20);
      assert.deepEqual(
        fired,
        [...plan.keys()].filter((index) => !plan[index].cancelled).sort((a, b) => plan[a].ms - plan[b].ms),
      );
    }),
    { seed: 1 },
  );
});

Deno.test("the real clock fires no timer early, and an endless chain of them lets other work run", async () => {
  const clock = new RealClock();
  const again = () => clock.after(0, again);
  again();
  const startedAt = clock.now();
  await new Promise<void>((resolve) => clock.after(5.5, resolve));
  assert.ok(clock.now() - startedAt >= 5.5);
  await Deno.stat(".");
  clock.stop();
});
