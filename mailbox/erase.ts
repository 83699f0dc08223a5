/** Deleting a line with its messages: in one commit, unless that is too much for the disk or takes too long. */
import { isFull } from "../store/failure.ts";
import type { LineStore } from "../store/line-store.ts";
import type { Inbox } from "./inbox.ts";
import type { Outbox } from "./outbox.ts";

/** A larger commit would hold up every other line's acknowledgments, and make a database seem to be away. */
export const MOST_ERASED_AT_ONCE = 10_000;

interface Boxes {
  readonly inbox: Inbox;
  readonly outbox: Outbox;
}

async function isLarge({ inbox, outbox }: Boxes): Promise<boolean> {
  if (inbox.depth.count >= MOST_ERASED_AT_ONCE) return true;
  if (outbox.lastId < MOST_ERASED_AT_ONCE) return false;
  return (await outbox.list(undefined, 0, MOST_ERASED_AT_ONCE)).length === MOST_ERASED_AT_ONCE;
}

async function emptyInSteps(store: LineStore, { inbox, outbox }: Boxes): Promise<void> {
  await inbox.remove(Infinity);
  await store.cutBlocksShort();
  await outbox.withdrawAll();
}

export async function eraseLine(store: LineStore, boxes: Boxes): Promise<void> {
  if (await isLarge(boxes)) await emptyInSteps(store, boxes);
  try {
    await store.erase();
  } catch (error) {
    if (!isFull(error)) throw error;
    await emptyInSteps(store, boxes);
    await store.erase();
  }
}
