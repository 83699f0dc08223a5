/** Moves bytes through a non-blocking tty. The event loop itself waits for input, so no thread does. */
import { Socket, type SocketConstructorOpts } from "node:net";
import process from "node:process";
import { type PortClock, PortError } from "../port.ts";
import { C } from "./abi.ts";
import { describeErrno, errno, libc } from "./libc.ts";

const READ_BYTES = 1024;
/** The kernel's buffer holds a whole block, so only a peer that has stopped leaves output waiting. */
const [FIRST_OFFER_MS, SLOWEST_OFFER_MS] = [1, 50];
const HUNG_UP = "it was unplugged or hung up";

interface PipeBinding {
  readonly Pipe: new (type: number) => { open(descriptor: number): number };
}

/**
 * A stream on a copy of the descriptor. `node:tty` would open the device a second time, with a call that can block and
 * that an exclusive hold refuses; a pipe's handle takes any descriptor as it is.
 */
function streamOf(descriptor: number, onData: (bytes: Uint8Array) => void): Socket {
  const { Pipe } = (process as unknown as { binding(name: string): PipeBinding }).binding("pipe_wrap");
  const copy = libc().fcntl(descriptor, C.F_DUPFD_CLOEXEC, 0);
  if (copy < 0) throw new PortError("absent", `cannot read the port: ${describeErrno(errno())}`);
  const handle = new Pipe(0);
  const failure = handle.open(copy);
  if (failure) {
    libc().close(copy);
    throw new PortError("absent", `cannot read the port: ${describeErrno(-failure)}`);
  }
  const buffer = new Uint8Array(READ_BYTES);
  const onread = { buffer, callback: (count: number) => onData(buffer.subarray(0, count)) };
  return new Socket({ handle, writable: false, onread } as unknown as SocketConstructorOpts).resume();
}

export interface PumpListener {
  /** `bytes` is only valid during the call. */
  data(bytes: Uint8Array): void;
  hungUp(reason: string): void;
}

/** The descriptor stays its owner's to close. Output does not go through the stream, which could not take it back. */
export class Pump {
  readonly #input: Socket;
  readonly #closed: Promise<void>;
  #nextOffer: { cancel(): void } | undefined;

  constructor(private readonly descriptor: number, private readonly clock: PortClock, listener: PumpListener) {
    this.#input = streamOf(descriptor, listener.data)
      .on("end", () => listener.hungUp(HUNG_UP))
      .on(
        "error",
        (error: Error & { code?: string }) => listener.hungUp(error.code === "EIO" ? HUNG_UP : error.message),
      );
    this.#closed = new Promise((resolve) => this.#input.once("close", () => resolve()));
  }

  /**
   * One write at a time. `taken` runs once the kernel has all of it, perhaps before this returns. A failure is left
   * for the input to report, since a hang-up comes with it.
   */
  write(bytes: Uint8Array, taken: () => void, waitedMs = 0): void {
    const count = libc().write(this.descriptor, bytes as Uint8Array<ArrayBuffer>, BigInt(bytes.length));
    if (count === bytes.length) return taken();
    const waitMs = count > 0 ? FIRST_OFFER_MS : Math.min(2 * waitedMs || FIRST_OFFER_MS, SLOWEST_OFFER_MS);
    this.#nextOffer = this.clock.after(waitMs, () => this.write(bytes.subarray(Math.max(count, 0)), taken, waitMs));
  }

  abandonWrite(): void {
    this.#nextOffer?.cancel();
  }

  /** Resolves when the copy is closed. */
  stop(): Promise<void> {
    this.abandonWrite();
    this.#input.destroy();
    return this.#closed;
  }
}
