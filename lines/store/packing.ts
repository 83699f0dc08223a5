/** A group of changes as plain bytes, for memory that two threads share. */
import type { Change, SqlValue } from "./sqlite.ts";

/** No more, since the characters of a text become the arguments of one call. */
export const PACKING_BYTES = 64 * 1024;

const [NULL, NUMBER, TEXT, BLOB] = [0, 1, 2, 3];

/** Counts, kinds, lengths and numbers take 8 bytes each. Texts, in UTF-16, and blobs are padded to a multiple of 8. */
export class Packing {
  readonly #words: Float64Array;
  readonly #characters: Uint16Array;
  readonly #bytes: Uint8Array;
  #at = 0;

  constructor(memory: SharedArrayBuffer) {
    this.#words = new Float64Array(memory);
    this.#characters = new Uint16Array(memory);
    this.#bytes = new Uint8Array(memory);
  }

  /** False if they do not fit. */
  pack(changes: readonly Change[]): boolean {
    this.#at = 0;
    this.#put(changes.length);
    for (const change of changes) {
      this.#put(change.length);
      for (const statement of change) {
        this.#put(statement.length);
        for (const value of statement) this.#putValue(value);
      }
    }
    return this.#at <= this.#words.length;
  }

  #put(word: number): void {
    this.#words[this.#at++] = word;
  }

  #putValue(value: SqlValue): void {
    if (value === null) return this.#put(NULL);
    this.#put(typeof value === "number" ? NUMBER : typeof value === "string" ? TEXT : BLOB);
    if (typeof value === "number") return this.#put(value);
    this.#put(value.length);
    const start = this.#at;
    this.#at += Math.ceil(value.length / (typeof value === "string" ? 4 : 8));
    if (this.#at > this.#words.length) return;
    if (typeof value !== "string") return this.#bytes.set(value, 8 * start);
    for (let i = 0; i < value.length; i++) this.#characters[4 * start + i] = value.charCodeAt(i);
  }

  /** The blobs are valid until the next `pack`. */
  unpack(): Change[] {
    this.#at = 0;
    const takeStatement = () => this.#takeList(() => this.#takeValue()) as [string, ...SqlValue[]];
    return this.#takeList(() => this.#takeList(takeStatement));
  }

  #take(): number {
    return this.#words[this.#at++];
  }

  #takeList<Item>(takeItem: () => Item): Item[] {
    const items: Item[] = [];
    for (let left = this.#take(); left > 0; left--) items.push(takeItem());
    return items;
  }

  #takeValue(): SqlValue {
    const kind = this.#take();
    if (kind === NULL) return null;
    if (kind === NUMBER) return this.#take();
    const length = this.#take();
    const start = this.#at;
    this.#at += Math.ceil(length / (kind === TEXT ? 4 : 8));
    if (kind === BLOB) return this.#bytes.subarray(8 * start, 8 * start + length);
    return Reflect.apply(String.fromCharCode, null, this.#characters.subarray(4 * start, 4 * start + length));
  }
}
