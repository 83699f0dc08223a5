/** Opens, operations, leases and idempotency, on a virtual clock. */
import assert from "node:assert/strict";
import { FakePort } from "../support/fake-port.ts";
import { transcripts } from "../support/transcript.ts";
import { virtualGateway } from "../support/virtual-gateway.ts";
import { WireCode } from "../support/wire-tokens.ts";

const LINE = "/v1/lines/ENV1";
const BISYNC = { protocol: "bisync-point-to-point", port: "virtual://fake" };

async function openLine(definition: object = BISYNC, request = {}) {
  const port = new FakePort();
  const host = await virtualGateway({ openPort: port.open });
  await host.request("PUT", LINE, definition);
  const { body: { id } } = await host.request("POST", `${LINE}/opens`, request);
  const code = new WireCode({ ...definition });
  return {
    ...host,
    port,
    id,
    open: `${LINE}/opens/${id}`,
    hear: (tokens: string) => port.listener!.data(code.bytes(`SYNS ${tokens} PAD`)),
    said(tokens: string) {
      const length = code.match(code.parts(`SYNS ${tokens} PAD`), port.sent);
      assert.ok(length, `wanted ${tokens}, heard ${port.sent}`);
      port.sent.splice(0, length);
    },
  };
}

const pick = (
  { status, body }: { status: number; body: Record<string, unknown> },
  ...keys: string[]
) => [status, ...keys.map((key) => body[key])];

Deno.test("a READ that nobody waits on is joined, also after it has ended, and its block is not acknowledged", async () => {
  await using line = await openLine();
  assert.deepEqual(pick(await line.request("POST", `${line.open}/read?waitMs=100`), "id", "done"), [202, "1", false]);
  assert.deepEqual(pick(await line.request("POST", `${line.open}/read?waitMs=0`), "id"), [202, "1"]);
  line.hear("ENQ");
  line.said("ACK0");
  line.hear("STX ['HI' ETX] BCC");
  assert.deepEqual(pick(await line.request("POST", `${line.open}/write`, { text: "A" }), "error", "id", "lineState"), [
    409,
    28,
    "1",
    "READ",
  ]);
  assert.deepEqual(pick(await line.request("POST", `${line.open}/read`, { tag: -5 }), "id", "text", "tag"), [
    200,
    "1",
    "HI",
    -5,
  ]);
  assert.deepEqual(line.port.sent, []);
  assert.deepEqual(pick(await line.request("GET", `${line.open}/operations/1`), "text"), [200, "HI"]);
  assert.deepEqual(pick(await line.request("GET", `${line.open}/operations/2`), "error"), [404, 26]);
  assert.deepEqual(pick(await line.request("GET", `${line.open}/operations`), "error"), [409, 26]);
});

Deno.test("a READ that a request waits on is not joined", async () => {
  await using line = await openLine();
  const open = line.gateway.catalogue.line("ENV1").opens.find(line.id);
  const waiting = open.wait(open.start({ kind: "read" }), { waitMs: 60_000 });
  assert.deepEqual(pick(await line.request("POST", `${line.open}/read`), "error", "id"), [409, 28, "1"]);
  assert.equal((await line.settle(waiting))?.outcome?.completion.error, 162);
});

Deno.test("CANCEL of a READ that has already got its block keeps the block", async () => {
  await using line = await openLine();
  await line.request("POST", `${line.open}/read?waitMs=0`);
  line.hear("ENQ");
  line.hear("STX ['HI' ETX] BCC");
  const answer = await line.request("POST", `${line.open}/cancel`);
  assert.deepEqual(pick(answer, "error", "id", "cancelled"), [200, 0, "1", false]);
  assert.deepEqual(pick(await line.request("GET", `${line.open}/operations`), "error", "text"), [200, 0, "HI"]);
  assert.deepEqual(pick(await line.request("POST", `${line.open}/cancel`), "error"), [409, 26]);
});

Deno.test("a cancelled READ frees the line without being collected, and is not joined", async () => {
  await using line = await openLine();
  await line.request("POST", `${line.open}/read?waitMs=0`);
  await line.request("POST", `${line.open}/cancel`);
  assert.deepEqual(pick(await line.request("POST", `${line.open}/read?waitMs=0`), "id"), [202, "2"]);
  assert.deepEqual(pick(await line.request("GET", `${line.open}/operations/1`), "done", "error"), [200, true, 40]);
});

Deno.test("CANCEL names the operation that it ended, among two", async () => {
  await using line = await openLine({ protocol: "full-duplex", port: "virtual://fake" });
  line.port.stalled = true;
  await line.request("POST", `${line.open}/read?waitMs=0`, { tag: 5 });
  await line.request("POST", `${line.open}/write?waitMs=0`, { text: "A", tag: 6 });
  const cancel = async (body: object) =>
    pick(await line.request("POST", `${line.open}/cancel`, body), "id", "call", "tag", "cancelled");
  assert.deepEqual(await cancel({ tag: 6 }), [200, "2", "write", 6, true]);
  assert.deepEqual(await cancel({}), [200, "1", "read", 5, true]);
});

Deno.test("a block that came after the primary's last request reaches the backup when the lease runs out", async () => {
  await using line = await openLine(BISYNC, { leaseMs: 1000 });
  const backup = `${LINE}/opens/${(await line.request("POST", `${LINE}/opens`, { backupOf: line.id })).body.id}`;
  await line.request("POST", `${line.open}/read?waitMs=0`);
  line.hear("ENQ");
  line.said("ACK0");
  line.hear("STX ['M3' ETX] BCC");
  await line.clock.run(1001);
  assert.deepEqual((await line.request("GET", backup)).body.operations, [{ id: "1", call: "read", done: true }]);
  assert.deepEqual(pick(await line.request("GET", `${backup}/operations`), "text", "inherited"), [200, "M3", true]);
  assert.deepEqual(line.port.sent, []);
});

Deno.test("FILEINFO shows the error of the last call, refused or not, and does not change it", async () => {
  await using line = await openLine();
  const calls = [
    ["POST", "read", {}, 162],
    ["POST", "write", { text: "\u20ac" }, 590],
    ["POST", "setmode", { function: 15 }, 0],
    ["POST", "write", { txet: "A" }, 590],
    ["POST", "definelist", { poll: ["A"] }, 2],
    ["GET", "operations", undefined, 26],
    ["POST", "read?waitMs=0", {}, 26],
    ["POST", "control", { operation: "eot" }, 28],
    ["POST", "haltpoll", {}, 162],
    ["POST", "setmode", { function: 15 }, 27],
    ["GET", "operations", undefined, 162],
  ] as const;
  for (const [method, call, body, error] of calls) {
    await line.request(method, `${line.open}/${call}`, body);
    for (const _ of [1, 2]) assert.equal((await line.request("GET", line.open)).body.error, error, call);
  }
});

Deno.test("a repeated Idempotency-Key gives the first result and touches the line no more", async () => {
  await using line = await openLine();
  const write = (body: object, key = "k") =>
    line.request("POST", `${line.open}/write?waitMs=0`, body, { "idempotency-key": key });
  assert.equal((await write({ text: "\u20ac" })).body.error, 590, "a refusal uses up no key");
  assert.deepEqual(pick(await write({ text: "A", tag: 1 }), "id"), [202, "1"]);
  assert.deepEqual(pick(await write({ tag: 1, text: "A" }), "id"), [202, "1"]);
  line.said("ENQ");
  line.hear("ACK0");
  line.said("STX ['A' ETX] BCC");
  line.hear("ACK1");
  const first = await write({ text: "A", tag: 1 });
  assert.deepEqual(pick(first, "error", "delivery"), [200, 0, "yes"]);
  assert.deepEqual(await write({ text: "A", tag: 1 }), first);
  assert.equal((await write({ text: "B", tag: 1 })).status, 422);
  assert.equal((await line.request("POST", `${line.open}/read`, {}, { "idempotency-key": "k" })).status, 422);
  assert.deepEqual(line.port.sent, []);
});

Deno.test("OPEN and SETMODE take an Idempotency-Key too", async () => {
  await using line = await openLine();
  const key = { "idempotency-key": "k" };
  const setMode = () => line.request("POST", `${line.open}/setmode`, { function: 15, param1: 9 }, key);
  assert.deepEqual([(await setMode()).body.previous, (await setMode()).body.previous], [[270, 3], [270, 3]]);
  await line.request("DELETE", line.open);
  const first = await line.request("POST", `${LINE}/opens`, {}, key);
  assert.deepEqual(await line.request("POST", `${LINE}/opens`, {}, key), first);
  assert.equal((await line.request("POST", `${LINE}/opens`, {})).body.error, 12);
});

Deno.test("a lease runs only with no request in flight, and its end acknowledges nothing", async () => {
  await using line = await openLine(BISYNC, { leaseMs: 1000 });
  assert.equal((await line.request("POST", `${line.open}/read?waitMs=5000`)).status, 202);
  await line.clock.run(900);
  line.hear("ENQ");
  line.said("ACK0");
  line.hear("STX ['HI' ETX] BCC");
  assert.equal((await line.request("GET", line.open)).status, 200);
  await line.clock.run(999);
  assert.equal((await line.request("GET", LINE)).body.opens, 1);
  await line.clock.run(2);
  assert.deepEqual(pick(await line.request("GET", line.open), "error"), [404, 16]);
  assert.deepEqual(line.port.sent, []);
  assert.equal((await line.request("GET", "/v1/events?number=2002")).body.events.length, 1);
  assert.equal((await line.request("POST", `${LINE}/opens`)).status, 201);
});

Deno.test("a backup shares the line state and the one slot, and takes over when the primary goes", async () => {
  await using line = await openLine();
  const backupOf = (id: string) => line.request("POST", `${LINE}/opens`, { backupOf: id });
  assert.equal((await backupOf("someone else")).body.error, 12);
  const { body: { id, role } } = await backupOf(line.id);
  const backup = `${LINE}/opens/${id}`;
  assert.deepEqual([role, (await backupOf(line.id)).body.error, (await backupOf(id)).body.error], ["backup", 12, 12]);
  await line.request("POST", `${line.open}/setmode`, { function: 15, param1: 50 });
  await line.request("POST", `${line.open}/read?waitMs=0`);
  assert.equal((await line.request("POST", `${backup}/read`)).body.error, 28);
  assert.equal((await line.request("GET", `${backup}/operations/1`)).status, 404);
  line.hear("ENQ");
  line.said("ACK0");
  line.hear("STX ['M3' ETX] BCC");
  await line.request("DELETE", line.open);
  assert.deepEqual(pick(await line.request("GET", backup), "role", "lineState"), [200, "primary", "READ"]);
  assert.deepEqual(pick(await line.request("POST", `${backup}/control`, { operation: "eot" }), "lineState"), [
    200,
    "CONTROL",
  ]);
  line.said("EOT");
  assert.deepEqual((await line.request("POST", `${backup}/setmode`, { function: 15 })).body.previous, [50, 3]);
  assert.equal((await backupOf(id)).status, 201);
});

Deno.test("ABORT ends the pending call with 66; the open then gets 60 until it is closed", async () => {
  await using line = await openLine();
  await line.request("POST", `${line.open}/read?waitMs=0`);
  assert.equal((await line.request("POST", `${LINE}/stop`)).status, 409);
  assert.equal((await line.request("POST", `${LINE}/abort`)).body.state, "STOPPED");
  assert.deepEqual(pick(await line.request("POST", `${LINE}/opens`), "error"), [503, 66]);
  await line.request("POST", `${LINE}/start`);
  assert.deepEqual(pick(await line.request("GET", `${line.open}/operations/1`), "error"), [200, 66]);
  assert.deepEqual(pick(await line.request("POST", `${line.open}/read`), "error"), [409, 60]);
  assert.deepEqual(pick(await line.request("GET", line.open), "role", "error"), [200, "stale", 60]);
  assert.equal((await line.request("POST", `${LINE}/opens`)).status, 201);
  assert.equal((await line.request("DELETE", line.open)).status, 204);
  assert.equal((await line.request("GET", LINE)).body.opens, 1);
});

Deno.test("a fault in a protocol ends its call with 211 and an event, and the line goes on", async () => {
  await using line = await openLine();
  await line.request("POST", `${line.open}/read?waitMs=0`);
  const { station } = line.gateway.catalogue.line("ENV1").opens.session!;
  station.receive = () => assert.fail("a planted fault");
  line.hear("ENQ");
  assert.equal((await line.request("GET", `${line.open}/operations/1`)).body.error, 211);
  assert.equal((await line.request("GET", "/v1/events?number=6")).body.events[0].message, "a planted fault");
  assert.equal((await line.request("POST", `${line.open}/control`, { operation: 13 })).body.error, 0);
});

Deno.test("crossing the threshold reports and zeroes Envoy's counters, but not the totals", async () => {
  await using line = await openLine({ ...BISYNC, threshold: 2, retries: 4 });
  await line.request("POST", `${line.open}/write`, { text: "A" });
  const [{ data }] = (await line.request("GET", "/v1/events?number=1004")).body.events;
  assert.deepEqual([data.cause, data.retries, data.threshold], ["THRES", 3, 2]);
  assert.equal((await line.request("GET", `${LINE}/stats`)).body.retries, 1);
  assert.equal((await line.request("GET", LINE)).body.totals.retries, 4);
  await line.request("DELETE", line.open);
  assert.equal((await line.request("GET", "/v1/events?number=1004")).body.events[1].data.cause, "CLOSE");
  assert.equal((await line.request("POST", `${LINE}/stats/reset`)).body.retries, 1);
  assert.equal((await line.request("GET", `${LINE}/stats`)).body.retries, 0);
});

transcripts(`
scenario writing back what SETMODE read restores values that have no code or are no whole unit
line {"protocol": "async", "speed": 38400, "timeoutMs": 255}
do setmode {"function": 22, "param1": 7} => {"previous": [65535, 0]}
port {"speed": 1200}
do setmode {"function": 22, "param1": 65535} => {"previous": [7, 0]}
port {"speed": 38400}
do setmode {"function": 15, "param1": 100} => {"previous": [26, 0]}
do setmode {"function": 15, "param1": 26}
do read => {"error": 171}
at 255

scenario SETMODE lasts until the last CLOSE, and keeps the bits that mean nothing here
line {"protocol": "async"}
do setmode {"function": 16, "param1": -32760} => {"previous": [8, 0]}
do setmode {"function": 16} => {"previous": [32776, 0]}
do setmode {"function": 30, "param1": 2} => {"error": 590}
do setmode {"function": 30, "param1": 3} => {"previous": [0, 0]}
do setmode {"function": 30} => {"previous": [3, 0]}
do setmode {"attributes": {"speed": 115200, "stopBits": 2}} => {"previousAttributes": {"speed": 2400, "stopBits": 1}}
port {"speed": 115200, "stopBits": 2}
reopen
port {"speed": 2400, "stopBits": 1}
do setmode {"function": 16} => {"previous": [8, 0]}

scenario SETMODE by name refuses what the line lacks or cannot change, and an unknown function is CCG
line {"protocol": "async"}
do setmode {"attributes": {"swift": true}} => {"error": 590, "key": "swift"}
do setmode {"attributes": {"port": "/dev/null"}} => {"error": 590}
do setmode {"attributes": {"speed": 300}, "function": 15} => {"error": 590}
do setmode {} => {"error": 29, "key": "function"}
do setmode {"function": 1} => {"error": 2, "condition": "CCG"}
do control {"operation": "wack"} => {"error": 2, "condition": "CCL"}

scenario a payload is exactly one of text, data and message, within the record size
line {"protocol": "bisync-point-to-point", "recordSize": 512}
do write {} => {"error": 29}
do write {"text": "A", "data": "QQ=="} => {"error": 590}
do write {"data": "not base64"} => {"error": 590, "key": "data", "lineState": "CONTROL"}
do write {"message": "=STX 'A'*509 ETX"} => {"error": 21}
do read {"readCount": 513} => {"error": 21}
do read {"readCount": 2} => {"error": 21}

scenario behind a terminal server, a given speed lengthens the reply timer by the time on the far wire
line {"protocol": "bisync-point-to-point", "speed": 1200, "timeoutMs": 1000, "retries": 0}
set {"hidesWire": true}
start write {"message": "=STX 'A'*991 ETX"}
> ENQ
< ACK0
> STX ['A'*991 ETX] BCC
done {"error": 171, "delivery": "unknown"}
at 9333

scenario a lost port comes back with backoff, and the open survives with its settings
line {"protocol": "bisync-point-to-point"}
do setmode {"function": 15, "param1": 50}
start read
hangup
done {"error": 140, "detail": "the port was unplugged"}
status {"state": "SUSPENDED", "reason": "the port was unplugged"}
do read => {"error": 66, "status": 503}
wait 1000
plug
at 1500
do setmode {"function": 15} => {"previous": [50, 3]}
`);

transcripts(`
scenario output that waits for a caller is traced and counted when it leaves, and not if it never does
line {"protocol": "bisync-point-to-point", "retries": 0}
set {"awaitingCaller": true, "stalled": true}
do write {"text": "A"} => {"error": 140}
start write {"text": "A"}
ask GET /trace => {"frames": []}
set {"awaitingCaller": false, "stalled": false}
> ENQ
traced ENQ
`);
