/** What a mailbox needs of a protocol whose messages are runs of records that end with CR, whatever its blocks are. */
import type { Blocks, Content, Payload } from "./payload.ts";
import type { Settings } from "./settings.ts";

export interface RecordMessage {
  readonly text: string;
  /** What a repeat of it would begin with: the text less its header record, which has the time of sending. */
  readonly body: string;
  /** It has both its header record and its last. */
  readonly isWhole: boolean;
}

export interface RecordFormat {
  /** What a received block adds to the transmission's text. */
  textOf(block: Content): string;
  /** Whether `split` is worth calling once `text` is added. `begun` is empty at first, and then the last scan's. */
  scan(begun: string, text: string): { mayEndMessage: boolean; begun: string };
  /** The messages that have ended in `text`, and the beginning of the next. If the text is cut short, all have. */
  split(text: string, isCutShort: boolean): { ended: RecordMessage[]; rest: string };
  /** The blocks that carry a message. Refuses anything but one whole message. */
  blocksOf(payload: Payload, settings: Settings, blockBytes?: number): Blocks;
}
