/** What a simulated far end is, whichever protocol it plays. */
import type { Clock } from "../base/clock.ts";
import type { OpenPort } from "../drivers/port.ts";
import type { LineSettings } from "../lines/config/attribute.ts";
import type { Device } from "../protocols/files.ts";

/** A station's address as it is polled and as it is selected. */
export interface StationAddress {
  readonly poll: string;
  readonly select: string;
}

export interface Faults {
  /** It answers nothing; or these stations of a multidrop do, by their poll addresses. */
  readonly silent?: true | readonly string[];
  /** Its first blocks have a bad check. Each terminal counts its own. */
  readonly badChecks?: number;
  /** It refuses its first blocks with NAK. Each terminal counts its own. */
  readonly naks?: number;
  /** It waits this long before each transmission. */
  readonly slowMs?: number;
  /** The modem's results of the first dials, such as `BUSY`. */
  readonly dialResults?: readonly string[];
  /** Each call loses its carrier after this long. */
  readonly dropCallMs?: number;
}

export interface SimulatedMessage {
  /** On a multidrop, the station's poll address. Default: the first. */
  readonly address?: string;
  readonly text?: string;
  readonly data?: Uint8Array;
  readonly heading?: string;
  /** Of a 2780 or 3780 file. */
  readonly device?: Device;
  /** ADM-2: 1-16. */
  readonly functionKey?: number;
}

export interface FarEndOptions {
  /** Those of the gateway's line, but with the far end's port. */
  readonly settings: LineSettings;
  readonly stations: readonly StationAddress[];
  readonly faults: Faults;
  readonly clock: Clock;
  readonly openPort: OpenPort;
  readonly received: (message: SimulatedMessage) => void;
  /** News for the user: a message's fate, the port's state. */
  readonly tell: (news: string) => void;
}

export interface FarEnd {
  /** The path or address that the gateway's line should use, if the port makes one. */
  readonly farEnd: string | undefined;
  /** Queues a message. Refuses one that the line cannot carry, or with 33 one too many. */
  send(message: SimulatedMessage): Promise<void>;
  stop(): Promise<void>;
}
