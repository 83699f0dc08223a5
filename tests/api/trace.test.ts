import assert from "node:assert/strict";
import { facingOpens } from "../support/facing-lines.ts";
import { subscribe } from "../support/http.ts";
import { assertProblem, served } from "./served.ts";

const TRACE = "/v1/lines/NEAR/trace";
const EXCHANGE = [["in", "ENQ"], ["out", "ACK0"], ["in", 'STX "HELLO" ETX, check ok'], ["out", "ACK1"]];
const gist = ({ direction, decoded }) => [direction, decoded];

async function sayHello(api, { near, far }) {
  await api.ok("POST", `${near}/read?waitMs=0`);
  const writing = api.ok("POST", `${far}/write`, { text: "HELLO" });
  await api.ok("POST", `${near}/read`);
  await api.ok("POST", `${near}/read?waitMs=0`);
  await writing;
}

Deno.test("a trace shows what has passed, as JSON and as text", async () => {
  await using api = await served();
  await sayHello(api, await facingOpens(api));
  const { frames } = await api.ok("GET", TRACE);
  assert.deepEqual(frames.map(gist), EXCHANGE);
  assert.match(frames[2].hex, /02 C8 C5 D3 D3 D6 03 0B 45/);
  assert.deepEqual((await api.ok("GET", `${TRACE}?after=${frames[0].seq}&limit=2`)).frames, frames.slice(1, 3));
  const { text } = await api.request("GET", `${TRACE}?format=text`);
  assert.equal(text.split("\n")[3], `${frames[3].time} > ACK1  [${frames[3].hex}]`);
  assert.equal((await api.request("GET", TRACE, undefined, { headers: { accept: "text/plain" } })).text, text);
});

Deno.test("a trace is live by long poll and as a stream, which resumes", async () => {
  await using api = await served();
  const opens = await facingOpens(api);
  const waiting = api.ok("GET", `${TRACE}?after=0&waitMs=60000`);
  await using stream = await subscribe(api, TRACE);
  await sayHello(api, opens);
  assert.deepEqual(gist((await waiting).frames[0]), EXCHANGE[0]);
  for (const frame of EXCHANGE) assert.deepEqual(gist((await stream.next()).data), frame);
  await using resumed = await subscribe(api, TRACE, { "last-event-id": "3" });
  assert.deepEqual(gist((await resumed.next()).data), EXCHANGE[3]);
});

Deno.test("a trace as pcapng has a packet for each frame, with its bytes", async () => {
  await using api = await served();
  await sayHello(api, await facingOpens(api));
  const response = await fetch(`${api.url}${TRACE}?format=pcapng`);
  assert.equal(response.headers.get("content-disposition"), 'attachment; filename="NEAR.pcapng"');
  const bytes = await response.bytes();
  const word = (at: number) => new DataView(bytes.buffer, bytes.byteOffset).getUint32(at, true);
  assert.equal(word(0), 0x0a0d0d0a);
  const packets = [];
  for (let at = 0; at < bytes.length; at += word(at + 4)) {
    assert.equal(word(at + word(at + 4) - 4), word(at + 4));
    if (word(at) === 6) packets.push(bytes.slice(at + 28, at + 28 + word(at + 20)).toHex());
  }
  const { frames } = await api.ok("GET", TRACE);
  assert.deepEqual(packets, frames.map(({ hex }) => hex.replaceAll(" ", "").toLowerCase()));
});

Deno.test("a capture also holds the calls, and stays readable when it has stopped", async () => {
  await using api = await served();
  const opens = await facingOpens(api);
  assertProblem(await api.request("DELETE", TRACE), 409, 160);
  await api.ok("POST", TRACE, { select: ["REQRCVD", "LINESEND"] });
  assertProblem(await api.request("POST", TRACE), 409, 160);
  await sayHello(api, opens);
  await api.ok("DELETE", TRACE);
  const { frames } = await api.ok("GET", `${TRACE}?source=capture`);
  assert.deepEqual(frames.map(gist), [["note", "READ"], ["out", "ACK0"], ["note", "READ"], ["out", "ACK1"]]);
});
