/** What a line's opens share, from the first OPEN to the last CLOSE: the station and its SETMODE values. */
import type { Clock } from "../../base/clock.ts";
import { ERROR, type ErrorNumber, Refusal } from "../../base/errors.ts";
import { messageOf } from "../../base/refusal.ts";
import { validate } from "../../base/validate.ts";
import type { Call, CharacterFault, Completion, LineState, Running, Station } from "../../protocols/protocol.ts";
import { PROTOCOLS } from "../../protocols/registry.ts";
import type { Settings } from "../../protocols/settings.ts";
import { ATTRIBUTES } from "../config/attributes.ts";
import type { AttributeName, Attributes, LineSettings } from "../config/attribute.ts";
import { attributesSchema } from "../config/schema.ts";
import { checkKeys, checkRules, traitsOf } from "../config/settings.ts";
import type { Diagnosis } from "../diagnosis/diagnosis.ts";
import type { EventData, EventKind } from "../monitor/events.ts";
import { portFormatOf } from "../port-format.ts";
import { LineLink, type LinkedLine } from "./link.ts";
import type { Outcome } from "./operation.ts";
import { decodeSetMode, type ModeParameters } from "./setmode.ts";

const LINE_TYPE_FUNCTION = 16;
/** What SETMODE 16 sets on a point-to-point line: rules that must not change in the middle of a transmission. */
const LINE_TYPE_ATTRIBUTES: readonly string[] = ["swift", "multileaving", "idExchange", "station", "switched"];

export interface SessionLine extends LinkedLine {
  readonly diagnosis: Diagnosis;
  raise(kind: EventKind, message: string, data?: EventData): void;
}

export class Session {
  /** The line's settings with this session's SETMODE values on top. */
  settings: LineSettings;
  station: Station;
  /** A SETMODE is waiting for the port. */
  configuring = false;
  readonly #link: LineLink;
  readonly #keptModes = new Map<number, ModeParameters>();
  #lastError: ErrorNumber = ERROR.OK;
  #ended = false;
  #recovering = false;

  constructor(private readonly line: SessionLine, private readonly configured: LineSettings, clock: Clock) {
    this.settings = configured;
    this.#link = new LineLink(line, this, clock);
    this.station = this.#openStation();
  }

  #openStation(): Station {
    const station = PROTOCOLS[this.settings.protocol].createStation(this.settings, this.#link);
    station.open();
    return station;
  }

  get lineState(): LineState {
    return this.station.state;
  }

  /** How much longer what was sent needs on the wire behind a terminal server. */
  lagMs(): number {
    return this.#link.lagMs();
  }

  start(call: Call, done: (outcome: Outcome) => void): Running {
    const { trace } = this.line;
    const stateBefore = this.lineState;
    if (trace.capturing) trace.note("REQRCVD", call.kind.toUpperCase());
    try {
      return this.station.start(call, (completion) => done(this.#outcomeOf(call, completion, stateBefore)));
    } catch (error) {
      if (error instanceof Refusal) throw error;
      this.failed(error);
      throw new Refusal(ERROR.HANDLER_FAILED, "an internal error ended the call; see the event log");
    }
  }

  #outcomeOf(call: Call, completion: Completion, stateBefore: LineState): Outcome {
    const { settings, lineState, line: { statistics, trace } } = this;
    const protocol = PROTOCOLS[settings.protocol];
    const { error, message, mcw } = completion;
    statistics.countCompletion(error);
    if (call.kind === "write" || call.kind === "writeread") this.line.diagnosis.noteWrite(completion);
    else if (call.kind === "read" && !call.refuses) this.line.diagnosis.noteRead(completion);
    const isNewModemError = error === ERROR.MODEM_ERROR && this.#lastError !== ERROR.MODEM_ERROR &&
      this.line.connection?.port;
    if (isNewModemError) this.line.raise("modemError", completion.detail ?? "a call ended with a modem error");
    this.#lastError = error;
    if (trace.capturing) {
      trace.note("REQRPLY", `${call.kind.toUpperCase()} ended with ${error}`);
      if (lineState !== stateBefore) trace.note("PSM", `${stateBefore} to ${lineState}`);
    }
    const entry = protocol.multipoint && call.kind !== "control" ? mcw & 0xff : undefined;
    return { completion, lineState, entry, content: message && protocol.explain(message, mcw, settings) };
  }

  async setMode(number: number, parameters: ModeParameters): Promise<[number, number]> {
    const { settings, configured } = this;
    const mode = decodeSetMode(number, parameters, { settings, configured, kept: this.#keptModes.get(number) });
    const next = this.#settingsWith(mode.changes);
    if (number === LINE_TYPE_FUNCTION) this.#checkLineTypeChange(next);
    if (parameters.some((parameter) => parameter !== undefined)) await this.#adopt(next, number);
    this.#keptModes.set(number, mode.kept);
    return mode.previous;
  }

  /** SETMODE by attribute names. Gives their former values. */
  async setAttributes(changes: Attributes): Promise<Attributes> {
    checkKeys(changes, traitsOf(this.settings));
    const names = Object.keys(changes) as AttributeName[];
    const fixed = names.find((name) => ATTRIBUTES[name].fixed);
    if (fixed) throw new Refusal(ERROR.BAD_PARAMETER, `${fixed}: cannot change while the line is open; alter the line`);
    const previous = Object.fromEntries(names.map((name) => [name, this.settings[name]]));
    const next = this.#settingsWith(changes);
    if (names.some((name) => LINE_TYPE_ATTRIBUTES.includes(name))) this.#checkLineTypeChange(next);
    if (names.length > 0) await this.#adopt(next);
    return previous;
  }

  #settingsWith(changes: Attributes): LineSettings {
    const speedIsGiven = this.settings.speedIsGiven || "speed" in changes;
    const next = { ...this.settings, ...validate(attributesSchema, changes), speedIsGiven };
    checkRules(next);
    return next;
  }

  #checkLineTypeChange(next: LineSettings): void {
    const isIdle = this.lineState === "CONTROL" || this.lineState === "DISCONNECT";
    const needsIdle = PROTOCOLS[next.protocol].changesTypeOnlyWhenIdle || next.protocol !== this.settings.protocol;
    if (needsIdle && !isIdle) {
      throw new Refusal(ERROR.WRONG_STATE, `the line type cannot change in the ${this.lineState} state`);
    }
  }

  /** The port's format is the write unit's, so a read unit's settings must not reach it. */
  get #ownConnection(): SessionLine["connection"] {
    return this.configured.unit === "read" ? undefined : this.line.connection;
  }

  async #adopt(next: LineSettings, source?: number): Promise<void> {
    this.configuring = true;
    try {
      await this.#ownConnection?.configure(portFormatOf(next));
    } catch (error) {
      throw new Refusal(ERROR.BAD_PARAMETER, messageOf(error));
    } finally {
      this.configuring = false;
    }
    if (this.#ended) return this.#restorePort();
    const changesRole = next.protocol !== this.settings.protocol;
    this.settings = next;
    if (!changesRole) return this.station.configure(next, source);
    this.station.close();
    this.station = this.#openStation();
  }

  changeSettings(changes: Partial<Settings>): void {
    this.useSettings({ ...this.settings, ...changes });
    this.#configurePort(this.settings);
  }

  /** For settings that ask nothing new of the port. */
  useSettings(settings: LineSettings): void {
    this.station.configure(this.settings = settings);
  }

  #configurePort(settings: LineSettings): void {
    this.#ownConnection?.configure(portFormatOf(settings))
      .catch((error) => this.line.raise("portFailed", messageOf(error)));
  }

  #restorePort(): void {
    this.#configurePort(this.configured);
  }

  receive(bytes: Uint8Array): void {
    try {
      this.station.receive(bytes);
    } catch (error) {
      this.failed(error);
    }
  }

  receiveFault(fault: CharacterFault, byte: number): void {
    this.#link.guard(() => this.station.receiveFault(fault, byte));
  }

  signalsChanged(): void {
    this.#link.guard(() => this.station.signalsChanged());
  }

  interrupt(error: ErrorNumber, detail: string): void {
    this.#link.guard(() => this.station.interrupt(error, detail));
  }

  failed(error: unknown): void {
    const where = error instanceof Error ? error.stack?.split("\n")[1]?.trim() : undefined;
    this.line.raise("internalError", messageOf(error), { lineState: this.lineState, where });
    if (this.#recovering) return;
    this.#recovering = true;
    this.interrupt(ERROR.HANDLER_FAILED, "an internal error ended the call; see the event log");
    this.#recovering = false;
  }

  end(): void {
    this.#ended = true;
    this.#link.guard(() => this.station.close());
    if (this.settings !== this.configured) this.#restorePort();
  }
}
