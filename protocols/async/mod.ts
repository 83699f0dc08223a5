/** The registry row of the raw asynchronous line. */
import { spell } from "../ascii.ts";
import { maxTransfer, MODEM_CONTROLS } from "../protocol.ts";
import type { Protocol, Rule } from "../row.ts";
import { DUPLEX, OFF_ON, ON_OFF, timeout, word } from "../setmode.ts";
import { bufferWordsOf } from "./envoy-receiver.ts";
import { framingOf } from "./framing.ts";
import { explain } from "./message.ts";
import { AsyncReader } from "./reader.ts";
import { idleGapMsOf } from "./record-cutter.ts";
import { exceedsDataBits } from "../frame-shapes.ts";
import { AsyncStation, CONTROLS } from "./station.ts";

/** A rule of lines that have `frames`. */
function withFrames(key: Rule["key"], isBroken: Rule["isBroken"], reason: string): Rule {
  return { key, reason, isBroken: (settings) => settings.frames !== null && isBroken(settings) };
}

const RULES = [
  withFrames("frames", (s) => !s.continuousReceive, "Envoy's receiver has no frames: use a line with no profile"),
  withFrames("frames", (s) => s.terminators.length > 0, "give frames or terminators, not both"),
  withFrames("frames", (s) => s.bytesAfterEtx > 0, "give frames or etx with bytesAfterEtx, not both"),
  withFrames("strip", (s) => s.strip.length > 0, "frames are delivered with all of their bytes"),
  withFrames(
    "frames",
    ({ frames, dataBits }) => frames!.some((shape) => exceedsDataBits(shape, dataBits)),
    "a byte of start, end or escape has more bits than dataBits, so it can never come",
  ),
];

export const asyncLine: Protocol = {
  title: "Asynchronous",
  timing: "asynchronous",
  leastDataBits: 5,
  rules: RULES,
  calls: ["read", "write", "writeread", "control", "haltpoll"],
  barredBy: (name, { readOnly }) =>
    readOnly && (name === "write" || name === "writeread") ? "this line is read-only" : undefined,
  readsWhileWriting: ({ continuousReceive }) => continuousReceive,
  controls: { ...MODEM_CONTROLS, ...CONTROLS },
  modes: {
    15: [timeout, word([[0x0002, "continuousBreak", OFF_ON], [0x0001, "breakDetect", OFF_ON]])],
    16: [word([[0x1000, "checkParity", ON_OFF], DUPLEX, [0x0004, "readOnly", OFF_ON], [0x0001, "switched", OFF_ON]])],
    147: [word([[0x0001, "dsrSense", ON_OFF]])],
  },
  minWriteCount: 2,
  discipline: "unacknowledged",
  multipoint: false,
  longMessages: "stream",
  lacksBlockCheck: true,
  subtype: () => 40,
  maxCount: maxTransfer,
  defaultReadCount: (settings) =>
    Math.min(maxTransfer(settings), settings.continuousReceive ? Infinity : bufferWordsOf(settings)),
  createStation: (settings, link) => new AsyncStation(settings, link),
  createReader: (settings, link, sink) => new AsyncReader(settings, link, sink),
  charsetOf: ({ charset }) => charset,
  messageGapMs: (settings) => framingOf(settings).hasBoundaries && !settings.frames ? 0 : idleGapMsOf(settings),
  explain,
  describe: (wire) => spell(wire),
};
