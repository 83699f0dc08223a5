/**
 * A raw start/stop line: no control characters, no block check, no retries and no line states.
 *
 * WRITE sends its bytes. READ takes the oldest block or error from the receiver, or waits for one. Its timer measures
 * silence: when it expires the READ gets the partial block, or 171 if there is none.
 */
import { ERROR, type ErrorNumber, Refusal } from "../../base/errors.ts";
import type { Payload } from "../payload.ts";
import { atOnce, LineFault, type Procedure, sleep, until } from "../procedure.ts";
import {
  type Call,
  type CallOf,
  type CharacterFault,
  type Completion,
  MCW_BYTES,
  MODEM_CONTROLS,
  type Outgoing,
} from "../protocol.ts";
import type { Settings } from "../settings.ts";
import { SilenceWatch } from "../silence.ts";
import { type Cut, StationBase, waitsForDsr } from "../station-base.ts";
import { ContinuousReceiver } from "./continuous-receiver.ts";
import { bufferWordsOf, EnvoyReceiver } from "./envoy-receiver.ts";
import { compose } from "./message.ts";
import { isOneCharacter } from "./reader.ts";
import type { Receiver } from "./receiver.ts";

export const CONTROLS = { break: 15, hangup: 18 } as const;

const FAULT_ERRORS = {
  parity: ERROR.PARITY_ERROR,
  overrun: ERROR.PORT_OVERRUN,
  framing: ERROR.NAK_LIMIT,
  break: ERROR.BREAK_RECEIVED,
} as const;
const FORMAT_FUNCTIONS = [22, 23, 24];
const RECEPTION_SETTINGS = ["speed", "dataBits", "parity", "readOnly"] as const;
/** Stripped characters restart a READ's timer. After this many they stop, or idles could hold a READ for ever. */
const MOST_CHARACTERS_PER_READ = 65_536;
const DETECTION = { speed: 300, ctsWaitMs: 30_000 };

const DONE: Completion = { error: ERROR.OK, mcw: 0, count: 0 };

function nothing(error: ErrorNumber, detail?: string): Completion {
  return { error, mcw: 0, count: MCW_BYTES, detail };
}

interface WaitingRead {
  readonly room: number;
  characters: number;
  resume(cause: "input" | "silence" | "halt"): void;
}

export class AsyncStation extends StationBase {
  readonly #receiver: Receiver = new (this.settings.continuousReceive ? ContinuousReceiver : EnvoyReceiver)(
    this.settings,
    this.link,
    () => this.#waiting?.resume("input"),
  );
  readonly #silence = new SilenceWatch(this.link.clock, () => this.#fellSilent());
  #waiting: WaitingRead | undefined;
  #blockNumber = 0;
  #isSending = false;
  /** HALTPOLL came while a WRITEREAD was still sending. */
  #isHalted = false;
  #inContinuousBreak = false;

  override compose(payload: Payload): Outgoing {
    return compose(payload, this.settings);
  }

  protected override plan(call: Call): Procedure<Completion> {
    const { settings } = this;
    if (call.kind === "control") return this.#planControl(call);
    if (call.kind !== "write" && !settings.continuousReceive && call.readCount > bufferWordsOf(settings)) {
      throw new Refusal(
        ERROR.BAD_COUNT,
        `readCount is ${call.readCount}, and must be at most bufferWords (${bufferWordsOf(settings)})`,
      );
    }
    this.#isHalted = false;
    return call.kind === "read" ? this.#read(call.readCount) : this.#write(call);
  }

  *#write(call: CallOf<"write" | "writeread">): Procedure<Completion> {
    const { message } = call.buffer;
    this.#endBreak();
    this.needModem();
    // What a device says as it restarts is older input, and no answer.
    if (this.isSettling) yield* this.awaitSettled();
    if (call.kind === "writeread") this.#receiver.dropAll();
    else this.#receiver.turnOff(true);
    // On before the first byte leaves, since a quick reply can come before we hear that the last one has.
    if (call.kind === "writeread") this.#receiver.beginRead(call.readCount);
    if (message.length > 0) {
      this.#isSending = true;
      yield* this.transmitUnacknowledged(message);
      this.#isSending = false;
      this.link.count("messagesSent");
    }
    this.delivery = "yes";
    if (call.kind === "writeread") return yield* this.#takeBlock(call.readCount);
    return { error: ERROR.OK, mcw: 0, count: MCW_BYTES + message.length };
  }

  *#read(readCount: number): Procedure<Completion> {
    if (!this.#receiver.hasInput) this.needModem();
    this.#receiver.beginRead(readCount);
    return yield* this.#takeBlock(readCount);
  }

  *#takeBlock(readCount: number): Procedure<Completion> {
    const receiver = this.#receiver;
    const room = readCount - MCW_BYTES;
    receiver.closeIfEnoughFor(room);
    if (!receiver.hasInput) {
      const cause = this.#isHalted ? "halt" : yield* this.#awaitInput(room);
      if (cause !== "input") receiver.closePartial();
      if (cause === "halt") receiver.halt();
      if (!receiver.hasInput) return nothing(cause === "halt" ? ERROR.OK : ERROR.NO_RESPONSE);
    }
    const taken = receiver.take(room);
    if (typeof taken === "number") return nothing(taken);
    const count = MCW_BYTES + taken.bytes.length;
    if (count > readCount) {
      this.link.count("textErrors");
      return nothing(ERROR.OVERRUN, `the block needed a read count of ${count}`);
    }
    this.link.count("messagesReceived");
    this.#blockNumber = (this.#blockNumber + 1) & 0xff;
    return {
      error: ERROR.OK,
      mcw: this.#blockNumber,
      count,
      message: taken.bytes,
      incomplete: taken.isIncomplete || undefined,
    };
  }

  #awaitInput(room: number): Procedure<"input" | "silence" | "halt"> {
    return until((resume) => {
      this.#waiting = { room, characters: 0, resume };
      this.#silence.restart(this.settings.timeoutMs + this.link.lagMs());
      return () => {
        this.#waiting = undefined;
        this.#silence.stop();
      };
    });
  }

  #fellSilent(): void {
    if (!this.settings.readOnly || this.#receiver.partialLength > 0) this.#waiting?.resume("silence");
  }

  protected override accept(bytes: Uint8Array): void {
    this.link.heard(bytes);
    this.#receiver.feed(bytes, this.#waiting?.room);
    const waiting = this.#waiting;
    if (!waiting) return;
    waiting.characters += bytes.length;
    const holdsOnlyIdles = waiting.characters > MOST_CHARACTERS_PER_READ && !this.settings.readOnly;
    if (!holdsOnlyIdles) this.#silence.restart(this.settings.timeoutMs);
  }

  protected override acceptFault(fault: CharacterFault, _byte: number, isKnown: boolean): void {
    if (fault === "break" && !this.settings.breakDetect) return;
    if (fault === "break" && this.#isSending) return this.interrupt(ERROR.BREAK_RECEIVED, "a break came while sending");
    if (fault !== "break") this.link.count("textErrors");
    this.#receiver.feedFault(FAULT_ERRORS[fault], isOneCharacter(fault, isKnown));
  }

  override haltPoll(): void {
    if (this.#waiting) return this.#waiting.resume("halt");
    this.#isHalted = true;
    if (!this.#isSending) this.#receiver.halt();
  }

  #planControl(call: CallOf<"control">): Procedure<Completion> {
    const { settings, link } = this;
    switch (call.operation) {
      case CONTROLS.break:
        if (settings.readOnly) throw new Refusal(ERROR.NOT_OFFERED, "this line is read-only");
        if (!link.canBreak) throw new Refusal(ERROR.NOT_OFFERED, "this port cannot send a break");
        return this.#break();
      case CONTROLS.hangup:
        if (!settings.switched) throw new Refusal(ERROR.NOT_OFFERED, "only a switched line can hang up");
        this.hangUp();
        this.#receiver.turnOff(false);
        return atOnce(DONE);
      default:
        return this.#connect(waitsForDsr(call, true), settings.speedDetect && call.operation === MODEM_CONTROLS.dtr);
    }
  }

  /** The wait for DSR is the wait for a call, so it has no limit. No port has the lead that would mean 1200 bit/s. */
  *#connect(wait: boolean, detectSpeed: boolean): Procedure<Completion> {
    const { link } = this;
    if (detectSpeed) link.changeSettings({ speed: DETECTION.speed });
    link.setDtr(true);
    if (link.call) yield* this.makeCall(wait);
    if ((wait || detectSpeed) && this.settings.dsrSense) yield* this.awaitSignals(() => link.signals.dsr);
    if (detectSpeed && !(yield* this.awaitSignals(() => link.signals.cts, DETECTION.ctsWaitMs))) {
      throw new LineFault(ERROR.MODEM_ERROR, "CTS did not come");
    }
    return DONE;
  }

  *#break(): Procedure<Completion> {
    const { link, settings } = this;
    this.needModem();
    if (settings.continuousBreak) link.changeSettings({ continuousBreak: false });
    link.setBreak(true);
    this.#inContinuousBreak = settings.continuousBreak;
    if (settings.continuousBreak) return DONE;
    try {
      yield* sleep(link.clock, settings.timeoutMs);
    } finally {
      link.setBreak(false);
    }
    return DONE;
  }

  #endBreak(): void {
    if (this.#inContinuousBreak) this.link.setBreak(false);
    this.#inContinuousBreak = false;
  }

  override configure(settings: Settings, source?: number): void {
    const former = this.settings;
    super.configure(settings, source);
    this.#endBreak();
    this.#receiver.configure(settings);
    const changesReception = RECEPTION_SETTINGS.some((name) => settings[name] !== former[name]);
    if (changesReception || FORMAT_FUNCTIONS.includes(source ?? 0)) this.#receiver.breakOff("unwanted");
  }

  override signalsChanged(): void {
    if (this.missingSignal()) {
      // Envoy's receiver goes off here, so even with no partial block the next READ must hear that input was lost.
      if (!this.busy && !this.settings.continuousReceive) this.#receiver.feedFault(ERROR.MODEM_ERROR, false);
      this.#breakOffInput(ERROR.MODEM_ERROR);
    }
    super.signalsChanged();
  }

  override interrupt(error: ErrorNumber, detail: string): void {
    this.#breakOffInput(error);
    super.interrupt(error, detail);
  }

  /** A partial block is never dropped in silence: with no READ to hear why, the error waits its turn. */
  #breakOffInput(error: ErrorNumber): void {
    this.#receiver.breakOff("cut off", !this.#waiting && this.#receiver.partialLength > 0 ? error : undefined);
  }

  protected override resetInput(): void {
    this.#receiver.close();
  }

  protected override cutShort(call: Call, error: ErrorNumber, cut: Cut): Completion {
    // A READ may end beside a WRITE that goes on.
    if (this.#isSending && call.kind !== "read") {
      this.link.discardOutput();
      if (cut !== "cancel") this.#receiver.turnOff(true);
      this.#isSending = false;
    }
    return call.kind === "control" ? { ...DONE, error } : nothing(error);
  }

  override close(): void {
    if (this.#isSending) this.link.discardOutput();
    this.#endBreak();
    this.#receiver.dropAll();
    super.close();
  }
}
