/** From the records of one received block to lines of text. No record goes on into the next block. */
import { ITB, STX } from "../../ascii.ts";
import type { FileFormat } from "../../files.ts";
import type { ByteBuffer } from "../byte-buffer.ts";
import { lineCode } from "../format.ts";
import { LONGEST_MESSAGE } from "../frame.ts";
import { BLANK, BLANK_COUNT_MASK, EM, ESC, fromCardByte, HT, IGS, IRS, isControl, isInCode } from "./characters.ts";

const LF = 0x0a;
/** The line's New Line, as the buffer holds it. */
const NL = { ebcdic: 0x85, ascii: LF };

/** What follows a line whose record has ESC and this character. Any other moves the printer on by one line. */
const MOVEMENTS: Readonly<Record<FileFormat["code"], Readonly<Record<string, string>>>> = {
  ebcdic: { S: "\n\n", T: "\n\n\n", M: "\r", A: "\n\f" },
  ascii: { R: "\n\n", S: "\n\n\n", M: "\r", A: "\n\f" },
};
const ONE_LINE = "\n";

/** No stop lies further out than a record can count without compression. That bounds what one block expands to. */
const LAST_TAB_STOP = LONGEST_MESSAGE;

export interface RecordsRead {
  /** Columns, from 1 and rising. */
  readonly tabStops: readonly number[];
  /** False if a byte is no character, so that what was written is not the whole truth. */
  readonly isText: boolean;
}

function appendUtf8(text: ByteBuffer, character: number): void {
  if (character < 0x80) return text.push(character);
  text.push(0xc0 | character >> 6);
  text.push(0x80 | character & 0x3f);
}

function movementOf(character: number, { code, emulation }: FileFormat): string {
  const letter = String.fromCharCode(character);
  // A 2780 cannot print without moving.
  return letter === "M" && emulation === "2780" ? ONE_LINE : MOVEMENTS[code][letter] ?? ONE_LINE;
}

/** One record in the making. It is either a line, which goes to `text`, or a ruler, which sets the tab stops. */
class Printer {
  /** Some byte has come since the last record ended. */
  isPending = false;
  movement = ONE_LINE;
  #columns = 0;
  #ruler: number[] | undefined;

  constructor(private readonly text: ByteBuffer, public tabStops: readonly number[]) {}

  beginRuler(): void {
    this.#ruler = [];
  }

  print(character: number): void {
    this.#columns++;
    if (!this.#ruler) appendUtf8(this.text, character);
  }

  skip(blanks: number): void {
    this.#columns += blanks;
    if (this.#ruler) return;
    this.text.reserve(blanks);
    this.text.bytes.fill(BLANK, this.text.length, this.text.length += blanks);
  }

  tab(): void {
    const column = this.#columns + 1;
    if (this.#ruler && column <= LAST_TAB_STOP) this.#ruler.push(column);
    const stop = this.#ruler ? undefined : this.tabStops.find((stop) => stop > column);
    if (stop === undefined) this.print(HT);
    else this.skip(stop - column);
  }

  endRecord(): void {
    if (this.#ruler) this.tabStops = this.#ruler;
    else for (let at = 0; at < this.movement.length; at++) this.text.push(this.movement.charCodeAt(at));
    [this.isPending, this.movement, this.#columns, this.#ruler] = [false, ONE_LINE, 0, undefined];
  }
}

/** Appends the lines of normal text, given without its selection, to `text` as UTF-8. */
export function readRecords(
  characters: Uint8Array,
  tabStops: readonly number[],
  format: FileFormat,
  text: ByteBuffer,
): RecordsRead {
  const [{ toWire }, newLine, printer] = [lineCode(format), NL[format.code], new Printer(text, tabStops)];
  let isText = true;
  for (let at = 0; at < characters.length;) {
    const character = characters[at++];
    if (character === IRS || character === ITB || character === newLine) {
      printer.endRecord();
      // A station may open each sub-block with STX.
      if (character === ITB && characters[at] === STX) at++;
      continue;
    }
    const opensRecord = !printer.isPending;
    printer.isPending = true;
    if (character === IGS || character === ESC) {
      if (at === characters.length) break;
      const operand = characters[at++];
      if (character === IGS) printer.skip(toWire[operand] & BLANK_COUNT_MASK);
      else if (operand === HT && opensRecord) printer.beginRuler();
      else printer.movement = movementOf(operand, format);
    } else if (character === HT) {
      printer.tab();
    } else if (character !== EM) {
      isText &&= isInCode(character, format);
      printer.print(character);
    }
  }
  if (printer.isPending) printer.endRecord();
  return { tabStops: printer.tabStops, isText };
}

/** Appends the lines of transparent cards to `text` as UTF-8. False if a byte is no printable character. */
export function readCards(bytes: Uint8Array, format: FileFormat, text: ByteBuffer): boolean {
  const characters = bytes.map(fromCardByte(format));
  if (characters.some((character) => isControl(character) || !isInCode(character, format))) return false;
  for (let from = 0; from < characters.length; from += format.columns) {
    const card = characters.subarray(from, from + format.columns);
    const length = card.findLastIndex((character) => character !== BLANK) + 1;
    for (let column = 0; column < length; column++) appendUtf8(text, card[column]);
    text.push(LF);
  }
  return true;
}
