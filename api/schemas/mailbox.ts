import { z } from "@hono/zod-openapi";
import { MOST_LISTED_BLOCKS } from "../../mailbox/block-boundaries.ts";
import { DEVICES } from "../../protocols/files.ts";
import { OUTBOX_STATES } from "../../store/line-store.ts";
import { timeSchema } from "./common.ts";
import { basicPayloadFields, blockFields, contentFields, tinetPayloadFields } from "./content.ts";

const device = z.enum(DEVICES).meta({ id: "FileDevice" });

export const outgoingBlock = z.strictObject({
  text: basicPayloadFields.text,
  data: basicPayloadFields.data,
  hex: basicPayloadFields.hex,
  transparent: z.boolean().optional().describe(
    "As the inbox gives it, so that a received block can be sent on. It must be true with `data`, and false with `text`",
  ),
}).meta({ id: "OutgoingBlock", description: "Either `text` or `data`." });

const receivedBlock = z.object({
  text: contentFields.text,
  data: contentFields.data,
  transparent: z.boolean().optional().describe("True: bytes as they were on the wire. False: ordinary text"),
}).meta({ id: "ReceivedBlock" });

const transmissionFields = {
  blocks: z.array(outgoingBlock).min(1).max(MOST_LISTED_BLOCKS).optional().describe(
    "BISYNC and Burroughs, in place of `text` or `data`: the message's blocks, which are never cut or joined",
  ),
  endTransmission: z.boolean().optional().describe("BISYNC and Burroughs: send EOT after it, although more is queued"),
  device: device.optional().describe("With `mailbox.emulation`: what to select at the far end"),
};

export const sendRequest = z.strictObject({
  ...basicPayloadFields,
  ...transmissionFields,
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
}).meta({ id: "SendRequest", description: "One of `text`, `data` and `blocks`, or TINET's named fields." });

const presentEntry = z.int().optional().describe("The entry that `address` has at present, if the line still lists it");

export const outboxState = z.enum(OUTBOX_STATES).meta({ id: "OutboxState" });

export const outboxMessage = z.object({
  id: z.string(),
  state: outboxState,
  idempotencyKey: z.string().optional().describe("The Idempotency-Key that it was posted with"),
  address: z.string().optional().describe("Multipoint lines: the station that it is for"),
  entry: presentEntry,
  size: z.int().describe("Of the text or data, in bytes"),
  sentBytes: z.int().optional().describe(
    "While it is being sent, and once it is delivered: how much of `size` has gone",
  ),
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
  ...transmissionFields,
  ...tinetPayloadFields,
}).meta({ id: "OutboxMessage" });

export const inboxMessage = z.object({
  seq: z.int().describe("Only grows, across restarts and deletions"),
  ...contentFields,
  laterHeadings: z.array(z.string()).optional().describe("Headings of later blocks that differ from the first"),
  blockNumber: blockFields.blockNumber,
  blocks: z.array(receivedBlock).optional().describe(
    `With \`blocks=true\`, on BISYNC and Burroughs: its blocks as they came, unless it is a file or has over ${MOST_LISTED_BLOCKS}`,
  ),
  transmission: z.int().optional().describe("BISYNC and Burroughs: the same for the messages of one transmission"),
  device: device.optional().describe("With `mailbox.emulation`: what the sender selected"),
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
