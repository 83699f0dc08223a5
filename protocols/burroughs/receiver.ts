/** The decoder on a live line: it adds the trace, and ends a frame that falls silent, trickles or never stops. */
import type { Link } from "../protocol.ts";
import { type Settings, wireTimeMs } from "../settings.ts";
import { SilenceWatch } from "../silence.ts";
import { Decoder, type Frame } from "./decoder.ts";
import { codingOf, PAD } from "./wire.ts";

/** Twice the longest message, fill included. */
const MOST_WIRE_BYTES = 8192;
/** Keeps a timeout near 0 from breaking every frame that arrives in two pieces. */
const LEAST_GAP_MS = 10;
/** A frame may take this many timeouts, plus this many times what its bytes need at the line's speed. */
const TIME_LIMIT_FACTOR = 16;

export class Receiver {
  readonly decoder: Decoder;
  readonly #silence: SilenceWatch;
  #untraced: number[] = [];
  #beganAt: number | undefined;
  #resets = 0;

  constructor(private settings: Settings, private readonly link: Link, private readonly report: (f: Frame) => void) {
    this.decoder = new Decoder(codingOf(settings));
    this.#silence = new SilenceWatch(link.clock, () => this.#breakOff());
  }

  configure(settings: Settings): void {
    this.settings = settings;
    this.decoder.coding = codingOf(settings);
  }

  feed(bytes: Uint8Array, areFaulty = false): void {
    const resets = this.#resets;
    for (let i = 0; i < bytes.length; i++) {
      if (resets !== this.#resets) return this.link.heard(bytes.subarray(i));
      if (bytes[i] === PAD && this.#untraced.length === 0 && !areFaulty) continue;
      this.#untraced.push(bytes[i]);
      const frame = this.decoder.take(bytes[i], areFaulty);
      if (frame && this.settings.synchronous && bytes[i + 1] === PAD) this.#untraced.push(bytes[++i]);
      if (frame) this.#deliver(frame);
      else if (this.#untraced.length >= MOST_WIRE_BYTES) this.#breakOff();
    }
    // On a clocked line SYNs that lead to no frame leave the port at a bit offset that means nothing.
    if (this.link.isClocked && !this.decoder.inFrame && bytes.at(-1) === PAD) this.#hunt();
    if (this.#untraced.length === 0) return;
    const now = this.link.clock.now();
    const gapMs = Math.max(this.settings.timeoutMs, LEAST_GAP_MS);
    if (this.decoder.inFrame) this.#beganAt ??= now;
    const allowedMs = TIME_LIMIT_FACTOR * (gapMs + wireTimeMs(this.settings, this.#untraced.length));
    if (now - (this.#beganAt ?? now) > allowedMs) this.#breakOff();
    else this.#silence.restart(gapMs);
  }

  /** Drops the partial frame and the rest of the bytes being fed, and stops the timer. */
  reset(): void {
    this.#resets++;
    this.#hunt();
    this.#trace();
  }

  #hunt(): void {
    this.decoder.reset();
    this.link.hunt?.();
  }

  #breakOff(): void {
    if (this.decoder.inFrame) this.#deliver(this.decoder.breakOff());
    else this.#trace();
  }

  #deliver(frame: Frame): void {
    this.link.hunt?.();
    this.#trace();
    if (frame.kind === "NAK") this.link.count("naksReceived");
    if (frame.kind === "damaged") this.link.count("bccErrors");
    if (frame.kind === "other") this.link.count("formatErrors");
    this.report(frame);
  }

  #trace(): void {
    if (this.#untraced.length > 0) this.link.heard(Uint8Array.from(this.#untraced));
    this.#untraced = [];
    this.#beganAt = undefined;
    this.#silence.stop();
  }
}
