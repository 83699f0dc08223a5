/** A route as the OpenAPI document shows it, with every refusal that it can give. */
import { type RouteConfig, z } from "@hono/zod-openapi";
import { ERROR, type ErrorNumber, ERRORS } from "../base/errors.ts";
import { NAME_PATTERN } from "../lines/config/names.ts";
import { BODY_LIMIT, UPLOAD_LIMIT_MS } from "./body.ts";
import { HttpRefusal, PASSING_STATUSES, PROBLEM_TYPE, problemOf, problemSchema } from "./problem.ts";
import type { Answer, Route } from "./route-declaration.ts";

const PATH_PARAMETERS: Record<string, z.ZodType> = {
  line: z.string().regex(NAME_PATTERN).meta({
    description: "The line's name. Case and a leading `$` are ignored",
    example: "ENV1",
  }),
  open: z.string().meta({ description: "The id that OPEN gave", example: "0d5c1f0e-8f0b-4c57-9a59-3f6f2f3c7a11" }),
  id: z.string().meta({ description: "The id that the operation or message was given", example: "7" }),
};

const IDEMPOTENCY_KEY = {
  "Idempotency-Key": z.string().min(1).max(255).optional().describe(
    "A request repeated with the same key gets the first one's result, and does nothing more",
  ),
};

const LAST_EVENT_ID = {
  "Last-Event-ID": z.string().optional().describe("Resumes a stream of server-sent events, in place of `after`"),
};

const IF_NONE_MATCH = {
  "If-None-Match": z.string().optional().describe("With `*` the request only creates, and never replaces"),
};

const RETRY_AFTER = {
  "Retry-After": { description: "The seconds after which to try again", schema: { type: "integer", format: "int32" } },
} as const;

/** The error that each status's example shows. */
const TYPICAL_ERROR: Record<string, ErrorNumber> = {
  400: ERROR.BAD_PARAMETER,
  401: ERROR.NOT_PERMITTED,
  403: ERROR.NOT_PERMITTED,
  404: ERROR.NO_SUCH_LINE,
  408: ERROR.TIMED_OUT,
  409: ERROR.IN_USE,
  412: ERROR.IN_USE,
  413: ERROR.BAD_COUNT,
  422: ERROR.BAD_PARAMETER,
  429: ERROR.NO_ROOM,
  500: ERROR.HANDLER_FAILED,
  503: ERROR.LINE_DOWN,
};

function refusalsOf(route: Route, roles: readonly string[] | undefined): Record<number, string[]> {
  const causes: Record<number, string[]> = {};
  const add = (status: number, cause: string, applies: unknown = true) =>
    applies && (causes[status] ??= []).push(cause);
  for (const [status, cause] of Object.entries(route.refusals ?? {})) add(Number(status), cause);
  const [onLine, onOpen] = [route.path.includes("{line}"), route.path.includes("{open}")];
  add(400, "The line's name is malformed (13)", onLine);
  add(400, "A parameter is out of range (590)", route.query ?? false);
  add(
    400,
    "The body is malformed, or has an unknown key or a bad value (590), or lacks a key (29)",
    route.body ?? false,
  );
  add(401, "The token is missing, unknown or revoked (48)", roles ?? false);
  add(403, `The token's role is not ${roles?.join(" or ")}, or it is for other lines (48)`, roles ?? false);
  add(403, "No token is set up, and the Host or Origin is foreign (48)");
  add(404, "There is no such line (14)", onLine && route.method !== "put");
  add(404, "There is no such open (16)", onOpen);
  add(408, `The body did not arrive within ${UPLOAD_LIMIT_MS} ms (162)`, route.body ?? false);
  add(412, "It exists, and If-None-Match is `*` (12)", route.conditional ?? false);
  add(413, `The body is larger than ${route.body?.limit ?? BODY_LIMIT} bytes (21)`, route.body ?? false);
  add(422, "The Idempotency-Key was used for a different request (590)", route.idempotent ?? false);
  add(500, "An internal error (211)");
  add(503, "Too many requests are in progress (33)");
  return causes;
}

function describeAnswer({ description, schema, example, content, headers }: Answer): RouteConfig["responses"][number] {
  const all = { ...schema && { "application/json": { schema, example } }, ...content };
  return { description, headers, content: schema || content ? all : undefined };
}

/** The document's `components.examples`: one problem for each status, which every route refers to. */
export function problemExamples(): Record<string, { summary: string; value: object }> {
  return Object.fromEntries(
    Object.entries(TYPICAL_ERROR).map(([status, error]) => {
      const value = problemOf(new HttpRefusal(Number(status), error, ERRORS[error].meaning));
      return [`Problem${status}`, { summary: value.title, value }];
    }),
  );
}

function describeRefusal(status: string, causes: string[]): RouteConfig["responses"][number] {
  const examples = { typical: { $ref: `#/components/examples/Problem${status}` } };
  return {
    description: `${causes.join(". ")}.`,
    headers: PASSING_STATUSES.includes(Number(status)) ? RETRY_AFTER : undefined,
    content: { [PROBLEM_TYPE]: { schema: problemSchema, examples } },
  };
}

export function describeRoute(route: Route, roles: readonly string[] | undefined): RouteConfig {
  const { method, path, operationId, summary, description, body } = route;
  const names = [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => name);
  const headers = {
    ...route.idempotent && IDEMPOTENCY_KEY,
    ...route.conditional && IF_NONE_MATCH,
    ...route.resumable && LAST_EVENT_ID,
  };
  return {
    method,
    path,
    operationId,
    summary,
    description: roles ? `${description}\n\nRoles: ${roles.join(", ")}.` : description,
    tags: [route.tag],
    security: roles ? [{ bearer: [] }] : [],
    "x-roles": roles,
    request: {
      params: z.object(Object.fromEntries(names.map((name) => [name, PATH_PARAMETERS[name]]))),
      query: route.query,
      headers: z.object(headers),
      body: body && {
        required: body.required ?? false,
        content: { "application/json": { schema: body.schema, example: body.example }, ...body.content },
      },
    },
    responses: Object.fromEntries([
      ...Object.entries(route.answers).map(([status, answer]) => [status, describeAnswer(answer)]),
      ...Object.entries(refusalsOf(route, roles)).map(([status, causes]) => [status, describeRefusal(status, causes)]),
    ]),
  };
}
