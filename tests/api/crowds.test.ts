/** Slow, deaf and numerous clients, against the real process. Nothing is timed: what is held up never ends. */
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { MOST_STREAMS } from "../../api/stream.ts";
import { raiseDescriptorLimit } from "../../gateway/ports.ts";
import { facingMailboxes, facingOpens, PATIENT_BISYNC } from "../support/facing-lines.ts";
import { eventually, startGateway } from "../support/gateway-process.ts";
import { rawRequest, subscribe } from "../support/http.ts";

raiseDescriptorLimit();

const STREAM = { accept: "text/event-stream" };
const times = <T>(count: number, make: (index: number) => T) =>
  Array.from({ length: count }, (_, index) => make(index));

Deno.test("64 pty lines with a READ pending all answer, each with its own block", async () => {
  await using gateway = await startGateway();
  const pairs = await Promise.all(times(64, async (index) => {
    const near = await gateway.openLine(`NEAR${index}`, { ...PATIENT_BISYNC, port: `pty://p${index}` });
    const far = await gateway.openLine(`FAR${index}`, {
      ...PATIENT_BISYNC,
      port: near.line.farEnd,
      station: "secondary",
    });
    const reading = gateway.ok("POST", `${near.open}/read?waitMs=120000`);
    await eventually(async () => (await gateway.ok("GET", near.open)).operations.length > 0);
    return { reading, far: far.open };
  }));
  for (const [index, { far, reading }] of [...pairs.entries()].reverse()) {
    await gateway.ok("POST", `${far}/write?waitMs=0`, { text: `BLOCK ${index}` });
    assert.equal((await reading).text, `BLOCK ${index}`);
  }
});

Deno.test("20 stalled uploads and 1,000 pending long polls hold up no acknowledgment", async () => {
  await using gateway = await startGateway();
  using clients = new DisposableStack();
  const deliver = await facingMailboxes(gateway);
  const wake = await facingMailboxes(gateway, "WAKER", "QUIET");
  const { near, far } = await facingOpens(gateway);
  const ask = async (...request) => clients.use(await rawRequest(gateway.url, ...request));
  const body = JSON.stringify({ text: "STALLED" });
  const uploads = await Promise.all(times(20, (index) => {
    const path = index % 2 === 0 ? "/v1/lines/FROM/outbox" : `${far}/write`;
    return ask(`POST ${path}`, { "content-length": body.length }, body.slice(0, 5));
  }));
  const polls = [];
  while (polls.length < 1000) polls.push(await ask("GET /v1/lines/QUIET/inbox?waitMs=120000"));

  for (const text of ["ONE", "TWO", "THREE"]) assert.equal((await deliver(text)).tries, 1);
  const writing = gateway.ok("POST", `${far}/write`, { text: "CALL" });
  await gateway.ok("POST", `${near}/read`);
  await gateway.ok("POST", `${near}/read?waitMs=0`);
  assert.equal((await writing).delivery, "yes");

  await uploads[0].send(body.slice(5));
  assert.equal((await uploads[0].answer()).status, 202, "the upload was still waiting");
  await wake("AT LAST");
  for (const poll of polls) assert.deepEqual((await poll.answer()).body.messages.map(({ text }) => text), ["AT LAST"]);
});

Deno.test("subscribers that never read slow no line, and one that reads misses nothing", async () => {
  await using gateway = await startGateway();
  using clients = new DisposableStack();
  const deliver = await facingMailboxes(gateway);
  for (const path of ["/v1/events", "/v1/lines/TO/trace", "/v1/lines/TO/inbox"]) {
    clients.use(await rawRequest(gateway.url, `GET ${path}`, STREAM));
  }
  await using reader = await subscribe(gateway, "/v1/lines/TO/inbox");
  // As JSON each takes 1.5 MB, so that together they are more than a socket's buffers hold.
  for (const text of times(4, (index) => `${index}`.padEnd(250_000, "\x07"))) {
    await deliver(text);
    assert.ok((await reader.next()).data.text === text);
  }
});

Deno.test("a subscriber that goes away gives up its place, however early it goes", async () => {
  await using gateway = await startGateway();
  for (let count = 0; count < MOST_STREAMS + 100; count++) {
    (await rawRequest(gateway.url, "GET /v1/events", STREAM)).close();
  }
  await using _stream = await subscribe(gateway, "/v1/events");
});

const hasPrlimit = !spawnSync("prlimit", ["--version"]).error;

Deno.test("more connections than descriptors cost no line, open or message", { ignore: !hasPrlimit }, async () => {
  await using gateway = await startGateway();
  const { near, far } = await facingOpens(gateway);
  using reader = await rawRequest(gateway.url, `POST ${near}/read?waitMs=120000`);
  await eventually(async () => (await gateway.ok("GET", near)).operations.length > 0);
  assert.equal(spawnSync("prlimit", ["--pid", String(gateway.pid), "--nofile=100:100"]).status, 0);
  {
    using crowd = new DisposableStack();
    for (let count = 0; count < 100; count++) {
      crowd.use(await rawRequest(gateway.url, "GET /v1/events?line=NONE&waitMs=120000").catch(() => undefined));
    }
    await eventually(() => /cannot take connections.*Too many open files/.test(gateway.output.stderr));
  }
  await eventually(() => rawRequest(gateway.url, "GET /healthz").then((probe) => probe.answer()).catch(() => {}));
  await gateway.ok("POST", `${far}/write?waitMs=0`, { text: "STILL HERE" });
  assert.equal((await reader.answer()).body.text, "STILL HERE");
});
