/** The receiver of a line with no profile. It is on from OPEN to CLOSE, and accounts for every byte. */
import { ERROR, type ErrorNumber } from "../../base/errors.ts";
import { BlockQueue, INCOMPLETE } from "../block-queue.ts";
import { type DropCause, type Link, maxTransfer, MCW_BYTES } from "../protocol.ts";
import type { Settings } from "../settings.ts";
import type { Input, Receiver } from "./receiver.ts";
import { limitsOf, RecordCutter } from "./record-cutter.ts";

const MOST_WAITING_BYTES = 1 << 20;

export class ContinuousReceiver implements Receiver {
  readonly #queue = new BlockQueue();
  readonly #cutter: RecordCutter;
  readonly #blockBytes: number;
  /** Input is dropped until a READ has made room. */
  #isFull = false;
  /** The station is told only when the cutter has finished, since it may come back for more. */
  #isCutting = false;

  constructor(settings: Settings, private readonly link: Link, private readonly queued: () => void) {
    this.#blockBytes = maxTransfer(settings) - MCW_BYTES;
    const sink = {
      take: (bytes: Uint8Array, _isLast: boolean, isIncomplete: boolean) => this.#keep(bytes, isIncomplete),
    };
    this.#cutter = new RecordCutter(settings, limitsOf(settings, this.#blockBytes), link.input, sink, link.clock);
  }

  get hasInput(): boolean {
    return this.#queue.length > 0;
  }

  get partialLength(): number {
    return this.#cutter.partialLength;
  }

  configure(settings: Settings): void {
    this.#cutter.configure(settings, limitsOf(settings, this.#blockBytes));
  }

  #keep(bytes: Uint8Array, isIncomplete: boolean): DropCause | undefined {
    if (bytes.length === 0) return;
    if (!this.#hasRoomFor(bytes.length)) return "no room";
    this.#queue.add(bytes, isIncomplete ? INCOMPLETE : 0);
    this.link.buffersInUse(this.#queue.length);
    if (!this.#isCutting) this.queued();
  }

  #hasRoomFor(bytes: number): boolean {
    this.#isFull ||= this.#queue.weight + bytes > MOST_WAITING_BYTES;
    if (!this.#isFull || this.#queue.endsWith(ERROR.OVERRUN)) return !this.#isFull;
    this.link.count("noBuffer");
    this.#queue.addError(ERROR.OVERRUN);
    return false;
  }

  feed(bytes: Uint8Array, room = Infinity): void {
    this.#isCutting = true;
    this.#cutter.scan(bytes);
    if (this.partialLength > 0 && !this.#hasRoomFor(this.partialLength)) this.#cutter.dropPartial("no room");
    this.closeIfEnoughFor(room);
    this.#cutter.watchSilence();
    this.#isCutting = false;
    if (this.hasInput) this.queued();
  }

  closeIfEnoughFor(room: number): void {
    if (!this.hasInput && room < this.#blockBytes && this.partialLength >= room) this.#cutter.closeAt(room);
  }

  feedFault(error: ErrorNumber, isOneCharacter: boolean): void {
    const isBreak = error === ERROR.BREAK_RECEIVED;
    this.#cutter.dropPartial(isBreak ? "cut off" : "damage");
    if (!isBreak) {
      this.link.input.dropped(Number(isOneCharacter), "damage");
      this.#cutter.feedLoss(isOneCharacter);
    }
    this.#addError(error);
  }

  /** A burst of noise is one error, but each break is a signal of its own. */
  #addError(error: ErrorNumber): void {
    if (error !== ERROR.BREAK_RECEIVED && this.#queue.endsWith(error)) return;
    if (this.#hasRoomFor(1)) this.#queue.addError(error);
    this.queued();
  }

  beginRead(): void {}

  take(room: number): Input {
    const isIncomplete = (this.#queue.oldestFlags & INCOMPLETE) !== 0;
    const taken = this.#queue.take(room);
    this.#isFull = false;
    return typeof taken === "number" ? taken : { bytes: taken, isIncomplete };
  }

  closePartial(): void {
    this.#cutter.closeEarly();
  }

  turnOff(): void {}

  halt(): void {}

  dropAll(): void {
    if (this.hasInput) {
      this.link.input.dropped(this.#queue.blockBytes, "unwanted");
      this.#queue.clear();
    }
    this.#isFull = false;
    this.#cutter.dropPartial("unwanted");
  }

  close(): void {
    this.#cutter.dropPartial("unwanted");
    this.#cutter.handOver();
  }

  breakOff(cause: DropCause, error?: ErrorNumber): void {
    this.#cutter.dropPartial(cause);
    this.#cutter.cut();
    if (error !== undefined) this.#addError(error);
  }
}
