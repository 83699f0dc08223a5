/** What is declared of a route. `route.ts` serves it, and `describe-route.ts` documents it. */
import type { RouteConfig, z } from "@hono/zod-openapi";
import type { Access } from "./access.ts";

type Content = NonNullable<NonNullable<NonNullable<RouteConfig["request"]>["body"]>["content"]>;

export interface Answer {
  readonly description: string;
  /** Of the JSON form. */
  readonly schema?: z.ZodType;
  readonly example?: unknown;
  /** Other media types. */
  readonly content?: Content;
  readonly headers?: Record<string, { description: string; schema: { type: "string" } }>;
}

export function locationHeader(description: string): Answer["headers"] {
  return { Location: { description, schema: { type: "string" } } };
}

export interface Route<Query extends z.ZodObject = z.ZodObject, Body extends z.ZodType = z.ZodType> {
  readonly method: "get" | "put" | "post" | "patch" | "delete";
  /** With `{line}`, `{open}` and `{id}`. */
  readonly path: string;
  readonly operationId: string;
  readonly tag: string;
  readonly summary: string;
  readonly description: string;
  readonly access: Access;
  readonly query?: Query;
  readonly body?: {
    readonly schema: Body;
    readonly example: unknown;
    readonly required?: true;
    readonly limit?: number;
    /** Other media types. The route then reads and checks its body itself, with `bytes`. */
    readonly content?: Content;
  };
  /** It takes an Idempotency-Key. */
  readonly idempotent?: true;
  /** It takes `If-None-Match: *`. */
  readonly conditional?: true;
  /** It takes a Last-Event-ID, as a stream of server-sent events. */
  readonly resumable?: true;
  readonly answers: Readonly<Record<number, Answer>>;
  /** When each refusal of its own is given, by HTTP status. Those that come with its access, path and body are added. */
  readonly refusals?: Readonly<Record<number, string>>;
}
