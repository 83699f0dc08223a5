/** `tcp-listen://HOST:PORT`: a raw stream that the far end dials. It has one caller at a time. */
import { once } from "node:events";
import { type AddressInfo, createServer, type Server, type Socket } from "node:net";
import type { Timer } from "../base/clock.ts";
import { refuseRs485 } from "./format.ts";
import { hold } from "./holds.ts";
import { type Port, PortError, type PortOptions } from "./port.ts";
import { QueuedPort, type Sent, SIGNALS_DOWN, SIGNALS_UP } from "./queued-port.ts";
import { causeOf, endpointOf, spellEndpoint, Stream } from "./socket.ts";
import { TELNET_WARNING, watchForTelnet } from "./telnet-watch.ts";

/** A caller that hangs up and redials at once may be heard calling before it is heard hanging up. */
const REDIAL_MS = 50;
/** While input is paused nobody can tell that a call has ended, so this many callers may wait for their turn. */
const MOST_WAITING_CALLERS = 64;

class ListeningPort extends QueuedPort {
  override readonly hidesWire = true;
  override signals = SIGNALS_DOWN;
  override awaitingCaller = true;
  readonly farEnd: string;
  #stream: Stream | undefined;
  readonly #waitingCallers: Socket[] = [];
  #waitLimit: Timer | undefined;
  #afterHangUp: Timer | undefined;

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
    if (this.#waitingCallers.length >= MOST_WAITING_CALLERS) return void socket.destroy();
    this.#waitingCallers.push(socket);
    if (!this.#stream && !this.#afterHangUp) this.#answerNext();
    else if (this.#waitingCallers.length === 1) this.#limitWait();
  }

  /** Callers are turned away once the line has been seen, twice in a row, to be busy with a call that goes on. */
  #limitWait(wasBehind = this.#isBehind): void {
    this.#waitLimit?.cancel();
    if (this.#waitingCallers.length === 0) return;
    this.#waitLimit = this.clock.after(REDIAL_MS, () => {
      if (wasBehind || this.#isBehind) this.#limitWait();
      else this.#turnWaitingCallersAway();
    });
  }

  get #isBehind(): boolean {
    return this.input.size > 0 || (this.#stream?.isBehind ?? true);
  }

  #turnWaitingCallersAway(): void {
    this.#waitLimit?.cancel();
    for (const socket of this.#waitingCallers.splice(0)) socket.destroy();
  }

  #answerNext(): void {
    const socket = this.#waitingCallers.shift();
    if (!socket) return;
    if (socket.destroyed) return this.#answerNext();
    const caller = spellEndpoint(socket.remoteAddress, socket.remotePort);
    const watch = watchForTelnet(() => this.warn("telnet-server", TELNET_WARNING));
    this.#stream = new Stream(socket, this.clock, {
      data: (bytes) => {
        watch(bytes);
        this.received(bytes);
      },
      ended: (reason) => this.input.tell(() => this.#callerLeft(`the caller ${caller} is gone: ${reason}`)),
    });
    this.#stream.setReading(this.isReading);
    this.#limitWait();
    this.awaitingCaller = false;
    this.signalsAre(SIGNALS_UP);
    this.forgetXoff();
  }

  #endCall(): void {
    this.discardOutput();
    this.#stream?.close();
    this.#stream = undefined;
    this.awaitingCaller = true;
    this.signals = SIGNALS_DOWN;
  }

  #callerLeft(reason: string): void {
    this.#endCall();
    this.listener?.callerLeft(reason);
    this.#answerNext();
  }

  hangUp(): void {
    if (!this.listener || !this.#stream) return;
    this.#endCall();
    this.input.clear();
    this.regulateReading();
    this.#afterHangUp = this.clock.after(0, () => {
      this.#afterHangUp = undefined;
      this.listener?.signalsChanged();
      this.#answerNext();
    });
  }

  protected send(bytes: Uint8Array, sent: Sent): void {
    this.#stream!.write(bytes, sent);
  }

  protected abandonSend(): void {
    this.#stream!.abandonWrite();
  }

  override get readingSince(): number {
    return Math.max(super.readingSince, this.#stream?.readingSince ?? 0);
  }

  protected setReading(on: boolean): void {
    this.#stream?.setReading(on);
  }

  protected readRest(): void {
    this.#stream?.readRest();
  }

  protected async release(): Promise<void> {
    this.#stream?.close();
    this.#afterHangUp?.cancel();
    this.#turnWaitingCallersAway();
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
