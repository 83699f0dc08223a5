/**
 * Puts the simulated far end behind the gateway's modem. The simulator's port is that modem's serial side, and the far
 * end gets a port that has a caller while the modem has a call.
 */
import type { Timer } from "../base/clock.ts";
import { commandFormatOf } from "../drivers/modem/formats.ts";
import type { OpenPort, Port, PortFormat, PortListener, PortOptions } from "../drivers/port.ts";
import { QueuedPort, type Sent, SIGNALS_DOWN, SIGNALS_UP } from "../drivers/queued-port.ts";
import { AtModem } from "./at-modem.ts";
import type { Faults } from "./far-end.ts";

/** Far quicker than a real modem's, since nobody wants to wait for a simulator. */
const [CONNECT_MS, RING_EVERY_MS] = [300, 2000];

interface Exchange {
  /** The far end wants a call, so the modem rings until it is answered. */
  isCalling: boolean;
  /** The results of the dials that are still to fail. */
  readonly dialResults: string[];
  readonly dropCallMs: number | undefined;
  tell(news: string): void;
}

class CalledPort extends QueuedPort {
  override signals = SIGNALS_DOWN;
  override awaitingCaller = true;
  readonly farEnd: string | undefined;
  readonly #modem: AtModem;
  /** The next ring, the result of a dial, or the drop of the call. */
  #timer: Timer | undefined;

  constructor(address: string, options: PortOptions, private readonly port: Port, private readonly exchange: Exchange) {
    super(address, options);
    this.farEnd = port.farEnd;
    this.#modem = new AtModem({
      say: (bytes) => port.write(bytes, () => {}),
      // A null-modem cable takes our DTR to the gateway's DCD.
      carrier: (up) => port.setDtr(up),
      dial: (number) => this.#dial(number),
      answer: () => this.#after(CONNECT_MS, () => exchange.isCalling ? this.#connect() : this.#modem.fail()),
      send: (bytes) => this.received(bytes),
      hungUp: () => this.#hungUp(),
    }, this.clock);
    port.setDtr(false);
    this.#ringLater();
  }

  readonly heard: PortListener = {
    data: (bytes) => this.#modem.receive(bytes),
    fault: () => {},
    signalsChanged: () => this.port.signals.dsr || this.#modem.dtrDropped(),
    callerLeft: () => this.#modem.dtrDropped(),
    lost: (reason) => this.lose(reason),
  };

  #after(ms: number, action: () => void): void {
    this.#timer?.cancel();
    this.#timer = this.clock.after(ms, action);
  }

  #ringLater(): void {
    this.#after(RING_EVERY_MS, () => {
      if (this.exchange.isCalling && !this.port.awaitingCaller) this.#modem.ring();
      this.#ringLater();
    });
  }

  #dial(number: string): void {
    const result = this.exchange.dialResults.shift();
    this.exchange.tell(`the gateway dials ${number}${result ? `, and gets ${result}` : ""}`);
    this.#after(CONNECT_MS, () => result ? this.#modem.fail(result) : this.#connect());
  }

  #connect(): void {
    const { exchange } = this;
    exchange.isCalling = this.awaitingCaller = false;
    exchange.tell("the call is connected");
    this.#modem.connect(Math.round(this.format.speed));
    if (exchange.dropCallMs !== undefined) this.#after(exchange.dropCallMs, () => this.#modem.fail());
    this.signalsAre(SIGNALS_UP);
    this.sendNext();
  }

  #hungUp(): void {
    this.#ringLater();
    if (this.awaitingCaller) return;
    [this.awaitingCaller, this.signals] = [true, SIGNALS_DOWN];
    this.discardOutput();
    this.input.tell(() => this.listener?.callerLeft("the call has ended"));
  }

  protected send(bytes: Uint8Array, sent: Sent): void {
    if (this.#modem.state === "online") this.port.write(bytes, sent);
    else sent("the call is being hung up");
  }

  override configure(format: PortFormat): Promise<void> {
    return this.port.configure(commandFormatOf(format));
  }

  protected abandonSend(): void {
    this.port.discardOutput();
  }

  protected setReading(on: boolean): void {
    if (on) this.port.resumeInput();
    else this.port.pauseInput();
  }

  protected readRest(): void {
    this.port.drainInput();
  }

  protected release(): Promise<void> {
    this.#modem.dtrDropped();
    this.#timer?.cancel();
    return this.port.close();
  }
}

export interface BehindModem {
  readonly openPort: OpenPort;
  /** Has the modem ring, unless there is a call. */
  call(): void;
}

export function behindModem(openPort: OpenPort, faults: Faults, tell: (news: string) => void): BehindModem {
  const exchange = {
    isCalling: false,
    dialResults: [...faults.dialResults ?? []],
    dropCallMs: faults.dropCallMs,
    tell,
  };
  let called: CalledPort | undefined;
  return {
    call: () => exchange.isCalling = called?.awaitingCaller ?? true,
    async openPort(address, options) {
      called = undefined;
      const listener: PortListener = {
        data: (bytes) => called?.heard.data(bytes),
        fault: () => {},
        signalsChanged: () => called?.heard.signalsChanged(),
        callerLeft: (reason) => called?.heard.callerLeft(reason),
        lost: (reason) => called?.heard.lost(reason),
      };
      const port = await openPort(address, { ...options, format: commandFormatOf(options.format), listener });
      return called = new CalledPort(address, options, port, exchange);
    },
  };
}
