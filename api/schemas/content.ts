/** The named forms of a message, as calls and the mailbox take and give them. */
import { z } from "@hono/zod-openapi";
import { fromCheckedBase64, fromCheckedHex } from "../../base/bytes.ts";
import { ERROR, Refusal } from "../../base/errors.ts";
import type { Payload } from "../../protocols/payload.ts";
import { bytesSchema, hexSchema } from "./common.ts";

const end = z.enum(["ETX", "ETB"]);

const tinetField = z.strictObject({
  text: z.string(),
  device: z.enum(["terminal", "aux1", "aux2"]).optional().describe("Default `terminal`"),
  light: z.int().min(0).max(14).optional().describe("The FIELD ID light to turn on; 0 or none turns them all off"),
}).meta({ id: "TinetField" });

export const basicPayloadFields = {
  text: z.string().optional().describe(
    "A string, which the gateway frames. On an async line it goes out in the line's `charset`",
  ),
  data: bytesSchema("Bytes, framed as transparent text where the protocol has it").optional(),
  hex: hexSchema("The same as `data`, in hex, with or without spaces").optional(),
  heading: z.string().optional().describe("Goes before the text, after SOH"),
  entry: z.int().optional().describe("Multipoint lines: the entry of the address list to select"),
};

export const tinetPayloadFields = {
  fields: z.array(tinetField).max(256).optional().describe("TINET: the data to write"),
  mask: z.array(z.strictObject({
    light: z.int().min(0).max(14).describe("The FIELD ID light that prompts for the field"),
    length: z.int().min(0).max(15).optional().describe("The most characters; 0 or none is no limit"),
  })).max(256).optional().describe("TINET: a tutorial mask to write"),
  indicators: z.array(z.enum(["reenter", "alarm", "enter", "valid"])).max(4).optional()
    .describe("TINET: the indicators to turn on"),
  sequence: z.int().min(0).max(15).optional().describe("TINET: the sequence count"),
};

export const payloadFields = {
  ...basicPayloadFields,
  message: bytesSchema("Envoy's buffer after the MCW, control characters and all").optional(),
  end: end.optional().describe("What ends the block. Default ETX"),
  mcw: z.int().min(0).max(0xffff).optional().describe("Envoy's message control word, in place of `entry`"),
  blockNumber: z.int().min(0).max(7).optional().describe("Burroughs: the block number to put before the block"),
  select: z.enum(["fast", "sequential", "broadcast"]).optional().describe("ADM-2: a special select of `entries`"),
  entries: z.array(z.int()).max(256).optional().describe("ADM-2: the terminals of a special select"),
  send: z.enum(["line", "page", "message"]).optional().describe("ADM-2 WRITEREAD: what terminal `entry` is to send"),
  foregroundOnly: z.boolean().optional().describe("ADM-2: with `send`, leave out protected fields"),
  burroughs: z.boolean().optional().describe(
    "ADM-2: put the address in a heading, for Burroughs poll/select terminals",
  ),
  ...tinetPayloadFields,
};

export const contentFields = {
  text: z.string().optional().describe(
    "Received text. On an async line, the block if it is valid in the line's `charset`",
  ),
  data: bytesSchema(
    "In place of `text`: transparent text, or ordinary text that is no string. On an async line, the block",
  ).optional(),
  transparent: z.boolean().optional().describe(
    "With `data`, on a line that has transparent text. True: bytes as they were on the wire. False: ordinary text, " +
      "translated from the line's code. A message that has both kinds is wire bytes throughout",
  ),
  heading: z.string().optional(),
  functionKey: z.int().optional().describe("ADM-2: the function key that was pressed, 1-16"),
  shifted: z.boolean().optional().describe("ADM-2: with the shift key"),
  terminal: z.string().optional().describe("TINET: the terminal's address"),
  key: z.enum(["start", "supervisor-labor", "labor-elapsed", "labor", "continuation"]).optional()
    .describe("TINET: why the terminal sent"),
  sequence: z.int().optional().describe("TINET: the sequence count"),
  fields: z.array(tinetField).readonly().optional().describe("TINET: the fields that were keyed"),
};

export const blockFields = {
  end: end.optional().describe("What ended the received block"),
  blockNumber: z.int().optional().describe("Burroughs: the block number, if it had one"),
  firstBlock: z.boolean().optional().describe("Tributary: the first block since the select"),
};

type InJson<Value> = Omit<Value, "data" | "message"> & { data?: string; hex?: string; message?: string };

/** Leaves out what a call takes beside its payload. */
export function toPayload(given: InJson<Payload> & { tag?: number; readCount?: number }): Payload {
  const { data, hex, message, tag: _tag, readCount: _readCount, ...fields } = given;
  const payload: { -readonly [Field in keyof Payload]: Payload[Field] } = fields;
  if (data !== undefined) payload.data = fromCheckedBase64(data);
  if (hex !== undefined) {
    if ((data ?? message ?? fields.text) !== undefined) {
      const other = data !== undefined ? "data" : message !== undefined ? "message" : "text";
      throw new Refusal(ERROR.BAD_PARAMETER, `give only one of hex and ${other}`);
    }
    payload.data = fromCheckedHex(hex);
  }
  if (message !== undefined) payload.message = fromCheckedBase64(message);
  return payload;
}
