import { z } from "@hono/zod-openapi";
import { ERROR, Refusal } from "../../base/errors.ts";
import { maySee } from "../../gateway/tokens.ts";
import { canonicalName } from "../../lines/config/names.ts";
import { COMMAND_RETENTION, EVENT_RETENTION } from "../../lines/monitor/event-retention.ts";
import { type Api, json } from "../route.ts";
import { cursorSchema, queryFlag, queryInteger, timeSchema, waitMsSchema } from "../schemas/common.ts";
import { eventStreamContent, resumePoint, streamOf } from "../stream.ts";

const eventSchema = z.object({
  seq: z.int().describe("Only grows, across restarts"),
  time: timeSchema,
  subsystem: z.string(),
  number: z.int(),
  name: z.string(),
  critical: z.boolean(),
  line: z.string().optional(),
  ldev: z.int().optional(),
  message: z.string(),
  data: z.record(z.string(), z.unknown()).describe("Details, which depend on the event"),
}).meta({ id: "Event" });

const EXAMPLE = {
  seq: 41,
  time: "2026-01-05T09:30:00.000Z",
  subsystem: "TANDEM.ENVOY.F40",
  number: -3,
  name: "ZCOM-EVT-SUMSTATE-CHANGE",
  critical: false,
  line: "ENV1",
  ldev: 1,
  message: "STOPPED to STARTED",
  data: { oldState: "STOPPED", state: "STARTED", cause: "OP-REQ" },
};

export function addEventRoutes(api: Api): void {
  api.route({
    method: "get",
    path: "/v1/events",
    operationId: "listEvents",
    tag: "Monitoring",
    summary: "Read the event log",
    description: `Each caller's newest ${COMMAND_RETENTION} commands are kept, and ${EVENT_RETENTION} other events. ` +
      "An application sees only those of its own lines.",
    access: "view",
    resumable: true,
    query: z.object({
      after: cursorSchema("Give the events after this seq. Left out: the newest ones"),
      waitMs: waitMsSchema(0, "an event, if there is none yet"),
      limit: queryInteger(1, 1000).default(1000).describe("The most events to give"),
      line: z.string().optional().describe("Only this line's events"),
      number: queryInteger(-32768, 32767).optional().describe("Only events of this number"),
      critical: queryFlag().optional().describe("Only critical events, or only the others"),
    }),
    answers: {
      200: {
        description: "The events, oldest first.",
        schema: z.object({ events: z.array(eventSchema), cursor: z.int().describe("The `after` of the next request") })
          .meta({ id: "EventPage" }),
        example: { events: [EXAMPLE], cursor: 41 },
        content: eventStreamContent("the events"),
      },
    },
  }, async (request) => {
    const { events } = api.gateway;
    const { principal, query: { line, ...filters } } = request;
    const name = line === undefined ? undefined : canonicalName(line);
    if (name && !maySee(principal, name)) {
      throw new Refusal(ERROR.NOT_PERMITTED, `token ${principal.name} is not for line ${name}`);
    }
    const query = { ...filters, lines: name ? [name] : principal.lines };
    if (!request.wantsStream) return json(await events.read(query, request.waitLimit()));
    let after = resumePoint(request);
    return streamOf(request, {
      isClosed: () => events.closed,
      async next(waitLimit) {
        const page = await events.read({ ...query, after }, waitLimit);
        after = page.cursor;
        return page.events;
      },
    });
  });
}
