/** A line's hold on its port: one try when asked, and after a loss more tries with backoff. */
import type { Clock, Timer } from "../base/clock.ts";
import { CommandRefusal, messageOf } from "../base/refusal.ts";
import { type OpenPort, type Port, PortError, type PortFormat, type PortListener } from "../drivers/port.ts";
import { EchoFilter } from "./echo-filter.ts";

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 5000;
/** A port that is lost sooner than this is flapping, and its backoff goes on growing. */
const STEADY_MS = 1000;

export interface ConnectionListener extends PortListener {
  /** What a tty has when it is opened is input like any other. */
  keepsWaitingInput?(): boolean;
  opened?(port: Port): void;
  echoFailed?(): void;
  /** One of the connection's own tries has worked. */
  regained(): void;
  stillAbsent(reason: string): void;
}

/** A driver's failure as a refusal of the attribute `key`. */
export function portRefusal(error: unknown, key = "port"): unknown {
  return error instanceof PortError ? new CommandRefusal(`port-${error.kind}`, error.message, key) : error;
}

export class Connection {
  port: Port | undefined;
  /** Kept, so that a port that comes back gets it too. */
  dtr = false;
  /** Input passes through this. It drops nothing unless it is told to expect an echo. */
  readonly echo: EchoFilter;
  /** When the device last had cause to restart: the port opened, a caller came, or DTR rose. */
  wokenAt = 0;
  #retryMs = FIRST_RETRY_MS;
  #retry: Timer | undefined;
  #attempt: { readonly ended: Promise<void>; readonly giveUp: AbortController } | undefined;
  #openedAt = 0;
  #closed = false;

  constructor(
    readonly address: string,
    private format: PortFormat,
    private readonly services: { readonly openPort: OpenPort; readonly clock: Clock; readonly owner: string },
    private readonly listener: ConnectionListener,
  ) {
    const { clock } = services;
    this.echo = new EchoFilter({
      data: (bytes) => listener.data(bytes),
      echoFailed: () => listener.echoFailed?.(),
      readingMs: () => Math.max(clock.now() - (this.port?.readingSince ?? -Infinity), 0),
    }, clock);
  }

  /** Tries the port once, or joins the try that is under way. Rejects with a `PortError`. */
  open(lastFailure?: unknown): Promise<void> {
    if (this.port) return Promise.resolve();
    if (!this.#attempt) {
      const giveUp = new AbortController();
      this.#attempt = {
        giveUp,
        ended: this.#tryPort(giveUp.signal, lastFailure).finally(() => this.#attempt = undefined),
      };
    }
    return this.#attempt.ended;
  }

  async #tryPort(signal: AbortSignal, lastFailure: unknown): Promise<void> {
    const { openPort, clock, owner } = this.services;
    let hasCaller = false;
    const listener: PortListener = {
      ...this.listener,
      data: (bytes) => this.echo.receive(bytes),
      fault: (fault, byte) => {
        this.echo.giveUp();
        this.listener.fault(fault, byte);
      },
      signalsChanged: () => {
        if (!hasCaller && !this.port?.awaitingCaller) this.wokenAt = clock.now();
        hasCaller = !this.port?.awaitingCaller;
        this.listener.signalsChanged();
      },
      callerLeft: (reason) => {
        hasCaller = false;
        this.echo.giveUp();
        this.listener.callerLeft(reason);
      },
      lost: (reason) => {
        this.echo.giveUp();
        this.port = undefined;
        if (clock.now() - this.#openedAt >= STEADY_MS) this.#retryMs = FIRST_RETRY_MS;
        this.keepTrying();
        this.listener.lost(reason);
      },
    };
    const format = this.format;
    const keepWaitingInput = this.listener.keepsWaitingInput?.();
    const port = await openPort(this.address, {
      format,
      listener,
      clock,
      owner,
      signal,
      keepWaitingInput,
      lastFailure,
    });
    if (this.#closed) {
      await port.close();
      throw new PortError("absent", "the line was stopped");
    }
    this.port = port;
    this.#openedAt = this.wokenAt = clock.now();
    hasCaller = !port.awaitingCaller;
    this.#retry?.cancel();
    port.setDtr(this.dtr);
    this.listener.opened?.(port);
    if (format !== this.format) await port.configure(this.format).catch(() => {});
  }

  /** Tries until the port is there or the connection is closed, by the address as given. */
  keepTrying(lastFailure?: unknown): void {
    this.#retry?.cancel();
    this.#retry = this.services.clock.after(this.#retryMs, () => {
      this.open(lastFailure).then(() => this.port && this.listener.regained(), (error) => {
        if (this.#closed) return;
        this.keepTrying(error);
        this.listener.stillAbsent(messageOf(error));
      });
    });
    this.#retryMs = Math.min(this.#retryMs * 2, LONGEST_RETRY_MS);
  }

  /** Cuts the backoff short, since what kept the port away has passed. */
  tryNow(): void {
    if (this.port) return;
    this.#retryMs = FIRST_RETRY_MS;
    this.keepTrying();
  }

  /** Rejects with a `PortError`, and keeps the old format, if the port does not take the new one. */
  async configure(format: PortFormat): Promise<void> {
    if (JSON.stringify(format) === JSON.stringify(this.format)) return;
    await this.port?.configure(format);
    this.format = format;
  }

  /** A port that can send a break has a wire and a DTR, as have any UART and a modem. An absent port may have. */
  get hasWire(): boolean {
    return !this.port || this.port.canBreak || this.port.joinsMidStream || this.port.call !== undefined;
  }

  /** A modem's call has come about. */
  woken(): void {
    this.wokenAt = this.services.clock.now();
  }

  setDtr(up: boolean): void {
    if (up && !this.dtr && this.port && this.hasWire) this.wokenAt = this.services.clock.now();
    this.dtr = up;
    this.port?.setDtr(up);
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.echo.giveUp();
    this.#retry?.cancel();
    const port = this.port;
    this.port = undefined;
    this.#attempt?.giveUp.abort();
    await Promise.allSettled([this.#attempt?.ended, port?.close()]);
  }
}
