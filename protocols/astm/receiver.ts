/**
 * From the bytes of a live line to a station's input, and to the trace.
 *
 * Frames are looked for only while the far end has the line. At other times each byte stands for itself, so that a
 * stray STX cannot hide a bid or a reply.
 */
import { ACK, ENQ, EOT, ETB, ETX, NAK, STX } from "../ascii.ts";
import type { Link } from "../protocol.ts";
import { SilenceWatch } from "../silence.ts";
import { type Frame, FrameDecoder } from "./decoder.ts";
import { LF, LONGEST_FRAME } from "./frame.ts";

/** A byte outside a frame. `end` is ETB or ETX. */
export type Character = "ENQ" | "ACK" | "NAK" | "EOT" | "STX" | "end" | "noise";

/** `at` is when it began. `broken` is EOT inside a frame. */
export type Input =
  | { readonly kind: Character | "broken"; readonly at: number }
  | { readonly kind: "frame"; readonly at: number; readonly frame: Frame };

export const CONTROL_BYTES = { ENQ, ACK, NAK, EOT } as const;

const CHARACTERS: Readonly<Record<number, Character>> = {
  [ENQ]: "ENQ",
  [ACK]: "ACK",
  [NAK]: "NAK",
  [EOT]: "EOT",
  [STX]: "STX",
  [ETB]: "end",
  [ETX]: "end",
};

/** Silence that ends a frame after its checksum, and a run of noise in the trace. */
const GAP_MS = 100;
/** A sender that has ended no frame in this many bytes is not waited for any longer. */
const MOST_UNENDED_BYTES = 2 * LONGEST_FRAME;

export class Receiver {
  /** When the last byte of a frame came. */
  frameHeardAt = -Infinity;
  readonly #silence: SilenceWatch;
  #expectsFrames = false;
  #decoder: FrameDecoder | undefined;
  #beganAt = 0;
  #unendedBytes = 0;
  #untraced: number[] = [];
  #isFeedStale = false;

  constructor(private readonly link: Link, private readonly report: (input: Input) => void) {
    this.#silence = new SilenceWatch(link.clock, () => this.#fellSilent());
  }

  get inFrame(): boolean {
    return this.#decoder !== undefined;
  }

  /** Drops a partial frame. */
  expectFrames(expects: boolean): void {
    this.#expectsFrames = expects;
    this.#decoder = undefined;
    this.#unendedBytes = 0;
  }

  /** The rest of the bytes being fed are older than what we are about to send, so they are no reply to it. */
  dropRestOfFeed(): void {
    this.#isFeedStale = true;
  }

  feed(bytes: Uint8Array, areDamaged = false): void {
    const now = this.link.clock.now();
    this.#isFeedStale = false;
    for (let i = 0; i < bytes.length; i++) {
      if (this.#decoder?.endsBefore(bytes[i], areDamaged)) this.#endFrame(this.#decoder);
      if (this.#isFeedStale) return this.link.heard(bytes.subarray(i));
      this.#take(bytes[i], areDamaged, now);
    }
    if (this.#untraced.length > 0) this.#silence.restart(GAP_MS);
  }

  #take(byte: number, isDamaged: boolean, at: number): void {
    const kind = isDamaged ? "noise" : CHARACTERS[byte] ?? "noise";
    const standsAlone = this.#decoder ? kind === "EOT" : kind in CONTROL_BYTES;
    if (standsAlone || kind === "STX" || this.#untraced.length >= LONGEST_FRAME) this.trace();
    this.#untraced.push(byte);
    if (standsAlone || (byte === LF && !this.#decoder)) this.trace();

    if (kind === "STX" && this.#expectsFrames) [this.#decoder, this.#beganAt] = [new FrameDecoder(), at];
    if (!this.#decoder) return this.report({ kind, at });
    if (++this.#unendedBytes <= MOST_UNENDED_BYTES) this.frameHeardAt = at;
    if (kind === "EOT") this.report({ kind: "broken", at });
    else if (kind !== "STX" && this.#decoder.take(byte, isDamaged)) this.#endFrame(this.#decoder);
  }

  #endFrame(decoder: FrameDecoder): void {
    this.#decoder = undefined;
    this.#unendedBytes = 0;
    this.trace();
    this.report({ kind: "frame", at: this.#beganAt, frame: decoder.finish() });
  }

  #fellSilent(): void {
    if (!this.#decoder) this.trace();
    else if (this.#decoder.isInTrailer) this.#endFrame(this.#decoder);
  }

  /** Traces what has come so far, and stops the timer. */
  trace(): void {
    if (this.#untraced.length > 0) this.link.heard(Uint8Array.from(this.#untraced));
    this.#untraced = [];
    this.#silence.stop();
  }
}
