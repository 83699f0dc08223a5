/** One `epoll_wait`, on one pool thread, for every tty of the process. It runs only while there is one to watch. */
import { PortError } from "../port.ts";
import { C, Struct, STRUCTS } from "./abi.ts";
import { describeErrno, errno, libc } from "./libc.ts";

const EVENTS_AT_ONCE = 64;
const WAKE_TOKEN = 0;
const EVENT = STRUCTS.epoll_event;

/** Told of input, of a hang-up or an error (which a `read` then reports), and of room for output. */
export interface Watcher {
  readable(): void;
  writable(): void;
}

export interface Watch {
  wantRoom(wanted: boolean): void;
  stop(): void;
}

function checked(result: number): number {
  if (result < 0) throw new PortError("absent", `cannot watch the port: ${describeErrno(errno())}`);
  return result;
}

class Poller {
  readonly #epoll = checked(libc().epoll_create1(C.O_CLOEXEC));
  readonly #wake = checked(libc().eventfd(0, C.O_CLOEXEC | C.O_NONBLOCK));
  /** By token, not descriptor: an event may be older than the closing and reuse of its descriptor. */
  readonly #watchers = new Map<number, Watcher>();
  readonly #change = new Struct(EVENT);
  #lastToken = WAKE_TOKEN;
  #running: Promise<void> | undefined;

  constructor() {
    checked(this.#control(C.EPOLL_CTL_ADD, this.#wake, WAKE_TOKEN, C.EPOLLIN));
  }

  #control(operation: number, descriptor: number, token: number, events: number): number {
    const { bytes } = this.#change.set(EVENT.events, events).set(EVENT.data, token);
    return libc().epoll_ctl(this.#epoll, operation, descriptor, bytes);
  }

  watch(descriptor: number, watcher: Watcher): Watch {
    const token = ++this.#lastToken;
    checked(this.#control(C.EPOLL_CTL_ADD, descriptor, token, C.EPOLLIN));
    this.#watchers.set(token, watcher);
    this.#running ??= this.#run();
    return {
      wantRoom: (wanted) => this.#control(C.EPOLL_CTL_MOD, descriptor, token, C.EPOLLIN | (wanted ? C.EPOLLOUT : 0)),
      stop: () => {
        if (!this.#watchers.delete(token)) return;
        this.#control(C.EPOLL_CTL_DEL, descriptor, token, 0);
        if (this.#watchers.size === 0) libc().write(this.#wake, new BigUint64Array([1n]), 8n);
      },
    };
  }

  async #run(): Promise<void> {
    const ready = new Struct({ size: EVENT.size * EVENTS_AT_ONCE });
    while (this.#watchers.size > 0) {
      const count = await libc().epollWaitAside(this.#epoll, ready.bytes, EVENTS_AT_ONCE, -1);
      for (let at = 0; at < count * EVENT.size; at += EVENT.size) {
        this.#tell(ready.get(at + EVENT.data), ready.get(at + EVENT.events));
      }
    }
    this.#running = undefined;
  }

  #tell(token: number, events: number): void {
    if (token === WAKE_TOKEN) return void libc().read(this.#wake, new BigUint64Array(1), 8n);
    try {
      if (events & C.EPOLLOUT) this.#watchers.get(token)?.writable();
      if (events & ~C.EPOLLOUT) this.#watchers.get(token)?.readable();
    } catch (error) {
      // One port's fault must not leave every other port deaf.
      reportError(error);
    }
  }
}

let poller: Poller | undefined;

export function watch(descriptor: number, watcher: Watcher): Watch {
  return (poller ??= new Poller()).watch(descriptor, watcher);
}
