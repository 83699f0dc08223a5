import { RealClock } from "../../base/real-clock.ts";
import { openPort } from "../../drivers/registry.ts";

export const FORMAT_8N1 = {
  speed: 115_200,
  dataBits: 8,
  parity: "none",
  stopBits: 1,
  flowControl: "none",
  synchronous: false,
};

/**
 * A port in the test's own process, which records what it is told. Give it the `farEnd` of a line; or `pty://NAME` or
 * `tcp-listen://127.0.0.1:0`, and give the line its `path`.
 */
export async function openFarEnd(
  address,
  { format = {}, clock = undefined, owner = "a test", signal = undefined, keepWaitingInput = false } = {},
) {
  const ownClock = new RealClock();
  let wake = () => {};
  const far = {
    /** Bytes that have come and were not taken. */
    heard: [],
    /** Everything else, such as `["fault", "break", 0]` or `["lost", reason]`. */
    told: [],
    /** Set this to take the bytes as they come, in place of `heard`. */
    onData: undefined,
    port: undefined,
    path: undefined,

    /** Resolves when the last byte has left. */
    send(bytes) {
      const wire = typeof bytes === "string" ? new TextEncoder().encode(bytes) : Uint8Array.from(bytes);
      return new Promise((resolve, reject) => far.port.write(wire, (why) => why ? reject(new Error(why)) : resolve()));
    },

    async until(isSo, what = String(isSo), limitMs = 20_000) {
      const deadline = Date.now() + limitMs;
      while (!isSo()) {
        if (Date.now() > deadline) throw new Error(`never saw ${what}; heard ${far.heard.slice(0, 80)}, ${far.told}`);
        let timer;
        await new Promise((resolve) => timer = setTimeout(wake = resolve, 20));
        clearTimeout(timer);
      }
    },

    /** The next `count` bytes. */
    async take(count) {
      await far.until(() => far.heard.length >= count, `${count} bytes`);
      return far.heard.splice(0, count);
    },

    /** The first report of this kind, without its name. */
    async report(kind) {
      await far.until(() => far.told.some(([name]) => name === kind), kind);
      return far.told.splice(far.told.findIndex(([name]) => name === kind), 1)[0].slice(1);
    },

    async [Symbol.asyncDispose]() {
      await far.port?.close();
      ownClock.stop();
    },
  };
  const note = (kind) => (...details) => {
    far.told.push([kind, ...details]);
    wake();
  };
  const listener = {
    data(bytes) {
      if (far.onData) return far.onData(bytes.slice());
      for (const byte of bytes) far.heard.push(byte);
      wake();
    },
    fault: note("fault"),
    signalsChanged: note("signals"),
    callerLeft: note("callerLeft"),
    lost: note("lost"),
  };
  try {
    const options = { format: { ...FORMAT_8N1, ...format }, listener, clock: clock ?? ownClock, owner, signal };
    far.port = await openPort(address, { ...options, keepWaitingInput });
  } catch (error) {
    ownClock.stop();
    throw error;
  }
  far.path = far.port.farEnd;
  return far;
}
