/**
 * Where a line's input goes.
 *
 * On most protocols it goes to the station of the open, since the far end repeats what nobody took. Input that nobody
 * repeats always has a reader: on a mailbox line one that belongs to the line, so that no open, call or command stands
 * between the port and the inbox; with calls the station's; and with no open one that counts what it drops.
 */
import type { Clock } from "../base/clock.ts";
import { messageOf } from "../base/refusal.ts";
import type { Port } from "../drivers/port.ts";
import type { CharacterFault, DropCause, SharedInput } from "../protocols/protocol.ts";
import { noInput, type ReaderLink, type RecordReader, type RecordSink } from "../protocols/records.ts";
import { PROTOCOLS } from "../protocols/registry.ts";
import { uartTimeMs } from "../protocols/settings.ts";
import { missingSignal } from "../protocols/station-base.ts";
import type { Session, SessionLine } from "./calls/session.ts";
import type { LineSettings } from "./config/attribute.ts";
import { DropEvents } from "./monitor/drop-events.ts";

/** A byte that comes this soon after a UART is opened may not be the first of its record. */
const JOINING_CHARACTERS = 4;
const LEAST_JOINING_MS = 20;

const PAD = 0xff;
const MOST_UNREAD_BYTES = 8192;

const DISCARD: RecordSink = { mostBytes: 4093, take: (bytes) => bytes.length > 0 ? "unwanted" : undefined };

/** Takes the records of a line that has a mailbox. */
export interface InputConsumer extends RecordSink {
  /** So much waits to be stored that the sender should be held back. */
  readonly isBacklogged: boolean;
  /** The records that follow are read with these settings. */
  adopt(settings: LineSettings): void;
  /** A piece of input has been read. */
  received(): void;
}

export interface InputLine extends SessionLine {
  readonly settings: LineSettings;
  /** Replaced whenever the settings change. */
  readonly layers: { readonly settings: LineSettings };
  /** Its input goes to this read unit. */
  readonly reader: unknown;
  readonly opens: { readonly session: Session | undefined };
}

/** Whether nobody repeats this line's input. */
export function isUnrepeated({ protocol }: LineSettings): boolean {
  return PROTOCOLS[protocol].createReader !== undefined;
}

export class LineInput implements SharedInput {
  isTail = false;
  framing: SharedInput["framing"];
  consumer: InputConsumer | undefined;
  readonly #events: DropEvents;
  #current: { readonly reader: RecordReader; readonly sink: RecordSink; settings: LineSettings } | undefined;
  #pausedPort: Port | undefined;
  #joinsUntil = -Infinity;
  #hasSignals = true;
  readonly #unread: number[] = [];

  constructor(private readonly line: InputLine, private readonly clock: Clock) {
    this.#events = new DropEvents(line, clock);
  }

  /** Input goes to the mailbox directly, and not through its open. */
  get goesToConsumer(): boolean {
    const { settings } = this.line.layers;
    return settings.mailbox !== null && isUnrepeated(settings);
  }

  /** The next byte may not be the first of a record. */
  get inRecord(): boolean {
    return this.isTail || this.#pausedPort !== undefined || Boolean(this.#current?.reader.inRecord);
  }

  /** For a new open. Its station takes over where the line's own reader has got to, unless that is a mailbox's. */
  forStation(): SharedInput {
    if (this.goesToConsumer) return noInput();
    this.#endReader();
    return this;
  }

  dropped(bytes: number, cause: DropCause): void {
    this.line.statistics.countDropped(bytes);
    if (cause !== "unwanted") this.#events.note(bytes, cause);
  }

  readingMs(): number {
    return Math.max(this.clock.now() - (this.line.connection?.port?.readingSince ?? -Infinity), 0);
  }

  receive(bytes: Uint8Array): void {
    if (this.#joinsUntil > -Infinity) this.#noteFirstInput();
    const reader = this.#reader();
    const { session } = this.line.opens;
    if (reader) this.#read(() => reader.receive(bytes));
    else if (session) session.receive(bytes);
    else this.#traceUnread(bytes);
  }

  /** A clocked port gives a byte at a time, and no decoder says where a frame ends, so a pad has to. */
  #traceUnread(bytes: Uint8Array): void {
    const { trace, connection, settings } = this.line;
    if (!connection?.port?.isClocked || !settings.synchronous) return trace.transmission("LINERCVD", bytes);
    if (this.#unread.push(...bytes) < MOST_UNREAD_BYTES && bytes.at(-1) !== PAD) return;
    trace.transmission("LINERCVD", Uint8Array.from(this.#unread.splice(0)));
    connection.port.hunt?.();
  }

  #noteFirstInput(): void {
    this.isTail ||= this.clock.now() <= this.#joinsUntil;
    this.#joinsUntil = -Infinity;
  }

  receiveFault(fault: CharacterFault, byte: number): void {
    const reader = this.#reader();
    if (reader) this.#read(() => reader.receiveFault(fault, byte));
    // A break also ends the mailbox's WRITE.
    if (!reader || fault === "break") this.line.opens.session?.receiveFault(fault, byte);
  }

  /** Where the far end repeats what had no answer, nothing is lost. */
  missedFrame(): void {
    this.line.trace.note("LINEINFO", "bits came with no SYN SYN before them");
    if (isUnrepeated(this.line.settings)) this.receiveFault("overrun", 0);
  }

  portOpened(port: Port): void {
    const { settings } = this.line;
    if (!isUnrepeated(settings)) return;
    this.dropped(port.droppedAtOpen, "unwanted");
    const joiningMs = Math.max(uartTimeMs(settings, JOINING_CHARACTERS), LEAST_JOINING_MS);
    this.#joinsUntil = port.joinsMidStream ? this.clock.now() + joiningMs : -Infinity;
  }

  /** Losing a watched modem signal breaks input off. */
  signalsChanged(): void {
    const port = this.line.connection?.port;
    const missing = port && missingSignal(this.line.layers.settings, port);
    if (missing && this.#hasSignals) {
      this.breakOff();
      if (this.goesToConsumer && !port.call) this.line.raise("modemError", missing);
    }
    this.#hasSignals = !missing;
  }

  /** The port or its caller is gone. The record that was arriving is cut, and may lose bytes. */
  breakOff(): void {
    this.#endReader();
    if (this.isTail) this.framing?.interrupt();
  }

  #endReader(): void {
    const reader = this.#current?.reader;
    this.#guard(() => reader?.cut());
    this.#current = undefined;
  }

  /** The port's input goes to another unit of the pair from here on. */
  handTo(next: LineInput): void {
    this.breakOff();
    this.regulate();
    next.isTail = this.isTail;
    this.isTail = false;
  }

  /** Passes on what has come of a record so far, so that it can be stored. */
  flush(): void {
    this.#guard(() => this.#current?.reader.flush?.());
  }

  /** Follows a change of the settings, and pauses the port while the consumer is behind. */
  regulate(): void {
    if (this.#current) this.#reader();
    const port = this.line.connection?.port;
    const holdsBack = this.goesToConsumer && !this.line.reader && this.consumer?.isBacklogged && port?.holdsSenderBack;
    const toPause = holdsBack ? port : undefined;
    if (toPause === this.#pausedPort) return;
    this.#pausedPort?.resumeInput();
    this.#pausedPort = toPause;
    toPause?.pauseInput();
    if (toPause) this.#current?.reader.paused?.();
  }

  close(): void {
    this.#pausedPort?.resumeInput();
    this.#events.close();
  }

  #read(action: () => void): void {
    this.#guard(action);
    if (this.#current?.sink !== this.consumer) return;
    this.consumer?.received();
    this.regulate();
  }

  #sink(): RecordSink | undefined {
    if (this.goesToConsumer) return this.consumer;
    const { settings } = this.line.layers;
    // Envoy's receiver is off without a READ, and accounts for nothing.
    return !this.line.opens.session && isUnrepeated(settings) && settings.continuousReceive ? DISCARD : undefined;
  }

  /** The line's own reader, if the settings as they are now call for one. */
  #reader(): RecordReader | undefined {
    const [sink, { settings }] = [this.#sink(), this.line.layers];
    if (this.#current?.sink !== sink || this.#current?.settings.protocol !== settings.protocol) this.#endReader();
    if (!sink || this.#current?.settings === settings) return this.#current?.reader;
    const reader = this.#current?.reader ?? PROTOCOLS[settings.protocol].createReader!(settings, this.#link(), sink);
    if (this.#current) this.#guard(() => reader.configure(settings));
    if (sink === this.consumer) this.consumer.adopt(settings);
    this.#current = { reader, sink, settings };
    return reader;
  }

  #link(): ReaderLink {
    const { line, clock } = this;
    return {
      clock: { now: () => clock.now(), after: (ms, action) => clock.after(ms, () => this.#read(action)) },
      hunt: () => line.connection?.port?.hunt?.(),
      heard: (wire) => line.trace.transmission("LINERCVD", wire),
      count: (counter) => line.statistics.count(counter, line.settings.threshold),
      input: this,
    };
  }

  /** A fault in one line's reader must not reach the others. A new reader takes over. */
  #guard(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.line.raise("internalError", `input was lost: ${messageOf(error)}`);
      this.#current = this.framing = undefined;
      this.isTail = true;
    }
  }
}
