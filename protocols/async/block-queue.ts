import { copyOf } from "../bytes.ts";
import type { ErrorNumber } from "../errors.ts";

const FIRST_BYTES = 256;
/** More room than this is given back once the queue is empty. */
const KEPT_BYTES = 8192;

export interface InputError {
  readonly error: ErrorNumber;
  /** What had come of the block that it cut short. */
  readonly fragment?: Uint8Array;
}

function weightOf({ fragment }: InputError): number {
  return 1 + (fragment?.length ?? 0);
}

/** Closed blocks and errors in their order, then the block that is being filled. A tiny block costs one number. */
export class BlockQueue {
  #bytes = new Uint8Array(FIRST_BYTES);
  #start = 0;
  #partialStart = 0;
  #end = 0;
  /** The length of each block, or an error: negated, unless it has a fragment. */
  #marks: (number | InputError)[] = [];
  #nextMark = 0;
  #errorWeight = 0;

  /** Closed blocks and errors. */
  get length(): number {
    return this.#marks.length - this.#nextMark;
  }

  get partialLength(): number {
    return this.#end - this.#partialStart;
  }

  /** All bytes, and one for each error. */
  get weight(): number {
    return this.#end - this.#start + this.#errorWeight;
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

  addError(error: ErrorNumber, fragment?: Uint8Array): void {
    this.#marks.push(fragment ? { error, fragment } : -error);
    this.#errorWeight += weightOf({ error, fragment });
  }

  /** The oldest entry. What does not fit in `room` stays, as the next block. */
  take(room: number): Uint8Array | InputError {
    const mark = this.#marks[this.#nextMark++];
    let taken: Uint8Array | InputError;
    if (typeof mark === "number" && mark > 0) {
      taken = copyOf(this.#bytes.subarray(this.#start, this.#start += Math.min(mark, room)));
      if (mark > room) this.#marks[--this.#nextMark] = mark - room;
    } else {
      taken = typeof mark === "number" ? { error: -mark as ErrorNumber } : mark;
      this.#errorWeight -= weightOf(taken);
    }
    if (this.weight === 0) this.clear();
    if (this.#nextMark > this.length) [this.#marks, this.#nextMark] = [this.#marks.slice(this.#nextMark), 0];
    return taken;
  }

  clear(): void {
    if (this.#bytes.length > KEPT_BYTES) this.#bytes = new Uint8Array(FIRST_BYTES);
    this.#marks.length = this.#nextMark = this.#errorWeight = 0;
    this.#start = this.#partialStart = this.#end = 0;
  }
}
