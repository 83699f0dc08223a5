/** The gateway as a whole: its health, its metrics, and what it has to offer. */
import { z } from "@hono/zod-openapi";
import { VERSION } from "../../base/version.ts";
import { findPorts } from "../../gateway/ports.ts";
import { ROLES } from "../../gateway/tokens.ts";
import { protocolReference } from "../../lines/config/reference.ts";
import { attributesSchema } from "../../lines/config/schema.ts";
import { PROTOCOL_NAMES } from "../../protocols/registry.ts";
import { DISCIPLINES } from "../../protocols/row.ts";
import { type Api, json } from "../route.ts";

const portSchema = z.object({
  path: z.string(),
  stablePath: z.string().optional().describe("A path that stays the same when the adapter is plugged in elsewhere"),
  driver: z.string().optional(),
  description: z.string().optional(),
  manufacturer: z.string().optional(),
  serialNumber: z.string().optional(),
  line: z.string().optional().describe("The line that holds it"),
}).meta({ id: "SerialPort" });

const protocolSchema = z.object({
  name: z.enum(PROTOCOL_NAMES),
  title: z.string(),
  synchronous: z.boolean(),
  multipoint: z.boolean(),
  discipline: z.enum(DISCIPLINES).describe("Who may send when: either end by bidding, by polls, or at any time"),
  typesFields: z.boolean().describe("What a person types is sent as `fields`, and not as `text`"),
  calls: z.array(z.string()),
  controls: z.record(z.string(), z.int()).describe("Its CONTROL operations, by name"),
  attributes: z.array(z.object({
    name: z.string(),
    meaning: z.string(),
    type: z.object({
      kind: z.enum(["boolean", "integer", "number", "enum", "bytes", "string", "mailbox", "frames", "nodes", "modem"]),
      min: z.number().optional(),
      max: z.number().optional(),
      maxLength: z.int().optional(),
      values: z.array(z.union([z.string(), z.number()])).optional(),
    }),
    default: z.unknown(),
    inert: z.boolean().describe("It is stored, and has no effect"),
  })),
}).meta({ id: "Protocol" });

const profileSchema = z.object({ name: z.string(), template: z.string(), attributes: attributesSchema }).meta({
  id: "Profile",
});

export function addGatewayRoutes(api: Api): void {
  const { gateway } = api;
  const showing = { method: "get", tag: "Gateway" } as const;

  api.route({
    ...showing,
    path: "/healthz",
    operationId: "getHealth",
    summary: "Check that the gateway is up",
    description: "Needs no token, and says nothing of the lines: one that is down does not make the gateway unhealthy.",
    access: "public",
    answers: {
      200: {
        description: "It is up.",
        schema: z.object({
          status: z.literal("ok"),
          version: z.string(),
          tokenRequired: z.boolean(),
          storeId: z.string().describe("The same on all nodes of one database, and on no other gateway"),
        }).meta({ id: "GatewayHealth" }),
        example: { status: "ok", version: "1.0.0", tokenRequired: false, storeId: "5f0c2d9e41b7a836" },
      },
    },
  }, () => {
    const { tokenRequired } = api.accessControl;
    return json({ status: "ok", version: VERSION, tokenRequired, storeId: gateway.store.id });
  });

  api.route({
    ...showing,
    tag: "Monitoring",
    path: "/metrics",
    operationId: "getMetrics",
    summary: "Read the metrics",
    description: "In Prometheus's text format. Its counters only go up.",
    access: "observe",
    answers: {
      200: {
        description: "The metrics.",
        content: { "text/plain": { schema: z.string(), example: 'linegate_messages_sent_total{line="ENV1"} 12\n' } },
      },
    },
  }, async () => (await import("../metrics.ts")).metricsOf(gateway));

  api.route({
    ...showing,
    path: "/v1/whoami",
    operationId: "getCaller",
    summary: "Show who the caller is",
    description: "The token's name and role. With no token set up, every local caller is the operator `local`.",
    access: "view",
    answers: {
      200: {
        description: "The caller.",
        schema: z.object({ name: z.string(), role: z.enum(ROLES), lines: z.array(z.string()).optional() }).meta({
          id: "Caller",
        }),
        example: { name: "billing", role: "application", lines: ["ENV1"] },
      },
    },
  }, ({ principal: { name, role, lines } }) => json({ name, role, lines }));

  api.route({
    ...showing,
    path: "/v1/ports",
    operationId: "listPorts",
    summary: "List the serial ports",
    description: "The serial ports found on the gateway's machine. None is opened.",
    access: "observe",
    answers: {
      200: {
        description: "The ports.",
        schema: z.object({ ports: z.array(portSchema) }).meta({ id: "PortList" }),
        example: { ports: [{ path: "/dev/ttyUSB0", driver: "ftdi_sio", line: "ENV1" }] },
      },
    },
  }, () => json({ ports: findPorts(gateway.catalogue.lines) }));

  const [firstProtocol] = protocolReference();
  api.route({
    ...showing,
    path: "/v1/protocols",
    operationId: "listProtocols",
    summary: "List the protocols and their attributes",
    description: "What each protocol offers and which keys its definitions take. Burroughs is listed twice: " +
      "asynchronous and synchronous.",
    access: "view",
    answers: {
      200: {
        description: "The protocols.",
        schema: z.object({ protocols: z.array(protocolSchema) }).meta({ id: "ProtocolList" }),
        example: { protocols: [{ ...firstProtocol, attributes: firstProtocol.attributes.slice(0, 1) }] },
      },
    },
  }, () => json({ protocols: protocolReference() }));

  api.route({
    ...showing,
    path: "/v1/profiles",
    operationId: "listProfiles",
    summary: "List the profiles",
    description: "Envoy's five, and those added by ADD PROFILE.",
    access: "view",
    answers: {
      200: {
        description: "The profiles.",
        schema: z.object({ profiles: z.array(profileSchema) }).meta({ id: "ProfileList" }),
        example: { profiles: [{ name: "PENVBSC", template: "PENVBSC", attributes: {} }] },
      },
    },
  }, async () => {
    await gateway.cluster?.directory.refresh();
    return json({ profiles: gateway.catalogue.profiles });
  });
}
