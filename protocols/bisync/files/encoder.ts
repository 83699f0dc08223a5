/**
 * A file as a 2780 or 3780 sends it: each line is a record, and a block holds whole records.
 *
 *   3780          [DC1|DC2] record IRS record IRS ...     the selection opens the first block only
 *   2780          [ESC x] record [EM] ITB [ESC x] record [EM]
 *   transparent   cards or data end to end, after a block that holds only the selection
 *
 * Blocks are made one at a time, so a large file is never in memory twice.
 */
import { concat, sameBytes } from "../../../base/bytes.ts";
import { ERROR, Refusal } from "../../../base/errors.ts";
import { DC1, DC2, DLE, ETB, ETX, ITB, STX } from "../../ascii.ts";
import { nameCharacter } from "../../text.ts";
import { CARD_COLUMNS, type Device, type FileBlock, type FileContent, type FileFormat } from "../../files.ts";
import { ByteBuffer } from "../byte-buffer.ts";
import {
  BLANK,
  BLANK_COUNT_MASK,
  EM,
  ESC,
  fromCardByte,
  IGS,
  IRS,
  isControl,
  isInCode,
  PUNCH,
  singleSpace,
  toCardByte,
} from "./characters.ts";

const RECORDS_IN_2780_BLOCK = 2;
/** IGS and a count save nothing on fewer blanks. */
const SHORTEST_COMPRESSED_RUN = 3;
/** Set in the wire byte of a count, so that it is no control character. */
const BLANK_COUNT_FLAG = 0x40;

/** A block without its framing. */
interface Body {
  readonly bytes: Uint8Array;
  readonly isTransparent: boolean;
  readonly through: number;
}

interface TextLine {
  /** From 1. */
  readonly number: number;
  /** Valid until the next line. */
  readonly characters: Uint8Array;
  readonly through: number;
}

function checkCharacter(character: number, format: FileFormat, line: number, column: number): void {
  if (!isControl(character) && isInCode(character, format)) return;
  const code = format.code === "ebcdic" ? `codePage ${format.codePage}` : "code ascii";
  const reason = isControl(character) ? "is a control character, which no record can hold" : `is not in ${code}`;
  throw new Refusal(ERROR.BAD_PARAMETER, `text: line ${line}, column ${column}: ${nameCharacter(character)} ${reason}`);
}

function* linesOf(text: string, format: FileFormat): Generator<TextLine> {
  const characters = new Uint8Array(format.columns);
  let twoByteCharacters = 0;
  for (let [start, number] = [0, 1]; start < text.length; number++) {
    const feed = text.indexOf("\n", start);
    const end = feed < 0 ? text.length : feed > start && text[feed - 1] === "\r" ? feed - 1 : feed;
    for (let at = start; at < end; at++) {
      const [character, column] = [text.codePointAt(at)!, at - start + 1];
      checkCharacter(character, format, number, column);
      if (column > format.columns) {
        const reason = `the line has ${end - start} characters, and columns is ${format.columns}`;
        throw new Refusal(ERROR.BAD_PARAMETER, `text: line ${number}, column ${column}: ${reason}`);
      }
      characters[column - 1] = character;
      if (character > 0x7f) twoByteCharacters++;
    }
    const length = end - start;
    start = feed < 0 ? text.length : feed + 1;
    yield { number, characters: characters.subarray(0, length), through: start + twoByteCharacters };
  }
}

function selectionOf(device: Device | undefined, format: FileFormat): Uint8Array {
  if (!device) return Uint8Array.of();
  if (format.emulation === "3780") return Uint8Array.of(device === "printer" ? DC1 : DC2);
  return Uint8Array.of(ESC, device === "printer" ? singleSpace(format) : PUNCH);
}

function appendCompressed(record: ByteBuffer, characters: Uint8Array, format: FileFormat): void {
  // A count is the same wire byte in both codes, so it goes into the buffer as what the line will translate to that.
  const untranslated = fromCardByte(format);
  for (let at = 0; at < characters.length;) {
    let run = 0;
    while (run < BLANK_COUNT_MASK && characters[at + run] === BLANK) run++;
    if (run < SHORTEST_COMPRESSED_RUN) {
      record.push(characters[at++]);
    } else {
      record.push(IGS);
      record.push(untranslated(BLANK_COUNT_FLAG | run));
      at += run;
    }
  }
}

function checkFits(bytes: number, { number }: TextLine, { blockBytes }: FileFormat): void {
  if (bytes <= blockBytes) return;
  throw new Refusal(
    ERROR.BAD_PARAMETER,
    `text: line ${number}: its record of ${bytes} bytes fits no block of ${blockBytes}`,
  );
}

function* blocksOf3780(text: string, device: Device | undefined, format: FileFormat): Generator<Body> {
  const [block, record] = [new ByteBuffer(), new ByteBuffer()];
  let through = 0;
  block.append(selectionOf(device, format));
  for (const line of linesOf(text, format)) {
    record.length = 0;
    if (format.compress) appendCompressed(record, line.characters, format);
    else record.append(line.characters);
    record.push(IRS);
    checkFits(record.length, line, format);
    if (block.length + record.length > format.blockBytes) {
      yield { bytes: block.copy(), isTransparent: false, through };
      block.length = 0;
    }
    block.append(record.view());
    through = line.through;
  }
  yield { bytes: block.copy(), isTransparent: false, through };
}

function* blocksOf2780(text: string, device: Device | undefined, format: FileFormat): Generator<Body> {
  const selection = selectionOf(device, format);
  const block = new ByteBuffer();
  let [records, through, isFirst] = [0, 0, true];
  function* flush(line: TextLine): Generator<Body> {
    // A first block that holds nothing else selects the printer, and its empty line would be lost.
    if (isFirst && sameBytes(block.view(), selection)) block.push(EM);
    checkFits(block.length, line, format);
    yield { bytes: block.copy(), isTransparent: false, through };
    [block.length, records, isFirst] = [0, 0, false];
  }
  let previous: TextLine | undefined;
  for (const line of linesOf(text, format)) {
    const isShortCard = device !== "printer" && line.characters.length < CARD_COLUMNS;
    const size = selection.length + line.characters.length + Number(isShortCard);
    checkFits(size, line, format);
    const isFull = records === RECORDS_IN_2780_BLOCK || block.length + 1 + size > format.blockBytes;
    if (previous && isFull) yield* flush(previous);
    if (records++ > 0) block.push(ITB);
    block.append(selection);
    block.append(line.characters);
    if (isShortCard) block.push(EM);
    [previous, through] = [line, line.through];
  }
  yield* flush(previous!);
}

/** The bytes in a full transparent block. */
function cardRoom({ emulation, columns, blockBytes }: FileFormat): number {
  if (columns > blockBytes) {
    throw new Refusal(ERROR.BAD_PARAMETER, `a card of ${columns} columns fits no block of ${blockBytes}`);
  }
  return emulation === "2780" ? columns : blockBytes - blockBytes % columns;
}

function* blocksOfCards(text: string, format: FileFormat): Generator<Body> {
  const [room, translated, block] = [cardRoom(format), toCardByte(format), new ByteBuffer()];
  let through = 0;
  for (const line of linesOf(text, format)) {
    if (block.length === room) {
      yield { bytes: block.copy(), isTransparent: true, through };
      block.length = 0;
    }
    for (let column = 0; column < format.columns; column++) {
      block.push(translated(column < line.characters.length ? line.characters[column] : BLANK));
    }
    through = line.through;
  }
  yield { bytes: block.copy(), isTransparent: true, through };
}

function* blocksOfData(data: Uint8Array, format: FileFormat): Generator<Body> {
  const room = cardRoom(format);
  for (let from = 0; from < data.length; from += room) {
    const bytes = data.subarray(from, from + room);
    yield { bytes, isTransparent: true, through: from + bytes.length };
  }
}

/** Whether the file goes in transparent blocks. */
export function needsTransparency({ text }: FileContent, format: FileFormat): boolean {
  return text === undefined || format.transparent === "text";
}

function* bodiesOf(file: FileContent, format: FileFormat): Generator<Body> {
  const { text, data, device } = file;
  if (!(text ?? data)?.length) {
    throw new Refusal(ERROR.BAD_PARAMETER, `${text === undefined ? "data" : "text"}: the file is empty`);
  }
  if (!needsTransparency(file, format)) {
    return yield* (format.emulation === "3780" ? blocksOf3780 : blocksOf2780)(text!, device, format);
  }
  const selection = selectionOf(device, format);
  if (selection.length > format.blockBytes) {
    throw new Refusal(ERROR.BAD_PARAMETER, "device: its selection fits no block");
  }
  if (device) yield { bytes: selection, isTransparent: false, through: 0 };
  yield* text === undefined ? blocksOfData(data!, format) : blocksOfCards(text, format);
}

function framed({ bytes, isTransparent, through }: Body, end: number): FileBlock {
  return { message: concat(isTransparent ? [DLE, STX] : STX, bytes, end), through };
}

export function* encodeFile(file: FileContent, format: FileFormat): Generator<FileBlock> {
  let previous: Body | undefined;
  for (const body of bodiesOf(file, format)) {
    if (previous) yield framed(previous, ETB);
    previous = body;
  }
  yield framed(previous!, ETX);
}
