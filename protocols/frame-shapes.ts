/** The shapes of a device's messages, as `frames` gives them, and in the form that a scan uses. */
import { fromCheckedHex } from "../base/bytes.ts";

/** A field of the frame whose value, with `plus`, is the frame's whole size. */
export interface LengthField {
  readonly at: number;
  readonly bytes: number;
  readonly order?: "big" | "little";
  readonly plus?: number;
}

/** Bytes are hex. A shape has `end` or `length`. */
export interface FrameShape {
  readonly start?: string;
  readonly end?: string;
  readonly escape?: string;
  readonly trailer?: number;
  readonly length?: number | LengthField;
}

/** Finds a shape's `end` a byte at a time. Its state is how many bytes of `end` have matched, or that an escape has come. */
export class EndMatcher {
  /** The state in which all of `end` has matched. */
  readonly found: number;
  /** The state after an escape byte. */
  readonly #escaped: number;
  readonly #next: Uint8Array;

  constructor(private readonly end: Uint8Array, private readonly escape: number | undefined) {
    this.found = end.length;
    this.#escaped = end.length + 1;
    // The byte after an escape leads to state 0, which is what the table is filled with.
    this.#next = new Uint8Array((this.#escaped + 1) << 8);
    for (let state = 0; state < end.length; state++) {
      for (let byte = 0; byte < 256; byte++) {
        this.#next[state << 8 | byte] = this.#stateAfter([...end.subarray(0, state), byte]);
      }
    }
  }

  #stateAfter(bytes: readonly number[]): number {
    for (let at = 0; at < bytes.length; at++) {
      if (bytes.slice(at).every((byte, index) => byte === this.end[index])) return bytes.length - at;
      if (bytes[at] === this.escape && ++at === bytes.length) return this.#escaped;
    }
    return 0;
  }

  next(state: number, byte: number): number {
    return this.#next[state << 8 | byte];
  }
}

export interface Shape {
  readonly start: Uint8Array;
  /** The bytes that must have come before the frame can be taken to have begun: its start and its length field. */
  readonly headerBytes: number;
  readonly matcher?: EndMatcher;
  readonly trailer: number;
  /** An end that is complete within so many bytes of a loss may be a check byte, or have lost its escape. */
  readonly doubtfulBytes: number;
  readonly length?: number | LengthField;
}

const compiled = new WeakMap<FrameShape, Shape>();

export function compileShape(given: FrameShape): Shape {
  return compiled.getOrInsertComputed(given, ({ start = "", end, escape, trailer = 0, length }) => {
    const [startBytes, endBytes] = [fromCheckedHex(start), fromCheckedHex(end ?? "")];
    return {
      start: startBytes,
      headerBytes: Math.max(startBytes.length, typeof length === "object" ? length.at + length.bytes : 0),
      matcher: end === undefined ? undefined : new EndMatcher(endBytes, fromCheckedHex(escape ?? "").at(0)),
      trailer,
      doubtfulBytes: trailer + (escape === undefined ? 0 : endBytes.length + 1),
      length,
    };
  });
}

/** The whole size of the frame whose header is at `from`. */
export function sizeOf(length: number | LengthField, bytes: Uint8Array, from: number): number {
  if (typeof length === "number") return length;
  let value = 0;
  for (let i = 0; i < length.bytes; i++) {
    value = value * 256 + bytes[from + length.at + (length.order === "little" ? length.bytes - 1 - i : i)];
  }
  return value + (length.plus ?? 0);
}

/** Whether a shape has a byte that characters of so many bits cannot be. */
export function exceedsDataBits({ start = "", end = "", escape = "" }: FrameShape, dataBits: number): boolean {
  return fromCheckedHex(start + end + escape).some((byte) => byte >> dataBits > 0);
}

/** The index of a shape that is never taken, because an earlier one fits whenever it does. -1 if there is none. */
export function hiddenShape(shapes: readonly FrameShape[]): number {
  const starts = shapes.map(({ start = "" }) => fromCheckedHex(start).toHex());
  return starts.findIndex((start, index) => starts.slice(0, index).some((earlier) => start.startsWith(earlier)));
}
