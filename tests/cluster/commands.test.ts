/** An operator's commands where they meet a change of nodes, a record that is arriving, or a database that is away. */
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { lineOnce, startCluster, startDevice } from "../support/cluster.ts";
import { eventually, linegate, spawnLinegate } from "../support/gateway-process.ts";
import { startPostgres } from "../support/postgres.ts";
import { watch } from "../support/watched-process.ts";

const EBCDIC = { ack0: "\x32\x32\x10\x70", ack1: "\x32\x32\x10\x61" };

Deno.test("commands on two nodes", async ({ step }) => {
  await using postgres = await startPostgres();
  await using cluster = await startCluster(["a", "b"], { ports: [postgres.port], isProxied: true });
  const { a, b } = cluster;
  const define = (name, { port }, more) =>
    a.ok("PUT", `/v1/lines/${name}`, { protocol: "async", port, mailbox: {}, nodes: ["a", "b"], ...more });

  await step("a node that is taken out of `nodes` closes the port at once, and puts no message in doubt", async () => {
    await using device = startDevice();
    await define("LEFT", device);
    assert.equal((await a.ok("PATCH", "/v1/lines/LEFT", { nodes: ["b", "a"] })).state, "STARTED");
    const { state, reason } = await a.ok("PATCH", "/v1/lines/LEFT", { nodes: ["z"] });
    assert.deepEqual([state, reason], ["SUSPENDED", "none of its nodes is alive (z)"]);
    await eventually(() => device.open().length === 0);
    const { id } = await a.ok("POST", "/v1/lines/LEFT/outbox?waitMs=200", { text: "PAY" });
    await a.ok("PATCH", "/v1/lines/LEFT", { nodes: ["b"] });
    await lineOnce(a, "LEFT", ({ node }) => node === "b");
    assert.equal((await a.ok("GET", `/v1/lines/LEFT/outbox/${id}?waitMs=30000`)).state, "delivered");
    await eventually(() => device.heard());
    assert.deepEqual(device.calls.map(({ heard }) => heard), ["", "PAY"]);
  });

  await step("a move waits for the record that is arriving", async () => {
    await using device = startDevice();
    await define("RECORD", device, { terminators: [13], idleGapMs: 0 });
    await device.send("HAL");
    await lineOnce(a, "RECORD", ({ totals }) => totals.bytesReceived === 3);
    const moving = b.ok("POST", "/v1/lines/RECORD/move", { node: "b" });
    await sleep(300);
    await device.send("F\r");
    assert.equal((await moving).node, "b");
    const { messages } = await a.ok("GET", "/v1/lines/RECORD/inbox");
    assert.deepEqual(messages.map(({ data, incomplete }) => [atob(data), incomplete]), [["HALF\r", undefined]]);
  });

  await step("a move leaves a message alone that outlasts its wait, and the line goes on", async () => {
    await using device = startDevice();
    await define("SLOW", device, { protocol: "bisync-point-to-point", timeoutMs: 30_000 });
    const answer = async (heard, reply) => {
      await eventually(() => device.heard().length > heard);
      const before = device.heard().length;
      await device.send(reply);
      return before;
    };
    for (const text of ["ONE", "TWO"]) await a.ok("POST", "/v1/lines/SLOW/outbox", { text });
    const bid = await answer(0, EBCDIC.ack0);
    await eventually(() => device.heard().length > bid);
    const { status, body } = await b.request("POST", "/v1/lines/SLOW/move?waitMs=0", { node: "b" });
    assert.deepEqual([status, body.error], [409, 12]);
    await answer(bid, EBCDIC.ack1);
    assert.equal((await b.ok("GET", "/v1/lines/SLOW/outbox/1?waitMs=30000")).state, "delivered");
    const bids = async () =>
      (await b.ok("GET", "/v1/lines/SLOW/trace")).frames.filter(({ decoded }) => decoded === "ENQ").length;
    await eventually(async () => await bids() === 2);
    assert.deepEqual([(await b.ok("GET", "/v1/lines/SLOW")).node, device.calls.length], ["a", 1]);
    await b.ok("DELETE", "/v1/lines/SLOW?force=true");
  });

  await step("a line that is refused as the read unit of another node's line stays where it is", async () => {
    await using device = startDevice();
    await define("WRITER", device, { autostart: false });
    await define("READER", device, { protocol: "full-duplex", nodes: ["b", "a"] });
    const { status, body } = await a.request("PUT", "/v1/lines/READER", { protocol: "full-duplex", multi: "WRITER" });
    assert.deepEqual([status, body.key], [400, "multi"]);
    assert.deepEqual([(await a.ok("GET", "/v1/lines/READER")).node, device.calls.length], ["b", 1]);
  });

  await step("a move hangs a modem up, and the next owner dials", async () => {
    const [protocol, modem] = ["bisync-point-to-point", { dial: "555", idleMs: 60_000 }];
    const far = ["--set", `modem=${JSON.stringify(modem)}`, "--port", "tcp-listen://127.0.0.1:0"];
    await using simulator = watch(spawnLinegate(["simulate", "--protocol", protocol, ...far]));
    const port = (await simulator.saying(/line on (\S+)\n/)).replace("tcp-listen", "tcp");
    await define("DIAL", { port }, { protocol, modem });
    const post = async (text) => (await a.ok("POST", "/v1/lines/DIAL/outbox?waitMs=60000", { text })).state;
    assert.equal(await post("ONE"), "delivered");
    await a.ok("GET", "/v1/lines/DIAL/inbox?waitMs=60000");
    await a.ok("POST", "/v1/lines/DIAL/move", { node: "b" });
    assert.equal(await post("TWO"), "delivered");
    await simulator.saying(/(received "ONE"[^]*the call has ended[^]*dials 555[^]*received "TWO")/);
    await a.ok("DELETE", "/v1/lines/DIAL?force=true");
  });

  await step("the demo does not join the database that the environment names", async () => {
    const options = { env: { LINEGATE_STORE: postgres.url }, signal: AbortSignal.timeout(20_000) };
    const { code, stderr } = await linegate(["serve", "--demo", "--listen", "0"], options);
    assert.equal(code, 1);
    assert.match(stderr, /--demo .* LINEGATE_STORE/);
    assert.equal((await a.ok("GET", "/v1/nodes")).nodes.length, 2);
  });

  await step("a stop that the database has not taken is in doubt, since the next owner would undo it", async () => {
    await using device = startDevice();
    await define("HALT", device, { nodes: ["a"] });
    cluster.setPathToDatabase("a", "refusing");
    await eventually(async () => (await a.request("GET", "/readyz")).status === 503);
    for (const _ of ["first", "again"]) {
      const { status, body } = await a.request("POST", "/v1/lines/HALT/stop");
      assert.deepEqual([status, body.inDoubt], [503, true]);
      assert.match(body.detail, /line HALT is STOPPED on node a, but/);
    }
    await eventually(() => device.open().length === 0);
    cluster.setPathToDatabase("a", "passing");
    await eventually(async () => (await a.request("POST", "/v1/lines/HALT/stop")).status === 200);
    await a.stop();
    assert.equal((await lineOnce(b, "HALT", ({ node }) => node === "b")).state, "STOPPED");
  });
});
