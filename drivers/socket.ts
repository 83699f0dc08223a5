/** What the network drivers share: addresses, dialling, and a connection that notices when its peer has vanished. */
import { connect, type Socket } from "node:net";
import { C, Struct } from "./linux/abi.ts";
import { hasLibc, libc } from "./linux/libc.ts";
import { type PortClock, PortError, type PortOptions } from "./port.ts";

const DIAL_MS = 5000;
/** Probes begin after this much silence, */
const KEEP_ALIVE_IDLE_MS = 5000;
/** and a peer that answers neither them nor our data for this long is gone. */
export const VANISHED_MS = 15_000;
/** No serial line brings this much at once. After it the other lines get a turn. */
const FLOOD_BYTES = 16_384;
/** Their turn is this many times as long as the flood's was. */
const FLOOD_REST_FACTOR = 9;
const LONGEST_REST_MS = 250;

const CAUSES: Readonly<Record<string, string>> = {
  ECONNREFUSED: "the connection was refused",
  ECONNRESET: "the far end reset the connection",
  EPIPE: "the far end closed the connection",
  ETIMEDOUT: "the far end stopped answering",
  EHOSTUNREACH: "the host cannot be reached",
  ENETUNREACH: "the network cannot be reached",
  ENOTFOUND: "there is no such host",
  EADDRINUSE: "another program is listening there",
  EADDRNOTAVAIL: "this machine has no such address",
  EMFILE: "no file descriptor is left: raise the limit (ulimit -n)",
};

export function causeOf(error: Error & { readonly code?: string }): string {
  return CAUSES[error.code ?? ""] ?? error.message;
}

export interface Endpoint {
  readonly host: string;
  readonly port: number;
}

export function endpointOf(address: string, leastPort = 1): Endpoint {
  const parts = /^[\w-]+:\/\/(?:\[([\da-f:.]+)\]|([\w.-]+)):(\d{1,5})\/?$/i.exec(address);
  const port = Number(parts?.[3]);
  if (parts && port >= leastPort && port <= 65_535) return { host: parts[1] ?? parts[2], port };
  const scheme = address.slice(0, address.indexOf(":"));
  throw new PortError("unusable", `must be ${scheme}://HOST:PORT, with a port from ${leastPort} to 65535`);
}

export function spellEndpoint(host: string | undefined, port: number | undefined): string {
  return host?.includes(":") ? `[${host}]:${port}` : `${host}:${port}`;
}

export function dial(address: string, { clock, signal }: PortOptions): Promise<Socket> {
  return new Promise((resolve, reject) => {
    const socket = connect(endpointOf(address));
    const end = (failure?: string) => {
      timer.cancel();
      signal?.removeEventListener("abort", giveUp);
      if (failure === undefined) return resolve(socket);
      socket.destroy();
      reject(new PortError("absent", `cannot connect to ${address}: ${failure}`));
    };
    const giveUp = () => end("the line was stopped");
    const timer = clock.after(DIAL_MS, () => end(`no answer in ${DIAL_MS / 1000} s`));
    signal?.addEventListener("abort", giveUp);
    socket.once("connect", () => end()).once("error", (error) => end(causeOf(error)));
  });
}

/** `node:net` has no call for some options, but its handle gives a copy of the descriptor. The caller closes it. */
export function copyDescriptor(socket: Socket): number | undefined {
  return (socket as { _handle?: { fdForIpc?(): number } })._handle?.fdForIpc?.();
}

/** Keep-alive alone would leave a peer that vanished with our data unacknowledged for 15 minutes. */
function watchForVanishing(socket: Socket): void {
  socket.setKeepAlive(true, KEEP_ALIVE_IDLE_MS);
  const descriptor = hasLibc() ? copyDescriptor(socket) ?? -1 : -1;
  if (descriptor < 0) return;
  for (const [option, value] of [[C.TCP_KEEPINTVL, 2], [C.TCP_KEEPCNT, 5], [C.TCP_USER_TIMEOUT, VANISHED_MS]]) {
    libc().setsockopt(descriptor, C.IPPROTO_TCP, option, Struct.int(value).bytes, 4);
  }
  libc().close(descriptor);
}

export interface StreamListener {
  data(bytes: Uint8Array): void;
  ended(reason: string): void;
}

/** A connected socket. Output cannot be taken back from one, so it is given a write only when it holds no other. */
export class Stream {
  #listener: StreamListener | undefined;
  #waiting: (() => void) | undefined;
  #unwritten = 0;
  #rest: { cancel(): void } | undefined;

  constructor(private readonly socket: Socket, clock: PortClock, listener: StreamListener) {
    this.#listener = listener;
    socket.setNoDelay(true);
    watchForVanishing(socket);
    socket.on("data", (bytes: Uint8Array) => {
      const floodBeganAt = bytes.length >= FLOOD_BYTES ? clock.now() : undefined;
      // A Buffer's `slice` does not copy, as its listeners may expect.
      this.#listener?.data(new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length));
      if (floodBeganAt === undefined || !this.#listener) return;
      socket.pause();
      const restMs = FLOOD_REST_FACTOR * (clock.now() - floodBeganAt);
      this.#rest = clock.after(Math.min(Math.max(restMs, 1), LONGEST_REST_MS), () => socket.resume());
    });
    socket.on("error", (error) => this.#end(causeOf(error))).on("end", () => this.#end(CAUSES.EPIPE));
  }

  #end(reason: string): void {
    const listener = this.#listener;
    this.close();
    listener?.ended(reason);
  }

  /** Bytes that the kernel has not taken yet. */
  get backlog(): number {
    return this.socket.writableLength;
  }

  /** One write at a time. `taken` runs once the kernel has all of it. */
  write(bytes: Uint8Array, taken: () => void): void {
    const begin = () => {
      this.#waiting = undefined;
      this.#unwritten++;
      this.socket.write(bytes, (error) => {
        this.#unwritten--;
        if (error || !this.#listener) return;
        this.#waiting?.();
        taken();
      });
    };
    if (this.#unwritten === 0) begin();
    else this.#waiting = begin;
  }

  /** A few bytes of the driver's own, after whatever has been handed over. */
  interject(bytes: Uint8Array): void {
    if (this.#listener) this.socket.write(bytes);
  }

  abandonWrite(): void {
    this.#waiting = undefined;
  }

  close(): void {
    this.#listener = this.#waiting = undefined;
    this.#rest?.cancel();
    this.socket.destroy();
  }
}
