/**
 * The far end of a `pty://`. We keep it open, so that programs can come and go there and its path stays. But then the
 * kernel keeps our output for whoever comes next, where a cable would lose it. So output that lies unread is dropped
 * whenever no program has the far end open.
 */
import type { Clock, Timer } from "../../base/clock.ts";
import { C, Struct, STRUCTS } from "./abi.ts";
import { cString, libc } from "./libc.ts";
import { TTY_FLAGS } from "./tty.ts";

/** Output that a newcomer finds is at most this old. */
export const UNREAD_LOOK_MS = 50;

function eventsOf(descriptor: number): number {
  const { fd, events, revents } = STRUCTS.pollfd;
  const request = new Struct(STRUCTS.pollfd).set(fd, descriptor).set(events, C.POLLIN);
  libc().poll(request.bytes, 1n, 0);
  return request.view.getUint16(revents, true);
}

export class PtyFarEnd {
  #look: Timer | undefined;

  /** Takes `descriptor` over. */
  constructor(
    private readonly master: number,
    readonly path: string,
    private descriptor: number,
    private readonly clock: Clock,
  ) {}

  /** Watches until all that has been written is read or dropped. */
  wrote(): void {
    this.#look ??= this.clock.after(UNREAD_LOOK_MS, () => {
      this.#look = undefined;
      if (!this.#hasUnread()) return;
      if (!this.#hasProgram()) libc().tcflush(this.descriptor, C.TCIFLUSH);
      // A long write goes on filling the buffer, and a program may leave without reading.
      this.wrote();
    });
  }

  /** `poll`, unlike FIONREAD, waits for what the kernel is still passing on. */
  #hasUnread(): boolean {
    return (eventsOf(this.descriptor) & C.POLLIN) !== 0;
  }

  /**
   * The master shows a hang-up only while nobody has the far end open, so we let go of it for a moment. The event loop
   * does not run meanwhile. If it cannot be opened again, the hang-up stays and the port is lost.
   */
  #hasProgram(): boolean {
    const { open, close, ioctl } = libc();
    const exclusive = Struct.int();
    ioctl(this.descriptor, BigInt(C.TIOCGEXCL), exclusive.bytes);
    const wasExclusive = exclusive.get() !== 0;
    if (wasExclusive) ioctl(this.descriptor, BigInt(C.TIOCNXCL), null);
    close(this.descriptor);
    const hasProgram = (eventsOf(this.master) & C.POLLHUP) === 0;
    this.descriptor = open(cString(this.path), TTY_FLAGS);
    if (wasExclusive && hasProgram) ioctl(this.descriptor, BigInt(C.TIOCEXCL), null);
    return hasProgram;
  }

  close(): void {
    this.#look?.cancel();
    libc().close(this.descriptor);
  }
}
