/** The named forms of a message, which spare an application from building and parsing Envoy's buffers. */

/** What a WRITE or WRITEREAD asks to send. At most one of `text`, `data` and `message` is given. */
export interface Payload extends Adm2Request, TinetRequest {
  readonly text?: string;
  readonly data?: Uint8Array;
  /** Envoy's buffer after the MCW, control characters and all. */
  readonly message?: Uint8Array;
  readonly heading?: string;
  readonly end?: "ETX" | "ETB";
  readonly entry?: number;
  readonly mcw?: number;
  /** Burroughs: 0-7, sent as the `DLE bl#` prefix. */
  readonly blockNumber?: number;
}

/** A message's blocks. Each is made when it is wanted, since there may be millions. */
export interface Blocks {
  readonly length: number;
  at(index: number): Payload;
}

/** What a received message holds. */
export interface Content extends Adm2Content, TinetContent {
  readonly text?: string;
  readonly data?: Uint8Array;
  /** With `data`, on a line that has transparency: true for bytes as on the wire, false for translated text. */
  readonly transparent?: boolean;
  readonly heading?: string;
  readonly end?: "ETX" | "ETB";
  readonly blockNumber?: number;
  /** Tributary: this is the first block since the select. */
  readonly firstBlock?: boolean;
}

export interface Adm2Request {
  /** A special select of `entries` (or of `entry`) in place of the normal one. */
  readonly select?: "fast" | "sequential" | "broadcast";
  readonly entries?: readonly number[];
  /** WRITEREAD: the send function to give terminal `entry`. */
  readonly send?: "line" | "page" | "message";
  readonly foregroundOnly?: boolean;
  /** Puts the terminal's address in a heading, as Burroughs poll/select terminals want. */
  readonly burroughs?: boolean;
}

export interface Adm2Content {
  /** 1-16. */
  readonly functionKey?: number;
  readonly shifted?: boolean;
}

export type TinetDevice = "terminal" | "aux1" | "aux2";
export type TinetIndicator = "reenter" | "alarm" | "enter" | "valid";
export type TinetKey = "start" | "supervisor-labor" | "labor-elapsed" | "labor" | "continuation";

export interface TinetField {
  readonly text: string;
  /** `terminal` when left out. */
  readonly device?: TinetDevice;
  /** The FIELD ID light to turn on, 1-14; 0 or none turns them all off. */
  readonly light?: number;
}

export interface TinetRequest {
  /** Beside a `mask`, only fields for the auxiliary devices. */
  readonly fields?: readonly TinetField[];
  /** A tutorial mask: one prompt for each of up to 10 fields. A length of 0 or none is no limit. */
  readonly mask?: readonly { readonly light: number; readonly length?: number }[];
  readonly indicators?: readonly TinetIndicator[];
  /** 0-15, and 0 when left out. */
  readonly sequence?: number;
}

export interface TinetContent {
  /** The terminal's address character. */
  readonly terminal?: string;
  readonly key?: TinetKey;
  readonly sequence?: number;
  readonly fields?: readonly TinetField[];
}
