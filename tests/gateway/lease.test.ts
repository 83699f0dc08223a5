/** A node's lease and its port guard, on a virtual clock. */
import assert from "node:assert/strict";
import { Lease, LEASE_MS, TRUSTED_MS } from "../../gateway/cluster/lease.ts";
import { allowedNodes, Chooser } from "../../gateway/cluster/placement.ts";
import { PortGuard } from "../../gateway/cluster/port-guard.ts";
import { VirtualClock } from "../support/virtual-clock.ts";

async function pass(clock, ms) {
  for (let passed = 0; passed < ms; passed += 50) {
    clock.advance(50);
    for (let turn = 0; turn < 10; turn++) await undefined;
  }
}

async function leased() {
  const [clock, told] = [new VirtualClock(), []];
  const store = { answer: () => Promise.resolve(true), join: () => Promise.resolve(true), renew: () => store.answer() };
  const lease = new Lease({ name: "a", run: "1" }, store, clock, {
    lapsed: () => told.push(`lapsed at ${clock.now()}`),
    catchUp: () => Promise.resolve(void told.push(`catching up, ${lease.isTrusted ? "trusted" : "not trusted"}`)),
    regained: () => told.push("regained"),
    displaced: () => told.push("displaced"),
  });
  await lease.take();
  return { clock, told, store, lease };
}

Deno.test("a lease that cannot be renewed is let go before it lapses, and trusted again only after a look", async () => {
  const { clock, told, store, lease } = await leased();
  await pass(clock, 10_000);
  store.answer = () => Promise.reject(new Error("away"));
  await pass(clock, LEASE_MS);
  assert.ok(TRUSTED_MS < LEASE_MS);
  assert.deepEqual([lease.isTrusted, told], [false, [`lapsed at ${10_000 + TRUSTED_MS}`]]);
  assert.match(lease.whyLapsed, /away/);
  store.answer = () => Promise.resolve(true);
  await pass(clock, 500);
  assert.deepEqual([lease.isTrusted, told.slice(1)], [true, ["catching up, not trusted", "regained"]]);
});

Deno.test("a renewal counts from when it was asked for, however late its answer", async () => {
  const { clock, told, store, lease } = await leased();
  store.answer = () => new Promise((resolve) => clock.after(TRUSTED_MS + 100, () => resolve(true)));
  await pass(clock, 5 * LEASE_MS);
  assert.deepEqual([lease.isTrusted, told.includes("regained")], [false, false]);
});

Deno.test("a lease whose name another process has is never trusted again", async () => {
  const { clock, told, store, lease } = await leased();
  store.answer = () => Promise.resolve(false);
  await pass(clock, 500);
  store.answer = () => Promise.resolve(true);
  await pass(clock, LEASE_MS);
  assert.deepEqual([lease.isTrusted, told], [false, ["lapsed at 500", "displaced"]]);
});

Deno.test("the guard asks before each write, and a barred port is lost and stays absent", async () => {
  const [clock, happened] = [new VirtualClock(), []];
  let reason;
  const port = {
    write: (bytes) => happened.push(bytes),
    discardOutput() {},
    drainInput: () => happened.push("drained"),
    close: () => Promise.resolve(void happened.push("closed")),
  };
  const open = new PortGuard(clock).guarding(() => Promise.resolve(port), () => reason);
  const options = { listener: { lost: (why) => happened.push(`lost: ${why}`) }, keepWaitingInput: true };
  const guarded = await open("tcp://device:1", options);
  guarded.write("first");
  reason = "lapsed";
  guarded.write("second");
  reason = undefined;
  guarded.write("the rest of the second");
  clock.advance(1);
  assert.deepEqual(happened, ["first", "drained", "closed", "lost: lapsed"]);
  reason = "lapsed";
  await assert.rejects(open("tcp://device:1", options), { kind: "absent", message: "lapsed" });
});

Deno.test("a line may go anywhere only if all of its ports are on the network", () => {
  const allowed = (keys) => allowedNodes({ protocol: "async", ...keys }, "home");
  assert.deepEqual(
    [
      allowed({ port: "TCP://x:1", backupPort: "rfc2217://x:2" }),
      allowed({ port: "tcp://x:1", backupPort: "/dev/ttyUSB0" }),
      allowed({ port: "tcp-listen://0.0.0.0:1" }),
      allowed({ port: "/dev/ttyUSB0", nodes: ["b", "a"] }),
    ],
    [undefined, ["home"], ["home"], ["b", "a"]],
  );
});

Deno.test("lines go to the live node that has the fewest, and to none that is leaving", () => {
  const nodes = [["a", true], ["b", true], ["c", false], ["d", true, true]]
    .map(([name, isAlive, isLeaving]) => ({ name, isAlive, isLeaving }));
  const chooser = new Chooser(nodes, ["a", "a"]);
  assert.equal([1, 2, 3, 4].map(() => chooser.anywhere().name).join(""), "bbab");
  assert.equal(chooser.firstOf(["c", "d", "b", "a"]).name, "b");
});
