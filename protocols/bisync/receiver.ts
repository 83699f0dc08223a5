/**
 * The decoder on a live line: it adds the gap that ends a stalled frame, the time limit on a frame that never ends,
 * the trace, and the skipping of a terminal server's banner where there are no SYNs to hunt for.
 */
import type { Timer } from "../../base/clock.ts";
import { DLE, ENQ, EOT, NAK, SOH, STX } from "../ascii.ts";
import type { CharacterFault, Link } from "../protocol.ts";
import { type Settings, wireTimeMs } from "../settings.ts";
import { ByteBuffer } from "./byte-buffer.ts";
import { Decoder } from "./decoder.ts";
import { formatOf, NONE } from "./format.ts";
import { type Frame, PAD } from "./frame.ts";

/** Keeps a timeout near 0 from breaking every frame that arrives in two pieces. */
const LEAST_GAP_MS = 10;
/** EBCDIC's ENQ, EOT and NAK are ASCII's `-`, `7` and `=`. In a banner, one counts if this much silence follows. */
const BANNER_GAP_MS = 20;
/** A frame may take this many timeouts, plus this many times what its bytes need at the line's speed. */
const TIME_LIMIT_FACTOR = 8;
const NOISE_BYTES_PER_RECORD = 256;

export class Receiver {
  readonly #decoder: Decoder;
  /** Wire bytes that are not in the trace yet. */
  readonly #untraced = new ByteBuffer();
  #timer: Timer | undefined;
  #lastByteAt = 0;
  #frameBeganAt: number | undefined;
  #resets = 0;
  /** It has had input since it last called for a hunt. A receiver that gets none must not disturb the one that does. */
  #hasInput = false;
  #mayBeBanner = false;
  #lastBannerByte = NONE;

  /** `reportNoise` gets the bytes that were in no frame, before the frame that follows them. */
  constructor(
    private settings: Settings,
    private readonly link: Pick<Link, "clock" | "heard" | "hunt">,
    private readonly report: (frame: Frame, wireBytes: number) => void,
    private readonly reportNoise?: (wire: Uint8Array) => void,
  ) {
    this.#decoder = new Decoder(formatOf(settings));
    this.expectBanner();
  }

  /** A frame has begun, and will be reported within bounded time and bytes. */
  get inFrame(): boolean {
    return this.#decoder.progress > 0;
  }

  get inBlock(): boolean {
    return this.#decoder.inBlock;
  }

  configure(settings: Settings): void {
    this.settings = settings;
    this.#decoder.format = formatOf(settings);
  }

  /** What comes next is the start of a connection. */
  expectBanner(): void {
    const { enveloped, names } = this.#decoder.format;
    this.#mayBeBanner = !enveloped && names === "nothing";
  }

  feed(bytes: Uint8Array): void {
    this.#lastByteAt = this.link.clock.now();
    this.#hasInput = true;
    const resets = this.#resets;
    let from = this.#mayBeBanner ? this.#skipBanner(bytes) : 0;
    while (from < bytes.length) {
      const end = this.#decoder.decode(bytes, from);
      const { frame } = this.#decoder;
      if (!frame) {
        this.#untraced.append(bytes.subarray(from));
        break;
      }
      const pads = bytes[end] === PAD ? 1 : 0;
      const wire = bytes.subarray(from, from = end + pads);
      this.#deliver(frame, wire, pads);
      if (resets !== this.#resets) return this.#traceNoise(bytes.subarray(from));
    }
    this.#checkTimeLimits();
    this.#huntBetweenFrames();
  }

  #huntBetweenFrames(): void {
    if (!this.#hasInput || !this.#decoder.awaitsSyns) return;
    this.#hasInput = false;
    this.link.hunt?.();
  }

  feedFault(fault: CharacterFault, byte: number): void {
    this.#decoder.markDamaged();
    if (fault === "parity" || fault === "framing") this.feed(Uint8Array.of(byte));
  }

  /** Drops the partial frame and the rest of the bytes being fed, and stops the timer. */
  reset(): void {
    this.#resets++;
    this.#decoder.reset();
    this.#huntBetweenFrames();
    this.#frameBeganAt = undefined;
    this.#lastBannerByte = NONE;
    this.#timer?.cancel();
    this.#timer = undefined;
    this.#flushNoise();
  }

  /** Returns where the first frame begins, if it does in these bytes. */
  #skipBanner(bytes: Uint8Array): number {
    const { fromWire } = this.#decoder.format.code;
    const opening = bytes.findIndex((byte) => [SOH, STX, DLE].includes(fromWire[byte]));
    const end = opening < 0 ? bytes.length : opening;
    this.#untraced.append(bytes.subarray(0, end));
    this.#lastBannerByte = opening < 0 ? bytes.findLast((byte) => byte !== PAD) ?? this.#lastBannerByte : NONE;
    this.#mayBeBanner = opening < 0;
    return end;
  }

  #deliver(frame: Frame, lastPiece?: Uint8Array, pads = 0): void {
    const untraced = this.#untraced;
    if (lastPiece && untraced.length > 0) untraced.append(lastPiece);
    const wire = lastPiece && untraced.length === 0 ? lastPiece : untraced.view();
    let start = Math.max(0, wire.length - pads - this.#decoder.frameBytes);
    while (start > 0 && this.#isIdle(wire[start - 1])) start--;
    if (start > 0) this.link.heard(wire.subarray(0, start));
    if (start > 0) this.reportNoise?.(wire.subarray(0, start));
    this.link.heard(wire.subarray(start));
    untraced.release();
    this.#frameBeganAt = undefined;
    this.report(frame, this.#decoder.frameBytes);
  }

  /** SYNs, and the pads that equipment puts before and after them. */
  #isIdle(byte: number): boolean {
    return byte === this.#decoder.format.code.syn || byte === PAD || byte === 0x55 || byte === 0xaa;
  }

  #isNoise(bytes: Uint8Array): boolean {
    return bytes.some((byte) => !this.#isIdle(byte));
  }

  #traceNoise(bytes: Uint8Array): void {
    if (!this.#isNoise(bytes)) return;
    this.link.heard(bytes);
    this.reportNoise?.(bytes);
  }

  #flushNoise(): void {
    if (this.#untraced.length > 0) this.#traceNoise(this.#untraced.view());
    this.#untraced.release();
  }

  get #gapMs(): number {
    const gapMs = Math.max(this.settings.timeoutMs / 2, LEAST_GAP_MS);
    return this.#mayBeBanner ? Math.min(gapMs, BANNER_GAP_MS) : gapMs;
  }

  /** After each piece of input: ends a frame that is too slow, and sees that a gap will be noticed. */
  #checkTimeLimits(): void {
    if (this.inFrame) {
      this.#frameBeganAt ??= this.#lastByteAt;
      const allowedMs = TIME_LIMIT_FACTOR * (2 * this.#gapMs + wireTimeMs(this.settings, this.#decoder.progress));
      if (this.#lastByteAt - this.#frameBeganAt > allowedMs) return this.#deliver(this.#decoder.abandon()!);
    } else {
      if (this.#untraced.length >= NOISE_BYTES_PER_RECORD) this.#flushNoise();
      const holdsNoise = this.#untraced.length > 0 && this.#isNoise(this.#untraced.view());
      if (!holdsNoise && this.#lastBannerByte === NONE) return;
    }
    this.#timer ??= this.link.clock.after(this.#gapMs, () => this.#checkGap());
  }

  /** One timer serves a whole frame: it is set again only when it finds that bytes came meanwhile. */
  #checkGap(): void {
    const leftMs = this.#lastByteAt + this.#gapMs - this.link.clock.now();
    this.#timer = leftMs >= 1 ? this.link.clock.after(leftMs, () => this.#checkGap()) : undefined;
    if (this.#timer) return;
    const frame = this.#mayBeBanner ? this.#sequenceAfterBanner() : this.#decoder.abandon();
    this.#huntBetweenFrames();
    if (frame) this.#deliver(frame);
    else this.#flushNoise();
  }

  #sequenceAfterBanner(): Frame | undefined {
    const byte = this.#lastBannerByte;
    this.#lastBannerByte = NONE;
    if (![ENQ, EOT, NAK].includes(this.#decoder.format.code.fromWire[byte])) return;
    this.#mayBeBanner = false;
    this.#decoder.decode(Uint8Array.of(byte), 0);
    return this.#decoder.frame;
  }
}

/** Counts a received frame in the statistics, if it is a NAK or is damaged. */
export function countFrame(frame: Frame, link: Pick<Link, "count">): void {
  const { kind, fault } = frame;
  if (kind === "NAK" || kind === "id NAK") link.count("naksReceived");
  if (fault === "bad check" || fault === "damaged character") link.count("bccErrors");
  else if (fault || kind === "garbled") link.count("formatErrors");
  if (fault === "damaged character") link.count("textErrors");
}
