import { z } from "@hono/zod-openapi";
import { VERSION } from "../base/version.ts";
import { problemExamples } from "./describe-route.ts";
import { withPortableSchemas } from "./portable-schemas.ts";
import { type Api, json } from "./route.ts";

const DESCRIPTION = `Linegate lets services talk to legacy serial equipment over HTTP.

Define a line, then either give it a **mailbox** and exchange whole messages, or OPEN it and make Envoy's **calls**.

- Bytes are base64. Times are milliseconds. An empty body counts as \`{}\`.
- What happened on the line is a 200 with an \`error\` number. A request that was refused before anything started is
  a 4xx or 503 \`application/problem+json\` with the same numbers.
- Neither a wait that runs out nor a dropped connection cancels an operation. With an \`Idempotency-Key\`, a repeated
  request gets the first one's result.
- Until a token is created the gateway listens on loopback only, and needs none.`;

const TAGS = [
  { name: "Mailbox", description: "Send and receive whole messages, with no line states" },
  { name: "Lines", description: "Define, show, start and stop lines" },
  { name: "Calls", description: "Envoy's file-system calls on an open line" },
  { name: "Monitoring", description: "Counters, traces, events and metrics" },
  { name: "Management", description: "SPI command buffers and SCF" },
  { name: "Gateway", description: "The gateway as a whole" },
];

function serversAt(url: string): { url: string; description: string }[] {
  return [{ url, description: "The gateway that serves this document" }];
}

export function documentOf({ app }: Api): object {
  return withPortableSchemas(app.getOpenAPI31Document({
    openapi: "3.1.0",
    info: { title: "Linegate", version: VERSION, description: DESCRIPTION },
    servers: serversAt("/"),
    tags: TAGS,
  }));
}

export function addOpenApiRoute(api: Api): void {
  api.app.openAPIRegistry.registerComponent("securitySchemes", "bearer", {
    type: "http",
    scheme: "bearer",
    description: "A token from `linegate token create`. Not needed until one has been created.",
  });
  for (const [name, example] of Object.entries(problemExamples())) {
    api.app.openAPIRegistry.registerComponent("examples", name, example);
  }
  let document: object | undefined;
  api.route({
    method: "get",
    path: "/openapi.json",
    operationId: "getOpenApiDocument",
    tag: "Gateway",
    summary: "Read this document",
    description: "The OpenAPI 3.1 document, made from the schemas that check requests.",
    access: "public",
    answers: {
      200: {
        description: "The document.",
        schema: z.record(z.string(), z.unknown()).meta({ id: "OpenApiDocument" }),
        example: { openapi: "3.1.0" },
      },
    },
  }, (request) => json({ ...document ??= documentOf(api), servers: serversAt(request.publicPath("") || "/") }));
}
