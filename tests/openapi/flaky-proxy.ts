/** A TCP proxy in front of a test's own gateway, which loses the answers that the test chooses. */
import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";

/** The gateway has acted in each case. `drop`: no answer; `cut`: all but its end; `stall`: silence. */
export type Fate = "pass" | "drop" | "cut" | "stall";

export async function startProxy(gatewayUrl: string) {
  const sockets = new Set<Socket>();
  const server = createServer((client) => {
    const gateway = connect(Number(new URL(proxy.gatewayUrl).port), "127.0.0.1");
    let request: string | undefined;
    let fate: Fate = "pass";
    for (const [socket, other] of [[client, gateway], [gateway, client]]) {
      sockets.add(socket.setNoDelay());
      socket.on("error", () => {}).on("close", () => {
        sockets.delete(socket);
        other.end();
      });
    }
    client.on("data", (bytes) => {
      const line = /^([A-Z]+ \S+) HTTP\/1/.exec(bytes.toString("latin1"))?.[1];
      if (line) proxy.requests.push(request = line);
      gateway.write(bytes);
    });
    gateway.on("data", (bytes) => {
      if (request) fate = proxy.fateOf(request, Number(bytes.toString("latin1", 9, 12)));
      if (request && fate !== "pass") proxy.lost++;
      request = undefined;
      if (fate === "pass") client.write(bytes);
      else if (fate === "drop") client.destroy();
      else if (fate === "cut" && !client.writableEnded) client.end(bytes.subarray(0, -3));
    });
  }).listen(0, "127.0.0.1");
  await once(server, "listening");

  const proxy = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    /** Change it when the gateway has started again on another port. */
    gatewayUrl,
    /** Such as `POST /v1/lines/A/outbox?waitMs=0`. */
    requests: [] as string[],
    lost: 0,
    fateOf: (_request: string, _status: number): Fate => "pass",
    dropConnections: () => sockets.forEach((socket) => socket.destroy()),
    async [Symbol.asyncDispose]() {
      proxy.dropConnections();
      await new Promise((resolve) => server.close(resolve));
    },
  };
  return proxy;
}

/** Loses every other answer to each kind of request, by turns in each of the `ways`. */
export function everyOther(...ways: Fate[]) {
  const seen = new Map<string, number>();
  return (request: string): Fate => {
    const kind = request.replace(/\d+/g, "");
    const count = seen.get(kind) ?? 0;
    seen.set(kind, count + 1);
    return count % 2 === 0 ? ways[count / 2 % ways.length] : "pass";
  };
}
