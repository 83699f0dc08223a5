import { type Port, PortError, type PortFormat, type PortOptions } from "../../drivers/port.ts";

/** A port whose far end is the test: it records what is sent, and has every fault on a switch. */
export class FakePort implements Port {
  signals = { dsr: true, cts: true, dcd: true };
  awaitingCaller = false;
  canBreak = false;
  hidesWire = false;
  holdsSenderBack = false;
  droppedAtOpen = 0;
  readingSince = 0;
  joinsMidStream = false;
  /** Only recorded: the test itself calls the listener. */
  inputPaused = false;
  dtr = false;
  breaking = false;
  plugged = true;
  /** Output is held until `release`. */
  stalled = false;
  sent: number[] = [];
  format!: PortFormat;
  #held: [Uint8Array, () => void][] = [];
  #options: PortOptions | undefined;

  readonly open = (_address: string, options: PortOptions): Promise<Port> => {
    if (!this.plugged) return Promise.reject(new PortError("absent", "the port is unplugged"));
    this.#options = options;
    this.format = options.format;
    return Promise.resolve(this);
  };

  get listener() {
    return this.#options?.listener;
  }

  write(bytes: Uint8Array, left: () => void) {
    if (this.stalled) return void this.#held.push([bytes, left]);
    for (const byte of bytes) this.sent.push(byte);
    left();
  }

  release() {
    this.stalled = false;
    for (const [bytes, left] of this.#held.splice(0)) this.write(bytes, left);
  }

  unplug() {
    const { listener } = this;
    this.plugged = false;
    this.close();
    listener?.lost("the port was unplugged");
  }

  pauseInput() {
    this.inputPaused = true;
  }

  resumeInput() {
    this.inputPaused = false;
  }

  drainInput() {}

  discardOutput() {
    this.#held = [];
  }

  configure(format: PortFormat) {
    this.format = format;
    return Promise.resolve();
  }

  setDtr(up: boolean) {
    this.dtr = up;
  }

  setBreak(on: boolean) {
    this.breaking = on;
  }

  close() {
    this.#options = undefined;
    this.discardOutput();
    return Promise.resolve();
  }
}
