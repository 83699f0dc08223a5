import { concat } from "../../base/bytes.ts";
import { C, Struct } from "./abi.ts";
import { libc } from "./libc.ts";

/** A tty keeps more than FIONREAD tells of, in buffers behind its line discipline. */
const TTY_BACKLOG_BYTES = 1 << 17;
/** Shared, since this runs as each port opens, and most have nothing waiting. */
const piece = new Uint8Array(1 << 16);

/** Takes the input that the kernel has for a non-blocking socket or tty at this moment. */
export function takeUnread(descriptor: number): Uint8Array {
  const waiting = Struct.int();
  libc().ioctl(descriptor, BigInt(C.FIONREAD), waiting.bytes);
  const pieces: Uint8Array[] = [];
  for (let left = waiting.get() + TTY_BACKLOG_BYTES; left > 0;) {
    const count = libc().read(descriptor, piece, BigInt(Math.min(left, piece.length)));
    if (count <= 0) break;
    pieces.push(piece.slice(0, count));
    left -= count;
  }
  return concat(...pieces);
}
