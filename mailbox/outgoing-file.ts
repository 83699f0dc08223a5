/** A message as a 2780 or 3780 file, on a line with an emulation. */
import { ERROR, Refusal } from "../base/errors.ts";
import type { LineSettings } from "../lines/config/attribute.ts";
import { type FileBlock, type FileContent, fileFormatOf } from "../protocols/files.ts";
import type { Blocks } from "../protocols/payload.ts";
import { PROTOCOLS } from "../protocols/registry.ts";

export interface FileBlocks extends Blocks {
  /** How many of the file's bytes the block that was last asked for, and those before it, hold. */
  through(): number;
}

/** Refuses the whole file if any of it cannot be sent. Its blocks are made as they are asked for, in order. */
export function blocksOfFile(file: FileContent, settings: LineSettings): FileBlocks {
  const { protocol, mailbox } = settings;
  if (!mailbox?.emulation) {
    throw new Refusal(ERROR.NOT_OFFERED, "it is a file, and the line has no mailbox.emulation");
  }
  const format = fileFormatOf(mailbox.emulation, mailbox, settings);
  const encode = () => PROTOCOLS[protocol].files!.encode(file, format, settings);
  const [length, blocks] = [encode().reduce((count) => count + 1, 0), encode()];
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
