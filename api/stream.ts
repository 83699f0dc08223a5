/** Server-sent events that are fetched by cursor as the client reads, so a client that never reads costs nothing. */
import { z } from "@hono/zod-openapi";
import { ERROR, Refusal } from "../base/errors.ts";
import type { WaitLimit } from "../base/notifier.ts";
import { HttpRefusal } from "./problem.ts";
import type { CheckedRequest } from "./route.ts";

const HEARTBEAT_MS = 15_000;
export const MOST_STREAMS = 2000;

let streams = 0;

export function eventStreamContent(what: string): { "text/event-stream": { schema: z.ZodString } } {
  const description = `With \`Accept: text/event-stream\`: ${what}, each as the JSON \`data\` of an event whose ` +
    "`id` is its `seq`.";
  return { "text/event-stream": { schema: z.string().describe(description) } };
}

/** Where a stream resumes. A reconnecting EventSource repeats its query, so the header wins. */
export function resumePoint(request: CheckedRequest<{ after?: number }>): number | undefined {
  const id = request.header("last-event-id");
  if (!id) return request.query.after;
  if (!/^\d{1,15}$/.test(id)) throw new Refusal(ERROR.BAD_PARAMETER, "Last-Event-ID must be a seq");
  return Number(id);
}

export interface Feed {
  /** The next items, oldest first; none if the wait runs out. */
  next(waitLimit: WaitLimit): Promise<readonly { readonly seq: number }[]>;
  isClosed(): boolean;
}

export function streamOf(request: CheckedRequest, feed: Feed): Response {
  if (streams >= MOST_STREAMS) throw new HttpRefusal(503, ERROR.NO_ROOM, `${MOST_STREAMS} streams are open`);
  const headers = { "content-type": "text/event-stream", "cache-control": "no-store", "x-accel-buffering": "no" };
  if (request.c.req.raw.method === "HEAD") return new Response(null, { headers });
  streams++;
  const ended = new AbortController();
  ended.signal.addEventListener("abort", () => streams--);
  request.signal.addEventListener("abort", () => ended.abort());
  const isStillAllowed = request.accessCheck();
  const encoder = new TextEncoder();
  const body = new ReadableStream<Uint8Array>({
    start: (controller) => controller.enqueue(encoder.encode("retry: 1000\n\n")),
    async pull(controller) {
      const items = await feed.next({ waitMs: HEARTBEAT_MS, signal: ended.signal }).catch(() => undefined);
      const isAllowed = await isStillAllowed();
      if (ended.signal.aborted) return;
      if (!items || !isAllowed || (items.length === 0 && feed.isClosed())) {
        ended.abort();
        return controller.close();
      }
      const text = items.map((item) => `id: ${item.seq}\ndata: ${JSON.stringify(item)}\n\n`).join("");
      controller.enqueue(encoder.encode(text || ": still here\n\n"));
    },
    cancel: () => ended.abort(),
  }, { highWaterMark: 0 });
  return new Response(body, { headers });
}
