import { z } from "@hono/zod-openapi";
import { OUTBOX_STATES } from "../../store/line-store.ts";
import { timeSchema } from "./common.ts";
import { basicPayloadFields, blockFields, contentFields, tinetPayloadFields } from "./content.ts";

export const sendRequest = z.strictObject({
  ...basicPayloadFields,
  address: z.string().max(32).optional().describe(
    "Multipoint lines: the select address to send to; on a tributary, the poll address to send from. It can be left " +
      "out where there is only one",
  ),
  entry: z.int().optional().describe(
    "In place of `address`: its entry. Entries count through `poll`, then `select`",
  ),
  ...tinetPayloadFields,
  resendInDoubt: z.boolean().optional().describe(
    "Send it again although it may have arrived. Default: the line's choice",
  ),
}).meta({ id: "SendRequest", description: "Either `text` or `data`, or TINET's named fields." });

const presentEntry = z.int().optional().describe("The entry that `address` has at present, if the line still lists it");

export const outboxState = z.enum(OUTBOX_STATES).meta({ id: "OutboxState" });

export const outboxMessage = z.object({
  id: z.string(),
  state: outboxState,
  idempotencyKey: z.string().optional().describe("The Idempotency-Key that it was posted with"),
  address: z.string().optional().describe("Multipoint lines: the station that it is for"),
  entry: presentEntry,
  size: z.int().describe("Of the text or data, in bytes"),
  tries: z.int(),
  error: z.int().optional().describe("How the last try ended"),
  errorName: z.string().optional(),
  detail: z.string().optional(),
  queuedAt: timeSchema,
  finishedAt: timeSchema.optional(),
  text: z.string().optional().describe(
    "With `content=true`, as are the fields below: what was posted, until it is delivered",
  ),
  data: contentFields.data.describe("In place of `text`: the bytes that were posted, as base64"),
  heading: contentFields.heading,
  ...tinetPayloadFields,
}).meta({ id: "OutboxMessage" });

export const inboxMessage = z.object({
  seq: z.int().describe("Only grows, across restarts and deletions"),
  ...contentFields,
  laterHeadings: z.array(z.string()).optional().describe("Headings of later blocks that differ from the first"),
  blockNumber: blockFields.blockNumber,
  address: z.string().optional().describe("Multipoint lines: the address that it came by"),
  entry: presentEntry,
  receivedAt: timeSchema,
  possibleDuplicate: z.boolean().describe("It may repeat an earlier message, whose acknowledgment the sender missed"),
  incomplete: z.boolean().optional().describe("Only a part of the message came"),
}).meta({ id: "InboxMessage" });

const TIME = "2026-01-05T09:30:00.000Z";

export const QUEUED_EXAMPLE = { id: "7", state: "queued", size: 7, tries: 0, queuedAt: TIME };
export const DELIVERED_EXAMPLE = {
  ...QUEUED_EXAMPLE,
  state: "delivered",
  tries: 1,
  error: 0,
  errorName: "ok",
  finishedAt: TIME,
};
export const INBOX_EXAMPLE = { seq: 12, text: "PAID 100", possibleDuplicate: false, receivedAt: TIME };
