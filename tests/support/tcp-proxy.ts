/** A proxy in front of a test's own server on loopback, which can lose what goes either way. */
import { once } from "node:events";
import { connect, createServer } from "node:net";

/** `silent` passes nothing, as a cut cable; `no-answers` passes requests only; `refusing` closes each connection. */
type Mode = "passing" | "silent" | "no-answers" | "refusing";

/** A function gives the port for each new connection. */
export async function startTcpProxy(serverPort: number | (() => number)) {
  const sockets = new Set();
  let mode: Mode = "passing";
  const server = createServer((client) => {
    if (mode === "refusing") return client.destroy();
    const upstream = connect(typeof serverPort === "number" ? serverPort : serverPort(), "127.0.0.1");
    for (const [from, to, lossy] of [[client, upstream, ["silent"]], [upstream, client, ["silent", "no-answers"]]]) {
      // A stream that has lost bytes cannot go on.
      let hasLost = false;
      sockets.add(from.setNoDelay());
      from.on("data", (bytes) => (hasLost ||= lossy.includes(mode)) || to.write(bytes));
      from.on("error", () => {}).on("close", () => {
        sockets.delete(from);
        if (!lossy.includes(mode)) to.end();
      });
    }
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const dropConnections = () => sockets.forEach((socket) => socket.destroy());
  return {
    port: server.address().port,
    set(next: Mode) {
      mode = next;
      if (next === "refusing") dropConnections();
    },
    async [Symbol.asyncDispose]() {
      dropConnections();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}
