/** Input that nobody repeats, between its reader and the store. */
import type { LineSettings } from "../lines/config/attribute.ts";
import { BlockQueue, CONTINUED, INCOMPLETE } from "../protocols/block-queue.ts";
import { PROTOCOLS } from "../protocols/registry.ts";
import type { Room } from "./inbox.ts";
import type { Arrival } from "./intake.ts";

/** What one commit takes at most, so that a burst holds up no other line's acknowledgment for long. */
const BATCH_BLOCKS = 8192;
const BATCH_BYTES = 512 * 1024;

export interface Batch {
  readonly arrivals: Arrival[];
  readonly bytes: number;
  /** Records, or blocks where a protocol has them. */
  readonly received: number;
}

export class Backlog {
  /** Blocks that were read with the same settings share a queue. The line may be altered while they wait. */
  readonly #queues: { readonly settings: LineSettings; readonly blocks: BlockQueue }[] = [];
  /** The message of the last block that was taken goes on. */
  #inMessage = false;
  /** Of all that waits. */
  bytes = 0;
  blocks = 0;

  add(settings: LineSettings, bytes: Uint8Array, isLast: boolean, isIncomplete: boolean): void {
    if (this.#queues.at(-1)?.settings !== settings) this.#queues.push({ settings, blocks: new BlockQueue() });
    this.#queues[this.#queues.length - 1].blocks.add(bytes, (isLast ? 0 : CONTINUED) | (isIncomplete ? INCOMPLETE : 0));
    this.bytes += bytes.length;
    this.blocks++;
  }

  /** The oldest blocks, as far as there is room for their messages. One that has begun may finish. */
  take(room: Room): Batch | undefined {
    while (this.#queues.length > 1 && this.#queues[0].blocks.length === 0) this.#queues.shift();
    if (this.blocks === 0) return;
    const [{ settings, blocks }] = this.#queues;
    const protocol = PROTOCOLS[settings.protocol];
    const charset = protocol.charsetOf?.(settings);
    const arrivals: Arrival[] = [];
    let records: Uint8Array[] | undefined;
    let [taken, messages, bytes] = [0, 0, 0];
    let received = 0;
    const fits = () => this.#inMessage || (messages < room.count && bytes < room.bytes);
    for (; blocks.length > 0 && taken < BATCH_BLOCKS && bytes < BATCH_BYTES && fits(); taken++) {
      const flags = blocks.oldestFlags;
      const message = blocks.take(Infinity) as Uint8Array;
      const isLast = !(flags & CONTINUED);
      if (charset && flags === 0 && !this.#inMessage) {
        if (!records) arrivals.push({ records: records = [], charset });
        records.push(message);
      } else {
        records = undefined;
        const content = charset ? { data: message, end: isLast ? "ETX" : "ETB" } as const : undefined;
        arrivals.push(
          message.length === 0 && flags === INCOMPLETE ? "cut short" : {
            completion: { message },
            content: content ?? protocol.explain(message, 0, settings),
            charset,
            afterLoss: (flags & INCOMPLETE) !== 0,
          },
        );
      }
      this.#inMessage = !isLast;
      messages += Number(isLast);
      received += Number(charset ? isLast : message.length > 0);
      bytes += message.length;
    }
    this.bytes -= bytes;
    this.blocks -= taken;
    return taken > 0 ? { arrivals, bytes, received } : undefined;
  }

  clear(): void {
    this.#queues.length = this.bytes = this.blocks = 0;
  }
}
