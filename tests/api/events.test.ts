import assert from "node:assert/strict";
import { join } from "node:path";
import { facingMailboxes, freshWire, PATIENT_BISYNC } from "../support/facing-lines.ts";
import { scratchFolder } from "../support/gateway-process.ts";
import { subscribe } from "../support/http.ts";
import { assertProblem, served } from "./served.ts";

const define = (api, name: string, more = {}) =>
  api.ok("PUT", `/v1/lines/${name}`, { ...PATIENT_BISYNC, port: freshWire(), ...more });
const read = (api, query: string) => api.ok("GET", `/v1/events?${query}`);

Deno.test("paging by cursor gives every event once, in order", async () => {
  await using api = await served();
  for (const name of ["A", "B", "C", "D"]) await define(api, name);
  const { events } = await read(api, "");
  assert.ok(events.length >= 8);
  const paged = [];
  for (let page = await read(api, "after=0&limit=3"); page.events.length > 0;) {
    paged.push(...page.events);
    page = await read(api, `after=${page.cursor}&limit=3`);
  }
  assert.deepEqual(paged, events);
  assert.deepEqual((await read(api, "limit=2")).events, events.slice(-2));
});

Deno.test("events are filtered by line, number and weight", async () => {
  using folder = scratchFolder();
  await using api = await served();
  await define(api, "A");
  await define(api, "B", { port: join(folder.path, "unplugged") });
  const { events } = await read(api, "");
  const filters = [
    ["line=$a", ({ line }) => line === "A"],
    ["number=-3", ({ number }) => number === -3],
    ["critical", ({ critical }) => critical],
    ["critical=false&line=B", ({ critical, line }) => !critical && line === "B"],
  ];
  for (const [query, passes] of filters) {
    const wanted = events.filter(passes);
    assert.ok(wanted.length > 0 && wanted.length < events.length, query);
    assert.deepEqual((await read(api, query)).events, wanted);
    assert.deepEqual((await read(api, `after=0&${query}`)).events, wanted);
  }
  for (const query of ["after=-1", "limit=0", "critical=maybe"]) {
    assertProblem(await api.request("GET", `/v1/events?${query}`), 400, 590, new RegExp(query.split("=")[0]));
  }
});

Deno.test("a long poll sleeps through events that it filters out, and wakes for its own", async () => {
  await using api = await served();
  assert.deepEqual(await read(api, "after=0&waitMs=10"), { events: [], cursor: 0 });
  const waiting = read(api, "after=0&line=B&waitMs=60000");
  await define(api, "A");
  await define(api, "B");
  assert.deepEqual([...new Set((await waiting).events.map(({ line }) => line))], ["B"]);
});

Deno.test("a stream of events resumes after Last-Event-ID, which wins over the query", async () => {
  await using api = await served();
  const path = "/v1/events?after=0&number=2001";
  let last;
  {
    await using stream = await subscribe(api, path);
    await define(api, "A");
    last = await stream.next();
    assert.deepEqual(last, { id: String(last.data.seq), data: (await read(api, "number=2001")).events[0] });
  }
  await define(api, "B");
  await using stream = await subscribe(api, path, { "last-event-id": last.id });
  await define(api, "C");
  assert.deepEqual([(await stream.next()).data.line, (await stream.next()).data.line], ["B", "C"]);
  const headers = { accept: "text/event-stream", "last-event-id": "x" };
  assertProblem(await api.request("GET", path, undefined, { headers }), 400, 590, /Last-Event-ID/);
});

Deno.test("the inbox as a stream gives old and new messages, resumes, and ends with its line", async () => {
  await using api = await served();
  const deliver = await facingMailboxes(api);
  const path = "/v1/lines/TO/inbox";
  await deliver("ONE");
  let last;
  {
    await using stream = await subscribe(api, path);
    assert.deepEqual((await stream.next()).data, (await api.ok("GET", path)).messages[0]);
    await deliver("TWO\n\ndata: forged");
    last = await stream.next();
    assert.equal(last.data.text, "TWO\n\ndata: forged");
  }
  await deliver("THREE");
  await using stream = await subscribe(api, path, { "last-event-id": last.id });
  assert.equal((await stream.next()).data.text, "THREE");
  assert.equal((await api.ok("GET", path)).messages.length, 3);
  await api.ok("DELETE", "/v1/lines/TO?force=true");
  assert.equal(await stream.next(), undefined);
});

Deno.test("each sensitive command is an event that says who gave it and how it ended", async () => {
  await using api = await served();
  const alice = await api.grant("alice", "operator");
  const [line, definition] = ["/v1/lines/A", { ...PATIENT_BISYNC, port: freshWire(), backupPort: freshWire() }];
  const abort = { command: "ABORT", objectType: "LINE", tokens: [{ name: "ZCOM-TKN-OBJNAME", value: "$A" }] };
  const commands = [
    ["DEFINE LINE", "PUT", line, definition],
    ["ALTER DEVICE", "PATCH", line, { retries: 1 }],
    ["STOP LINE", "POST", `${line}/stop`],
    ["START LINE", "POST", `${line}/start`],
    ["PRIMARY PROCESS", "POST", `${line}/switch`],
    ["RESET STATS", "POST", `${line}/stats/reset`],
    ["START TRACE", "POST", `${line}/trace`],
    ["MODIFY TRACE", "PATCH", `${line}/trace`, { wrap: true }],
    ["STOP TRACE", "DELETE", `${line}/trace`],
    ["ABORT LINE", "POST", `${line}/abort`],
    ["START LINE", "POST", "/v1/scf", { command: "START LINE $A" }],
    ["ABORT LINE", "POST", "/v1/spi", abort],
    ["DELETE DEVICE", "DELETE", line],
  ];
  for (const [, ...request] of commands) await alice.ok(...request);
  await alice.request("POST", `${line}/start`);
  await alice.request("POST", `${line}/move`, { node: "b" });
  assert.deepEqual((await read(alice, "number=2001&line=A")).events.map(({ data }) => data), [
    ...commands.map(([command]) => ({ command, by: "alice", outcome: "done" })),
    { command: "START LINE", by: "alice", outcome: "refused: there is no line A" },
    { command: "MOVE LINE", by: "alice", outcome: "refused: there is no line A" },
  ]);
  const changing = api.contract.operations.filter((route) =>
    route.method !== "GET" && String(route["x-roles"]) === "operator"
  );
  const tried = [...commands, ["MOVE LINE", "POST", `${line}/move`]].map(([, method, path]) =>
    `${method} ${path.replace("/A", "/{line}")}`
  );
  assert.deepEqual(
    changing.map(({ method, path }) => `${method} ${path}`).filter((route) => !tried.includes(route)),
    [],
  );
});
