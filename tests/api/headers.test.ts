import assert from "node:assert/strict";
import { freshWire } from "../support/facing-lines.ts";
import { assertProblem, served } from "./served.ts";

const idleLine = () => ({ protocol: "async", port: freshWire(), mailbox: {}, autostart: false });

Deno.test("PUT with If-None-Match: * never replaces a line, even in a race", async () => {
  await using api = await served();
  const put = (name, retries, headers) =>
    api.request("PUT", `/v1/lines/${name}`, { ...idleLine(), threshold: retries }, { headers });
  const answers = await Promise.all([1, 2, 3, 4].map((threshold) => put("NEW", threshold, { "if-none-match": "*" })));
  const [created, ...others] = answers.toSorted((a, b) => a.status - b.status);
  assert.equal(created.status, 201);
  for (const answer of others) assertProblem(answer, 412, 12, /NEW.*already/);
  assert.deepEqual((await api.ok("GET", "/v1/lines/NEW")).definition, created.body.definition);
  assert.equal((await put("$new", 9, {})).status, 200);
});

Deno.test("Accept chooses a stream or a trace's form by its weights", async () => {
  await using api = await served();
  await api.ok("PUT", "/v1/lines/A", idleLine());
  const wanted = [
    ["events", "text/event-stream;q=0", "application/json"],
    ["lines/A/inbox", "application/json, text/event-stream; q=0.5", "application/json"],
    ["lines/A/inbox", "Text/Event-Stream", "text/event-stream"],
    ["events", "*/*;q=0.1, text/event-stream;q=0.5", "text/event-stream"],
    ["events", "application/json, text/event-stream", "text/event-stream"],
    ["events", "application/json, text/event-stream, application/problem+json", "application/json"],
    ["events", "*/*", "application/json"],
    ["lines/A/trace", "text/plain;q=0, application/x-pcapng;q=0", "application/json"],
    ["lines/A/trace", "application/json;q=0.5, text/plain", "text/plain"],
    ["lines/A/trace", "application/json, text/plain, */*", "application/json"],
    ["lines/A/trace", "application/x-pcapng", "application/x-pcapng"],
  ];
  for (const [path, accept, type] of wanted) {
    const response = await fetch(`${api.url}/v1/${path}`, { headers: { accept } });
    await response.body.cancel();
    assert.equal(response.headers.get("content-type").split(";")[0], type, accept);
  }
});

Deno.test("Location and the document's server begin with X-Forwarded-Prefix, if that is a path", async () => {
  await using api = await served();
  await api.ok("PUT", "/v1/lines/A", idleLine());
  const { open } = await api.openLine("B", { protocol: "async", port: freshWire() });
  const prefixes = [["/gw", "/gw"], ["/gw/", "/gw"], ["/a, /b", "/a/b"], ["/", ""], ["//example.org", ""], ["gw", ""]];
  for (const [given, prefix] of prefixes) {
    const init = { headers: { "x-forwarded-prefix": given } };
    const { headers, body: { id } } = await api.request("POST", "/v1/lines/A/outbox", { text: "A" }, init);
    assert.equal(headers.get("location"), `${prefix}/v1/lines/A/outbox/${id}`);
    const pending = await api.request("POST", `${open}/read?waitMs=0`, {}, init);
    assert.equal(pending.headers.get("location"), `${prefix}${open}/operations/${pending.body.id}`);
    assert.equal((await api.ok("GET", "/openapi.json", undefined, init)).servers[0].url, prefix || "/");
  }
});
