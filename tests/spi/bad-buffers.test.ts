/** Whatever arrives at `POST /v1/spi` gets the SPI error for it. */
import assert from "node:assert/strict";
import fc from "fast-check";
import { TOKENS } from "../../spi/catalogue.ts";
import { decode, type SpiBuffer, type Token } from "../../spi/codec.ts";
import { COMMANDS } from "../../spi/numbers.ts";
import * as spi from "./support.ts";
import { bytesOf, commandOf, listBytes, managedGateway, STATUS_VECTOR, summariesOf, withBody } from "./support.ts";

type Host = Awaited<ReturnType<typeof managedGateway>>;

const NAME = [...STATUS_VECTOR.subarray(36)];

/** RETCODE, and the error nested in it. */
async function errorsOf(host: Host, body: Uint8Array<ArrayBuffer> | string | SpiBuffer) {
  const isBinary = body instanceof Uint8Array;
  const response = await host.post(isBinary || typeof body === "string" ? body : JSON.stringify(body), {
    "content-type": isBinary ? "application/octet-stream" : "application/json",
  });
  assert.equal(response.status, 200);
  const [record, ...others] = summariesOf(isBinary ? decode(await response.bytes()) : await response.json());
  assert.deepEqual(others, []);
  return [record.RETCODE, record.nested];
}

Deno.test("a buffer that is cut short anywhere gets -23 with -1", async () => {
  await using host = await managedGateway();
  const body = [...NAME, ...listBytes(NAME)];
  const whole = withBody(body);
  for (let length = 0; length < whole.length; length++) {
    assert.deepEqual(await errorsOf(host, whole.slice(0, length)), [-23, -1], `${length} bytes`);
  }
  // Now the header is honest, and it is the list that never ends.
  for (let length = NAME.length + 1; length < body.length; length++) {
    assert.deepEqual(await errorsOf(host, withBody(body.slice(0, length))), [-23, -1], `${length} bytes of tokens`);
  }
});

Deno.test("malformed bytes get -23, and the answer repeats a sound header", async () => {
  await using host = await managedGateway();
  const cases: [string, Uint8Array<ArrayBuffer>, number][] = [
    ["message code", STATUS_VECTOR.with(1, 0), -1],
    ["header type", STATUS_VECTOR.with(27, 0x21), -1],
    ["used length within the header", STATUS_VECTOR.with(5, 2), -1],
    ["BUFLEN below the used length", STATUS_VECTOR.with(2, 0).with(3, 40), -1],
    ["string longer than the buffer", STATUS_VECTOR.with(40, 0xff), -1],
    ["end without a list", withBody([0x27, 0, 0, 4]), -1],
    ["list of the wrong length", withBody(listBytes(NAME).with(5, 2)), -1],
    ["list code with a length", withBody(listBytes([]).with(1, 2)), -9],
    ["table that counts too many", withBody([...bytesOf("26FF 0000 000A FFFF 01FF2329 0001 4100")]), -1],
  ];
  for (const [what, bytes, nested] of cases) assert.deepEqual(await errorsOf(host, bytes), [-23, nested], what);
  assert.equal(decode(await host.exchange(STATUS_VECTOR.slice(0, 40))).command, "STATUS");
});

Deno.test("3900 bytes are taken, and more get -23 with -30, in either form", async () => {
  await using host = await managedGateway();
  const padded = (length: number) => {
    const bytes = new Uint8Array(length);
    bytes.set(STATUS_VECTOR);
    return bytes;
  };
  assert.deepEqual(await errorsOf(host, padded(3900)), [-17, undefined]);
  for (const length of [3901, 100_000, 2_000_000]) {
    assert.deepEqual(await errorsOf(host, padded(length)), [-23, -30], `${length} bytes`);
    assert.deepEqual(await errorsOf(host, commandOf(`STATUS LINE ${"A".repeat(length)}`)), [-23, -30]);
  }
  for (const count of [500, 6000]) {
    assert.deepEqual(await errorsOf(host, commandOf("STATUS LINE", { OBJNAME: Array(count).fill("A") })), [-23, -30]);
  }
});

Deno.test("lists nested more than 16 deep get -23 with -1, in either form", async () => {
  await using host = await managedGateway();
  const binary = (depth: number) => withBody(Array(depth).fill(0).reduce(listBytes, []));
  const json = (depth: number) =>
    `{"command":"STATUS","objectType":"LINE","tokens":[${'{"name":"LIST","tokens":['.repeat(depth)}${
      "]}".repeat(depth + 1)
    }`;
  for (const body of [binary(16), json(16)]) assert.deepEqual(await errorsOf(host, body), [-26, undefined]);
  const deepValue = `{"command":"ADD","tokens":[{"name":"MAILBOX","value":${"[".repeat(1e5)}${"]".repeat(1e5)}}]}`;
  for (const body of [binary(17), binary(380), json(17), json(9000), deepValue]) {
    assert.deepEqual(await errorsOf(host, body), [-23, -1]);
  }
});

Deno.test("JSON that is cut short, or is no buffer, gets a problem that says so", async () => {
  await using host = await managedGateway();
  const cases: [string, RegExp][] = [
    ['{"command":"STATUS","tok', /malformed JSON/],
    ["[]", /object/],
    ["null", /object/],
    ["", /command/],
    ['{"command":"STATUS","object":"LINE"}', /object/],
    ['{"command":"STATUS","tokens":[{"value":1}]}', /name/],
  ];
  for (const [body, cause] of cases) {
    const response = await host.post(body);
    assert.equal(response.status, 400, body);
    assert.match((await response.json()).detail, cause);
  }
});

Deno.test("each fault of a header or a token has its number", async () => {
  await using host = await managedGateway();
  await host.define("A");
  const status = (...tokens: Token[]) =>
    commandOf("STATUS LINE", {}, { tokens: [{ name: "OBJNAME", value: "A" }, ...tokens] });
  const cases: [SpiBuffer, number, number?][] = [
    [{ command: 99 }, -5],
    [{ command: "FROB" }, -5],
    [{ command: "STATUS", objectType: 9 }, -18],
    [{ command: "STATUS", objectType: "TAPE" }, -18],
    [{ ...status(), subsystem: "TANDEM.25.F40" }, -24],
    [{ ...status(), subsystem: "TANDEM.WAN.F40" }, -24],
    [{ ...status(), subsystem: "TANDEM.ENVOY.G06" }, 0],
    [{ ...status(), subsystem: "nonsense" }, -23, -10],
    [{ ...status(), maxResponses: 40_000 }, -23, -2],
    [{ ...status(), fieldVersion: "G06" }, -32],
    [commandOf("STATUS LINE"), -29],
    [commandOf("ALTER LINE A"), -29],
    [commandOf("ADD DEV #B", { PORT: "virtual://b" }), -29],
    [commandOf("ADD DEV #B", { "DEV-SUBTYPE": 0 }), -29],
    [commandOf("ADD DEV #B", { "DEV-SUBTYPE": 4 }), -30],
    [commandOf("ADD DEV #B", { DEVTYPE: 8, "DEV-SUBTYPE": 0 }), -30],
    [status({ name: "SUB", value: 1 }), -26],
    [status({ name: "SEL-SUMSTATE", value: [1, 1] }), -26],
    [status({ name: "RETRIES", value: 1 }), -26],
    [status({ name: "NO-SUCH", value: 1 }), -26],
    [status({ name: "0x02021234", value: 1 }), -26],
    [status({ name: "DETAIL", subsystem: "ACME.1.A01", value: true }), -26],
    [status({ name: "OBJNAME", subsystem: "TANDEM.ZCOM.D40", value: "A" }), 0],
    [status({ name: "DETAIL", value: true }, { name: "DETAIL", value: true }), -27],
    [status({ name: "0x0A0407D1", bytes: "AAAAAA==" }), -28],
    [status({ name: "COMMENT", value: "x".repeat(81) }), -28],
    [status({ name: "COMMENT", value: "x".repeat(80) }, { name: "MANAGER", value: "$ZNET" }), 0],
    [status({ name: "ALLOW-TYPE", value: 2 }), -30],
    [status({ name: "ALLOW-TYPE", value: "SOME" }), -30],
    [status({ name: "OBJNAME", value: 7 }), -30],
    [status({ name: "OBJNAME", bytes: "/w==" }), -30],
    [status({ name: "DETAIL" }), -31],
  ];
  for (const [buffer, error, nested] of cases) {
    assert.deepEqual(await errorsOf(host, buffer), [error, nested], JSON.stringify(buffer));
  }
  const { errorList } = await host.one("STATUS LINE A", {}, { subsystem: "ACME.1.A01" });
  assert.equal(errorList["SSID-ERR"], "ACME.1.A01");
});

Deno.test("repeats that are packed in a table are taken one by one", async () => {
  await using host = await managedGateway();
  for (const name of ["A", "B"]) await host.define(name);
  const table = withBody([...bytesOf("26FF 0000 000E 0002 01FF2329 0001 4100 0001 4200")]);
  assert.deepEqual(summariesOf(decode(await host.exchange(table))).map(({ OBJNAME }) => OBJNAME), ["$A", "$B"]);
});

const commands = fc.constantFrom(
  ...Object.entries(COMMANDS).flatMap(([command, { number, objects }]) =>
    objects.map((objectType) => ({ command, number, objectType }))
  ),
);

async function assertNoInternalError(host: Host) {
  const { body: { events } } = await host.request("GET", "/v1/events?number=6");
  assert.deepEqual(events, []);
}

Deno.test("property: any bytes get a well-formed response", async () => {
  await using host = await managedGateway();
  await host.define("ENV1");
  const plausible = fc.tuple(commands, fc.nat(4), spi.wireTokens).map(([{ number }, type, tokens]) =>
    withBody([...NAME, ...tokens]).with(29, number).with(31, type)
  );
  await fc.assert(
    fc.asyncProperty(fc.oneof(fc.uint8Array(), spi.wireBuffers, plausible), async (bytes) => {
      assert.ok(summariesOf(decode(await host.exchange(bytes))).length > 0);
    }),
    spi.SEEDED,
  );
  await assertNoInternalError(host);
});

Deno.test("property: any JSON value in any token gets a well-formed response", async () => {
  await using host = await managedGateway();
  await host.define("ENV1");
  await host.ok("STOP LINE ENV1");
  const token = fc.record({
    name: fc.constantFrom(...TOKENS.map(({ name }) => name)),
    value: fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.nat(9), fc.boolean(), fc.string({ unit: "binary" })),
  });
  const verbs = fc.oneof(commands, fc.constant({ command: "ALTER", objectType: "LINE" }));
  await fc.assert(
    fc.asyncProperty(verbs, fc.array(token, { maxLength: 2 }), async ({ command, objectType }, extra) => {
      const tokens = [{ name: "OBJNAME", value: "ENV1" }, ...extra];
      const { status, body } = await host.request("POST", "/v1/spi", { command, objectType, tokens });
      assert.equal(status, 200, body.detail);
      assert.equal(summariesOf(body).length, 1);
    }),
    spi.SEEDED,
  );
  await assertNoInternalError(host);
});
