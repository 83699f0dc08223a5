/**
 * `rfc2217://HOST:PORT`: a serial port on a terminal server. It is open once the server has confirmed every setting.
 * The server never says when output has left, so that is worked out from the speed.
 */
import type { Socket } from "node:net";
import type { Timer } from "../../base/clock.ts";
import { refuseRs485, uartCharacterMs } from "../format.ts";
import { type KeyedModem, sendKeyed } from "../keying.ts";
import {
  type ModemSignals,
  type Port,
  PortError,
  type PortFormat,
  type PortListener,
  type PortOptions,
  UNKNOWN_BYTE,
} from "../port.ts";
import { MOST_QUEUED_BYTES, QueuedPort, type Sent } from "../queued-port.ts";
import { dial, Stream } from "../socket.ts";
import { serverAddressOf } from "./address.ts";
import {
  COMMANDS,
  CONTROLS,
  FROM_SERVER,
  LINE_FAULTS,
  LINE_STATE_MASK,
  longestValue,
  MODEM_STATE_MASK,
  PURGE_OUTPUT,
  settingsOf,
  signalsOf,
  valueOf,
} from "./com-port.ts";
import { Confirmation } from "./confirmation.ts";
import { Greeting } from "./greeting.ts";
import { BINARY, COM_PORT, escaped, subnegotiation, Telnet } from "./telnet.ts";

export const SUBNEGOTIATION_MS = 500;
/** For the network to hold our output longer than the command that drops RTS or begins a break after it. */
const NETWORK_JITTER_MS = 10;
const SIGNAL_CONTROLS: readonly number[] = [CONTROLS.dtrOn, CONTROLS.dtrOff, CONTROLS.rtsOn, CONTROLS.rtsOff];

/** Confirmations come behind the data that the kernel holds, so a paused port reads this far to find them. */
const CONFIRMING_READ_AHEAD_BYTES = 8 << 20;

/** Until the port is open its input is paused, and nobody is told of its signals. */
const NO_LISTENER: PortListener = { data() {}, fault() {}, signalsChanged() {}, callerLeft() {}, lost() {} };

class Rfc2217Port extends QueuedPort implements KeyedModem {
  override canBreak = true;
  readonly isUart = true;
  protected override readonly hasFlowControl = true;
  readonly #stream: Stream;
  readonly #telnet: Telnet;
  readonly #greeting: Greeting;
  #confirmation: Confirmation | undefined;
  #configuring: Promise<unknown> = Promise.resolve();
  #modemState: number | undefined;
  /** ser2net reports every signal down on a port that has none, and then confirms no change of DTR or RTS. */
  #hasShownSignals = false;
  #suspended = false;
  #wireTimer: Timer | undefined;
  #subnegotiation: { readonly number: number; readonly timer: Timer } | undefined;
  #giveUpKeying: (() => void) | undefined;
  #transmission = 0;

  constructor(address: string, socket: Socket, private readonly confirms: boolean, options: PortOptions) {
    super(address, options);
    this.pauseInput();
    this.#telnet = new Telnet({
      data: (bytes) => this.received(bytes),
      subnegotiated: (bytes) => this.#subnegotiated(bytes),
      longest: ([option, command]) =>
        option === COM_PORT && command ? 2 + longestValue(command - FROM_SERVER) : Infinity,
      truncated: () => this.damaged("overrun"),
      brokeIn: () => this.damaged("break"),
      negotiated: () => this.#greeting.heardTelnet(),
      refused: (option) => this.#refused(option),
      reply: (bytes) => this.#stream.writeControl(bytes),
    });
    this.#stream = new Stream(socket, options.clock, {
      data: (bytes) => this.#feed(bytes),
      ended: (reason) => this.lose(reason),
    });
    const send = (bytes: Uint8Array) => this.#stream.writeControl(bytes);
    this.#greeting = new Greeting(address, this.#telnet.greeting(), send, options);
  }

  /** Greets the server and sets the format. After that the port is `listener`'s. */
  async start(listener: PortListener): Promise<this> {
    await this.#greeting.answered;
    this.#command(COMMANDS.lineStateMask, LINE_STATE_MASK);
    this.#command(COMMANDS.modemStateMask, MODEM_STATE_MASK);
    // Ahead of the settings, so that it is known whether the port has signals by the time it is open.
    void this.#restRts();
    await this.#apply(this.format);
    if (!this.listener) throw new PortError("absent", `${this.address} closed the connection`);
    this.listener = listener;
    this.resumeInput();
    return this;
  }

  /** A setting that is awaited fails at once, though the loss itself waits behind any paused input. */
  protected override lose(reason: string): void {
    this.#stream.close();
    this.#endWaits();
    super.lose(reason);
  }

  #endWaits(): void {
    this.#greeting.fail(new PortError("absent", `${this.address} closed the connection`));
    this.#confirmation?.giveUp("before the connection ended");
  }

  protected override get readAheadBytes(): number {
    return this.#confirmation ? CONFIRMING_READ_AHEAD_BYTES : super.readAheadBytes;
  }

  #command(command: number, ...value: readonly number[]): void {
    if (this.#stream.backlog > MOST_QUEUED_BYTES) return queueMicrotask(() => this.lose("the server stopped reading"));
    this.#stream.writeControl(subnegotiation(COM_PORT, command, ...value));
  }

  #feed(bytes: Uint8Array): void {
    this.#telnet.feed(bytes);
    this.#limitSubnegotiation();
  }

  /** The rest of a subnegotiation is not late while we are not reading. */
  #limitSubnegotiation(): void {
    const number = this.listener && this.isReading ? this.#telnet.unfinished : undefined;
    if (number === this.#subnegotiation?.number) return;
    this.#subnegotiation?.timer.cancel();
    this.#subnegotiation = number
      ? { number, timer: this.clock.after(SUBNEGOTIATION_MS, () => this.#telnet.breakOff()) }
      : undefined;
  }

  #refused(option: number): void {
    if (option !== COM_PORT && option !== BINARY) return;
    const reason = option === BINARY ? "the server refuses binary mode" : "the server refuses RFC 2217: try tcp://";
    const refusal = new PortError("unusable", `${this.address}: ${reason}`);
    this.#greeting.fail(refusal);
    this.#confirmation?.end(refusal);
    this.lose(reason);
  }

  #subnegotiated([option, reply, ...value]: readonly number[]): void {
    const command = reply - FROM_SERVER;
    const code = valueOf(command, value);
    if (option !== COM_PORT || code === undefined) return;
    if (command === COMMANDS.modemState) {
      this.#modemState = code;
      this.#hasShownSignals ||= code !== 0;
      this.#reportSignals();
    } else if (command === COMMANDS.control && SIGNAL_CONTROLS.includes(code)) {
      this.#hasShownSignals = true;
      this.#reportSignals();
    } else if (command === COMMANDS.lineState) {
      const fault = LINE_FAULTS.find(([, bit]) => code & bit)?.[0];
      // The damaged character itself comes as data, and the server does not say which it is.
      if (fault) this.damaged(fault, UNKNOWN_BYTE);
    } else if (command === COMMANDS.suspend || command === COMMANDS.resume) {
      this.#suspended = command === COMMANDS.suspend;
      this.sendNext();
    } else {
      this.#confirmation?.answered(command, code, value.length);
    }
  }

  /** A server that never reports the signals has them all up, and cannot be keyed by them. */
  get hasSignals(): boolean {
    return this.#hasShownSignals && this.#modemState !== undefined;
  }

  #reportSignals(): void {
    if (this.hasSignals) this.signalsAre(signalsOf(this.#modemState!));
  }

  async #apply(format: PortFormat): Promise<void> {
    if (!this.listener) throw new PortError("absent", `${this.address} is closed`);
    if (this.confirms) {
      this.#confirmation = new Confirmation(this.address, format, this.clock, (...words) => this.#command(...words));
      this.regulateReading();
      await this.#confirmation.confirmed.finally(() => {
        this.#confirmation = undefined;
        this.regulateReading();
      });
    } else {
      for (const { command, bytes } of settingsOf(format)) this.#command(command, ...bytes);
    }
    this.format = format;
    await this.#restRts();
  }

  /** Puts RTS where it stays between transmissions. */
  async #restRts(): Promise<void> {
    if (this.format.flowControl !== "rtscts") await this.setRts(!this.format.keying?.dropRts);
  }

  override configure(format: PortFormat): Promise<void> {
    const configured = this.#configuring.then(async () => {
      refuseRs485(this.address, format);
      await this.#apply(format).catch(async (error) => {
        await this.#apply(this.format).catch(() => {});
        throw error;
      });
    });
    this.#configuring = configured.catch(() => {});
    return configured;
  }

  override setDtr(up: boolean): void {
    this.#command(COMMANDS.control, up ? CONTROLS.dtrOn : CONTROLS.dtrOff);
  }

  override setBreak(on: boolean): void {
    this.#command(COMMANDS.control, on ? CONTROLS.breakOn : CONTROLS.breakOff);
  }

  setRts(up: boolean): Promise<void> {
    return Promise.resolve(this.#command(COMMANDS.control, up ? CONTROLS.rtsOn : CONTROLS.rtsOff));
  }

  readSignals(): Promise<ModemSignals> {
    return Promise.resolve(this.hasSignals ? this.signals : { ...this.signals, dcd: false });
  }

  protected override get holdsOutput(): boolean {
    return this.#suspended;
  }

  protected send(bytes: Uint8Array, sent: Sent): void {
    this.#giveUpKeying = sendKeyed(this, this.format, this.clock, bytes, sent);
  }

  transmit(bytes: Uint8Array, sent: Sent): void {
    const transmission = ++this.#transmission;
    const wireMs = bytes.length * uartCharacterMs(this.format) + (this.format.keying ? NETWORK_JITTER_MS : 0);
    this.#stream.write(escaped(bytes), () => {
      if (transmission === this.#transmission) this.#wireTimer = this.clock.after(wireMs, () => sent());
    });
  }

  protected abandonSend(): void {
    this.#transmission++;
    this.#wireTimer?.cancel();
    this.#stream.abandonWrite();
    this.#command(COMMANDS.purge, PURGE_OUTPUT);
    this.#giveUpKeying?.();
  }

  override get readingSince(): number {
    return Math.max(super.readingSince, this.#stream.readingSince);
  }

  protected setReading(on: boolean): void {
    this.#stream.setReading(on);
    this.#limitSubnegotiation();
  }

  protected readRest(): void {
    this.#stream.readRest();
  }

  protected release(): void {
    this.#subnegotiation?.timer.cancel();
    this.#stream.close();
    this.#endWaits();
  }
}

export async function openRfc2217(address: string, options: PortOptions): Promise<Port> {
  refuseRs485(address, options.format);
  const { server, confirms } = serverAddressOf(address);
  const port = new Rfc2217Port(server, await dial(server, options), confirms, { ...options, listener: NO_LISTENER });
  const giveUp = () => void port.close();
  options.signal?.addEventListener("abort", giveUp);
  try {
    return await port.start(options.listener);
  } catch (error) {
    await port.close();
    throw error;
  } finally {
    options.signal?.removeEventListener("abort", giveUp);
  }
}
