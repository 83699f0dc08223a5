/** A message as a 2780 or 3780 file, on a line with an emulation. */
import type { Clock } from "../base/clock.ts";
import { ERROR, Refusal } from "../base/errors.ts";
import type { LineSettings } from "../lines/config/attribute.ts";
import { type FileBlock, type FileContent, fileFormatOf } from "../protocols/files.ts";
import type { Blocks, Payload } from "../protocols/payload.ts";
import { PROTOCOLS } from "../protocols/registry.ts";

/** So many blocks of a file are checked before the other lines get the processor. */
const BLOCKS_AT_A_TIME = 256;

export interface FileBlocks extends Blocks {
  /** How many of the file's bytes the block that was last asked for, and those before it, hold. */
  through(): number;
}

function encode(file: FileContent, settings: LineSettings): Generator<FileBlock> {
  const { protocol, mailbox } = settings;
  if (!mailbox?.emulation) throw new Refusal(ERROR.NOT_OFFERED, "it is a file, and the line has no mailbox.emulation");
  return PROTOCOLS[protocol].files!.encode(file, fileFormatOf(mailbox.emulation, mailbox, settings), settings);
}

/** Refuses the file only for what is wrong near its beginning. */
export function firstBlockOf(file: FileContent, settings: LineSettings): Payload {
  const [{ message }] = encode(file, settings);
  return { message };
}

/**
 * Refuses the whole file if any of it cannot be sent, or with 40 once it is not wanted any more. Its blocks are made as
 * they are asked for, in order.
 */
export async function blocksOfFile(
  file: FileContent,
  settings: LineSettings,
  clock: Clock,
  isWanted: () => boolean,
): Promise<FileBlocks> {
  let length = 0;
  for (const _ of encode(file, settings)) {
    if (++length % BLOCKS_AT_A_TIME > 0) continue;
    await new Promise<void>((resolve) => clock.after(0, resolve));
    if (!isWanted()) throw new Refusal(ERROR.CANCELLED, "the mailbox was stopped");
  }
  const blocks = encode(file, settings);
  let [made, latest]: [number, FileBlock | undefined] = [0, undefined];
  return {
    length,
    at(index) {
      for (; made <= index; made++) latest = blocks.next().value;
      return { message: latest!.message };
    },
    through: () => latest?.through ?? 0,
  };
}
