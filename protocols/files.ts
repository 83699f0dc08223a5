/** Files as an IBM 2780 or 3780 exchanges them: what a mailbox knows of that, apart from the bytes on the wire. */
import type { CodeSettings } from "./protocol.ts";
import type { Settings } from "./settings.ts";

export const EMULATIONS = ["3780", "2780"] as const;
export type Emulation = typeof EMULATIONS[number];

export const DEVICES = ["printer", "punch"] as const;
export type Device = typeof DEVICES[number];

export const CARD_COLUMNS = 80;
/** The machines' buffers of 512 and 400 bytes, less the framing. */
export const BUFFER_BYTES: Readonly<Record<Emulation, number>> = { 3780: 510, 2780: 396 };

export interface FileOptions {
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

/** All that decides how a file looks on the line. It is plain data, so it can be stored beside received blocks. */
export interface FileFormat extends FileOptions, CodeSettings {}

export function fileFormatOf(emulation: Emulation, options: Partial<FileOptions>, line: CodeSettings): FileFormat {
  return {
    emulation,
    columns: options.columns ?? CARD_COLUMNS,
    blockBytes: options.blockBytes ?? BUFFER_BYTES[emulation],
    compress: options.compress ?? false,
    transparent: options.transparent ?? "data",
    fileEnd: options.fileEnd ?? "eot",
    code: line.code,
    codePage: line.codePage,
    parity: line.parity,
  };
}

export interface FileContent {
  readonly text?: string;
  readonly data?: Uint8Array;
  readonly device?: Device;
}

export interface FileBlock {
  /** Envoy's buffer, from STX or DLE STX to ETB or ETX. */
  readonly message: Uint8Array;
  /** How much of the file this block and those before it hold, in bytes of its data or of its text as UTF-8. */
  readonly through: number;
}

/** What the received blocks of a file come to so far. It is plain data, so it can be stored. */
export interface FileState {
  readonly device?: Device;
  /** Some byte has come that is no selection. */
  readonly hasContent: boolean;
  readonly tabStops: readonly number[];
  readonly isData: boolean;
  /** Its size as UTF-8 text, expanded. Not kept up once it is data. */
  readonly textBytes: number;
  /** Its size as data. */
  readonly dataBytes: number;
}

export const NEW_FILE: FileState = { hasContent: false, tabStops: [], isData: false, textBytes: 0, dataBytes: 0 };

/** The size of what `decode` would give. */
export function sizeOf({ isData, textBytes, dataBytes }: FileState): number {
  return isData ? dataBytes : textBytes;
}

/** A protocol's way between files and blocks. A `message` is Envoy's buffer. */
export interface FileCodec {
  /** Why a line with these settings cannot play this machine, if it cannot. */
  whyUnable(emulation: Emulation, settings: Settings): string | undefined;
  /**
   * The blocks of a file, the last ended by ETX. A line that cannot be sent as it is gives 590 when it is reached, so
   * go through all of them once before the first is sent.
   */
  encode(file: FileContent, format: FileFormat, settings: Settings): Generator<FileBlock>;
  /** Whether this block ends `file` and begins another, by selecting another device. */
  beginsAnotherFile(message: Uint8Array, file: FileState, format: FileFormat): boolean;
  afterBlock(message: Uint8Array, file: FileState, format: FileFormat): FileState;
  /** The file that these blocks make after `start`. Data is the wire bytes of all of them, less the selections. */
  decode(messages: Iterable<Uint8Array>, format: FileFormat, start: FileState): FileContent;
}
