/** The input of an asynchronous line that no station takes: a mailbox's, or that of a line which nobody has open. */
import { CharacterCheck } from "../parity.ts";
import { type CharacterFault, maxTransfer, MCW_BYTES } from "../protocol.ts";
import { differIn, type ReaderLink, type RecordReader, type RecordSink } from "../records.ts";
import type { Settings } from "../settings.ts";
import { framingOf } from "./framing.ts";
import { type CutterLimits, limitsOf, RecordCutter } from "./record-cutter.ts";

/** The rest of a record is waited for this many timeouts, and at least this long. */
const PAUSE_TIMEOUTS = 10;
const LEAST_PAUSE_MS = 10_000;
const LEAST_TIMEOUT_MS = 10;

/** A change of these garbles the character that is on the wire. */
export const CHARACTER_FORMAT = ["speed", "dataBits", "parity", "stopBits", "parityBy"] as const;

/** With no READ to time out, silence must end a record in the end, even on a line that has no idle gap. */
function limitsWithoutCalls(settings: Settings, mostBytes: number): CutterLimits {
  const limits = limitsOf(settings, mostBytes);
  if (limits.silenceMs > 0) return limits;
  const isEnvoys = !settings.continuousReceive;
  const timeoutMs = Math.max(settings.timeoutMs, LEAST_TIMEOUT_MS);
  // A stream with no boundaries at all comes in the blocks that READs would give.
  if (!framingOf(settings).hasBoundaries) {
    return { mostBytes: maxTransfer(settings) - MCW_BYTES, silenceMs: timeoutMs, silenceIsBoundary: isEnvoys };
  }
  return { ...limits, silenceMs: isEnvoys ? timeoutMs : Math.max(PAUSE_TIMEOUTS * timeoutMs, LEAST_PAUSE_MS) };
}

/** Whether the fault stands for one character, which the line has had and cannot use. */
export function isOneCharacter(fault: CharacterFault, isKnown: boolean): boolean {
  return isKnown && (fault === "parity" || fault === "framing");
}

export class AsyncReader implements RecordReader {
  readonly #cutter: RecordCutter;
  readonly #check = new CharacterCheck((bytes) => this.#accept(bytes), (fault, byte) => this.#acceptFault(fault, byte));

  constructor(private settings: Settings, private readonly link: ReaderLink, private readonly sink: RecordSink) {
    this.#cutter = new RecordCutter(
      settings,
      limitsWithoutCalls(settings, sink.mostBytes),
      link.input,
      sink,
      link.clock,
    );
  }

  get inRecord(): boolean {
    return this.#cutter.inRecord;
  }

  receive(bytes: Uint8Array): void {
    this.#check.receive(bytes, this.settings);
  }

  receiveFault(fault: CharacterFault, byte: number): void {
    this.#check.receiveFault(fault, byte, this.settings);
  }

  #accept(bytes: Uint8Array): void {
    this.link.heard(bytes);
    this.#cutter.feed(bytes);
  }

  #acceptFault(fault: CharacterFault, byte: number): void {
    if (fault === "break") return this.settings.breakDetect ? this.#cutter.cut() : undefined;
    this.link.count("textErrors");
    this.link.input.dropped(Number(isOneCharacter(fault, byte >= 0)), "damage");
    this.#cutter.feedLoss(isOneCharacter(fault, byte >= 0));
  }

  configure(settings: Settings): void {
    if (differIn(CHARACTER_FORMAT, settings, this.settings)) this.#cutter.cut();
    this.settings = settings;
    this.#cutter.configure(settings, limitsWithoutCalls(settings, this.sink.mostBytes));
  }

  cut(): void {
    this.#cutter.handOver();
  }

  flush(): void {
    this.#cutter.flush();
  }

  paused(): void {
    this.#cutter.paused();
  }
}
