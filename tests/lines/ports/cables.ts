/** For each driver, a line of a gateway and equipment at its far end that can vanish and come back. */
import { eventually, scratchFolder } from "../../support/gateway-process.ts";
import { openFarEnd } from "../../support/far-end.ts";
import { rfc2217Server } from "../../support/rfc2217-server.ts";

export const unique = (scheme) => `${scheme}://test-${crypto.randomUUID()}`;
export const base64 = (bytes) => Uint8Array.from(bytes).toBase64();
export const bytesOf = (text) => [...Uint8Array.fromHex(text.replaceAll(" ", ""))];

/** No timer of the protocol runs out, however loaded the machine is. */
export const PATIENT = { timeoutMs: 60_000, speed: 115_200 };
export const BISYNC = { protocol: "bisync-point-to-point", ...PATIENT };
/** BISYNC transmissions in EBCDIC, with their SYNs and pad. */
export const WIRE = Object.fromEntries(
  Object.entries({ ENQ: "2D", ACK0: "10 70", ACK1: "10 61", EOT: "37", HELLO: "02 C8 C5 D3 D3 D6 03 0B 45" })
    .map(([name, hex]) => [name, bytesOf(`32 32 32 32 ${hex} FF`)]),
);

/** `plug` is given the line's `farEnd` once it has one. `peer` has `send` and `heard`. */
function cableOf(address, plug) {
  const cable = {
    address,
    peer: undefined,
    plug: async (farEnd) => void (cable.peer = await plug(farEnd)),
    unplug: async () => await cable.peer?.[Symbol.asyncDispose](),
    [Symbol.asyncDispose]: () => cable.unplug(),
  };
  return cable;
}

export const CABLES = {
  /** As udev's link to a USB adapter: it goes with the device, and comes back pointing at another. */
  async "a tty"() {
    const folder = scratchFolder();
    const link = `${folder.path}/adapter`;
    const cable = cableOf(link, async () => {
      const peer = await openFarEnd(unique("pty"));
      await Deno.symlink(peer.path, link);
      return peer;
    });
    await cable.plug();
    const { unplug } = cable;
    return Object.assign(cable, {
      unplug: () => Deno.remove(link).then(unplug),
      [Symbol.asyncDispose]: () => (folder[Symbol.dispose](), unplug()),
    });
  },
  async "tcp://"() {
    // Other tests listen on 127.0.0.1, so none takes the port while it is away.
    const cable = cableOf("tcp://127.0.0.2:0", () => openFarEnd(cable.address.replace("tcp", "tcp-listen")));
    await cable.plug();
    return Object.assign(cable, { address: cable.peer.path });
  },
  async "rfc2217://"() {
    let isAway = false;
    const peer = await rfc2217Server({ confirm: (_, value) => isAway ? void peer.socket.destroy() : value });
    return {
      address: peer.address,
      peer,
      plug: () => void (isAway = false),
      unplug: () => void (isAway = true, peer.socket?.destroy()),
      [Symbol.asyncDispose]: peer[Symbol.asyncDispose],
    };
  },
  "tcp-listen://": () => cableOf("tcp-listen://127.0.0.1:0", openFarEnd),
  "pty://": () => cableOf(unique("pty"), openFarEnd),
  "virtual://"(clock) {
    const address = unique("virtual");
    return cableOf(address, () => openFarEnd(address, { clock }));
  },
};

export const KINDS = Object.keys(CABLES);
/** The line loses its port when the far end goes. */
export const LOSABLE = ["a tty", "tcp://", "rfc2217://"];

/** Defines and opens a line with such a far end. `gateway.clock` is needed for a virtual wire. */
export async function cabledLine(gateway, kind, definition, name = "LINE") {
  const cable = await CABLES[kind](gateway.clock);
  const path = `/v1/lines/${name}`;
  const { line, open } = await gateway.openLine(name, { ...definition, port: cable.address });
  const status = () => gateway.ok("GET", path);
  const connected = () =>
    eventually(async () => {
      const { state, signals } = await status();
      return state === "STARTED" && signals.dsr && !cable.peer.port?.awaitingCaller;
    }, `${kind} is connected`);
  if (!cable.peer) await cable.plug(line.farEnd);
  await connected();
  return {
    cable,
    path,
    open,
    status,
    connected,
    call: (verb, body = undefined) => gateway.ok("POST", `${open}/${verb}`, body),
    /** Starts a call. Gives what collects its result. */
    async begin(verb, body = undefined) {
      const { id } = await gateway.ok("POST", `${open}/${verb}?waitMs=0`, body);
      return () => gateway.ok("GET", `${open}/operations/${id}?waitMs=60000`);
    },
    send: (bytes) => cable.peer.send(bytes),
    /** Sends, and waits until the line has had it. */
    async deliver(bytes) {
      const received = async () => (await status()).totals.bytesReceived;
      const before = await received();
      await cable.peer.send(bytes);
      await eventually(async () => await received() >= before + bytes.length);
    },
    async take(count) {
      await eventually(() => cable.peer.heard.length >= count, `${count} bytes at the far end of ${kind}`);
      return cable.peer.heard.splice(0, count);
    },
    async [Symbol.asyncDispose]() {
      // The far end of a pty goes first: once the line lets go, its path may be another test's.
      await cable[Symbol.asyncDispose]();
      await gateway.ok("DELETE", `${path}?force=true`);
    },
  };
}
