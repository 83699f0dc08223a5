/** A virtual gateway as SPI and SCF see it, with a fake port behind every address. */
import assert from "node:assert/strict";
import fc from "fast-check";
import { createApi } from "../../api/app.ts";
import type { OpenPort } from "../../drivers/port.ts";
import type { Principal } from "../../gateway/tokens.ts";
import { TOKENS } from "../../spi/catalogue.ts";
import {
  allRecords,
  decode,
  encode,
  type ErrorValue,
  recordsOf,
  type SpiBuffer,
  type Token,
  type Value,
  valueIn,
} from "../../spi/codec.ts";
import { Dispatcher } from "../../spi/dispatch.ts";
import { Interpreter } from "../../spi/scf/interpreter.ts";
import { FakePort } from "../support/fake-port.ts";
import { rowsIn } from "../support/faulty-disk.ts";
import { virtualGateway } from "../support/virtual-gateway.ts";

export const OPERATOR: Principal = { name: "alice", role: "operator" };
export const BISYNC = "bisync-point-to-point";

export const bytesOf = (hex: string) => Uint8Array.fromHex(hex.replace(/\s/g, ""));

export const SEEDED = { seed: 1, numRuns: Number(Deno.env.get("SEEDS") ?? 300) };

/** STATUS LINE $ENV1, with MAXRESP -1. */
export const STATUS_VECTOR = bytesOf(`FFE4 0F3C 002A 5441 4E44 454D 2020 232F 4628 0000 0000 0000
  0708 FE20 0007 0002 FFFF 0000 01FF 2329 0005 2445 4E56 3100`);

const word = (value: number) => [value >> 8 & 0xff, value & 0xff];
const someBytes = (length: number) => fc.array(fc.nat(255), { minLength: length, maxLength: length });

/** Written without the codec, so that it cannot share a mistake with it. */
export function listBytes(inner: number[]): number[] {
  return [0x25, 0, 0xff, 0x01, ...word(inner.length + 4), ...inner, 0x27, 0, ...word(inner.length + 4)];
}

/** The test vector's header, with these bytes for tokens. */
export function withBody(body: number[], header: Iterable<number> = STATUS_VECTOR.subarray(6, 36)) {
  return Uint8Array.from([0xff, 0xe4, ...word(3900), ...word(30 + body.length), ...header, ...body]);
}

const anyCode = fc.tuple(fc.nat(40), fc.constantFrom(0, 1, 2, 4, 8, 12, 14, 24, 255), fc.nat(0xffff))
  .map(([type, length, number]) => type << 24 | length << 16 | number);

const wireValue = fc.oneof(anyCode, fc.constantFrom(...TOKENS.map(({ code }) => code)))
  .filter((code) => code >> 24 !== 37 && code >> 24 !== 39)
  .chain((code) => {
    const length = code >> 16 & 0xff;
    const value = length === 255 ? fc.array(fc.nat(255)) : someBytes(length);
    return fc.tuple(value, fc.oneof({ arbitrary: fc.constant([]), weight: 9 }, someBytes(12))).map(([value, ssid]) => [
      ...word(code >> 16 | (ssid.length > 0 ? 0x8000 : 0)),
      ...word(code),
      ...ssid,
      ...length === 255 ? word(value.length) : [],
      ...value,
      ...value.length % 2 ? [0] : [],
    ]);
  });

export const { wireTokens } = fc.letrec<{ wireTokens: number[] }>((tie) => ({
  wireTokens: fc.array(fc.oneof({ maxDepth: 2 }, wireValue, tie("wireTokens").map(listBytes)), { maxLength: 3 })
    .map((tokens) => tokens.flat()),
}));

/** Well-formed buffers with any header fields, token codes and values. */
export const wireBuffers = fc.tuple(someBytes(18), someBytes(8), wireTokens)
  .map(([first, second, body]) => withBody(body, [...first, 0x07, 0x08, 0xfe, 0x20, ...second]));

/** `{ OBJNAME: ["$A", "$B"], DETAIL: true }` as tokens. An array repeats its token. */
export function tokensOf(values: Record<string, Value | Value[]>): Token[] {
  return Object.entries(values).flatMap(([name, value]) => [value].flat().map((value) => ({ name, value })));
}

/** `"STATUS LINE $A $B"` as a buffer that asks for all the records that fit. */
export function commandOf(words: string, values = {}, header: Partial<SpiBuffer> = {}): SpiBuffer {
  const [command, objectType = "NULL", ...names] = words.split(" ");
  return { command, objectType, maxResponses: -1, tokens: tokensOf({ OBJNAME: names, ...values }), ...header };
}

export const errorListOf = (tokens?: readonly Token[]) =>
  tokens?.find(({ name }) => name === "ZSPI-TKN-ERRLIST")?.tokens;

const numberIn = (list?: readonly Token[]) => (valueIn(list, "ZSPI-TKN-ERROR") as ErrorValue | undefined)?.number;

/** A record's values by their tokens' short names. Every record is held to the rules for RETCODE and error lists. */
export function summarize(record: readonly Token[]) {
  const code = valueIn(record, "ZSPI-TKN-RETCODE");
  const list = errorListOf(record);
  assert.equal(typeof code, "number");
  if (code === -33) assert.equal(list, undefined);
  else if (code !== 0) assert.equal(numberIn(list), code);
  for (const name of list ? ["ZCOM-TKN-OBJNAME", "ZCOM-TKN-OBJTYPE"] as const : []) {
    assert.equal(valueIn(list, name), valueIn(record, name));
  }
  const byName = (tokens: readonly Token[] = []) =>
    Object.fromEntries(tokens.map(({ name, value }) => [name.replace(/^Z...-TKN-/, ""), value]));
  return {
    ...byName(record),
    warning: code === 0 ? numberIn(list) : undefined,
    nested: numberIn(errorListOf(list)),
    errorList: byName(list),
    // deno-lint-ignore no-explicit-any
  } as Record<string, any>;
}

export const summariesOf = (response: SpiBuffer) => recordsOf(response).map(summarize);

export async function managedGateway(options: Parameters<typeof virtualGateway>[0] = {}) {
  const ports = new Map<string, FakePort>();
  const port = (address: string) => ports.get(address) ?? ports.set(address, new FakePort()).get(address)!;
  const openPort: OpenPort = (address, portOptions) => port(address).open(address, portOptions);
  const host = await virtualGateway({ openPort, ...options });
  let app: ReturnType<typeof createApi>["app"] | undefined;

  const exchange = (bytes: Uint8Array, who = OPERATOR) =>
    host.settle(new Dispatcher(host.gateway, who).answerBytes(bytes));

  async function send(command: SpiBuffer, who = OPERATOR) {
    const bytes = await exchange(encode(command), who);
    assert.ok(bytes.length <= 3900);
    return decode(bytes);
  }

  /** Every record of a command, through its continuations. */
  async function all(words: string, values = {}, header: Partial<SpiBuffer> = {}, who = OPERATOR) {
    return (await Array.fromAsync(allRecords(commandOf(words, values, header), (each) => send(each, who))))
      .map(summarize);
  }

  async function one(...asked: Parameters<typeof all>) {
    const records = await all(...asked);
    assert.equal(records.length, 1, asked[0]);
    return records[0];
  }

  /** The record of a command that must succeed without a warning. */
  async function ok(...asked: Parameters<typeof all>) {
    const record = await one(...asked);
    assert.deepEqual([record.RETCODE, record.warning], [0, undefined], `${asked[0]}: ${record.errorList.MESSAGE}`);
    return record;
  }

  async function define(name: string, definition = {}) {
    const whole = { protocol: BISYNC, port: `virtual://${name.toLowerCase()}`, ...definition };
    const { status, body } = await host.request("PUT", `/v1/lines/${name}`, whole);
    assert.ok(status < 300, body.detail);
  }

  /** Runs a script, whose faults cite it as `script`. */
  async function scf(source: string) {
    const [printed, complaints]: string[][] = [[], []];
    const interpreter = new Interpreter({
      exchange,
      print: (text) => printed.push(text),
      printError: (text) => complaints.push(text),
    });
    return { ok: await interpreter.run(source, "script"), output: printed.join("\n"), errors: complaints.join("\n") };
  }

  return {
    ...host,
    port,
    exchange,
    send,
    all,
    one,
    ok,
    define,
    scf,
    /** What a script that must succeed prints. */
    async run(source: string) {
      const { ok, output, errors } = await scf(source);
      assert.ok(ok, `${source}\n${errors}`);
      return output;
    },
    /** `POST /v1/spi` with a body as it is. */
    post(body: BodyInit, headers?: Record<string, string>) {
      app ??= createApi(host.gateway).app;
      return host.settle(Promise.resolve(app.request("/v1/spi", { method: "POST", body, headers })));
    },
    /** The definitions in the store, by name. */
    stored() {
      const rows = rowsIn(host.store, "SELECT * FROM lines");
      return Object.fromEntries(rows.map(({ name, definition }) => [name, JSON.parse(definition)]));
    },
    /** Opens a line, and gives the path that its calls begin with. */
    async open(name: string) {
      return `/v1/lines/${name}/opens/${(await host.request("POST", `/v1/lines/${name}/opens`)).body.id}`;
    },
  };
}
