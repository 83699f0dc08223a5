import assert from "node:assert/strict";
import { openFarEnd } from "../support/far-end.ts";
import { VirtualClock } from "../support/virtual-clock.ts";

async function wire(options, format = {}) {
  const clock = new VirtualClock();
  const open = (address) => openFarEnd(address, { clock, format });
  return { clock, a: await open(`virtual://w${options}`), b: await open("virtual://w"), c: await open("virtual://w") };
}

Deno.test("all the other ports on a wire get its data and its breaks", async () => {
  const { clock, a, b, c } = await wire("");
  a.send([1]);
  b.port.setBreak(true);
  await clock.run(0);
  assert.deepEqual([a.heard, b.heard, c.heard], [[], [1], [1]]);
  assert.deepEqual([a.told, b.told, c.told], [[["fault", "break", 0]], [], [["fault", "break", 0]]]);
});

Deno.test("a paced wire gives each byte its time, whichever port asked for that", async () => {
  for (const [synchronous, wantedMs] of [[true, 800], [false, 1000]]) {
    const { clock, a, b } = await wire("?paced", { speed: 1000, synchronous });
    const sent = b.send(new Uint8Array(100)).then(() => clock.now());
    await clock.run(wantedMs / 2);
    assert.equal(a.heard.length, 50);
    await clock.run(wantedMs);
    assert.deepEqual([await sent, a.heard.length], [wantedMs, 100]);
  }
});

Deno.test("faults come as often as asked, and the same seed gives the same ones", async () => {
  async function arrivals(seed) {
    const { clock, a, b } = await wire(`?drop=0.2&corrupt=0.1&split&seed=${seed}`);
    return Array.from({ length: 1000 }, () => {
      a.send([0, 0, 0, 0]);
      clock.advance(1);
      return b.heard.splice(0);
    });
  }
  const arrived = await arrivals(7);
  const share = (isSo) => Math.round(arrived.filter(isSo).length / 100);
  assert.deepEqual([share((it) => it.length < 4), share((it) => it.some(Boolean))], [2, 1]);
  assert.deepEqual(await arrivals(7), arrived);
  assert.notDeepEqual(await arrivals(8), arrived);
});
