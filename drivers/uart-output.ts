/** Bytes into a UART or a USB adapter, and the wait until they have left. */
import type { Clock, Timer } from "../base/clock.ts";
import { uartCharacterMs } from "./format.ts";
import { C, Struct } from "./linux/abi.ts";
import type { TtyStream } from "./linux/tty-stream.ts";
import type { Tty } from "./linux/tty.ts";
import type { PortFormat } from "./port.ts";
import type { Sent } from "./queued-port.ts";

/** How soon to look again at output that flow control has stopped. */
const LONGEST_DRAIN_LOOK_MS = 50;
/** What a UART's own buffer may hold, and how late an adapter may tell that it is empty. */
const [MOST_BUFFERED_CHARACTERS, STATUS_LAG_MS] = [512, 100];
/** A tty that cannot take output back is given this much wire time ahead, and more when half of it has gone. */
export const LEAD_MS = 500;

/** One transmission at a time. */
export interface TtyOutput {
  /** Calls `sent` once the last bit has left, or with the reason why it cannot. */
  send(bytes: Uint8Array, format: PortFormat, sent: Sent): void;
  /** Gives up the transmission. If that takes time, returns what resolves once the wire is quiet. */
  abandon(): Promise<unknown> | undefined;
  /** Stops every timer. */
  stop(): void;
}

/** Characters in the kernel's queue. */
export async function queuedIn(tty: Tty): Promise<number> {
  const answer = Struct.int();
  await tty.control(C.TIOCOUTQ, answer);
  return answer.get();
}

interface Transmission {
  readonly format: PortFormat;
  readonly sent: Sent;
  /** What the kernel has not been given. */
  rest: Uint8Array;
}

export class UartOutput implements TtyOutput {
  #transmission: Transmission | undefined;
  #timer: Timer | undefined;
  #quietTimer: Timer | undefined;
  /** When all that the kernel has been given will have had its time on the wire. */
  #goneAt = 0;

  constructor(private readonly tty: Tty, private readonly stream: TtyStream, private readonly clock: Clock) {}

  send(bytes: Uint8Array, format: PortFormat, sent: Sent): void {
    this.#goneAt = 0;
    this.#give(this.#transmission = { format, sent, rest: bytes }, 0);
  }

  #give(transmission: Transmission, queued: number): void {
    const { format, rest } = transmission;
    const [characterMs, now] = [uartCharacterMs(format), this.clock.now()];
    const aheadMs = Math.max(this.#goneAt - now, queued * characterMs);
    const room = this.tty.canFlush ? rest.length : Math.max(Math.ceil((LEAD_MS - aheadMs) / characterMs), 0);
    const piece = rest.subarray(0, room);
    transmission.rest = rest.subarray(piece.length);
    // Many adapters cannot say when their own buffer is empty, so the bytes always get their time on the wire.
    this.#goneAt = now + aheadMs + piece.length * characterMs;
    // Some never report that they are empty. Only flow control can keep bytes there for longer than they take to send.
    const lastLookMs = format.flowControl === "none"
      ? Math.min(piece.length, MOST_BUFFERED_CHARACTERS) * characterMs + STATUS_LAG_MS
      : Infinity;
    this.stream.write(piece, () => {
      if (transmission.rest.length > 0) this.#giveMoreLater(transmission);
      else this.#awaitDrain(transmission, this.#goneAt - this.clock.now(), lastLookMs);
    });
  }

  #giveMoreLater(transmission: Transmission): void {
    this.#timer = this.clock.after(LEAD_MS / 2, async () => {
      const queued = await queuedIn(this.tty);
      if (transmission === this.#transmission) this.#give(transmission, queued);
    });
  }

  /** Looks at the kernel's queue, then for up to `lastLookMs` at the UART. `tcdrain` would need a thread to wait in. */
  #awaitDrain(transmission: Transmission, waitMs: number, lastLookMs: number): void {
    this.#timer = this.clock.after(waitMs, async () => {
      const queued = await queuedIn(this.tty);
      const hasLeft = queued === 0 && (lastLookMs <= 0 || await this.#isUartEmpty());
      if (transmission !== this.#transmission) return;
      if (hasLeft) {
        this.#transmission = undefined;
        return transmission.sent();
      }
      const neededMs = Math.max(Math.max(queued, 1) * uartCharacterMs(transmission.format), 1);
      const lookMs = Math.min(neededMs, LONGEST_DRAIN_LOOK_MS);
      this.#awaitDrain(transmission, lookMs, queued === 0 ? lastLookMs - lookMs : lastLookMs);
    });
  }

  /** True too of a port that cannot tell. */
  async #isUartEmpty(): Promise<boolean> {
    const answer = Struct.int();
    return await this.tty.control(C.TIOCSERGETLSR, answer) !== 0 || (answer.get() & C.TIOCSER_TEMT) !== 0;
  }

  abandon(): Promise<unknown> | undefined {
    if (!this.#transmission) return;
    this.#transmission = undefined;
    this.#timer?.cancel();
    this.stream.abandonWrite();
    if (this.tty.canFlush) return void this.tty.flush(C.TCOFLUSH);
    const restMs = Math.max(this.#goneAt - this.clock.now(), 0) + STATUS_LAG_MS;
    return new Promise<void>((resolve) => this.#quietTimer = this.clock.after(restMs, resolve));
  }

  stop(): void {
    this.#quietTimer?.cancel();
  }
}
