import assert from "node:assert/strict";
import { join } from "node:path";
import { facingMailboxes, freshWire, PATIENT_BISYNC } from "../support/facing-lines.ts";
import { eventually, scratchFolder } from "../support/gateway-process.ts";
import { rawRequest, subscribe } from "../support/http.ts";
import { assertProblem, served } from "./served.ts";

/** Stated here and not taken from the routes, so that a route with the wrong roles fails. */
function rolesFor({ method, path }) {
  if (["/healthz", "/readyz", "/openapi.json"].includes(path)) return undefined;
  if (/\/(opens|inbox|outbox)/.test(path)) return ["application", "operator"];
  if (["/metrics", "/v1/ports", "/v1/nodes"].includes(path)) return ["observer", "operator"];
  const isSensitive = path.endsWith("/trace") || (method !== "GET" && path.startsWith("/v1/lines"));
  return isSensitive ? ["operator"] : ["observer", "application", "operator"];
}

/** Each route, and each stream, on line A. The line does not exist, so a request that is let in changes nothing. */
function* walk(api) {
  for (const operation of api.contract.operations) {
    const path = operation.path.replace("{line}", "A").replace(/\{\w+\}/g, "1");
    yield { operation, path, accept: "application/json" };
    if (operation.responses[200]?.content["text/event-stream"]) yield { operation, path, accept: "text/event-stream" };
  }
}

async function statusOf(api, token, { operation: { method }, path, accept }) {
  const headers = { accept, ...token && { authorization: `Bearer ${token}` } };
  const response = await fetch(api.url + path, { method, headers });
  await response.body?.cancel();
  return response.status;
}

Deno.test("every route and stream lets in its roles, and nobody else", async () => {
  await using api = await served();
  const callers = [
    await api.grant("watch", "observer"),
    await api.grant("app", "application", ["A"]),
    await api.grant("boss", "operator"),
  ].map(({ token }, index) => [token, ["observer", "application", "operator"][index]]);
  const stranger = await api.grant("other", "application", ["B"]);
  const steps = [...walk(api)];
  assert.equal(steps.filter(({ accept }) => accept === "text/event-stream").length, 3);
  for (const step of steps) {
    const roles = rolesFor(step.operation);
    const what = `${step.operation.method} ${step.path} as ${step.accept}`;
    assert.deepEqual(step.operation["x-roles"], roles, what);
    for (const token of [undefined, "lg_unknown"]) {
      assert.equal(await statusOf(api, token, step), roles ? 401 : 200, what);
    }
    for (const [token, role] of callers) {
      const status = await statusOf(api, token, step);
      const wanted = roles?.includes(role) === false ? [403] : [200, 400, 404];
      assert.ok(wanted.includes(status), `${what} gave the ${role} ${status}`);
    }
    if (step.operation.path.includes("{line}")) assert.equal(await statusOf(api, stranger.token, step), 403, what);
  }
});

Deno.test("a token counts only in the Authorization header, and a refusal does not repeat it", async () => {
  await using api = await served();
  const { token } = await api.grant("boss", "operator");
  const as = (authorization: string) => api.request("GET", "/v1/whoami", undefined, { headers: { authorization } });
  assert.deepEqual((await as(`bearer ${token}`)).body, { name: "boss", role: "operator" });
  for (
    const answer of [
      await as(token),
      await as(`Bearer ${token}x`),
      await api.request("GET", `/v1/whoami?token=${token}`),
    ]
  ) {
    assertProblem(answer, 401, 48);
    assert.match(answer.headers.get("www-authenticate"), /^Bearer/);
    assert.ok(!answer.text.includes(token));
  }
});

Deno.test("an application sees and uses only its own lines, by every way in", async () => {
  await using api = await served();
  await facingMailboxes(api, "MINE", "THEIRS");
  const app = await api.grant("app", "application", ["$mine"]);
  assert.equal((await app.ok("POST", "/v1/lines/$Mine/outbox?waitMs=60000", { text: "HI" })).state, "delivered");
  assertProblem(await app.request("GET", "/v1/lines/theirs/inbox"), 403, 48, /not for line THEIRS/);
  assertProblem(await app.request("GET", "/v1/events?line=THEIRS"), 403, 48);
  const status = {
    command: "STATUS",
    objectType: "LINE",
    maxResponses: -1,
    tokens: [{ name: "ZCOM-TKN-OBJNAME", value: "$*" }],
  };
  const views = [
    ["GET", "/v1/lines"],
    ["GET", "/v1/events"],
    ["POST", "/v1/spi", status],
    ["POST", "/v1/scf", { command: "INFO LINE $*" }],
  ];
  for (const view of views) {
    const { text } = await app.request(...view);
    assert.deepEqual([text.includes("MINE"), text.includes("THEIRS")], [true, false], text);
  }
});

Deno.test("a sensitive command by SPI or SCF needs an operator too", async () => {
  await using api = await served();
  await api.ok("PUT", "/v1/lines/A", { ...PATIENT_BISYNC, port: freshWire() });
  for (const caller of [await api.grant("watch", "observer"), await api.grant("app", "application", ["A"])]) {
    const abort = { command: "ABORT", objectType: "LINE", tokens: [{ name: "ZCOM-TKN-OBJNAME", value: "$A" }] };
    assert.match((await caller.request("POST", "/v1/spi", abort)).text, /"ZSPI-TKN-RETCODE","value":-22/);
    assert.equal((await caller.ok("POST", "/v1/scf", { command: "ABORT LINE $A" })).ok, false);
    assert.equal((await caller.ok("GET", "/v1/lines/A")).state, "STARTED");
  }
});

Deno.test("a revoked token gets nothing more, on a stream or a long poll that it had begun", async () => {
  await using api = await served();
  const boss = await api.grant("boss", "operator");
  const deliver = await facingMailboxes(boss);
  const app = await api.grant("app", "application", ["TO"]);
  const waiting = app.request("GET", "/v1/lines/TO/inbox?waitMs=60000");
  await using stream = await subscribe(app, "/v1/lines/TO/inbox");
  await app.revoke();
  await deliver("SECRET");
  assert.equal(await stream.next(), undefined);
  assertProblem(await waiting, 401, 48, /revoked/);
  assertProblem(await app.request("GET", "/v1/lines"), 401, 48, /revoked/);
  await boss.revoke();
  assertProblem(await api.request("GET", "/v1/lines"), 401, 48);
});

Deno.test("with no token, a foreign Host or Origin is refused on every route", async () => {
  await using api = await served();
  const { port } = new URL(api.url);
  const ask = async (request: string, headers) => (await rawRequest(api.url, request, headers)).answer();
  const requests = [...walk(api)].map(({ operation, path }) => `${operation.method} ${path}`);
  for (const request of [...requests, "GET /", "GET /docs"]) {
    assertProblem(await ask(request, { host: `rebound.example:${port}` }), 403, 48, /Host/);
    assertProblem(await ask(request, { origin: "https://page.example" }), 403, 48, /Origin/);
  }
  for (const host of ["127.0.0.1.rebound.example", "localhost.rebound.example"]) {
    assertProblem(await ask("GET /v1/lines", { host }), 403, 48, /Host/);
  }
  for (const origin of ["null", "http://127.0.0.1:1"]) assertProblem(await ask("GET /v1/lines", { origin }), 403, 48);
  for (const host of [`localhost:${port}`, `[::1]:${port}`, "127.0.0.1"]) {
    assert.equal((await ask("GET /v1/lines", { host, origin: `http://${host}` })).status, 200);
  }
  const { token } = await api.grant("boss", "operator");
  const proxied = await ask("GET /v1/lines", { host: "gateway.example", authorization: `Bearer ${token}` });
  assert.deepEqual([proxied.status, proxied.headers.get("access-control-allow-origin")], [200, null]);
});

Deno.test("a line may use only the ports on the allow-list, and no other is touched", async () => {
  using folder = scratchFolder();
  using allowed = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  using other = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  let calls = 0;
  other.accept().then(() => calls++, () => {});
  const [good, bad] = [allowed, other].map(({ addr }) => `tcp://127.0.0.1:${addr.port}`);
  await using api = await served({ allowedPorts: [good, join(folder.path, "tty*")] });
  const put = (more) => api.request("PUT", "/v1/lines/A", { ...PATIENT_BISYNC, ...more });
  const refused = [bad, bad.replace("tcp", "rfc2217"), "tcp-listen://127.0.0.1:0", `${folder.path}/tty0/../other`];
  for (const port of refused) assertProblem(await put({ port }), 403, 48, /allow-list/);
  assertProblem(await put({ port: good, backupPort: bad }), 403, 48, /backupPort/);
  for (const port of [join(folder.path, "tty0"), "pty://inside", good]) {
    assert.ok((await put({ port })).status < 300, port);
  }
  assertProblem(await api.request("PATCH", "/v1/lines/A", { port: bad }), 403, 48);
  const command = `ADD DEVICE $ZZWAN.#B, PROFILE PENVBSC, TYPE (7,0), PORT "${bad}"`;
  assert.match((await api.ok("POST", "/v1/scf", { command })).output, /allow-list/);
  await eventually(async () => (await api.ok("GET", "/v1/lines/A")).state === "STARTED");
  assert.equal(calls, 0);
});
