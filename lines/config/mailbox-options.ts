import { z } from "zod";
import { BUFFER_BYTES, CARD_COLUMNS, EMULATIONS } from "../../protocols/files.ts";

/** The largest message, either way. A received one that grows past it is cut, and its parts are `incomplete`. */
export const MESSAGE_LIMIT = 16 * 1024 * 1024;

export const MAILBOX_DEFAULTS = {
  inboxLimit: 100_000,
  inboxBytes: 256 * 1024 * 1024,
  outboxLimit: 10_000,
  outboxBytes: 256 * 1024 * 1024,
  maxTries: 10,
  resendInDoubt: false,
  retentionMs: 7 * 24 * 60 * 60 * 1000,
};

const LONGEST_BLOCK = 63_993;
const LONGEST_SIGN_ON = 256;

const addresses = z.array(z.string().min(1).max(32)).max(256);

function option<Schema extends z.ZodType>(name: keyof typeof MAILBOX_DEFAULTS, schema: Schema, meaning: string) {
  return schema.optional().describe(`${meaning}. Default ${MAILBOX_DEFAULTS[name]}`);
}

export const mailboxSchema = z.strictObject({
  poll: addresses.optional().describe("Multipoint lines: the poll addresses, which are entries 0 and up"),
  select: addresses.optional().describe("Multipoint lines: the select addresses, whose entries follow"),
  specificPoll: addresses.optional().describe(
    "BISYNC supervisor: for each of `select`, the address to poll when it answers a select with RVI, as a 3270 does",
  ),
  blockBytes: z.int().min(1).max(LONGEST_BLOCK).optional().describe(
    "The most text or data in one block. Default: what recordSize allows; 240 on an astm line; " +
      `${BUFFER_BYTES[3780]} for a 3780 and ${BUFFER_BYTES[2780]} for a 2780`,
  ),
  inboxLimit: option("inboxLimit", z.int().min(1), "Messages in the inbox at which nothing more is acknowledged"),
  inboxBytes: option("inboxBytes", z.int().min(1), "Bytes in the inbox at which nothing more is acknowledged"),
  outboxLimit: option("outboxLimit", z.int().min(1), "Queued and in-doubt messages at which a POST gets 429"),
  outboxBytes: option("outboxBytes", z.int().min(1), "Queued, in-doubt and failed bytes at which a POST gets 429"),
  maxTries: option("maxTries", z.int().min(1).max(1_000_000), "Tries after which a message has failed"),
  resendInDoubt: option("resendInDoubt", z.boolean(), "Send again what may have arrived, at the risk of doubling it"),
  retentionMs: option("retentionMs", z.int().min(0), "How long delivered and failed messages stay in the outbox"),
  slowPollMs: z.int().min(1).max(86_400_000).optional().describe(
    "The longest pause between polls of a silent station. Default: ten timeouts for each station that is silent",
  ),
  emulation: z.enum(EMULATIONS).optional().describe(
    "BISYNC point-to-point: each message is a file, as this IBM machine sends and receives it",
  ),
  columns: z.int().min(1).max(LONGEST_BLOCK).optional().describe(
    `With emulation: the longest line sent, and the width of a transparent card. Default ${CARD_COLUMNS}`,
  ),
  compress: z.boolean().optional().describe("With emulation 3780: send runs of blanks as counts. Default false"),
  transparent: z.enum(["data", "text"]).optional().describe(
    "With emulation: what transparent blocks hold. With `text` they hold cards, in both directions. Default `data`",
  ),
  fileEnd: z.enum(["eot", "etx"]).optional().describe(
    "With emulation: a received file ends at the EOT after an ETX, or at each ETX. Default `eot`",
  ),
  signOn: z.string().min(1).max(LONGEST_SIGN_ON).optional().describe(
    "With emulation: a card that goes first on each connection. Only operators are shown it",
  ),
}).meta({ id: "MailboxOptions" });

export type MailboxDefinition = z.infer<typeof mailboxSchema>;

export type MailboxOptions = typeof MAILBOX_DEFAULTS & MailboxDefinition;

const optionsByDefinition = new WeakMap<MailboxDefinition, MailboxOptions>();

export function optionsOf(definition: MailboxDefinition | null): MailboxOptions {
  if (!definition) return MAILBOX_DEFAULTS;
  return optionsByDefinition.getOrInsertComputed(definition, () => ({ ...MAILBOX_DEFAULTS, ...definition }));
}
