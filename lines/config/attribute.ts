/** What a row of the attribute table can say. */
import type { Timing } from "../../protocols/row.ts";
import type { ProtocolName, Settings } from "../../protocols/settings.ts";
import type { MailboxDefinition } from "./mailbox-options.ts";
import type { ModemDefinition } from "./modem-options.ts";

/** Everything that a line runs on: what its protocol reads, and what only the line and the port need. */
export interface LineSettings extends Settings {
  readonly port: string | null;
  readonly backupPort: string | null;
  readonly profile: string | null;
  readonly autostart: boolean;
  readonly nodes: readonly string[] | null;
  readonly mailbox: MailboxDefinition | null;
  readonly modem: ModemDefinition | null;
  readonly multi: string | null;
  readonly flowControl: "none" | "rtscts" | "xonxoff";
  readonly cancelEcho: boolean;
  readonly settleMs: number;
  readonly rs485: boolean;
  readonly rs485RtsOnSend: boolean;
  readonly rs485DelayBeforeMs: number;
  readonly rs485DelayAfterMs: number;
  readonly trace: boolean;
  readonly tchar1: number | null;
  readonly tchar2: number | null;
  readonly tchar3: number | null;
  readonly tchar4: number | null;
  readonly consoleEvents: boolean;
  readonly idleTimerMs: number;
  readonly inspect: boolean;
  readonly resyncAfterEot: boolean;
  readonly pollAddress: number;
  readonly selectAddress: number;
  readonly syncDataBits: 5 | 6 | 7 | 8;
  readonly ackSequence: "ascii" | "bisync";
  readonly electrical: "rs232" | "rs422" | "v35";
  readonly clock: "modem" | "internal";
  readonly receiveNeedsCarrier: boolean;
  readonly pauseOnSecondaryCts: boolean;
  readonly echo: boolean;
  /** A layer names the speed, so it is the real speed of the wire behind a terminal server. */
  readonly speedIsGiven: boolean;
}

/** The settings that a definition can name; the others are worked out. */
export type AttributeName = Exclude<keyof LineSettings, "unit" | "speedIsGiven">;

/** Some attributes' values: one layer of a line's settings. */
export type Attributes = { -readonly [Name in AttributeName]?: LineSettings[Name] };

/** A line as it is stored: only what its owner said. */
export type Definition = Attributes & { protocol: ProtocolName };

/** A kind of line. Every line is of several kinds; one whose protocol has either timing is also of the last. */
export type Trait =
  | ProtocolName
  | "all"
  | Timing
  | "synchronous-ascii"
  | `${Timing}-${ProtocolName}`;

export type AttributeType =
  | { readonly kind: "boolean" }
  | { readonly kind: "integer" | "number"; readonly min: number; readonly max: number }
  | { readonly kind: "enum"; readonly values: readonly (string | number)[] }
  | { readonly kind: "bytes" }
  | { readonly kind: "string"; readonly maxLength: number }
  | { readonly kind: "frames" }
  | { readonly kind: "nodes" }
  | { readonly kind: "modem" }
  | { readonly kind: "mailbox" };

/** How Envoy's tools spell an attribute. One with no `name` goes by its own name in upper case. */
export interface EnvoySpelling<Value> {
  /** The name that takes a value, as in `TIMEOUT 270` or `DTR OFF`. */
  readonly name?: string;
  readonly aliases?: readonly string[];
  /** Our value is Envoy's times this. */
  readonly unit?: number;
  /** The words after `name`, where they are not ON and OFF or our own values in upper case. */
  readonly values?: Readonly<Record<string, Value>>;
  /** Modifiers that stand alone, as in `DTROFF`. */
  readonly keywords?: Readonly<Record<string, Value>>;
  /** Lines that lack the attribute here, but on which Envoy takes the modifier. SCF passes over it with a notice. */
  readonly toleratedOn?: readonly Trait[];
}

export interface Attribute<Value = unknown> {
  /** Its SPI token number. Never reuse one. */
  readonly token: number;
  readonly meaning: string;
  readonly type: AttributeType;
  /** The lines that have it. */
  readonly on: readonly Trait[];
  /** Null means "not set", and may then be given too. */
  readonly default: Value;
  /** Other defaults, by kind of line. The first that fits wins, but a protocol's row comes before them all. */
  readonly defaultOn?: { readonly [Kind in Trait]?: Value };
  /** The lines on which it is accepted and stored but can have no effect. */
  readonly inertOn?: readonly Trait[];
  /** It is fixed while the line is open: SETMODE cannot name it. */
  readonly fixed?: true;
  readonly envoy?: EnvoySpelling<Value>;
}
