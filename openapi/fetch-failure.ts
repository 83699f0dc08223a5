/** What a failed `fetch` says of its request, on Node and on Deno. */

/** Node's codes for a connection that was never made. */
const NOT_CONNECTED = ["ECONNREFUSED", "ENOTFOUND", "EAI_AGAIN", "UND_ERR_CONNECT_TIMEOUT"];
/** Deno has only words for it. */
const NOT_CONNECTED_IN_DENO = "client error (Connect)";

/** `fetch` says only "fetch failed", and keeps the reason in `cause`. */
export function reasonOf(thrown: unknown): string {
  if (!(thrown instanceof Error)) return String(thrown);
  return thrown.cause instanceof Error && thrown.cause.message ? reasonOf(thrown.cause) : thrown.message;
}

/** No connection was made, so the request cannot have taken effect. */
export function neverConnected(thrown: unknown): boolean {
  if (!(thrown instanceof Error)) return false;
  const { code = "", syscall, message, cause } = thrown as Error & { code?: string; syscall?: string };
  return NOT_CONNECTED.includes(code) || syscall === "connect" || message.includes(NOT_CONNECTED_IN_DENO) ||
    neverConnected(cause);
}

/**
 * When a connection that it has used before breaks, Deno's `fetch` sends the request again and reports only the second
 * failure. A gateway that stored a message and died would then seem never to have been reached. A body that is a
 * stream cannot be sent twice, so each request that has an Idempotency-Key gets one.
 */
export function sentOnlyOnce(init: RequestInit): RequestInit {
  if (!("Deno" in globalThis) || !new Headers(init.headers).has("idempotency-key")) return init;
  const bytes = new Response(init.body ?? "{}").arrayBuffer();
  const body = new ReadableStream<Uint8Array>({
    async start(controller) {
      controller.enqueue(new Uint8Array(await bytes));
      controller.close();
    },
  });
  return { ...init, body };
}
