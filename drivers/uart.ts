/** A real serial port: a character format, modem signals, breaks, and bytes that take time to leave. */
import type { Timer } from "../base/clock.ts";
import { notTaken } from "./format.ts";
import { type KeyedModem, sendKeyed } from "./keying.ts";
import { C, Struct, STRUCTS } from "./linux/abi.ts";
import { FaultCounters } from "./linux/fault-counters.ts";
import { describeErrno } from "./linux/libc.ts";
import { MarkedInput } from "./linux/marked-input.ts";
import { TtyStream } from "./linux/tty-stream.ts";
import { Rs485Mode } from "./linux/rs485.ts";
import { settingNotTaken, uartTermios } from "./linux/termios.ts";
import type { Tty } from "./linux/tty.ts";
import { takeUnread } from "./linux/unread.ts";
import { type ModemSignals, PortError, type PortFormat, type PortOptions } from "./port.ts";
import { QueuedPort, type Sent, SIGNALS_UP } from "./queued-port.ts";
import { type TtyOutput, UartOutput } from "./uart-output.ts";

/** The kernel tells of a changed signal only to a thread that waits for it, one for each port. So we look. */
const SIGNAL_LOOK_MS = 50;

export class UartPort extends QueuedPort implements KeyedModem {
  override readonly joinsMidStream = true;
  override canBreak = false;
  readonly isUart = true;
  protected override readonly hasFlowControl = true;
  protected stream: TtyStream | undefined;
  /** As last asked for. Opening a tty raises it. */
  protected dtr = true;
  readonly #rs485: Rs485Mode;
  readonly #counters: FaultCounters;
  readonly #markedInput = new MarkedInput({
    data: (bytes) => this.received(bytes),
    damaged: (byte) => this.damaged(this.#counters.nameDamage(byte, this.format.parity !== "none"), byte),
  });
  #output: TtyOutput | undefined;
  #hasSignals = false;
  /** Why DTR and RTS cannot be set, on a port where they never could. */
  #lacksControls: string | undefined;
  #signalLook: Timer | undefined;
  #giveUpKeying: (() => void) | undefined;
  /** The last change of a break or a signal, or the end of abandoned output. Nothing must overtake it. */
  #changing: Promise<unknown> | undefined;
  #transmission = 0;

  /** It is open once `start` has resolved. */
  constructor(protected readonly tty: Tty, options: PortOptions) {
    super(tty.path, options);
    this.#rs485 = new Rs485Mode(tty);
    this.#counters = new FaultCounters(tty.descriptor);
  }

  async start(options: PortOptions): Promise<this> {
    const { tty } = this;
    this.#hasSignals = await tty.control(C.TIOCMGET, Struct.int()) === 0;
    this.canBreak = await tty.control(C.TIOCCBRK) === 0;
    const failure = await tty.control(C.TIOCMBIS, Struct.int(C.TIOCM_DTR));
    this.#lacksControls = failure ? `${this.address} cannot set DTR or RTS: ${describeErrno(-failure)}` : undefined;
    try {
      await this.#apply(options.format);
      // This came before the format was set, perhaps at another speed.
      const early = takeUnread(tty.descriptor).length;
      this.signals = await this.readSignals();
      this.stream = new TtyStream(tty.descriptor, this.clock, {
        data: (bytes) => this.takeInput(bytes),
        hungUp: (reason) => this.lose(reason),
      });
      this.dropAtOpen(early, options);
    } catch (error) {
      await this.#rs485.restore();
      throw error;
    }
    if (this.#hasSignals) this.#watchSignals();
    return this;
  }

  get hasSignals(): boolean {
    return this.#hasSignals;
  }

  protected takeInput(bytes: Uint8Array): void {
    if (this.#counters.overran()) this.damaged("overrun");
    this.#markedInput.feed(bytes);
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
    await this.setFormat(format);
    this.format = format;
    if (format.rs485) {
      const refused = await this.#rs485.set(format.rs485);
      if (refused) throw notTaken(this.address, refused);
    } else {
      await this.#rs485.restore();
      if (format.flowControl !== "rtscts") await this.setRts(!format.keying?.dropRts);
    }
  }

  /** Sets the speed and the character format. Throws a `PortError` if they are not taken. */
  protected async setFormat(format: PortFormat): Promise<void> {
    const [termios, chip] = [uartTermios(format), new Struct(STRUCTS.serial_struct)];
    await this.setUp(C.TCSETS2, termios);
    await this.setUp(C.TCGETS2, termios);
    await this.tty.control(C.TIOCGSERIAL, chip);
    const refused = settingNotTaken(format, termios, chip);
    if (refused) throw notTaken(this.address, refused);
  }

  /** An ioctl that must work. */
  protected async setUp(request: number, argument: Struct | number): Promise<void> {
    const failure = await this.tty.control(request, argument);
    if (failure) throw new PortError("absent", `cannot set up ${this.address}: ${describeErrno(-failure)}`);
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

  #inTurn(step: () => Promise<unknown>): Promise<unknown> {
    const changing: Promise<unknown> = (this.#changing?.then(step) ?? step()).finally(() => {
      if (this.#changing === changing) this.#changing = undefined;
    });
    return this.#changing = changing;
  }

  /** A port that could do this when it was opened, and cannot now, is not to be trusted with a message. */
  #change(what: string, request: number, argument?: Struct): Promise<unknown> {
    return this.#inTurn(async () => {
      const failure = await this.tty.control(request, argument);
      if (!failure) return;
      const reason = `cannot ${what}: ${describeErrno(-failure)}`;
      if (!this.stream) throw new PortError("absent", `${this.address}: ${reason}`);
      this.lose(reason);
    });
  }

  #setSignal(name: string, bit: number, up: boolean): Promise<unknown> {
    if (this.#lacksControls) return Promise.resolve();
    return this.#change(`${up ? "raise" : "drop"} ${name}`, up ? C.TIOCMBIS : C.TIOCMBIC, Struct.int(bit));
  }

  override setDtr(up: boolean): void {
    this.dtr = up;
    // On a null-modem cable DSR follows at once, and the call that comes next needs to know.
    void this.#setSignal("DTR", C.TIOCM_DTR, up).then(() => {
      if (this.#lacksControls && this.#hasSignals) this.warn("no-modem-control", this.#lacksControls);
      return this.#reportSignals();
    });
  }

  setRts(up: boolean): Promise<unknown> {
    return this.#setSignal("RTS", C.TIOCM_RTS, up);
  }

  override setBreak(on: boolean): void {
    if (this.canBreak) void this.#change(on ? "begin a break" : "end a break", on ? C.TIOCSBRK : C.TIOCCBRK);
  }

  protected send(bytes: Uint8Array, sent: Sent): void {
    const format = this.#hasSignals ? this.format : { ...this.format, keying: undefined };
    if (format.keying?.dropRts && this.#lacksControls) return sent(`${this.#lacksControls} (set clearRts to false)`);
    this.#giveUpKeying = sendKeyed(this, format, this.clock, bytes, sent);
  }

  async transmit(bytes: Uint8Array, sent: Sent): Promise<void> {
    const transmission = ++this.#transmission;
    if (this.#changing) await this.#changing;
    if (transmission === this.#transmission) (this.#output ??= this.createOutput()).send(bytes, this.format, sent);
  }

  protected createOutput(): TtyOutput {
    return new UartOutput(this.tty, this.stream!, this.clock);
  }

  protected abandonSend(): void {
    this.#transmission++;
    const quiet = this.#output?.abandon();
    // RTS must not drop under bytes that could not be taken back.
    if (quiet) void this.#inTurn(() => quiet);
    this.#giveUpKeying?.();
  }

  override get holdsSenderBack(): boolean {
    return this.format.flowControl !== "none";
  }

  protected setReading(on: boolean): void {
    this.stream?.setReading(on);
  }

  protected readRest(): void {
    this.stream?.readRest();
  }

  protected async release(): Promise<void> {
    const { tty, format } = this;
    this.#signalLook?.cancel();
    this.#output?.stop();
    // The last close is the one that waits for the device, and it must be the tty's own.
    await this.stream!.stop();
    // It would wait 30 s for output that can neither be taken back nor get past flow control.
    if (!tty.canFlush && format.flowControl !== "none") {
      await tty.control(C.TCSETS2, uartTermios({ ...format, flowControl: "none" }));
    }
    await this.#rs485.restore();
    await tty.close();
  }
}
