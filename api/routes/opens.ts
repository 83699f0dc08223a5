/** OPEN, CLOSE and FILEINFO, and the calls that answer at once. */
import type { z } from "@hono/zod-openapi";
import { ERROR, ERRORS, Refusal } from "../../base/errors.ts";
import { CommandRefusal } from "../../base/refusal.ts";
import { statusOf } from "../../gateway/status.ts";
import type { Open } from "../../lines/calls/open.ts";
import type { GatewayLine } from "../../gateway/gateway-line.ts";
import type { ListChange, ListDefinition } from "../../protocols/protocol.ts";
import { locationHeader, type Route } from "../route-declaration.ts";
import { type Api, type CheckedRequest, json, noContent } from "../route.ts";
import * as schemas from "../schemas/calls.ts";

export const OPEN_PATH = "/v1/lines/{line}/opens/{open}";

export const CALL_REFUSALS = {
  409: "The line was brought down after this open (60)",
  503: "The line is stopped or suspended (66)",
};

const EXCLUSIVE_NOWAIT = 0x0011;

const OPEN_EXAMPLE = {
  id: "0d5c1f0e-8f0b-4c57-9a59-3f6f2f3c7a11",
  line: "ENV1",
  role: "primary",
  leaseMs: 60000,
  error: 0,
  errorName: "ok",
  lineState: "CONTROL",
  ldev: 1,
  deviceType: 7,
  deviceSubtype: 0,
  openFlags: EXCLUSIVE_NOWAIT,
  operations: [],
};

const SUCCESS = { error: 0, errorName: ERRORS[0].name, condition: "CCE" } as const;

export function openOf(request: CheckedRequest): Open {
  return request.line.opens.find(request.param("open"));
}

function infoOf(line: GatewayLine, open: Open): z.input<typeof schemas.openInfo> {
  const { ldev, deviceType, deviceSubtype } = statusOf(line);
  return {
    id: open.id,
    line: line.name,
    role: open.stale ? "stale" : line.opens.isBackup(open) ? "backup" : "primary",
    leaseMs: open.leaseMs,
    error: open.lastError,
    errorName: ERRORS[open.lastError].name,
    lineState: open.lineState,
    ldev,
    deviceType,
    deviceSubtype,
    openFlags: EXCLUSIVE_NOWAIT,
    operations: open.uncollected.map(({ id, kind, outcome }) => ({ id, call: kind, done: outcome !== undefined })),
  };
}

function required<Value>(value: Value | undefined, key: string): Value {
  if (value === undefined) throw new CommandRefusal("missing-key", "is required", key);
  return value;
}

function refuseMixed(body: object, form: string, keys: string[]): void {
  const other = Object.keys(body).find((key) => !keys.includes(key));
  if (other) throw new CommandRefusal("bad-value", `cannot be given with ${form}`, other);
}

function toListDefinition(body: z.output<typeof schemas.defineListRequest>): ListDefinition {
  const { poll = [], select = [], inactive = [], pollingType = 0 } = body;
  if (body.poll || body.select) {
    refuseMixed(body, "poll or select", ["poll", "select", "inactive", "pollingType"]);
    return { poll, select, inactive, pollingType };
  }
  if (body.list === undefined) throw new Refusal(ERROR.MISSING_PARAMETER, "give poll and select, or list");
  refuseMixed(body, "list", ["list", "addressSize", "entries", "pollCount", "pollingType"]);
  return {
    list: Uint8Array.fromBase64(body.list),
    addressSize: required(body.addressSize, "addressSize"),
    entries: required(body.entries, "entries"),
    pollCount: required(body.pollCount, "pollCount"),
    pollingType,
  };
}

function toListChange(body: z.output<typeof schemas.changeListRequest>): ListChange {
  const { pollingType, restoreNonresponding } = body;
  const alone = pollingType !== undefined ? { pollingType } : restoreNonresponding && { restoreNonresponding };
  if (!alone) return { entry: required(body.entry, "entry"), active: required(body.active, "active") };
  refuseMixed(body, Object.keys(alone)[0], Object.keys(alone));
  return alone;
}

async function setMode(open: Open, body: z.output<typeof schemas.setModeRequest>): Promise<object> {
  if (!body.attributes) {
    return { previous: await open.setMode(required(body.function, "function"), [body.param1, body.param2]) };
  }
  refuseMixed(body, "attributes", ["attributes"]);
  return { previousAttributes: await open.setAttributes(body.attributes) };
}

function cancel(open: Open, body: z.output<typeof schemas.cancelRequest>): object {
  const { id, kind, tag, holdsLine } = open.cancel(body.tag);
  return { id, call: kind, tag, cancelled: !holdsLine };
}

function addInstantCall<Body extends z.ZodType>(
  api: Api,
  call: Pick<Route<z.ZodObject, Body>, "operationId" | "summary" | "description" | "body" | "refusals">,
  action: (open: Open, body: z.output<Body>) => void | object | Promise<object>,
  result: { schema: z.ZodType; example?: object } = { schema: schemas.callResult },
): void {
  const example = { ...SUCCESS, lineState: "CONTROL", ...result.example };
  api.route({
    ...call,
    method: "post",
    path: `${OPEN_PATH}/${call.operationId.toLowerCase()}`,
    tag: "Calls",
    access: "use",
    idempotent: true,
    answers: { 200: { description: "Done.", schema: result.schema, example } },
    refusals: {
      ...CALL_REFUSALS,
      ...call.refusals,
      409: [call.refusals?.[409], CALL_REFUSALS[409]].filter(Boolean).join(". "),
    },
  }, async (request) => {
    const open = openOf(request);
    return json(
      await open.requests.once(request.idempotency, async () => {
        open.checkUsable();
        // This comes before the action, so that an operation which the action ends sets the error that FILEINFO shows.
        open.lastError = ERROR.OK;
        const details = await action(open, request.body);
        return { ...SUCCESS, lineState: open.lineState, ...details };
      }),
    );
  });
}

export function addOpenRoutes(api: Api): void {
  api.route({
    method: "post",
    path: "/v1/lines/{line}/opens",
    operationId: "openLine",
    tag: "Calls",
    summary: "OPEN a line",
    description: "Takes the line for one application. The only second open is that application's backup.",
    access: "use",
    idempotent: true,
    body: { schema: schemas.openRequest, example: { leaseMs: 60000 } },
    answers: {
      201: {
        description: "The open.",
        schema: schemas.openInfo,
        example: OPEN_EXAMPLE,
        headers: locationHeader("The open's path"),
      },
    },
    refusals: {
      409: "The line is already open, has a mailbox, or the backup does not match (12)",
      503: CALL_REFUSALS[503],
    },
  }, (request) => {
    const { line, idempotency, principal } = request;
    // An open's id is a secret, so a key is only good for whoever gave it.
    const own = idempotency && { ...idempotency, key: `${principal.name} ${idempotency.key}` };
    const info = line.opens.requests.once(own, () => infoOf(line, line.open(request.body)));
    return json(info, 201, { location: request.publicPath(`/v1/lines/${line.name}/opens/${info.id}`) });
  });

  api.route({
    method: "get",
    path: OPEN_PATH,
    operationId: "getOpen",
    tag: "Calls",
    summary: "FILEINFO: show an open",
    description: "Shows the open and its uncollected operations. Like every request on an open, it renews the lease.",
    access: "use",
    answers: { 200: { description: "The open.", schema: schemas.openInfo, example: OPEN_EXAMPLE } },
  }, (request) => json(infoOf(request.line, openOf(request))));

  api.route({
    method: "delete",
    path: OPEN_PATH,
    operationId: "closeOpen",
    tag: "Calls",
    summary: "CLOSE an open",
    description: "Drops any pending operation. Nothing is sent: a block that was read is not acknowledged. " +
      "Input that has not been collected passes to the other open of a pair.",
    access: "use",
    answers: { 204: { description: "Closed." } },
  }, (request) => {
    openOf(request).close();
    return noContent();
  });

  addInstantCall(
    api,
    {
      operationId: "setMode",
      summary: "SETMODE: change settings for this open",
      description: "Changes or reads settings until the last CLOSE, by Envoy's function numbers or by attribute names.",
      body: { schema: schemas.setModeRequest, example: { function: 15, param1: 500 }, required: true },
      refusals: {
        400: "The line has no such function (2), or the port does not take the setting (590)",
        409: "An operation is pending (27), or the line type cannot change in this state (160)",
      },
    },
    setMode,
    { schema: schemas.setModeResult, example: { previous: [270, 3] } },
  );

  addInstantCall(api, {
    operationId: "defineList",
    summary: "DEFINELIST: set the address list",
    description: "Gives a multipoint line its poll and select addresses. Call it before the first READ or WRITE.",
    body: { schema: schemas.defineListRequest, example: { poll: ["PA", "PB"], select: ["Sa", "Sb"] }, required: true },
    refusals: {
      400: "The line has no address list (2), or the list's length is wrong (21)",
      409: "An operation is pending (27)",
    },
  }, (open, body) => open.defineList(toListDefinition(body)));

  addInstantCall(api, {
    operationId: "changeList",
    summary: "CHANGELIST: change the address list",
    description: "Allowed beside a pending READ. A tributary sees the change at once, a supervisor at its next READ.",
    body: { schema: schemas.changeListRequest, example: { entry: 0, active: true }, required: true },
    refusals: { 400: "The line does not offer this change (2)", 409: "There is no address list yet (178)" },
  }, (open, body) => open.changeList(toListChange(body)));

  addInstantCall(api, {
    operationId: "haltPoll",
    summary: "HALTPOLL: end a pending READ gently",
    description: "Lets an exchange that is under way finish, then ends the READ, which must still be collected.",
    refusals: { 400: "The line has no HALTPOLL (2)" },
  }, (open) => open.haltPoll());

  addInstantCall(
    api,
    {
      operationId: "cancel",
      summary: "CANCEL the pending operation",
      description: "The operation ends with 40 and the line goes to CONTROL. The answer names it. One that had " +
        "already ended keeps its result, and `cancelled` is false.",
      body: { schema: schemas.cancelRequest, example: {} },
      refusals: { 409: "No operation is pending, or none has the tag (26)" },
    },
    cancel,
    { schema: schemas.cancelResult, example: { id: "7", call: "read", cancelled: true } },
  );
}
