import assert from "node:assert/strict";
import { join } from "node:path";
import { BODY_LIMIT } from "../../api/body.ts";
import { facingOpens, freshWire, PATIENT_BISYNC } from "../support/facing-lines.ts";
import { scratchFolder } from "../support/gateway-process.ts";
import { rawRequest } from "../support/http.ts";
import { assertProblem, served } from "./served.ts";

const LINE = "/v1/lines/A";
const names = async (api) => (await api.ok("GET", "/v1/lines")).lines.map(({ name }) => name);

Deno.test("a body that is no JSON object is refused with the cause", async () => {
  await using api = await served();
  const cases = [
    ['{"protocol": "async",', /malformed JSON/],
    ["protocol=async", /malformed JSON/],
    [new Uint8Array([0x7b, 0xff, 0x7d]), /not valid UTF-8/],
    ["[]", /must be a JSON object/],
    ["null", /must be a JSON object/],
    ["[".repeat(30_000) + "]".repeat(30_000), /must be a JSON object/],
  ];
  for (const [body, cause] of cases) {
    assertProblem(await api.request("PUT", LINE, undefined, { body }), 400, 590, cause);
  }
  assertProblem(await api.request("PUT", LINE), 400, 29, /protocol: is required/);
  assert.deepEqual(await names(api), []);
  const body = "\ufeff" + JSON.stringify({ ...PATIENT_BISYNC, port: freshWire() });
  assert.equal((await api.request("PUT", LINE, undefined, { body })).status, 201);
});

Deno.test("a bad definition is refused by key, and leaves the line as it was", async () => {
  await using api = await served();
  const good = { ...PATIENT_BISYNC, port: freshWire() };
  const before = await api.ok("PUT", LINE, good);
  const cases = [
    [{ timeout: 5 }, "timeout", /unknown/],
    [JSON.parse('{"__proto__": {"retries": 1}}'), "__proto__", /unknown/],
    [{ mailbox: { pol: [] } }, "mailbox.pol", /unknown/],
    [{ terminators: [13] }, "terminators", /bisync-point-to-point/],
    [{ retries: 256 }, "retries", /255/],
    [{ retries: -1 }, "retries", /0/],
    [{ retries: 1.5 }, "retries", /int/],
    [{ timeoutMs: 400_000 }, "timeoutMs", /327,?670/],
    [{ speed: "9600" }, "speed", /number/],
    [{ code: "baudot" }, "code", /ebcdic/],
    [{ profile: "NOSUCH" }, "profile", /no profile NOSUCH/],
    [{ port: "gopher://x" }, "port", /tty.*pty:/],
    [{ port: "tcp://127.0.0.1:70000" }, "port", /70000|65535/],
    [{ port: "pty://a\nb" }, "port", /control character/],
  ];
  for (const [change, key, cause] of cases) {
    for (
      const answer of [await api.request("PUT", LINE, { ...good, ...change }), await api.request("PATCH", LINE, change)]
    ) {
      assertProblem(answer, 400, 590, cause);
      assert.equal(answer.body.key, key);
    }
  }
  assert.deepEqual(await api.ok("GET", LINE), before);
});

Deno.test("a bad call is refused with the cause and the line's state, and sends nothing", async () => {
  await using api = await served();
  const { near } = await facingOpens(api);
  const cases = [
    ["write", {}, 29, /text, data, hex and message/],
    ["write", { text: "A", data: "QQ==" }, 590, /only one/],
    ["write", { txt: "A" }, 590, /txt: this key is unknown/],
    ["write", { data: "not base64" }, 590, /data: must be base64/],
    ["write", { text: "A€" }, 590, /€|20AC/i],
    ["write", { text: "A".repeat(5000) }, 21, /4095/],
    ["write", { text: "A", tag: 2 ** 31 }, 590, /tag/],
    ["read", { readCount: 2 }, 21, /readCount/],
    ["read?waitMs=120001", {}, 590, /waitMs/],
    ["read?waitMs=soon", {}, 590, /waitMs/],
    ["control", { operation: "dance" }, 2, /eot \(13\)/],
    ["setmode", { function: 99 }, 2, /99/],
    ["setmode", { function: 15, param1: 70_000 }, 590, /16 bits/],
    ["setmode", { attributes: { code: "ascii" } }, 590, /code/],
    ["definelist", { poll: ["A"] }, 2, /DEFINELIST/],
  ];
  for (const [call, body, error, cause] of cases) {
    const answer = await api.request("POST", `${near}/${call}`, body);
    assertProblem(answer, 400, error, cause);
    assert.equal(answer.body.lineState, "CONTROL");
  }
  assert.equal((await api.ok("GET", "/v1/lines/NEAR")).totals.bytesSent, 0);
});

Deno.test("a wrong name, path or method is a problem document too", async () => {
  await using api = await served();
  for (const name of ["9A", "A".repeat(33), "A%20B", "A%2FB", "%FF", "%00"]) {
    assertProblem(await api.request("GET", `/v1/lines/${name}`), 400, 13, /no name/);
  }
  assertProblem(await api.request("GET", LINE), 404, 14, /no line A/);
  assertProblem(await api.request("GET", "/v2/lines"), 404, 2, /no route/);
  const answer = await api.request("POST", LINE);
  assertProblem(answer, 405, 2);
  assert.equal(answer.headers.get("allow"), "GET, PUT, PATCH, DELETE");
});

Deno.test("a body is taken up to the limit and refused past it, with or without a length", async () => {
  await using api = await served();
  const padded = (size: number) => JSON.stringify({ ...PATIENT_BISYNC, port: freshWire() }).padEnd(size);
  for (const wrap of [(text) => text, (text) => new Blob([text]).stream()]) {
    const put = (size: number) => api.request("PUT", LINE, undefined, { body: wrap(padded(size)) });
    assert.ok((await put(BODY_LIMIT)).status < 300);
    assertProblem(await put(BODY_LIMIT + 1), 413, 21, /65536 bytes/);
    assertProblem(await put(4_000_000), 413, 21);
  }
  using endless = await rawRequest(api.url, `PUT ${LINE}`, { "content-length": 1e12 }, "{");
  assertProblem(await endless.answer(), 413, 21);
});

Deno.test("a request that is cut short does nothing, although what came of it is JSON", async () => {
  await using api = await served();
  const body = JSON.stringify({ ...PATIENT_BISYNC, port: freshWire() });
  (await rawRequest(api.url, `PUT ${LINE}`, { "content-length": body.length + 1 }, body)).close();
  const chunk = `${body.length.toString(16)}\r\n${body}\r\n`;
  (await rawRequest(api.url, `PUT ${LINE}`, { "transfer-encoding": "chunked" }, chunk)).close();
  assert.deepEqual((await api.ok("GET", "/v1/events?waitMs=200")).events, []);
});

Deno.test("a large body that is cut short does nothing either", async () => {
  await using api = await served();
  await api.ok("PUT", LINE, { ...PATIENT_BISYNC, port: freshWire(), mailbox: {} });
  const body = JSON.stringify({ text: "A" }).padEnd(2 * BODY_LIMIT);
  (await rawRequest(api.url, `POST ${LINE}/outbox`, { "content-length": body.length + 1 }, body)).close();
  assert.deepEqual((await api.ok("GET", `${LINE}/trace?waitMs=200`)).frames, []);
  assert.equal((await api.request("POST", `${LINE}/outbox`, undefined, { body })).body.id, "1");
});

Deno.test("a path that is no tty is refused, and one that is absent leaves the line SUSPENDED", async () => {
  using folder = scratchFolder();
  await using api = await served();
  const file = join(folder.path, "notes");
  Deno.writeTextFileSync(file, "untouched");
  for (const port of [file, folder.path]) {
    const answer = await api.request("PUT", LINE, { ...PATIENT_BISYNC, port });
    assertProblem(answer, 400, 590, /tty|terminal|serial/);
    assert.equal(answer.body.key, "port");
  }
  assert.deepEqual([await names(api), Deno.readTextFileSync(file)], [[], "untouched"]);
  const line = await api.ok("PUT", LINE, { ...PATIENT_BISYNC, port: join(folder.path, "unplugged") });
  assert.equal(line.state, "SUSPENDED");
  assert.match(line.reason, /unplugged/);
});

Deno.test("a device that another line holds is refused, by a symbolic link too", async () => {
  using folder = scratchFolder();
  await using api = await served();
  const { farEnd } = await api.ok("PUT", "/v1/lines/MAKER", { ...PATIENT_BISYNC, port: "pty://held" });
  const link = join(folder.path, "link");
  Deno.symlinkSync(farEnd, link);
  assert.equal((await api.ok("PUT", "/v1/lines/HOLDER", { ...PATIENT_BISYNC, port: farEnd })).state, "STARTED");
  for (const port of [farEnd, link]) {
    assertProblem(await api.request("PUT", LINE, { ...PATIENT_BISYNC, port }), 409, 12, /line HOLDER/);
  }
  assert.deepEqual(await names(api), ["HOLDER", "MAKER"]);
  await api.ok("POST", "/v1/lines/HOLDER/stop");
  assert.equal((await api.ok("PUT", LINE, { ...PATIENT_BISYNC, port: link })).state, "STARTED");
  assertProblem(await api.request("POST", "/v1/lines/HOLDER/start"), 409, 12, /line A/);
});
