/** What a BISYNC line carries, in the form that application buffers hold it: ASCII, whatever the line's code. */
import { DLE, ENQ, EOT, ETB, ETX, ITB, NAK, SOH, STX, SYN } from "../ascii.ts";

export const PAD = 0xff;
/** The longest message that a call can transfer. */
export const LONGEST_MESSAGE = 4093;
export const LONGEST_ID = 16;

/** The transmissions that carry no text and no check. */
export const SEQUENCES = {
  "ENQ": Uint8Array.of(ENQ),
  "EOT": Uint8Array.of(EOT),
  "NAK": Uint8Array.of(NAK),
  "ACK0": Uint8Array.of(DLE, 0x30),
  "ACK1": Uint8Array.of(DLE, 0x31),
  "WACK": Uint8Array.of(DLE, 0x3b),
  "RVI": Uint8Array.of(DLE, 0x3c),
  "DLE EOT": Uint8Array.of(DLE, EOT),
  "TTD": Uint8Array.of(STX, ENQ),
  "SOH ENQ": Uint8Array.of(SOH, ENQ),
} as const;
export type Sequence = keyof typeof SEQUENCES;

/** The sequences that may follow an ID. */
export const ID_ENDINGS = ["ENQ", "NAK", "ACK0", "WACK"] as const;
export type IdEnding = typeof ID_ENDINGS[number];

export type BlockFault = "bad check" | "damaged character" | "bad format" | "aborted";

export type FrameKind = Sequence | `id ${IdEnding}` | "address" | "block" | "bad block" | "long block" | "garbled";

/** One received transmission. */
export interface Frame {
  readonly kind: FrameKind;
  /** Its characters without SYNs, stuffed DLEs or checks. An ID or address includes its ending. */
  readonly message: Uint8Array;
  /** What is wrong with a bad block. */
  readonly fault?: BlockFault;
}

const CONTROLS = new Set([SOH, STX, ETX, EOT, ENQ, DLE, NAK, SYN, ETB, ITB]);

/** Whether a buffer character has no meaning to the framing. */
export function isOrdinary(character: number): boolean {
  return !CONTROLS.has(character);
}
