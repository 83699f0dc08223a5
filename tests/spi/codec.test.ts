/** The codec, against bytes that are written out, and against itself. */
import assert from "node:assert/strict";
import fc from "fast-check";
import { CATALOGUE, findToken, type TokenEntry, TOKENS, tokenWithCode } from "../../spi/catalogue.ts";
import { dateOf, decode, encode, SpiFault, timestampOf, type Token, valueIn } from "../../spi/codec.ts";
import { COMMANDS, OBJECT_TYPES } from "../../spi/numbers.ts";
import { bytesOf, SEEDED, STATUS_VECTOR, wireBuffers } from "./support.ts";

const bodyOf = (...tokens: Token[]) => encode({ command: 0, tokens }).subarray(36);
const viaJson = <T>(value: T): T => JSON.parse(JSON.stringify(value));

Deno.test("the 48-byte command and the 70-byte response of the specification", () => {
  const header = { command: "STATUS", objectType: "LINE", maxResponses: -1 };
  const name = { name: "ZCOM-TKN-OBJNAME", value: "$ENV1" };
  const record = [{ name: "ZSPI-TKN-RETCODE", value: 0 }, { name: "ZCOM-TKN-OBJTYPE", value: "LINE" }, name];
  const response = bytesOf(`FFE4 0F3C 0040 5441 4E44 454D 2020 232F 4628 0000 0000 0000 0708 FE20 0007 0002 FFFF 4628
    2500 FF03 001C 0B02 0000 0000 0B02 232A 0002 01FF 2329 0005 2445 4E56 3100 2700 001C`);
  assert.deepEqual([STATUS_VECTOR.length, response.length], [48, 70]);
  for (
    const [bytes, buffer] of [
      [STATUS_VECTOR, { ...header, tokens: [name] }],
      [response, { ...header, serverVersion: "F40", tokens: [{ name: "ZSPI-TKN-DATALIST", tokens: record }] }],
    ] as const
  ) {
    assert.deepEqual(decode(bytes), buffer);
    assert.deepEqual(encode(buffer), bytes);
  }
});

Deno.test("each data type is laid out as specified", () => {
  const cases: [Token, string][] = [
    [{ name: "ZENV-TKN-DETAIL", value: true }, "0A02 07D1 FFFF"],
    [{ name: "ZWAN-TKN-DEVTYPE", value: 7 }, "0202 0002 0007"],
    [{ name: "ZENV-TKN-TIMEOUT-MS", value: 2700 }, "0304 0007 00000A8C"],
    [{ name: "ZENV-TKN-SPEED", value: 134.5 }, "0608 000B 4060D00000000000"],
    [{ name: "ZENV-TKN-PROTOCOL", value: "async" }, "0B02 0001 0008"],
    [{ name: "ZENV-TKN-TERMINATORS", value: [13] }, "0CFF 0045 0001 0D00"],
    [{ name: "ZSPI-TKN-CONTEXT", value: "AQI=" }, "0CFF FF00 0002 0102"],
    [{ name: "ZSPI-TKN-ALLOW-TYPE", value: "ERR-WARN-AND-NORM" }, "0B02 FF07 0007"],
    [{ name: "ZSPI-TKN-RESPONSE-TYPE", value: "ERR-AND-WARN" }, "0B02 FF08 0006"],
    [{ name: "ZCOM-TKN-SEL-SUMSTATE", value: [1, -1] }, "0204 2330 0001 FFFF"],
    [{ name: "ZENV-TKN-STATS-RESET-AT", value: "210866760000000001" }, "1708 03F3 02ED263374BCD001"],
    [
      { name: "ZSPI-TKN-ERROR", value: { subsystem: "TANDEM.ZCOM.F40", number: -17, name: "ZCOM-ERR-OBJ-NOT-FOUND" } },
      "1C0E FF05 54414E44454D2020 0015 4628 FFEF",
    ],
    [
      { name: "ZSPI-TKN-PARM-ERR", value: { token: "ZCOM-TKN-OBJNAME", index: 2, offset: 0 } },
      "0708 FF06 01FF2329 0002 0000",
    ],
    [{ name: "0x02020063", subsystem: "ACME.5.G06", value: 1 }, "8202 0063 41434D4520202020 0005 4706 0001"],
    [{ name: "0x14030001", bytes: "AQID" }, "1403 0001 010203 00"],
    [
      { name: "ZSPI-TKN-DATALIST", tokens: [{ name: "ZSPI-TKN-ERRLIST", tokens: [] }] },
      "2500 FF03 000E 2500 FF04 0004 2700 0004 2700 000E",
    ],
  ];
  for (const [token, hex] of cases) {
    assert.equal(bodyOf(token).toHex(), bytesOf(hex).toHex(), token.name);
    assert.deepEqual(decode(encode({ command: 0, tokens: [token] })).tokens, [token]);
  }
});

Deno.test("timestamps are Julian microseconds", () => {
  assert.equal(timestampOf(new Date(0)), "210866760000000000");
  assert.equal(dateOf("210866760001234000").getTime(), 1234);
});

Deno.test("a reader takes RETCODE as an INT too", () => {
  const { tokens } = decode(encode({ command: 0, tokens: [{ name: "0x02020000", value: -17 }] }));
  assert.equal(valueIn(tokens, "ZSPI-TKN-RETCODE"), -17);
});

Deno.test("a name needs no prefix or case, and stands for one token only", () => {
  for (const entry of TOKENS) {
    assert.equal(findToken(entry.name.replace(/^Z...-TKN-/, "").toLowerCase()), entry);
    assert.equal(findToken(entry.name.replaceAll("-", "_")), entry);
    assert.equal(tokenWithCode(entry.code), entry);
  }
  // It must not pass for CMD-TIMEOUT, which would leave the line's timeout silently as it was.
  assert.equal(findToken("ZENV-TKN-TIMEOUT"), undefined);
  assert.deepEqual(
    encode({ command: "ZCOM-CMD-STATISTICS", objectType: "ZCOM-OBJ-DEV" }),
    encode({ command: "stats", objectType: "device" }),
  );
});

Deno.test("the catalogue has the specification's numbers", () => {
  const numbers = (rows: { name: string; number: number }[]) => rows.map(({ name, number }) => `${name} ${number}`);
  assert.equal(
    numbers(CATALOGUE.commands).join(", "),
    "GETVERSION 0, ABORT 1, ADD 2, ALTER 3, DELETE 4, INFO 5, LISTOBJECTS 6, STATUS 7, START 8, STOP 9, " +
      "STATISTICS 10, RESETSTATS 11, SWITCH 12, TRACE 13",
  );
  assert.equal(numbers(CATALOGUE.objectTypes).join(", "), "NULL 0, PROC 1, LINE 2, DEV 3, PROFILE 4, NODE 5");
  const warnings = CATALOGUE.errors.filter(({ warning }) => warning).map(({ number }) => number);
  assert.deepEqual(warnings, [-1, -2, -16, -40]);
});

function valuesOf({ type, values, attribute }: TokenEntry): fc.Arbitrary<Token["value"]> | undefined {
  const whole = (bits: number) => fc.integer({ min: -(2 ** (bits - 1)), max: 2 ** (bits - 1) - 1 });
  const long = fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map((n) => Number.isSafeInteger(Number(n)) ? Number(n) : `${n}`);
  if (values) return fc.constantFrom(...Object.keys(values));
  return ({
    STRING: fc.string({ unit: "binary" }),
    BOOLEAN: fc.boolean(),
    INT: whole(16),
    ENUM: whole(16),
    INT2: whole(32),
    INT4: long,
    TIMESTAMP: long,
    FLT2: fc.double({ min: Number.MIN_VALUE, noNaN: true, noDefaultInfinity: true }),
    BYTESTRING: fc.uint8Array().map((bytes) => attribute ? [...bytes] : bytes.toBase64()),
    JSON: fc.record({ poll: fc.array(fc.string()) }).map(viaJson),
  } as Record<string, fc.Arbitrary<Token["value"]>>)[type];
}

Deno.test("property: a buffer of the catalogue's tokens comes back from its bytes as it was", () => {
  const leaves = TOKENS.flatMap((entry) => valuesOf(entry)?.map((value) => ({ name: entry.name, value })) ?? []);
  const { token } = fc.letrec<{ token: Token }>((tie) => ({
    token: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(...leaves),
      fc.record({ name: fc.constant("ZSPI-TKN-LIST"), tokens: fc.array(tie("token"), { maxLength: 3 }) }),
    ),
  }));
  const buffers = fc.record({
    command: fc.constantFrom(...Object.keys(COMMANDS)),
    objectType: fc.constantFrom(...Object.keys(OBJECT_TYPES)),
    maxResponses: fc.integer({ min: -1, max: 32767 }),
    tokens: fc.array(token, { maxLength: 6 }),
  }).map(viaJson);
  fc.assert(fc.property(buffers, (buffer) => assert.deepEqual(decode(encode(buffer)), buffer)), SEEDED);
});

Deno.test("property: any well-formed bytes come back from their JSON text as they were", () => {
  fc.assert(fc.property(wireBuffers, (bytes) => assert.deepEqual(encode(viaJson(decode(bytes))), bytes)), SEEDED);
});

Deno.test("property: arbitrary and damaged bytes either decode and encode again, or get an SPI fault", () => {
  const damaged = fc.tuple(wireBuffers, fc.nat(), fc.nat(255)).map(([bytes, at, byte]) =>
    bytes.with(at % bytes.length, byte)
  );
  const afterHeader = fc.uint8Array({ maxLength: 200 }).map((tail) =>
    Uint8Array.of(...STATUS_VECTOR.subarray(0, 36).with(5, 30 + tail.length), ...tail)
  );
  const outcomes = new Set();
  fc.assert(
    fc.property(fc.oneof(fc.uint8Array(), damaged, afterHeader), (bytes) => {
      let buffer;
      try {
        buffer = decode(bytes);
      } catch (error) {
        assert.ok(error instanceof SpiFault && error.error === "SPI-ERR", String(error));
        return void outcomes.add("refused");
      }
      assert.deepEqual(decode(encode(buffer)), buffer);
      outcomes.add("decoded");
    }),
    { ...SEEDED, numRuns: 3 * SEEDED.numRuns },
  );
  assert.equal(outcomes.size, 2);
});

Deno.test("the codec loads tables only: no package, no protocol, nothing of Deno's or Node's", () => {
  const files = new Set([new URL("../../spi/codec.ts", import.meta.url).href]);
  for (const file of files) {
    const source = Deno.readTextFileSync(new URL(file));
    assert.doesNotMatch(source, /\bDeno\.|\bprocess\.\w|\bBuffer\./, file);
    for (const [, path] of source.matchAll(/^(?:import|export) (?!type )[^;]*? from "(.*)";/gm)) {
      assert.match(path, /^\./, `${file} imports ${path}`);
      assert.doesNotMatch(path, /registry/, file);
      files.add(new URL(path, file).href);
    }
  }
  assert.ok(files.size > 3);
});
