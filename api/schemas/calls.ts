import { z } from "@hono/zod-openapi";
import { DEFAULT_LEASE_MS } from "../../lines/calls/opens.ts";
import { attributesSchema } from "../../lines/config/schema.ts";
import { conditionSchema, errorFields, lineStateSchema } from "../problem.ts";
import { bytesSchema, waitMsSchema } from "./common.ts";
import { blockFields, contentFields, payloadFields } from "./content.ts";

const tag = z.int32().optional().describe("Any number; it comes back with the result");
const callKind = z.enum(["read", "write", "writeread", "control"]);
const readCount = z.int().optional().describe(
  "The room for the message and the MCW's 2 bytes. Default: the line's most",
);

export const waitQuery = z.object({ waitMs: waitMsSchema(30_000, "the operation to end; 0 is nowait I/O") });

export const openRequest = z.strictObject({
  backupOf: z.string().max(100).optional().describe("The id of the primary open, to open the line as its backup"),
  leaseMs: z.int().min(1).max(86_400_000).optional()
    .describe(`The open is closed after this long with no request in flight. Default ${DEFAULT_LEASE_MS}`),
}).meta({ id: "OpenRequest" });

export const readRequest = z.strictObject({ readCount, tag }).meta({ id: "ReadRequest" });

export const writeRequest = z.strictObject({ ...payloadFields, tag }).meta({
  id: "WriteRequest",
  description: "Exactly one of `text`, `data`, `hex` and `message`, or a protocol's named fields.",
});

export const writeReadRequest = z.strictObject({ ...payloadFields, readCount, tag }).meta({
  id: "WriteReadRequest",
  description: "What WRITE takes, and what READ takes.",
});

export const controlRequest = z.strictObject({
  operation: z.union([z.int(), z.string().max(40)], "must be a number or a name").describe(
    "Envoy's number, or a name: connect 11, eot 13, wack or reenter 14, rvi, keep or break 15, ttd 16, dtr 17, " +
      "hangup 18, disconnect 19, monitor 20",
  ),
  parameter: z.int().optional().describe("For 13, 32768 + an entry arms a specific poll. For 17, 1 waits for DSR"),
  tag,
}).meta({ id: "ControlRequest" });

export const setModeRequest = z.strictObject({
  function: z.int().optional().describe("Envoy's function number"),
  param1: z.int().optional().describe("In Envoy's units. Left out, it keeps its value"),
  param2: z.int().optional().describe("Likewise. With neither, the call only reads"),
  attributes: attributesSchema.optional(),
}).meta({ id: "SetModeRequest", description: "Either `function` with its parameters, or `attributes` by name." });

const addresses = z.array(z.string().max(64)).max(256);

export const defineListRequest = z.strictObject({
  poll: addresses.optional().describe("The poll addresses, each standing alone. They are entries 0 and up"),
  select: addresses.optional().describe("The select addresses. Their entries follow the poll entries"),
  inactive: z.array(z.int()).max(256).optional().describe("Entries that start disabled"),
  list: bytesSchema("Envoy's own table, in place of `poll` and `select`").optional(),
  addressSize: z.int().optional().describe("With `list`: the length of an entry, in 16-bit words"),
  entries: z.int().optional().describe("With `list`: poll entries plus select entries"),
  pollCount: z.int().optional().describe("With `list`: how many are poll entries"),
  pollingType: z.int().optional().describe(
    "Supervisor: 0 (the default) polls without end, 1-127 is passes for each READ. " +
      "Tributary: the answer to a select of an inactive address, 0 RVI, 1 WACK, 2 NAK",
  ),
}).meta({ id: "DefineListRequest" });

export const changeListRequest = z.strictObject({
  entry: z.int().optional().describe("The entry to enable or disable"),
  active: z.boolean().optional().describe("Goes with `entry`"),
  pollingType: z.int().optional().describe("Supervisor: the new polling type"),
  restoreNonresponding: z.literal(true).optional().describe("Supervisor: poll the silent stations again"),
}).meta({
  id: "ChangeListRequest",
  description: "`entry` with `active`, or `pollingType`, or `restoreNonresponding`.",
});

export const cancelRequest = z.strictObject({
  tag: z.int32().optional().describe("CANCELREQ: cancel only an operation that was started with this tag"),
}).meta({ id: "CancelRequest" });

export const callResult = z.object({ ...errorFields, condition: conditionSchema, lineState: lineStateSchema })
  .meta({ id: "CallResult" });

export const setModeResult = z.object({
  ...callResult.shape,
  previous: z.array(z.int()).length(2).optional().describe("The two parameters before the call"),
  previousAttributes: attributesSchema.optional(),
}).meta({ id: "SetModeResult" });

export const cancelResult = z.object({
  ...callResult.shape,
  id: z.string().describe("The operation that was ended, or that had ended already"),
  call: callKind,
  tag: z.int32().optional().describe("That operation's tag"),
  cancelled: z.boolean().describe("False: it had ended already, and holds the line until its result is collected"),
}).meta({ id: "CancelResult" });

export const pendingOperation = z.object({ id: z.string(), done: z.literal(false) })
  .meta({ id: "PendingOperation", description: "An operation that is still running." });

export const operationResult = z.object({
  id: z.string(),
  done: z.literal(true),
  ...callResult.shape,
  detail: z.string().optional().describe("The cause in words, where the number does not tell it"),
  tag,
  inherited: z.boolean().optional().describe("The other open of the pair made the call, and went without its result"),
  mcw: z.int().describe("Envoy's message control word"),
  entry: z.int().optional().describe("Multipoint lines: the entry that answered, failed or was selected"),
  count: z.int().describe("The bytes read or written, with the MCW's 2"),
  delivery: z.enum(["yes", "no", "unknown"]).optional().describe(
    "After a write, whether the far end has the block. Only after `no` can sending it again not double it",
  ),
  incomplete: z.boolean().optional().describe(
    "Async and full-duplex: this is only a part of a record, or a block of a message that has lost one",
  ),
  message: bytesSchema("What was received, as Envoy's buffer after the MCW").optional(),
  ...contentFields,
  ...blockFields,
}).meta({ id: "OperationResult", description: "An operation that has ended, with what happened on the line." });

export const openInfo = z.object({
  id: z.string(),
  line: z.string(),
  role: z.enum(["primary", "backup", "stale"]).describe("`stale`: the line was brought down after this open"),
  leaseMs: z.int(),
  ...errorFields,
  lineState: lineStateSchema,
  ldev: z.int().optional(),
  deviceType: z.int(),
  deviceSubtype: z.int(),
  openFlags: z.int().describe("Guardian's open flags: always exclusive and nowait"),
  operations: z.array(z.object({
    id: z.string(),
    call: callKind,
    done: z.boolean(),
  })).describe("Those whose result has not been collected"),
}).meta({ id: "Open", description: "An open. Its `error` is that of the last call that ended or was refused." });
