import { copyOf } from "../bytes.ts";
import type { ErrorNumber } from "../errors.ts";

const FIRST_BYTES = 256;
/** More room than this is given back once the queue is empty. */
const KEPT_BYTES = 8192;

/** Closed blocks and errors in their order, then the block that is being filled. A tiny block costs one number. */
export class BlockQueue {
  #bytes = new Uint8Array(FIRST_BYTES);
  #start = 0;
  #partialStart = 0;
  #end = 0;
  /** The length of each block, or an error negated. */
  #marks: number[] = [];
  #nextMark = 0;
  #errors = 0;

  /** Closed blocks and errors. */
  get length(): number {
    return this.#marks.length - this.#nextMark;
  }

  get partialLength(): number {
    return this.#end - this.#partialStart;
  }

  /** All bytes, and one for each error. */
  get weight(): number {
    return this.#end - this.#start + this.#errors;
  }

  /** The length of the oldest entry, if it is a block. */
  get oldestLength(): number {
    return Math.max(this.#marks[this.#nextMark] ?? 0, 0);
  }

  endsWith(error: ErrorNumber): boolean {
    return this.length > 0 && this.#marks.at(-1) === -error;
  }

  store(byte: number): void {
    if (this.#end === this.#bytes.length) this.#moveTo(Math.max(2 * (this.#end - this.#start), FIRST_BYTES));
    this.#bytes[this.#end++] = byte;
  }

  #moveTo(size: number): void {
    const bytes = new Uint8Array(size);
    bytes.set(this.#bytes.subarray(this.#start, this.#end));
    this.#bytes = bytes;
    this.#partialStart -= this.#start;
    this.#end -= this.#start;
    this.#start = 0;
  }

  /** Makes a block of the first `length` bytes of the partial one. */
  close(length: number = this.partialLength): void {
    if (length === 0) return;
    this.#marks.push(length);
    this.#partialStart += length;
  }

  copyPartial(): Uint8Array {
    return this.#bytes.slice(this.#partialStart, this.#end);
  }

  dropPartial(): void {
    this.#end = this.#partialStart;
  }

  addError(error: ErrorNumber): void {
    this.#marks.push(-error);
    this.#errors++;
  }

  /** The oldest entry. What does not fit in `room` stays, as the next block. */
  take(room: number): Uint8Array | ErrorNumber {
    const mark = this.#marks[this.#nextMark];
    const taken = mark < 0
      ? -mark as ErrorNumber
      : copyOf(this.#bytes.subarray(this.#start, this.#start += Math.min(mark, room)));
    if (mark < 0) this.#errors--;
    if (mark > room) this.#marks[this.#nextMark] -= room;
    else this.#nextMark++;
    if (this.weight === 0) this.clear();
    if (this.#nextMark > this.length) [this.#marks, this.#nextMark] = [this.#marks.slice(this.#nextMark), 0];
    return taken;
  }

  clear(): void {
    if (this.#bytes.length > KEPT_BYTES) this.#bytes = new Uint8Array(FIRST_BYTES);
    this.#marks.length =
      this.#nextMark =
      this.#errors =
      this.#start =
      this.#partialStart =
      this.#end =
        0;
  }
}
