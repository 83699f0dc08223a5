/**
 * From blocks to files, on a line with an emulation. Any block can turn a whole file from text into data, so blocks
 * wait in the store as they came, each after its length, and are decoded together when the file has ended.
 */
import { concat } from "../base/bytes.ts";
import type { LineSettings } from "../lines/config/attribute.ts";
import { MESSAGE_LIMIT } from "../lines/config/mailbox-options.ts";
import {
  type FileContent,
  type FileFormat,
  fileFormatOf,
  type FileState,
  NEW_FILE,
  sizeOf,
} from "../protocols/files.ts";
import { PROTOCOLS } from "../protocols/registry.ts";
import type { ProtocolName } from "../protocols/settings.ts";

/** Padded cards, separators and empty blocks make a file longer on the wire than it is as text. */
const MOST_STORED_BYTES = 4 * MESSAGE_LIMIT;
const LENGTH_BYTES = 2;

/** Stored with a file's first block, since the line may be altered before the file is put together. */
export interface FileHeader {
  readonly protocol: ProtocolName;
  readonly format: FileFormat;
  /** Not that of a new file where this is the rest of one that was cut at the limit. */
  readonly start: FileState;
}

export interface UnfinishedFile {
  readonly state: FileState;
  readonly storedBytes: number;
  /** So EOT would leave it whole. */
  readonly endsWithEtx: boolean;
  /** Some block has ended with ETB, so its sender does not end each card with ETX. */
  readonly hasEtb: boolean;
}

export interface FileStep {
  /**
   * What the block does to the file before it. `cut`: the block would take that past the limit. `parted`: the block
   * probably begins another file, after an EOT that was lost. In both cases neither part can be called whole.
   */
  readonly before: "continued" | "ended" | "cut" | "parted";
  readonly file: UnfinishedFile;
  /** If the block is the first of a message. */
  readonly header?: FileHeader;
  /** The block, as it is stored. */
  readonly data: Uint8Array;
  readonly endsFile: boolean;
}

/** `isFull`: the file has reached a limit other than its size. */
export function stepOfFile(
  { message, isEtx, mayFollowBid }: { message: Uint8Array; isEtx: boolean; mayFollowBid?: boolean },
  earlier: UnfinishedFile | undefined,
  isFull: boolean,
  settings: LineSettings,
): FileStep {
  const { protocol, mailbox } = settings;
  const [codec, format] = [PROTOCOLS[protocol].files!, fileFormatOf(mailbox!.emulation!, mailbox!, settings)];
  const data = concat(message.length >> 8, message.length & 0xff, message);
  const step = (before: FileStep["before"], start: FileState, storedBefore: number): FileStep => ({
    before,
    file: {
      state: codec.afterBlock(message, start, format),
      storedBytes: storedBefore + data.length,
      endsWithEtx: isEtx,
      hasEtb: !isEtx || (before === "continued" && earlier!.hasEtb),
    },
    header: storedBefore === 0 ? { protocol, format, start } : undefined,
    data,
    endsFile: isEtx && format.fileEnd === "etx",
  });
  if (!earlier || codec.beginsAnotherFile(message, earlier.state, format)) return step("ended", NEW_FILE, 0);
  if (mayFollowBid && earlier.endsWithEtx && earlier.hasEtb) return step("parted", NEW_FILE, 0);
  const continued = step("continued", earlier.state, earlier.storedBytes);
  const fits = sizeOf(continued.file.state) <= MESSAGE_LIMIT && continued.file.storedBytes <= MOST_STORED_BYTES;
  return fits && !isFull ? continued : step("cut", { ...earlier.state, textBytes: 0, dataBytes: 0 }, 0);
}

function* blocksIn(stored: Uint8Array): Generator<Uint8Array> {
  for (let at = 0; at < stored.length;) {
    const start = at + LENGTH_BYTES;
    at = start + (stored[at] << 8 | stored[at + 1]);
    yield stored.subarray(start, at);
  }
}

/** `stored` is the `data` of all of a file's steps, end to end. */
export function fileOf(
  { protocol, format, start }: FileHeader,
  stored: Uint8Array,
): FileContent & { transparent?: true } {
  const { text, data, device } = PROTOCOLS[protocol].files!.decode(blocksIn(stored), format, start);
  return { text, data, device, transparent: data && true };
}
