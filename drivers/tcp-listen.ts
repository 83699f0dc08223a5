/** `tcp-listen://HOST:PORT`: a raw stream that the far end dials. It has one caller at a time. */
import { once } from "node:events";
import { type AddressInfo, createServer, type Server, type Socket } from "node:net";
import { refuseRs485 } from "./format.ts";
import { hold } from "./holds.ts";
import { type Port, PortError, type PortOptions } from "./port.ts";
import { QueuedPort, type Sent, SIGNALS_DOWN, SIGNALS_UP } from "./queued-port.ts";
import { causeOf, endpointOf, spellEndpoint, Stream } from "./socket.ts";

/** A caller that hangs up and redials at once may be heard calling before it is heard hanging up. */
const REDIAL_MS = 50;

class ListeningPort extends QueuedPort {
  override readonly hidesWire = true;
  override signals = SIGNALS_DOWN;
  override awaitingCaller = true;
  readonly farEnd: string;
  #stream: Stream | undefined;
  #secondCaller: { readonly socket: Socket; readonly timer: { cancel(): void } } | undefined;

  constructor(
    address: string,
    private readonly server: Server,
    options: PortOptions,
    private readonly letGo: () => void,
  ) {
    super(address, options);
    const bound = server.address() as AddressInfo;
    this.farEnd = `tcp://${spellEndpoint(bound.address, bound.port)}`;
    server.on("connection", (socket) => this.#called(socket));
    // A failed accept costs that caller its call, and nobody else anything.
    server.on("error", () => {});
  }

  #called(socket: Socket): void {
    socket.on("error", () => {});
    if (!this.#stream) return this.#answer(socket);
    this.#takeSecondCaller()?.destroy();
    this.#secondCaller = { socket, timer: this.clock.after(REDIAL_MS, () => this.#takeSecondCaller()?.destroy()) };
  }

  #takeSecondCaller(): Socket | undefined {
    const caller = this.#secondCaller;
    this.#secondCaller = undefined;
    caller?.timer.cancel();
    return caller?.socket;
  }

  #answer(socket: Socket): void {
    const caller = spellEndpoint(socket.remoteAddress, socket.remotePort);
    this.#stream = new Stream(socket, this.clock, {
      data: (bytes) => this.received(bytes),
      ended: (reason) => this.#callerLeft(`the caller ${caller} is gone: ${reason}`),
    });
    socket.resume();
    this.awaitingCaller = false;
    this.signalsAre(SIGNALS_UP);
    this.forgetXoff();
  }

  #callerLeft(reason: string): void {
    this.discardOutput();
    this.#stream = undefined;
    this.awaitingCaller = true;
    this.signals = SIGNALS_DOWN;
    this.listener?.callerLeft(reason);
    const next = this.#takeSecondCaller();
    if (next && !next.destroyed) this.#answer(next);
  }

  protected send(bytes: Uint8Array, sent: Sent): void {
    this.#stream!.write(bytes, sent);
  }

  protected abandonSend(): void {
    this.#stream!.abandonWrite();
  }

  protected async release(): Promise<void> {
    this.#stream?.close();
    this.#takeSecondCaller()?.destroy();
    await once(this.server.close(), "close");
    this.letGo();
  }
}

/** Port 0 stands for any free one, so it holds nothing. */
export function listenerIdentity(address: string): string | undefined {
  const { host, port } = endpointOf(address, 0);
  return port === 0 ? undefined : `tcp-listen://${spellEndpoint(host.toLowerCase(), port)}`;
}

export async function openTcpListen(address: string, options: PortOptions): Promise<Port> {
  refuseRs485(address, options.format);
  const identity = listenerIdentity(address);
  const letGo = identity ? hold(identity, address, options.owner) : () => {};
  const server = createServer({ pauseOnConnect: true });
  try {
    await once(server.listen(endpointOf(address, 0)), "listening");
  } catch (error) {
    letGo();
    const kind = (error as { code?: string }).code === "EADDRINUSE" ? "held" : "absent";
    throw new PortError(kind, `cannot listen on ${address}: ${causeOf(error as Error)}`);
  }
  return new ListeningPort(address, server, options, letGo);
}
