/** Whether what an async line hears has the boundaries that its `frames` or `terminators` look for. */
import { Buffer } from "node:buffer";
import { fromCheckedHex } from "../../base/bytes.ts";
import type { LineSettings } from "../config/attribute.ts";
import type { Problem } from "./problems.ts";

/** More than a terminal server's banner, or the tail of a frame that was under way when the port opened. */
export const LEAST_UNFRAMED_BYTES = 256;
const LEAST_LINES = 3;
/** CR LF comes first, since it holds both of the others. */
const LINE_ENDS = ["0D 0A", "0D", "0A"].map((hex) => ({ hex, bytes: Buffer.from(fromCheckedHex(hex)) }));

function occurrences(heard: Buffer, wanted: Uint8Array): number {
  let count = 0;
  for (let at = heard.indexOf(wanted); at >= 0; at = heard.indexOf(wanted, at + wanted.length)) count++;
  return count;
}

/** What ends the line's messages, if nothing else does. */
function endsOf({ frames, terminators, bytesAfterEtx, idleGapMs }: LineSettings): Uint8Array[] {
  if (idleGapMs || bytesAfterEtx) return [];
  if (!frames) return terminators.map((byte) => Uint8Array.of(byte));
  return frames.some(({ end }) => end === undefined) ? [] : frames.map(({ end }) => fromCheckedHex(end!));
}

/** Only for a line that waits for a line end: any other end may still come after many lines. */
export function findLineEnd(bytes: Uint8Array, settings: LineSettings): Problem | undefined {
  const [heard, ends] = [Buffer.from(bytes), endsOf(settings)];
  const isAwaitedLineEnd = (end: Uint8Array) =>
    LINE_ENDS.some(({ bytes }) => bytes.equals(end)) && !heard.includes(Buffer.from(end));
  if (ends.length === 0 || !ends.every(isAwaitedLineEnd)) return;
  const found = LINE_ENDS.find(({ bytes }) => occurrences(heard, bytes) >= LEAST_LINES);
  if (!found) return;
  const key = settings.frames ? "frames" : "terminators";
  return {
    code: "no-boundaries",
    detail: `what came in has lines that end with ${found.hex}, which ${key} does not look for`,
  };
}

/** For a line that has dropped many bytes and delivered none. */
export function findNoStart(bytes: Uint8Array, { frames }: LineSettings): Problem | undefined {
  const heard = Buffer.from(bytes);
  if (
    !frames || frames.some(({ start }) => start === undefined || heard.includes(Buffer.from(fromCheckedHex(start))))
  ) return;
  const detail = "nothing that came in has the start of one of the frames, so all of it was dropped: " +
    "compare start with the trace, and check speed, dataBits and parity";
  return { code: "no-boundaries", detail };
}
