/**
 * The load and the far ends run on one blocking `epoll` loop with timers finer than a millisecond. `fetch` and
 * `setTimeout` would cost more than the gateway that they are to measure.
 */
import { TimerQueue } from "../../../base/timer-queue.ts";
import { C, Struct } from "../../../drivers/linux/abi.ts";
import { cString, fromCString, libc } from "../../../drivers/linux/libc.ts";
import { ptyTermios } from "../../../drivers/linux/termios.ts";
import { TTY_FLAGS } from "../../../drivers/linux/tty.ts";

const extra = Deno.dlopen("libc.so.6", {
  socket: { parameters: ["i32", "i32", "i32"], result: "i32" },
  connect: { parameters: ["i32", "buffer", "u32"], result: "i32" },
  epoll_create1: { parameters: ["i32"], result: "i32" },
  epoll_ctl: { parameters: ["i32", "i32", "i32", "buffer"], result: "i32" },
  epoll_wait: { parameters: ["i32", "buffer", "i32", "i32"], result: "i32" },
  ppoll: { parameters: ["buffer", "u32", "buffer", "pointer"], result: "i32" },
}).symbols;

const [AF_INET, SOCK_STREAM, TCP_NODELAY, POLLIN, EPOLL_CTL_ADD] = [2, 1, 1, 1, 1];
/** `epoll_event` is packed on x86-64 only. */
const EVENT = Deno.build.arch === "x86_64" ? { size: 12, events: 0, data: 4 } : { size: 16, events: 0, data: 8 };

export class Reactor {
  /** How long before a timer it stays awake, since waking up takes time too. */
  spinMs = 0;
  #epoll = extra.epoll_create1(C.O_CLOEXEC);
  #channels = new Map();
  #descriptors = [this.#epoll];
  #timers = new TimerQueue();

  #channel(descriptor) {
    if (descriptor < 0) throw new Error("out of descriptors or ptys: see docs/performance.md");
    const channel = {
      onData: (_bytes) => {},
      write(bytes) {
        if (libc().write(descriptor, bytes, BigInt(bytes.length)) !== bytes.length) throw new Error("a short write");
      },
    };
    const event = new Struct(EVENT).set(EVENT.events, POLLIN).set(EVENT.data, descriptor);
    extra.epoll_ctl(this.#epoll, EPOLL_CTL_ADD, descriptor, event.bytes);
    this.#channels.set(descriptor, channel);
    this.#descriptors.push(descriptor);
    return channel;
  }

  /** The master of a new pty. `path` is the other end's. */
  pty() {
    const master = libc().posix_openpt(TTY_FLAGS);
    const [channel, name] = [this.#channel(master), new Uint8Array(64)];
    libc().unlockpt(master);
    libc().ptsname_r(master, name, 64n);
    libc().ioctl(master, BigInt(C.TCSETS2), ptyTermios({ speed: 115_200 }).bytes);
    // A master whose other end is closed would be readable without end.
    this.#descriptors.push(libc().open(cString(fromCString(name)), TTY_FLAGS));
    return Object.assign(channel, { path: fromCString(name) });
  }

  /** A connection to a loopback port. */
  connect(port) {
    const descriptor = extra.socket(AF_INET, SOCK_STREAM | C.O_CLOEXEC, 0);
    const address = Uint8Array.of(AF_INET, 0, port >> 8, port & 0xff, 127, 0, 0, 1, ...Array(8).fill(0));
    if (extra.connect(descriptor, address, address.length) < 0) throw new Error(`cannot connect to port ${port}`);
    libc().setsockopt(descriptor, C.IPPROTO_TCP, TCP_NODELAY, Struct.int(1).bytes, 4);
    return this.#channel(descriptor);
  }

  /** `time` is on the scale of `performance.now()`. */
  at(time, action) {
    return this.#timers.add(time, action);
  }

  runFor(ms) {
    let isOver = false;
    this.at(performance.now() + ms, () => isOver = true);
    this.runUntil(() => isOver, ms + 1000);
  }

  runUntil(isDone, limitMs) {
    const [ready, input] = [new Struct({ size: 64 * EVENT.size }), new Uint8Array(65_536)];
    const [polled, pause] = [Int32Array.of(this.#epoll, POLLIN), new Int32Array(4)];
    const limit = this.at(performance.now() + limitMs, () => {
      throw new Error(`not done in ${limitMs} ms: ${isDone}`);
    });
    while (!isDone()) {
      const timer = this.#timers.first;
      const leftMs = timer.due - performance.now();
      if (leftMs <= 0) {
        timer.cancel();
        timer.action();
        continue;
      }
      if (leftMs < 2) {
        pause[2] = Math.max(leftMs - this.spinMs, 0) * 1e6;
        if (extra.ppoll(polled, 1, pause, null) <= 0) continue;
      }
      const count = extra.epoll_wait(this.#epoll, ready.bytes, 64, Math.max(Math.floor(leftMs) - 1, 0));
      for (let index = 0; index < count; index++) {
        const descriptor = ready.get(index * EVENT.size + EVENT.data);
        const length = libc().read(descriptor, input, 65_536n);
        if (length === 0) throw new Error("the other side closed a connection");
        if (length > 0) this.#channels.get(descriptor).onData(input.subarray(0, length));
      }
    }
    limit.cancel();
  }

  [Symbol.dispose]() {
    for (const descriptor of this.#descriptors) libc().close(descriptor);
  }
}
