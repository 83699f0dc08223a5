/** Tries what a synchronous line could not use against the other codes, parities, block checks and envelopes. */
import { PROTOCOLS } from "../../protocols/registry.ts";
import type { JudgedFrame } from "../../protocols/row.ts";
import type { LineSettings } from "../config/attribute.ts";
import { ATTRIBUTES } from "../config/attributes.ts";
import { defaultOf } from "../config/defaults.ts";
import { fits, traitsOf } from "../config/settings.ts";
import type { Finding } from "./problems.ts";

const KEYS = ["code", "parity", "blockCheck", "swift", "envelope"] as const;
type Coding = Pick<LineSettings, typeof KEYS[number]>;

/** The first frame may be cut, and a wire may be noisy as well, so one in this many need not fit. */
const FRAMES_PER_FAULT = 4;

const STANDARD_CODINGS = [false, true].flatMap((swift) =>
  (["crc16", "ccitt", "lrc"] as const).flatMap((blockCheck): Coding[] => {
    const common = { blockCheck, swift, envelope: "standard" } as const;
    const ascii = (["odd", "even", "none"] as const).map((parity) => ({ ...common, code: "ascii" as const, parity }));
    return blockCheck === "lrc" ? ascii : [{ ...common, code: "ebcdic", parity: "none" }, ...ascii];
  })
);

function codingsFor(settings: LineSettings): Coding[] {
  const hasSwift = fits(ATTRIBUTES.swift.on, traitsOf(settings));
  const { isAlwaysAscii } = PROTOCOLS[settings.protocol];
  const { blockCheck, swift } = settings;
  const hercules: Coding = { code: "ebcdic", parity: "none", blockCheck, swift, envelope: "hercules" };
  return [...STANDARD_CODINGS, hercules]
    .filter(({ code, swift }) => (hasSwift || !swift) && (!isAlwaysAscii || code === "ascii"));
}

function count(frames: readonly JudgedFrame[], ...kinds: JudgedFrame["kind"][]): number {
  return frames.filter(({ kind }) => kinds.includes(kind)).length;
}

/** How well a coding explains some input. 0 is not well enough to be sure. */
function scoreOf(frames: readonly JudgedFrame[], { blockCheck, envelope }: Coding): number {
  const [blocks, sequences] = [count(frames, "block"), count(frames, "sequence")];
  // Without an envelope, much that is noise passes for a frame, so none may be seen.
  const mostFaults = envelope === "standard" ? (blocks + sequences) / FRAMES_PER_FAULT : 0;
  if (count(frames, "noise") > mostFaults) return 0;
  // One CRC is proof. One LRC is right by chance once in 128 times, and a lone control character proves nothing.
  const isProved = blocks + sequences >= 2 || (blocks === 1 && blockCheck !== "lrc" && envelope === "standard");
  return isProved ? 2 * blocks + sequences : 0;
}

/** The settings on which all of the best codings agree, and in which they differ from the line's. */
function agreed(best: readonly Coding[], settings: LineSettings): Finding | undefined {
  if (best.length === 0) return;
  const [first] = best;
  // A change of code brings its usual parity with it.
  const usual = first.code === settings.code
    ? settings
    : { ...settings, parity: defaultOf("parity", traitsOf({ ...settings, code: first.code })) };
  const keys = KEYS.filter((key) => first[key] !== usual[key] && best.every((other) => other[key] === first[key]));
  return keys.length > 0 ? Object.fromEntries(keys.map((key) => [key, first[key]])) : undefined;
}

function bestFit(
  wire: Uint8Array,
  settings: LineSettings,
  score: (frames: readonly JudgedFrame[], coding: Coding) => number,
): Finding | undefined {
  const { judgeFrames } = PROTOCOLS[settings.protocol];
  const scored = codingsFor(settings).map((coding) => {
    return { coding, score: score(judgeFrames!(wire, { ...settings, ...coding }), coding) };
  });
  const highest = Math.max(...scored.map(({ score }) => score));
  return agreed(scored.filter(({ score }) => score === highest && score > 0).map(({ coding }) => coding), settings);
}

/** The settings that the end of `wire` fits, if it does not fit the line's own. */
export function findCoding(wire: Uint8Array, settings: LineSettings): Finding | undefined {
  const frames = PROTOCOLS[settings.protocol].judgeFrames?.(wire, settings);
  if (!frames) return;
  const endOfLast = (...kinds: JudgedFrame["kind"][]) => frames.findLast(({ kind }) => kinds.includes(kind))?.end ?? 0;

  const unused = wire.subarray(endOfLast("block", "sequence"));
  const ofUnused = unused.length > 1 ? bestFit(unused, settings, scoreOf) : undefined;
  if (ofUnused) return ofUnused;

  // With only the check wrong, bids and replies are sound and every block is not.
  const lastGoodEnd = endOfLast("block");
  if (endOfLast("bad block") <= lastGoodEnd) return;
  return bestFit(wire.subarray(lastGoodEnd), settings, (others, coding) => {
    const isComparable = coding.envelope === settings.envelope && count(others, "bad block") === 0;
    return isComparable ? scoreOf(others.filter(({ kind }) => kind !== "sequence"), coding) : 0;
  });
}
