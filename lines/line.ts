/**
 * One line: its layers of settings, its port and its summary state.
 *
 * STOPPED holds no port. STARTED holds it. SUSPENDED wants it, and keeps trying. The read unit of a full-duplex pair
 * has no port or state of its own: it shares those of its `writer`, and gets all of the input.
 */
import { ERROR, Refusal } from "../base/errors.ts";
import { messageOf } from "../base/refusal.ts";
import { withModem } from "../drivers/modem/port.ts";
import { PROTOCOLS } from "../protocols/registry.ts";
import { type OpenRequest, Opens } from "./calls/opens.ts";
import type { Open } from "./calls/open.ts";
import type { Attributes, Definition, LineSettings } from "./config/attribute.ts";
import { Connection, type ConnectionListener } from "./connection.ts";
import { Diagnosis } from "./diagnosis/diagnosis.ts";
import { isUnrepeated, LineInput } from "./input.ts";
import { modemListenerOf } from "./modem.ts";
import type { EventData, EventKind } from "./monitor/events.ts";
import { describeReport, type ReportCause, Statistics, type StatisticsReport } from "./monitor/statistics.ts";
import { Trace } from "./monitor/trace.ts";
import { portFormatOf } from "./port-format.ts";
import type { Services } from "./services.ts";

export const SUMMARY_STATES = ["STARTED", "STOPPED", "SUSPENDED"] as const;
export type SummaryState = typeof SUMMARY_STATES[number];

/** A line's stored definition, what ALTER LINE has put on top, and what they come to with the profile. */
export interface Layers {
  readonly definition: Definition;
  readonly alterations: Attributes;
  readonly settings: LineSettings;
}

/** A program inside the gateway that holds a line's open, as a mailbox does. */
export interface LineApplication {
  /** The line's state or its modem signals have changed. */
  wake(): void;
  /** The line is about to stop. An exchange that is under way gets `graceMs` to finish. */
  pause(graceMs: number): Promise<void>;
  /** The line has let go of its port, and has no more input. */
  storeInput(): Promise<void>;
  /** The line is gone, or the gateway is stopping. */
  close(): void;
}

export class Line {
  /** The logical device number. A line has one while its DEVICE is started. */
  ldev: number | undefined;
  /** A command is redefining or removing it, so it takes no OPEN. */
  changing = false;
  writer: this | undefined;
  reader: this | undefined;
  readonly opens: Opens;
  readonly statistics: Statistics;
  readonly trace: Trace;
  readonly input: LineInput;
  readonly diagnosis = new Diagnosis(this);
  protected application: LineApplication | undefined;
  #layers: Layers;
  #state: SummaryState = "STOPPED";
  #reason: string | undefined;
  #path: "primary" | "backup" = "primary";
  #connection: Connection | undefined;
  #lastReceiver: Line | undefined;

  constructor(readonly name: string, layers: Layers, private readonly services: Services) {
    this.#layers = layers;
    this.opens = new Opens(this, services.clock);
    this.statistics = new Statistics((cause, report) => this.#publishStatistics(cause, report));
    this.trace = new Trace(
      services.clock,
      (wire) => PROTOCOLS[this.settings.protocol].describe(wire, this.opens.session?.settings ?? this.settings),
      (action) => this.raise("trace", `trace ${action}`, { action }),
    );
    this.input = new LineInput(this, services.clock);
  }

  get layers(): Layers {
    return this.#layers;
  }

  set layers(layers: Layers) {
    this.#layers = layers;
    this.diagnosis.reset();
  }

  get definition(): Definition {
    return this.layers.definition;
  }

  get settings(): LineSettings {
    return this.reader ? { ...this.layers.settings, unit: "write" } : this.layers.settings;
  }

  /** This line and its full-duplex partner, the one with the port first. */
  get units(): this[] {
    const owner = this.writer ?? this;
    return owner.reader ? [owner, owner.reader] : [owner];
  }

  get needsDtr(): boolean {
    // A call costs money, so a mailbox that only listens does not keep it up.
    if (this.connection?.port?.call) return Boolean(this.writer ? this.writer.opens.session : this.reader?.inUse);
    return this.units.some((unit) => unit.input.goesToConsumer || (unit !== this && unit.opens.session));
  }

  get state(): SummaryState {
    return (this.writer ?? this).#state;
  }

  /** Why the line is SUSPENDED. */
  get reason(): string | undefined {
    return (this.writer ?? this).#reason;
  }

  get path(): "primary" | "backup" {
    return (this.writer ?? this).#path;
  }

  get connection(): Connection | undefined {
    return (this.writer ?? this).#connection;
  }

  /** An application has it open. The mailbox's own open stands in nobody's way. */
  get inUse(): boolean {
    return this.opens.count > 0 && !this.settings.mailbox;
  }

  raise(kind: EventKind, message: string, data?: EventData): void {
    this.services.events.raise(kind, this, message, data);
    this.trace.note(kind === "command" ? "SPICMD" : "EMSEVT", message);
  }

  #publishStatistics(cause: ReportCause, report: StatisticsReport): void {
    const { threshold } = this.opens.session?.settings ?? this.settings;
    this.raise("statistics", describeReport(cause, report), { cause, threshold, ...report });
  }

  checkUp(): void {
    if (this.state === "STARTED") return;
    throw new Refusal(ERROR.LINE_DOWN, `line ${this.name} is ${this.state}${this.reason ? `: ${this.reason}` : ""}`);
  }

  /** OPEN, by an application. */
  open(request: OpenRequest): Open {
    if (this.layers.settings.mailbox) {
      throw new Refusal(
        ERROR.IN_USE,
        `line ${this.name} has a mailbox, which holds its open: use its inbox and outbox`,
      );
    }
    if (this.changing) throw new Refusal(ERROR.LINE_DOWN, `line ${this.name} is being altered`);
    return this.opens.open(request);
  }

  #enter(state: SummaryState, cause: "HW" | "OP-REQ", reason?: string): void {
    const oldState = this.#state;
    this.#state = state;
    this.#reason = reason;
    if (state === oldState) return;
    for (const unit of this.units) {
      const message = `${oldState} to ${state}${reason ? `: ${reason}` : ""}`;
      if (state === "STOPPED") unit.diagnosis.reset();
      unit.raise("stateChanged", message, { oldState, state, cause, reason });
      unit.application?.wake();
    }
  }

  #connectionTo(path: "primary" | "backup"): Connection {
    const { settings, services: { openPort: openBarePort, clock } } = this;
    const interrupt = (reason: string) => this.#interrupt(ERROR.MODEM_ERROR, reason);
    const openPort = settings.modem
      ? withModem(openBarePort, settings.modem, modemListenerOf(this, interrupt))
      : openBarePort;
    const address = path === "backup" ? settings.backupPort : settings.port;
    const format = portFormatOf(this.opens.session?.settings ?? settings);
    const owner = `line ${this.name}`;
    const connection: Connection = new Connection(
      address!,
      format,
      { openPort, clock, owner },
      this.#listener(() => connection),
    );
    return connection;
  }

  #listener(connection: () => Connection): ConnectionListener {
    // During a switch of paths the new port is open a moment before it is the line's.
    const receiver = () => connection() === this.#connection ? this.#receivingUnit() : undefined;
    return {
      keepsWaitingInput: () => isUnrepeated(this.settings),
      echoFailed: () => this.statistics.count("echoErrors", this.settings.threshold),
      opened: (port) => this.#receivingUnit().input.portOpened(port),
      data: (bytes) => {
        const line = receiver();
        if (!line) return;
        line.statistics.totals.bytesReceived += bytes.length;
        if (line.layers.settings.parityBy === "gateway") line.diagnosis.noteParityBits(bytes);
        line.input.receive(bytes);
      },
      fault: (fault, byte) => {
        receiver()?.diagnosis.noteFault(fault);
        receiver()?.input.receiveFault(fault, byte);
      },
      missedFrame: () => receiver()?.input.missedFrame(),
      signalsChanged: () => {
        for (const unit of this.units) {
          unit.trace.note("MDMSTATE", JSON.stringify(this.#connection?.port?.signals ?? {}));
          unit.input.signalsChanged();
          unit.opens.session?.signalsChanged();
          unit.application?.wake();
        }
      },
      warned: ({ code, detail }) => this.raise("portWarning", detail, { code }),
      callerLeft: (reason) => {
        this.raise("portFailed", reason);
        this.#interrupt(ERROR.MODEM_ERROR, reason);
      },
      lost: (reason) => {
        if (!receiver()) return;
        this.statistics.totals.portLosses++;
        this.raise("portFailed", reason);
        this.#enter("SUSPENDED", "HW", reason);
        this.#interrupt(ERROR.MODEM_ERROR, reason);
      },
      stillAbsent: (reason) => {
        if (receiver()) this.#reason = reason;
      },
      regained: () => {
        if (!receiver() || this.#state !== "SUSPENDED") return;
        this.raise("portBack", "the port is back");
        this.#enter("STARTED", "HW");
      },
    };
  }

  /** The unit that gets the port's input. When a pair is made or parted, a message may lie across the two. */
  #receivingUnit(): Line {
    const [former, unit] = [this.#lastReceiver, this.reader ?? this];
    if (unit === former) return unit;
    this.#lastReceiver = unit;
    former?.input.handTo(unit.input);
    return unit;
  }

  /** Takes in what has arrived at a port that is about to be let go. */
  #drainInput(): void {
    if (isUnrepeated(this.settings)) this.#connection?.port?.drainInput();
    this.#connection?.echo.giveUp();
  }

  /** Hangs up a listening port or a modem. True if it had a caller. */
  disconnectCaller(): boolean {
    const port = this.connection?.port;
    if (!port?.hangUp || port.awaitingCaller) return false;
    const hadCaller = !port.call || port.call.state === "connected";
    this.units[0].#drainInput();
    port.hangUp();
    for (const unit of this.units) unit.input.breakOff();
    return hadCaller;
  }

  #interrupt(error: typeof ERROR.MODEM_ERROR | typeof ERROR.PATH_SWITCHED, reason: string): void {
    for (const unit of this.units) {
      unit.input.breakOff();
      unit.opens.session?.interrupt(error, reason);
    }
  }

  /** Takes the port with one try. If that fails the state stays as it was, and the `PortError` is thrown. */
  async start(): Promise<void> {
    if (this.writer) return this.writer.start();
    const connection = this.#connection ??= this.#connectionTo(this.#path);
    try {
      await connection.open();
    } catch (error) {
      if (this.#state === "STOPPED") this.#connection = undefined;
      throw error;
    }
    if (this.#connection !== connection || !connection.port) return;
    this.#enter("STARTED", "OP-REQ");
    this.#startTraces();
  }

  /** Leaves the line wanting its port, and trying for it, after `start` has failed or before it has been tried. */
  suspend(cause?: unknown): void {
    if (this.writer) return this.writer.suspend(cause);
    (this.#connection ??= this.#connectionTo(this.#path)).keepTrying(cause);
    if (cause !== undefined) this.raise("portFailed", messageOf(cause));
    this.#enter("SUSPENDED", "HW", cause === undefined ? "connecting" : messageOf(cause));
    this.#startTraces();
  }

  #startTraces(): void {
    for (const { settings, trace } of this.units) {
      if (settings.trace && !trace.capturing) trace.start({ wrap: true, recordBytes: 8192 });
    }
  }

  /** Ends all opens and I/O, and lets go of the port. Its application gets `graceMs` to finish what it is sending. */
  async stop(reason: string, graceMs: number): Promise<void> {
    if (this.writer) return this.writer.stop(reason, graceMs);
    const paused = Promise.all(this.units.map((unit) => unit.application?.pause(graceMs)));
    for (const unit of this.units) if (unit.inUse) unit.opens.abort(reason);
    await paused;
    for (const unit of this.units) unit.opens.abort(reason);
    this.#drainInput();
    const connection = this.#connection;
    this.#connection = undefined;
    for (const unit of this.units) unit.input.breakOff();
    this.#enter("STOPPED", "OP-REQ");
    await Promise.all([connection?.close(), ...this.units.map((unit) => unit.application?.storeInput())]);
  }

  /** Moves to the other port, once that is open. Opens, SETMODE values and the address list are kept. */
  async switchPath(): Promise<void> {
    if (this.writer) return this.writer.switchPath();
    const path = this.#path === "primary" ? "backup" : "primary";
    const former = this.#connection;
    const next = former && this.#connectionTo(path);
    next?.setDtr(former!.dtr);
    await next?.open();
    this.#drainInput();
    this.#path = path;
    this.#connection = next;
    this.#interrupt(ERROR.PATH_SWITCHED, `the line moved to its ${path} port`);
    for (const unit of this.units) {
      unit.diagnosis.reset();
      unit.raise("pathSwitched", `now on the ${path} port`, { path });
      unit.statistics.report("UNKWN");
    }
    if (next) this.#enter("STARTED", "OP-REQ");
    const closed = former?.close();
    // A modem's call has ended with its port, and the state has not changed to say so.
    for (const unit of this.units) unit.application?.wake();
    await closed;
  }

  /** For a stopped line whose ports change, or whose DEVICE stops. */
  resetPath(): void {
    this.#path = "primary";
  }

  /** The line is gone, or the gateway is stopping: every wait on it ends. */
  close(): void {
    this.opens.closeAll();
    this.input.breakOff();
    this.trace.close();
    this.application?.close();
    this.input.close();
  }
}
