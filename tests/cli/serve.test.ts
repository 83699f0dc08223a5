import assert from "node:assert/strict";
import { join } from "node:path";
import { facingOpens, freshWire, PATIENT_BISYNC } from "../support/facing-lines.ts";
import { eventually, linegate, scratchFolder, startGateway } from "../support/gateway-process.ts";
import { rawRequest, subscribe } from "../support/http.ts";

const serve = (listen: string, data: string) => linegate(["serve", "--listen", listen, "--data", data]);

Deno.test("one gateway has a data folder; after a crash the next gets it, with its lines and events", async () => {
  using folder = scratchFolder();
  const data = join(folder.path, "new", "data");
  await using first = await startGateway({ data });
  await first.ok("PUT", "/v1/lines/UP", { ...PATIENT_BISYNC, port: "pty://up" });
  await first.ok("PUT", "/v1/lines/DOWN", { ...PATIENT_BISYNC, port: freshWire(), autostart: false });
  await first.ok("PUT", "/v1/lines/GONE", { ...PATIENT_BISYNC, port: freshWire() });
  await first.ok("DELETE", "/v1/lines/GONE");
  await first.ok("PATCH", "/v1/lines/UP", { retries: 9 });
  const second = await serve("127.0.0.1:0", data);
  assert.equal(second.code, 1);
  assert.match(second.stderr, /^linegate: .*data.*another gateway.*\n$/);
  for (const name of ["", "linegate.db", "linegate.db-wal"]) {
    assert.equal(Deno.statSync(join(data, name)).mode & 0o077, 0);
  }

  const linesOf = async (gateway) =>
    (await gateway.ok("GET", "/v1/lines")).lines.map(({ name, state, definition }) => ({ name, state, definition }));
  const [lines, { events }] = [await linesOf(first), await first.ok("GET", "/v1/events")];
  assert.deepEqual(lines.map(({ name, state }) => [name, state]), [["DOWN", "STOPPED"], ["UP", "STARTED"]]);
  await first.stop("SIGKILL");
  await using next = await startGateway({ data });
  assert.deepEqual(await linesOf(next), lines);
  assert.deepEqual((await next.ok("GET", `/v1/events?after=0&limit=${events.length}`)).events, events);
});

Deno.test("SIGTERM answers what is pending, and no stalled client keeps the process", async () => {
  await using gateway = await startGateway();
  const { near } = await facingOpens(gateway);
  await gateway.ok("PUT", "/v1/lines/BOX", { ...PATIENT_BISYNC, port: freshWire(), mailbox: {} });
  using _upload = await rawRequest(gateway.url, "PUT /v1/lines/SLOW", { "content-length": 100 }, "{");
  using _deaf = await rawRequest(gateway.url, "GET /v1/events", { accept: "text/event-stream" });
  using inbox = await rawRequest(gateway.url, "GET /v1/lines/BOX/inbox?waitMs=120000");
  using events = await rawRequest(gateway.url, "GET /v1/events?line=NONE&waitMs=120000");
  await using stream = await subscribe(gateway, "/v1/events?line=NONE");
  const sending = gateway.request("POST", "/v1/lines/BOX/outbox?waitMs=120000", { text: "UNANSWERED" });
  const reading = gateway.ok("POST", `${near}/read?waitMs=120000`);
  await eventually(async () => (await gateway.ok("GET", near)).operations.length > 0);
  await eventually(async () => (await gateway.ok("GET", "/v1/lines/BOX")).totals.bytesSent > 0);

  const signalledAt = performance.now();
  assert.equal((await gateway.stop()).code, 0);
  // The promise is 2 s. The rest is for a loaded machine; any wait that was not cut short would take a minute.
  assert.ok(performance.now() - signalledAt < 10_000);
  const { error, detail } = await reading;
  assert.deepEqual([error, detail], [66, "the gateway is stopping"]);
  assert.deepEqual([(await sending).status, (await sending).body.state], [202, "queued"]);
  assert.deepEqual((await inbox.answer()).body, { messages: [] });
  assert.deepEqual((await events.answer()).body.events, []);
  assert.equal(await stream.next(), undefined);
});

Deno.test("beyond loopback the gateway needs a token, and says so before it binds", async () => {
  using folder = scratchFolder();
  // With this port held, no bind can succeed: the message tells which came first, and nothing is ever exposed.
  using held = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const everywhere = `0.0.0.0:${held.addr.port}`;
  const refused = await serve(everywhere, folder.path);
  assert.deepEqual([refused.code, refused.stdout], [1, ""]);
  assert.match(refused.stderr, /loopback only.*linegate token create/);
  await linegate(["token", "create", "boss", "--role", "operator", "--data", folder.path]);
  assert.match((await serve(everywhere, folder.path)).stderr, /^linegate: cannot listen on 0.0.0.0:\d+: .*in use/i);
});

Deno.test("a bad address or data folder is named", async () => {
  using folder = scratchFolder();
  assert.match((await serve("127.0.0.1:99999", folder.path)).stderr, /--listen.*HOST:PORT/);
  const database = join(folder.path, "linegate.db");
  Deno.writeTextFileSync(database, "these are somebody's notes, and no database");
  const { code, stderr } = await serve("127.0.0.1:0", folder.path);
  assert.equal(code, 1);
  assert.match(stderr, /^linegate: cannot use the data folder .*not a database\n$/);
  assert.match(Deno.readTextFileSync(database), /^these are somebody's notes/);
});

Deno.test("a stored line that a new --allow-port shuts out is SUSPENDED, and not connected", async () => {
  using folder = scratchFolder();
  const line = { ...PATIENT_BISYNC, port: "tcp-listen://127.0.0.1:0" };
  {
    await using gateway = await startGateway({ data: folder.path });
    assert.equal((await gateway.ok("PUT", "/v1/lines/A", line)).state, "STARTED");
  }
  await using gateway = await startGateway({ data: folder.path, args: ["--allow-port", join(folder.path, "tty*")] });
  const { state, reason, farEnd } = await gateway.ok("GET", "/v1/lines/A");
  assert.deepEqual([state, farEnd], ["SUSPENDED", undefined]);
  assert.match(reason, /allow-list/);
});
