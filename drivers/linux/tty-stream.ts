/** Moves bytes through a non-blocking tty. The event loop itself waits for input, so no thread does. */
import { Socket, type SocketConstructorOpts } from "node:net";
import process from "node:process";
import type { Clock, Timer } from "../../base/clock.ts";
import { PortError } from "../port.ts";
import { C } from "./abi.ts";
import { describeErrno, errno, libc } from "./libc.ts";
import { takeUnread } from "./unread.ts";

const READ_BYTES = 1024;
/** The kernel's buffer holds a whole block, so only a peer that has stopped leaves output waiting. */
const [FIRST_OFFER_MS, SLOWEST_OFFER_MS] = [1, 50];
const NOTHING = new Uint8Array();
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

export interface TtyStreamListener {
  /** `bytes` is only valid during the call. */
  data(bytes: Uint8Array): void;
  hungUp(reason: string): void;
}

interface Output {
  readonly stream: TtyStream;
  readonly taken: () => void;
  /** What the kernel has not taken yet. */
  rest: Uint8Array;
  waitMs: number;
}

/** The descriptor stays its owner's to close. Output does not go through the stream, which could not take it back. */
export class TtyStream {
  /** Open from the first write of a tick to its end. */
  static #batch: Output[] | undefined;
  readonly #input: Socket;
  readonly #closed: Promise<void>;
  #isPassingInput = false;
  #output: Output | undefined;
  #nextOffer: Timer | undefined;

  constructor(
    private readonly descriptor: number,
    private readonly clock: Clock,
    private readonly listener: TtyStreamListener,
  ) {
    const pass = (bytes: Uint8Array) => {
      this.#isPassingInput = true;
      listener.data(bytes);
      this.#isPassingInput = false;
    };
    this.#input = streamOf(descriptor, pass)
      .on("end", () => listener.hungUp(HUNG_UP))
      .on(
        "error",
        (error: Error & { code?: string }) => listener.hungUp(error.code === "EIO" ? HUNG_UP : error.message),
      );
    this.#closed = new Promise((resolve) => this.#input.once("close", () => resolve()));
  }

  /** While it is off the kernel's buffer fills, and then its flow control acts. */
  setReading(on: boolean): void {
    if (on) this.#input.resume();
    else this.#input.pause();
  }

  /** Passes on, at once, all that has arrived. */
  readRest(): void {
    const rest = takeUnread(this.descriptor);
    if (rest.length > 0) this.listener.data(rest);
  }

  /**
   * One write at a time. `taken` runs once the kernel has all of it, perhaps before this returns. The first write of a
   * tick goes at once, and so does an answer to input, since the wire is idle until it does. The others go together.
   */
  write(bytes: Uint8Array, taken: () => void): void {
    const output = this.#output = { stream: this, taken, rest: bytes, waitMs: 0 };
    if (TtyStream.#batch && !this.#isPassingInput) return void TtyStream.#batch.push(output);
    this.#offer(output);
    if (!this.#isPassingInput) TtyStream.#openBatch();
    this.#followUp(output);
  }

  static #openBatch(): void {
    TtyStream.#batch = [];
    process.nextTick(TtyStream.#offerBatch);
  }

  /** The system calls of all ttys come in a row, since each leaves the processor's caches cold for what follows it. */
  static #offerBatch(): void {
    const batch = TtyStream.#batch!;
    TtyStream.#batch = undefined;
    for (const output of batch) output.stream.#offer(output);
    for (const output of batch) output.stream.#followUp(output);
  }

  /** A failure is left for the input to report, since a hang-up comes with it. */
  #offer(output: Output): void {
    if (output !== this.#output) return;
    const { rest, waitMs } = output;
    const count = libc().write(this.descriptor, rest as Uint8Array<ArrayBuffer>, BigInt(rest.length));
    output.rest = count === rest.length ? NOTHING : rest.subarray(Math.max(count, 0));
    output.waitMs = count > 0 ? FIRST_OFFER_MS : Math.min(2 * waitMs || FIRST_OFFER_MS, SLOWEST_OFFER_MS);
  }

  #followUp(output: Output): void {
    if (output !== this.#output) return;
    if (output.rest.length > 0) {
      this.#nextOffer = this.clock.after(output.waitMs, () => {
        this.#offer(output);
        this.#followUp(output);
      });
    } else {
      this.#output = undefined;
      output.taken();
    }
  }

  /** The kernel has not taken all of the last write. */
  get isWriting(): boolean {
    return this.#output !== undefined;
  }

  abandonWrite(): void {
    this.#output = undefined;
    this.#nextOffer?.cancel();
  }

  /** Resolves when the copy is closed. */
  stop(): Promise<void> {
    this.abandonWrite();
    this.#input.destroy();
    return this.#closed;
  }
}
