import type { FrameShape } from "./frame-shapes.ts";

/** Apart from the registry, so that a client can name protocols without loading them. SPI numbers them in this order. */
export const PROTOCOL_NAMES = [
  "bisync-point-to-point",
  "bisync-supervisor",
  "bisync-tributary",
  "full-duplex",
  "adm2",
  "tinet",
  "burroughs",
  "async",
  "astm",
] as const;

export type ProtocolName = typeof PROTOCOL_NAMES[number];

export type Parity = "none" | "odd" | "even";

/**
 * The values that protocols run on, with every default filled in. `lines/attributes.ts` gives the range and meaning
 * of each. A key that a protocol lacks holds its default.
 */
export interface Settings {
  readonly protocol: ProtocolName;
  readonly profile: string | null;
  /** True for BISYNC, full-duplex and synchronous Burroughs lines. */
  readonly synchronous: boolean;
  readonly timeoutMs: number;
  readonly retries: number;
  readonly threshold: number;
  readonly recordSize: number;
  readonly speed: number;
  readonly parity: Parity;
  readonly switched: boolean;
  readonly duplex: "half" | "full";

  readonly dataBits: 5 | 6 | 7 | 8;
  readonly stopBits: 1 | 2;
  readonly parityBy: "port" | "gateway";

  readonly code: "ebcdic" | "ascii";
  readonly codePage: "envoy" | "cp037" | "cp500" | "cp1047";
  readonly blockCheck: "crc16" | "ccitt" | "lrc";
  readonly syncs: number;
  readonly itbBytes: number;
  readonly errDiff: boolean;
  readonly envelope: "standard" | "hercules";

  readonly dsrSense: boolean;
  readonly ctsSense: boolean;
  readonly carrierSense: boolean;
  readonly waitCarrierDrop: boolean;
  readonly clearRts: boolean;
  /** DTROFF: CONTROL 18 and 19 drop DTR on a BISYNC line. */
  readonly dropDtr: boolean;
  readonly setmodeControlsDtr: boolean;

  readonly station: "primary" | "secondary";
  readonly swift: boolean;
  readonly multileaving: boolean;
  readonly idExchange: boolean;
  readonly checkFrameNumbers: boolean;

  readonly pollIntervalMs: number;
  readonly burroughsMultipoint: boolean;
  readonly pollOnEot: boolean;
  readonly leadEot: boolean;
  readonly waitOnWackSelect: boolean;
  readonly waitOnWackText: boolean;
  readonly firstAck: "ack1" | "ack0";

  readonly buffers: number;
  /** 0 stands for 1024. */
  readonly bufferWords: number;
  readonly buffering: "pooled" | "dedicated";
  readonly units: 1 | 2;
  readonly nasdaq: boolean;
  readonly controlSequences: boolean;
  /** Which half of a full-duplex pair this line is, if it is one of a pair. */
  readonly unit: "both" | "write" | "read";

  /** A profile's TCHARs are already folded into `terminators` and `strip`. */
  readonly terminators: readonly number[];
  readonly strip: readonly number[];
  readonly frames: readonly FrameShape[] | null;
  readonly charset: string;
  readonly etx: number;
  readonly bytesAfterEtx: number;
  /** 0 is no gap; null is the default: 4 character times and at least 20 ms, or with `frames` none. */
  readonly idleGapMs: number | null;
  readonly continuousReceive: boolean;
  readonly readOnly: boolean;
  readonly breakDetect: boolean;
  readonly continuousBreak: boolean;
  readonly checkParity: boolean;
  readonly speedDetect: boolean;
}

/** How long `count` characters take on a wire with these settings. */
export function wireTimeMs(settings: Settings, count: number): number {
  const { synchronous, dataBits, parity, stopBits, speed } = settings;
  const bits = synchronous ? 8 : 1 + dataBits + (parity === "none" ? 0 : 1) + stopBits;
  return count * bits * 1000 / speed;
}

/** The same through a UART or a terminal server, which put start and stop bits around synchronous bytes too. */
export function uartTimeMs(settings: Settings, count: number): number {
  return wireTimeMs(settings, count) * (settings.synchronous ? 10 / 8 : 1);
}
