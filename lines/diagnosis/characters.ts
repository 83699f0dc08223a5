/** What single characters tell of a wrong speed or parity. */
import { parityTable } from "../../protocols/parity.ts";
import type { CharacterFault } from "../../protocols/protocol.ts";
import type { LineSettings } from "../config/attribute.ts";
import { type Problem, settingsDiffer } from "./problems.ts";

/** Fewer damaged characters than this, or less than this share of all, may be noise. */
const LEAST_FAULTS = 4;
const LEAST_FAULT_SHARE = 1 / 4;
/** So many sound characters in a row show that the speed and the parity are right. */
const SOUND_RUN = 32;
/** Bytes that are not text have a given parity by chance once in 2 to the power of this. */
const LEAST_DISTINCT_CHARACTERS = 10;
const TOP_BIT = 0x80;

/** The faults that a port has reported since its last long run of sound characters. */
export class FaultRun {
  #counts = { framing: 0, parity: 0 };
  /** The line's total of received bytes at the first fault, and at the latest. */
  #firstAt = 0;
  #latestAt = -Infinity;

  note(fault: CharacterFault, bytesReceived: number): void {
    if (fault !== "framing" && fault !== "parity") return;
    if (bytesReceived - this.#latestAt >= SOUND_RUN) {
      this.#counts = { framing: 0, parity: 0 };
      this.#firstAt = bytesReceived;
    }
    this.#counts[fault]++;
    this.#latestAt = bytesReceived;
  }

  problem(bytesReceived: number, { speed, parity, checkParity, synchronous }: LineSettings): Problem | undefined {
    if (bytesReceived - this.#latestAt >= SOUND_RUN) return;
    const counts = this.#counts;
    const all = counts.framing + counts.parity + bytesReceived - this.#firstAt;
    const isMany = (faults: number) => faults >= LEAST_FAULTS && faults >= all * LEAST_FAULT_SHARE;
    if (isMany(counts.framing)) {
      const others = synchronous ? "" : ". If it is right, check dataBits and parity";
      const detail = `${counts.framing} of the last ${all} characters had a framing error: ` +
        `the far end's speed is probably not ${speed} bit/s${others}`;
      return { code: "framing-errors", detail };
    }
    if (!isMany(counts.parity) || !checkParity) return;
    const detail = `${counts.parity} of the last ${all} characters had bad parity: ` +
      `the far end's parity is probably not ${parity}. If it is, check speed and dataBits`;
    return { code: "parity-errors", detail };
  }
}

function hasParity(bytes: Uint8Array, parity: LineSettings["parity"], dataBits: number): boolean {
  const table = parityTable(parity, dataBits);
  return bytes.every((byte) => table[byte] === byte);
}

/** On a line whose parity the gateway checks. `bytes` are the latest, with their parity bits. */
export function findGatewayParity(bytes: Uint8Array, { parity, dataBits }: LineSettings): Problem | undefined {
  const table = parityTable(parity, dataBits);
  const bad = bytes.filter((byte) => table[byte] !== byte).length;
  if (bad < LEAST_FAULTS || bad < bytes.length * LEAST_FAULT_SHARE) return;
  const fitting = (["odd", "even", "none"] as const).filter((other) => hasParity(bytes, other, dataBits));
  if (fitting.length === 1) return settingsDiffer({ parity: fitting[0] });
  const advice = fitting.length > 0 ? `they fit parity: ${fitting.join(" or ")}` : "check parity, speed and dataBits";
  return { code: "parity-errors", detail: `${bad} of the last ${bytes.length} characters had bad parity: ${advice}` };
}

/** A line of 8 data bits takes the parity bit of a 7-bit device for data, and no port can notice. */
export function findSevenBits(bytes: Uint8Array): Problem | undefined {
  const parity = (["even", "odd"] as const).find((parity) => hasParity(bytes, parity, 7));
  if (!parity || new Set(bytes).size < LEAST_DISTINCT_CHARACTERS) return;
  return bytes.some((byte) => byte & TOP_BIT) ? settingsDiffer({ dataBits: 7, parity }) : undefined;
}
