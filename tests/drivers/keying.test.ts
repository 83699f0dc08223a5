import assert from "node:assert/strict";
import { sendKeyed } from "../../drivers/keying.ts";
import { VirtualClock } from "../support/virtual-clock.ts";

const KEYING = { awaitCarrierDrop: true, senseCts: true, dropRts: true, timeoutMs: 1000 };

/** A modem on which a transmission takes 100 ms. `signalsAt(now)` gives its signals. Returns what happened when. */
async function play(signalsAt, { keying = KEYING, giveUpAt = Infinity, carrier = undefined } = {}) {
  const [clock, story] = [new VirtualClock(), []];
  const note = (what) => story.push(`${clock.now()} ${what}`);
  const modem = {
    carrier,
    readSignals: () => Promise.resolve(signalsAt(clock.now())),
    setRts: (up) => Promise.resolve(note(up ? "RTS up" : "RTS down")),
    transmit(_, sent) {
      note("send");
      clock.after(100, sent);
    },
  };
  const giveUp = sendKeyed(modem, { keying }, clock, Uint8Array.of(1), (failure) => note(failure ?? "left"));
  if (giveUpAt < Infinity) clock.after(giveUpAt, giveUp);
  await clock.run(5000);
  return story;
}

Deno.test("RTS rises when the far carrier has dropped, data follows CTS, and RTS drops after the last bit", async () => {
  const story = await play((now) => ({ dcd: now < 10, cts: now >= 30 }));
  assert.deepEqual(story, ["10 RTS up", "30 send", "130 RTS down", "130 left"]);
});

Deno.test("each wait has a limit, and a failure leaves RTS down", async () => {
  assert.deepEqual(await play(() => ({ dcd: true })), ["1000 RTS down", "1000 the far end's carrier did not drop"]);
  assert.deepEqual(await play(() => ({})), [
    "0 RTS up",
    "1000 RTS down",
    "1000 CTS did not follow RTS (for a cable without it, set ctsSense to false)",
  ]);
  assert.equal((await play((now) => ({ cts: now < 50 }))).at(-1), "100 CTS dropped during the transmission");
});

Deno.test("a carrier that has never dropped is waited for once, and one that has, every time", async () => {
  const [keying, allUp] = [{ ...KEYING, steadyCarrierMs: 300 }, () => ({ dcd: true, cts: true })];
  assert.equal((await play(allUp, { keying }))[1], "300 send");
  assert.equal((await play(allUp, { keying, carrier: "steady" }))[1], "0 send");
  assert.match((await play(allUp, { keying, carrier: "switched" }))[1], /1000 .* did not drop/);
});

Deno.test("what is not sensed is not waited for", async () => {
  const keying = { ...KEYING, awaitCarrierDrop: false, senseCts: false, dropRts: false };
  assert.deepEqual(await play(() => ({ dcd: true }), { keying }), ["0 RTS up", "0 send", "100 left"]);
});

Deno.test("a transmission that is given up drops RTS and sends nothing", async () => {
  assert.deepEqual(await play((now) => ({ cts: now > 50 }), { giveUpAt: 21 }), ["0 RTS up", "21 RTS down"]);
});
