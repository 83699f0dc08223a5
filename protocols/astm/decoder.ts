/**
 * The bytes of one frame, from the one after its STX.
 *
 *   number    one digit, 0 to 7
 *   text      up to ETB or ETX
 *   checksum  two hex digits, in either case
 *   trailer   CR and LF. Real senders leave out either or both, so any other byte ends the frame too
 *
 * An LF before the trailer ends the frame damaged. A damaged character may stand for any other, so it ends nothing.
 */
import { ETB, ETX, STX } from "../ascii.ts";
import { checksumOf, CR, DIGIT_ZERO, FRAME_NUMBERS, isRestricted, LF, LONGEST_TEXT } from "./frame.ts";

/** Why a frame gets NAK: its checksum or parity, its form or number, or its size. */
export type Flaw = "check" | "format" | "length";

export interface Frame {
  readonly number: number;
  /** `STX text end`. Of a frame that is too long, only the beginning. */
  readonly message: Uint8Array;
  readonly flaw: Flaw | undefined;
}

const CHECKSUM_CHARACTERS = 2;

export class FrameDecoder {
  #phase: "number" | "text" | "checksum" | "trailer" = "number";
  #number = 0;
  readonly #message = [STX];
  #sum = 0;
  #checksum = "";
  readonly #flaws = new Set<Flaw>();

  /** Its checksum has come, so silence ends it. */
  get isInTrailer(): boolean {
    return this.#phase === "trailer";
  }

  /** Whether the frame has ended before this byte, which is then no part of it. */
  endsBefore(byte: number, isDamaged: boolean): boolean {
    return this.isInTrailer && (isDamaged || (byte !== CR && byte !== LF));
  }

  /** True if this byte ends the frame. */
  take(byte: number, isDamaged: boolean): boolean {
    if (isDamaged) {
      this.#flaws.add("check");
      if (this.#phase === "number") this.#phase = "text";
      return false;
    }
    if (byte === LF) return true;
    if (this.#phase === "checksum") this.#takeChecksum(byte);
    else if (!this.isInTrailer) this.#takeSummed(byte);
    return false;
  }

  #takeSummed(byte: number): void {
    this.#sum += byte;
    const isEnd = byte === ETB || byte === ETX;
    if (this.#phase === "number") {
      this.#number = byte - DIGIT_ZERO;
      if (this.#number < 0 || this.#number >= FRAME_NUMBERS) this.#flaws.add("format");
    } else if (isEnd) {
      this.#message.push(byte);
    } else {
      if (isRestricted(byte)) this.#flaws.add("format");
      if (this.#message.length > LONGEST_TEXT) this.#flaws.add("length");
      else this.#message.push(byte);
    }
    this.#phase = isEnd ? "checksum" : "text";
  }

  #takeChecksum(byte: number): void {
    this.#checksum += String.fromCharCode(byte);
    if (this.#checksum.length === CHECKSUM_CHARACTERS) this.#phase = "trailer";
  }

  /** The frame as far as it has come. */
  finish(): Frame {
    const hasEnd = this.#phase === "checksum" || this.isInTrailer;
    if (!hasEnd) this.#flaws.add("format");
    else if (this.#checksum.toUpperCase() !== checksumOf(this.#sum)) this.#flaws.add("check");
    const flaw = (["check", "format", "length"] as const).find((flaw) => this.#flaws.has(flaw));
    return { number: this.#number, message: Uint8Array.from(this.#message), flaw };
  }
}
