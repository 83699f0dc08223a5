/** How one line spells and wraps its frames: the tables and options that its settings come down to. */
import { DLE, SOH, SYN } from "../ascii.ts";
import { type BlockCheck, blockCheck } from "../block-check.ts";
import { parityTable } from "../parity.ts";
import type { CodeSettings } from "../protocol.ts";
import type { Settings } from "../settings.ts";
import { CODE_PAGES } from "./code-pages.ts";
import { isOrdinary, type Sequence, SEQUENCES } from "./frame.ts";

/** Marks a table entry that is not a plain character. */
export const NONE = -1;

/** A character set with its parity. Lines that use the same one share it. */
export interface LineCode {
  readonly toWire: Uint8Array;
  /** The buffer character of a wire byte; `NONE` for bad parity. */
  readonly fromWire: Int16Array;
  /** As `fromWire`, but `NONE` also for what a receiver must act on inside normal text. */
  readonly plainText: Int16Array;
  readonly syn: number;
  readonly dle: number;
  readonly sequences: Readonly<Record<Sequence, Uint8Array>>;
  /** The sequence that a wire byte completes after DLE. */
  readonly afterDle: ReadonlyMap<number, Sequence>;
}

export interface Format {
  readonly code: LineCode;
  readonly check: BlockCheck;
  /** False for Hercules, which has no SYNs, pads or checks. */
  readonly enveloped: boolean;
  readonly leadingSyns: number;
  /** SWIFT: the check covers an opening STX. */
  readonly coversOpeningStx: boolean;
  /** The size of sent sub-blocks of transparent text; `Infinity` for no cutting. */
  readonly subBlockBytes: number;
  /** Full-duplex lines have no ITB. */
  readonly hasSubBlocks: boolean;
  /** What the ordinary characters before a control sequence are on this line: an ID, an address, or noise. */
  readonly names: "nothing" | "ids" | "addresses";
  /** Every poll and select begins with EOT. */
  readonly leadEot: boolean;
  /** A cache of the wire bytes of control sequences, polls and selects, which are sent again and again. */
  readonly wires: WeakMap<Uint8Array, Uint8Array>;
}

/** These are not translations of their ASCII forms: `10 30` translated is `10 F0`, which no device takes for ACK0. */
const EBCDIC_REPLIES: Partial<Record<Sequence, number>> = { ACK0: 0x70, ACK1: 0x61, WACK: 0x6b, RVI: 0x7c };

const codes = new Map<string, LineCode>();
const formats = new WeakMap<Settings, Format>();

function buildCode({ code, codePage, parity }: CodeSettings): LineCode {
  const isEbcdic = code === "ebcdic";
  const hasParity = !isEbcdic && parity !== "none";
  const toWire = isEbcdic ? CODE_PAGES[codePage] : parityTable(parity, hasParity ? 7 : 8);
  const fromWire = new Int16Array(256).fill(NONE);
  for (let character = 0; character < (hasParity ? 128 : 256); character++) fromWire[toWire[character]] = character;

  const sequences = {} as Record<Sequence, Uint8Array>;
  const afterDle = new Map<number, Sequence>();
  for (const name of Object.keys(SEQUENCES) as Sequence[]) {
    const wire = sequences[name] = SEQUENCES[name].map((character) => toWire[character]);
    if (SEQUENCES[name][0] !== DLE) continue;
    if (isEbcdic) wire[1] = EBCDIC_REPLIES[name] ?? wire[1];
    afterDle.set(wire[1], name);
  }
  const plainText = fromWire.map((it) => isOrdinary(it) || it === DLE || it === SOH ? it : NONE);
  return { toWire, fromWire, plainText, syn: toWire[SYN], dle: toWire[DLE], sequences, afterDle };
}

export function lineCode(settings: CodeSettings): LineCode {
  const key = settings.code === "ebcdic" ? settings.codePage : settings.parity;
  if (!codes.has(key)) codes.set(key, buildCode(settings));
  return codes.get(key)!;
}

export function formatOf(settings: Settings): Format {
  let format = formats.get(settings);
  if (!format) {
    const hasSubBlocks = settings.protocol !== "full-duplex";
    format = {
      code: lineCode(settings),
      check: blockCheck(settings.blockCheck, settings.parity),
      enveloped: settings.envelope === "standard",
      leadingSyns: Math.max(2, settings.syncs + settings.syncs % 2),
      coversOpeningStx: settings.swift,
      subBlockBytes: hasSubBlocks && settings.itbBytes > 0 ? settings.itbBytes : Infinity,
      hasSubBlocks,
      names: settings.protocol === "bisync-tributary" ? "addresses" : settings.idExchange ? "ids" : "nothing",
      leadEot: settings.leadEot,
      wires: new WeakMap(),
    };
    formats.set(settings, format);
  }
  return format;
}
