/** Either end of a pseudo-terminal, and `pty://NAME`, which makes a new one. */
import { refuseRs485 } from "./format.ts";
import { hold } from "./holds.ts";
import { C, Struct, STRUCTS } from "./linux/abi.ts";
import { cString, describeErrno, errno, fromCString, libc } from "./linux/libc.ts";
import { PtyFarEnd } from "./linux/pty-far-end.ts";
import { TtyStream } from "./linux/tty-stream.ts";
import { altersInput, ptyTermios } from "./linux/termios.ts";
import { TTY_FLAGS } from "./linux/tty.ts";
import { takeUnread } from "./linux/unread.ts";
import { type Port, PortError, type PortFormat, type PortOptions } from "./port.ts";
import { QueuedPort, type Sent } from "./queued-port.ts";

export interface PtyEnd {
  readonly descriptor: number;
  wrote?(): void;
  close(): void | Promise<void>;
}

export class PtyPort extends QueuedPort {
  readonly #stream: TtyStream;

  constructor(address: string, private readonly end: PtyEnd, options: PortOptions, readonly farEnd?: string) {
    super(address, options);
    refuseRs485(address, options.format);
    const former = new Struct(STRUCTS.termios2);
    libc().ioctl(end.descriptor, BigInt(C.TCGETS), former.bytes);
    this.#makeRaw(options.format);
    if (!options.keepWaitingInput || altersInput(former)) this.dropAtOpen(takeUnread(end.descriptor).length, options);
    this.#stream = new TtyStream(end.descriptor, this.clock, {
      data: (bytes) => this.received(bytes),
      hungUp: (reason) => this.lose(reason),
    });
  }

  /**
   * The two ends share their settings. The speed changes nothing, but the other end can read it. A pty that is not raw
   * would echo our own output to us. An emulator may lack TCSETS2, whose struct begins with that of TCSETS.
   */
  #makeRaw(format: PortFormat): void {
    const set = (request: number) => libc().ioctl(this.end.descriptor, BigInt(request), ptyTermios(format).bytes) === 0;
    if (set(C.TCSETS2) || set(C.TCSETS)) return;
    throw new PortError("absent", `cannot set up ${this.address}: ${describeErrno(errno())}`);
  }

  override async configure(format: PortFormat): Promise<void> {
    refuseRs485(this.address, format);
    if (this.listener) this.#makeRaw(format);
    await super.configure(format);
  }

  protected send(bytes: Uint8Array, sent: Sent): void {
    this.end.wrote?.();
    this.#stream.write(bytes, sent);
  }

  protected abandonSend(): void {
    this.#stream.abandonWrite();
  }

  protected setReading(on: boolean): void {
    this.#stream.setReading(on);
  }

  protected readRest(): void {
    this.#stream.readRest();
  }

  protected async release(): Promise<void> {
    await this.#stream.stop();
    await this.end.close();
  }
}

export function ptyIdentity(address: string): string {
  const name = /^pty:\/\/([\w.$#-]{1,64})$/i.exec(address)?.[1];
  if (!name) throw new PortError("unusable", "a pty is pty://NAME, with up to 64 letters, digits, - . or _");
  return `pty://${name}`;
}

function created(descriptor: number): number {
  if (descriptor >= 0) return descriptor;
  const cause = errno() === C.ENOSPC ? "none is left: raise the sysctl kernel.pty.max" : describeErrno(errno());
  throw new PortError("absent", `cannot make a pty: ${cause}`);
}

// deno-lint-ignore require-await
export async function openPty(address: string, options: PortOptions): Promise<Port> {
  const { posix_openpt, unlockpt, ptsname_r, open, close } = libc();
  using held = new DisposableStack();
  held.defer(hold(ptyIdentity(address), address, options.owner));
  const master = held.adopt(created(posix_openpt(TTY_FLAGS)), close);
  const name = new Uint8Array(64);
  created(unlockpt(master));
  ptsname_r(master, name, BigInt(name.length));
  const path = fromCString(name);
  const farEnd = new PtyFarEnd(master, path, created(open(cString(path), TTY_FLAGS)), options.clock);
  held.defer(() => farEnd.close());
  const end = { descriptor: master, wrote: () => farEnd.wrote(), close: () => kept.dispose() };
  const port = new PtyPort(address, end, options, path);
  const kept = held.move();
  return port;
}
