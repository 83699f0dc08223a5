/** What the network drivers share: addresses, dialling, and a connection that notices when its peer has vanished. */
import { connect, type Socket } from "node:net";
import type { Clock, Timer } from "../base/clock.ts";
import { takeUnread } from "./linux/unread.ts";
import { PeerWatch, withDescriptor } from "./peer-watch.ts";
import { PortError, type PortOptions } from "./port.ts";

const DIAL_MS = 5000;
/** No serial line brings this much at once. After it the other lines get a turn. */
const FLOOD_BYTES = 16_384;
/** Their turn is this many times as long as the flood's was. */
const FLOOD_PAUSE_FACTOR = 9;
const LONGEST_PAUSE_MS = 250;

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
    // If the gateway itself was held up, the answer may be waiting behind this timer.
    let timer = clock.after(DIAL_MS, () => timer = clock.after(1, () => end(`no answer in ${DIAL_MS / 1000} s`)));
    signal?.addEventListener("abort", giveUp);
    socket.once("connect", () => end()).once("error", (error) => end(causeOf(error)));
  });
}

/** A Buffer's `slice` does not copy, as listeners may expect. */
function plain(buffer: Uint8Array): Uint8Array {
  return new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.length);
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
  #floodPause: Timer | undefined;
  #isReading = true;
  #pausedUntil = 0;
  #isTakingUnread = false;
  /** What was saved from a socket that has failed. */
  readonly #lastInput: Uint8Array[] = [];
  readonly #watch: PeerWatch;

  constructor(private readonly socket: Socket, private readonly clock: Clock, listener: StreamListener) {
    this.#listener = listener;
    this.#watch = new PeerWatch(socket, () => this.#end(CAUSES.ETIMEDOUT));
    socket.setNoDelay(true);
    socket.on("data", (bytes: Uint8Array) => this.#pass(bytes));
    socket.on("error", (error) => this.#end(causeOf(error))).on("end", () => this.#end(CAUSES.EPIPE));
    // A failed write destroys the socket before it tells of the error, and with it the input that was not read yet.
    const destroy = socket.destroy.bind(socket);
    socket.destroy = (error) => {
      if (error && this.#listener) this.#lastInput.push(...this.#takeUnread());
      return destroy(error);
    };
  }

  #pass(bytes: Uint8Array): void {
    if (this.#isTakingUnread) return;
    const floodBeganAt = bytes.length >= FLOOD_BYTES ? this.clock.now() : undefined;
    this.#listener?.data(plain(bytes));
    if (floodBeganAt === undefined || !this.#listener) return;
    const pauseMs = FLOOD_PAUSE_FACTOR * (this.clock.now() - floodBeganAt);
    this.#floodPause = this.clock.after(Math.min(Math.max(pauseMs, 1), LONGEST_PAUSE_MS), () => {
      this.#floodPause = undefined;
      this.#pausedUntil = this.clock.now();
      this.#regulate();
    });
    this.#regulate();
  }

  /** Input may be waiting unread, and the end of the connection behind it. */
  get isBehind(): boolean {
    return !this.#isReading || this.#floodPause !== undefined;
  }

  /** When its last pause for a flood ended; Infinity while it is behind. */
  get readingSince(): number {
    return this.isBehind ? Infinity : this.#pausedUntil;
  }

  /** While it is off, TCP's window holds the sender back. */
  setReading(on: boolean): void {
    this.#isReading = on;
    this.#regulate();
  }

  #regulate(): void {
    if (this.isBehind) this.socket.pause();
    else this.socket.resume();
  }

  /** What the socket has read and not passed on, and then what the kernel has. */
  #takeUnread(): Uint8Array[] {
    const pieces: Uint8Array[] = [];
    // `read` also emits what it returns.
    this.#isTakingUnread = true;
    while (this.socket.readableLength > 0) {
      const piece: Uint8Array | null = this.socket.read();
      if (!piece) break;
      pieces.push(plain(piece));
    }
    this.#isTakingUnread = false;
    const rest = withDescriptor(this.socket, takeUnread);
    return rest?.length ? [...pieces, rest] : pieces;
  }

  /** Passes on, at once, all that has arrived. */
  readRest(): void {
    for (const piece of [...this.#lastInput.splice(0), ...this.#takeUnread()]) this.#listener?.data(piece);
  }

  #end(reason: string): void {
    if (this.#listener) this.readRest();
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
    if (!this.#listener) return;
    const begin = () => {
      this.#waiting = undefined;
      this.#watch.wrote();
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
  writeControl(bytes: Uint8Array): void {
    if (!this.#listener) return;
    this.#watch.wrote();
    this.socket.write(bytes);
  }

  abandonWrite(): void {
    this.#waiting = undefined;
  }

  close(): void {
    // With input unread the kernel would reset the connection, and drop the output that it still has.
    if (this.#listener) withDescriptor(this.socket, takeUnread);
    this.#listener = this.#waiting = undefined;
    this.#watch.stop();
    this.#floodPause?.cancel();
    this.socket.destroy();
  }
}
