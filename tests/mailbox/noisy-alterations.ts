/** What an operator does to a line while its messages are moving. */
import assert from "node:assert/strict";
import { PROTOCOLS } from "../../protocols/registry.ts";
import { ELSEWHERE, type Site } from "./noisy-site.ts";

/** How long a line gets to empty its outbox before it is given a role that would strand what is left. */
const DRAINING_MS = 60_000;

/** Alters the line, and reverses its address lists at random. */
export async function reorder(site: Site) {
  const { chance } = site.wire;
  const mailbox = { ...site.definition.mailbox };
  for (const kind of ["poll", "select"]) if (chance.below(3) > 0) mailbox[kind] &&= mailbox[kind].toReversed();
  site.definition = { ...site.definition, mailbox, threshold: 1 + chance.below(255) };
  await site.define(site.definition);
}

/**
 * Gives the line a role in which it can send none of its messages, has each failed one requeued there, and puts the
 * line back. `isAllowedWithMessages` is a role that leaves each its station.
 */
async function changeRole(site: Site, role: object, isAllowedWithMessages: boolean, lasting: () => Promise<void>) {
  const { outbox } = site.mailbox!;
  const change = () => site.define({ ...role, port: ELSEWHERE });
  site.holdsPosts = true;
  await site.sleep(1000);
  if (!isAllowedWithMessages) {
    if (outbox.depth.outbox + outbox.depth.inDoubt > 0) await assert.rejects(change(), /would strand/);
    for (let ms = 0; outbox.depth.outbox > 0 && ms < DRAINING_MS; ms += 1000) await site.sleep(1000);
    for (const row of site.outgoing().filter(({ state }) => state === "in-doubt")) await site.withdraw(row);
  }
  if (isAllowedWithMessages || outbox.depth.outbox + outbox.depth.inDoubt === 0) {
    await change();
    for (const { id } of site.outgoing().filter(({ state }) => state === "failed")) {
      await outbox.requeue(id);
      const { state, error, detail } = await outbox.find(id, { waitMs: DRAINING_MS });
      assert.deepEqual([state, error], ["failed", 2]);
      assert.ok(detail, `message ${id} failed with no reason`);
    }
    await lasting();
    await site.define(site.definition);
  }
  site.holdsPosts = false;
}

export function reRole(site: Site, lasting: () => Promise<void>) {
  const { multipoint } = PROTOCOLS[site.definition.protocol];
  const isOther = site.wire.chance.below(2) === 0;
  if (!multipoint && isOther) {
    return changeRole(site, { protocol: "async", readOnly: true, mailbox: {} }, true, lasting);
  }
  const role = multipoint && isOther
    ? { protocol: "bisync-point-to-point", mailbox: {} }
    : { protocol: "bisync-supervisor", mailbox: { select: ["Sy", "Sz"] } };
  return changeRole(site, role, false, lasting);
}
