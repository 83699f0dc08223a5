/** READ, WRITE, WRITEREAD, CONTROL and AWAITIO: the calls that wait by long polling. */
import type { z } from "@hono/zod-openapi";
import process from "node:process";
import { ERROR, ERRORS, Refusal } from "../../base/errors.ts";
import type { Open } from "../../lines/calls/open.ts";
import type { CallRequest, Operation, Outcome } from "../../lines/calls/operation.ts";
import { InheritedOperation } from "../../lines/calls/takeover.ts";
import { HttpRefusal } from "../problem.ts";
import { type Answer, locationHeader, type Route } from "../route-declaration.ts";
import { type Api, type CheckedRequest, json, jsonToPost } from "../route.ts";
import { toPayload } from "../schemas/content.ts";
import { CALL_REFUSALS, OPEN_PATH, openOf } from "./opens.ts";
import * as schemas from "../schemas/calls.ts";

const ENDED = { id: "7", done: true, error: 0, errorName: "ok", condition: "CCE" };
const READ_EXAMPLE = { ...ENDED, lineState: "READ", mcw: 0, count: 6, message: "AkhJAw==", text: "HI", end: "ETX" };

function answers(example: object): Record<number, Answer> {
  return {
    200: { description: "The operation has ended. `error` says how.", schema: schemas.operationResult, example },
    202: {
      description: "The operation is still running. Nothing is lost: wait for it at `Location`.",
      schema: schemas.pendingOperation,
      example: { id: "7", done: false },
      headers: locationHeader("Where to wait for the operation"),
    },
  };
}

function resultOf(operation: Operation, outcome: Outcome): z.input<typeof schemas.operationResult> {
  const { id, tag } = operation;
  const { completion: { error, mcw, count, message, delivery, detail, incomplete }, lineState, entry, content } =
    outcome;
  const base64 = message?.toBase64();
  return {
    id,
    done: true,
    error,
    errorName: ERRORS[error].name,
    condition: error === ERROR.OK ? "CCE" : "CCL",
    lineState,
    detail,
    tag,
    inherited: operation instanceof InheritedOperation || undefined,
    mcw,
    entry,
    count,
    delivery,
    incomplete,
    message: base64,
    ...content,
    data: content?.data === message ? base64 : content?.data?.toBase64(),
  };
}

/** Waits for `operation`, or for whichever ends first. */
async function answer(
  request: CheckedRequest<{ waitMs: number }>,
  open: Open,
  operation?: Operation,
): Promise<Response> {
  const { id } = operation ?? open.uncollected[0] ?? {};
  // A tty may take output only in the next tick, and a nowait call that needs no more than that is answered as ended.
  if (request.query.waitMs === 0) await new Promise((resolve) => process.nextTick(resolve));
  const ended = await open.wait(operation, request.waitLimit());
  if (ended?.outcome) return (request.c.req.method === "POST" ? jsonToPost : json)(resultOf(ended, ended.outcome));
  return json({ id, done: false }, 202, {
    location: request.publicPath(`/v1/lines/${request.line.name}/opens/${open.id}/operations/${id}`),
  });
}

function addCall<Body extends z.ZodType>(
  api: Api,
  call: Pick<Route<z.ZodObject, Body>, "operationId" | "summary" | "description" | "body"> & { example: object },
  toRequest: (body: z.output<Body>) => CallRequest,
): void {
  api.route({
    ...call,
    method: "post",
    path: `${OPEN_PATH}/${call.operationId.toLowerCase()}`,
    tag: "Calls",
    access: "use",
    idempotent: true,
    query: schemas.waitQuery,
    answers: answers(call.example),
    refusals: {
      400: "The line does not offer the call (2), a count is out of range (21), or the message is malformed (161)",
      409: "Another operation holds the line (28), the call is wrong for the line state (160), or there is no " +
        `address list (178). ${CALL_REFUSALS[409]}`,
      503: CALL_REFUSALS[503],
    },
  }, (request) => {
    const open = openOf(request);
    return answer(request, open, open.requests.once(request.idempotency, () => open.start(toRequest(request.body))));
  });
}

export function addOperationRoutes(api: Api): void {
  addCall(api, {
    operationId: "read",
    summary: "READ a block",
    description: "Waits for a block, polling or answering polls as the protocol wants. On most protocols the block " +
      "is acknowledged by the next call. A READ that finds an earlier READ with no request waiting on it joins it.",
    body: { schema: schemas.readRequest, example: {} },
    example: READ_EXAMPLE,
  }, ({ readCount, tag }) => ({ kind: "read", readCount, tag }));

  addCall(api, {
    operationId: "write",
    summary: "WRITE a block",
    description: "Bids or selects if need be, sends one block, and ends when it is acknowledged.",
    body: { schema: schemas.writeRequest, example: { text: "HELLO" }, required: true },
    example: { ...ENDED, lineState: "WRITE", mcw: 0, count: 9, delivery: "yes" },
  }, (body) => ({ kind: "write", payload: toPayload(body), tag: body.tag }));

  addCall(api, {
    operationId: "writeRead",
    summary: "WRITEREAD: write a block and read the reply",
    description: "One operation, so that a quick reply cannot be missed. Input older than the write is dropped.",
    body: { schema: schemas.writeReadRequest, example: { text: "HELLO" }, required: true },
    example: { ...READ_EXAMPLE, delivery: "yes" },
  }, (body) => ({ kind: "writeread", payload: toPayload(body), readCount: body.readCount, tag: body.tag }));

  addCall(api, {
    operationId: "control",
    summary: "CONTROL: send a control sequence or work the modem",
    description: "Sends EOT, WACK, TTD or a break, arms RVI or a specific poll, or raises and drops DTR.",
    body: { schema: schemas.controlRequest, example: { operation: "eot" }, required: true },
    example: { ...ENDED, lineState: "CONTROL", mcw: 0, count: 0 },
  }, (body) => ({ kind: "control", ...body }));

  const awaiting = {
    method: "get",
    tag: "Calls",
    access: "use",
    query: schemas.waitQuery,
    answers: answers(READ_EXAMPLE),
  } as const;

  api.route({
    ...awaiting,
    path: `${OPEN_PATH}/operations/{id}`,
    operationId: "awaitOperation",
    summary: "AWAITIO: wait for an operation",
    description: "A wait that runs out cancels nothing. An open keeps 16 collected results to be fetched again: the " +
      "latest ones, and always the last of each kind of call.",
    refusals: { 404: "There is no such operation (26)" },
  }, (request) => {
    const open = openOf(request);
    const operation = open.operation(request.param("id"));
    if (!operation) {
      throw new HttpRefusal(404, ERROR.NOTHING_PENDING, "there is no such operation, or it is too old to be kept");
    }
    return answer(withoutCollecting(request), open, operation);
  });

  api.route({
    ...awaiting,
    path: `${OPEN_PATH}/operations`,
    operationId: "awaitAnyOperation",
    summary: "AWAITIO: wait for whichever operation ends first",
    description: "For a full-duplex line with a READ and a WRITE pending, or a client that has lost an operation's id.",
    refusals: { 409: "No operation is pending (26)" },
  }, (request) => answer(withoutCollecting(request), openOf(request)));
}

/** Hono answers HEAD by running the GET, which here would collect a result and then throw it away. */
function withoutCollecting<Request extends CheckedRequest>(request: Request): Request {
  if (request.c.req.raw.method === "HEAD") {
    throw new Refusal(ERROR.NOT_OFFERED, "HEAD would lose the operation's result: use GET");
  }
  return request;
}
