/** Envoy's device subtypes, and what each says of a line. */
import type { Definition } from "../lines/config/attribute.ts";

interface Subtype extends Pick<Definition, "protocol" | "switched" | "nasdaq" | "burroughsMultipoint"> {
  readonly meaning: string;
  /** The protocol when the profile is for synchronous lines, if that is another. */
  readonly ifSynchronous?: Definition["protocol"];
  /** Of a full-duplex pair: 0 writes, 1 reads. */
  readonly unit?: 0 | 1;
}

// deno-fmt-ignore
export const SUBTYPES: Readonly<Record<number, Subtype>> = {
  0: { protocol: "bisync-point-to-point", switched: false, meaning: "BISYNC point-to-point, nonswitched" },
  1: { protocol: "bisync-point-to-point", switched: true, meaning: "BISYNC point-to-point, switched" },
  2: { protocol: "bisync-tributary", meaning: "BISYNC multipoint tributary" },
  3: { protocol: "bisync-supervisor", meaning: "BISYNC multipoint supervisor" },
  8: { protocol: "adm2", meaning: "ADM-2 multipoint supervisor" },
  9: { protocol: "tinet", meaning: "TINET multipoint supervisor" },
  10: { protocol: "adm2", ifSynchronous: "bisync-supervisor", burroughsMultipoint: true, meaning: "Burroughs multipoint: runs as (7,3) with a PENVBSC profile, else as (7,8)" },
  13: { protocol: "burroughs", meaning: "Burroughs point-to-point: synchronous with a PENVBSC profile" },
  30: { protocol: "full-duplex", nasdaq: false, unit: 0, meaning: "Full-duplex write unit; alone, it reads too" },
  31: { protocol: "full-duplex", nasdaq: false, unit: 1, meaning: "Full-duplex read unit, with MULTI" },
  32: { protocol: "full-duplex", nasdaq: true, unit: 0, meaning: "NASDAQ full-duplex write unit" },
  33: { protocol: "full-duplex", nasdaq: true, unit: 1, meaning: "NASDAQ full-duplex read unit, with MULTI" },
  40: { protocol: "async", meaning: "Asynchronous line" },
  41: { protocol: "astm", meaning: "ASTM E1381, which Envoy lacks" },
};

/** The connection types that a line can be, where it cannot be all four. */
export const CONNECTIONS: Readonly<Record<string, readonly string[]>> = {
  "bisync-point-to-point": ["PPNSW", "PPSW"],
  "bisync-supervisor": ["MPSUPV"],
  "bisync-tributary": ["MPTRIB"],
  adm2: ["PPNSW", "PPSW", "MPSUPV"],
  tinet: ["PPNSW", "PPSW", "MPSUPV"],
};

/** Whether a protocol's subtypes say this of a line. */
export function isPartOfType(key: "switched" | "unit", protocol: string | undefined): boolean {
  return Object.values(SUBTYPES).some((subtype) => subtype.protocol === protocol && key in subtype);
}
