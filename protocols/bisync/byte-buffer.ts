import { copyOf, NO_BYTES } from "../../base/bytes.ts";

/** What an emptied buffer may keep, so that an idle line holds next to nothing. */
const KEPT_BYTES = 64;

/** Bytes that grow at the end. Hot loops `reserve` room, then write `bytes` and set `length` themselves. */
export class ByteBuffer {
  bytes: Uint8Array = NO_BYTES;
  length = 0;

  reserve(room: number): void {
    if (this.length + room <= this.bytes.length) return;
    const larger = new Uint8Array(Math.max(this.length + room, 2 * this.bytes.length, KEPT_BYTES));
    larger.set(this.view());
    this.bytes = larger;
  }

  push(byte: number): void {
    this.reserve(1);
    this.bytes[this.length++] = byte;
  }

  append(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  /** Valid until the next change. */
  view(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }

  copy(): Uint8Array {
    return copyOf(this.view());
  }

  /** Empties the buffer and gives its memory back. */
  release(): void {
    this.length = 0;
    if (this.bytes.length > KEPT_BYTES) this.bytes = NO_BYTES;
  }
}
