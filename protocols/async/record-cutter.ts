/**
 * Cuts the characters of an asynchronous line into records, for calls and for a mailbox alike.
 *
 * A record ends at a boundary: one that the framing finds, or the idle gap. Whatever else ends it is a cut, and then
 * every part of that record is marked incomplete, up to the next boundary.
 */
import { NO_BYTES } from "../../base/bytes.ts";
import type { Clock } from "../../base/clock.ts";
import { ByteBuffer } from "../bisync/byte-buffer.ts";
import type { DropCause, SharedInput } from "../protocol.ts";
import type { RecordSink } from "../records.ts";
import { type Settings, wireTimeMs } from "../settings.ts";
import { SilenceWatch } from "../silence.ts";
import type { Framing, FramingOutput } from "./boundaries.ts";
import { framingOf } from "./framing.ts";

const LEAST_IDLE_GAP_MS = 20;
const IDLE_GAP_CHARACTERS = 4;
/** A framing that has lost its place takes so many default gaps of silence for the end of a record. */
const REGAINING_GAPS = 10;

function defaultGapMs(settings: Settings): number {
  return Math.max(wireTimeMs(settings, IDLE_GAP_CHARACTERS), LEAST_IDLE_GAP_MS);
}

/** The silence that closes a block. 0 is none. */
export function idleGapMsOf(settings: Settings): number {
  return settings.idleGapMs ?? (settings.frames ? 0 : defaultGapMs(settings));
}

export interface CutterLimits {
  readonly mostBytes: number;
  /** The silence that closes a record. 0 is none. */
  readonly silenceMs: number;
  /** That silence is a boundary. Otherwise it cuts. */
  readonly silenceIsBoundary: boolean;
}

/** Beside terminators, a gap that the user did not ask for is no boundary of theirs. */
export function limitsOf(settings: Settings, mostBytes: number): CutterLimits {
  const silenceMs = idleGapMsOf(settings);
  const silenceIsBoundary = silenceMs > 0 && (settings.idleGapMs !== null || !framingOf(settings).hasBoundaries);
  return { mostBytes, silenceMs, silenceIsBoundary };
}

export class RecordCutter implements FramingOutput {
  readonly #partial = new ByteBuffer();
  readonly #silence: SilenceWatch;
  #framing: Framing;
  /** Of the present record, with what the sink has had already. */
  #length = 0;
  /** A READ has closed a record that the framing takes to go on, so silence must still end it there. */
  #isClosedBeforeBoundary = false;

  constructor(
    private settings: Settings,
    private limits: CutterLimits,
    private readonly input: SharedInput,
    private readonly sink: Pick<RecordSink, "take">,
    clock: Clock,
  ) {
    this.#framing = this.#adopt(framingOf(settings, input.framing));
    this.#silence = new SilenceWatch(clock, () => this.#fellSilent());
    this.watchSilence();
  }

  /** The bytes that the sink has not had yet. */
  get partialLength(): number {
    return this.#partial.length + this.#framing.heldBytes;
  }

  get mostBytes(): number {
    return this.limits.mostBytes;
  }

  get #hasBegun(): boolean {
    return this.#length > 0 || this.#framing.heldBytes > 0;
  }

  get inRecord(): boolean {
    return this.#hasBegun || this.input.isTail;
  }

  configure(settings: Settings, limits: CutterLimits): void {
    const framing = framingOf(settings, this.#framing);
    if (framing !== this.#framing || this.#length > limits.mostBytes) this.cut();
    const changesSilence = limits.silenceMs !== this.limits.silenceMs;
    this.#framing = this.#adopt(framing);
    this.settings = settings;
    this.limits = limits;
    if (changesSilence) this.watchSilence();
  }

  /** A new framing that begins inside a record has missed its start. */
  #adopt(framing: Framing): Framing {
    if (framing !== this.input.framing && this.input.isTail) framing.interrupt();
    return this.input.framing = framing;
  }

  feed(bytes: Uint8Array): void {
    this.scan(bytes);
    this.watchSilence();
  }

  /** `feed`, for a caller that may yet close the record, and calls `watchSilence` itself afterwards. */
  scan(bytes: Uint8Array): void {
    this.#isClosedBeforeBoundary = false;
    this.#framing.scan(bytes, this);
    // Unless silence can still end it, a record that has reached the limit is too long.
    if (this.#length === this.limits.mostBytes && !this.limits.silenceIsBoundary) this.#closeAsPart();
    if (this.#partial.length === 0) this.#partial.release();
  }

  /** A damaged character stands here, or else characters are missing. Either may be the first of a record. */
  feedLoss(isOneCharacter: boolean): void {
    this.#framing.release(this);
    this.#closeAsPart();
    if (isOneCharacter) this.#framing.scanDamaged(this);
    else this.#framing.interrupt();
    this.watchSilence();
  }

  append(bytes: Uint8Array, from: number, to: number): void {
    while (from < to) {
      if (this.#length === this.limits.mostBytes) this.#closeAsPart();
      const count = Math.min(to - from, this.limits.mostBytes - this.#length);
      this.#partial.append(count === bytes.length ? bytes : bytes.subarray(from, from + count));
      from += count;
      this.#length += count;
    }
  }

  markIncomplete(): void {
    this.input.isTail = true;
  }

  boundary(isSure: boolean): void {
    this.#close();
    this.input.isTail = !isSure;
  }

  skip(count: number): void {
    this.input.dropped(count, "unwanted");
  }

  /** Gives the sink what has come, as a part of a record that goes on. */
  flush(): void {
    if (this.#partial.length === 0) return;
    if (!this.#give(false)) this.input.isTail = true;
    this.#partial.release();
  }

  /** For a READ that has set its own boundary: the first `count` bytes are a record, and so is the rest. */
  closeAt(count: number): void {
    this.#framing.release(this);
    const rest = count < this.#partial.length ? this.#partial.view().slice(count) : NO_BYTES;
    this.#partial.length = count;
    this.#close();
    this.append(rest, 0, rest.length);
    if (this.#framing.hasBoundaries) this.#isClosedBeforeBoundary = true;
    else if (!this.limits.silenceIsBoundary) this.input.isTail = false;
  }

  /** Ends the record short of its boundary, while the line goes on. */
  closeEarly(): void {
    if (!this.#hasBegun) return;
    this.#framing.release(this);
    this.#closeAsPart();
    this.#partial.release();
    this.#framing.pause();
  }

  /** Drops what has come of the record. The rest of it will be marked. */
  dropPartial(cause: DropCause): void {
    if (!this.#hasBegun) return;
    this.#framing.release(this);
    this.input.dropped(this.#partial.length, cause);
    this.input.isTail = true;
    this.#partial.release();
    this.#length = 0;
  }

  /** Input has broken off, so silence says nothing until more comes. */
  cut(): void {
    this.handOver();
    if (this.input.isTail) this.#framing.interrupt();
  }

  /** Cuts the record, although no byte is missing: another cutter gets the next one. */
  handOver(): void {
    this.#framing.release(this);
    if (this.#length > 0) this.#closeAsPart();
    this.#partial.release();
    this.#silence.stop();
  }

  /** Where only silence ends a record, those that wait in a paused port will come as one. */
  paused(): void {
    if (this.#framing.hasBoundaries) return;
    this.input.isTail = true;
    this.watchSilence();
  }

  #closeAsPart(): void {
    this.input.isTail = true;
    this.#close();
  }

  #close(): void {
    if (this.#length > 0) this.#give(true);
    this.#length = 0;
  }

  /** False if the sink refused the bytes. */
  #give(isLast: boolean): boolean {
    const bytes = this.#partial.view();
    this.#partial.length = 0;
    const refusal = this.sink.take(bytes, isLast, this.input.isTail);
    if (!refusal) return true;
    this.input.dropped(bytes.length, refusal);
    this.sink.take(NO_BYTES, true, true);
    this.#length = 0;
    return false;
  }

  get #silenceLimits(): Omit<CutterLimits, "mostBytes"> {
    if (!this.#framing.needsSilence || this.limits.silenceIsBoundary) return this.limits;
    return { silenceMs: REGAINING_GAPS * defaultGapMs(this.settings), silenceIsBoundary: true };
  }

  watchSilence(): void {
    const { silenceMs, silenceIsBoundary } = this.#silenceLimits;
    const matters = this.#hasBegun || (silenceIsBoundary && (this.input.isTail || this.#isClosedBeforeBoundary));
    if (matters && silenceMs > 0) this.#silence.restart(silenceMs);
    else this.#silence.stop();
  }

  #fellSilent(): void {
    const { silenceMs, silenceIsBoundary } = this.#silenceLimits;
    const unheardMs = silenceMs - this.input.readingMs();
    if (unheardMs >= 1) return this.#silence.restart(unheardMs);
    if (!silenceIsBoundary) return this.closeEarly();
    this.#framing.endBySilence(this);
    this.#partial.release();
  }
}
