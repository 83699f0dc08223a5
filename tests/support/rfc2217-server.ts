import { once } from "node:events";
import { createServer } from "node:net";

export const [IAC, DONT, DO, WONT, WILL, SB, SE, COM_PORT] = [255, 254, 253, 252, 251, 250, 240, 44];

const doubled = (bytes) => [...bytes].flatMap((byte) => byte === IAC ? [IAC, IAC] : byte);

/**
 * A terminal server on a free loopback port. `confirm(command, value)` gives the value to answer with, or undefined
 * for no answer. `negotiate(verb, option)` gives the verb to answer with; by default it agrees, every time.
 */
export async function rfc2217Server({
  confirm = (_command, value) => value,
  negotiate = (verb, _option) => ({ [WILL]: DO, [DO]: WILL })[verb],
} = {}) {
  const sockets = new Set();
  const peer = {
    address: "",
    socket: undefined,
    /** The data that has come. */
    heard: [],
    /** `[command, ...value]` and `[verb, option]`, with how much data came before each command in `commandsAt`. */
    commands: [],
    commandsAt: [],
    negotiations: [],
    raw: (...bytes) => void peer.socket.write(Uint8Array.from(bytes)),
    send: (bytes) => peer.raw(...doubled(bytes)),
    notify: (command, ...value) => peer.raw(IAC, SB, COM_PORT, 100 + command, ...doubled(value), IAC, SE),
    async [Symbol.asyncDispose]() {
      for (const socket of sockets) socket.destroy();
      await once(server.close(), "close");
    },
  };

  function* parse() {
    while (true) {
      const byte = yield;
      const verb = byte === IAC ? yield : undefined;
      if (verb === undefined || verb === IAC) {
        peer.heard.push(byte);
      } else if (verb === SB) {
        const bytes = [];
        for (let next = yield; next !== IAC || (yield) === IAC; next = yield) bytes.push(next);
        const [, command, ...value] = bytes;
        peer.commands.push([command, ...value]);
        peer.commandsAt.push(peer.heard.length);
        const answer = confirm(command, value);
        if (answer) peer.notify(command, ...answer);
      } else {
        const option = yield;
        peer.negotiations.push([verb, option]);
        const answer = negotiate(verb, option);
        if (answer) peer.raw(IAC, answer, option);
      }
    }
  }

  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(peer.socket = socket);
    const parser = parse();
    parser.next();
    socket.on("data", (bytes) => bytes.forEach((byte) => parser.next(byte))).on("error", () => {});
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  peer.address = `rfc2217://127.0.0.1:${server.address().port}`;
  return peer;
}
