import { C, Struct } from "./abi.ts";
import { libc } from "./libc.ts";

/** A tty keeps more than FIONREAD tells of, in buffers behind its line discipline. */
const TTY_BACKLOG_BYTES = 1 << 17;
/** Shared, since this runs as each port opens, and most have nothing waiting. */
const backlog = new Uint8Array(TTY_BACKLOG_BYTES);

/** Takes the input that the kernel has for a non-blocking socket or tty at this moment. */
export function takeUnread(descriptor: number): Uint8Array {
  const waiting = Struct.int();
  libc().ioctl(descriptor, BigInt(C.FIONREAD), waiting.bytes);
  const bytes = waiting.get() === 0 ? backlog : new Uint8Array(waiting.get() + TTY_BACKLOG_BYTES);
  let length = 0;
  while (length < bytes.length) {
    const count = libc().read(descriptor, bytes.subarray(length), BigInt(bytes.length - length));
    if (count <= 0) break;
    length += count;
  }
  return bytes.slice(0, length);
}
