/** What a receiver knows of the far end's transfer: which frame may come next, and whether its last ACK was heard. */
import { sameBytes } from "../../base/bytes.ts";
import { MCW_BYTES } from "../protocol.ts";
import type { Settings } from "../settings.ts";
import type { Flaw, Frame } from "./decoder.ts";
import { FIRST_NUMBER, numberAfter } from "./frame.ts";

/** A sender that has heard a reply goes on within this part of a timeout. One that has not waits a whole one. */
const PROMPT_TIMEOUTS = 1 / 2;

export class IncomingTransfer {
  /** The last frame was acknowledged with this. EOT also asks for the line. */
  acknowledgment: "ACK" | "EOT" = "ACK";
  /** Why the last reply was NAK, if it was. */
  lastFlaw: Flaw | undefined;
  #last: Frame | undefined;
  #beforeLast: Frame | undefined;
  #lastEndedAt = 0;
  /** How often the sender has had to send the last frame again, and the NAKs since, which may be for the next. */
  #resends = 0;
  #naks = 0;
  #acknowledgedAt = 0;
  /** When the first frame or EOT after that began. */
  #answeredAt: number | undefined;

  isRepeat({ number, message, flaw }: Frame): boolean {
    return !flaw && number === this.#last?.number && sameBytes(message, this.#last.message);
  }

  /** The last number with other bytes is a new frame, since some senders misnumber. A skipped number is a lost one. */
  flawOf({ number, message, flaw }: Frame, readCount: number, settings: Settings): Flaw | undefined {
    if (flaw) return flaw;
    const last = this.#last?.number;
    const isInTurn = last === undefined ? number === FIRST_NUMBER : number === last || number === numberAfter(last);
    if (settings.checkFrameNumbers && !isInTurn) return "format";
    return MCW_BYTES + message.length > readCount ? "length" : undefined;
  }

  answered(at: number): void {
    this.#answeredAt ??= at;
  }

  accepted(frame: Frame, now: number): void {
    [this.#beforeLast, this.#last, this.#lastEndedAt] = [this.#last, frame, now];
    [this.#resends, this.#naks] = [this.#naks, 0];
  }

  /** The last frame gets NAK after all, so its next copy is a new frame. */
  takeBack(): void {
    this.#last = this.#beforeLast;
    this.#naks = this.#resends;
  }

  repeated(now: number): void {
    [this.#resends, this.#naks] = [this.#resends + this.#naks + 1, 0];
    this.#lastEndedAt = now;
  }

  rejected(flaw: Flaw): void {
    this.lastFlaw = flaw;
    this.#naks++;
  }

  acknowledged(now: number): void {
    this.lastFlaw = this.#answeredAt = undefined;
    this.#acknowledgedAt = now;
  }

  /**
   * Whether a new frame, or EOT, shows that the last acknowledgment was heard. EOT is also how a sender gives up:
   * after a timeout, which a late acknowledgment may just miss, or when it has sent a frame as often as it may.
   */
  wasHeard(next: "frame" | "EOT", { timeoutMs, retries }: Settings): boolean {
    const promptMs = timeoutMs * PROMPT_TIMEOUTS;
    if (!this.#last || (this.#answeredAt ?? Infinity) - this.#acknowledgedAt > promptMs) return false;
    if (next === "frame") return true;
    const wasLastTry = this.#resends > 0 && this.#resends >= retries;
    return !this.lastFlaw && !wasLastTry && this.#acknowledgedAt - this.#lastEndedAt <= promptMs;
  }
}
