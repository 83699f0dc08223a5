import { z } from "@hono/zod-openapi";
import { ERROR, Refusal } from "../../base/errors.ts";
import { validate } from "../../base/validate.ts";
import type { Header, SpiBuffer, Token } from "../../spi/buffer.ts";
import { tooDeep, tooLarge } from "../../spi/codec.ts";
import { BUFFER_LIMIT, COMMANDS, DEPTH_LIMIT, OBJECT_TYPES } from "../../spi/numbers.ts";
import { bytesSchema } from "./common.ts";

const ssid = z.string().meta({
  description: "A subsystem ID: owner, name or number, version",
  example: "TANDEM.ENVOY.F40",
});
const version = z.union([z.string(), z.int()]);

const tokenSchema: z.ZodType<Token> = z.strictObject({
  name: z.string().describe(
    "A name from `/v1/spi/tokens`, whose prefix and case do not matter; or a code, `0x02020063`",
  ),
  subsystem: ssid.optional(),
  value: z.union([
    z.string(),
    z.number(),
    z.boolean(),
    z.array(z.unknown()),
    z.record(z.string(), z.unknown()),
    z.null(),
  ])
    .optional().describe(
      "By the token's type. An ENUM is a name, bytes are base64, and a number past 2^53 is a decimal string",
    ),
  get tokens() {
    return z.array(tokenSchema).optional().describe("The members of a list");
  },
  bytes: bytesSchema("In place of `value`: the value as it is on the wire").optional(),
}).refine(({ value, bytes }) => value === undefined || bytes === undefined, "give `value` or `bytes`, not both")
  .meta({ id: "SpiToken", description: "One token of an SPI buffer." });

const headerSchema = z.object({
  command: z.union([z.string(), z.int()]).describe(`${Object.keys(COMMANDS).join(", ")}; or a number`),
  objectType: z.union([z.string(), z.int()]).optional().describe(
    `${Object.keys(OBJECT_TYPES).join(", ")}; or a number. PROCESS and DEVICE are taken too. Default NULL`,
  ),
  maxResponses: z.int().optional().describe(
    "Records in one response: 0 (the default) is one, in no list; -1 is all that fit",
  ),
});

export const spiBufferSchema: z.ZodType<SpiBuffer> = z.strictObject({
  ...headerSchema.shape,
  subsystem: ssid.optional().describe("Default: the WAN manager for DEV and PROFILE, otherwise Envoy"),
  bufferLength: z.int().optional().describe(
    `BUFLEN: the most bytes that the response may take. Default ${BUFFER_LIMIT}`,
  ),
  checksum: z.int().optional().describe("Kept by the codec, and not checked"),
  fieldVersion: version.optional().describe("The highest version of any field in use, such as `F40`"),
  flags: z.int().optional(),
  serverVersion: version.optional().describe("Filled in by the responder"),
  tokens: z.array(tokenSchema).optional(),
}).meta({ id: "SpiBuffer", description: "An SPI command or response: the lossless twin of the binary buffer." });

export function parseHeader(input: unknown): Header {
  if (typeof input !== "object" || Array.isArray(input)) {
    throw new Refusal(ERROR.BAD_PARAMETER, "the body must be a JSON object");
  }
  return validate(headerSchema, input);
}

/** The schema recurses, so what it is given is first measured a level at a time. Throws an `SpiFault` for too much. */
export function parseBuffer(input: unknown): SpiBuffer {
  // A list is two levels of JSON, and a token's value may have a few.
  const deepest = 2 * DEPTH_LIMIT + 6;
  let level = [input];
  for (let depth = 0, count = 0; level.length > 0; depth++) {
    if (depth > deepest) throw tooDeep();
    level = level.flatMap((node) => typeof node === "object" && node !== null ? Object.values(node) : []);
    if ((count += level.length) > 2 * BUFFER_LIMIT) throw tooLarge();
  }
  return validate(spiBufferSchema, input);
}

const named = { name: z.string(), number: z.int() };
const explained = { ...named, meaning: z.string() };

export const catalogueSchema = z.object({
  subsystems: z.array(z.object({ prefix: z.string(), ...named })),
  commands: z.array(z.object({ ...explained, scf: z.string(), objects: z.array(z.string()), sensitive: z.boolean() })),
  objectTypes: z.array(z.object({ ...named, scf: z.string() })),
  tokens: z.array(z.object({
    ...explained,
    subsystem: z.string(),
    type: z.string(),
    code: z.string().describe("Data type, length and number, as on the wire"),
    values: z.record(z.string(), z.int()).optional().describe("The names of an ENUM's values"),
    attribute: z.string().optional().describe("The key of a line definition that it sets"),
  })),
  errors: z.array(z.object({ ...explained, subsystem: z.string(), warning: z.boolean() })),
}).meta({ id: "SpiCatalogue", description: "Everything that SPI names, with its number." });

const assume = z.string().max(BUFFER_LIMIT).optional();

export const scfCommandSchema = z.strictObject({
  command: z.string().describe("One or more SCF commands"),
  assume: assume.describe("The `assume` of the previous answer"),
}).meta({ id: "ScfCommand" });

export const scfResultSchema = z.object({
  ok: z.boolean().describe("No command failed. A warning is no failure"),
  output: z.string().describe("What `linegate scf` would print"),
  assume: assume.describe("What ASSUME has set. Send it back with the next command"),
}).meta({ id: "ScfResult" });
