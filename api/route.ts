/**
 * Declaring a route once: its Zod schemas both check requests and describe them in the OpenAPI document, and its
 * `access` both guards it and is documented. Each route is a single Hono handler, which keeps a call's path short.
 */
import { createRoute, OpenAPIHono, z } from "@hono/zod-openapi";
import type { Context } from "hono";
import { ERROR, Refusal } from "../base/errors.ts";
import type { WaitLimit } from "../base/notifier.ts";
import { messageOf } from "../base/refusal.ts";
import { validate } from "../base/validate.ts";
import type { Gateway } from "../gateway/gateway.ts";
import type { Operator } from "../gateway/operator.ts";
import type { Principal } from "../gateway/tokens.ts";
import { fingerprintOf, type Idempotency } from "../lines/calls/idempotency.ts";
import { canonicalName } from "../lines/config/names.ts";
import type { GatewayLine } from "../gateway/gateway-line.ts";
import { StoreFailure } from "../store/failure.ts";
import { ACCESS, type AccessControl } from "./access.ts";
import { BODY_LIMIT, readBody } from "./body.ts";
import type { Forwarder } from "./cluster/forwarder.ts";
import { describeRoute } from "./describe-route.ts";
import { pathPrefixOf, prefersToJson } from "./headers.ts";
import { parseJson } from "./json-body.ts";
import { HttpRefusal, type OpenContext, problemResponse } from "./problem.ts";
import type { Route } from "./route-declaration.ts";

/** Requests in progress, long polls included. */
export const MOST_REQUESTS = 20_000;
const LONGEST_KEY = 255;

/** A request that has passed its route's checks. */
export class CheckedRequest<Query = unknown, Body = unknown> {
  query!: Query;
  body!: Body;
  principal!: Principal;
  #waitSignal: AbortSignal | undefined;
  #heldLine: GatewayLine | undefined;
  #bytes: Promise<Uint8Array> | undefined;

  constructor(readonly c: Context, private readonly api: Api, private readonly route: Route) {}

  get line(): GatewayLine {
    return this.#heldLine ?? this.api.gateway.catalogue.line(this.param("line"));
  }

  /** The line may go to another node while its request waits. What was done by then must still be answered. */
  holdLine(waitSignal: AbortSignal): void {
    this.#waitSignal = waitSignal;
    this.#heldLine = this.api.gateway.catalogue.find(this.param("line"));
  }

  get operator(): Operator {
    return this.api.gateway.operator(this.principal.name, this.api.forwarder?.senderOf(this.c.req.raw));
  }

  /** Aborts when the client goes away. */
  get signal(): AbortSignal {
    return this.c.req.raw.signal;
  }

  get wantsStream(): boolean {
    return prefersToJson(this.header("accept"), "text/event-stream");
  }

  /** One of the gateway's paths as the client must ask for it, through any proxy. */
  publicPath(path: string): string {
    return pathPrefixOf(this.header("x-forwarded-prefix")) + path;
  }

  waitLimit(this: CheckedRequest<{ waitMs: number }>): WaitLimit {
    const { waitMs } = this.query;
    return { waitMs, signal: waitMs > 0 ? this.#waitSignal ?? this.signal : undefined };
  }

  param(name: "line" | "open" | "id"): string {
    return this.c.req.param(name)!;
  }

  header(name: string): string | undefined {
    return this.c.req.raw.headers.get(name) ?? undefined;
  }

  bytes(): Promise<Uint8Array> {
    return this.#bytes ??= readBody(this.c.req.raw, this.route.body?.limit ?? BODY_LIMIT, this.api.gateway.clock);
  }

  get idempotency(): Idempotency | undefined {
    const key = this.header("idempotency-key");
    if (key === undefined) return undefined;
    if (key === "" || key.length > LONGEST_KEY) {
      throw new Refusal(ERROR.BAD_PARAMETER, `Idempotency-Key must be 1 to ${LONGEST_KEY} characters`);
    }
    return { key, fingerprint: fingerprintOf([this.route.operationId, this.c.req.param("id"), this.body]) };
  }

  admit(): Principal | Promise<Principal> {
    return this.api.accessControl.admit(this.c.req.raw, this.route.access, this.c.req.param("line"));
  }

  /** For a stream, which outlives its request and must end when its token is revoked or its line may be lost. */
  accessCheck(): () => Promise<boolean> {
    const { headers, url } = this.c.req.raw;
    const [caller, line] = [{ headers: new Headers(headers), url }, this.c.req.param("line")];
    const isOwned = () => line === undefined || !this.api.gateway.cluster?.mayHaveLost(canonicalName(line));
    return () =>
      Promise.try(() => this.api.accessControl.admit(caller, this.route.access, line)).then(isOwned, () => false);
  }
}

type Handler<Query, Body> = (request: CheckedRequest<Query, Body>) => Response | Promise<Response>;

const JSON_HEADERS = { "content-type": "application/json", "cache-control": "no-store" };

export function json(value: unknown, status = 200, headers?: Record<string, string>): Response {
  return new Response(JSON.stringify(value), {
    status,
    headers: headers ? { ...JSON_HEADERS, ...headers } : JSON_HEADERS,
  });
}

/** For a POST, which nothing caches. With one header Deno answers by a much quicker path. */
export function jsonToPost(value: unknown): Response {
  return Response.json(value);
}

export function noContent(): Response {
  return new Response(null, { status: 204 });
}

function isOnOpen({ path }: Route): boolean {
  return path.includes("{open}");
}

/** A body that is too large has not been kept. The owner refuses this one in the same way. */
function standInFor(error: unknown, route: Route): Uint8Array {
  if (!isOnOpen(route) || !(error instanceof HttpRefusal) || error.status !== 413) throw error;
  return new Uint8Array((route.body?.limit ?? BODY_LIMIT) + 1);
}

/** Runs a line's route on the node that has the line. */
async function onOwner<Query, Body>(
  forwarder: Forwarder,
  request: CheckedRequest<Query, Body>,
  route: Route,
  handler: Handler<Query, Body>,
): Promise<Response> {
  const { waitMs } = (request.query ?? {}) as { waitMs?: number };
  return await forwarder.onLine({
    raw: request.c.req.raw,
    line: canonicalName(request.param("line")),
    body: route.body && await request.bytes().catch((error) => standInFor(error, route)),
    waitMs,
    here: async (leftMs, signal) => {
      if (leftMs !== waitMs) request.query = { ...request.query, waitMs: leftMs };
      request.holdLine(signal);
      return await handler(request);
    },
  });
}

export class Api {
  readonly app = new OpenAPIHono();
  #requests = 0;

  constructor(readonly gateway: Gateway, readonly accessControl: AccessControl, readonly forwarder?: Forwarder) {}

  route<Query extends z.ZodObject, Body extends z.ZodType>(
    route: Route<Query, Body>,
    handler: Handler<z.output<Query>, z.output<Body>>,
  ): void {
    const config = createRoute(describeRoute(route, ACCESS[route.access]));
    this.app.openAPIRegistry.registerPath(config);
    // Only what applications send is compiled, at its first use. Optimising the check of a line's definition, which is
    // huge and seldom run, would take tens of megabytes.
    let bodySchema = route.access === "use" ? undefined : route.body?.schema;
    const defaultQuery = route.query?.safeParse({}).data;
    const forwarder = route.path.includes("{line}") ? this.forwarder : undefined;
    this.app.on(route.method, config.getRoutingPath(), async (c) => {
      const request = new CheckedRequest<z.output<Query>, z.output<Body>>(c, this, route);
      this.#requests++;
      try {
        if (this.#requests > MOST_REQUESTS) {
          throw new HttpRefusal(503, ERROR.NO_ROOM, `${MOST_REQUESTS} requests are in progress`);
        }
        const admitted = request.admit();
        request.principal = admitted instanceof Promise ? await admitted : admitted;
        let answer = handler;
        try {
          if (route.query) {
            request.query = defaultQuery && !c.req.url.includes("?")
              ? defaultQuery
              : validate(route.query, c.req.query());
          }
          if (route.body && !route.body.content) {
            request.body = validate(bodySchema ??= z.compile(route.body.schema), parseJson(await request.bytes()));
          }
        } catch (error) {
          if (!forwarder || !isOnOpen(route)) throw error;
          // The owner is to refuse it, since a refusal on an open shows the line's state and is kept for FILEINFO.
          answer = () => Promise.reject(error);
        }
        const response = await (forwarder ? onOwner(forwarder, request, route, answer) : answer(request));
        // A token can be revoked during a long poll. These routes only read, so a late refusal loses nothing.
        if (route.resumable && !request.wantsStream) await request.admit();
        return response;
      } catch (error) {
        const refusal = this.asRefusal(error);
        if (refusal instanceof StoreFailure && refusal.inDoubt) this.#logDoubt(c, refusal);
        return problemResponse(refusal, request.principal && this.#noteOnOpen(request, route, refusal));
      } finally {
        this.#requests--;
      }
    });
  }

  /** Anything else that was thrown is a fault of ours: it is logged, and the client learns no more than that. */
  asRefusal(error: unknown): Refusal {
    if (error instanceof Refusal) return error;
    const where = error instanceof Error ? error.stack?.split("\n")[1]?.trim() : undefined;
    this.gateway.events.raise("internalError", undefined, messageOf(error), { where });
    return new Refusal(ERROR.HANDLER_FAILED, "an internal error; see the event log");
  }

  #logDoubt({ req }: Context, { message, kind }: StoreFailure): void {
    const line = req.param("line");
    const subject = line === undefined ? undefined : this.gateway.catalogue.find(line);
    this.gateway.events.raise("storeFailed", subject, `${req.method} ${req.path}: ${message}`, {
      cause: kind,
      inDoubt: true,
    });
  }

  /** What a refusal on an open adds. It also becomes the error that FILEINFO shows. */
  #noteOnOpen(request: CheckedRequest, route: Route, { error }: Refusal): OpenContext | undefined {
    if (!isOnOpen(route)) return;
    try {
      const open = request.line.opens.find(request.param("open"));
      if (route.operationId !== "getOpen") open.lastError = error;
      return {
        lineState: open.lineState,
        condition: error === ERROR.NOT_OFFERED && route.operationId === "setMode" ? "CCG" : "CCL",
      };
    } catch {
      return undefined;
    }
  }
}
