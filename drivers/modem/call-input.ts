/** The input of one call, from `CONNECT` until the carrier is lost or we hang up. */
import type { Clock, Timer } from "../../base/clock.ts";
import { InputQueue } from "../input-queue.ts";
import type { InputFault, Port, PortListener } from "../port.ts";
import { NoCarrierFilter } from "./no-carrier.ts";
import type { CarrierWatch } from "./settings.ts";

/** A terminal server can take a second to report a signal. */
const SIGNAL_LAG_MS = 1500;
/** The modem says nothing behind its `NO CARRIER`, so words that have more behind them are data. */
const RESULT_SILENCE_MS = 100;
/** A signal can overtake the last of the data: they get this much silence, and at most the second time in all. */
const [LAST_DATA_SILENCE_MS, LONGEST_LAST_DATA_MS] = [100, 5000];

export interface CallInputListener extends Pick<PortListener, "data" | "fault"> {
  characterMs(): number;
  /** All of the call's data has been given. `result` is what the modem said, if anything. */
  carrierLost(reason: string, result: Uint8Array): void;
}

export class CallInput {
  /** The carrier is gone, and only the last of the data is awaited. */
  isEnding = false;
  heardAt: number;
  readonly #queue: InputQueue;
  readonly #filter: NoCarrierFilter;
  #hasSeenSignal = false;
  #isEnded = false;
  #timer: Timer | undefined;
  #endsBy = Infinity;
  #waitingOutput: (() => void)[] = [];

  /** It is paused at first. `hasResults`: the call is asynchronous, so the modem's words can come among the data. */
  constructor(
    private readonly port: Port,
    private readonly watch: CarrierWatch,
    private readonly hasResults: boolean,
    private readonly listener: CallInputListener,
    private readonly clock: Clock,
  ) {
    this.heardAt = clock.now();
    this.#queue = new InputQueue(clock, { data: (bytes) => listener.data(bytes), resized() {} });
    this.#queue.pause();
    this.#filter = new NoCarrierFilter({
      data: (bytes) => this.#queue.pass(bytes),
      characterMs: () => listener.characterMs(),
      silenceMs: () => watch === "text" ? RESULT_SILENCE_MS : SIGNAL_LAG_MS,
      fellSilent: () => this.#judgeResult(),
    }, clock);
  }

  get passingSince(): number {
    return Math.max(this.#queue.passingSince, this.#filter.passingSince);
  }

  get #signalName(): string {
    return this.watch.toUpperCase();
  }

  /** The line has been told of the call. Its signal may still be on its way. */
  begin(): void {
    if (this.watch !== "dcd" && this.watch !== "dsr") return;
    const reason =
      `${this.#signalName} did not come up with the call (for a cable without it, set modem.carrier to text)`;
    this.#timer = this.clock.after(SIGNAL_LAG_MS, () => this.#lose(reason));
    this.signalsChanged();
  }

  signalsChanged(): void {
    if ((this.watch !== "dcd" && this.watch !== "dsr") || this.isEnding || !this.#timer) return;
    if (this.port.signals[this.watch]) {
      this.#hasSeenSignal = true;
      this.#timer.cancel();
    } else if (this.#hasSeenSignal) {
      this.isEnding = true;
      this.#endsBy = this.clock.now() + LONGEST_LAST_DATA_MS;
      this.#awaitLastData();
    }
  }

  #awaitLastData(): void {
    const isAllIn = this.#filter.hasResult || !this.hasResults;
    const silenceMs = isAllIn ? 0 : LAST_DATA_SILENCE_MS + this.listener.characterMs();
    this.#timer?.cancel();
    this.#timer = this.clock.after(
      Math.min(silenceMs, this.#endsBy - this.clock.now()),
      () => this.#lose(`the carrier was lost: ${this.#signalName} dropped`),
    );
  }

  receive(bytes: Uint8Array): void {
    this.heardAt = this.clock.now();
    if (this.hasResults && this.watch !== "none") this.#filter.receive(bytes);
    else this.#queue.pass(bytes);
    if (this.isEnding && !this.#isEnded) this.#awaitLastData();
    this.#sendIfSure();
  }

  /** Behind a `NO CARRIER` that may be the modem's, output waits: it would count as sent, and reach nobody. */
  ifCallGoesOn(send: () => void): void {
    this.#waitingOutput.push(send);
    this.#sendIfSure();
  }

  #sendIfSure(): void {
    while (!this.#filter.hasResult && !this.isEnding && !this.#isEnded && this.#waitingOutput.length > 0) {
      this.#waitingOutput.shift()!();
    }
  }

  forgetWaitingOutput(): void {
    this.#waitingOutput = [];
  }

  receiveFault(fault: InputFault, byte: number): void {
    this.#filter.release();
    this.#queue.tell(() => this.listener.fault(fault, byte));
    this.#sendIfSure();
  }

  #judgeResult(): void {
    // While the port is held back, the silence is ours.
    if (this.port.readingSince === Infinity) this.port.drainInput();
    if (this.#isEnded || this.isEnding || !this.#filter.hasResult) return;
    if (this.watch === "text") this.#lose("the carrier was lost: NO CARRIER");
    else this.#filter.release();
    this.#sendIfSure();
  }

  #lose(reason: string): void {
    this.isEnding = true;
    this.port.drainInput();
    if (this.#isEnded) return;
    if (!this.#filter.hasResult) this.#filter.release();
    const result = this.#filter.takeResult();
    this.#queue.drain();
    if (!this.#isEnded) this.listener.carrierLost(reason, result);
  }

  pause(): void {
    this.#queue.pause();
  }

  resume(): void {
    this.#queue.resume();
  }

  /** Gives the listener all that is held, but for a whole `NO CARRIER`. */
  drain(): void {
    if (!this.#filter.hasResult) this.#filter.release();
    this.#queue.drain();
  }

  /** Gives the number of bytes of data that are dropped with it. */
  end(): number {
    const isResult = this.#filter.hasResult;
    const held = this.#filter.takeResult().length;
    const dropped = this.#queue.size + (isResult ? 0 : held);
    this.#isEnded = true;
    this.#timer?.cancel();
    this.#queue.clear();
    return dropped;
  }
}
