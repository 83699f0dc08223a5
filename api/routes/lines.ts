/** Defining, showing and controlling lines. */
import { z } from "@hono/zod-openapi";
import { CommandRefusal } from "../../base/refusal.ts";
import { detailOf, statusOf } from "../../gateway/status.ts";
import { maySee } from "../../gateway/tokens.ts";
import { changesSchema, definitionSchema } from "../../lines/config/schema.ts";
import { HttpRefusal } from "../problem.ts";
import { type Api, json, noContent } from "../route.ts";
import { queryFlag } from "../schemas/common.ts";
import * as schemas from "../schemas/lines.ts";

export const LINE_PATH = "/v1/lines/{line}";

const THE_LINE = { description: "The line.", schema: schemas.lineSchema, example: schemas.LINE_EXAMPLE };
const THE_COUNTERS = {
  description: "The counters.",
  schema: schemas.statisticsSchema,
  example: schemas.STATISTICS_EXAMPLE,
};

const PORT_REFUSALS = {
  400: "The port is no tty, or does not take a setting (590)",
  403: "The port is not on the allow-list (48)",
  409: "The line is open, or another line holds the port (12)",
};
const DEFINITION_REFUSALS = { ...PORT_REFUSALS, 429: "There are too many lines (33)", 503: "The disk is full (33)" };
const PORT_ABSENT = "The port is absent (66)";

const COMMANDS = [
  {
    verb: "start",
    command: "start",
    summary: "Start a line",
    description: "Takes the port. If that fails the line stays as it was. A started line is left alone.",
    refusals: { ...PORT_REFUSALS, 503: PORT_ABSENT },
  },
  {
    verb: "stop",
    command: "stop",
    summary: "Stop a line",
    description: "Lets go of the port. A mailbox first gets a second to finish the message that it is sending.",
    refusals: { 409: "The line is open (12)" },
  },
  {
    verb: "abort",
    command: "abort",
    summary: "Abort a line",
    description: "Stops the line although it is open. Pending calls end with 66, and later ones get 60.",
    refusals: {},
  },
  {
    verb: "switch",
    command: "switchPath",
    summary: "Move a line to its other port",
    description: "Envoy's PRIMARY: from `port` to `backupPort`, or back. A pending call ends with 210; opens survive.",
    refusals: { ...PORT_REFUSALS, 400: "The line has no `backupPort` (29)", 503: PORT_ABSENT },
  },
] as const;

export function addLineRoutes(api: Api): void {
  const onLine = { path: LINE_PATH, tag: "Lines" };

  api.route({
    method: "get",
    path: "/v1/lines",
    operationId: "listLines",
    tag: "Lines",
    summary: "List the lines",
    description: "In name order. An application sees only its own.",
    access: "view",
    answers: {
      200: {
        description: "The lines.",
        schema: z.object({ lines: z.array(schemas.lineStatusSchema) }).meta({ id: "LineList" }),
        example: { lines: [schemas.STATUS_EXAMPLE] },
      },
    },
  }, async ({ principal, c }) => {
    if (api.forwarder) return json({ lines: await api.forwarder.listLines(c.req.raw, principal) });
    const lines = api.gateway.catalogue.lines.filter(({ name }) => maySee(principal, name));
    return json({ lines: lines.map((line) => statusOf(line, principal)) });
  });

  api.route({
    ...onLine,
    method: "put",
    operationId: "defineLine",
    summary: "Define or replace a line",
    description: "Stores the line and starts it, unless `autostart` is false. Answers after the first try at the " +
      "port: one that is absent for now leaves the line SUSPENDED, with the `reason`. An unchanged definition " +
      "disturbs nothing, and a refused one changes nothing.",
    access: "operate",
    conditional: true,
    body: { schema: definitionSchema, example: schemas.DEFINITION_EXAMPLE, required: true },
    answers: {
      200: { ...THE_LINE, description: "Replaced, or unchanged." },
      201: { ...THE_LINE, description: "Defined." },
    },
    refusals: DEFINITION_REFUSALS,
  }, async (request) => {
    const onlyNew = request.header("if-none-match") === "*";
    const { line, created } = await request.operator.define(request.param("line"), request.body, onlyNew).catch(
      (error) => {
        const exists = error instanceof CommandRefusal && error.fault === "exists";
        throw exists ? new HttpRefusal(412, error.error, error.message) : error;
      },
    );
    return json(detailOf(line, request.principal), created ? 201 : 200);
  });

  api.route({
    ...onLine,
    method: "get",
    operationId: "getLine",
    summary: "Show a line",
    description: "Its state, its definition, the settings in force and its stations. This is DEVICEINFO too.",
    access: "view",
    answers: { 200: THE_LINE },
  }, ({ line, principal }) => json(detailOf(line, principal)));

  api.route({
    ...onLine,
    method: "patch",
    operationId: "alterLine",
    summary: "Alter a line",
    description: "Changes the given keys of the stored definition, whole or not at all. The line stays started or " +
      "stopped, and keeps its connection if its port is the same.",
    access: "operate",
    body: { schema: changesSchema, example: { timeoutMs: 5000, speed: null }, required: true },
    answers: { 200: THE_LINE },
    refusals: DEFINITION_REFUSALS,
  }, async (request) => {
    const line = await request.operator.patch(request.param("line"), request.body);
    return json(detailOf(line, request.principal));
  });

  api.route({
    ...onLine,
    method: "delete",
    operationId: "deleteLine",
    summary: "Remove a line",
    description: "Stops the line and forgets it.",
    access: "operate",
    query: z.object({
      force: queryFlag().default(false).describe("Abort an open line, and delete its mailbox's messages"),
    }),
    answers: { 204: { description: "Removed." } },
    refusals: { 409: "The line is open, its mailbox holds messages, or it has a read unit (12)" },
  }, async (request) => {
    await request.operator.remove(request.param("line"), request.query.force);
    return noContent();
  });

  for (const { verb, command, ...words } of COMMANDS) {
    api.route({
      ...onLine,
      ...words,
      method: "post",
      path: `${LINE_PATH}/${verb}`,
      operationId: `${verb}Line`,
      access: "operate",
      answers: { 200: THE_LINE },
    }, async (request) => {
      await request.operator[command](request.param("line"));
      return json(detailOf(request.line, request.principal));
    });
  }

  api.route({
    method: "get",
    path: `${LINE_PATH}/stats`,
    operationId: "getStatistics",
    tag: "Monitoring",
    summary: "Show a line's counters",
    description: "Envoy's statistics. For counts that only go up, see the line's `totals` and `/metrics`.",
    access: "view",
    answers: { 200: THE_COUNTERS },
  }, ({ line }) => json(line.statistics.sample()));

  api.route({
    method: "post",
    path: `${LINE_PATH}/stats/reset`,
    operationId: "resetStatistics",
    tag: "Monitoring",
    summary: "Zero a line's counters",
    description: "Gives the counters, then zeroes them.",
    access: "operate",
    answers: { 200: THE_COUNTERS },
  }, async (request) => json(await request.operator.resetStatistics(request.param("line"))));
}
