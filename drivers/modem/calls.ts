/**
 * A modem's calls, one after another. Whatever ends a call or a try at one, the modem is hung up before the next
 * begins, and none begins unless `connect` asks for it.
 */
import type { Clock } from "../../base/clock.ts";
import { messageOf } from "../../base/refusal.ts";
import { characterMs } from "../format.ts";
import type { CallFailure, CallState, InputFault, ModemCall, Port, PortFormat, PortListener } from "../port.ts";
import { CONNECT, isResult } from "./at-channel.ts";
import { CallInput } from "./call-input.ts";
import { DialFailure, Dialler } from "./dialler.ts";
import { callFormatOf, commandFormatOf, isSynchronousCall } from "./formats.ts";
import type { CarrierWatch, ModemSettings } from "./settings.ts";

/** A modem holds some output, and hanging up would drop it. */
const LAST_OUTPUT_MS = 500;

/** What the line is told beyond what any port tells. `said`, `hungUp` and `dropped` can come from inside a method. */
export interface ModemListener {
  /** A command or a result. */
  said(by: "gateway" | "modem", wire: Uint8Array): void;
  /** `words` are those of `CONNECT`. The port's `signalsChanged` follows each of these three. */
  connected(words: string): void;
  failed(failure: CallFailure): void;
  /** The call has ended, and not by `hangUp`. */
  carrierLost(reason: string): void;
  hungUp(): void;
  /** Data came while the call was being hung up. */
  dropped(bytes: number): void;
  /** How much longer the output needs on the wire behind a terminal server. */
  lagMs(): number;
}

export class ModemCalls implements ModemCall {
  failure: CallFailure | undefined;
  reason: string | undefined;
  sentAt = -Infinity;
  isPaused = false;
  /** From `CONNECT` until the call ends. */
  input: CallInput | undefined;
  readonly #dialler: Dialler;
  #state: CallState = "idle";
  /** Of the call that has been asked for, until it ends. */
  #attempt: AbortController | undefined;
  #hangUps = 0;
  /** What comes may be the data of a call that is over for us. */
  #expectsData = false;
  #work: Promise<unknown> = Promise.resolve();
  #configuring: Promise<unknown> = Promise.resolve();
  #inCallFormat = false;
  readonly #closing = new AbortController();
  readonly #gone = new AbortController();

  constructor(
    private readonly port: Port,
    private format: PortFormat,
    private readonly settings: ModemSettings,
    private readonly listener: ModemListener & Pick<PortListener, "data" | "fault" | "signalsChanged">,
    private readonly clock: Clock,
  ) {
    this.#dialler = new Dialler(settings, {
      send: (wire) => {
        listener.said("gateway", wire);
        port.write(wire, () => {});
      },
      heard: (wire, words) => this.#heard(wire, words),
      wentOnline: (data) => this.#goOnline(data),
      setDtr: (up) => port.setDtr(up),
      reached: (state) => {
        this.#state = state;
        if (this.failure?.of === "modem") this.failure = undefined;
      },
    }, clock);
  }

  get state(): CallState {
    return this.#attempt ? this.#state : this.#hangUps > 0 ? "hanging-up" : "idle";
  }

  get isCalling(): boolean {
    return this.#attempt !== undefined && this.#state !== "connected";
  }

  /** Output would reach the far end. */
  get isUp(): boolean {
    return this.state === "connected" && !this.input?.isEnding;
  }

  get heardAt(): number {
    return this.input?.heardAt ?? -Infinity;
  }

  get mayBeOffHook(): boolean {
    return this.#dialler.mayBeOffHook;
  }

  get isSynchronous(): boolean {
    return isSynchronousCall(this.port, this.format);
  }

  get watch(): CarrierWatch {
    const { carrier = this.port.hasSignals ? "dcd" : "text" } = this.settings;
    // A synchronous call has no words in it.
    return this.isSynchronous && carrier === "text" ? "dcd" : carrier;
  }

  /** A cable without the carrier's signal is taken to lack DTR too. */
  get #escapes(): boolean {
    return !this.isSynchronous && (!this.port.hasSignals || this.watch === "text" || this.watch === "none");
  }

  connect(): void {
    if (this.#attempt || this.#closing.signal.aborted) return;
    const { signal } = this.#attempt = new AbortController();
    [this.#state, this.reason] = ["preparing", undefined];
    this.#inTurn(() => this.#call(signal));
  }

  #inTurn(step: () => Promise<void>): void {
    this.#work = this.#work.then(step);
  }

  async #call(signal: AbortSignal): Promise<void> {
    let words: string;
    try {
      signal.throwIfAborted();
      if (this.port.awaitingCaller) throw new DialFailure("modem", "nobody has called the listening port");
      this.#expectsData = false;
      words = await this.#dialler.call(signal);
      await this.#useFormat(true);
    } catch (error) {
      const failure = error instanceof DialFailure ? error : new DialFailure("modem", messageOf(error));
      return signal.aborted ? undefined : this.#fail(failure);
    }
    if (signal.aborted) return;
    [this.#state, this.failure] = ["connected", undefined];
    this.input!.begin();
    this.regulateInput();
    this.listener.connected(words);
    this.listener.signalsChanged();
  }

  #goOnline(data: Uint8Array): void {
    const { listener, port, clock, isSynchronous } = this;
    this.#dialler.mayBeOffHook = true;
    this.input = new CallInput(port, this.watch, !isSynchronous, {
      data: (bytes) => listener.data(bytes),
      fault: (fault, byte) => listener.fault(fault, byte),
      characterMs: () => characterMs(this.format),
      carrierLost: (reason, result) => {
        if (result.length > 0) listener.said("modem", result);
        this.#dialler.mayBeOffHook = result.length === 0;
        this.#lose(reason);
      },
    }, clock);
    this.receive(data);
  }

  receive(bytes: Uint8Array): void {
    // Until the port has changed its mode, what it makes of a synchronous call is noise; and so it is afterwards.
    const isNoise = this.isSynchronous && this.#inCallFormat !== (this.input !== undefined);
    if (isNoise || bytes.length === 0) return;
    if (this.input) this.input.receive(bytes);
    else this.#dialler.channel.receive(bytes);
  }

  receiveFault(fault: InputFault, byte: number): void {
    if (this.state === "connected") this.input?.receiveFault(fault, byte);
  }

  #heard(wire: Uint8Array, words: string): void {
    this.listener.said("modem", wire);
    const isData = this.#expectsData && !isResult(words) && !/^\+*(ATH0)?$/.test(words || "?");
    if (isData) this.listener.dropped(wire.length);
    // The modem has answered by itself, or the words that we took for the end of a call were the far end's.
    if (this.state === "idle" && (isData || CONNECT.test(words))) this.hangUpLeftCall();
  }

  /** The modem's words are always read, whether the line's input is paused or not. */
  regulateInput(): void {
    const isConnected = this.state === "connected";
    if (isConnected && !this.isPaused) this.input?.resume();
    else this.input?.pause();
    if (isConnected && this.isPaused) this.port.pauseInput();
    else this.port.resumeInput();
  }

  async configure(format: PortFormat): Promise<void> {
    await this.#configureInTurn(async () => {
      await this.port.configure(this.#formatFor(format, this.#inCallFormat));
      this.format = format;
    });
  }

  #formatFor(format: PortFormat, isForCall: boolean): PortFormat {
    return isForCall ? callFormatOf(this.port, format, this.settings) : commandFormatOf(format);
  }

  #useFormat(isForCall: boolean): Promise<void> {
    return this.#configureInTurn(async () => {
      const [former, next] = [this.#inCallFormat, isForCall].map((is) => this.#formatFor(this.format, is));
      if (JSON.stringify(former) !== JSON.stringify(next)) await this.port.configure(next);
      this.#inCallFormat = isForCall;
    });
  }

  #configureInTurn(step: () => Promise<void>): Promise<void> {
    const done = this.#configuring.then(step);
    this.#configuring = done.catch(() => {});
    return done;
  }

  #fail({ of, reason }: CallFailure): void {
    this.failure = { of, reason };
    this.#end(reason, 0);
    this.listener.failed(this.failure);
    this.listener.signalsChanged();
  }

  #lose(reason: string): void {
    this.#end(reason, 0);
    this.listener.carrierLost(reason);
    this.listener.signalsChanged();
  }

  /** The terminal server that called a listening port has gone, and its modem with it. */
  serverLeft(reason: string): void {
    if (this.isCalling) return this.#fail({ of: "modem", reason });
    this.input?.drain();
    if (this.#attempt) this.#lose(reason);
  }

  hangUp(): void {
    if (!this.#attempt) return;
    const lastOutputMs = Math.max(this.sentAt + LAST_OUTPUT_MS - this.clock.now(), 0) + this.listener.lagMs();
    const wasConnected = this.state === "connected";
    this.#end("the gateway hung up", this.isUp ? lastOutputMs : 0);
    if (wasConnected) this.listener.hungUp();
  }

  /** For a call that is none of ours, or was cut off from us. */
  hangUpLeftCall(): void {
    this.#dialler.mayBeOffHook = true;
    this.#end(this.reason, 0);
  }

  #end(reason: string | undefined, lastOutputMs: number): void {
    const dropped = this.input?.end() ?? 0;
    this.#expectsData = this.input !== undefined && !this.isSynchronous;
    this.#attempt?.abort();
    [this.#attempt, this.input, this.reason] = [undefined, undefined, reason];
    this.port.discardOutput();
    this.regulateInput();
    if (dropped > 0) this.listener.dropped(dropped);
    this.#hangUps++;
    this.#inTurn(() => this.#putOnHook(lastOutputMs).catch(() => {}).finally(() => this.#hangUps--));
  }

  /** It rejects only when the port has gone, and the line hears of that from the port. */
  async #putOnHook(lastOutputMs: number): Promise<void> {
    const [{ channel }, { signal }] = [this.#dialler, this.#gone];
    const brieflyMs = Math.min(lastOutputMs, LAST_OUTPUT_MS);
    await channel.sleep(brieflyMs, signal);
    // A line that is being stopped does not wait for a long wire.
    await channel.sleep(lastOutputMs - brieflyMs, this.#closing.signal).catch(() => {});
    // The line's next caller is hung up first.
    if (this.port.awaitingCaller) return;
    try {
      await this.#dialler.hangUp(this.#escapes, signal);
    } finally {
      channel.dropInput();
      if (!signal.aborted) await this.#useFormat(false);
    }
  }

  /** Resolves when the modem has been hung up. */
  async close(): Promise<void> {
    this.hangUp();
    this.#closing.abort();
    await this.#work;
    this.#gone.abort();
  }

  portLost(): void {
    this.input?.drain();
    this.input?.end();
    [this.input, this.reason] = [undefined, "the port was lost"];
    for (const controller of [this.#attempt, this.#closing, this.#gone]) controller?.abort();
    this.#attempt = undefined;
  }
}
