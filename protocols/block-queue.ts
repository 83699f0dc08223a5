import { copyOf } from "../base/bytes.ts";
import type { ErrorNumber } from "../base/errors.ts";

const FIRST_BYTES = 256;
/** More room than this is given back once the queue is empty. */
const KEPT_BYTES = 8192;

/** A block's flags: it is not a whole record; its record goes on in the next block. */
export const [INCOMPLETE, CONTINUED] = [1, 2];
const FLAG_BITS = 2;
const FLAG_MASK = (1 << FLAG_BITS) - 1;

/** Closed blocks and errors in their order, then the block that is being filled. A tiny block costs one number. */
export class BlockQueue {
  #bytes = new Uint8Array(FIRST_BYTES);
  #start = 0;
  #partialStart = 0;
  #end = 0;
  /** Each block's length above its flags, or an error, negated. */
  #entries: number[] = [];
  #oldest = 0;
  #errors = 0;

  /** Closed blocks and errors. */
  get length(): number {
    return this.#entries.length - this.#oldest;
  }

  get partialLength(): number {
    return this.#end - this.#partialStart;
  }

  get blockBytes(): number {
    return this.#partialStart - this.#start;
  }

  /** All bytes, and one for each error. */
  get weight(): number {
    return this.#end - this.#start + this.#errors;
  }

  get oldestFlags(): number {
    return Math.max(this.#entries[this.#oldest], 0) & FLAG_MASK;
  }

  endsWith(error: ErrorNumber): boolean {
    return this.length > 0 && this.#entries.at(-1) === -error;
  }

  store(byte: number): void {
    this.#reserve(1);
    this.#bytes[this.#end++] = byte;
  }

  /** Adds a whole block, which may be empty. There must be no partial one. */
  add(bytes: Uint8Array, flags: number): void {
    this.#reserve(bytes.length);
    this.#bytes.set(bytes, this.#end);
    this.#partialStart = this.#end += bytes.length;
    this.#entries.push(bytes.length << FLAG_BITS | flags);
  }

  #reserve(room: number): void {
    if (this.#end + room <= this.#bytes.length) return;
    const bytes = new Uint8Array(Math.max(2 * (this.#end - this.#start) + room, FIRST_BYTES));
    bytes.set(this.#bytes.subarray(this.#start, this.#end));
    this.#bytes = bytes;
    this.#partialStart -= this.#start;
    this.#end -= this.#start;
    this.#start = 0;
  }

  /** Makes a block of the partial one. */
  close(): void {
    if (this.partialLength === 0) return;
    this.#entries.push(this.partialLength << FLAG_BITS);
    this.#partialStart = this.#end;
  }

  dropPartial(): void {
    this.#end = this.#partialStart;
  }

  addError(error: ErrorNumber): void {
    this.#entries.push(-error);
    this.#errors++;
  }

  /** The oldest entry. What does not fit in `room` stays, as the next block. */
  take(room: number): Uint8Array | ErrorNumber {
    const entry = this.#entries[this.#oldest++];
    let taken: Uint8Array | ErrorNumber;
    if (entry >= 0) {
      const length = entry >> FLAG_BITS;
      taken = copyOf(this.#bytes.subarray(this.#start, this.#start += Math.min(length, room)));
      if (length > room) this.#entries[--this.#oldest] = entry - (room << FLAG_BITS);
    } else {
      taken = -entry as ErrorNumber;
      this.#errors--;
    }
    if (this.weight === 0 && this.length === 0) this.clear();
    if (this.#oldest > this.length) [this.#entries, this.#oldest] = [this.#entries.slice(this.#oldest), 0];
    return taken;
  }

  clear(): void {
    if (this.#bytes.length > KEPT_BYTES) this.#bytes = new Uint8Array(FIRST_BYTES);
    this.#entries.length = this.#oldest = this.#errors = 0;
    this.#start = this.#partialStart = this.#end = 0;
  }
}
