/**
 * A terminal server that takes any number of connections to one wire. Each of them hears the station, so a former owner
 * has every chance to answer, and is caught if it does. The station never learns that a connection has changed.
 */
import { once } from "node:events";
import { connect, createServer } from "node:net";

/** The wire's delay, which keeps an exchange under way at nearly every moment. */
const CROSSING_MS = 8;
/** What a former owner wrote before it closed may be read just after its successor has connected. */
const SAME_TURN_MS = 20;

export async function startTerminalServer(stationPort) {
  const station = connect(stationPort, "127.0.0.1").setNoDelay().on("error", () => {});
  await once(station, "connect");
  const [callers, superseded, lateWrites] = [new Set(), new WeakSet(), []];
  const cross = (action) => setTimeout(action, CROSSING_MS);
  station.on("data", (bytes) => cross(() => callers.forEach((caller) => caller.write(bytes))));
  const server = createServer((caller) => {
    const earlier = [...callers];
    setTimeout(() => setTimeout(() => earlier.forEach((each) => superseded.add(each)), SAME_TURN_MS), SAME_TURN_MS);
    callers.add(caller.setNoDelay());
    caller.on("data", (bytes) => {
      if (superseded.has(caller)) lateWrites.push(bytes.toString("hex"));
      cross(() => station.write(bytes));
    });
    caller.on("error", () => {}).on("close", () => callers.delete(caller));
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  return {
    port: `tcp://127.0.0.1:${server.address().port}`,
    /** What came on a connection after a newer one was made, in hex. */
    lateWrites,
    async [Symbol.asyncDispose]() {
      for (const socket of [station, ...callers]) socket.destroy();
      await new Promise((resolve) => server.close(resolve));
      await new Promise((resolve) => setTimeout(resolve, 3 * SAME_TURN_MS));
    },
  };
}
