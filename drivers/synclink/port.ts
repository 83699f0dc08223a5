/**
 * A MicroGate SyncLink: a tty that takes its clocks from a synchronous modem. A synchronous line uses its raw mode and
 * our own `Hunter`, because the card's BISYNC mode loses what comes before a call for a new hunt has reached it. An
 * asynchronous line uses it as a UART.
 *
 * Every termios call raises DTR and RTS. So a line that has `clocking` sets termios once, and changes between its
 * modem's commands and a synchronous call by the card's parameters alone.
 */
import { notTaken } from "../format.ts";
import { C, Struct } from "../linux/abi.ts";
import { clockedTermios, uartTermios } from "../linux/termios.ts";
import type { Tty } from "../linux/tty.ts";
import { PortError, type PortFormat } from "../port.ts";
import type { TtyOutput } from "../uart-output.ts";
import { UartPort } from "../uart.ts";
import { MGSL, MGSL_PARAMS } from "./abi.ts";
import { Hunter } from "./hunter.ts";
import { SyncLinkOutput } from "./output.ts";
import { interfaceOf, paramsOf, settingNotTaken } from "./params.ts";

/**
 * Input comes in lots of this many bytes; the first size that the driver takes is used. Linux's own driver takes only
 * multiples of 4. Asynchronous input is prompt only at the card's or the adapter's default, which outlasts a close.
 */
const FILL_LEVELS = { synchronous: [1, 4], asynchronous: [256, 128] };
const RECEIVER_ON = 1;

export async function isSyncLink(tty: Tty): Promise<boolean> {
  const params = new Struct(MGSL_PARAMS);
  return await tty.control(MGSL.MGSL_IOCGPARAMS, params) === 0;
}

export class SyncLinkPort extends UartPort {
  readonly isClocked = true;
  readonly #hunter = new Hunter(0, {
    data: (bytes) => this.listener?.data(bytes),
    missedFrame: () => this.listener?.missedFrame?.(),
  });
  /** What the input is: raw bits, plain characters, or characters with termios's marks. None during a change. */
  #inputKind: "bits" | "plain" | "marked" | undefined;
  #isChanging = false;
  #termios: string | undefined;
  #setting: string | undefined;

  protected override async setFormat(format: PortFormat): Promise<void> {
    const refused = settingNotTaken(format);
    if (refused) throw notTaken(this.address, refused);
    if (format.clocking) this.#hunter.syn = format.clocking.syn;
    const termios = format.clocking ? clockedTermios() : uartTermios(format);
    const params = paramsOf(format);
    const setting = [termios.bytes, params.bytes, format.electrical].join();
    if (setting === this.#setting) return;

    const inputKind = format.synchronous ? "bits" : format.clocking ? "plain" : "marked";
    if (inputKind !== this.#inputKind) this.#inputKind = undefined;
    this.#setting = undefined;
    this.#isChanging = true;
    // The driver drops its queue, which would then look as if it had been sent.
    this.failSend("the port's format was changed during the transmission");
    try {
      await this.#setTermios(termios);
      await this.#setCard(format, params);
      this.format = format;
      this.#setting = setting;
      if (this.#inputKind === undefined && this.stream) this.#dropInput();
      this.#inputKind = inputKind;
    } finally {
      this.#isChanging = false;
    }
    this.sendNext();
  }

  async #setTermios(termios: Struct): Promise<void> {
    if (termios.bytes.join() === this.#termios) return;
    await this.setUp(C.TCSETS2, termios);
    this.#termios = termios.bytes.join();
    if (!this.dtr) this.setDtr(false);
  }

  async #setCard(format: PortFormat, params: Struct): Promise<void> {
    const former = Struct.int();
    await this.setUp(MGSL.MGSL_IOCGIF, former);
    await this.setUp(MGSL.MGSL_IOCSIF, interfaceOf(format, former.get()));
    await this.setUp(MGSL.MGSL_IOCSPARAMS, params);
    await this.setUp(MGSL.MGSL_IOCSTXIDLE, MGSL.HDLC_TXIDLE_ONES);
    for (const level of FILL_LEVELS[format.synchronous ? "synchronous" : "asynchronous"]) {
      if (await this.tty.control(MGSL.MGSL_IOCRXENABLE, level << 16 | RECEIVER_ON) === 0) return;
    }
    throw new PortError("absent", `cannot set up ${this.address}: its receiver does not start`);
  }

  /** What came in another mode would be read wrongly in this one. */
  #dropInput(): void {
    this.tty.flush(C.TCIFLUSH);
    this.input.clear();
    this.regulateReading();
    this.#hunter.hunt();
  }

  protected override takeInput(bytes: Uint8Array): void {
    if (this.#inputKind === "marked") super.takeInput(bytes);
    else if (this.#inputKind === "plain") this.received(bytes);
    // One at a time, so that a pause stops the hunter where it is.
    else for (let at = 0; at < bytes.length && this.#inputKind; at++) this.received(bytes.subarray(at, at + 1));
  }

  protected override deliver(bytes: Uint8Array): void {
    if (this.#inputKind === "bits") this.#hunter.take(bytes[0]);
    else super.deliver(bytes);
  }

  hunt(): void {
    this.#hunter.hunt();
  }

  protected override get holdsOutput(): boolean {
    return this.#isChanging;
  }

  protected override createOutput(): TtyOutput {
    return new SyncLinkOutput(this.tty, this.stream!, this.clock);
  }
}
