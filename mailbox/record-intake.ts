/**
 * From blocks to messages, on a protocol whose records and not its blocks say where a message ends. A block may end
 * several messages and begin another. Until then its text waits in the store, like any block ended by ETB.
 */
import type { RecordFormat } from "../protocols/record-format.ts";
import { PROTOCOLS } from "../protocols/registry.ts";
import { type Batch, grown, NO_MESSAGE, removeBlocks } from "./batch.ts";
import type { Received } from "./inbox.ts";
import type { Part } from "./join-blocks.ts";
import { toStored } from "./stored-form.ts";

/** By the part's own protocol, since the line may have been altered before its message is put together. */
function formatOf({ recordsOf }: Part): RecordFormat {
  return PROTOCOLS[recordsOf!].records!;
}

/** Adds a part to the unfinished message. True if it may have ended one. */
export function addRecords(batch: Batch, part: Part): boolean {
  const before = batch.unfinished ?? NO_MESSAGE;
  const { mayEndMessage, begun } = formatOf(part).scan(before.begunRecord, part.text!);
  batch.parts.push(part);
  batch.blocks.push({ number: before.blocks, ...toStored(part) });
  batch.unfinished = { ...grown(before, part), begunRecord: begun, followsMessage: false };
  return mayEndMessage;
}

/** Gives the messages that have ended among all the unfinished parts, `joined`. What is left begins the next. */
export function takeMessages(batch: Batch, joined: Part, isCutShort: boolean): Received[] {
  const { ended, rest } = formatOf(joined).split(joined.text!, isCutShort);
  // A message that was cut at the size limit may go on with what only looks like a header.
  if (joined.incomplete && ended.length > 0) ended[0] = { ...ended[0], isWhole: false };
  removeBlocks(batch, 0);
  if (rest) {
    addRecords(batch, { ...joined, text: rest, incomplete: ended.length === 0 ? joined.incomplete : undefined });
    batch.unfinished = { ...batch.unfinished!, followsMessage: ended.length > 0 };
  }
  if (ended.length === 0) return [];
  const { marks, after } = batch.doubtful.judge(ended);
  batch.doubtful = after;
  return ended.map(({ text, isWhole }, at) => ({
    text,
    possibleDuplicate: marks[at],
    incomplete: !isWhole || undefined,
  }));
}
