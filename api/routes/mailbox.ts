/** The inbox and the outbox. */
import { z } from "@hono/zod-openapi";
import { ERROR, Refusal } from "../../base/errors.ts";
import { MESSAGE_LIMIT } from "../../lines/config/mailbox-options.ts";
import type { BlockContent } from "../../mailbox/block-boundaries.ts";
import type { InboxMessage } from "../../mailbox/inbox.ts";
import { isFinished, type OutboxMessage, type OutboxRow, toMessage } from "../../mailbox/outbox-rows.ts";
import { type Api, type CheckedRequest, json, noContent } from "../route.ts";
import { locationHeader } from "../route-declaration.ts";
import { cursorSchema, queryFlag, queryInteger, waitMsSchema } from "../schemas/common.ts";
import { toPayload } from "../schemas/content.ts";
import { eventStreamContent, resumePoint, streamOf } from "../stream.ts";
import { LINE_PATH } from "./lines.ts";
import * as schemas from "../schemas/mailbox.ts";

/** The largest message as base64, and room for the other fields. */
const POST_LIMIT = MESSAGE_LIMIT / 4 * 6;
/** A page with content ends before it would pass this, unless it has only one message. */
const PAGE_BYTES = 1024 * 1024;
const NO_MAILBOX = "The line has no mailbox (2)";
const NO_MESSAGE = "There is no such message: it was withdrawn, or is past its retention (14)";
const DISK_FULL = "The disk is full (33)";

const finishQuery = z.object({ waitMs: waitMsSchema(0, "the message to be delivered, to fail or to be in doubt") });
const limitSchema = queryInteger(1, 1000).default(100).describe("The most messages to give");

const contentSchema = queryFlag().optional().describe("Also give what was posted, unless it was delivered");

const FINISHED = { schema: schemas.outboxMessage, example: schemas.DELIVERED_EXAMPLE };
const LOCATION = locationHeader("Where to ask what became of the message");
const POSTED = {
  200: { ...FINISHED, description: "The message has finished.", headers: LOCATION },
  202: {
    description: "The message is stored, and will be sent.",
    schema: schemas.outboxMessage,
    example: schemas.QUEUED_EXAMPLE,
    headers: LOCATION,
  },
};

function blockAsJson(block: BlockContent): Omit<BlockContent, "data"> & { data?: string } {
  return { ...block, data: block.data?.toBase64() };
}

function toBlock({ transparent, ...fields }: z.output<typeof schemas.outgoingBlock>, index: number): BlockContent {
  const block = toPayload(fields);
  const isData = block.data !== undefined;
  if ((transparent ?? isData) === isData) return block;
  throw new Refusal(ERROR.BAD_PARAMETER, `blocks[${index}]: data goes as transparent text, and text does not`);
}

function asJson(message: InboxMessage): z.input<typeof schemas.inboxMessage> {
  return { ...message, data: message.data?.toBase64(), blocks: message.blocks?.map(blockAsJson) };
}

function stateOf({ line }: CheckedRequest, row: OutboxRow): OutboxMessage {
  return toMessage(row, line.settings, line.mailbox.sentBytesOf(row));
}

function idOf(request: CheckedRequest): number {
  return /^\d{1,15}$/.test(request.param("id")) ? Number(request.param("id")) : 0;
}

function posted(request: CheckedRequest, row: OutboxRow): Response {
  return json(stateOf(request, row), isFinished(row.state) ? 200 : 202, {
    location: request.publicPath(`/v1/lines/${request.line.name}/outbox/${row.id}`),
  });
}

async function shown(request: CheckedRequest, row: OutboxRow, withContent?: boolean): Promise<object> {
  const content = withContent ? await request.line.mailbox.outbox.contents.posted(row) : undefined;
  return {
    ...content,
    data: content?.data?.toBase64(),
    blocks: content?.blocks?.map(blockAsJson),
    ...stateOf(request, row),
  };
}

function firstPageOf(rows: readonly OutboxRow[]): OutboxRow[] {
  let bytes = 0;
  return rows.filter(({ state, size }, index) =>
    (bytes += state === "delivered" ? 0 : size) <= PAGE_BYTES || index === 0
  );
}

function addOutboxRoutes(api: Api): void {
  const onOutbox = { path: `${LINE_PATH}/outbox`, tag: "Mailbox", access: "use" } as const;
  const onMessage = { ...onOutbox, path: `${LINE_PATH}/outbox/{id}` };

  api.route({
    ...onOutbox,
    method: "post",
    operationId: "sendMessage",
    summary: "Send a message",
    description: "Stores the message, then answers. It is cut into blocks and sent in order for its station, also " +
      "after a restart. What surely did not arrive is tried again; what may have arrived becomes `in-doubt`.",
    idempotent: true,
    query: finishQuery,
    body: { schema: schemas.sendRequest, example: { text: "PAY 100" }, required: true, limit: POST_LIMIT },
    answers: POSTED,
    refusals: {
      400: `${NO_MAILBOX}. The line cannot carry a character (590), or the message is too long (21)`,
      429: "The outbox is full (33)",
      503: `${DISK_FULL}. The line is being altered (66)`,
    },
  }, async (request) => {
    const { line, idempotency, body: { resendInDoubt, address, blocks, endTransmission, device, ...payload } } =
      request;
    const outgoing = { ...toPayload(payload), address, blocks: blocks?.map(toBlock), endTransmission, device };
    return posted(request, await line.mailbox.post(outgoing, { resendInDoubt, idempotency }, request.waitLimit()));
  });

  api.route({
    ...onOutbox,
    method: "get",
    operationId: "listOutbox",
    summary: "List the outbox",
    description: "With `state=in-doubt`, the messages that need a decision. With `content`, a page may hold " +
      "fewer than `limit` messages when they are large.",
    query: z.object({
      state: schemas.outboxState.optional(),
      key: z.string().max(255).optional().describe("Give only the message that was posted with this Idempotency-Key"),
      content: contentSchema,
      after: cursorSchema("Give the messages after this id. With neither this nor `state`: the newest ones"),
      limit: limitSchema,
    }),
    answers: {
      200: {
        description: "The messages, oldest first.",
        schema: z.object({ messages: z.array(schemas.outboxMessage) }).meta({ id: "OutboxPage" }),
        example: { messages: [schemas.DELIVERED_EXAMPLE] },
      },
    },
    refusals: { 400: NO_MAILBOX },
  }, async (request) => {
    const { line: { mailbox: { outbox } }, query: { state, key, content, after, limit } } = request;
    let rows = key === undefined ? await outbox.list(state, after, limit) : [await outbox.findByKey(key) ?? []].flat();
    rows = rows.filter((row) => row.state === (state ?? row.state) && row.id > (after ?? 0));
    const wantsNewest = state === undefined && after === undefined;
    if (content) rows = wantsNewest ? firstPageOf(rows.toReversed()).reverse() : firstPageOf(rows);
    return json({ messages: await Promise.all(rows.map((row) => shown(request, row, content))) });
  });

  api.route({
    ...onMessage,
    method: "get",
    operationId: "getMessage",
    summary: "Show what became of a message",
    description: "`delivered`: the far end acknowledged it; on async and full-duplex lines, its last byte left. " +
      "`failed`: it surely did not arrive. `in-doubt`: all or a part of it may have.",
    query: finishQuery.extend({ content: contentSchema }),
    answers: { 200: { ...FINISHED, description: "The message." } },
    refusals: { 400: NO_MAILBOX, 404: NO_MESSAGE },
  }, async (request) => {
    const row = await request.line.mailbox.outbox.find(idOf(request), request.waitLimit());
    return json(await shown(request, row, request.query.content));
  });

  api.route({
    ...onMessage,
    method: "delete",
    operationId: "withdrawMessage",
    summary: "Withdraw a message",
    description: "Forgets a message that is not being sent, and its Idempotency-Key.",
    query: z.object({ state: schemas.outboxState.optional().describe("Withdraw it only if it is in this state") }),
    answers: { 204: { description: "Withdrawn." } },
    refusals: { 400: NO_MAILBOX, 404: NO_MESSAGE, 409: "It is being sent, or is not in `state` (160)", 503: DISK_FULL },
  }, async (request) => {
    await request.line.mailbox.outbox.withdraw(idOf(request), request.query.state);
    return noContent();
  });

  api.route({
    ...onMessage,
    method: "post",
    path: `${onMessage.path}/requeue`,
    operationId: "requeueMessage",
    summary: "Send a failed or in-doubt message again",
    description:
      "It goes ahead of newer messages, with all of its tries. One that was in doubt may then arrive twice. " +
      "One that the line cannot send any more ends again, with the reason in `detail`.",
    idempotent: true,
    query: finishQuery,
    answers: POSTED,
    refusals: {
      400: NO_MAILBOX,
      404: NO_MESSAGE,
      409: "It is neither failed nor in doubt (160)",
      429: "The outbox is full (33)",
      503: `${DISK_FULL}. The line is being altered (66)`,
    },
  }, async (request) => {
    const { outbox } = request.line.mailbox;
    await outbox.requeues.once(request.idempotency, () => outbox.requeue(idOf(request)));
    return posted(request, await outbox.find(idOf(request), request.waitLimit()));
  });
}

function addInboxRoutes(api: Api): void {
  const onInbox = { path: `${LINE_PATH}/inbox`, tag: "Mailbox", access: "use" } as const;

  api.route({
    ...onInbox,
    method: "get",
    operationId: "readInbox",
    summary: "Read the inbox",
    description: "Reading removes nothing. A page may hold fewer than `limit` messages when they are large.",
    resumable: true,
    query: z.object({
      after: cursorSchema("Give the messages after this seq. Left out: from the oldest"),
      waitMs: waitMsSchema(0, "a message, if there is none yet"),
      limit: limitSchema,
      blocks: queryFlag().optional().describe("BISYNC and Burroughs: also give each message's blocks"),
    }),
    answers: {
      200: {
        description: "The messages, oldest first.",
        schema: z.object({ messages: z.array(schemas.inboxMessage) }).meta({ id: "InboxPage" }),
        example: { messages: [schemas.INBOX_EXAMPLE] },
        content: eventStreamContent("the messages as they arrive"),
      },
    },
    refusals: { 400: NO_MAILBOX },
  }, async (request) => {
    const { line: { mailbox: { inbox } }, query: { limit, blocks } } = request;
    if (!request.wantsStream) {
      const messages = await inbox.read(request.query.after ?? 0, limit, request.waitLimit(), blocks);
      return json({ messages: messages.map(asJson) });
    }
    let after = resumePoint(request) ?? 0;
    return streamOf(request, {
      isClosed: () => inbox.closed,
      async next(waitLimit) {
        const messages = await inbox.read(after, limit, waitLimit, blocks);
        after = messages.at(-1)?.seq ?? after;
        return messages.map(asJson);
      },
    });
  });

  api.route({
    ...onInbox,
    method: "delete",
    operationId: "clearInbox",
    summary: "Remove messages from the inbox",
    description: "Removes what the service has dealt with. Repeating it does no harm.",
    query: z.object({
      through: queryInteger(0, Number.MAX_SAFE_INTEGER).describe("The seq of the last message to remove"),
    }),
    answers: { 204: { description: "Removed." } },
    refusals: { 400: `${NO_MAILBOX}. \`through\` is missing (29)`, 503: DISK_FULL },
  }, async ({ line, query }) => {
    await line.mailbox.removeReceived(query.through);
    return noContent();
  });
}

export function addMailboxRoutes(api: Api): void {
  addOutboxRoutes(api);
  addInboxRoutes(api);
}
