/** Events and traces. */
import assert from "node:assert/strict";
import { EVENT_RETENTION } from "../../lines/monitor/event-log.ts";
import { Trace } from "../../lines/monitor/trace.ts";
import { faultyDisk } from "../support/faulty-disk.ts";
import { VirtualClock } from "../support/virtual-clock.ts";
import { virtualGateway } from "../support/virtual-gateway.ts";

const AT_ONCE = { waitMs: 0 };
const seqs = (items: { seq: number }[]) => items.map(({ seq }) => seq);

Deno.test("events are read by cursor and filter, waited for, and numbered on after a restart", async () => {
  const { database } = faultyDisk();
  {
    await using host = await virtualGateway({ database });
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
  await using host = await virtualGateway({ database });
  host.gateway.events.raise("portBack", undefined, "text");
  assert.deepEqual(seqs((await host.request("GET", "/v1/events?after=4")).body.events), [5, 6]);
});

Deno.test("only the newest events are kept, and a rare one is still found among them", async () => {
  const { database } = faultyDisk();
  database.all(
    `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ?)
     INSERT INTO events SELECT i, 0, 1001, iif(i IN (1, 7), 'RARE', 'A'), NULL, '', '{}' FROM n`,
    EVENT_RETENTION,
  );
  await using restarted = await virtualGateway({ database });
  restarted.gateway.events.raise("portBack", undefined, "one more");
  for (const query of ["line=RARE", "line=RARE&after=0"]) {
    assert.deepEqual(seqs((await restarted.request("GET", `/v1/events?${query}`)).body.events), [7]);
  }
});

Deno.test("events that a full disk refuses can be read, and are stored when it has room", async () => {
  const disk = faultyDisk();
  await using host = await virtualGateway({ database: disk.database });
  disk.isFull = true;
  host.gateway.events.raise("inboxFull", undefined, "the disk is full");
  assert.deepEqual(seqs((await host.request("GET", "/v1/events?after=0")).body.events), [1]);
  disk.isFull = false;
  await host.clock.run(6000);
  assert.equal(disk.database.all("SELECT * FROM events").length, 1);
  assert.deepEqual(seqs((await host.request("GET", "/v1/events")).body.events), [1]);
});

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
