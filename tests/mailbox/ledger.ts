/** What the mailbox promises, checked on one direction of one station's traffic. */
import assert from "node:assert/strict";

/** A test message's blocks have this size, and each names its message and its place. */
export const BLOCK_BYTES = 8;

export function textOf(label: string, number: number, blocks: number) {
  const block = (index: number) => `${label}${String(number).padStart(5, "0")}-${index}`;
  return Array.from({ length: blocks }, (_, index) => block(index)).join("");
}

/** The same as a 3780 deck, with one card in each block. */
export function cardsOf(label: string, number: number, blocks: number) {
  return Array.from({ length: blocks }, (_, index) => `${label}${String(number).padStart(4, "0")}-${index}\n`).join("");
}

/** The same as an ASTM message, whose records are whole numbers of blocks. All but two blocks are one record. */
export function recordsOf(label: string, number: number, blocks: number) {
  const name = `${label}${number.toString(36).padStart(4, "0")}`;
  return `H|${name}\rR|${`${name}|${blocks}|`.repeat(blocks).slice(0, -3)}\rL|${name}\r`;
}

export interface Sent {
  readonly text: string;
  readonly state: string;
  /** How much of it the sender saw acknowledged. */
  readonly acknowledgedBlocks?: number;
}

export interface Arrival {
  readonly text?: string;
  readonly possibleDuplicate?: boolean;
  readonly incomplete?: boolean;
}

/** An outbox entry's `detail` tells how far an in-doubt message got. */
export function sentOf(text: string, { state, detail }: { state: string; detail?: string | null }): Sent {
  return { text, state, acknowledgedBlocks: Number(/(\d+) of its \d+ blocks/.exec(detail ?? "")?.[1] ?? 0) };
}

export interface Promises {
  /** False on a line without acknowledgments, where `delivered` means only that it left. */
  readonly isAcknowledged?: boolean;
  /** The sender may repeat a message, which must then be marked. */
  readonly mayRepeat?: boolean;
  /** False where the service has requeued messages. */
  readonly isOrdered?: boolean;
}

export function checkLedger(sent: Sent[], arrivals: Arrival[], promises: Promises = {}) {
  const { isAcknowledged = true, mayRepeat = false, isOrdered = true } = promises;
  const copies = sent.map((): Arrival[] => []);
  const byFirstBlock = new Map(sent.map(({ text }, index) => [text.slice(0, BLOCK_BYTES), index]));
  let latest = 0;
  for (const arrival of arrivals) {
    const { text = "", incomplete, possibleDuplicate } = arrival;
    const index = byFirstBlock.get(text.slice(0, BLOCK_BYTES)) ?? -1;
    assert.ok(
      incomplete ? sent[index]?.text.startsWith(text) : sent[index]?.text === text,
      `a wrong message was stored: ${JSON.stringify(arrival)}`,
    );
    assert.ok(index >= latest || !isOrdered, `${text} is out of order`);
    if (copies[index].length > 0) assert.ok(mayRepeat && possibleDuplicate, `${text} is doubled, and not marked`);
    copies[latest = index].push(arrival);
  }
  for (const [index, { text, state, acknowledgedBlocks = 0 }] of sent.entries()) {
    assert.ok(["delivered", "failed", "in-doubt"].includes(state), `${text} is still ${state}`);
    if (state === "failed") assert.deepEqual(copies[index], [], `${text} has failed, but it arrived`);
    if (!isAcknowledged) continue;
    const acknowledged = state === "delivered" ? text.length : acknowledgedBlocks * BLOCK_BYTES;
    const kept = Math.max(0, ...copies[index].map((copy) => copy.text!.length));
    assert.ok(kept >= acknowledged, `${text} is ${state}: ${acknowledged} bytes were acknowledged, and ${kept} kept`);
  }
}
