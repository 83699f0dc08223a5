/** A real serial port: a character format, modem signals, breaks, and bytes that take time to leave. */
import { notTaken, uartCharacterMs } from "./format.ts";
import { type KeyedModem, sendKeyed } from "./keying.ts";
import { C, Struct, STRUCTS } from "./linux/abi.ts";
import { FaultCounters } from "./linux/fault-counters.ts";
import { describeErrno } from "./linux/libc.ts";
import { MarkedInput } from "./linux/marked-input.ts";
import { Pump } from "./linux/pump.ts";
import { rs485SettingNotTaken, rs485Struct, settingNotTaken, uartTermios } from "./linux/termios.ts";
import type { Tty } from "./linux/tty.ts";
import { takeUnread } from "./linux/unread.ts";
import { type ModemSignals, PortError, type PortFormat, type PortOptions } from "./port.ts";
import { QueuedPort, type Sent, SIGNALS_UP } from "./queued-port.ts";

/** The kernel tells of a changed signal only to a thread that waits for it, one for each port. So we look. */
const SIGNAL_LOOK_MS = 50;
/** How soon to look again at output that flow control has stopped. */
const LONGEST_DRAIN_LOOK_MS = 50;
/** What a UART's own buffer may hold, and how late an adapter may tell that it is empty. */
const [MOST_BUFFERED_CHARACTERS, STATUS_LAG_MS] = [512, 100];

export class UartPort extends QueuedPort implements KeyedModem {
  override readonly canBreak = true;
  override readonly joinsMidStream = true;
  protected override readonly hasFlowControl = true;
  #pump: Pump | undefined;
  #hasSignals = false;
  #hasLineStatus = false;
  #signalLook: { cancel(): void } | undefined;
  #drainLook: { cancel(): void } | undefined;
  #giveUpKeying: (() => void) | undefined;
  /** The last change of a break or a signal, which the next byte must not overtake. */
  #changing: Promise<unknown> | undefined;
  #transmission = 0;

  private constructor(private readonly tty: Tty, options: PortOptions) {
    super(tty.path, options);
  }

  static async open(tty: Tty, options: PortOptions): Promise<UartPort> {
    const port = new UartPort(tty, options);
    port.#hasSignals = await tty.control(C.TIOCMGET, Struct.int()) === 0;
    port.#hasLineStatus = await tty.control(C.TIOCSERGETLSR, Struct.int()) === 0;
    await port.#apply(options.format);
    // This came before the format was set, perhaps at another speed.
    const early = takeUnread(tty.descriptor).length;
    port.signals = await port.readSignals();
    port.dropAtOpen(early, options);
    port.#listen();
    if (port.#hasSignals) port.#watchSignals();
    return port;
  }

  #listen(): void {
    const counters = new FaultCounters(this.tty.descriptor);
    const input = new MarkedInput({
      data: (bytes) => this.received(bytes),
      damaged: (byte) => this.damaged(counters.nameDamage(byte, this.format.parity !== "none"), byte),
    });
    this.#pump = new Pump(this.tty.descriptor, this.clock, {
      data: (bytes) => {
        if (counters.overran()) this.damaged("overrun");
        input.feed(bytes);
      },
      hungUp: (reason) => this.lose(reason),
    });
  }

  override async configure(format: PortFormat): Promise<void> {
    const former = this.format;
    try {
      await this.#apply(format);
    } catch (error) {
      await this.#apply(former).catch(() => {});
      throw error;
    }
  }

  async #apply(format: PortFormat): Promise<void> {
    const { tty, address } = this;
    const hadRs485 = this.format.rs485 !== undefined;
    this.format = format;
    const termios = uartTermios(format);
    const failure = await tty.control(C.TCSETS2, termios) || await tty.control(C.TCGETS2, termios);
    if (failure) throw new PortError("absent", `cannot set up ${address}: ${describeErrno(-failure)}`);
    const chip = new Struct(STRUCTS.serial_struct);
    await tty.control(C.TIOCGSERIAL, chip);
    const refused = settingNotTaken(format, termios, chip);
    if (refused) throw notTaken(address, refused);
    // A board may come up in RS-485 mode by its own wiring, so that is left alone unless a line asks.
    if (format.rs485 || hadRs485) {
      const rs485 = rs485Struct(format.rs485);
      const refused = await tty.control(C.TIOCSRS485, rs485) ? "rs485" : rs485SettingNotTaken(format.rs485, rs485);
      if (refused && format.rs485) throw notTaken(address, refused);
    }
    if (!format.rs485 && format.flowControl !== "rtscts") await this.setRts(!format.keying?.dropRts);
  }

  async readSignals(): Promise<ModemSignals> {
    if (!this.#hasSignals) return SIGNALS_UP;
    const bits = Struct.int();
    if (await this.tty.control(C.TIOCMGET, bits)) return this.signals;
    const isUp = (signal: number) => (bits.get() & signal) !== 0;
    return { dsr: isUp(C.TIOCM_DSR), cts: isUp(C.TIOCM_CTS), dcd: isUp(C.TIOCM_CAR) };
  }

  #watchSignals(): void {
    this.#signalLook = this.clock.after(SIGNAL_LOOK_MS, async () => {
      await this.#reportSignals();
      if (this.listener) this.#watchSignals();
    });
  }

  async #reportSignals(): Promise<void> {
    const signals = await this.readSignals();
    if (this.listener) this.signalsAre(signals);
  }

  #change(request: number, argument?: Struct): Promise<unknown> {
    const changing: Promise<unknown> = this.tty.control(request, argument).then(() => {
      if (this.#changing === changing) this.#changing = undefined;
    });
    return this.#changing = changing;
  }

  override setDtr(up: boolean): void {
    // On a null-modem cable DSR follows at once, and the call that comes next needs to know.
    void this.#change(up ? C.TIOCMBIS : C.TIOCMBIC, Struct.int(C.TIOCM_DTR)).then(() => this.#reportSignals());
  }

  setRts(up: boolean): Promise<unknown> {
    return this.#change(up ? C.TIOCMBIS : C.TIOCMBIC, Struct.int(C.TIOCM_RTS));
  }

  override setBreak(on: boolean): void {
    void this.#change(on ? C.TIOCSBRK : C.TIOCCBRK);
  }

  protected send(bytes: Uint8Array, sent: Sent): void {
    const format = this.#hasSignals ? this.format : { ...this.format, keying: undefined };
    this.#giveUpKeying = sendKeyed(this, format, this.clock, bytes, sent);
  }

  async transmit(bytes: Uint8Array, sent: Sent): Promise<void> {
    const transmission = ++this.#transmission;
    if (this.#changing) await this.#changing;
    if (transmission !== this.#transmission) return;
    // Many adapters cannot say when their own buffer is empty, so the bytes always get their time on the wire.
    const goneAt = this.clock.now() + bytes.length * uartCharacterMs(this.format);
    // Some never report that they are empty. Only flow control can keep bytes there for longer than they take to send.
    const patienceMs = this.format.flowControl === "none"
      ? Math.min(bytes.length, MOST_BUFFERED_CHARACTERS) * uartCharacterMs(this.format) + STATUS_LAG_MS
      : Infinity;
    this.#pump!.write(bytes, () => this.#awaitDrain(transmission, goneAt - this.clock.now(), patienceMs, sent));
  }

  /** Looks at the kernel's queue, then for up to `patienceMs` at the UART. `tcdrain` would need a thread to wait in. */
  #awaitDrain(transmission: number, waitMs: number, patienceMs: number, sent: Sent): void {
    this.#drainLook = this.clock.after(waitMs, async () => {
      const queued = await this.#queuedCharacters();
      const hasLeft = queued === 0 && (patienceMs <= 0 || await this.#isUartEmpty());
      if (transmission !== this.#transmission) return;
      if (hasLeft) return sent();
      const neededMs = Math.max(Math.max(queued, 1) * uartCharacterMs(this.format), 1);
      const lookMs = Math.min(neededMs, LONGEST_DRAIN_LOOK_MS);
      this.#awaitDrain(transmission, lookMs, queued === 0 ? patienceMs - lookMs : patienceMs, sent);
    });
  }

  async #queuedCharacters(): Promise<number> {
    const answer = Struct.int();
    await this.tty.control(C.TIOCOUTQ, answer);
    return answer.get();
  }

  async #isUartEmpty(): Promise<boolean> {
    if (!this.#hasLineStatus) return true;
    const answer = Struct.int();
    await this.tty.control(C.TIOCSERGETLSR, answer);
    return (answer.get() & C.TIOCSER_TEMT) !== 0;
  }

  protected abandonSend(): void {
    this.#transmission++;
    this.#drainLook?.cancel();
    this.#pump!.abandonWrite();
    this.tty.flush(C.TCOFLUSH);
    this.#giveUpKeying?.();
  }

  override get holdsSenderBack(): boolean {
    return this.format.flowControl !== "none";
  }

  protected setReading(on: boolean): void {
    this.#pump?.setReading(on);
  }

  protected readRest(): void {
    this.#pump?.readRest();
  }

  protected async release(): Promise<void> {
    this.#signalLook?.cancel();
    // The last close is the one that waits for the device, and it must be the tty's own.
    await this.#pump!.stop();
    await this.tty.close();
  }
}
