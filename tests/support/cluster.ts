/** Real nodes on one database, each of which reaches it through a proxy that a test can cut. */
import { eventually, startGateway } from "./gateway-process.ts";
import { urlOf } from "./postgres.ts";
import { startTcpProxy } from "./tcp-proxy.ts";

export async function startNode(name, store, { args = [], token = undefined } = {}) {
  const gateway = await startGateway({ args: ["--store", store, "--node", name, ...args], token });
  return {
    ...gateway,
    name,
    pause: () => Deno.kill(gateway.pid, "SIGSTOP"),
    resume: () => Deno.kill(gateway.pid, "SIGCONT"),
    async [Symbol.asyncDispose]() {
      await gateway.stop("SIGKILL");
      await gateway[Symbol.asyncDispose]();
    },
  };
}

/** `ports` are the database's. `cluster.a` is the node that has that name now. */
export async function startCluster(names, { ports, database = undefined, isProxied = false, ...options }) {
  const stack = new AsyncDisposableStack();
  const proxies = {};
  const cluster = {
    /** Starts a node, or starts it again. */
    async start(name, more = {}) {
      if (isProxied) proxies[name] ??= (await Promise.all(ports.map(startTcpProxy))).map((proxy) => stack.use(proxy));
      const store = urlOf(proxies[name]?.map(({ port }) => port) ?? ports, database);
      return cluster[name] = stack.use(await startNode(name, store, { ...options, ...more }));
    },
    /** See `startTcpProxy`. */
    setPathToDatabase: (name, mode) => proxies[name].forEach((proxy) => proxy.set(mode)),
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
  const failed = (await Promise.allSettled(names.map((name) => cluster.start(name)))).find(({ reason }) => reason);
  if (!failed) return cluster;
  await stack.disposeAsync();
  throw failed.reason;
}

/** The line's status, once `isSo` holds of it. Refusals during a takeover are waited out. */
export function lineOnce(node, name, isSo) {
  return eventually(async () => {
    const { status, body } = await node.request("GET", `/v1/lines/${name}`);
    return status === 200 && isSo(body) && body;
  }, `line ${name} with ${isSo}`);
}

/** A device server that takes every connection, and keeps what each has brought. */
export function startDevice() {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const calls = [];
  const accepting = (async () => {
    for await (const connection of listener) {
      const call = { connection, heard: "", isOpen: true };
      calls.push(call);
      call.ended = (async () => {
        for await (const text of connection.readable.pipeThrough(new TextDecoderStream())) call.heard += text;
      })().catch(() => {}).then(() => call.isOpen = false);
    }
  })();
  return {
    port: `tcp://127.0.0.1:${listener.addr.port}`,
    calls,
    open: () => calls.filter(({ isOpen }) => isOpen),
    heard: () => calls.map(({ heard }) => heard).join(""),
    async send(text) {
      const { connection } = await eventually(() => calls.findLast(({ isOpen }) => isOpen));
      await connection.write(new TextEncoder().encode(text));
    },
    async [Symbol.asyncDispose]() {
      listener.close();
      await accepting;
      for (const { connection, isOpen } of calls) if (isOpen) connection.close();
      await Promise.all(calls.map(({ ended }) => ended));
    },
  };
}
