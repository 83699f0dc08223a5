/** `tcp://HOST:PORT`: a raw stream that we dial. */
import type { Socket } from "node:net";
import { refuseRs485 } from "./format.ts";
import type { Port, PortOptions } from "./port.ts";
import { QueuedPort, type Sent } from "./queued-port.ts";
import { dial, Stream } from "./socket.ts";
import { TELNET_WARNING, watchForTelnet } from "./telnet-watch.ts";

class TcpPort extends QueuedPort {
  override readonly hidesWire = true;
  readonly #stream: Stream;

  constructor(address: string, socket: Socket, options: PortOptions) {
    super(address, options);
    const watch = watchForTelnet(() => this.warn("telnet-server", TELNET_WARNING));
    this.#stream = new Stream(socket, options.clock, {
      data: (bytes) => {
        watch(bytes);
        this.received(bytes);
      },
      ended: (reason) => this.lose(reason),
    });
  }

  protected send(bytes: Uint8Array, sent: Sent): void {
    this.#stream.write(bytes, sent);
  }

  protected abandonSend(): void {
    this.#stream.abandonWrite();
  }

  override get readingSince(): number {
    return Math.max(super.readingSince, this.#stream.readingSince);
  }

  protected setReading(on: boolean): void {
    this.#stream.setReading(on);
  }

  protected readRest(): void {
    this.#stream.readRest();
  }

  protected release(): void {
    this.#stream.close();
  }
}

export async function openTcp(address: string, options: PortOptions): Promise<Port> {
  refuseRs485(address, options.format);
  return new TcpPort(address, await dial(address, options), options);
}
