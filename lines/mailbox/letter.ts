/** A message to send: checking it when it is posted, and cutting it into blocks. */
import { bufferBytes } from "../../protocols/full-duplex/station.ts";
import type { Payload, TinetRequest } from "../../protocols/payload.ts";
import { maxTransfer, MCW_BYTES, type Station } from "../../protocols/protocol.ts";
import { PROTOCOLS } from "../../protocols/registry.ts";
import { bufferOf, checkPayload } from "../calls/check-call.ts";
import type { LineSettings } from "../config/attribute.ts";
import { CommandRefusal, Refusal } from "../refusal.ts";
import { MESSAGE_LIMIT } from "./options.ts";

export interface Letter extends Pick<Payload, "text" | "data" | "heading" | "entry">, TinetRequest {}

const ETB_LESS: readonly string[] = ["async", "adm2", "tinet"];

/** The entry that a letter goes to. It may be left out where there is only one that it could be. */
export function entryOf({ entry }: Letter, { protocol, mailbox }: LineSettings): number | undefined {
  const refuse = (reason: string) => new CommandRefusal("bad-value", reason, "entry");
  if (!PROTOCOLS[protocol].multipoint) {
    if (entry !== undefined) throw refuse(`${protocol} lines have no address list`);
    return;
  }
  const [polls, selects] = [mailbox?.poll?.length ?? 0, mailbox?.select?.length ?? 0];
  // A tributary sends when it is polled; the others send by selecting.
  const [kind, first, count] = protocol === "bisync-tributary" ? ["poll", 0, polls] : ["select", polls, selects];
  if (count === 0) throw new Refusal(2, `this mailbox has no ${kind} address, so it cannot send`);
  const range = `a ${kind} entry, ${first} to ${first + count - 1}`;
  if (entry === undefined && count > 1) throw new CommandRefusal("missing-key", `is required: ${range}`, "entry");
  // Terminals have their two entries in the same order, so the one that a message came from also names its sender.
  const isReply = entry !== undefined && entry >= 0 && entry < polls && (protocol === "adm2" || protocol === "tinet");
  const chosen = isReply ? entry + polls : entry ?? first;
  if (chosen < first || chosen >= first + count) throw refuse(`must be ${range}`);
  return chosen;
}

/** The longest message, framing and all, that one block carries. */
function blockRoom(settings: LineSettings): number {
  // Nothing tells a full-duplex sender that a block was too long, so the far end is taken to have buffers like ours.
  const farBuffer = settings.protocol === "full-duplex" ? bufferBytes(settings) : Infinity;
  return Math.min(maxTransfer(settings) - MCW_BYTES, settings.mailbox?.blockBytes ? Infinity : farBuffer);
}

/** Each block's payload: ETB ends all but the last, and the first has the heading. Refuses what the line cannot carry. */
export function cutIntoBlocks(given: Letter, settings: LineSettings, station: Station): Payload[] {
  const { message } = station.compose(given);
  const letter: Letter = settings.protocol === "async" ? { data: message } : given;
  const body = letter.text ?? letter.data;
  // A TINET message begins with its own header, so a part of one means nothing.
  if (body === undefined || settings.protocol === "tinet") return [letter];
  const hasEtb = !ETB_LESS.includes(settings.protocol);
  const room = blockRoom(settings) - (message.length - body.length);
  if (room < Math.min(body.length, 1)) throw new Refusal(21, "heading: it leaves no room in a block");
  const roomOfHeading = hasEtb && letter.heading !== undefined ? 1 + letter.heading.length : 0;
  const blocks: Payload[] = [];
  let from = 0;
  do {
    const to = from + Math.min(from === 0 ? room : room + roomOfHeading, settings.mailbox?.blockBytes ?? Infinity);
    blocks.push({
      ...letter,
      ...typeof body === "string" ? { text: body.slice(from, to) } : { data: body.subarray(from, to) },
      heading: from === 0 || !hasEtb ? letter.heading : undefined,
      end: hasEtb && to < body.length ? "ETB" : undefined,
    });
    from = to;
  } while (from < body.length);
  return blocks;
}

/** Refuses a letter that this line could never send. Gives it with its entry settled. */
export function checkLetter(given: Letter, settings: LineSettings, station: Station): Letter {
  if (settings.readOnly || settings.unit === "read") throw new Refusal(2, "this line only receives");
  checkPayload(given);
  if ((given.text ?? given.data ?? "").length > MESSAGE_LIMIT) {
    throw new Refusal(21, `a message is at most ${MESSAGE_LIMIT} bytes`);
  }
  const letter = { ...given, entry: entryOf(given, settings) };
  // No later block is longer than the first.
  bufferOf(cutIntoBlocks(letter, settings, station)[0], station, settings);
  return letter;
}
