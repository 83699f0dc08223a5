/** The registry row of ASTM E1381. */
import { spell, STX } from "../ascii.ts";
import { MODEM_CONTROLS } from "../protocol.ts";
import type { Protocol } from "../row.ts";
import { CONTENTION, word } from "../setmode.ts";
import { splitText } from "../text.ts";
import { FrameDecoder } from "./decoder.ts";
import { CR, FRAMING_BYTES, LF, LONGEST_TEXT } from "./frame.ts";
import { CONTROL_BYTES } from "./receiver.ts";
import { RECORDS } from "./records.ts";
import { Astm, CONTROLS } from "./station.ts";

const FLAWS = { check: "bad check", format: "malformed", length: "too long" } as const;

function describe(wire: Uint8Array): string {
  if (wire.length === 1 && Object.values<number>(CONTROL_BYTES).includes(wire[0])) return spell(wire);
  if (wire[0] !== STX) return `noise: ${spell(wire)}`;
  const decoder = new FrameDecoder();
  const hasEnded = wire.subarray(1).some((byte) => decoder.endsBefore(byte, false) || decoder.take(byte, false));
  if (!hasEnded && !decoder.isInTrailer) return `${spell(wire)}, cut short`;
  const { number, message, flaw } = decoder.finish();
  return flaw ? `${spell(wire)}, ${FLAWS[flaw]}` : `frame ${number}: ${spell(message)}, check ok`;
}

/** Envoy has no such line. This follows its asynchronous one. */
const SUBTYPE = 41;
const LARGEST_COUNT = LONGEST_TEXT + FRAMING_BYTES;

export const astm: Protocol = {
  title: "ASTM E1381 (CLSI LIS1-A)",
  timing: "asynchronous",
  defaults: { timeoutMs: 15_000, retries: 5, recordSize: LARGEST_COUNT, speed: 9600 },
  largestRecordSize: LARGEST_COUNT,
  calls: ["read", "write", "control", "haltpoll"],
  controls: { ...MODEM_CONTROLS, ...CONTROLS },
  refusingControls: [CONTROLS.eot, CONTROLS.hangup],
  modes: { 16: [word(CONTENTION)] },
  minWriteCount: 3,
  discipline: "transfer",
  multipoint: false,
  longMessages: "etb",
  records: RECORDS,
  subtype: () => SUBTYPE,
  maxCount: ({ recordSize }) => recordSize,
  createStation: (settings, link) => new Astm(settings, link),
  explain: splitText,
  describe,
  bytesAfterCheck: [CR, LF].length,
};
