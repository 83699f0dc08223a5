import type { Gateway } from "../lines/gateway.ts";
import { messageOf } from "../lines/refusal.ts";
import type { TokenRing } from "../lines/tokens.ts";
import { createApi } from "./app.ts";

/** How long a stopping server waits for clients that are slow to take their answers. */
const DRAIN_MS = 400;

export interface ListenOptions {
  readonly hostname: string;
  readonly port: number;
  /** In PEM. */
  readonly tls?: { readonly cert: string; readonly key: string };
}

export interface Server {
  /** Such as `http://127.0.0.1:8470`. */
  readonly url: string;
  /** Starts answering. Requests that came earlier have been waiting. */
  serve(gateway: Gateway, tokens: TokenRing): void;
  close(): Promise<void>;
}

/** Binds the address. That comes before any line starts, so that a taken address changes nothing. */
export function listen({ hostname, port, tls }: ListenOptions): Server {
  type Handler = (request: Request) => Response | Promise<Response>;
  const ready = Promise.withResolvers<Handler>();
  let handle: Handler = async (request) => (await ready.promise)(request);
  const host = hostname.includes(":") ? `[${hostname}]` : hostname;
  let server: Deno.HttpServer<Deno.NetAddr>;
  try {
    server = Deno.serve({ hostname, port, ...tls, tcpBacklog: 4096, onListen() {} }, (request) => handle(request));
  } catch (error) {
    throw new Error(`cannot ${tls ? "serve HTTPS" : "listen"} on ${host}:${port}: ${messageOf(error)}`);
  }
  return {
    url: `${tls ? "https" : "http"}://${host}:${server.addr.port}`,
    serve(gateway, tokens) {
      ready.resolve(handle = createApi(gateway, tokens).app.fetch);
    },
    async close() {
      const drained = Promise.withResolvers<void>();
      const timer = setTimeout(drained.resolve, DRAIN_MS);
      await Promise.race([server.shutdown(), drained.promise]);
      clearTimeout(timer);
    },
  };
}
