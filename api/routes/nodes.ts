/** Several gateways on one database: who they are, whether this one is ready, and moving a line. */
import { z } from "@hono/zod-openapi";
import { ERROR } from "../../base/errors.ts";
import { MOVE_GRACE_MS } from "../../gateway/cluster/commands.ts";
import { nodesOf } from "../../gateway/cluster/status.ts";
import { detailOf } from "../../gateway/status.ts";
import { canonicalName } from "../../lines/config/names.ts";
import { HttpRefusal } from "../problem.ts";
import { type Api, json } from "../route.ts";
import { waitMsSchema } from "../schemas/common.ts";
import { LINE_EXAMPLE, lineSchema } from "../schemas/lines.ts";
import { LINE_PATH } from "./lines.ts";

const nodeSchema = z.object({
  name: z.string(),
  url: z.string().describe("Where the other nodes reach it"),
  alive: z.boolean().describe("Its lease holds"),
  lines: z.int().describe("How many lines it has"),
  version: z.string(),
}).meta({ id: "GatewayNode" });

const nodeListSchema = z.object({
  nodes: z.array(nodeSchema),
  synchronousStandby: z.boolean().optional().describe(
    "Each commit waits for a standby of the database. If not, a failover of the database can lose what was acknowledged",
  ),
}).meta({ id: "NodeList" });

export function addNodeRoutes(api: Api): void {
  const { gateway: { cluster }, forwarder } = api;

  api.route({
    method: "get",
    path: "/readyz",
    operationId: "getReadiness",
    tag: "Gateway",
    summary: "Check that the gateway can serve",
    description: "For a load balancer, and needs no token. A gateway on SQLite is ready whenever it is up.",
    access: "public",
    answers: {
      200: {
        description: "It is ready.",
        schema: z.object({ status: z.literal("ready") }).meta({ id: "Readiness" }),
        example: { status: "ready" },
      },
    },
    refusals: { 503: "Its database is away, its lease has lapsed, or it is stopping (66)" },
  }, () => {
    // The causes name the database's hosts, which a caller without a token is not told.
    if (cluster?.isLeaving) throw new HttpRefusal(503, ERROR.LINE_DOWN, "this node is stopping");
    if (cluster?.whyNotReady) throw new HttpRefusal(503, ERROR.LINE_DOWN, "this node cannot use its database");
    return json({ status: "ready" });
  });

  api.route({
    method: "get",
    path: "/v1/nodes",
    operationId: "listNodes",
    tag: "Gateway",
    summary: "List the nodes",
    description: "The gateways that share this one's database, in name order. None for a gateway on SQLite.",
    access: "observe",
    answers: {
      200: {
        description: "The nodes.",
        schema: nodeListSchema,
        example: {
          nodes: [{ name: "a", url: "https://a.example:8470", alive: true, lines: 12, version: "1.0.0" }],
          synchronousStandby: true,
        },
      },
    },
    refusals: { 503: "The database is away (59)" },
  }, async () => {
    await cluster?.directory.refresh();
    return json({
      nodes: cluster ? nodesOf(cluster) : [],
      synchronousStandby: cluster?.directory.hasSynchronousStandby,
    });
  });

  api.route({
    method: "post",
    path: `${LINE_PATH}/move`,
    operationId: "moveLine",
    tag: "Lines",
    summary: "Move a line to another node",
    description: "Waits for the message that is under way, closes the port and hands the line over. " +
      "Its opens end, as in a restart. A line that is on that node already is left alone.",
    access: "operate",
    query: z.object({ waitMs: waitMsSchema(MOVE_GRACE_MS, "a mailbox's message to end. It gets at least a second") }),
    body: {
      schema: z.strictObject({ node: z.string().describe("The node's name") }).meta({ id: "LineMove" }),
      example: { node: "b" },
      required: true,
    },
    answers: { 200: { description: "The line, on that node.", schema: lineSchema, example: LINE_EXAMPLE } },
    refusals: {
      400: "There is no such node, or it is not one of the line's `nodes` (590). The gateway stands alone (2)",
      409: "The node is not alive (160). The message has not ended: it goes on, and the line stays (12)",
    },
  }, async (request) => {
    const name = canonicalName(request.param("line"));
    await request.operator.move(name, request.body.node, request.query.waitMs);
    return await forwarder!.showLine(request.c.req.raw, name, () => json(detailOf(request.line, request.principal)));
  });
}
