/** Finding, opening and holding a tty by its path. */
import { hold } from "../holds.ts";
import { PortError } from "../port.ts";
import { C, Struct, STRUCTS } from "./abi.ts";
import { type FileStatus, groupName, linkedName, statusOf } from "./files.ts";
import { cString, describeErrno, libc, outcome, outcomeOnPool } from "./libc.ts";

export const TTY_FLAGS = C.O_RDWR | C.O_NOCTTY | C.O_NONBLOCK | C.O_CLOEXEC;

function identityOf({ major, minor }: FileStatus): string {
  return `device ${major}:${minor}`;
}

/** The same for every path to one device. A device that is not there is known by its path. */
export function ttyIdentity(path: string): string {
  const status = statusOf(path);
  return typeof status === "number" || !status.isCharacterDevice ? path : identityOf(status);
}

function notATty(path: string): PortError {
  return new PortError("unusable", `${path} is not a tty`);
}

function cannotOpen(path: string, code: number, status?: FileStatus): PortError {
  if (code === C.EBUSY) return new PortError("held", `${path} is held by another program`);
  if (code === C.ENOENT) return new PortError("absent", `${path} does not exist`);
  if (status && (code === C.EACCES || code === C.EPERM)) {
    const group = groupName(status.gid);
    const advice = status.gid === 0
      ? "only root's group may use it: give it to the group dialout, and join that"
      : `join the group ${group} (sudo usermod -aG ${group} USER), then start the gateway from a new login`;
    return new PortError("absent", `no permission to open ${path}: ${advice}`);
  }
  return new PortError("absent", `cannot open ${path}: ${describeErrno(code)}`);
}

/** Opening some devices does something, as a watchdog's does. So what /sys knows to be no tty is never opened. */
function ttyStatus(path: string): FileStatus {
  const status = statusOf(path);
  if (typeof status === "number") throw cannotOpen(path, status);
  if (!status.isCharacterDevice) throw notATty(path);
  if ((linkedName(`/sys/dev/char/${status.major}:${status.minor}/subsystem`) ?? "tty") !== "tty") throw notATty(path);
  if (status.major === C.TTYAUX_MAJOR) {
    throw new PortError("unusable", `${path} stands for other terminals: name the tty itself, or use pty://NAME`);
  }
  return status;
}

/** An open tty. On a real device, calls that may wait run off the event loop, in the order in which they are made. */
export class Tty {
  #last = Promise.resolve(0);
  #closing: Promise<void> | undefined;

  private constructor(
    readonly path: string,
    readonly descriptor: number,
    readonly isPty: boolean,
    /** Output that the kernel has can be taken back. Linux's drivers for USB adapters have no call for that. */
    readonly canFlush: boolean,
    private readonly letGo: () => void,
  ) {}

  static async open(path: string, owner: string): Promise<Tty> {
    const status = ttyStatus(path);
    const isPty = status.major >= C.UNIX98_PTY_SLAVE_MAJOR &&
      status.major < C.UNIX98_PTY_SLAVE_MAJOR + C.UNIX98_PTY_MAJOR_COUNT;
    const letGo = hold(identityOf(status), path, owner);
    const { open, openOnPool, close, closeOnPool, flock, ioctl } = libc();
    const name = cString(path);
    const here = () => open(name, TTY_FLAGS);
    const descriptor = isPty ? outcome(here()) : await outcomeOnPool(() => openOnPool(name, TTY_FLAGS), here);
    try {
      if (descriptor < 0) throw cannotOpen(path, -descriptor, status);
      const probe = outcome(ioctl(descriptor, BigInt(C.TCGETS), new Struct(STRUCTS.termios2).bytes));
      if (probe === -C.EIO) throw new PortError("absent", `${path} has no UART behind it, or was unplugged`);
      if (probe < 0) throw notATty(path);
      if (flock(descriptor, C.LOCK_EX | C.LOCK_NB) < 0) throw cannotOpen(path, C.EBUSY);
    } catch (error) {
      if (descriptor >= 0) await (isPty ? close : closeOnPool)(descriptor);
      letGo();
      throw error;
    }
    // This also stops programs that take no lock. A pty would keep the flag after a crash, and shut us out.
    if (!isPty) ioctl(descriptor, BigInt(C.TIOCEXCL), null);
    const bus = linkedName(`/sys/dev/char/${status.major}:${status.minor}/device/subsystem`);
    return new Tty(path, descriptor, isPty, bus !== "usb-serial" && bus !== "usb", letGo);
  }

  /** An ioctl, whose argument is a struct or a plain number. Gives 0, or its `errno` negated. */
  control(request: number, argument: Struct | number = 0): Promise<number> {
    if (this.#closing) return Promise.resolve(-C.EIO);
    const { ioctl, ioctlOnPool, ioctlValue, ioctlValueOnPool } = libc();
    const call = [this.descriptor, BigInt(request)] as const;
    const [here, onPool] = typeof argument === "number"
      ? [() => ioctlValue(...call, BigInt(argument)), () => ioctlValueOnPool(...call, BigInt(argument))]
      : [() => ioctl(...call, argument.bytes), () => ioctlOnPool(...call, argument.bytes)];
    if (this.isPty) return Promise.resolve(outcome(here()));
    return this.#last = this.#last.then(() => outcomeOnPool(onPool, here));
  }

  flush(queue: typeof C.TCIFLUSH | typeof C.TCOFLUSH): void {
    libc().tcflush(this.descriptor, queue);
  }

  close(): Promise<void> {
    return this.#closing ??= this.#close().finally(this.letGo);
  }

  async #close(): Promise<void> {
    const { close, closeOnPool, ioctl } = libc();
    if (this.isPty) return void close(this.descriptor);
    await this.#last;
    // With output waiting, the kernel would hold the close for up to 30 s.
    this.flush(C.TCOFLUSH);
    ioctl(this.descriptor, BigInt(C.TIOCNXCL), null);
    await closeOnPool(this.descriptor);
  }
}
