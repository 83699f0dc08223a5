/**
 * What every driver shares: one transmission at a time from a bounded queue, input that can be paused, and silence
 * after the end. By default a port is a bare stream: its signals are up, it has no break, and XON/XOFF is done here.
 */
import type { Clock } from "../base/clock.ts";
import { refuseRs485, XOFF, XON } from "./format.ts";
import { InputQueue, READ_AHEAD_BYTES } from "./input-queue.ts";
import type { InputFault, ModemSignals, Port, PortFormat, PortListener, PortOptions, PortWarning } from "./port.ts";

export const SIGNALS_UP: ModemSignals = { dsr: true, cts: true, dcd: true };
export const SIGNALS_DOWN: ModemSignals = { dsr: false, cts: false, dcd: false };
export const MOST_QUEUED_BYTES = 1 << 20;

/** Ends a transmission, with the reason if it failed. */
export type Sent = (failure?: string) => void;

interface Transmission {
  readonly bytes: Uint8Array;
  readonly left: Sent;
}

export abstract class QueuedPort implements Port {
  signals = SIGNALS_UP;
  awaitingCaller = false;
  droppedAtOpen = 0;
  canBreak = false;
  readonly warnings: PortWarning[] = [];
  readonly hidesWire: boolean = false;
  readonly joinsMidStream: boolean = false;
  /** The device or the server does XON/XOFF itself. */
  protected readonly hasFlowControl: boolean = false;
  protected format: PortFormat;
  protected readonly clock: Clock;
  /** Undefined once the port has ended. */
  protected listener: PortListener | undefined;
  protected readonly input: InputQueue;
  #isReading = true;
  /** The far end is gone, and the listener will be told once it has had the input. */
  #isEnding = false;
  #queue: Transmission[] = [];
  #queuedBytes = 0;
  #sending: Transmission | undefined;
  #stoppedByXoff = false;
  #released: Promise<void> | undefined;

  constructor(protected readonly address: string, options: PortOptions) {
    this.format = options.format;
    this.clock = options.clock;
    this.listener = options.listener;
    this.input = new InputQueue(options.clock, {
      data: (bytes) => this.deliver(bytes),
      resized: () => this.regulateReading(),
    });
  }

  /** Sends one transmission. It may call `sent` before it returns. */
  protected abstract send(bytes: Uint8Array, sent: Sent): void;
  /** Gives up the transmission that is under way. */
  protected abstract abandonSend(): void;
  /** Stops taking input from the device or socket, or goes on. */
  protected abstract setReading(on: boolean): void;
  /** Passes on, at once, the input that the kernel has. */
  protected abstract readRest(): void;
  /** Frees the device or address. Called once. */
  protected abstract release(): void | Promise<void>;

  write(bytes: Uint8Array, left: Sent): void {
    if (!this.listener) return;
    if (this.#queuedBytes + bytes.length > MOST_QUEUED_BYTES) return left("the port's output queue is full");
    this.#queue.push({ bytes, left });
    this.#queuedBytes += bytes.length;
    this.sendNext();
  }

  protected get holdsOutput(): boolean {
    return this.awaitingCaller || this.#stoppedByXoff;
  }

  protected sendNext(): void {
    if (this.#sending || this.holdsOutput || this.#isEnding) return;
    const transmission = this.#sending = this.#queue.shift();
    if (!transmission) return;
    this.send(transmission.bytes, (failure) => {
      if (this.#sending !== transmission) return;
      this.#sending = undefined;
      this.#queuedBytes -= transmission.bytes.length;
      transmission.left(failure);
      this.sendNext();
    });
  }

  discardOutput(): void {
    const wasSending = this.#sending !== undefined;
    this.#sending = undefined;
    this.#queue = [];
    this.#queuedBytes = 0;
    if (wasSending) this.abandonSend();
  }

  /** Ends the transmission that is under way, if there is one, and keeps those behind it. */
  protected failSend(reason: string): void {
    const transmission = this.#sending;
    if (!transmission) return;
    this.#sending = undefined;
    this.#queuedBytes -= transmission.bytes.length;
    this.abandonSend();
    queueMicrotask(() => this.listener && transmission.left(reason));
  }

  // deno-lint-ignore require-await
  async configure(format: PortFormat): Promise<void> {
    refuseRs485(this.address, format);
    this.format = format;
    if (format.flowControl !== "xonxoff") this.forgetXoff();
  }

  protected forgetXoff(): void {
    this.#stoppedByXoff = false;
    this.sendNext();
  }

  setDtr(_up: boolean): void {}

  setBreak(_on: boolean): void {}

  get holdsSenderBack(): boolean {
    return true;
  }

  get readingSince(): number {
    return this.input.passingSince;
  }

  pauseInput(): void {
    this.input.pause();
  }

  resumeInput(): void {
    this.input.resume();
  }

  drainInput(): void {
    if (this.listener && !this.#isEnding) this.readRest();
    this.input.drain();
  }

  protected get readAheadBytes(): number {
    return READ_AHEAD_BYTES;
  }

  protected get isReading(): boolean {
    return this.#isReading;
  }

  protected regulateReading(): void {
    const hasRoom = this.input.size < this.readAheadBytes;
    if (this.listener && hasRoom !== this.#isReading) this.setReading(this.#isReading = hasRoom);
  }

  /** Accounts for `count` bytes that a tty had when it was opened, and that are not delivered. */
  protected dropAtOpen(count: number, { keepWaitingInput }: PortOptions): void {
    this.droppedAtOpen = count;
    if (count === 0 || !keepWaitingInput) return;
    // The listener must not hear of it before the port is open.
    this.pauseInput();
    this.damaged("overrun");
    this.resumeInput();
  }

  protected received(bytes: Uint8Array): void {
    if (!this.listener) return;
    if (this.hasFlowControl || this.format.flowControl !== "xonxoff") return this.input.pass(bytes);
    const data = bytes.filter((byte) => {
      if (byte !== XON && byte !== XOFF) return true;
      this.#stoppedByXoff = byte === XOFF;
    });
    if (data.length > 0) this.input.pass(data);
    this.sendNext();
  }

  /** Input whose turn has come. */
  protected deliver(bytes: Uint8Array): void {
    this.listener?.data(bytes);
  }

  protected warn(code: PortWarning["code"], detail: string): void {
    if (this.warnings.some((warning) => warning.code === code)) return;
    this.warnings.push({ code, detail });
    this.listener?.warned?.({ code, detail });
  }

  protected damaged(fault: InputFault, byte = 0): void {
    if (this.listener) this.input.tell(() => this.listener?.fault(fault, byte));
  }

  protected signalsAre(signals: ModemSignals): void {
    const { dsr, cts, dcd } = this.signals;
    if (signals.dsr === dsr && signals.cts === cts && signals.dcd === dcd) return;
    this.signals = signals;
    this.listener?.signalsChanged();
  }

  protected lose(reason: string): void {
    if (!this.listener || this.#isEnding) return;
    this.#isEnding = true;
    this.input.tell(() => {
      const listener = this.listener;
      void this.close();
      listener?.lost(`${this.address}: ${reason}`);
    });
  }

  close(): Promise<void> {
    this.listener = undefined;
    this.signals = SIGNALS_DOWN;
    this.input.clear();
    this.discardOutput();
    return this.#released ??= Promise.resolve(this.release());
  }
}
