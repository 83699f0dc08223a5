/**
 * What all protocols share: running calls, the character format of asynchronous lines, and the modem.
 *
 * A protocol supplies `plan`, which checks a call and returns its procedure, and `accept`, which takes input. A call
 * ends when its procedure returns, or is cut short by CANCEL, a `LineFault`, a lost signal or a lost port; `cutShort`
 * then puts the protocol's state right and words the completion.
 */
import { ERROR, type ErrorNumber, Refusal } from "../base/errors.ts";
import { CharacterCheck, parityTable } from "./parity.ts";
import type { Payload } from "./payload.ts";
import { LineFault, type Procedure, sleep, Task, until } from "./procedure.ts";
import {
  type Call,
  type CallOf,
  type CharacterFault,
  type Completion,
  type Delivery,
  type LineState,
  type Link,
  type ListChange,
  type ListDefinition,
  type ListEntryStatus,
  MODEM_CONTROLS,
  type Outgoing,
  type Running,
  type Station,
} from "./protocol.ts";
import { type Settings, uartTimeMs } from "./settings.ts";

const LONGEST_DSR_WAIT_MS = 327_670;
/** The least time that output gets beyond its wire time, so that a tiny timeout does not fail a healthy port. */
const LEAST_STALL_MS = 100;
/** A clocked port waits in turn for the carrier, for CTS and for a clock, and names the one that failed. Let it. */
const [CLOCKED_STALL_TIMEOUTS, LEAST_CLOCKED_TIMEOUT_MS] = [4, 1000];
const NO_CALLER = "nobody has called the listening port";

/** Whether CONTROL 11 or 17 waits for DSR once it has raised DTR. */
export function waitsForDsr({ operation, parameter }: CallOf<"control">, byDefault = false): boolean {
  if (operation === MODEM_CONTROLS.connect) return true;
  if (parameter === undefined) return byDefault;
  if (parameter > 1) throw new Refusal(ERROR.BAD_PARAMETER, "parameter: must be 0, or 1 to wait for DSR");
  return parameter === 1;
}

/** Names the watched modem signal that is down, if one is. A listening port with no caller has none down. */
export function missingSignal(
  { synchronous, dsrSense, ctsSense, carrierSense, clearRts }: Settings,
  { signals, awaitingCaller, call }: Pick<Link, "signals" | "awaitingCaller" | "call">,
): string | undefined {
  if (call && !signals.dsr) return `there is no call${call.reason ? `: ${call.reason}` : ""}`;
  if (awaitingCaller) return;
  if (dsrSense && !signals.dsr) return "DSR is down (for a cable without it, set dsrSense to false)";
  // While RTS is keyed CTS comes and goes with it, and the port watches it for each transmission.
  if (synchronous && ctsSense && !clearRts && !signals.cts) return "CTS is down";
  if (synchronous && carrierSense && !signals.dcd) return "the carrier is down";
}

/** Why a call was cut short. `signal` leaves the port in place; `port` does not. */
export type Cut = "cancel" | "fault" | "signal" | "port";

interface PendingCall {
  readonly call: Call;
  readonly task: Task<Completion>;
  readonly finish: (completion: Completion) => void;
  /** Set once the call depends on the modem signals, so that losing one ends it. */
  needsModem: boolean;
}

export abstract class StationBase implements Station {
  state: LineState = "CONTROL";
  /** Of the block that the running WRITE or WRITEREAD carries. Each starts at `no`; its procedure keeps this true. */
  protected delivery: Delivery = "no";
  readonly #pending: PendingCall[] = [];
  readonly #check = new CharacterCheck(
    (characters) => this.accept(characters),
    (fault, byte) => this.acceptFault(fault, Math.max(byte, 0), byte >= 0),
  );
  #signalWatchers: (() => void)[] = [];

  constructor(protected settings: Settings, protected readonly link: Link) {}

  abstract compose(payload: Payload): Outgoing;
  /** Throws a `Refusal`, or returns the call's procedure. Not a generator itself, or a refusal would come too late. */
  protected abstract plan(call: Call): Procedure<Completion>;
  /** Input, with the parity bit of an asynchronous line checked and removed. Only valid during the call. */
  protected abstract accept(bytes: Uint8Array): void;
  /** One damaged character, in its place among the input. If it is not known, it comes among the data too. */
  protected abstract acceptFault(fault: CharacterFault, byte: number, isKnown: boolean): void;
  /** Forgets partial input and stops the receiver's timers. */
  protected abstract resetInput(): void;
  protected abstract cutShort(call: Call, error: ErrorNumber, cut: Cut): Completion;

  /** A call is running. */
  protected get busy(): boolean {
    return this.#pending.length > 0;
  }

  open(): void {
    this.link.setDtr(!this.settings.switched);
  }

  close(): void {
    for (const { task } of this.#pending.splice(0)) task.abort();
    this.resetInput();
    if (this.settings.switched) this.hangUp();
  }

  /** Ends the connection. A switched line's caller goes whether DTR drops or not, and so does its partial input. */
  protected hangUp(dropsDtr = true): void {
    if (this.settings.switched && this.link.disconnectCaller()) this.resetInput();
    if (dropsDtr) this.link.setDtr(false);
  }

  start(call: Call, done: (completion: Completion) => void): Running {
    const procedure = this.plan(call);
    const writes = call.kind === "write" || call.kind === "writeread";
    if (writes) this.delivery = "no";
    const finish = (completion: Completion) => {
      this.#pending.splice(this.#pending.indexOf(pending), 1);
      const result = writes ? { ...completion, delivery: this.delivery } : completion;
      this.callEnded(() => done(result));
    };
    const task = new Task(procedure, finish, (fault) => this.#cut(pending, fault.error, "fault", fault.message));
    const pending: PendingCall = { call, task, finish, needsModem: false };
    this.#pending.push(pending);
    task.run();
    return { cancel: () => this.#cut(pending, ERROR.CANCELLED, "cancel") };
  }

  /** Runs as a call ends. An override must call `report`, which tells the caller. */
  protected callEnded(report: () => void): void {
    report();
  }

  #cut(pending: PendingCall, error: ErrorNumber, cut: Cut, detail?: string): void {
    if (!this.#pending.includes(pending)) return;
    pending.task.abort();
    pending.finish({ ...this.cutShort(pending.call, error, cut), detail });
  }

  interrupt(error: ErrorNumber, detail: string): void {
    this.resetInput();
    this.state = "CONTROL";
    for (const pending of [...this.#pending]) this.#cut(pending, error, "port", detail);
  }

  haltPoll(): void {
    throw new Refusal(ERROR.NOT_OFFERED, "this line has no HALTPOLL");
  }

  defineList(_definition: ListDefinition): void {
    throw new Refusal(ERROR.NOT_OFFERED, "this line has no address list");
  }

  changeList(_change: ListChange): void {
    throw new Refusal(ERROR.NOT_OFFERED, "this line has no address list");
  }

  listStatus(): ListEntryStatus[] {
    return [];
  }

  configure(settings: Settings, _source?: number): void {
    const wasSwitched = this.settings.switched;
    this.settings = settings;
    if (settings.switched !== wasSwitched && settings.setmodeControlsDtr) this.link.setDtr(!settings.switched);
  }

  receive(bytes: Uint8Array): void {
    this.#check.receive(bytes, this.settings);
  }

  receiveFault(fault: CharacterFault, byte: number): void {
    this.#check.receiveFault(fault, byte, this.settings);
  }

  /**
   * Sends one transmission and waits until its last byte has left. On an asynchronous line it adds the parity that
   * is the gateway's. Output that stalls is dropped, and the call ends with 171 (140 if nobody has called).
   */
  protected *transmit(bytes: Uint8Array): Procedure<void> {
    const { link, settings } = this;
    if (this.isSettling) yield* this.awaitSettled();
    const fault = yield* until<LineFault | undefined>((resume) => {
      let left = false;
      link.send(this.#onWire(bytes), (failure) => {
        left = true;
        resume(failure === undefined ? undefined : new LineFault(ERROR.MODEM_ERROR, failure));
      });
      if (left) return () => {};
      const stallMs = link.isClocked
        ? CLOCKED_STALL_TIMEOUTS * Math.max(settings.timeoutMs, LEAST_CLOCKED_TIMEOUT_MS)
        : Math.max(settings.timeoutMs, LEAST_STALL_MS);
      const allowedMs = stallMs + uartTimeMs(settings, bytes.length);
      const timer = link.clock.after(allowedMs, () => {
        link.discardOutput();
        resume(
          link.awaitingCaller
            ? new LineFault(ERROR.MODEM_ERROR, NO_CALLER)
            : new LineFault(ERROR.NO_RESPONSE, "the port did not take the output in time"),
        );
      });
      return () => timer.cancel();
    });
    if (fault) throw fault;
  }

  /** A block that nobody will answer: it is delivered once it has left. */
  protected *transmitUnacknowledged(bytes: Uint8Array): Procedure<void> {
    // Waiting here, and not in the port's queue, keeps it certain that nothing has gone out.
    if (this.link.awaitingCaller) yield* this.#awaitCaller();
    if (this.isSettling) yield* this.awaitSettled();
    this.delivery = "unknown";
    yield* this.transmit(bytes);
    this.delivery = "yes";
  }

  *#awaitCaller(): Procedure<void> {
    if (!(yield* this.awaitSignals(() => !this.link.awaitingCaller, this.settings.timeoutMs))) {
      throw new LineFault(ERROR.MODEM_ERROR, NO_CALLER);
    }
  }

  /** The device may still be starting, so output must wait. */
  protected get isSettling(): boolean {
    return (this.link.settlingMs?.() ?? 0) > 0;
  }

  protected *awaitSettled(): Procedure<void> {
    while (this.isSettling) {
      yield* this.link.awaitingCaller ? this.#awaitCaller() : sleep(this.link.clock, this.link.settlingMs!());
    }
  }

  #onWire(bytes: Uint8Array): Uint8Array {
    const { synchronous, dataBits, parity, parityBy } = this.settings;
    if (synchronous || dataBits === 8) return bytes;
    const table = parityTable(parityBy === "gateway" ? parity : "none", dataBits);
    return bytes.map((byte) => table[byte]);
  }

  protected missingSignal(): string | undefined {
    return missingSignal(this.settings, this.link);
  }

  /** Ends the newest call with 140 if a watched signal is down, now or later. A call does this before its I/O. */
  protected needModem(): void {
    const missing = this.missingSignal();
    if (missing) throw new LineFault(ERROR.MODEM_ERROR, missing);
    this.#pending[this.#pending.length - 1].needsModem = true;
  }

  signalsChanged(): void {
    for (const watcher of [...this.#signalWatchers]) watcher();
    const missing = this.missingSignal();
    if (!missing) return;
    for (const pending of [...this.#pending]) {
      if (pending.needsModem) this.#cut(pending, ERROR.MODEM_ERROR, "signal", missing);
    }
  }

  /** Waits for the signals to satisfy `isUp`, for `limitMs` if that is given. Returns whether they did. */
  protected awaitSignals(isUp: () => boolean, limitMs?: number): Procedure<boolean> {
    return until<boolean>((resume) => {
      const watcher = () => isUp() && resume(true);
      const timer = limitMs === undefined ? undefined : this.link.clock.after(limitMs, () => resume(false));
      this.#signalWatchers.push(watcher);
      watcher();
      return () => {
        timer?.cancel();
        this.#signalWatchers = this.#signalWatchers.filter((other) => other !== watcher);
      };
    });
  }

  /** Has the modem dial or answer. The dialler limits the wait, and to give it up is to hang up. */
  protected *makeCall(wait: boolean): Procedure<void> {
    const { link } = this;
    link.requestCall?.();
    if (!wait) return;
    try {
      yield* this.awaitSignals(() => !link.call?.isCalling);
    } finally {
      if (link.call?.isCalling) link.setDtr(false);
    }
    if (!link.signals.dsr) throw new LineFault(ERROR.MODEM_ERROR, this.missingSignal() ?? "there is no call");
  }

  /** CONTROL 11 and 17: raises DTR and, if `wait`, waits 8 timeouts for DSR. */
  protected *connect(wait: boolean): Procedure<void> {
    this.link.setDtr(true);
    if (this.link.call) return yield* this.makeCall(wait);
    if (!wait || !this.settings.dsrSense) return;
    const limitMs = Math.min(8 * this.settings.timeoutMs, LONGEST_DSR_WAIT_MS);
    if (!(yield* this.awaitSignals(() => this.link.signals.dsr, limitMs))) {
      throw new LineFault(ERROR.MODEM_ERROR, "DSR did not come");
    }
  }
}
