import { z } from "@hono/zod-openapi";
import { CALL_STATES } from "../../drivers/port.ts";
import { attributesSchema, definitionSchema } from "../../lines/config/schema.ts";
import { HEALTHS, PROBLEMS } from "../../lines/diagnosis/problems.ts";
import { SUMMARY_STATES } from "../../lines/line.ts";
import { COUNTER_NAMES, COUNTERS } from "../../lines/monitor/statistics.ts";
import { PROTOCOL_NAMES } from "../../protocols/settings.ts";
import { lineStateSchema } from "../problem.ts";
import { timeSchema } from "./common.ts";

const counters = Object.fromEntries(COUNTER_NAMES.map((name) => [name, z.int().describe(COUNTERS[name].meaning)]));

const totalsSchema = z.object({ ...counters, bytesSent: z.int(), bytesReceived: z.int(), portLosses: z.int() }).meta({
  id: "LineTotals",
  description: "Counts since the gateway started. They only go up.",
});

export const statisticsSchema = z.object({
  ...counters,
  buffersPeak: z.int().describe("The most receive buffers in use at once"),
  sampledAt: timeSchema,
  resetAt: timeSchema,
}).meta({ id: "LineStatistics", description: "Envoy's counters. Crossing the line's threshold zeroes them." });

const mailboxStatusSchema = z.object({
  inbox: z.int().describe("Messages in the inbox"),
  inboxBytes: z.int(),
  inboxFull: z.boolean().describe("Nothing is being acknowledged, for want of room"),
  storeFailure: z.string().optional().describe("Nothing is being acknowledged, because the store fails in this way"),
  lastSeq: z.int().describe("The seq of the newest message ever received"),
  receivingBytes: z.int().optional().describe("The size so far of a message whose last block has not come"),
  outbox: z.int().describe("Messages that are queued or being sent"),
  outboxBytes: z.int(),
  inDoubt: z.int().describe("Messages that may or may not have arrived"),
  failedBytes: z.int().describe("Of the failed messages that are kept. They count against `outboxBytes`"),
}).meta({ id: "MailboxStatus" });

const problemSchema = z.object({
  code: z.string().describe(
    `One of ${Object.keys(PROBLEMS).map((code) => `\`${code}\``).join(", ")}. More may be added`,
  ),
  detail: z.string().describe("What is wrong, and what to try. It never holds a payload"),
}).meta({ id: "LineProblem" });

export const lineStatusSchema = z.object({
  name: z.string(),
  state: z.enum(SUMMARY_STATES),
  reason: z.string().optional().describe("Why the line is SUSPENDED"),
  node: z.string().optional().describe("Of several gateways, the one that has the line now"),
  health: z.enum(HEALTHS).meta({
    id: "Health",
    description: "`down`: no message can pass. `warning`: look at `problems`",
  }),
  problems: z.array(problemSchema).describe("Empty while `health` is `ok`. Those that bring the line down come first"),
  lineState: lineStateSchema,
  definition: definitionSchema,
  deviceType: z.int(),
  deviceSubtype: z.int(),
  recordLength: z.int().describe("DEVICEINFO's physical record length: the intermediate block size, in words"),
  recordSize: z.int(),
  ldev: z.int().optional().describe("The logical device number. Absent while the DEVICE is stopped"),
  opens: z.int(),
  path: z.enum(["primary", "backup"]).describe("Whether the line is on `port` or on `backupPort`"),
  farEnd: z.string().optional().describe("The path of a `pty://` port's other end, or the address that is listened on"),
  signals: z.object({ dsr: z.boolean(), cts: z.boolean(), dcd: z.boolean() }).optional(),
  call: z.enum(CALL_STATES).meta({ id: "CallState", description: "What a line's modem is doing" }).optional(),
  tracing: z.boolean().describe("A capture is running"),
  totals: totalsSchema,
  mailbox: mailboxStatusSchema.optional(),
}).meta({ id: "LineStatus" });

export const lineSchema = z.object({
  ...lineStatusSchema.shape,
  notices: z.array(z.string()).optional().describe("Settings that were accepted, but cannot be honoured"),
  settings: attributesSchema,
  stations: z.array(z.object({
    entry: z.int(),
    kind: z.enum(["poll", "select"]),
    address: z.string(),
    active: z.boolean(),
    nonresponding: z.boolean(),
  })).describe("The address list of an open multipoint line"),
}).meta({
  id: "Line",
  description: "A line. `definition` is what is stored; `settings` is every attribute with the value in force.",
});

export const STATISTICS_EXAMPLE = {
  ...Object.fromEntries(COUNTER_NAMES.map((name) => [name, name.startsWith("messages") ? 12 : 0])),
  buffersPeak: 1,
  sampledAt: "2026-01-05T09:30:00.000Z",
  resetAt: "2026-01-05T08:00:00.000Z",
};

export const DEFINITION_EXAMPLE = { protocol: PROTOCOL_NAMES[0], port: "/dev/ttyUSB0", speed: 9600 };

export const STATUS_EXAMPLE = {
  name: "ENV1",
  state: "STARTED",
  health: "ok",
  problems: [],
  lineState: "CONTROL",
  definition: DEFINITION_EXAMPLE,
  deviceType: 7,
  deviceSubtype: 0,
  recordLength: 0,
  recordSize: 4095,
  ldev: 1,
  opens: 0,
  path: "primary",
  signals: { dsr: true, cts: true, dcd: false },
  tracing: false,
  totals: {
    ...Object.fromEntries(COUNTER_NAMES.map((name) => [name, 0])),
    bytesSent: 0,
    bytesReceived: 0,
    portLosses: 0,
  },
};

export const LINE_EXAMPLE = { ...STATUS_EXAMPLE, settings: { ...DEFINITION_EXAMPLE, timeoutMs: 2700 }, stations: [] };
