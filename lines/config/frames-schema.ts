/** The schema of `frames`. A shape that cannot work is refused by the key at fault. */
import { z } from "zod";
import { fromCheckedHex, HEX_PATTERN } from "../../base/bytes.ts";
import type { FrameShape } from "../../protocols/frame-shapes.ts";
import { MESSAGE_LIMIT } from "./mailbox-options.ts";

const MOST_SHAPES = 16;
const MOST_MARKER_BYTES = 16;
const MOST_TRAILER_BYTES = 255;
const LAST_FIELD_OFFSET = 255;

function hexBytes(most: number, meaning: string) {
  const hex = 'must be pairs of hex digits in quotes, such as "0D 0A"';
  const size = most === 1 ? "must be one byte" : `must be 1 to ${most} bytes`;
  const hasSize = (text: string) => fromCheckedHex(text).length > 0 && fromCheckedHex(text).length <= most;
  return z.string(hex).max(4 * MOST_MARKER_BYTES, size).regex(HEX_PATTERN, { error: hex, abort: true })
    .refine(hasSize, { error: size, abort: true }).optional().describe(meaning);
}

const lengthFieldSchema = z.strictObject({
  at: z.int().min(0).max(LAST_FIELD_OFFSET).describe("The field's offset from the frame's first byte"),
  bytes: z.int().min(1).max(4).describe("The field's size"),
  order: z.enum(["big", "little"]).optional().describe("Its byte order. Default `big`"),
  plus: z.int().min(-MESSAGE_LIMIT).max(MESSAGE_LIMIT).optional()
    .describe("What to add to its value to get the frame's whole size. Default 0"),
}).meta({ id: "LengthField" });

/** The key at fault, and why. */
function faultIn({ start = "", end, escape, trailer, length }: FrameShape): [string, string] | undefined {
  if (length === undefined) {
    return end === undefined ? ["end", "give end or length, or no frame would ever end"] : undefined;
  }
  if (end !== undefined) return ["length", "give only one of end and length"];
  if (escape !== undefined) return ["escape", "needs end"];
  if (trailer !== undefined) return ["trailer", "needs end: length is the whole size"];
  const startBytes = fromCheckedHex(start).length;
  if (typeof length === "number") return length < startBytes ? ["length", "is less than the size of start"] : undefined;
  const { at, bytes, plus = 0 } = length;
  const canHoldHeader = 256 ** bytes - 1 + plus >= Math.max(at + bytes, startBytes);
  return canHoldHeader ? undefined : ["length", "with this plus, every size is less than the frame's own header"];
}

export const shapeSchema = z.strictObject({
  start: hexBytes(MOST_MARKER_BYTES, "It begins with these bytes, in hex"),
  end: hexBytes(MOST_MARKER_BYTES, "It ends with these bytes, which are looked for after `start`"),
  escape: hexBytes(1, "Where `end` does not begin at this byte, it makes the next one plain"),
  trailer: z.int().min(0).max(MOST_TRAILER_BYTES).optional().describe("So many bytes of any value follow `end`"),
  length: z.union(
    [z.int().min(1).max(MESSAGE_LIMIT), lengthFieldSchema],
    `must be a size of 1 to ${MESSAGE_LIMIT}, or {at: 0 to ${LAST_FIELD_OFFSET}, bytes: 1 to 4, order: big or little, plus}`,
  ).optional().describe("In place of `end`: its whole size, or the field that gives it"),
}).superRefine((shape, context) => {
  const fault = faultIn(shape);
  if (fault) context.addIssue({ code: "custom", path: [fault[0]], message: fault[1] });
}).meta({ id: "FrameShape" });

export const framesSchema = z.array(shapeSchema).min(1).max(MOST_SHAPES);
