/**
 * Wire bytes to frames, one for each transmission.
 *
 *   hunt     a synchronous line skips everything up to two SYNs
 *   outside  ENQ, ACK, NAK or EOT ends a control sequence; SOH or STX begins a message. SYNs, pads and fill do not count
 *   message  up to ETB or ETX; ENQ breaks it off
 *   check    the bytes after ETB or ETX are the check, whatever they look like
 *
 * A damaged character may stand for any other, so it begins and ends nothing.
 */
import { sameBytes } from "../../base/bytes.ts";
import { ACK, DEL, DLE, ENQ, EOT, ETB, ETX, isPrintable, NAK, NUL, SOH, STX, SYN } from "../ascii.ts";
import { prefixLength } from "./message.ts";
import { checkBytesOf, type Coding, LESS_THAN, PAD, type Sequence } from "./wire.ts";

export const LONGEST_SEQUENCE = 3;
const TERMINATORS: Readonly<Record<number, Sequence>> = { [ENQ]: "ENQ", [ACK]: "ACK", [NAK]: "NAK", [EOT]: "EOT" };

export interface Frame {
  /** `damaged` is a message with a bad check or character, or with no end. `other` has none of the forms. */
  readonly kind: Sequence | "message" | "damaged" | "other";
  /** Without SYNs, pads and check. */
  readonly characters: Uint8Array;
  /** More than a control sequence can have. */
  readonly isLong: boolean;
}

export class Decoder {
  #phase: "outside" | "message" | "check" = "outside";
  #characters: number[] = [];
  #check: number[] = [];
  #syns = 0;
  #isOpened = false;
  #isDamaged = false;

  constructor(public coding: Coding) {}

  get inFrame(): boolean {
    return this.#characters.length > 0;
  }

  get inMessage(): boolean {
    return this.#phase !== "outside" || prefixLength(this.#characters) > 0;
  }

  reset(): void {
    this.#phase = "outside";
    this.#characters = [];
    this.#check = [];
    this.#syns = 0;
    this.#isOpened = this.#isDamaged = false;
  }

  /** Returns the frame that this byte ends, if it ends one. */
  take(byte: number, isFaulty = false): Frame | undefined {
    const { toWire, syns } = this.coding;
    if (syns > 0 && this.#syns < 2) return void (this.#syns = byte === toWire[SYN] ? this.#syns + 1 : 0);
    if (this.#phase === "check") return this.#takeCheck(byte, isFaulty);
    const character = byte & 0x7f;
    const isSound = !isFaulty && toWire[byte] === byte;
    const isFill = syns === 0 && (byte === DEL || byte === NUL);
    const isPad = this.#phase === "outside" && !isFaulty && (byte === PAD || isFill);
    if (isPad || (isSound && character === SYN)) return;
    this.#characters.push(character);
    if (!isSound) return void (this.#isDamaged = true);
    if (character === ETB || character === ETX) return void (this.#phase = "check");
    if (this.#phase === "message") return character === ENQ ? this.#end("damaged") : undefined;
    if (character === SOH || character === STX) return this.#open();
    if (character in TERMINATORS) return this.#end(this.#sequence(TERMINATORS[character]));
  }

  #open(): undefined {
    this.#phase = "message";
    this.#isOpened = true;
    // What else stands before the opening character may be a block number that was hit.
    this.#isDamaged ||= this.#characters.length !== prefixLength(this.#characters) + 1;
  }

  #sequence(terminator: Sequence): Frame["kind"] {
    const before = this.#characters.slice(0, -1);
    if (this.#isDamaged || before.length >= LONGEST_SEQUENCE) return "other";
    if (terminator === "ACK" && before[0] === DLE && (before[1] ?? LESS_THAN) === LESS_THAN) return "RVI";
    return before.every(isPrintable) ? terminator : "other";
  }

  #takeCheck(byte: number, isFaulty: boolean): Frame | undefined {
    this.#isDamaged ||= isFaulty;
    if (this.#check.push(byte) < this.coding.check.length) return;
    if (this.#isDamaged) return this.#end("damaged");
    if (!this.#isOpened) return this.#end("other");
    const isGood = sameBytes(this.#check, checkBytesOf(this.coding, Uint8Array.from(this.#characters)));
    return this.#end(isGood ? "message" : "damaged");
  }

  /** Ends the frame where it is. */
  breakOff(): Frame {
    return this.#end(this.#isOpened ? "damaged" : "other");
  }

  #end(kind: Frame["kind"]): Frame {
    const isLong = this.#characters.length + this.#check.length > LONGEST_SEQUENCE;
    const frame = { kind, characters: Uint8Array.from(this.#characters), isLong };
    this.reset();
    return frame;
  }
}
