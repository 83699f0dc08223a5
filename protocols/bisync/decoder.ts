/**
 * Wire bytes to frames, in pieces of any size. It has no clock: whoever feeds it calls `abandon` after a gap.
 *
 *   hunt         skips everything up to SYN SYN
 *   start        skips SYNs; the next byte decides what the frame is
 *   ready        as start, but skips pads too: Hercules between frames, and a tributary after EOT
 *   gather       a DLE sequence, an ID, an address, or noise that lasts until the pad
 *   text         a heading or normal text
 *   transparent  data, up to the next DLE
 *   escape       the byte after that DLE
 *   check        the check bytes, taken by position whatever they look like
 *
 * A fault inside a block is remembered and reported at the block's end, since no reply is due before then.
 */
import { concat } from "../../base/bytes.ts";
import { DLE, ENQ, EOT, ETB, ETX, ITB, NAK, SOH, STX, SYN } from "../ascii.ts";
import { addByte } from "../block-check.ts";
import { ByteBuffer } from "./byte-buffer.ts";
import { type Format, NONE } from "./format.ts";
import {
  type BlockFault,
  type Frame,
  type FrameKind,
  ID_ENDINGS,
  isOrdinary,
  LONGEST_ID,
  LONGEST_MESSAGE,
  PAD,
  type Sequence,
  SEQUENCES,
} from "./frame.ts";

type State = "hunt" | "start" | "ready" | "gather" | "text" | "transparent" | "escape" | "check";

/** A frame is cut off at this many characters, twice what a call can take. */
const MOST_CHARACTERS = 8192;
/** The same limit in wire bytes, fill included: room for the longest message in sub-blocks of one byte. */
const MOST_WIRE_BYTES = 49152;

const SINGLE_SEQUENCES: Readonly<Record<number, Sequence>> = { [ENQ]: "ENQ", [EOT]: "EOT", [NAK]: "NAK" };

export class Decoder {
  /** The frame that the last `decode` stopped at. */
  frame: Frame | undefined;
  /** The wire length of `frame`, from its first byte after the SYNs. */
  frameBytes = 0;

  #state: State = "hunt";
  readonly #message = new ByteBuffer();
  #wireBytes = 0;
  #previous = NONE;
  #fault: BlockFault | undefined;
  #sum = 0;
  /** The character that the awaited check belongs to, and the check bytes so far. */
  #closing = 0;
  #checkValue = 0;
  #checkBytes = 0;
  /** After DLE ITB: the length of the message, where only DLE STX may follow. */
  #resumeAt = NONE;

  constructor(public format: Format) {
    this.reset();
  }

  /** The wire bytes of the frame in progress; 0 between frames. */
  get progress(): number {
    return this.#wireBytes;
  }

  /** Only SYN SYN can begin the next frame. After EOT that is so for a tributary once the pad has come. */
  get awaitsSyns(): boolean {
    return this.#state === "hunt" || (this.#state === "ready" && this.#previous === PAD);
  }

  get inBlock(): boolean {
    const state = this.#state;
    return state === "text" || state === "transparent" || state === "escape" || state === "check";
  }

  /** Takes bytes from `from` up to the end of the first frame, and returns where it stopped. */
  decode(bytes: Uint8Array, from: number): number {
    this.frame = undefined;
    let at = from;
    while (at < bytes.length && !this.frame) {
      const inText = this.#state === "text" || this.#state === "transparent";
      const end = inText ? this.#storePlainBytes(bytes, at) : at;
      if (end > at) at = end;
      else this.#step(bytes[at++]);
      if (this.#message.length >= MOST_CHARACTERS || this.#wireBytes >= MOST_WIRE_BYTES) {
        this.#report(this.inBlock ? "long block" : "garbled");
      }
    }
    if (at === bytes.length && this.#wireBytes === 0) this.#message.release();
    return at;
  }

  /** The port says that the next character is damaged, or that some were lost. */
  markDamaged(): void {
    if (this.#state !== "hunt") this.#fault ??= "damaged character";
  }

  /** Gives up the frame in progress, if there is one. */
  abandon(): Frame | undefined {
    this.frame = undefined;
    if (this.#wireBytes > 0) this.#report("garbled");
    this.#message.release();
    return this.frame;
  }

  reset(): void {
    this.#restart();
    this.#message.release();
  }

  #restart(): void {
    this.#state = this.format.enveloped ? "hunt" : "ready";
    this.#message.length = this.#wireBytes = 0;
    this.#previous = this.#resumeAt = NONE;
    this.#fault = undefined;
  }

  #report(kind: FrameKind, message: Uint8Array = this.#message.copy()): void {
    this.frame = kind === "bad block" ? { kind, message, fault: this.#fault } : { kind, message };
    this.frameBytes = this.#wireBytes;
    this.#restart();
    if (kind === "EOT" && this.format.names === "addresses") this.#state = "ready";
  }

  /** Stores and sums a run of bytes that need no decision. Nearly all of a block goes through here. */
  #storePlainBytes(bytes: Uint8Array, from: number): number {
    const message = this.#message;
    const room = Math.min(bytes.length - from, MOST_CHARACTERS - message.length, MOST_WIRE_BYTES - this.#wireBytes);
    message.reserve(room);
    const { code: { plainText, dle }, check: { table } } = this.format;
    const stored = message.bytes;
    const end = from + room;
    let length = message.length;
    let sum = this.#sum;
    let at = from;
    if (this.#state === "text") {
      for (; at < end; at++) {
        const byte = bytes[at];
        const character = plainText[byte];
        if (character === NONE) break;
        stored[length++] = character;
        sum = table[(sum ^ byte) & 0xff] ^ (sum >>> 8);
      }
    } else {
      for (; at < end; at++) {
        const byte = bytes[at];
        if (byte === dle) break;
        stored[length++] = byte;
        sum = table[(sum ^ byte) & 0xff] ^ (sum >>> 8);
      }
    }
    message.length = length;
    this.#sum = sum;
    this.#wireBytes += at - from;
    return at;
  }

  #step(byte: number): void {
    const character = this.format.code.fromWire[byte];
    const previous = this.#previous;
    this.#previous = byte;
    if (this.#wireBytes > 0) this.#wireBytes++;
    switch (this.#state) {
      case "hunt":
        if (character === SYN && previous === byte) this.#state = "start";
        return;
      case "ready":
      case "start":
        return this.#start(byte, character);
      case "gather":
        return this.#gather(byte, character, previous);
      case "text":
        return this.#textControl(byte, character);
      case "transparent":
        this.#state = "escape";
        return;
      case "escape":
        return this.#escape(byte, character);
      case "check":
        return this.#checkByte(byte);
    }
  }

  #start(byte: number, character: number): void {
    if (character === SYN || (byte === PAD && this.#state === "ready")) return void (this.#fault = undefined);
    this.#wireBytes ||= 1;
    if (character !== SOH && character !== STX) {
      this.#state = "gather";
      return this.#gather(byte, character, NONE);
    }
    this.#message.push(character);
    this.#sum = 0;
    if (character === STX && this.format.coversOpeningStx) this.#add(byte);
    this.#state = "text";
  }

  #gather(byte: number, character: number, previous: number): void {
    const { code, enveloped, names } = this.format;
    const message = this.#message;
    if (byte === PAD) return this.#report("garbled");
    if (character === SYN) {
      // Noise lasts until its pad, since it may be a block that lost its opening and has SYN SYN in its data.
      if (previous !== byte || (enveloped && names !== "addresses")) return;
      message.length = 0;
      this.#fault = undefined;
      this.#state = enveloped ? "start" : "ready";
      return;
    }
    const followsDle = previous === code.dle;
    if (followsDle && character === STX && message.length === 1) {
      message.push(STX);
      this.#sum = 0;
      return this.#beginTransparent();
    }
    const sequence = followsDle ? code.afterDle.get(byte) : SINGLE_SEQUENCES[character];
    if (sequence && !this.#fault && this.#reportSequence(sequence)) return;
    if (character === NONE) this.#fault = "damaged character";
    message.push(character === NONE ? byte : character);
    if (enveloped) return;
    // With no pad to end it, noise ends where a transmission would. ENQ and EOT must get through to restart the line.
    if (sequence === "ENQ" || sequence === "EOT") this.#report(sequence, SEQUENCES[sequence]);
    else if (sequence || character === ETX || character === ETB) this.#report("garbled");
  }

  /** Reports the sequence just ended, with the ID or address before it. False if what came before makes it noise. */
  #reportSequence(sequence: Sequence): boolean {
    const ending = SEQUENCES[sequence];
    const nameLength = this.#message.length - (ending.length - 1);
    if (nameLength === 0) {
      this.#report(sequence, ending);
      return true;
    }
    const { names } = this.format;
    const idEnding = names === "ids" && nameLength <= LONGEST_ID && ID_ENDINGS.find((it) => it === sequence);
    const isAddress = names === "addresses" && sequence === "ENQ";
    const name = this.#message.bytes.subarray(0, nameLength);
    if (!(idEnding || isAddress) || !name.every(isOrdinary)) return false;
    this.#report(idEnding ? `id ${idEnding}` : "address", concat(name, ending));
    return true;
  }

  #textControl(byte: number, character: number): void {
    const message = this.#message;
    if (character === SYN) return;
    if (character === ENQ) {
      if (message.length > 1 || this.#fault) return this.#abort();
      const sequence = message.bytes[0] === STX ? "TTD" : "SOH ENQ";
      return this.#report(sequence, SEQUENCES[sequence]);
    }
    const opensData = character === STX && message.length > this.#resumeAt && message.bytes[message.length - 1] === DLE;
    this.#add(byte);
    message.push(character === NONE ? byte : character);
    if (opensData && message.length === this.#resumeAt + 2) message.length = this.#resumeAt;
    else if (character === NONE) this.#fault ??= "damaged character";
    else if (character === EOT || character === NAK || this.#resumeAt !== NONE) this.#fault ??= "bad format";
    this.#resumeAt = NONE;
    if (opensData) this.#beginTransparent();
    else if (character === ITB || character === ETB || character === ETX) this.#beginCheck(character);
  }

  #beginTransparent(): void {
    // An LRC leaves the top bit of each data byte unchecked.
    if (this.format.check.length === 1) this.#fault ??= "bad format";
    this.#state = "transparent";
  }

  #escape(byte: number, character: number): void {
    this.#state = "transparent";
    switch (character) {
      case SYN:
        return;
      case DLE:
        this.#add(byte);
        return this.#message.push(byte);
      case ETB:
      case ETX:
        this.#add(byte);
        this.#message.push(character);
        return this.#beginCheck(character);
      case ITB:
        this.#add(byte);
        this.#resumeAt = this.#message.length;
        return this.#beginCheck(character);
      case ENQ:
        return this.#message.length === 2 && !this.#fault ? this.#report("TTD", SEQUENCES.TTD) : this.#abort();
      default:
        this.#fault ??= "bad format";
    }
  }

  #abort(): void {
    this.#fault ??= "aborted";
    this.#report("bad block");
  }

  #add(byte: number): void {
    this.#sum = addByte(this.format.check, this.#sum, byte);
  }

  #beginCheck(closing: number): void {
    if (closing === ITB && !this.format.hasSubBlocks) this.#fault ??= "bad format";
    this.#closing = closing;
    this.#checkValue = this.#checkBytes = 0;
    if (this.format.enveloped) this.#state = "check";
    else this.#endSubBlock();
  }

  #checkByte(byte: number): void {
    const { check } = this.format;
    this.#checkValue |= byte << 8 * this.#checkBytes++;
    if (this.#checkBytes < check.length) return;
    if (this.#checkValue !== check.finish(this.#sum)) this.#fault ??= "bad check";
    this.#endSubBlock();
  }

  #endSubBlock(): void {
    this.#sum = 0;
    if (this.#closing === ITB) this.#state = "text";
    else if (this.#fault) this.#report("bad block");
    else this.#report(this.#message.length > LONGEST_MESSAGE ? "long block" : "block");
  }
}
