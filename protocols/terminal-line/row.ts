import { maxTransfer } from "../protocol.ts";
import type { Protocol } from "../row.ts";
import { DUPLEX, intermediateBlockSize, pollInterval, word } from "../setmode.ts";

/** The line type that SETMODE 16 reads until it has been written. */
const SUPERVISOR_TYPE = 3;

/** What the supervisors of terminals have in their rows. */
export const TERMINAL_LINE = {
  timing: "asynchronous",
  defaults: { speed: 1200, dataBits: 7, parity: "even" },
  modes: { 16: [word([DUPLEX], SUPERVISOR_TYPE), pollInterval], 17: [intermediateBlockSize] },
  minWriteCount: 3,
  maxCount: maxTransfer,
  discipline: "supervisor",
  multipoint: true,
  exchangesOneBlock: true,
} as const satisfies Partial<Protocol>;
