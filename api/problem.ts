/** Refusals as RFC 9457 problem documents. */
import { STATUS_CODES } from "node:http";
import { z } from "@hono/zod-openapi";
import { type ErrorNumber, ERRORS, Refusal } from "../base/errors.ts";
import { BusyRefusal, CommandRefusal, KeyReuseRefusal } from "../base/refusal.ts";
import { NotHere, Unanswered } from "../gateway/cluster/refusals.ts";
import { LINE_STATES, type LineState } from "../protocols/protocol.ts";
import { StoreFailure } from "../store/failure.ts";

/** Tells the node that passed a request on that nothing was done, and that it is to look for the owner again. */
export const NOT_HERE = "linegate-not-here";
export const PROBLEM_TYPE = "application/problem+json";
/** These come with a Retry-After. */
export const PASSING_STATUSES: readonly number[] = [429, 503];

export const lineStateSchema = z.enum(LINE_STATES).meta({ id: "LineState", description: "Who has the line" });

export const errorFields = {
  error: z.int().describe("Guardian's error number; 0 is success"),
  errorName: z.string().describe("The same as a word, such as `eot-received`"),
};

export const conditionSchema = z.enum(["CCE", "CCL", "CCG"]).describe("Guardian's condition code: CCE goes with 0");

export const problemSchema = z.object({
  type: z.string(),
  title: z.string(),
  status: z.int(),
  detail: z.string().describe("The cause, in words"),
  ...errorFields,
  condition: conditionSchema.optional(),
  key: z.string().optional().describe("The key of the request that is at fault, as a dotted path"),
  lineState: lineStateSchema.optional(),
  id: z.string().optional().describe("With 27 and 28: the operation that holds the line"),
  inDoubt: z.boolean().optional().describe(
    "The store or the line's node failed, and the change may have been made. Repeat it, with the same Idempotency-Key",
  ),
}).meta({ id: "Problem", description: "A request that was refused before anything started (RFC 9457)." });

/** A refusal that is about HTTP itself, so that its status does not follow from its number. */
export class HttpRefusal extends Refusal {
  constructor(readonly status: number, error: ErrorNumber, message: string, readonly headers?: Record<string, string>) {
    super(error, message);
  }
}

/** What a refusal on an open adds. */
export interface OpenContext {
  readonly lineState: LineState;
  readonly condition: "CCL" | "CCG";
}

function statusOf(refusal: Refusal): number {
  if (refusal instanceof HttpRefusal) return refusal.status;
  if (refusal instanceof KeyReuseRefusal) return 422;
  if (refusal instanceof StoreFailure) return 503;
  return ERRORS[refusal.error].status;
}

export function problemOf(refusal: Refusal, onOpen?: OpenContext): z.input<typeof problemSchema> {
  const status = statusOf(refusal);
  return {
    type: "about:blank",
    title: STATUS_CODES[status] ?? "Refused",
    status,
    detail: refusal.message,
    error: refusal.error,
    errorName: ERRORS[refusal.error].name,
    key: refusal instanceof CommandRefusal ? refusal.key : undefined,
    id: refusal instanceof BusyRefusal ? refusal.operationId : undefined,
    inDoubt: (refusal instanceof StoreFailure && refusal.inDoubt) || refusal instanceof Unanswered || undefined,
    ...onOpen,
  };
}

export function problemResponse(refusal: Refusal, onOpen?: OpenContext): Response {
  const problem = problemOf(refusal, onOpen);
  const headers = {
    "content-type": PROBLEM_TYPE,
    "x-content-type-options": "nosniff",
    ...PASSING_STATUSES.includes(problem.status) && { "retry-after": "1" },
    ...refusal instanceof NotHere && { [NOT_HERE]: "1" },
    ...refusal instanceof HttpRefusal && refusal.headers,
  };
  return new Response(JSON.stringify(problem), { status: problem.status, headers });
}
