/** What one commit of received blocks holds, and what is known of the message that it leaves unfinished. */
import { MESSAGE_LIMIT } from "../lines/config/mailbox-options.ts";
import type { NewMessages, StoredBlock } from "../store/line-store.ts";
import { NO_ADDRESS } from "./addresses.ts";
import type { DoubtfulMessages } from "./doubtful-messages.ts";
import type { UnfinishedFile } from "./file-intake.ts";
import type { Part } from "./join-blocks.ts";

/** A message whose blocks add nothing to its size must end too. */
const MOST_EMPTY_BLOCKS = 65_536;
const MOST_HEADING_BYTES = 4 * 1024 * 1024;

/** The message whose last block has not come yet. */
export interface Unfinished {
  readonly address: string;
  readonly firstDigest: number;
  readonly blocks: number;
  /** The first so many blocks are in rows that hold several. */
  readonly joinedBlocks: number;
  /** Of its text or data, as the sender counts. */
  readonly bytes: number;
  readonly headingBytes: number;
  readonly emptyBlocks: number;
  /** Where records end messages: what the protocol must know of the record that has not ended. */
  readonly begunRecord: string;
  /** Its only block ended the message before it, so it may have begun when there was no room for another. */
  readonly followsMessage?: boolean;
  /** On a line with an emulation. */
  readonly file?: UnfinishedFile;
}

export const NO_MESSAGE: Unfinished = {
  address: NO_ADDRESS,
  firstDigest: 0,
  begunRecord: "",
  blocks: 0,
  joinedBlocks: 0,
  bytes: 0,
  headingBytes: 0,
  emptyBlocks: 0,
};

/** One commit in the making. */
export interface Batch {
  removeBlocksFrom?: number;
  blocks: StoredBlock[];
  /** The messages that it completes. */
  readonly messages: NewMessages[];
  readonly unconfirmed: Map<string, readonly number[]>;
  /** The unfinished message's blocks that are in this commit, and so not yet in the store. */
  parts: Part[];
  /** Its earlier blocks are in the store. */
  hasStoredParts: boolean;
  unfinished: Unfinished | undefined;
  doubtful: DoubtfulMessages;
}

export function grown(message: Unfinished, { text = "", data, heading }: Part): Unfinished {
  const { length } = data ?? text;
  return {
    ...message,
    blocks: message.blocks + 1,
    bytes: message.bytes + length,
    headingBytes: message.headingBytes + (heading === undefined ? 0 : 1 + heading.length),
    emptyBlocks: message.emptyBlocks + Number(length === 0),
  };
}

export function removeBlocks(batch: Batch, first: number): void {
  batch.removeBlocksFrom = Math.min(first, batch.removeBlocksFrom ?? first);
  batch.blocks = batch.blocks.filter(({ number }) => number < first);
}

export function hasTooManyHeadings({ headingBytes }: Unfinished): boolean {
  return headingBytes > MOST_HEADING_BYTES;
}

export function isPastLimits(message: Unfinished): boolean {
  return message.bytes > MESSAGE_LIMIT || hasTooManyHeadings(message) || message.emptyBlocks >= MOST_EMPTY_BLOCKS;
}
