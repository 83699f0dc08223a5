/** Bytes into a SyncLink. Its queue counts the shift register too, so the last bit has left when that is empty. */
import type { Clock, Timer } from "../../base/clock.ts";
import { characterMs } from "../format.ts";
import type { TtyStream } from "../linux/tty-stream.ts";
import type { Tty } from "../linux/tty.ts";
import type { PortFormat } from "../port.ts";
import type { Sent } from "../queued-port.ts";
import { queuedIn, type TtyOutput } from "../uart-output.ts";
import { MGSL } from "./abi.ts";

/** The count runs high, and the modem's clock may be faster than `speed`, so it is looked at often. */
const [SHORTEST_LOOK_MS, LONGEST_LOOK_MS] = [2, 20];
const TRANSMITTER_OFF = 0;

export class SyncLinkOutput implements TtyOutput {
  #sent: Sent | undefined;
  #look: Timer | undefined;
  #deadline: Timer | undefined;

  constructor(private readonly tty: Tty, private readonly stream: TtyStream, private readonly clock: Clock) {}

  send(bytes: Uint8Array, format: PortFormat, sent: Sent): void {
    this.#sent = sent;
    // With no clock the queue never empties, and no error comes.
    if (format.synchronous) {
      const allowedMs = bytes.length * characterMs(format) + format.clocking!.timeoutMs;
      this.#deadline = this.clock.after(allowedMs, () => void this.#giveUp(format, sent));
    }
    this.stream.write(bytes, () => this.#awaitDrain(bytes.length, characterMs(format), sent));
  }

  #awaitDrain(queued: number, byteMs: number, sent: Sent): void {
    const lookMs = Math.min(Math.max(queued * byteMs, SHORTEST_LOOK_MS), LONGEST_LOOK_MS);
    this.#look = this.clock.after(lookMs, async () => {
      const queued = await queuedIn(this.tty);
      if (sent !== this.#sent) return;
      if (queued > 0) return this.#awaitDrain(queued, byteMs, sent);
      this.stop();
      sent();
    });
  }

  async #giveUp({ speed, clocking }: PortFormat, sent: Sent): Promise<void> {
    // The gateway may have been held up while the card was not.
    const hasLeft = !this.stream.isWriting && await queuedIn(this.tty) === 0;
    if (sent !== this.#sent) return;
    if (hasLeft) return;
    await this.abandon();
    const advice = clocking!.clock === "modem"
      ? `the modem gives none on pin 15, or one slower than speed ${speed}; with no modem, set clock to internal`
      : "the card's own clock is not running";
    sent(`no transmit clock: ${advice}`);
  }

  /** TCOFLUSH calls nothing back from this driver. The next write turns the transmitter on again. */
  abandon(): Promise<unknown> | undefined {
    if (!this.#sent) return;
    this.stop();
    this.stream.abandonWrite();
    return this.tty.control(MGSL.MGSL_IOCTXENABLE, TRANSMITTER_OFF);
  }

  stop(): void {
    this.#sent = undefined;
    this.#look?.cancel();
    this.#deadline?.cancel();
  }
}
