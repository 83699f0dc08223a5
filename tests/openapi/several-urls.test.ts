/** Where the client's requests go, and what it knows of one that failed. Two proxies to one gateway play two nodes. */
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:net";
import { Linegate } from "linegate";
import { eventually, startGateway } from "../support/gateway-process.ts";
import { startProxy } from "./flaky-proxy.ts";

const IDLE = { protocol: "async", port: "virtual://idle", mailbox: {}, autostart: false } as const;
const posts = (proxy) => proxy.requests.filter((request) => request.startsWith("POST")).length;

/** Calls `onRequest` with the socket and how many POSTs have come. */
async function startServer(onRequest = () => {}) {
  let count = 0;
  const server = createServer((socket) =>
    socket.on("error", () => {}).on("data", (bytes) => /^POST/.test(bytes) && onRequest(socket, ++count))
  ).listen(0, "127.0.0.1");
  await once(server, "listening");
  return { url: `http://127.0.0.1:${server.address().port}`, close: () => server.close() };
}

async function closedUrl() {
  const { url, close } = await startServer();
  await once(close(), "close");
  return url;
}

Deno.test("a client with several URLs", async ({ step }) => {
  await using gateway = await startGateway();
  const outboxOf = async (name, at = gateway) => (await at.ok("GET", `/v1/lines/${name}/outbox`)).messages;

  await step("passes over a node that is down, and stays with the one that answers", async () => {
    await using second = await startProxy(gateway.url);
    const client = new Linegate({ url: [await closedUrl(), second.url], retryForMs: 0 });
    await client.line("DOWN").define(IDLE);
    await client.line("DOWN").post({ text: "A" });
    assert.equal((await client.api.GET("/v1/lines")).data.lines[0].mailbox.outbox, 1);
    assert.equal(second.requests.filter((request) => request.includes("healthz")).length, 1);
  });

  for (const fate of ["drop", "cut", "stall"]) {
    await step(`stores a message once when the first node takes it and its answer is lost (${fate})`, async () => {
      await using first = await startProxy(gateway.url);
      await using second = await startProxy(gateway.url);
      const line = new Linegate({ url: [first.url, second.url], timeoutMs: fate === "stall" ? 1000 : 60_000 }).line(
        fate,
      );
      await line.define({ ...IDLE, port: `virtual://${fate}` });
      first.fateOf = () => fate;
      await line.post({ text: "PAY" });
      assert.ok(posts(first) > 0 && posts(second) > 0);
      assert.equal((await outboxOf(fate)).length, 1);
    });
  }

  await step("goes on after a 503, but not after a refusal of the request itself", async () => {
    const away = { status: 503, error: 66, errorName: "device-down", detail: "the database is away" };
    const asked: string[] = [];
    let isAway = false;
    await using second = await startProxy(gateway.url);
    const client = new Linegate({
      url: [gateway.url, second.url],
      fetch(request) {
        asked.push(request.url);
        const refuses = isAway && request.url.startsWith(gateway.url);
        return refuses ? Promise.resolve(Response.json(away, { status: 503 })) : fetch(request);
      },
    });
    await assert.rejects(client.line("NOSUCH").show(), { status: 404 });
    assert.deepEqual(second.requests, []);
    isAway = true;
    assert.equal((await client.line("DOWN").show()).name, "DOWN");
    assert.equal(asked.at(-1), `${second.url}/v1/lines/DOWN`);
  });

  await step("keeps an open's lease through the next node", async () => {
    await using first = await startProxy(gateway.url);
    await using second = await startProxy(gateway.url);
    const line = new Linegate([first.url, second.url]).line("LEASE");
    await line.define({ protocol: "async", port: "virtual://lease" });
    await using open = await line.open({ leaseMs: 3000 });
    first.fateOf = () => "drop";
    await eventually(() => second.requests.includes(`GET /v1/lines/LEASE/opens/${open.id}`));
  });

  await step("never repeats a message at a gateway that has another store", async () => {
    await using stranger = await startGateway();
    await using first = await startProxy(gateway.url);
    for (const each of [gateway, stranger]) await each.ok("PUT", "/v1/lines/TWIN", { ...IDLE, port: "virtual://twin" });
    const line = new Linegate({ url: [first.url, stranger.url], retryForMs: 0 }).line("TWIN");
    first.fateOf = (request) => request.startsWith("POST") ? "drop" : "pass";
    await assert.rejects(line.post({ text: "PAY" }), { inDoubt: true, message: /is not on the same database as/ });
    assert.deepEqual([(await outboxOf("TWIN")).length, (await outboxOf("TWIN", stranger)).length], [1, 0]);
  });
});

Deno.test("a message that only ever met refused connections is not in doubt", async () => {
  const urls = [await closedUrl(), await closedUrl()];
  for (const url of [urls[0], urls]) {
    const line = new Linegate({ url, retryForMs: 100 }).line("A");
    await assert.rejects(line.send({ text: "PAY" }), { inDoubt: false, message: /refused/i });
  }
  const asNodeFails = new TypeError("fetch failed", { cause: Object.assign(new Error(""), { code: "ECONNREFUSED" }) });
  const line = new Linegate({ retryForMs: 0, fetch: () => Promise.reject(asNodeFails) }).line("A");
  await assert.rejects(line.send({ text: "PAY" }), { inDoubt: false });
});

Deno.test("a message that a gateway took before it died is in doubt, though all later tries are refused", async () => {
  const server = await startServer((socket, count) => {
    if (count === 1) return socket.write("HTTP/1.1 202 Accepted\r\ncontent-length: 2\r\n\r\n{}");
    server.close();
    socket.destroy();
  });
  const line = new Linegate({ url: server.url, retryForMs: 100 }).line("A");
  await line.post({ text: "FIRST, SO THAT THE CONNECTION IS USED AGAIN" });
  await new Promise((resolve) => setTimeout(resolve, 50));
  await assert.rejects(line.post({ text: "PAY" }), { inDoubt: true });
});

Deno.test("a URL alone is taken, and a misnamed option is refused and not passed over", async () => {
  await using gateway = await startGateway();
  for (const given of [gateway.url, new URL(gateway.url), { url: gateway.url, ownSetting: 1 }]) {
    assert.equal((await new Linegate(given).api.GET("/healthz")).response.url, `${gateway.url}/healthz`);
  }
  const mistakes = [
    [{ baseUrl: gateway.url }, /no option baseUrl; did you mean url\?/],
    [{ urls: [gateway.url] }, /did you mean url\?/],
    [{ port: 8471 }, /no option port; there are url, /],
    [{ url: gateway.url, timeout: 5 }, /did you mean timeoutMs\?/],
    [{ url: [] }, /empty list/],
    ["localhost:8470", /url must be like/],
    [8470, /url must be like/],
  ];
  for (const [given, message] of mistakes) assert.throws(() => new Linegate(given), message);
  for (const message of ["HELLO", Uint8Array.of(1), undefined]) {
    await assert.rejects(new Linegate(gateway.url).line("A").send(message), /such as \{text: "HELLO"\}/);
  }
});

Deno.test("options after a URL count, and a method's misnamed option is refused before any request", async () => {
  const seen = [];
  const fetch = (request) => {
    seen.push(`${request.url} ${request.headers.get("authorization")}`);
    return Promise.resolve(Response.json({}));
  };
  const gateway = new Linegate("http://gateway.test", { token: "T", fetch });
  await gateway.api.GET("/healthz");
  const line = gateway.line("A");
  const mistakes = [
    [() => new Linegate("http://gateway.test", "T"), /such as \{token\}/],
    [() => gateway.line(undefined), /no line name/],
    [() => line.send({ text: "PAY" }, { key: "order-1" }), /did you mean idempotencyKey\?/],
    [() => line.post({ text: "PAY" }, { "Idempotency-Key": "order-1" }), /did you mean idempotencyKey\?/],
    [() => line.send({ text: "PAY" }, "order-1"), /such as \{idempotencyKey, signal\}/],
    [() => line.inbox(12), /such as \{after, blocks, signal\}/],
    [() => line.inbox({ since: 12 }), /did you mean after\?/],
    [() => gateway.events({ cursor: 12 }), /did you mean after\?/],
    [() => line.receive(new AbortController().signal).next(), /such as \{blocks, signal\}/],
  ];
  for (const [mistake, message] of mistakes) await assert.rejects(async () => await mistake(), message);
  assert.deepEqual(seen, ["http://gateway.test/healthz Bearer T"]);
});
