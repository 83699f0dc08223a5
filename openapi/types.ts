/** Short names for the generated schemas, with bytes as bytes where the wire has base64. */
import { Buffer } from "node:buffer";
import type { components, operations } from "./schema.gen.ts";

export type Schemas = components["schemas"];

type ByteField = "data" | "message";

type Blocks<Json> = Json extends readonly (infer Block)[] ? WithBytes<Block>[] : Json;

export type WithBytes<Json> = {
  [Field in keyof Json]: Field extends ByteField ? Uint8Array
    : Field extends "blocks" ? Blocks<Json[Field]>
    : Json[Field];
};

export type Letter = WithBytes<Schemas["SendRequest"]>;
export type InboxMessage = WithBytes<Schemas["InboxMessage"]>;
export type OutboxMessage = Schemas["OutboxMessage"];
export type OperationResult = WithBytes<Schemas["OperationResult"]>;
export type GatewayEvent = Schemas["Event"];
export type EventFilter = Omit<NonNullable<operations["listEvents"]["parameters"]["query"]>, "waitMs" | "limit">;

function convert<From, To>(source: object, change: (value: From) => To): unknown {
  const { data, message, blocks } = source as Partial<Record<ByteField, From>> & { blocks?: unknown };
  return {
    ...source,
    ...data !== undefined && { data: change(data) },
    ...message !== undefined && { message: change(message) },
    ...Array.isArray(blocks) && { blocks: blocks.map((block) => convert(block, change)) },
  };
}

export function toJson<Json extends object>(value: WithBytes<Json>): Json {
  if (typeof value !== "object" || value === null || Array.isArray(value) || ArrayBuffer.isView(value)) {
    throw new TypeError('a message is an object, such as {text: "HELLO"} or {data: bytes}');
  }
  return convert(value, (bytes: unknown) => {
    // A string could be meant as text or as base64, and a wrong guess would send other bytes.
    if (!(bytes instanceof Uint8Array)) throw new TypeError("data and message take a Uint8Array; a string is text");
    return Buffer.from(bytes).toString("base64");
  }) as Json;
}

export function fromJson<Json extends object>(json: Json): WithBytes<Json> {
  return convert(json, (base64: string) => new Uint8Array(Buffer.from(base64, "base64"))) as WithBytes<Json>;
}
