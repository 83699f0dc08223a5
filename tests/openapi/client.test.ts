import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { type ClientOptions, Linegate, LinegateError, type Schemas } from "linegate";
import { decode, encode, recordsOf, valueIn } from "linegate/spi";
import { eventually, linegate, scratchFolder, startGateway } from "../support/gateway-process.ts";
import { everyOther, startProxy } from "./flaky-proxy.ts";

const BISYNC = { protocol: "bisync-point-to-point", timeoutMs: 30_000 } as const;
const EVERY_BYTE = Uint8Array.from({ length: 256 }, (_, byte) => byte);
const numbered = (count: number) => Array.from({ length: count }, (_, index) => `MESSAGE ${index}`);
const refusal = (error: number, inDoubt = false) => (thrown: unknown) => {
  assert.ok(thrown instanceof LinegateError, String(thrown));
  assert.deepEqual([thrown.problem?.error, thrown.inDoubt], [error, inDoubt], thrown.message);
  return true;
};

async function take<Item>(count: number, items: AsyncIterable<Item>) {
  const taken = [];
  for await (const item of items) if (taken.push(item) === count) break;
  return taken;
}

/** Two lines on one wire. `near` is reached through a proxy, and `far` directly. */
async function startPair(
  url: string,
  name: string,
  near: Partial<Schemas["LineDefinition"]>,
  far: Partial<Schemas["LineDefinition"]>,
  options: ClientOptions = {},
) {
  const proxy = await startProxy(url);
  const [client, direct] = [new Linegate({ ...options, url: proxy.url }), new Linegate({ url })];
  const common = { ...BISYNC, port: `virtual://${name}` };
  await direct.line(name).define({ ...common, ...near });
  await direct.line(`${name}-FAR`).define({ ...common, ...!far.protocol && { station: "secondary" }, ...far });
  return {
    proxy,
    client,
    direct,
    near: client.line(name),
    far: direct.line(`${name}-FAR`),
    [Symbol.asyncDispose]: proxy[Symbol.asyncDispose],
  };
}

Deno.test("the client's mailbox", async (t) => {
  await using gateway = await startGateway();
  const mailboxes = (name: string, options?: ClientOptions) =>
    startPair(gateway.url, name, { mailbox: {} }, { mailbox: {} }, options);

  await t.step("each message goes once, in order, when half of all answers are lost", async () => {
    await using pair = await mailboxes("SEND");
    pair.proxy.fateOf = everyOther("drop", "cut");
    for (const text of numbered(6)) assert.equal((await pair.near.send({ text })).state, "delivered");
    assert.ok(pair.proxy.lost >= 6);
    const { messages } = await gateway.ok("GET", "/v1/lines/SEND/outbox");
    assert.equal(messages.length, 6);
    assert.deepEqual((await take(6, pair.far.inbox())).map(({ text }) => text), numbered(6));
  });

  await t.step("receive gives each message once and removes it, over polls that run out or are lost", async () => {
    await using pair = await mailboxes("RECEIVE", { waitMs: 60 });
    pair.proxy.fateOf = everyOther("cut", "drop");
    const stop = new AbortController();
    const texts: unknown[] = [];
    const receiving = (async () => {
      for await (const { text } of pair.near.receive({ signal: stop.signal })) if (texts.push(text) === 4) stop.abort();
    })();
    await eventually(() => pair.proxy.requests.length > 3);
    for (const text of numbered(4)) await pair.far.send({ text });
    await receiving;
    assert.deepEqual(texts, numbered(4));
    assert.deepEqual(await gateway.ok("GET", "/v1/lines/RECEIVE/inbox"), { messages: [] });
  });

  await t.step("a message whose handler throws comes again, with its bytes", async () => {
    await using pair = await mailboxes("THROW");
    await pair.far.send({ text: "FIRST" });
    await pair.far.send({ data: EVERY_BYTE });
    await assert.rejects(async () => {
      for await (const { data } of pair.near.receive()) if (data) throw new Error("the handler failed");
    }, /the handler failed/);
    assert.deepEqual((await take(1, pair.near.receive()))[0].data, EVERY_BYTE);
  });

  await t.step("a connection that goes silent is given up, and the request repeated", async () => {
    await using pair = await mailboxes("STALL", { timeoutMs: 500 });
    pair.proxy.fateOf = () => pair.proxy.lost === 0 ? "stall" : "pass";
    const { id } = await pair.near.post({ text: "ONCE" });
    assert.equal((await pair.near.finished(id)).state, "delivered");
    assert.equal(pair.proxy.lost, 1);
    assert.equal((await gateway.ok("GET", "/v1/lines/STALL/outbox")).messages.length, 1);
  });

  await t.step("the caller's own key spans clients, and is refused with another message", async () => {
    await using pair = await mailboxes("KEY");
    const options = { idempotencyKey: "order-17" };
    const { id } = await pair.near.send({ text: "PAY" }, options);
    assert.equal((await pair.direct.line("KEY").send({ text: "PAY" }, options)).id, id);
    await assert.rejects(pair.near.send({ text: "PAY MORE" }, options), { status: 422 });
  });

  await t.step("post waits for room in a full outbox, until it is aborted", async () => {
    await using pair = await startPair(gateway.url, "FULL", { mailbox: { outboxLimit: 1 }, autostart: false }, {
      mailbox: {},
    });
    await pair.near.post({ text: "ONE" });
    const stop = new AbortController();
    const abandoned = pair.near.post({ text: "NEVER" }, { signal: stop.signal });
    await eventually(() => pair.proxy.requests.length > 2);
    stop.abort(new Error("enough"));
    await assert.rejects(abandoned, /enough/);
    const second = pair.near.post({ text: "TWO" });
    await gateway.ok("POST", "/v1/lines/FULL/start");
    await second;
    assert.deepEqual((await take(2, pair.far.inbox())).map(({ text }) => text), ["ONE", "TWO"]);
  });

  await t.step("a refusal is thrown at once, with its cause", async () => {
    await using pair = await mailboxes("REFUSE");
    await assert.rejects(pair.client.line("NOSUCH").send({ text: "X" }), refusal(14));
    await assert.rejects(pair.near.send({ text: "€" }), refusal(590));
    await assert.rejects(pair.client.line("REFUSE/outbox").show(), refusal(13));
    assert.equal(pair.proxy.requests.length, 3);
  });

  await t.step("events follow from now on, filtered, and none is missed", async () => {
    await using pair = await mailboxes("EVENTS", { waitMs: 60 });
    pair.proxy.fateOf = everyOther("drop");
    const states = take(2, pair.client.events({ line: "EVENTS", number: -3 }));
    await eventually(() => pair.proxy.requests.some((request) => request.includes("after=")));
    await gateway.ok("POST", "/v1/lines/EVENTS-FAR/abort");
    await gateway.ok("POST", "/v1/lines/EVENTS/abort");
    await gateway.ok("POST", "/v1/lines/EVENTS/start");
    assert.deepEqual((await states).map(({ line, data }) => `${line} ${data.state}`), [
      "EVENTS STOPPED",
      "EVENTS STARTED",
    ]);
  });

  await t.step("linegate/spi makes a buffer that the gateway answers", async () => {
    const tokens = [{ name: "ZCOM-TKN-OBJNAME", value: "$SEND" }];
    const body = encode({ command: "STATUS", objectType: "LINE", tokens });
    const answer = await fetch(`${gateway.url}/v1/spi`, { method: "POST", body });
    assert.equal(valueIn(recordsOf(decode(await answer.bytes()))[0], "ZCOM-TKN-OBJSTATE"), "STARTED");
  });
});

Deno.test("the client's opens", async (t) => {
  await using gateway = await startGateway();

  await t.step("blocks cross once each way when half of all answers are lost, and the open is closed", async () => {
    await using pair = await startPair(gateway.url, "CALLS", {}, { mailbox: {} }, { waitMs: 60 });
    pair.proxy.fateOf = everyOther("drop", "cut");
    {
      await using open = await pair.near.open();
      for (const text of numbered(3)) assert.equal((await open.write({ text })).delivery, "yes");
      assert.equal((await open.control("eot")).lineState, "CONTROL");
      const first = open.read();
      await eventually(() => pair.proxy.requests.filter((request) => request.includes("/operations/")).length > 3);
      await pair.far.post({ data: EVERY_BYTE });
      assert.deepEqual((await first).data, EVERY_BYTE);
      assert.equal((await open.read()).errorName, "eot-received");
    }
    const { messages } = await gateway.ok("GET", "/v1/lines/CALLS-FAR/inbox");
    assert.deepEqual(messages.map(({ text }: { text: string }) => text), numbered(3));
    await gateway.ok("POST", "/v1/lines/CALLS/opens");
  });

  await t.step("an idle open outlives its lease", async () => {
    await using pair = await startPair(gateway.url, "LEASE", {}, {});
    await using kept = await pair.near.open({ leaseMs: 3000 });
    await gateway.ok("POST", "/v1/lines/LEASE-FAR/opens", { leaseMs: 3300 });
    const [expiry] = await take(1, pair.direct.events({ after: 0, line: "LEASE-FAR", number: 2002 }));
    assert.match(expiry.message, /no request/);
    assert.equal((await kept.info()).role, "primary");
  });

  await t.step("cancel ends a read, and a refusal leaves the open usable", async () => {
    await using pair = await startPair(gateway.url, "CANCEL", {}, {});
    await using open = await pair.near.open();
    const reading = open.read({ tag: 7 });
    await eventually(async () => (await open.info()).operations.length);
    await assert.rejects(open.write({ text: "TOO SOON" }), refusal(28));
    await open.cancel();
    assert.deepEqual([(await reading).error, (await reading).tag], [40, 7]);
    assert.equal((await open.setMode({ attributes: { retries: 9 } })).previousAttributes?.retries, 3);
    await open.close();
    await assert.rejects(open.read(), /this open is closed/);
  });

  await t.step("after a READ's result is lost for good, no call acknowledges its block", async () => {
    await using pair = await startPair(gateway.url, "LOST", {}, { mailbox: {} }, { retryForMs: 100 });
    await using open = await pair.near.open();
    const { id } = await pair.far.post({ text: "UNSEEN" });
    pair.proxy.fateOf = (_, status) => status === 200 ? "drop" : "pass";
    await assert.rejects(open.read(), { inDoubt: true, message: /no answer from http/ });
    pair.proxy.fateOf = () => "pass";
    await assert.rejects(open.read(), /close this open/);
    assert.equal((await gateway.ok("GET", `/v1/lines/LOST-FAR/outbox/${id}`)).state, "sending");
  });

  await t.step("a full-duplex READ whose answer is lost is found again after many WRITEs", async () => {
    const duplex = { protocol: "full-duplex" } as const;
    await using pair = await startPair(gateway.url, "DUPLEX", duplex, { ...duplex, mailbox: {} });
    await using open = await pair.near.open();
    const reading = open.read();
    await eventually(() => pair.proxy.requests.some((request) => request.includes("/operations/1?")));
    pair.proxy.fateOf = (request) => request.includes("/operations/1?") && pair.proxy.lost === 0 ? "stall" : "pass";
    await pair.far.send({ text: "PRECIOUS" });
    await eventually(() => pair.proxy.lost);
    for (const text of numbered(20)) await open.write({ text });
    pair.proxy.dropConnections();
    assert.equal((await reading).text, "PRECIOUS");
  });
});

Deno.test("the client rides out a gateway that is killed and started again", async () => {
  using folder = scratchFolder();
  await using first = await startGateway({ data: folder.path });
  await using pair = await startPair(first.url, "NEAR", { mailbox: {}, autostart: false }, { mailbox: {} });
  const { client, proxy, near } = pair;
  await client.line("CALLS").define({ ...BISYNC, port: "virtual://nobody" });
  await using open = await client.line("CALLS").open();
  const writing = assert.rejects(open.write({ text: "WHO KNOWS" }), refusal(16, true));
  const received = take(2, client.line("NEAR-FAR").inbox());
  const events = take(1, client.events({ after: 0, line: "NEAR", number: -3 }));
  const sent = near.send({ text: "BEFORE" });
  await eventually(async () => (await first.ok("GET", "/v1/lines/NEAR/outbox")).messages.length);
  await eventually(async () => (await open.info()).operations.length);

  await first.stop("SIGKILL");
  const posted = near.post({ text: "DURING" });
  await using second = await startGateway({ data: folder.path });
  proxy.gatewayUrl = second.url;
  await posted;
  await second.ok("POST", "/v1/lines/NEAR/start");

  assert.equal((await sent).state, "delivered");
  assert.deepEqual((await received).map(({ text }) => text), ["BEFORE", "DURING"]);
  assert.equal((await second.ok("GET", "/v1/lines/NEAR/outbox")).messages.length, 2);
  assert.equal((await events)[0].data.state, "STARTED");
  await writing;
  await open.close();
});

Deno.test("the client sends its token", async () => {
  using folder = scratchFolder();
  const { stdout } = await linegate(["token", "create", "sdk", "--role", "operator", "--data", folder.path]);
  await using gateway = await startGateway({ data: folder.path });
  await assert.rejects(new Linegate({ url: gateway.url }).line("A").show(), refusal(48));
  const { data } = await new Linegate({ url: `${gateway.url}/`, token: stdout.trim() }).api.GET("/v1/lines");
  assert.deepEqual(data?.lines, []);
});

Deno.test("a proxy's 502 is repeated with the same key; another server's answer is not", async () => {
  const keys: unknown[] = [];
  const answering = (status: number) =>
    new Linegate({
      async fetch({ headers }) {
        keys.push(headers.get("idempotency-key"));
        await sleep(0);
        return keys.length === 3 ? Response.json({ id: "1" }) : new Response("<html>", { status });
      },
    }).line("A");
  assert.equal((await answering(502).post({ text: "X" })).id, "1");
  assert.deepEqual([keys.length, new Set(keys).size], [3, 1]);
  await assert.rejects(answering(404).post({ text: "X" }), /answered 404, but not as a gateway does/);
  assert.equal(new Set(keys).size, 2);
});

Deno.test("bad options and payloads are refused before any request", async () => {
  assert.throws(() => new Linegate({ url: "localhost:8470" }), /url must be like/);
  assert.throws(() => new Linegate({ waitMs: 0 }), /waitMs must be a whole number from 1/);
  assert.throws(() => new Linegate({ retryForMs: NaN }), /retryForMs/);
  assert.throws(() => new Linegate({ token: "abc\n" }), /white space/);
  const client = new Linegate({ fetch: () => assert.fail("a request was made"), retryForMs: 0 });
  assert.throws(() => client.line(".."), /no line name/);
  await assert.rejects(client.line("A").post({ data: "AAAA" as never }), /Uint8Array/);
  await assert.rejects(client.line("A").post({ text: "X" }, { idempotencyKey: "é" }), /idempotency key/);
});
