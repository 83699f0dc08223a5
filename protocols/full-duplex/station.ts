/**
 * BISYNC framing with no dialogue: nothing is bid for, acknowledged or repeated, and both directions run at once.
 *
 * A WRITE is one frame. The receiver runs from OPEN to CLOSE and fills a fixed number of buffers, of which each READ
 * takes the oldest. A frame that is damaged, or finds no buffer free, is dropped and counted.
 */
import { copyOf } from "../../base/bytes.ts";
import { ERROR, type ErrorNumber, Refusal } from "../../base/errors.ts";
import { ETB, ETX } from "../ascii.ts";
import { bytesPerFill, encodeBlock, encodeSequence } from "../bisync/encoder.ts";
import { formatOf } from "../bisync/format.ts";
import type { Frame } from "../bisync/frame.ts";
import { checkBlock, compose, sequenceIn } from "../bisync/message.ts";
import type { Payload } from "../payload.ts";
import { type Procedure, until } from "../procedure.ts";
import {
  type Call,
  type CharacterFault,
  type Completion,
  type DropCause,
  MCW_BYTES,
  type Outgoing,
} from "../protocol.ts";
import type { Settings } from "../settings.ts";
import { StationBase, waitsForDsr } from "../station-base.ts";
import { FullDuplexReader, STAND_ALONE } from "./reader.ts";

function failure(error: ErrorNumber, detail?: string): Completion {
  return { error, mcw: 0, count: MCW_BYTES, detail };
}

/** The longest message that one receive buffer holds. */
export function bufferBytes({ bufferWords, buffers }: Settings): number {
  return 2 * Math.floor((bufferWords || 1024) / buffers) - MCW_BYTES;
}

interface Kept {
  readonly message: Uint8Array;
  readonly isIncomplete: boolean;
}

export class FullDuplex extends StationBase {
  readonly #reader = new FullDuplexReader(this.settings, this.link, {
    take: (message, _isLast, isIncomplete) => this.#take(message, isIncomplete),
    frameEnded: (frame) => this.#noteEnd(frame),
  });
  /** The filled buffers, oldest first. `overrun` keeps the place of a frame that was too long for one. */
  readonly #queue: (Kept | "overrun")[] = [];
  /** The last block that was read ended with ETB. */
  #inMessage = false;
  /** A READ had no room for a block of the message that is being read. */
  #skipped = false;
  /** Tells the waiting READ that a frame has ended, whether it was kept or not. */
  #frameEnded: (() => void) | undefined;

  override open(): void {
    this.link.setDtr(true);
  }

  override close(): void {
    for (const kept of this.#queue.splice(0)) {
      if (kept !== "overrun") this.link.input.dropped(kept.message.length, "unwanted");
    }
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
        throw new Refusal(ERROR.NOT_OFFERED, "a full-duplex line has no WRITEREAD");
    }
  }

  *#raiseDtr(waitForDsr: boolean): Procedure<Completion> {
    yield* this.connect(waitForDsr);
    return { error: ERROR.OK, mcw: 0, count: 0 };
  }

  #planWrite(message: Uint8Array): Procedure<Completion> {
    const format = formatOf(this.settings);
    const sequence = this.settings.controlSequences ? sequenceIn(message, STAND_ALONE) : undefined;
    if (!sequence) checkBlock(message, this.settings);
    const fill = bytesPerFill(this.settings, this.link);
    const wire = sequence ? encodeSequence(format, sequence) : encodeBlock(format, message, fill);
    return this.#write(wire, message, !sequence);
  }

  *#write(wire: Uint8Array, message: Uint8Array, isBlock: boolean): Procedure<Completion> {
    this.needModem();
    yield* this.transmitUnacknowledged(wire);
    if (isBlock) this.link.count("messagesSent");
    return { error: ERROR.OK, mcw: 0, count: MCW_BYTES + message.length };
  }

  *#read(readCount: number): Procedure<Completion> {
    this.needModem();
    if (this.#queue.length === 0) yield* this.#awaitMessage();
    const oldest = this.#queue.shift();
    if (!oldest) return failure(ERROR.NO_RESPONSE);
    if (oldest === "overrun") {
      return failure(ERROR.OVERRUN, "the message was longer than a receive buffer: raise bufferWords");
    }
    const count = MCW_BYTES + oldest.message.length;
    if (count > readCount) {
      this.link.count("textErrors");
      this.link.input.dropped(oldest.message.length, "no room");
      this.#skipped = oldest.message.at(-1) === ETB || this.#inMessage;
      return failure(ERROR.OVERRUN, `the message needed a read count of ${count}`);
    }
    const { message, isIncomplete } = oldest;
    const incomplete = isIncomplete || this.#skipped || undefined;
    this.#inMessage = message.at(-1) === ETB;
    this.#skipped &&= this.#inMessage;
    if (this.#inMessage || message.at(-1) === ETX) this.link.count("messagesReceived");
    return { error: ERROR.OK, mcw: 0, count, message, incomplete };
  }

  /** Waits one timeout for a buffer to fill. A frame that is arriving by then may finish. */
  #awaitMessage(): Procedure<void> {
    return until<void>((resume) => {
      let expired = false;
      const timer = this.link.clock.after(this.settings.timeoutMs, () => {
        expired = true;
        if (!this.#reader.inFrame) resume();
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

  #take(message: Uint8Array, isIncomplete: boolean): DropCause | undefined {
    if (message.length === 0) return;
    const fits = message.length <= bufferBytes(this.settings);
    if (!fits) this.link.count("textErrors");
    const isKept = this.#keep(fits ? { message: copyOf(message), isIncomplete } : "overrun");
    return fits && isKept ? undefined : "no room";
  }

  #noteEnd({ kind }: Frame): void {
    if (kind === "long block") this.#keep("overrun");
    this.#frameEnded?.();
  }

  #keep(item: Kept | "overrun"): boolean {
    const hasRoom = this.#queue.length < this.settings.buffers;
    if (hasRoom) this.link.buffersInUse(this.#queue.push(item));
    else this.link.count("noBuffer");
    return hasRoom;
  }

  protected override accept(bytes: Uint8Array): void {
    this.#reader.receive(bytes);
  }

  protected override acceptFault(fault: CharacterFault, byte: number): void {
    this.#reader.receiveFault(fault, byte);
  }

  protected override resetInput(): void {
    this.#reader.cut();
  }

  protected override cutShort(call: Call, error: ErrorNumber): Completion {
    return call.kind === "control" ? { error, mcw: 0, count: 0 } : failure(error);
  }

  override signalsChanged(): void {
    if (this.missingSignal()) this.resetInput();
    super.signalsChanged();
  }

  override interrupt(error: ErrorNumber, detail: string): void {
    this.#reader.expectBanner();
    super.interrupt(error, detail);
  }

  override configure(settings: Settings, source?: number): void {
    super.configure(settings, source);
    this.#reader.configure(settings);
  }
}
