/** What the sending and the receiving of IBM 2780 and 3780 files share: the options, and the characters of a record. */
import type { Settings } from "../../settings.ts";
import { lineCode } from "../format.ts";
import { highestCharacter } from "../message.ts";

export const EMULATIONS = ["3780", "2780"] as const;
export type Emulation = typeof EMULATIONS[number];

export const DEVICES = ["printer", "punch"] as const;
export type Device = typeof DEVICES[number];

export const CARD_COLUMNS = 80;
/** The machines' buffers of 512 and 400 bytes, less the framing. */
export const BUFFER_BYTES: Readonly<Record<Emulation, number>> = { 3780: 510, 2780: 396 };

/** As application buffers hold them, whatever the line's code. */
export const HT = 0x09;
export const DC3 = 0x13;
export const EM = 0x19;
export const ESC = 0x1b;
export const IGS = 0x1d;
export const IRS = 0x1e;
export const BLANK = 0x20;
/** After ESC, it selects the punch. */
export const PUNCH = "4".charCodeAt(0);

/** The wire byte after IGS has a count of blanks in these bits. */
export const BLANK_COUNT_MASK = 0x3f;

/** All that decides how a file looks on the line. It is plain data, so it can be stored beside received blocks. */
export interface FileFormat extends Pick<Settings, "code" | "codePage" | "parity"> {
  readonly emulation: Emulation;
  /** The longest line sent, and the width of a transparent card. */
  readonly columns: number;
  /** The most bytes sent between STX and the end character. */
  readonly blockBytes: number;
  readonly compress: boolean;
  /** What transparent blocks hold. */
  readonly transparent: "data" | "text";
  readonly fileEnd: "eot" | "etx";
}

export type FileOptions = Partial<Omit<FileFormat, keyof Settings>>;

export interface FileContent {
  readonly text?: string;
  readonly data?: Uint8Array;
  readonly device?: Device;
}

export function fileFormatOf(emulation: Emulation, options: FileOptions, settings: Settings): FileFormat {
  return {
    emulation,
    columns: options.columns ?? CARD_COLUMNS,
    blockBytes: options.blockBytes ?? BUFFER_BYTES[emulation],
    compress: options.compress ?? false,
    transparent: options.transparent ?? "data",
    fileEnd: options.fileEnd ?? "eot",
    code: settings.code,
    codePage: settings.codePage,
    parity: settings.parity,
  };
}

export function isControl(character: number): boolean {
  return character < BLANK || (character >= 0x7f && character <= 0x9f);
}

/** After ESC, it moves the printer on by one line. On a 2780 it also selects the printer. */
export function singleSpace({ code }: FileFormat): number {
  return (code === "ebcdic" ? "/" : "Q").charCodeAt(0);
}

/** The byte that stands for a character where nothing translates it: in a transparent card. It has no parity bit. */
export function toCardByte(format: FileFormat): (character: number) => number {
  const { toWire } = lineCode(format);
  return format.code === "ebcdic" ? (character) => toWire[character] : (character) => character;
}

/** The reverse of `toCardByte`. */
export function fromCardByte(format: FileFormat): (byte: number) => number {
  const { fromWire } = lineCode(format);
  return format.code === "ebcdic" ? (byte) => fromWire[byte] : (byte) => byte;
}

export function isInCode(character: number, format: FileFormat): boolean {
  return character <= highestCharacter(format);
}
