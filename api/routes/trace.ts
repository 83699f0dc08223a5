import { z } from "@hono/zod-openapi";
import { hexOf, traceAsPcapng, traceAsText } from "../../lines/monitor/trace-formats.ts";
import { captureOptionsSchema, type TraceRecord } from "../../lines/monitor/trace.ts";
import { prefersToJson } from "../headers.ts";
import { type Api, type CheckedRequest, json, noContent } from "../route.ts";
import { cursorSchema, queryInteger, timeSchema, waitMsSchema } from "../schemas/common.ts";
import { eventStreamContent, resumePoint, streamOf } from "../stream.ts";
import { LINE_PATH } from "./lines.ts";

const PCAPNG_TYPE = "application/x-pcapng";
const MOST_FRAMES = 10_000;

const frameSchema = z.object({
  seq: z.int().describe("Starts again when the gateway does"),
  time: timeSchema,
  direction: z.enum(["out", "in", "note"]).describe("A capture also has notes of calls, modem signals and events"),
  length: z.int().describe("The bytes on the wire, which a capture may have cut"),
  hex: z.string(),
  decoded: z.string(),
}).meta({ id: "TraceFrame" });

const EXAMPLE = {
  seq: 3,
  time: "2026-01-05T09:30:00.000Z",
  direction: "in",
  length: 5,
  hex: "32 32 10 61 FF",
  decoded: "ACK1",
};

function toFrame({ seq, time, direction, length, bytes, decoded }: TraceRecord): z.input<typeof frameSchema> {
  return { seq, time: new Date(time).toISOString(), direction, length, hex: hexOf(bytes), decoded };
}

function formatOf(request: CheckedRequest<{ format?: string }>): string {
  const accept = request.header("accept") ?? "";
  if (request.query.format) return request.query.format;
  if (prefersToJson(accept, PCAPNG_TYPE) || prefersToJson(accept, "application/pcapng")) return "pcapng";
  // Many libraries name JSON and then plain text, with no weights, and want JSON.
  const isText = prefersToJson(accept, "text/plain") && !/^application\/json\s*,/i.test(accept);
  return isText ? "text" : "json";
}

export function addTraceRoutes(api: Api): void {
  const onTrace = { path: `${LINE_PATH}/trace`, tag: "Monitoring", access: "operate" } as const;

  api.route({
    ...onTrace,
    method: "get",
    operationId: "getTrace",
    summary: "Read a line's trace",
    description: "What the line has sent and received, decoded. Its last 16 KiB are always kept.",
    resumable: true,
    query: z.object({
      after: cursorSchema("Give the frames after this seq. Left out: the newest ones"),
      waitMs: waitMsSchema(0, "a frame, if there is none yet"),
      limit: queryInteger(1, MOST_FRAMES).default(MOST_FRAMES).describe("The most frames to give"),
      source: z.enum(["recent", "capture"]).default("recent").describe("What is always kept, or the last capture"),
      format: z.enum(["json", "text", "pcapng"]).optional().describe("Default: by the Accept header, or else json"),
    }),
    answers: {
      200: {
        description: "The frames, oldest first.",
        schema: z.object({ frames: z.array(frameSchema) }).meta({ id: "TracePage" }),
        example: { frames: [EXAMPLE] },
        content: {
          "text/plain": { schema: z.string() },
          [PCAPNG_TYPE]: { schema: z.string().meta({ format: "binary" }) },
          ...eventStreamContent("the frames as they pass"),
        },
      },
    },
  }, async (request) => {
    const { line: { name, trace }, query } = request;
    if (request.wantsStream) {
      let after = resumePoint(request);
      return streamOf(request, {
        isClosed: () => trace.closed,
        async next(waitLimit) {
          const records = await trace.read({ ...query, after }, waitLimit);
          after = records.at(-1)?.seq ?? after;
          return records.map(toFrame);
        },
      });
    }
    const records = await trace.read(query, request.waitLimit());
    const format = formatOf(request);
    if (format === "json") return json({ frames: records.map(toFrame) });
    const headers = { "x-content-type-options": "nosniff", "cache-control": "no-store" };
    if (format === "text") {
      return new Response(traceAsText(records), {
        headers: { ...headers, "content-type": "text/plain; charset=utf-8" },
      });
    }
    return new Response(traceAsPcapng(name, records) as Uint8Array<ArrayBuffer>, {
      headers: {
        ...headers,
        "content-type": PCAPNG_TYPE,
        "content-disposition": `attachment; filename="${name}.pcapng"`,
      },
    });
  });

  const commands = [
    ["post", "start", "Start a capture", "Envoy's TRACE: a second trace of a chosen size, read with `source=capture`."],
    ["patch", "modify", "Change the running capture", "Changes the given options."],
    ["delete", "stop", "Stop the capture", "It stays readable until the next one starts."],
  ] as const;
  for (const [method, action, summary, description] of commands) {
    api.route({
      ...onTrace,
      method,
      operationId: `${action}Capture`,
      summary,
      description,
      body: action === "stop" ? undefined : { schema: captureOptionsSchema, example: { recordBytes: 256, wrap: true } },
      answers: { 204: { description: "Done." } },
      refusals: { 409: action === "start" ? "A capture is already running (160)" : "No capture is running (160)" },
    }, async (request) => {
      await request.operator.trace(request.param("line"), action, request.body);
      return noContent();
    });
  }
}
