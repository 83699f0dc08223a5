/**
 * Envoy's receiver, which the profiles have. An initial READ turns it on and divides the buffer by its count, and a
 * WRITE, HALTPOLL or error turns it off. Input while it is off is lost, and no block is ever marked.
 */
import { ERROR, type ErrorNumber } from "../../base/errors.ts";
import { BlockQueue } from "../block-queue.ts";
import { type DropCause, type Link, MCW_BYTES } from "../protocol.ts";
import type { Settings } from "../settings.ts";
import { SilenceWatch } from "../silence.ts";
import { BEGIN_TRAILER, rolesOf, STORE, STRIP, TERMINATE } from "./framing.ts";
import type { Input, Receiver } from "./receiver.ts";
import { idleGapMsOf } from "./record-cutter.ts";

const [LEAST_BLOCKS, MOST_BLOCKS] = [2, 15];

export function bufferWordsOf({ bufferWords }: Settings): number {
  return bufferWords || 1024;
}

export class EnvoyReceiver implements Receiver {
  readonly #queue = new BlockQueue();
  readonly #gap: SilenceWatch;
  readonly #roles: Uint8Array;
  #isOn = false;
  #division: { readonly blocks: number; readonly characters: number } | undefined;
  /** Check bytes that are still to come after ETX. */
  #trailer = 0;

  constructor(private settings: Settings, private readonly link: Link, private readonly queued: () => void) {
    this.#roles = rolesOf(settings);
    this.#gap = new SilenceWatch(link.clock, () => this.closePartial());
  }

  get hasInput(): boolean {
    return this.#queue.length > 0;
  }

  get partialLength(): number {
    return this.#queue.partialLength;
  }

  configure(settings: Settings): void {
    if (settings.readOnly !== this.settings.readOnly) this.#division = undefined;
    this.settings = settings;
  }

  /** An initial READ turns the receiver on. On a read-only line the first one's count holds until HALTPOLL. */
  beginRead(readCount: number): void {
    if (this.#isOn || this.hasInput) return;
    this.#isOn = true;
    if (this.settings.readOnly && this.#division) return;
    const words = bufferWordsOf(this.settings);
    this.#division = {
      blocks: Math.min(Math.max(Math.floor(words / (readCount - 1)), LEAST_BLOCKS), MOST_BLOCKS),
      characters: Math.max(Math.min(readCount - MCW_BYTES, Math.floor(words / 2) - 1), 1),
    };
  }

  /** The blocks were sized beforehand, so one may be larger than the READ's room. */
  closeIfEnoughFor(): void {}

  take(): Input {
    const taken = this.#queue.take(Infinity);
    return typeof taken === "number" ? taken : { bytes: taken, isIncomplete: false };
  }

  feed(bytes: Uint8Array): void {
    const queue = this.#queue;
    for (let i = 0; i < bytes.length && this.#isOn && this.#division; i++) {
      const role = this.#trailer === 0 ? this.#roles[bytes[i]] : --this.#trailer === 0 ? TERMINATE : STORE;
      if (role === STRIP) continue;
      if (queue.length >= this.#division.blocks) {
        this.link.count("noBuffer");
        return this.feedFault(ERROR.OVERRUN);
      }
      queue.store(bytes[i]);
      if (role === BEGIN_TRAILER) this.#trailer = this.settings.bytesAfterEtx;
      if (role === TERMINATE || queue.partialLength >= this.#division.characters) this.#close();
    }
    const gapMs = queue.partialLength > 0 || this.#trailer > 0 ? idleGapMsOf(this.settings) : 0;
    if (gapMs > 0) this.#gap.restart(gapMs);
    else this.#gap.stop();
  }

  feedFault(error: ErrorNumber): void {
    if (!this.#isOn) return;
    this.turnOff(false);
    if (error === ERROR.BREAK_RECEIVED || !this.#queue.endsWith(error)) this.#queue.addError(error);
    this.queued();
  }

  closePartial(): void {
    this.#trailer = 0;
    if (this.partialLength > 0) this.#close();
  }

  #close(): void {
    this.#queue.close();
    this.link.buffersInUse(this.#queue.length);
    this.queued();
  }

  turnOff(dropsBlocks: boolean): void {
    this.#queue.dropPartial();
    if (dropsBlocks) this.#queue.clear();
    this.#gap.stop();
    this.#trailer = 0;
    this.#isOn = false;
  }

  halt(): void {
    this.turnOff(false);
    this.#division = undefined;
  }

  dropAll(): void {
    this.turnOff(true);
  }

  close(): void {
    this.turnOff(false);
  }

  breakOff(_cause: DropCause, error?: ErrorNumber): void {
    if (error !== undefined) this.feedFault(error);
    this.turnOff(false);
  }
}
