/** What finds the ends of an asynchronous line's records. A framing has no clock, and keeps no record. */

export interface FramingOutput {
  /** The size of the longest record that can be delivered whole. */
  readonly mostBytes: number;
  /** The bytes from `from` up to `to` belong to the present record. */
  append(bytes: Uint8Array, from: number, to: number): void;
  /** The present record is not whole. */
  markIncomplete(): void;
  /** The record ends here. It is not sure if missing bytes may have moved the end. */
  boundary(isSure: boolean): void;
  /** So many bytes belong to no record. */
  skip(count: number): void;
}

export interface Framing {
  /** Equal for settings that frame alike. */
  readonly key: string;
  /** Some bytes end a record. Otherwise only silence can. */
  readonly hasBoundaries: boolean;
  /** It has lost its place, and only silence can show where a record begins. */
  readonly needsSilence: boolean;
  /** Bytes that it has not passed on, since they may be noise. */
  readonly heldBytes: number;
  scan(bytes: Uint8Array, output: FramingOutput): void;
  /** One character has come whose value is not known. */
  scanDamaged(output: FramingOutput): void;
  /** Passes on the held bytes as a part of the present record. */
  release(output: FramingOutput): void;
  /** The sender has stopped inside a record, and may or may not go on with it. */
  pause(): void;
  /** Any number of bytes may be missing here. */
  interrupt(): void;
  /** The idle gap ends the record. */
  endBySilence(output: FramingOutput): void;
}
