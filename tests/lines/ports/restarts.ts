/**
 * Stops and starts a line on every driver 100 times, with an exchange each time, and prints what is held before and
 * after. It is a process of its own, so that every descriptor is its own, and it ends only if nothing still listens.
 */
import assert from "node:assert/strict";
import { setImmediate } from "node:timers/promises";
import { RealClock } from "../../../base/real-clock.ts";
import { CABLES, KINDS, LOSABLE, PATIENT } from "./cables.ts";
import { bareGateway, outcomeOf } from "./site.ts";

const real = new RealClock();
const timers = new Set();
const clock = {
  now: () => real.now(),
  after(ms, action) {
    const timer = real.after(ms, () => (timers.delete(timer), action()));
    timers.add(timer);
    return { cancel: () => (timers.delete(timer), timer.cancel()) };
  },
};

async function until(isSo) {
  while (!isSo()) await setImmediate();
}

async function restart(operator, kind, times) {
  await using cable = await CABLES[kind](clock);
  const definition = { protocol: "async", ...PATIENT, terminators: [0x0d], idleGapMs: 0, autostart: false };
  const { line } = await operator.define("LINE", { ...definition, port: cable.address });
  const comesToUs = !LOSABLE.includes(kind);
  for (let turn = 0; turn < times; turn++) {
    await operator.start("LINE");
    if (comesToUs) await cable.plug(line.connection.port.farEnd);
    const [open, text] = [line.open({}), `${turn}\r`];
    assert.equal((await outcomeOf(open, { kind: "write", payload: { text } })).completion.error, 0);
    await until(() => cable.peer.heard.length >= text.length);
    await cable.peer.send(cable.peer.heard.splice(0));
    assert.equal((await outcomeOf(open, { kind: "read" })).content.text, text);
    open.start({ kind: "read" });
    if (comesToUs) await cable.unplug();
    await operator.abort("LINE");
    open.close();
    if (kind === "tcp://") await until(() => cable.peer.port.awaitingCaller);
  }
  await operator.remove("LINE", false);
}

/** Without Unix sockets: no driver makes one, and the runtime makes a pair at a time of its own choosing. */
function countDescriptors() {
  const targets = [...Deno.readDirSync("/proc/self/fd")].map(({ name }) => {
    try {
      return Deno.readLinkSync(`/proc/self/fd/${name}`);
    } catch {
      return "the listing's own";
    }
  });
  const inodes = Deno.readTextFileSync("/proc/self/net/unix").split("\n").map((row) => row.split(/ +/)[6]);
  return targets.filter((target) => !inodes.some((inode) => target === `socket:[${inode}]`)).length;
}

async function heldAfter(times) {
  {
    await using gateway = await bareGateway(clock);
    for (const kind of KINDS) await restart(gateway.operator, kind, times);
  }
  // A socket's descriptor is closed a turn after the socket.
  for (let turns = 0; turns < 10; turns++) await setImmediate();
  return { descriptors: countDescriptors(), timers: timers.size };
}

console.log(JSON.stringify({ before: await heldAfter(1), after: await heldAfter(100) }));
real.stop();
