/**
 * BISYNC framing with no dialogue: nothing is bid for, acknowledged or repeated, and both directions run at once.
 *
 * A WRITE is one frame. The receiver runs from OPEN to CLOSE and fills a fixed number of buffers, of which each READ
 * takes the oldest. A frame that is damaged, or finds no buffer free, is dropped and counted.
 */
import { encodeBlock, encodeSequence } from "../bisync/encoder.ts";
import { formatOf } from "../bisync/format.ts";
import type { Frame, FrameKind, Sequence } from "../bisync/frame.ts";
import { checkBlock, compose, sequenceIn } from "../bisync/message.ts";
import { countFrame, Receiver } from "../bisync/receiver.ts";
import { type ErrorNumber, Refusal } from "../errors.ts";
import type { Payload } from "../payload.ts";
import { type Procedure, until } from "../procedure.ts";
import { type Call, type CharacterFault, type Completion, MCW_BYTES, type Outgoing } from "../protocol.ts";
import type { Settings } from "../settings.ts";
import { StationBase, waitsForDsr } from "../station-base.ts";

/** The sequences that `controlSequences` turns into messages. */
const STAND_ALONE = ["ENQ", "EOT", "NAK", "ACK0", "ACK1", "WACK", "RVI", "DLE EOT"] as const satisfies Sequence[];

function isStandAlone(kind: FrameKind): boolean {
  return STAND_ALONE.some((sequence) => sequence === kind);
}

function failure(error: ErrorNumber, detail?: string): Completion {
  return { error, mcw: 0, count: MCW_BYTES, detail };
}

/** The longest message that one receive buffer holds. */
export function bufferBytes({ bufferWords, buffers }: Settings): number {
  return 2 * Math.floor((bufferWords || 1024) / buffers) - MCW_BYTES;
}

interface Kept extends Frame {
  readonly followsLoss: boolean;
}

export class FullDuplex extends StationBase {
  readonly #receiver = new Receiver(this.settings, this.link, (frame) => this.#take(frame));
  /** The filled buffers, oldest first. `overrun` keeps the place of a frame that was too long for one. */
  readonly #queue: (Kept | "overrun")[] = [];
  /** A frame has been dropped since the last one that was kept. */
  #hasLost = false;
  /** Tells the waiting READ that a frame has ended, whether it was kept or not. */
  #frameEnded: (() => void) | undefined;

  override open(): void {
    this.link.setDtr(true);
  }

  override close(): void {
    this.#queue.length = 0;
    super.close();
    this.link.setDtr(false);
  }

  override compose(payload: Payload): Outgoing {
    return compose(payload, this.settings, false);
  }

  protected override plan(call: Call): Procedure<Completion> {
    switch (call.kind) {
      case "read":
        return this.#read(call.readCount);
      case "write":
        return this.#planWrite(call.buffer.message);
      case "control":
        return this.#raiseDtr(waitsForDsr(call));
      case "writeread":
        throw new Refusal(2, "a full-duplex line has no WRITEREAD");
    }
  }

  *#raiseDtr(waitForDsr: boolean): Procedure<Completion> {
    yield* this.connect(waitForDsr);
    return { error: 0, mcw: 0, count: 0 };
  }

  #planWrite(message: Uint8Array): Procedure<Completion> {
    const format = formatOf(this.settings);
    const sequence = this.settings.controlSequences ? sequenceIn(message, STAND_ALONE) : undefined;
    if (!sequence) checkBlock(message, this.settings);
    return this.#write(sequence ? encodeSequence(format, sequence) : encodeBlock(format, message), message, !sequence);
  }

  *#write(wire: Uint8Array, message: Uint8Array, isBlock: boolean): Procedure<Completion> {
    this.needModem();
    yield* this.transmitUnacknowledged(wire);
    if (isBlock) this.link.count("messagesSent");
    return { error: 0, mcw: 0, count: MCW_BYTES + message.length };
  }

  *#read(readCount: number): Procedure<Completion> {
    this.needModem();
    if (this.#queue.length === 0) yield* this.#awaitMessage();
    const oldest = this.#queue.shift();
    if (!oldest) return failure(171);
    if (oldest === "overrun") return failure(177, "the message was longer than a receive buffer: raise bufferWords");
    const count = MCW_BYTES + oldest.message.length;
    if (count > readCount) {
      this.link.count("textErrors");
      return failure(177, `the message needed a read count of ${count}`);
    }
    if (oldest.kind === "block") this.link.count("messagesReceived");
    return { error: 0, mcw: 0, count, message: oldest.message, followsLoss: oldest.followsLoss || undefined };
  }

  /** Waits one timeout for a buffer to fill. A frame that is arriving by then may finish. */
  #awaitMessage(): Procedure<void> {
    return until<void>((resume) => {
      let expired = false;
      const timer = this.link.clock.after(this.settings.timeoutMs, () => {
        expired = true;
        if (!this.#receiver.inFrame) resume();
      });
      this.#frameEnded = () => {
        if (expired || this.#queue.length > 0) resume();
      };
      return () => {
        timer.cancel();
        this.#frameEnded = undefined;
      };
    });
  }

  #take(frame: Frame): void {
    countFrame(frame, this.link);
    const { kind, message } = frame;
    if (kind === "long block" || (kind === "block" && message.length > bufferBytes(this.settings))) {
      this.link.count("textErrors");
      this.#keep("overrun");
    } else if (kind === "block" || (isStandAlone(kind) && this.settings.controlSequences)) {
      this.#keep({ ...frame, followsLoss: this.#hasLost });
    } else if (!isStandAlone(kind)) {
      this.#hasLost = true;
      if (kind === "TTD" || kind === "SOH ENQ") this.link.count("formatErrors");
    }
    this.#frameEnded?.();
  }

  #keep(item: Kept | "overrun"): void {
    const isFull = this.#queue.length >= this.settings.buffers;
    this.#hasLost = isFull || item === "overrun";
    if (isFull) return this.link.count("noBuffer");
    this.link.buffersInUse(this.#queue.push(item));
  }

  protected override accept(bytes: Uint8Array): void {
    if (this.settings.unit !== "write") this.#receiver.feed(bytes);
  }

  protected override acceptFault(fault: CharacterFault, byte: number): void {
    if (this.settings.unit !== "write") this.#receiver.feedFault(fault, byte);
  }

  protected override resetInput(): void {
    this.#receiver.reset();
  }

  protected override cutShort(call: Call, error: ErrorNumber): Completion {
    return call.kind === "control" ? { error, mcw: 0, count: 0 } : failure(error);
  }

  override signalsChanged(): void {
    if (this.missingSignal()) this.resetInput();
    super.signalsChanged();
  }

  override interrupt(error: ErrorNumber, detail: string): void {
    this.#receiver.expectBanner();
    super.interrupt(error, detail);
  }

  override configure(settings: Settings, source?: number): void {
    super.configure(settings, source);
    this.#receiver.configure(settings);
  }
}
