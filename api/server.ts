import { messageOf } from "../base/refusal.ts";
import type { Gateway } from "../gateway/gateway.ts";
import type { TokenRing } from "../gateway/tokens.ts";
import { createApi } from "./app.ts";
import type { Forwarder } from "./cluster/forwarder.ts";
import { endOfTurn } from "./end-of-turn.ts";

/** How long a stopping server waits for clients that are slow to take their answers. */
const DRAIN_MS = 400;
const REBIND_MS = 500;

export interface ListenOptions {
  readonly hostname: string;
  readonly port: number;
  /** In PEM. */
  readonly tls?: { readonly cert: string; readonly key: string };
  readonly warn?: (message: string) => void;
}

export interface Server {
  /** Such as `http://127.0.0.1:8470`. */
  readonly url: string;
  /** Starts answering. Requests that came earlier have been waiting. */
  serve(gateway: Gateway, tokens: TokenRing, forwarder?: Forwarder): void;
  close(): Promise<void>;
}

/** Binds the address. That comes before any line starts, so that a taken address changes nothing. */
export function listen({ hostname, port, tls, warn }: ListenOptions): Server {
  type Handler = (request: Request) => Response | Promise<Response>;
  const ready = Promise.withResolvers<Handler>();
  let handle: Handler = async (request) => (await ready.promise)(request);
  const host = hostname.includes(":") ? `[${hostname}]` : hostname;
  let server: Deno.HttpServer<Deno.NetAddr>;
  let retry: ReturnType<typeof setTimeout> | undefined;
  let isClosed = false;

  /** Requests that arrive together start once all sockets are read, which keeps the processor's caches warm. */
  function answer(request: Request): Promise<Response> {
    return endOfTurn().then(() => handle(request));
  }

  function bind(port: number): void {
    server = Deno.serve({ hostname, port, ...tls, tcpBacklog: 4096, onListen() {} }, answer);
    server.finished.catch(bindAgain);
  }

  /** Deno's server ends when it cannot accept, as for want of descriptors. That must not take the lines with it. */
  function bindAgain(cause: unknown): void {
    if (isClosed) return;
    warn?.(`cannot take connections, and will try again in ${REBIND_MS} ms: ${messageOf(cause)}`);
    retry = setTimeout(() => {
      try {
        bind(server.addr.port);
      } catch (error) {
        bindAgain(error);
      }
    }, REBIND_MS);
  }

  try {
    bind(port);
  } catch (error) {
    throw new Error(`cannot ${tls ? "serve HTTPS" : "listen"} on ${host}:${port}: ${messageOf(error)}`);
  }
  return {
    url: `${tls ? "https" : "http"}://${host}:${server!.addr.port}`,
    serve(gateway, tokens, forwarder) {
      ready.resolve(handle = createApi(gateway, tokens, forwarder).app.fetch);
    },
    async close() {
      isClosed = true;
      clearTimeout(retry);
      const drained = Promise.withResolvers<void>();
      const timer = setTimeout(drained.resolve, DRAIN_MS);
      await Promise.race([server.shutdown().catch(() => {}), drained.promise]);
      clearTimeout(timer);
    },
  };
}
