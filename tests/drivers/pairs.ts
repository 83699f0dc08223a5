/** For each driver, a port and something at its far end. */
import { RealClock } from "../../base/real-clock.ts";
import { escaped } from "../../drivers/rfc2217/telnet.ts";
import { openFarEnd } from "../support/far-end.ts";
import { rfc2217Server } from "../support/rfc2217-server.ts";

const LISTEN = "tcp-listen://127.0.0.1:0";
const unique = (scheme) => `${scheme}://test-${crypto.randomUUID()}`;

/** A far end that a line can be pointed at: `address` for the line, `send`, `heard` and `vanish`. */
export const FAR_ENDS = {
  "a tty by its path": async () => {
    const far = await openFarEnd(unique("pty"));
    return Object.assign(far, { address: far.path, vanish: () => far.port.close() });
  },
  "tcp://": async () => {
    const far = await openFarEnd(LISTEN);
    return Object.assign(far, { address: far.path, vanish: () => far.port.close() });
  },
  "rfc2217://": async () => {
    const server = await rfc2217Server();
    const send = (bytes) => new Promise((resolve) => server.socket.write(escaped(Uint8Array.from(bytes)), resolve));
    return Object.assign(server, { send, vanish: () => server.socket.destroy() });
  },
  "virtual://": async (clock) => {
    const address = unique("virtual");
    return Object.assign(await openFarEnd(address, { clock }), { address });
  },
  "pty://": () => later(unique("pty")),
  "tcp-listen://": () => later(LISTEN),
};

/** A far end that can only join once the port has said where. */
function later(address) {
  let joined;
  return {
    address,
    async join(path) {
      await joined?.[Symbol.asyncDispose]();
      joined = await openFarEnd(path);
    },
    get heard() {
      return joined.heard;
    },
    send: (bytes) => joined.send(bytes),
    vanish: address === LISTEN ? () => joined.port.close() : undefined,
    [Symbol.asyncDispose]: async () => await joined?.[Symbol.asyncDispose](),
  };
}

export async function pairOf(kind, options = {}) {
  await using opened = new AsyncDisposableStack();
  const clock = opened.adopt(new RealClock(), (clock) => clock.stop());
  const far = opened.use(await FAR_ENDS[kind](clock));
  const near = opened.use(await openFarEnd(far.address, { ...options, clock }));
  await far.join?.(near.path);
  const kept = opened.move();
  return { near, far, clock, [Symbol.asyncDispose]: () => kept.disposeAsync() };
}
