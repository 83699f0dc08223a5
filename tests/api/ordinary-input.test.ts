/** Input as people and their tools really send it, and the words that answer their usual mistakes. */
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import fc from "fast-check";
import { toStandardBase64 } from "../../base/base64.ts";
import { freshWire } from "../support/facing-lines.ts";
import { assertProblem, served } from "./served.ts";

const BYTES = Buffer.from(Array.from({ length: 121 }, (_, index) => 255 - index));
const WRITTEN_AS = {
  standard: (bytes) => bytes.toString("base64"),
  unpadded: (bytes) => bytes.toString("base64").replaceAll("=", ""),
  "URL-safe": (bytes) => bytes.toString("base64url"),
  "wrapped by base64(1)": (bytes) => `${bytes.toString("base64").replace(/.{76}/g, "$&\n")}\n`,
  "wrapped and indented": (bytes) => bytes.toString("base64").replace(/.{1,30}/g, "  $&\r\n"),
  "wrapped, and then joined by a shell": (bytes) => bytes.toString("base64").replace(/.{76}/g, "$& "),
};

async function facing(api, definition = {}) {
  const line = { protocol: "bisync-point-to-point", port: freshWire(), timeoutMs: 30_000, mailbox: {}, ...definition };
  await api.ok("PUT", "/v1/lines/A", line);
  await api.ok("PUT", "/v1/lines/B", { ...line, station: "secondary" });
  let after = 0;
  return async () => (await api.ok("GET", `/v1/lines/B/inbox?after=${after++}&waitMs=60000`)).messages[0];
}

Deno.test("base64 gives the same bytes however a tool wrote it, and words are not taken for it", async () => {
  await using api = await served();
  const received = await facing(api);
  for (const [how, write] of Object.entries(WRITTEN_AS)) {
    await api.ok("POST", "/v1/lines/A/outbox", { data: write(BYTES) });
    assert.equal((await received()).data, BYTES.toString("base64"), how);
  }
  for (const data of ["HELLO", "HELLO WORLD", "PAY 100", "02 48 49 03", "ACCEPT", "QQ=", "QQ==QQ==", "not base64!"]) {
    assertProblem(await api.request("POST", "/v1/lines/A/outbox", { data }), 400, 590, /^data: must be base64/);
  }
  fc.assert(
    fc.property(
      fc.uint8Array({ maxLength: 200, size: "max" }),
      fc.constantFrom(...Object.values(WRITTEN_AS)),
      (bytes, write) => {
        assert.equal(toStandardBase64(write(Buffer.from(bytes))), Buffer.from(bytes).toString("base64"));
      },
    ),
    { seed: 1 },
  );
});

Deno.test("a UTF-16 body is read as its UTF-8 twin is", async () => {
  await using api = await served();
  const received = await facing(api, { codePage: "cp500" });
  const json = '{"text": "Zürich"}\r\n';
  const little = (text) => Buffer.from(text, "utf16le");
  for (const body of [little(`\ufeff${json}`), little(json), little(`\ufeff${json}`).swap16(), little(json).swap16()]) {
    await api.ok("POST", "/v1/lines/A/outbox", undefined, { body });
    assert.equal((await received()).text, "Zürich");
  }
  const cut = await api.request("POST", "/v1/lines/A/outbox", undefined, { body: little(json).subarray(0, -1) });
  assertProblem(cut, 400, 590, /not valid UTF-16LE/);
  const spi = await api.ok("POST", "/v1/spi", undefined, { body: little('\ufeff{"command": "GETVERSION"}') });
  assert.equal(spi.command, "GETVERSION");
});

Deno.test("a body that is no JSON is told its likely cause", async () => {
  await using api = await served();
  await facing(api);
  const mistakes = [
    ["{text:HELLO}", /a shell.*has eaten its quotes.*curl -d @/],
    ["'{text: HELLO}'", /has eaten its quotes/],
    ['{\\"text\\": \\"HELLO\\"}', /has eaten its quotes/],
    ["{'text': 'HELLO'}", /double quotes/],
    ["{“text”: “HELLO”}", /curly quotes/],
    ['{"text": "HELLO" // a greeting\n}', /no comments/],
    ["HELLO", /such as \{"text": "HELLO"\}/],
    ["text=HELLO", /must be a JSON object/],
    ['"HELLO"', /must be a JSON object/],
  ];
  for (const [body, cause] of mistakes) {
    assertProblem(await api.request("POST", "/v1/lines/A/outbox", undefined, { body }), 400, 590, cause);
  }
});

Deno.test("an unknown key is told the one that was likely meant", async () => {
  await using api = await served();
  await facing(api);
  const define = (more) => api.request("PUT", "/v1/lines/C", { protocol: "async", port: freshWire(), ...more });
  const post = (body) => api.request("POST", "/v1/lines/A/outbox", body);
  const mistakes = [
    [define({ baudRate: 9600 }), /^baudRate: this key is unknown; did you mean speed\?$/],
    [define({ timeout: 5 }), /did you mean timeoutMs\?/],
    [define({ stop_bits: 2 }), /did you mean stopBits\?/],
    [define({ partiy: "even" }), /did you mean parity\?/],
    [define({ mailbox: { maxtries: 1 } }), /^mailbox.maxtries: .*did you mean maxTries\?/],
    [define({ colour: "red" }), /^colour: this key is unknown$/],
    [post({ Text: "HELLO" }), /did you mean text\?/],
    [post({ message: "HELLO" }), /did you mean text\?/],
    [post({ fields: [{ txet: "A" }] }), /^fields.0.txet: .*did you mean text\?/],
  ];
  for (const [answer, cause] of mistakes) assertProblem(await answer, 400, 590, cause);
});

Deno.test("a character that a line cannot carry is told the setting that would carry it, if one would", async () => {
  await using api = await served();
  await facing(api);
  const post = (body) => api.request("POST", "/v1/lines/A/outbox", body);
  for (const body of [{ text: "Zürich" }, { text: "A", heading: "ü" }]) {
    assertProblem(await post(body), 400, 590, /cannot carry "ü".*codePage.*cp037/);
  }
  assertProblem(await post({ text: "A\u0003" }), 400, 590, /cannot carry ETX.*send it as data/);
  assertProblem(await post({ text: "5 €" }), 400, 590, /at position 2$/);
  await api.ok("PATCH", "/v1/lines/A", { code: "ascii" });
  assertProblem(await post({ text: "Zürich" }), 400, 590, /cannot carry "ü".*code ebcdic.*codePage/);
});

Deno.test("an empty message is offered only what the outbox takes, and protocols are named in good English", async () => {
  await using api = await served();
  await facing(api);
  const empty = await api.request("POST", "/v1/lines/A/outbox");
  assertProblem(empty, 400, 29, /text.*data/);
  assert.doesNotMatch(empty.body.detail, /\bmessage\b/);
  const adm2 = await api.request("PUT", "/v1/lines/C", { protocol: "adm2", port: freshWire(), mailbox: {} });
  assertProblem(adm2, 400, 590, /adm2/);
  assert.doesNotMatch(adm2.body.detail, /\ba adm2/);
});
