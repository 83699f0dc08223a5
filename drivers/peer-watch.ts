/**
 * Notices a TCP peer that has vanished. Keep-alive does so only while no output is waiting. TCP_USER_TIMEOUT would do
 * the rest, but it also cuts off a healthy terminal server that keeps its window shut while a slow wire empties its
 * buffer. So while output waits, we look at whether the kernel's retransmissions and window probes are answered.
 */
import type { Socket } from "node:net";
import { C, Struct, STRUCTS } from "./linux/abi.ts";
import { hasLibc, libc } from "./linux/libc.ts";

/** A peer that answers nothing for this long is gone. */
export const VANISHED_MS = 15_000;
/** Keep-alive probes begin after this much silence, and add up to `VANISHED_MS`. */
const KEEP_ALIVE = { idleMs: 5000, intervalSeconds: 2, probes: 5 };
/** Kernels and headers before 6.15 lack this option. There the gap between window probes grows to two minutes. */
const TCP_RTO_MAX_MS = 44;
const LONGEST_PROBE_GAP_MS = 5000;
/** One lost packet must not end a connection, however long the gap between tries has become. */
const LEAST_UNANSWERED_TRIES = 2;
const LOOK_EVERY_MS = 2000;

/**
 * `node:net` has no call for some things, but its handle gives a copy of the descriptor. Undefined if there is no
 * copy to be had.
 */
export function withDescriptor<T>(socket: Socket, use: (descriptor: number) => T): T | undefined {
  const descriptor = hasLibc() ? (socket as { _handle?: { fdForIpc?(): number } })._handle?.fdForIpc?.() ?? -1 : -1;
  if (descriptor < 0) return;
  try {
    return use(descriptor);
  } finally {
    libc().close(descriptor);
  }
}

interface Progress {
  readonly hasOutput: boolean;
  /** Since anything came from the peer. */
  readonly silentMs: number;
  /** Retransmissions and window probes in a row. */
  readonly tries: number;
}

function progressOf(descriptor: number): Progress {
  const layout = STRUCTS.tcp_info;
  const [info, unacknowledged] = [new Struct(layout), Struct.int()];
  libc().getsockopt(descriptor, C.IPPROTO_TCP, C.TCP_INFO, info.bytes, Struct.int(layout.size).bytes);
  libc().ioctl(descriptor, BigInt(C.TIOCOUTQ), unacknowledged.bytes);
  return {
    hasOutput: unacknowledged.get() > 0,
    silentMs: Math.min(info.get(layout.tcpi_last_ack_recv), info.get(layout.tcpi_last_data_recv)),
    tries: info.bytes[layout.tcpi_retransmits] + info.bytes[layout.tcpi_probes],
  };
}

/** It keeps the kernel's time, so its timer is not the line's clock's. */
export class PeerWatch {
  #look: ReturnType<typeof setTimeout> | undefined;
  #triesWhenHeard = 0;

  constructor(private readonly socket: Socket, private readonly vanished: () => void) {
    socket.setKeepAlive(true, KEEP_ALIVE.idleMs);
    const options = [
      [C.TCP_KEEPINTVL, KEEP_ALIVE.intervalSeconds],
      [C.TCP_KEEPCNT, KEEP_ALIVE.probes],
      [TCP_RTO_MAX_MS, LONGEST_PROBE_GAP_MS],
    ];
    withDescriptor(socket, (descriptor) => {
      for (const [option, value] of options) {
        const { bytes } = Struct.int(value);
        libc().setsockopt(descriptor, C.IPPROTO_TCP, option, bytes, bytes.length);
      }
    });
  }

  /** Watches until the peer has acknowledged all that has been written. */
  wrote(): void {
    this.#look ??= setTimeout(() => this.#judge(), LOOK_EVERY_MS);
  }

  #judge(): void {
    this.#look = undefined;
    const progress = withDescriptor(this.socket, progressOf);
    if (!progress?.hasOutput) return void (this.#triesWhenHeard = 0);
    const { silentMs, tries } = progress;
    if (silentMs <= LOOK_EVERY_MS || tries < this.#triesWhenHeard) this.#triesWhenHeard = tries;
    if (silentMs >= VANISHED_MS && tries - this.#triesWhenHeard >= LEAST_UNANSWERED_TRIES) this.vanished();
    else this.wrote();
  }

  stop(): void {
    clearTimeout(this.#look);
  }
}
