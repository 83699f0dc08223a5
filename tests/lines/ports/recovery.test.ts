import assert from "node:assert/strict";
import { PROTOCOL_NAMES } from "../../../protocols/registry.ts";
import { assertHas, assertProblem } from "../../api/served.ts";
import { openFarEnd } from "../../support/far-end.ts";
import { eventually } from "../../support/gateway-process.ts";
import { BISYNC, cabledLine, CABLES, LOSABLE, PATIENT, WIRE } from "./cables.ts";
import { acceptBid, expectWire, receiveHello, site } from "./site.ts";
import { LISTS } from "./traffic.ts";

for (const kind of LOSABLE) {
  Deno.test(`${kind}: a loss in mid-block gives 140, SUSPENDED and 66, and the line comes back with its open`, async () => {
    await using gateway = await site();
    await using line = await cabledLine(gateway, kind, BISYNC);
    for (const losses of [1, 2]) {
      const read = await acceptBid(line);
      await line.deliver(WIRE.HELLO.slice(0, 8));
      await line.cable.unplug();
      assertHas(await read(), { error: 140, lineState: "CONTROL", count: 2 });
      const { state, reason, totals } = await line.status();
      assert.deepEqual([state, totals.portLosses], ["SUSPENDED", losses]);
      assert.ok(reason.includes(line.cable.address), reason);
      assertProblem(await gateway.request("POST", `${line.open}/write`, { text: "A" }), 503, 66, /SUSPENDED/);
      await line.cable.plug();
      await line.connected();
      await line.deliver(WIRE.HELLO.slice(8));
      await receiveHello(line);
    }
    await eventually(async () => (await gateway.events(-3)).length === 5);
    const changes = (await gateway.events(-3)).slice(1).map(({ data }) => `${data.state} ${data.cause}`);
    assert.deepEqual(changes, ["SUSPENDED HW", "STARTED HW", "SUSPENDED HW", "STARTED HW"]);
    assert.deepEqual([(await gateway.events(1001)).length, (await gateway.events(-10003)).length], [2, 2]);
  });

  Deno.test(`${kind}: a line that is defined before its port is there starts by itself`, async () => {
    await using gateway = await site();
    await using cable = await CABLES[kind]();
    await cable.unplug();
    assertHas(await gateway.ok("PUT", "/v1/lines/LINE", { ...BISYNC, port: cable.address }), { state: "SUSPENDED" });
    assertProblem(await gateway.request("POST", "/v1/lines/LINE/opens"), 503, 66);
    await cable.plug();
    await eventually(async () => (await gateway.ok("GET", "/v1/lines/LINE")).state === "STARTED");
  });
}

for (const kind of [...LOSABLE, "tcp-listen://"]) {
  Deno.test(`${kind}: on every protocol a lone READ ends when the far end goes, with nothing of a partial block`, async () => {
    await using gateway = await site();
    for (const protocol of PROTOCOL_NAMES) {
      const definition = { protocol, ...PATIENT, ...protocol === "async" && { terminators: [3], idleGapMs: 0 } };
      await using line = await cabledLine(gateway, kind, definition);
      if (LISTS[protocol]) await line.call("definelist", LISTS[protocol]);
      const read = await line.begin("read");
      await line.deliver([0x32, 0x32, 0x02, 0x41, 0x42]);
      await line.cable.unplug();
      const { error, message } = await read();
      assert.deepEqual([protocol, error, message], [protocol, 140, undefined]);
    }
  });
}

Deno.test("tcp-listen://: the line stays STARTED between callers, and a second caller takes over nothing", async () => {
  await using gateway = await site();
  await using line = await cabledLine(gateway, "tcp-listen://", BISYNC);
  const { farEnd } = await line.status();
  const read = await acceptBid(line);
  await using intruder = await openFarEnd(farEnd);
  await intruder.send(WIRE.EOT);
  await intruder.report("lost");
  await line.send(WIRE.HELLO);
  assertHas(await read(), { error: 0, text: "HELLO" });
  assert.deepEqual(intruder.heard, []);

  const next = await line.begin("read");
  await line.cable.unplug();
  assertHas(await next(), { error: 140, lineState: "CONTROL" });
  assertHas(await line.status(), { state: "STARTED", farEnd, signals: { dsr: false, cts: false, dcd: false } });
  assert.match((await eventually(async () => (await gateway.events(1001))[0])).message, /caller .* is gone/);
  await line.cable.plug(farEnd);
  await receiveHello(line);
});

for (const kind of ["pty://", "virtual://"]) {
  Deno.test(`${kind}: programs come and go at the far end, and a READ notices nothing`, async () => {
    await using gateway = await site();
    await using line = await cabledLine(gateway, kind, BISYNC);
    const { farEnd } = await line.status();
    const read = await acceptBid(line);
    await line.cable.unplug();
    await line.cable.plug(farEnd);
    await line.send(WIRE.HELLO);
    assertHas(await read(), { error: 0, text: "HELLO" });
    assert.deepEqual(await gateway.events(1001), []);
  });
}

for (const [first, second] of [["a tty", "tcp://"], ["rfc2217://", "a tty"], ["tcp-listen://", "rfc2217://"]]) {
  Deno.test(`SWITCH moves a line from ${first} to ${second}: 210, the open survives, and the old port is let go`, async () => {
    await using gateway = await site();
    await using backup = await CABLES[second]();
    await using line = await cabledLine(gateway, first, { ...BISYNC, backupPort: backup.address });
    const primary = line.cable.peer;
    const read = await acceptBid(line);
    await line.deliver(WIRE.HELLO.slice(0, 8));
    await gateway.ok("POST", `${line.path}/switch`);
    assertHas(await read(), { error: 210, lineState: "CONTROL" });
    assertHas(await line.status(), { state: "STARTED", path: "backup" });
    await eventually(async () => (await gateway.events(-1)).length === 1);
    if (first === "a tty") await (await openFarEnd(line.cable.address))[Symbol.asyncDispose]();
    else await eventually(() => primary.socket?.destroyed ?? primary.told.some(([what]) => what === "lost"));
    line.cable.peer = backup.peer;
    await receiveHello(line).finally(() => line.cable.peer = primary);
    assert.deepEqual(primary.heard, []);
  });
}

Deno.test("SWITCH to an absent port disturbs nothing, and SWITCH from a lost one revives the line", async () => {
  await using gateway = await site();
  await using backup = await CABLES["a tty"]();
  await using line = await cabledLine(gateway, "tcp://", { ...BISYNC, backupPort: backup.address });
  await backup.unplug();
  const read = await line.begin("read");
  assert.match((await gateway.request("POST", `${line.path}/switch`)).body.detail, /backupPort.*does not exist/);
  await line.send(WIRE.ENQ);
  await expectWire(line, WIRE.ACK0);
  await line.cable.unplug();
  assertHas(await read(), { error: 140 });
  await backup.plug();
  await gateway.ok("POST", `${line.path}/switch`);
  assertHas(await line.status(), { state: "STARTED", path: "backup" });
  line.cable.peer = backup.peer;
  await receiveHello(line);

  await line.cable.plug();
  await gateway.ok("POST", `${line.path}/switch`);
  await line.connected();
  await receiveHello(line);
  assertHas(await line.status(), { path: "primary" });
});
