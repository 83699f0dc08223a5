import { C } from "./abi.ts";
import { describeErrno, errno, libc } from "./libc.ts";
import { type Watch, watch, type Watcher } from "./poller.ts";

/** A tty holds no more than this. One read for each turn keeps a babbling port from starving the others. */
const READ_BYTES = 4096;
const input = new Uint8Array(READ_BYTES);

export interface PumpListener {
  /** `bytes` is only valid during the call. */
  data(bytes: Uint8Array): void;
  hungUp(reason: string): void;
}

/** Moves bytes through a non-blocking descriptor, which stays its owner's to close. */
export class Pump implements Watcher {
  readonly #watch: Watch;
  #output: { bytes: Uint8Array; readonly taken: () => void } | undefined;

  constructor(private readonly descriptor: number, private readonly listener: PumpListener) {
    this.#watch = watch(descriptor, this);
  }

  readable(): void {
    const count = libc().read(this.descriptor, input, BigInt(READ_BYTES));
    if (count > 0) return this.listener.data(input.subarray(0, count));
    const code = count === 0 ? C.EIO : errno();
    if (code === C.EAGAIN || code === C.EINTR) return;
    this.listener.hungUp(code === C.EIO ? "it was unplugged or hung up" : describeErrno(code));
  }

  /** One write at a time. `taken` runs once the kernel has all of it, perhaps before this returns. */
  write(bytes: Uint8Array, taken: () => void): void {
    const rest = this.#offer(bytes);
    if (!rest) return taken();
    this.#output = { bytes: rest, taken };
    this.#watch.wantRoom(true);
  }

  writable(): void {
    const output = this.#output;
    const rest = output && this.#offer(output.bytes);
    if (rest) return void (output.bytes = rest);
    this.abandonWrite();
    output?.taken();
  }

  /** Returns what the kernel did not take. A failure is left for `readable` to report, since a hang-up comes with it. */
  #offer(bytes: Uint8Array): Uint8Array | undefined {
    const count = libc().write(this.descriptor, bytes as Uint8Array<ArrayBuffer>, BigInt(bytes.length));
    return count === bytes.length ? undefined : bytes.subarray(Math.max(count, 0));
  }

  abandonWrite(): void {
    if (this.#output) this.#watch.wantRoom(false);
    this.#output = undefined;
  }

  stop(): void {
    this.#output = undefined;
    this.#watch.stop();
  }
}
