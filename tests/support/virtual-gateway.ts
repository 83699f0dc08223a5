import { createApi } from "../../api/app.ts";
import { Gateway, type GatewayOptions } from "../../gateway/gateway.ts";
import { SqliteStore } from "../../store/sqlite/sqlite-store.ts";
import { VirtualClock } from "./virtual-clock.ts";

/** A whole gateway, routes and all, on a virtual clock and an in-memory store. It opens no socket. */
export async function virtualGateway(options: Partial<GatewayOptions> & { clock?: VirtualClock } = {}) {
  const clock = options.clock ?? new VirtualClock();
  const store = options.store ?? SqliteStore.inMemory();

  /** Moves time on until the promise settles. */
  async function settle<T>(promise: Promise<T>, limitMs = 600_000): Promise<T> {
    let settled = false;
    promise.then(() => settled = true, () => settled = true);
    if (!await clock.runUntil(() => settled, limitMs)) throw new Error(`nothing happened in ${limitMs} ms`);
    return promise;
  }

  const gateway = await settle(Gateway.start({ ...options, clock, store }));
  const { app } = createApi(gateway);

  async function send(method: string, path: string, body?: unknown, headers?: Record<string, string>) {
    const response = await app.request(path, {
      method,
      headers,
      body: body === undefined ? body : JSON.stringify(body),
    });
    const text = await response.text();
    return { status: response.status, body: text ? JSON.parse(text) : {} };
  }

  return {
    clock,
    store,
    gateway,
    settle,
    /** Makes a request, and moves time on until it is answered. */
    request: (...request: Parameters<typeof send>) => settle(send(...request)),
    async [Symbol.asyncDispose]() {
      await settle(gateway.stop());
      if (!options.store) await store.close();
    },
  };
}

export type VirtualGateway = Awaited<ReturnType<typeof virtualGateway>>;
