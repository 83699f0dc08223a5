/**
 * Cuts the input of an asynchronous line into blocks.
 *
 * With `continuousReceive` it is always on, and holds up to 1 MiB. Without, it is Envoy's: an initial READ turns it on
 * and divides the buffer by its count, and a WRITE, HALTPOLL or error turns it off. Input while it is off is lost.
 */
import type { ErrorNumber } from "../errors.ts";
import { type Link, maxTransfer, MCW_BYTES } from "../protocol.ts";
import { type Settings, wireTimeMs } from "../settings.ts";
import { SilenceWatch } from "../silence.ts";
import { BlockQueue } from "./block-queue.ts";

export const MOST_WAITING_BYTES = 1 << 20;
const LEAST_IDLE_GAP_MS = 20;
const [LEAST_BLOCKS, MOST_BLOCKS] = [2, 15];

const [STORE, STRIP, TERMINATE, BEGIN_TRAILER] = [0, 1, 2, 3];

/** The silence that closes a block. 0 is none. */
export function idleGapMsOf(settings: Settings): number {
  return settings.idleGapMs ?? Math.max(wireTimeMs(settings, 4), LEAST_IDLE_GAP_MS);
}

export function bufferWordsOf({ bufferWords }: Settings): number {
  return bufferWords || 1024;
}

/** What each character does. Later lines win. */
function rolesOf({ terminators, strip, etx, bytesAfterEtx }: Settings): Uint8Array {
  const roles = new Uint8Array(256).fill(STORE);
  if (bytesAfterEtx > 0) roles[etx & 0x7f] = roles[etx | 0x80] = BEGIN_TRAILER;
  for (const character of terminators) roles[character] = TERMINATE;
  for (const character of strip) roles[character] = STRIP;
  return roles;
}

export class Receiver {
  readonly queue = new BlockQueue();
  readonly #gap: SilenceWatch;
  #roles: Uint8Array;
  #isOn: boolean;
  #division: { readonly blocks: number; readonly characters: number } | undefined;
  /** Check bytes that are still to come after ETX. */
  #trailer = 0;

  /** `queued` is called whenever a block or an error joins the queue. */
  constructor(private settings: Settings, private readonly link: Link, private readonly queued: () => void) {
    this.#roles = rolesOf(settings);
    this.#isOn = settings.continuousReceive;
    this.#gap = new SilenceWatch(link.clock, () => this.closeBlock());
  }

  configure(settings: Settings): void {
    this.settings = settings;
    this.#roles = rolesOf(settings);
  }

  /** For every READ: an initial one turns the receiver on. */
  beginRead(readCount: number): void {
    if (this.#isOn || this.queue.length > 0) return;
    this.#isOn = true;
    if (this.settings.readOnly && this.#division) return;
    const words = bufferWordsOf(this.settings);
    this.#division = {
      blocks: Math.min(Math.max(Math.floor(words / (readCount - 1)), LEAST_BLOCKS), MOST_BLOCKS),
      characters: Math.max(Math.min(readCount - MCW_BYTES, Math.floor(words / 2) - 1), 1),
    };
  }

  /** On a read-only line the first READ's count holds until this. */
  forgetDivision(): void {
    this.#division = undefined;
  }

  /** Drops the partial block, and turns Envoy's receiver off. */
  stop(): void {
    this.queue.dropPartial();
    this.#gap.stop();
    this.#trailer = 0;
    this.#isOn = this.settings.continuousReceive;
  }

  dropAll(): void {
    this.stop();
    this.queue.clear();
  }

  closeBlock(): void {
    this.#trailer = 0;
    if (this.queue.partialLength > 0) this.#close();
  }

  #close(length?: number): void {
    this.queue.close(length);
    this.link.buffersInUse(this.queue.length);
    this.queued();
  }

  /** A burst of noise is one error. */
  fail(error: ErrorNumber, fragment?: Uint8Array): void {
    if (!this.#isOn) return;
    this.stop();
    const reported = this.queue.weight >= MOST_WAITING_BYTES ? 177 : error;
    const kept = reported === error ? fragment : undefined;
    if (reported !== 111 && !kept && this.queue.endsWith(reported)) return;
    if (reported === 177) this.link.count("noBuffer");
    this.queue.addError(reported, kept);
    this.queued();
  }

  /** A READ that can be filled need not wait for the block to end. Envoy's receiver sizes its blocks beforehand. */
  closeIfEnoughFor(room: number): void {
    const { queue, settings } = this;
    if (settings.continuousReceive && queue.length === 0 && queue.partialLength >= room) this.#close(room);
  }

  /** `room` is that of the waiting READ. */
  feed(bytes: Uint8Array, room = Infinity): void {
    const { queue, settings } = this;
    const blockCharacters = this.#division?.characters ?? maxTransfer(settings) - MCW_BYTES;
    const blocks = this.#division?.blocks ?? Infinity;
    for (let i = 0; i < bytes.length && this.#isOn; i++) {
      const role = this.#trailer === 0 ? this.#roles[bytes[i]] : --this.#trailer === 0 ? TERMINATE : STORE;
      if (role === STRIP) continue;
      if (queue.length >= blocks || queue.weight >= MOST_WAITING_BYTES) return this.fail(177);
      queue.store(bytes[i]);
      if (role === BEGIN_TRAILER) this.#trailer = settings.bytesAfterEtx;
      if (role === TERMINATE || queue.partialLength >= blockCharacters) this.#close();
    }
    this.closeIfEnoughFor(room);
    const gapMs = queue.partialLength > 0 || this.#trailer > 0 ? idleGapMsOf(settings) : 0;
    if (gapMs > 0) this.#gap.restart(gapMs);
    else this.#gap.stop();
  }
}
