import assert from "node:assert/strict";
import { facingOpens, freshWire, PATIENT_BISYNC } from "../support/facing-lines.ts";
import { openFarEnd } from "../support/far-end.ts";
import { eventually } from "../support/gateway-process.ts";
import { rawRequest } from "../support/http.ts";
import { assertHas, assertProblem, served } from "./served.ts";

const keyed = (key: string) => ({ headers: { "idempotency-key": key } });
const untilPending = (api, open: string) => eventually(async () => (await api.ok("GET", open)).operations[0]);

Deno.test("a READ waits for a block, and the next call acknowledges it", async () => {
  await using api = await served();
  const { near, far } = await facingOpens(api);
  const reading = api.ok("POST", `${near}/read`, { tag: -7 });
  await untilPending(api, near);
  const writing = api.ok("POST", `${far}/write`, { text: "HI" });
  assertHas(await reading, { error: 0, lineState: "READ", count: 6, message: "AkhJAw==", text: "HI", tag: -7 });
  assert.equal((await untilPending(api, far)).done, false);
  const ending = api.ok("POST", `${near}/read`);
  assertHas(await writing, { error: 0, lineState: "WRITE", delivery: "yes" });
  await api.ok("POST", `${far}/control`, { operation: "eot" });
  assertHas(await ending, { error: 163, errorName: "eot-received", condition: "CCL", lineState: "CONTROL" });
});

Deno.test("a wait that runs out gives 202, and the result is at its Location, again and again", async () => {
  await using api = await served();
  const { near, far } = await facingOpens(api);
  const pending = await api.request("POST", `${near}/read?waitMs=20`);
  assert.deepEqual([pending.status, pending.body], [202, { id: "1", done: false }]);
  const location = pending.headers.get("location");
  assert.equal((await api.request("GET", `${location}?waitMs=0`)).status, 202);
  await api.ok("POST", `${far}/write?waitMs=0`, { text: "LATE" });
  await eventually(async () => (await untilPending(api, near)).done);
  assert.equal((await api.request("HEAD", `${near}/operations`)).status, 400);
  const result = await api.ok("GET", `${near}/operations`);
  assert.equal(result.text, "LATE");
  assert.deepEqual(await api.ok("GET", location), result);
  assertProblem(await api.request("GET", `${near}/operations`), 409, 26);
  assertProblem(await api.request("GET", `${near}/operations/99`), 404, 26);
});

Deno.test("nowait WRITEs that come together, and that ptys take at once, have ended and leave the lines free", async () => {
  await using api = await served();
  await using opened = new AsyncDisposableStack();
  const ends = [];
  for (let index = 0; index < 8; index++) {
    const { line, open } = await api.openLine(`L${index}`, { protocol: "async", port: `pty://${crypto.randomUUID()}` });
    ends.push({ open, far: opened.use(await openFarEnd(line.farEnd)) });
  }
  for (const text of "ABC") {
    const results = await Promise.all(ends.map(({ open }) => api.ok("POST", `${open}/write?waitMs=0`, { text })));
    for (const result of results) assertHas(result, { done: true, error: 0, delivery: "yes" });
  }
  for (const { far } of ends) assert.deepEqual(await far.take(3), [65, 66, 67]);
});

Deno.test("a READ joins one that nobody waits on, and any other second call is refused with its id", async () => {
  await using api = await served();
  const { near } = await facingOpens(api);
  const { id } = await api.ok("POST", `${near}/read?waitMs=0`);
  assert.equal((await api.ok("POST", `${near}/read?waitMs=0`)).id, id);
  const refused = await api.request("POST", `${near}/write`, { text: "X" });
  assertProblem(refused, 409, 28);
  assertHas(refused.body, { id, lineState: "CONTROL" });
  assertProblem(await api.request("POST", `${near}/setmode`, { function: 15 }), 409, 27);

  const joined = api.ok("POST", `${near}/read`);
  await eventually(async () => (await api.request("POST", `${near}/read?waitMs=0`)).body.error === 28);
  assert.equal((await api.ok("POST", `${near}/cancel`)).error, 0);
  assertHas(await joined, { id, done: true, error: 40 });
});

for (const [how, body] of [["with a body", "{}"], ["with no body", ""]]) {
  Deno.test(`a client that disconnects in mid-READ ${how}, then reads again, gets the block`, async () => {
    await using api = await served();
    const { near, far } = await facingOpens(api);
    const headers = { connection: "keep-alive", ...body && { "content-length": body.length } };
    const client = await rawRequest(api.url, `POST ${near}/read?waitMs=120000`, headers, body);
    const { id } = await untilPending(api, near);
    client.close();
    await eventually(async () => (await api.request("POST", `${near}/read?waitMs=0`)).status === 202);
    await api.ok("POST", `${far}/write?waitMs=0`, { text: "KEPT" });
    await eventually(async () => (await untilPending(api, near)).done);
    assertProblem(await api.request("POST", `${near}/control`, { operation: "eot" }), 409, 28, /collected/);
    assertHas(await api.ok("POST", `${near}/read`), { id, error: 0, text: "KEPT" });
  });
}

Deno.test("a READ whose answer was lost on the way is had again by its key, and acknowledges nothing", async () => {
  await using api = await served();
  const { near, far } = await facingOpens(api);
  const reading = api.ok("POST", `${near}/read`, {}, keyed("r1"));
  await api.ok("POST", `${far}/write?waitMs=0`, { text: "ONCE" });
  assert.deepEqual(await api.ok("POST", `${near}/read`, undefined, keyed("r1")), await reading);
  assert.equal((await reading).text, "ONCE");
  assert.equal((await api.request("GET", `${far}/operations?waitMs=20`)).status, 202);
});

Deno.test("a WRITE repeated with its key is sent once, and the key fits no other request", async () => {
  await using api = await served();
  const { near, far } = await facingOpens(api);
  const write = (body) => api.request("POST", `${far}/write`, body, keyed("w1"));
  const writes = [write({ text: "PAY", tag: 1 }), write({ tag: 1, text: "PAY" })];
  assert.equal((await api.ok("POST", `${near}/read`)).text, "PAY");
  await api.ok("POST", `${near}/read?waitMs=0`);
  const [first, second] = await Promise.all(writes);
  assertHas(first.body, { error: 0, delivery: "yes" });
  assert.deepEqual(second.body, first.body);
  assert.deepEqual((await write({ text: "PAY", tag: 1 })).body, first.body);
  assertProblem(await write({ text: "PAY MORE" }), 422, 590, /Idempotency-Key/);
  assertProblem(await api.request("POST", `${far}/read`, {}, keyed("w1")), 422, 590);
  assertProblem(await api.request("POST", `${far}/read`, {}, keyed("k".repeat(256))), 400, 590, /1 to 255/);
  assert.equal((await api.ok("GET", "/v1/lines/FAR/stats")).messagesSent, 1);
});

Deno.test("OPEN and SETMODE take a key too, and a refused request does not use it up", async () => {
  await using api = await served();
  await api.ok("PUT", "/v1/lines/A", { ...PATIENT_BISYNC, port: freshWire(), autostart: false });
  const open = () => api.request("POST", "/v1/lines/A/opens", {}, keyed("o1"));
  assertProblem(await open(), 503, 66, /STOPPED/);
  await api.ok("POST", "/v1/lines/A/start");
  const [first, second] = [await open(), await open()];
  assert.deepEqual([second.status, second.body.id], [201, first.body.id]);
  const setMode = () =>
    api.ok("POST", `${first.headers.get("location")}/setmode`, { function: 15, param1: 5 }, keyed("s"));
  assert.deepEqual([(await setMode()).previous, (await setMode()).previous], [[6000, 3], [6000, 3]]);
});

Deno.test("an open whose client has died is closed, and nothing is acknowledged for it", async () => {
  await using api = await served();
  const { near, far } = await facingOpens(api);
  await api.ok("DELETE", near);
  const open = (await api.request("POST", "/v1/lines/NEAR/opens", { leaseMs: 2000 })).headers.get("location");
  const reading = api.ok("POST", `${open}/read`);
  assert.deepEqual(
    (await api.ok("GET", "/v1/events?number=2002&waitMs=2300")).events,
    [],
    "a waiting request holds it",
  );
  await api.ok("POST", `${far}/write?waitMs=0`, { text: "UNSEEN" });
  assert.equal((await reading).text, "UNSEEN");
  const { events } = await api.ok("GET", "/v1/events?number=2002&waitMs=60000");
  assert.equal(events[0].line, "NEAR");
  assertProblem(await api.request("GET", open), 404, 16, /lease/);
  assert.equal((await api.request("GET", `${far}/operations?waitMs=0`)).status, 202);
  await api.ok("POST", "/v1/lines/NEAR/opens");
});

Deno.test("the only second open is the backup, which takes over the line as it is", async () => {
  await using api = await served();
  const { near, far } = await facingOpens(api);
  const open = (body) => api.request("POST", "/v1/lines/NEAR/opens", body);
  const backupOf = near.split("/").at(-1);
  assertProblem(await open({}), 409, 12, /already open/);
  assertProblem(await open({ backupOf: "guess" }), 409, 12, /not the primary/);
  const backup = (await open({ backupOf })).headers.get("location");
  assert.equal((await api.ok("GET", backup)).role, "backup");
  assertProblem(await open({ backupOf }), 409, 12, /already has a backup/);

  await api.ok("POST", `${near}/read?waitMs=0`);
  assertProblem(await api.request("POST", `${backup}/read`), 409, 28);
  await api.ok("POST", `${far}/write?waitMs=0`, { text: "ONE" });
  assert.equal((await api.ok("POST", `${near}/read`)).text, "ONE");
  await api.ok("DELETE", near);
  assertHas(await api.ok("GET", backup), { role: "primary", lineState: "READ" });
  const reading = api.ok("POST", `${backup}/read`);
  assert.equal((await api.ok("GET", `${far}/operations`)).error, 0);
  await api.ok("POST", `${far}/write?waitMs=0`, { text: "TWO" });
  assert.equal((await reading).text, "TWO");
});

Deno.test("an open line is not stopped, altered or removed; ABORT answers its call and leaves it stale", async () => {
  await using api = await served();
  const { near } = await facingOpens(api);
  const reading = api.ok("POST", `${near}/read`);
  await untilPending(api, near);
  assertProblem(await api.request("POST", "/v1/lines/NEAR/stop"), 409, 12);
  assertProblem(await api.request("PATCH", "/v1/lines/NEAR", { retries: 1 }), 409, 12);
  assertProblem(await api.request("DELETE", "/v1/lines/NEAR"), 409, 12);
  await api.ok("POST", "/v1/lines/$near/abort");
  assert.equal((await reading).error, 66);
  await api.ok("POST", "/v1/lines/NEAR/start");
  assertProblem(await api.request("POST", `${near}/read`), 409, 60);
  assert.equal((await api.ok("GET", near)).role, "stale");
});

Deno.test("a lost port ends the call with 140, and the open works again when the port is back", async () => {
  await using api = await served();
  let listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const { port } = listener.addr;
  const { open } = await api.openLine("A", { ...PATIENT_BISYNC, port: `tcp://127.0.0.1:${port}` });
  const reading = api.ok("POST", `${open}/read`);
  await untilPending(api, open);
  const socket = await listener.accept();
  listener.close();
  socket.close();
  assert.equal((await reading).error, 140);
  assertProblem(await api.request("POST", `${open}/read`), 503, 66, /SUSPENDED/);
  listener = Deno.listen({ hostname: "127.0.0.1", port });
  using _listener = listener;
  using again = await listener.accept();
  await eventually(async () => (await api.ok("GET", "/v1/lines/A")).state === "STARTED");
  await api.ok("POST", `${open}/write?waitMs=0`, { text: "BACK" });
  assert.ok(await again.read(new Uint8Array(16)));
});
