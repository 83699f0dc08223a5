/**
 * Finds the frames that `frames` describes.
 *
 *   between frames  holds bytes until the first shape that fits them is known, or skips one as noise
 *   seeking         passes bytes on until the shape's `end`
 *   counting        passes on the rest of a `length`, or the `trailer`
 *
 * Only a header is ever held, so the work is linear in the input and the memory is bounded.
 */
import { concat, NO_BYTES } from "../../base/bytes.ts";
import type { Framing, FramingOutput } from "./boundaries.ts";
import { compileShape, type FrameShape, type Shape, sizeOf } from "../frame-shapes.ts";

export class ShapeFraming implements Framing {
  readonly hasBoundaries = true;
  /** Frames that have a length and no start are found only by counting, and bytes are missing from the count. */
  needsSilence = false;
  readonly #shapes: readonly Shape[];
  /** What may be the beginning of a header. */
  #held: Uint8Array = NO_BYTES;
  /** So many of those bytes have been passed on already, as a part of a record that was cut. */
  #released = 0;
  /** Undefined between frames. */
  #shape: Shape | undefined;
  #endState = 0;
  /** The bytes still to be counted. 0 while seeking. */
  #left = 0;
  #doubtfulLeft = 0;
  #isSure = true;
  /** Frames since the last one that had a pause in it. */
  #framesSincePause = Infinity;

  constructor(readonly key: string, shapes: readonly FrameShape[]) {
    this.#shapes = shapes.map(compileShape);
  }

  get heldBytes(): number {
    return this.#held.length - this.#released;
  }

  scan(piece: Uint8Array, output: FramingOutput): void {
    const bytes = this.#held.length > 0 ? concat(this.#held, piece) : piece;
    this.#held = NO_BYTES;
    for (let at = 0; at < bytes.length;) {
      if (!this.#shape) at = this.#begin(bytes, at, output);
      else if (this.#left > 0) at = this.#count(bytes, at, output);
      else at = this.#seek(this.#shape, bytes, at, output);
    }
    if (this.#held.length === 0) this.#released = 0;
    else this.#released = Math.max(this.#released - (bytes.length - this.#held.length), 0);
  }

  /** Passes bytes on, except those that `release` has passed on already. */
  #append(bytes: Uint8Array, from: number, to: number, output: FramingOutput): number {
    output.append(bytes, Math.max(from, this.#released), to);
    return to;
  }

  /** Each of these three takes bytes from `from` on, and gives where it stopped. */
  #begin(bytes: Uint8Array, from: number, output: FramingOutput): number {
    let at = from;
    let choice: Shape | "noise" | "undecided" = "noise";
    while (at < bytes.length && (choice = this.#choose(bytes, at, output.mostBytes)) === "noise") at++;
    const noise = at - Math.max(from, this.#released);
    if (noise > 0) output.skip(noise);
    if (choice === "noise") return at;
    if (choice === "undecided") {
      this.#held = bytes.slice(at);
      return bytes.length;
    }
    this.#shape = choice;
    this.#endState = 0;
    if (choice.length === undefined) return this.#append(bytes, at, at + choice.start.length, output);
    this.#left = sizeOf(choice.length, bytes, at);
    return at;
  }

  #choose(bytes: Uint8Array, at: number, mostBytes: number): Shape | "noise" | "undecided" {
    const available = bytes.length - at;
    for (const shape of this.#shapes) {
      const { start, headerBytes, length } = shape;
      let matched = 0;
      while (matched < start.length && matched < available && bytes[at + matched] === start[matched]) matched++;
      if (matched < start.length && matched < available) continue;
      if (available < headerBytes) return "undecided";
      if (typeof length !== "object") return shape;
      const size = sizeOf(length, bytes, at);
      return size >= headerBytes && size <= mostBytes ? shape : "noise";
    }
    return "noise";
  }

  #seek({ matcher, trailer }: Shape, bytes: Uint8Array, from: number, output: FramingOutput): number {
    const { found } = matcher!;
    let [at, state] = [from, this.#endState];
    while (at < bytes.length && state !== found) state = matcher!.next(state, bytes[at++]);
    this.#endState = state;
    this.#append(bytes, from, at, output);
    if (state === found && at - from <= this.#doubtfulLeft) this.#isSure = false;
    this.#doubtfulLeft = Math.max(this.#doubtfulLeft - (at - from), 0);
    if (state === found && (this.#left = trailer) === 0) this.#end(output);
    return at;
  }

  #count(bytes: Uint8Array, from: number, output: FramingOutput): number {
    const to = this.#append(bytes, from, Math.min(from + this.#left, bytes.length), output);
    if ((this.#left -= to - from) === 0) this.#end(output);
    return to;
  }

  #end(output: FramingOutput): void {
    const isSure = this.#isSure && !this.needsSilence;
    this.#shape = undefined;
    this.#isSure = true;
    this.#doubtfulLeft = 0;
    this.#framesSincePause++;
    output.boundary(isSure);
  }

  release(output: FramingOutput): void {
    this.#released = this.#append(this.#held, 0, this.#held.length, output);
  }

  scanDamaged(output: FramingOutput): void {
    const [{ start, length }] = this.#shapes;
    if (!this.#shape && start.length === 0 && typeof length === "number") {
      [this.#shape, this.#left] = [this.#shapes[0], length];
    }
    if (this.#left === 0) {
      this.#endState = 0;
      return this.interrupt();
    }
    if (--this.#left === 0) this.#end(output);
  }

  /** Pauses in two frames in a row suggest that the first was truncated, and that the count has been off since. */
  pause(): void {
    const isRepeated = this.#framesSincePause === 1 && this.#shape?.length !== undefined;
    this.#framesSincePause = 0;
    if (isRepeated) {
      this.#reset();
      this.#loseCount();
    } else if (this.#left > 0 && this.#shape?.matcher) {
      this.#isSure = false;
    }
  }

  interrupt(): void {
    this.#held = NO_BYTES;
    this.#released = 0;
    if (this.#left > 0) this.#isSure = false;
    this.#doubtfulLeft = this.#shape?.doubtfulBytes ?? Math.max(...this.#shapes.map((shape) => shape.doubtfulBytes));
    this.#loseCount();
  }

  #loseCount(): void {
    this.needsSilence = this.#shapes.some(({ start, length }) => start.length === 0 && length !== undefined);
  }

  /** An unfinished frame is a piece. Where nothing but `end` tells frames apart, so is what follows it. */
  endBySilence(output: FramingOutput): void {
    const shape = this.#shape;
    this.release(output);
    if (shape || this.#held.length > 0) output.markIncomplete();
    this.#reset();
    output.boundary(!shape?.matcher || shape.start.length > 0);
  }

  #reset(): void {
    this.#held = NO_BYTES;
    this.#shape = undefined;
    this.#released = this.#left = this.#doubtfulLeft = 0;
    this.#isSure = true;
    this.needsSilence = false;
  }
}
