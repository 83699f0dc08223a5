/** A gateway in this process, on a loopback port with real drivers. Every answer is held against its OpenAPI document. */
import assert from "node:assert/strict";
import { listen, type ListenOptions } from "../../api/server.ts";
import { RealClock } from "../../base/real-clock.ts";
import { Gateway, type GatewayOptions } from "../../gateway/gateway.ts";
import { createToken, revokeToken, TokenRing } from "../../gateway/tokens.ts";
import { SqliteStore } from "../../store/sqlite/sqlite-store.ts";
import { type Answer, clientOf, eventually } from "../support/gateway-process.ts";
import { contractOf } from "./contract.ts";

let contract: ReturnType<typeof contractOf> | undefined;

export async function served(options: Partial<GatewayOptions> = {}) {
  const [store, clock] = [SqliteStore.inMemory(), new RealClock()];
  const tokens = new TokenRing(store, clock);
  const server = listen({ hostname: "127.0.0.1", port: 0 } satisfies ListenOptions);
  const gateway = await Gateway.start({ store, clock, ...options });
  server.serve(gateway, tokens);
  contract ??= contractOf(await clientOf(server.url).ok("GET", "/openapi.json"));
  /** The ids of the operations that have answered with success. */
  const succeeded = new Set();

  const clientWith = (token?: string) => ({
    token,
    ...clientOf(server.url, token, (method, path, answer) => {
      const id = contract.checkAnswer(method, path, answer);
      if (id && answer.status < 300) succeeded.add(id);
    }),
  });

  return {
    ...clientWith(),
    contract,
    succeeded,
    clientWith,
    /** Creates a token, and gives a client that has it. */
    async grant(name: string, role, lines?: string[]) {
      const token = await createToken(store, { name, role, lines });
      await eventually(() => tokens.refresh().then(() => tokens.find(token)));
      return {
        ...clientWith(token),
        async revoke() {
          await revokeToken(store, name);
          await eventually(() => tokens.refresh().then(() => !tokens.find(token)));
        },
      };
    },
    async [Symbol.asyncDispose]() {
      await gateway.stop();
      await server.close();
      await store.close();
    },
  };
}

/** Checks that the answer is a problem document with this status and error number, and a cause that matches. */
export function assertProblem({ status, headers, body, text }: Answer, wanted: number, error: number, cause = /./) {
  assert.deepEqual([status, body?.status, body?.error], [wanted, wanted, error], text);
  assert.equal(headers.get("content-type"), "application/problem+json");
  assert.match(body.detail, cause);
}

/** Checks the given keys, and no others. An absent key counts as undefined. */
export function assertHas(actual: object, wanted: object) {
  const given = Object.fromEntries(Object.keys(wanted).map((key) => [key, actual[key]]));
  assert.deepEqual({ ...actual, ...given }, { ...actual, ...wanted });
}
