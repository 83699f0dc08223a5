import type { Clock } from "../../base/clock.ts";
import { SIGNALS_DOWN } from "../../drivers/queued-port.ts";
import type { Counter, Link, SharedInput } from "../../protocols/protocol.ts";
import { type Settings, uartTimeMs } from "../../protocols/settings.ts";
import type { LineSettings } from "../config/attribute.ts";
import type { Connection } from "../connection.ts";
import type { Statistics } from "../monitor/statistics.ts";
import type { Trace } from "../monitor/trace.ts";

/** The parts of a line that its station's link is made of. */
export interface LinkedLine {
  readonly connection: Connection | undefined;
  /** Something besides this open takes the port's input, so DTR must not drop. */
  readonly needsDtr: boolean;
  readonly input: { forStation(): SharedInput };
  readonly statistics: Statistics;
  readonly trace: Trace;
  disconnectCaller(): boolean;
}

export interface LinkOwner {
  readonly settings: LineSettings;
  changeSettings(changes: Partial<Settings>): void;
  /** The protocol's code has thrown. */
  failed(error: unknown): void;
}

/** Joins a station to whichever port its line has now, and keeps a fault in one station from reaching the others. */
export class LineLink implements Link {
  readonly clock: Clock;
  readonly input: SharedInput;
  #farWireFreeAt = 0;

  constructor(private readonly line: LinkedLine, private readonly owner: LinkOwner, clock: Clock) {
    this.input = line.input.forStation();
    this.clock = {
      now: () => clock.now(),
      after: (ms, action) => clock.after(ms, () => this.guard(action)),
    };
  }

  guard(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.owner.failed(error);
    }
  }

  get signals(): Link["signals"] {
    return this.line.connection?.port?.signals ?? SIGNALS_DOWN;
  }

  get awaitingCaller(): boolean {
    return this.line.connection?.port?.awaitingCaller ?? false;
  }

  get call(): Link["call"] {
    return this.line.connection?.port?.call;
  }

  requestCall(): void {
    if (!this.owner.settings.mailbox) this.line.connection?.port?.call?.connect();
  }

  get isClocked(): boolean {
    return this.line.connection?.port?.isClocked ?? false;
  }

  hunt(): void {
    this.line.connection?.port?.hunt?.();
  }

  get canBreak(): boolean {
    return this.line.connection?.port?.canBreak ?? false;
  }

  send(wire: Uint8Array, left: (failure?: string) => void): void {
    const port = this.line.connection?.port;
    if (!port) return left("the port is gone");
    // Output that waits for a caller may never go.
    const isHeld = port.awaitingCaller;
    if (!isHeld) this.#recordSent(wire);
    const { settings } = this.owner;
    const echoLeft = settings.cancelEcho ? this.line.connection?.echo.expect(wire, settings) : undefined;
    port.write(wire, (failure) => {
      if (isHeld && failure === undefined) this.#recordSent(wire);
      if (port.hidesWire && settings.speedIsGiven) {
        this.#farWireFreeAt = Math.max(this.#farWireFreeAt, this.clock.now()) + uartTimeMs(settings, wire.length);
      }
      echoLeft?.(this.lagMs());
      this.guard(() => left(failure));
    });
  }

  #recordSent(wire: Uint8Array): void {
    this.line.trace.transmission("LINESEND", wire);
    this.line.statistics.totals.bytesSent += wire.length;
  }

  lagMs(): number {
    return this.#farWireFreeAt === 0 ? 0 : Math.max(this.#farWireFreeAt - this.clock.now(), 0);
  }

  settlingMs(): number {
    const { owner: { settings: { settleMs } }, line: { connection } } = this;
    if (settleMs === 0 || !connection?.port) return 0;
    return connection.port.awaitingCaller ? settleMs : Math.max(connection.wokenAt + settleMs - this.clock.now(), 0);
  }

  heard(wire: Uint8Array): void {
    // An answer shows that the far wire has caught up. Without this, a fast peer would build up lag for ever.
    this.#farWireFreeAt = 0;
    this.line.trace.transmission("LINERCVD", wire);
  }

  discardOutput(): void {
    this.line.connection?.port?.discardOutput();
    this.line.connection?.echo.outputDiscarded();
  }

  setDtr(up: boolean): void {
    if (up || !this.line.needsDtr) this.line.connection?.setDtr(up);
  }

  disconnectCaller(): boolean {
    return !this.line.needsDtr && this.line.disconnectCaller();
  }

  setBreak(on: boolean): void {
    this.line.connection?.port?.setBreak(on);
  }

  changeSettings(changes: Partial<Settings>): void {
    this.owner.changeSettings(changes);
  }

  count(counter: Counter): void {
    this.line.statistics.count(counter, this.owner.settings.threshold);
  }

  buffersInUse(count: number): void {
    this.line.statistics.buffersInUse(count);
  }
}
