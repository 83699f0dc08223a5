/** IBM 2780 and 3780 files on a BISYNC line. */
import { ERROR, Refusal } from "../../../base/errors.ts";
import type { FileCodec } from "../../files.ts";
import { maxTransfer, MCW_BYTES } from "../../protocol.ts";
import { hasItb, hasTransparency } from "../message.ts";
import { afterBlock, beginsAnotherFile, decodeFile } from "./decoder.ts";
import { encodeFile, needsTransparency } from "./encoder.ts";

/** DLE, STX and the end character. */
const FRAMING_BYTES = 3;

export const FILE_CODEC: FileCodec = {
  whyUnable: (emulation, settings) =>
    emulation === "2780" && !hasItb(settings) ? "a 2780 needs ITB, which this line lacks" : undefined,
  encode(file, format, settings) {
    if (needsTransparency(file, format) && !hasTransparency(settings)) {
      throw new Refusal(ERROR.BAD_PARAMETER, "this line has no transparent text, which this file needs");
    }
    const room = maxTransfer(settings) - MCW_BYTES - FRAMING_BYTES;
    return encodeFile(file, { ...format, blockBytes: Math.min(format.blockBytes, room) });
  },
  beginsAnotherFile,
  afterBlock,
  decode: decodeFile,
};
