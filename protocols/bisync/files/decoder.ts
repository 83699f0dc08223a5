/**
 * From received blocks to a 2780 or 3780 file.
 *
 * Any block can turn the whole file from text into data, so a receiver keeps the blocks as they came and decodes them
 * with `decodeFile` when the file has ended. Until then `afterBlock` follows the file's device and size.
 */
import { NO_BYTES } from "../../../base/bytes.ts";
import { DC1, DC2, STX } from "../../ascii.ts";
import type { Device, FileContent, FileFormat, FileState } from "../../files.ts";
import { ByteBuffer } from "../byte-buffer.ts";
import { lineCode } from "../format.ts";
import { dataStart } from "../message.ts";
import { DC3, ESC, PUNCH, singleSpace } from "./characters.ts";
import { readCards, readRecords } from "./records.ts";

/** One block, taken apart. It has both kinds of text if it turns transparent part-way. */
interface BlockParts {
  readonly selected?: Device;
  /** Normal text after the selection, as buffer characters. */
  readonly normal: Uint8Array;
  readonly transparent: Uint8Array;
}

function partsOf(message: Uint8Array, file: FileState, format: FileFormat): BlockParts {
  const [start, firstData] = [message.indexOf(STX) + 1, dataStart(message)];
  // A heading can come alone.
  if (start === 0) return { normal: NO_BYTES, transparent: NO_BYTES };
  const transparent = firstData === undefined ? NO_BYTES : message.subarray(firstData, -1);
  const normal = message.subarray(start, firstData === undefined ? -1 : firstData - 2);
  const selecting = (selected: Device, length: number) => ({ selected, normal: normal.subarray(length), transparent });
  const [first, second] = normal;
  if (first === DC1) return selecting("printer", 1);
  if (first === DC2 || first === DC3) return selecting("punch", 1);
  if (first === ESC && second === PUNCH) return selecting("punch", 2);
  if (first === ESC && format.emulation === "2780" && !file.hasContent && !file.device) {
    // With more after it, the pair is also the first line's vertical format.
    return selecting("printer", normal.length === 2 && second === singleSpace(format) ? 2 : 0);
  }
  return { normal, transparent };
}

export function beginsAnotherFile(message: Uint8Array, file: FileState, format: FileFormat): boolean {
  const { selected = file.device } = partsOf(message, file, format);
  return file.hasContent && selected !== file.device;
}

/** Appends the block's lines to `text`, unless the file is data. */
function readBlock(parts: BlockParts, file: FileState, format: FileFormat, text: ByteBuffer): FileState {
  const { selected = file.device, normal, transparent } = parts;
  const lengthBefore = text.length;
  const { tabStops, isText } = file.isData || (transparent.length > 0 && format.transparent === "data")
    ? { tabStops: file.tabStops, isText: false }
    : readRecords(normal, file.tabStops, format, text);
  const isData = !isText || !readCards(transparent, format, text);
  const dataBytes = normal.length + transparent.length;
  return {
    device: selected,
    hasContent: file.hasContent || dataBytes > 0,
    tabStops,
    isData,
    textBytes: file.textBytes + text.length - lengthBefore,
    dataBytes: file.dataBytes + dataBytes,
  };
}

export function afterBlock(message: Uint8Array, file: FileState, format: FileFormat): FileState {
  return readBlock(partsOf(message, file, format), file, format, new ByteBuffer());
}

export function decodeFile(messages: Iterable<Uint8Array>, format: FileFormat, start: FileState): FileContent {
  const [text, data, { toWire }] = [new ByteBuffer(), new ByteBuffer(), lineCode(format)];
  let file = start;
  for (const message of messages) {
    const parts = partsOf(message, file, format);
    file = readBlock(parts, file, format, text);
    for (const character of parts.normal) data.push(toWire[character]);
    data.append(parts.transparent);
  }
  const content = file.isData ? { data: data.view() } : { text: new TextDecoder().decode(text.view()) };
  return { ...content, ...file.device && { device: file.device } };
}
