/** Events and traces. */
import assert from "node:assert/strict";
import { COMMAND_RETENTION, EVENT_RETENTION, excessOver } from "../../lines/monitor/event-retention.ts";
import { Trace } from "../../lines/monitor/trace.ts";
import { faultyDisk } from "../support/faulty-disk.ts";
import { VirtualClock } from "../support/virtual-clock.ts";
import { virtualGateway } from "../support/virtual-gateway.ts";

const AT_ONCE = { waitMs: 0 };
const seqs = (items: { seq: number }[]) => items.map(({ seq }) => seq);

Deno.test("events are read by cursor and filter, waited for, and numbered on after a restart", async () => {
  const { store } = faultyDisk();
  {
    await using host = await virtualGateway({ store });
    for (const name of ["A", "B", "A"]) {
      host.gateway.events.raise(name === "B" ? "portFailed" : "portBack", { name }, "text");
    }
    const read = async (query: string) => seqs((await host.request("GET", `/v1/events?${query}`)).body.events);
    assert.deepEqual(await read(""), [1, 2, 3]);
    assert.deepEqual(await read("limit=2"), [2, 3]);
    assert.deepEqual(await read("after=0&limit=2"), [1, 2]);
    assert.deepEqual(await read("line=a"), [1, 3]);
    assert.deepEqual(await read("critical=true"), [2]);
    assert.deepEqual(await read("number=-10003&after=1"), [3]);
    host.clock.after(300, () => host.gateway.events.raise("portBack", { name: "A" }, "passed over"));
    host.clock.after(500, () => host.gateway.events.raise("portBack", { name: "B" }, "awaited"));
    assert.deepEqual([await read("after=3&line=B&waitMs=9000"), host.clock.now()], [[5], 500]);
  }
  await using host = await virtualGateway({ store });
  host.gateway.events.raise("portBack", undefined, "text");
  assert.deepEqual(seqs((await host.request("GET", "/v1/events?after=4")).body.events), [5, 6]);
});

/** Stores so many events of one source, after those that are there. */
function flood({ sqlite }, count, number, line, source) {
  sqlite.all(
    `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ?)
     INSERT INTO events SELECT NULL, 0, ?, ?, NULL, '', '{}', ? FROM n`,
    ...[count, number, line, source],
  );
}

Deno.test("a line that floods the log loses its own oldest events, and a rare one is still found among them", async () => {
  const disk = faultyDisk();
  flood(disk, 1, 1001, "RARE", "RARE 1001");
  flood(disk, EVENT_RETENTION / 2, 1001, "A", "A 1001");
  flood(disk, 1, 1001, "RARE", "RARE 1001");
  flood(disk, EVENT_RETENTION / 2, 1001, "A", "A 1001");
  await using host = await virtualGateway({ store: disk.store });
  host.gateway.events.raise("portBack", undefined, "one more");
  const read = async (query) => seqs((await host.request("GET", `/v1/events?${query}`)).body.events);
  assert.deepEqual(await read("line=RARE"), [1, 50_002]);
  assert.deepEqual(await read("line=RARE&after=1"), [50_002]);
  assert.deepEqual(await read("line=A&after=0&limit=1"), [5]);
});

Deno.test("a caller that floods the log erases only its own commands, stored or not", async () => {
  const disk = faultyDisk();
  await using host = await virtualGateway({ store: disk.store });
  const { events } = host.gateway;
  const command = (by) => events.raise("command", { name: by.toUpperCase() }, "a command", { by });
  const read = async (line) =>
    (await host.settle(events.read({ after: 0, limit: 1e6, lines: [line] }, AT_ONCE))).events;
  command("olga");
  await host.settle(events.settled());
  flood(disk, COMMAND_RETENTION, 2001, "APP", "by app");
  disk.sqlite.all("UPDATE events SET seq = -seq WHERE line = 'APP'");
  disk.isFull = true;
  command("olga");
  for (let count = 0; count < 12_000; count++) command("app");
  await host.settle(events.settled());
  disk.isFull = false;
  await host.clock.run(6000);
  assert.deepEqual(seqs(await read("OLGA")), [1, 2]);
  assert.equal(disk.sqlite.all("SELECT count(*) count FROM events WHERE line = 'APP'")[0].count, COMMAND_RETENTION);
});

Deno.test("only the largest sources lose events, down to one size", () => {
  const excess = (total, counts) => Object.fromEntries(excessOver(total, new Map(Object.entries(counts))));
  assert.deepEqual(excess(100, { a: 10, b: 90 }), {});
  assert.deepEqual(excess(100, { a: 10, b: 95 }), { b: 5 });
  assert.deepEqual(excess(100, { a: 10, b: 50, c: 500 }), { b: 5, c: 455 });
});

Deno.test("events that a full disk refuses can be read, and are stored when it has room", async () => {
  const disk = faultyDisk();
  await using host = await virtualGateway({ store: disk.store });
  const read = async (query) => seqs((await host.request("GET", `/v1/events?number=2003&${query}`)).body.events);
  disk.isFull = true;
  host.gateway.events.raise("inboxFull", undefined, "the disk is full");
  assert.deepEqual(await read("after=0"), [1]);
  disk.isFull = false;
  await host.clock.run(6000);
  assert.equal(disk.sqlite.all("SELECT * FROM events WHERE number = 2003").length, 1);
  assert.deepEqual(await read(""), [1]);
});

for (const ending of ["a crash", "a stop"]) {
  Deno.test(`no seq that was seen on a full disk is given again after ${ending}`, async () => {
    const { sqlite } = faultyDisk();
    const seen = [];
    for (const fullness of ["later", "from the start", "never", "later", "never"]) {
      const disk = faultyDisk(undefined, sqlite);
      disk.isFull = fullness === "from the start";
      const host = await virtualGateway({ store: disk.store });
      disk.isFull = fullness !== "never";
      for (let count = 0; count < 5; count++) host.gateway.events.raise("portBack", undefined, `run ${seen.length}`);
      const { events } = (await host.request("GET", `/v1/events?number=-10003&limit=5`)).body;
      seen.push(seqs(events.filter(({ message }) => message === `run ${seen.length}`)));
      if (ending === "a stop") await host.settle(host.gateway.stop());
    }
    assert.deepEqual(seen.map(({ length }) => length), [5, 0, 5, 5, 5]);
    assert.ok(seen.flat().every((seq, index, all) => index === 0 || seq > all[index - 1]), String(seen));
  });
}

function traceOfLengths() {
  const actions: string[] = [];
  const trace = new Trace(new VirtualClock(), (wire) => `${wire.length} bytes`, (action) => actions.push(action));
  const read = (source: "recent" | "capture", after?: number) => trace.read({ source, after, limit: 10_000 }, AT_ONCE);
  return { trace, actions, read };
}

Deno.test("a trace keeps its newest records whole, in bounded room", async () => {
  const { trace, read } = traceOfLengths();
  for (let n = 1; n <= 3000; n++) trace.transmission("LINESEND", new Uint8Array(n % 50 === 0 ? 5000 : n % 200).fill(n));
  const records = await read("recent");
  assert.deepEqual(seqs(records), Array.from(records, (_, index) => 3001 - records.length + index));
  assert.ok(records.length > 25 && records.reduce((sum, { length }) => sum + length, 0) <= 16 * 1024);
  assert.ok(
    records.every(({ seq, bytes, length }) => bytes.length === length && bytes.every((byte) => byte === seq % 256)),
  );
  assert.deepEqual(seqs(await read("recent", 2998)), [2999, 3000]);
});

Deno.test("a capture cuts records, selects kinds, and stops at its count or when full unless it wraps", async () => {
  const { trace, actions, read } = traceOfLengths();
  assert.throws(() => trace.stop(), { fault: "no-trace" });
  trace.start({ count: 2, recordBytes: 4, select: ["LINERCVD", "PSM"] });
  assert.throws(() => trace.start({}), { fault: "trace-running" });
  trace.transmission("LINESEND", new Uint8Array(1));
  trace.transmission("LINERCVD", new Uint8Array(9));
  trace.note("PSM", "READ");
  trace.transmission("LINERCVD", new Uint8Array(1));
  assert.deepEqual((await read("capture")).map(({ decoded }) => decoded), ["4 bytes (the first 4 of 9 bytes)", "READ"]);
  for (const wrap of [false, true]) {
    trace.start({ pages: 4, wrap });
    for (let n = 0; n < 200; n++) trace.transmission("LINESEND", new Uint8Array(100));
    assert.equal(trace.capturing, wrap);
  }
  assert.deepEqual(actions, ["START", "STOP", "START", "STOP", "START"]);
});
