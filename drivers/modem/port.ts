/**
 * A port with an AT modem on it, as the protocols see it: its signals are up only during a call, and no byte passes at
 * any other time. Raising DTR dials nothing, since a port that comes back has its DTR raised again and calls cost
 * money: `call.connect` does.
 */
import type { Timer } from "../../base/clock.ts";
import type { ModemSignals, OpenPort, Port, PortFormat, PortListener, PortOptions, PortWarning } from "../port.ts";
import { type Sent, SIGNALS_DOWN } from "../queued-port.ts";
import { ModemCalls, type ModemListener } from "./calls.ts";
import { checkCanFollow, commandFormatOf } from "./formats.ts";
import type { ModemSettings } from "./settings.ts";

class ModemPort implements Port {
  readonly call: ModemCalls;
  readonly joinsMidStream = false;
  readonly droppedAtOpen = 0;
  /** Undefined once the port has ended. */
  #listener: PortListener | undefined;
  #afterHangUp: Timer | undefined;
  #closed: Promise<void> | undefined;

  constructor(
    private readonly port: Port,
    private readonly options: PortOptions,
    settings: ModemSettings,
    modemListener: ModemListener,
  ) {
    this.#listener = options.listener;
    this.call = new ModemCalls(port, options.format, settings, {
      ...modemListener,
      data: (bytes) => this.#listener?.data(bytes),
      fault: (fault, byte) => this.#listener?.fault(fault, byte),
      signalsChanged: () => this.#listener?.signalsChanged(),
    }, options.clock);
  }

  /** What the port under the modem tells. */
  readonly heard: Required<PortListener> = {
    data: (bytes) => this.call.receive(bytes),
    fault: (fault, byte) => this.call.receiveFault(fault, byte),
    missedFrame: () => this.call.state === "connected" && this.#listener?.missedFrame?.(),
    signalsChanged: () => {
      const { call, port } = this;
      call.input?.signalsChanged();
      if (call.state === "idle" && call.mayBeOffHook && !port.awaitingCaller) call.hangUpLeftCall();
      // Until the last of the data has come, the line must not hear that the call is over.
      if (!call.input?.isEnding) this.#listener?.signalsChanged();
    },
    warned: (warning) => this.#listener?.warned?.(warning),
    callerLeft: (reason) => {
      this.call.serverLeft(reason);
      this.#listener?.callerLeft(reason);
    },
    lost: (reason) => {
      this.call.portLost();
      const listener = this.#listener;
      void this.close();
      listener?.lost(reason);
    },
  };

  get signals(): ModemSignals {
    const { call, port: { signals: { cts, dcd } } } = this;
    if (!call.isUp) return SIGNALS_DOWN;
    // In an asynchronous call CTS is flow control, and no sign of a fault.
    return { dsr: true, cts: cts || !call.isSynchronous, dcd: dcd || call.watch !== "dsr" };
  }

  get farEnd(): string | undefined {
    return this.port.farEnd;
  }

  get awaitingCaller(): boolean {
    return this.port.awaitingCaller;
  }

  get canBreak(): boolean {
    return this.port.canBreak;
  }

  get isClocked(): boolean | undefined {
    return this.port.isClocked;
  }

  get warnings(): readonly PortWarning[] | undefined {
    return this.port.warnings;
  }

  get hidesWire(): boolean {
    return this.port.hidesWire;
  }

  get holdsSenderBack(): boolean {
    return this.port.holdsSenderBack;
  }

  get readingSince(): number {
    return Math.max(this.port.readingSince, this.call.input?.passingSince ?? 0);
  }

  hunt(): void {
    this.port.hunt?.();
  }

  pauseInput(): void {
    this.call.isPaused = true;
    this.call.regulateInput();
  }

  resumeInput(): void {
    this.call.isPaused = false;
    this.call.regulateInput();
  }

  drainInput(): void {
    if (this.call.state !== "connected") return;
    this.port.drainInput();
    this.call.input?.drain();
  }

  /** Outside a call a byte would abort the dial, or be taken for a command. */
  write(bytes: Uint8Array, left: Sent): void {
    const { call, options: { clock } } = this;
    if (!call.isUp) return left("there is no call");
    call.input!.ifCallGoesOn(() =>
      this.port.write(bytes, (failure) => {
        call.sentAt = clock.now();
        left(failure ?? (call.isUp ? undefined : "the carrier was lost during the transmission"));
      })
    );
  }

  discardOutput(): void {
    if (this.call.state !== "connected") return;
    this.call.input?.forgetWaitingOutput();
    this.port.discardOutput();
  }

  configure(format: PortFormat): Promise<void> {
    return this.call.configure(format);
  }

  setDtr(up: boolean): void {
    if (!up) this.hangUp();
  }

  setBreak(on: boolean): void {
    if (!on || this.call.isUp) this.port.setBreak(on);
  }

  /** Ends the call, or the try at one. */
  hangUp(): void {
    if (!this.#listener || (!this.call.isCalling && this.call.state !== "connected")) return;
    this.call.hangUp();
    this.#afterHangUp?.cancel();
    this.#afterHangUp = this.options.clock.after(0, () => this.#listener?.signalsChanged());
  }

  /** It hangs up first, since a modem that has no DTR would keep the call. */
  close(): Promise<void> {
    this.#listener = undefined;
    this.#afterHangUp?.cancel();
    return this.#closed ??= this.call.close().then(() => this.port.close());
  }
}

/** Opens ports as `openPort` does, each with this modem on it. */
export function withModem(openPort: OpenPort, settings: ModemSettings, modemListener: ModemListener): OpenPort {
  let former: ModemPort | undefined;
  return async (address, options) => {
    // deno-lint-ignore prefer-const -- no port tells anything before it is open
    let modem: ModemPort | undefined;
    const port = await openPort(address, {
      ...options,
      format: commandFormatOf(options.format),
      listener: {
        data: (bytes) => modem?.heard.data(bytes),
        fault: (fault, byte) => modem?.heard.fault(fault, byte),
        missedFrame: () => modem?.heard.missedFrame(),
        signalsChanged: () => modem?.heard.signalsChanged(),
        warned: (warning) => modem?.heard.warned(warning),
        callerLeft: (reason) => modem?.heard.callerLeft(reason),
        lost: (reason) => modem?.heard.lost(reason),
      },
    });
    try {
      checkCanFollow(address, port, settings);
    } catch (error) {
      await port.close();
      throw error;
    }
    port.setDtr(false);
    modem = new ModemPort(port, options, settings, modemListener);
    if (former?.call.mayBeOffHook || (port.hasSignals && port.signals.dcd)) modem.call.hangUpLeftCall();
    return former = modem;
  };
}
