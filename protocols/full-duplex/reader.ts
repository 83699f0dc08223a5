/**
 * The frames of a full-duplex line, as the blocks of messages. Nobody repeats a frame that is lost, so the blocks that
 * follow one are marked, up to ETX, unless it is known to have been a whole message.
 */
import { NO_BYTES } from "../../base/bytes.ts";
import { ETB, ETX } from "../ascii.ts";
import { formatOf } from "../bisync/format.ts";
import type { Frame, FrameKind, Sequence } from "../bisync/frame.ts";
import { countFrame, Receiver } from "../bisync/receiver.ts";
import type { CharacterFault, DropCause } from "../protocol.ts";
import { differIn, type ReaderLink, type RecordReader, type RecordSink } from "../records.ts";
import type { Settings } from "../settings.ts";
import { SilenceWatch } from "../silence.ts";

/** The sequences that `controlSequences` turns into messages. */
export const STAND_ALONE = [
  "ENQ",
  "EOT",
  "NAK",
  "ACK0",
  "ACK1",
  "WACK",
  "RVI",
  "DLE EOT",
] as const satisfies Sequence[];

/** Timeouts after which the rest of a message is not waited for. */
const PAUSE_TIMEOUTS = 4;
const LEAST_PAUSE_MS = 40;
const FRAME_FORMAT = ["speed", "parity", "code", "codePage", "blockCheck", "envelope", "unit"] as const;

function isStandAlone(kind: FrameKind): boolean {
  return STAND_ALONE.some((sequence) => sequence === kind);
}

export interface FrameSink extends Pick<RecordSink, "take"> {
  /** A frame has ended, whether it was kept or not. */
  frameEnded?(frame: Frame): void;
}

export class FullDuplexReader implements RecordReader {
  readonly #receiver: Receiver;
  readonly #silence: SilenceWatch;
  /** The last block that the sink took ended with ETB. */
  #inMessage = false;
  /** The last block that the sink took never got the rest of its message. */
  #isBrokenOff = false;
  /** The far end has been seen to send a message in several blocks. */
  #usesEtb = false;
  /** Something was lost that cannot be trusted to have been a whole message, if the far end uses ETB at all. */
  #hasDoubt = false;

  constructor(private settings: Settings, private readonly link: ReaderLink, private readonly sink: FrameSink) {
    this.#receiver = new Receiver(
      settings,
      link,
      (frame, wireBytes) => this.#takeFrame(frame, wireBytes),
      (noise) => this.#takeNoise(noise),
    );
    this.#silence = new SilenceWatch(link.clock, () => this.#fellSilent());
  }

  get inFrame(): boolean {
    return this.#receiver.inFrame;
  }

  get inRecord(): boolean {
    return this.inFrame || this.#inMessage || this.link.input.isTail;
  }

  receive(bytes: Uint8Array): void {
    if (this.settings.unit === "write") return;
    this.#receiver.feed(bytes);
    if (this.#inMessage) this.#silence.restart(this.#pauseMs);
    else this.#silence.stop();
  }

  receiveFault(fault: CharacterFault, byte: number): void {
    if (this.settings.unit === "write") return;
    if (fault === "overrun") {
      this.link.input.dropped(0, "damage");
      this.#hasDoubt = true;
    }
    this.#receiver.feedFault(fault, Math.max(byte, 0));
  }

  configure(settings: Settings): void {
    const changesFormat = differIn(FRAME_FORMAT, settings, this.settings);
    this.settings = settings;
    this.#receiver.configure(settings);
    if (changesFormat) this.cut();
  }

  cut(): void {
    if (this.#receiver.inBlock) this.link.input.isTail = true;
    this.#receiver.reset();
    this.#endMessage();
  }

  /** What comes next is the start of a connection. */
  expectBanner(): void {
    this.#receiver.expectBanner();
  }

  get #pauseMs(): number {
    return Math.max(PAUSE_TIMEOUTS * this.settings.timeoutMs, LEAST_PAUSE_MS);
  }

  #fellSilent(): void {
    const unheardMs = this.#pauseMs - this.link.input.readingMs();
    if (unheardMs >= 1) this.#silence.restart(unheardMs);
    else this.#endMessage();
  }

  /** Ends a message that has not had its ETX. The next block may still be the rest of it. */
  #endMessage(): void {
    this.#silence.stop();
    if (!this.#inMessage) return;
    this.#inMessage = false;
    this.#isBrokenOff = this.link.input.isTail = true;
    this.sink.take(NO_BYTES, true, true);
  }

  #takeFrame(frame: Frame, wireBytes: number): void {
    const { kind, message, fault } = frame;
    countFrame(frame, this.link);
    if (kind === "block") {
      this.#takeBlock(message, wireBytes);
    } else if (isStandAlone(kind)) {
      this.#takeSequence(message, wireBytes);
    } else {
      if (kind === "TTD" || kind === "SOH ENQ") this.link.count("formatErrors");
      if (kind === "long block") this.link.count("textErrors");
      this.link.input.dropped(wireBytes, kind === "long block" ? "no room" : "damage");
      const hasItsEnd = kind === "bad block" && fault !== "aborted";
      if (hasItsEnd) this.#lose(message.at(-1));
      else if (kind === "TTD" || kind === "SOH ENQ") this.#hasDoubt = true;
      else this.#lose(undefined);
    }
    this.sink.frameEnded?.(frame);
  }

  #takeBlock(message: Uint8Array, wireBytes: number): void {
    const { input } = this.link;
    const isLast = message[message.length - 1] !== ETB;
    this.#usesEtb ||= !isLast;
    input.isTail ||= this.#hasDoubt && this.#usesEtb;
    this.#hasDoubt = false;
    const refusal = this.sink.take(message, isLast, input.isTail);
    if (refusal) return this.#refused(refusal, wireBytes, isLast);
    this.#inMessage = !isLast;
    this.#isBrokenOff = false;
    if (isLast) input.isTail = false;
  }

  /** A good block's ending can be trusted, but whoever has the blocks before it would join them to the next. */
  #refused(cause: DropCause, wireBytes: number, isLast: boolean): void {
    this.link.input.dropped(wireBytes, cause);
    this.link.input.isTail = !isLast || this.#isBrokenOff;
    if (isLast) this.#endMessage();
  }

  #takeSequence(message: Uint8Array, wireBytes: number): void {
    if (this.settings.controlSequences) this.#endMessage();
    const refusal = this.settings.controlSequences ? this.sink.take(message, true, false) : "unwanted";
    if (refusal) this.link.input.dropped(wireBytes, refusal);
  }

  /** A block whose SYNs were damaged, or came before the port was open, is known only by its ending. */
  #takeNoise(noise: Uint8Array): void {
    const { fromWire } = formatOf(this.settings).code;
    const ending = [ETB, ETX].find((ending) => noise.some((byte) => fromWire[byte] === ending));
    this.link.input.dropped(noise.length, ending ? "damage" : "unwanted");
    if (ending) this.#lose(ending);
  }

  /** A damaged block has been dropped, which seemed to end with `ending`. */
  #lose(ending: number | undefined): void {
    this.#hasDoubt = true;
    if (ending === ETX) this.#endMessage();
    else this.link.input.isTail = true;
  }
}
