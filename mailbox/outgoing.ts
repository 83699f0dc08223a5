/** A message to send: checking it when it is posted, and cutting it into blocks. */
import { ERROR, Refusal } from "../base/errors.ts";
import { bufferOf, checkPayload } from "../lines/calls/check-call.ts";
import type { LineSettings } from "../lines/config/attribute.ts";
import { MESSAGE_LIMIT } from "../lines/config/mailbox-options.ts";
import type { Blocks, Payload, TinetRequest } from "../protocols/payload.ts";
import { MCW_BYTES, type Station } from "../protocols/protocol.ts";
import { PROTOCOLS } from "../protocols/registry.ts";
import { type Addressed, chooseStation } from "./addresses.ts";

export interface OutgoingMessage extends Pick<Payload, "text" | "data" | "heading">, TinetRequest, Addressed {}

/** The longest message, framing and all, that one block carries. */
function blockRoom(settings: LineSettings): number {
  const { maxCount, farBufferBytes } = PROTOCOLS[settings.protocol];
  const farBuffer = farBufferBytes?.(settings) ?? Infinity;
  return Math.min(maxCount(settings) - MCW_BYTES, settings.mailbox?.blockBytes ? Infinity : farBuffer);
}

/** Each block's payload: ETB ends all but the last, and the first has the heading. Refuses what the line cannot carry. */
export function cutIntoBlocks(given: Payload, settings: LineSettings, station: Station): Blocks {
  const { longMessages, records } = PROTOCOLS[settings.protocol];
  if (records) return records.blocksOf(given, settings, settings.mailbox?.blockBytes);
  const { message } = station.compose(given);
  const outgoing: Payload = longMessages === "stream" ? { data: message } : given;
  const body = outgoing.text ?? outgoing.data;
  if (body === undefined || longMessages === "refused") return { length: 1, at: () => outgoing };
  const hasEtb = longMessages === "etb";
  const room = blockRoom(settings) - (message.length - body.length);
  if (room < Math.min(body.length, 1)) throw new Refusal(ERROR.BAD_COUNT, "heading: it leaves no room in a block");
  const roomOfHeading = hasEtb && outgoing.heading !== undefined ? 1 + outgoing.heading.length : 0;
  const most = settings.mailbox?.blockBytes ?? Infinity;
  const [firstBytes, laterBytes] = [Math.min(room, most), Math.min(room + roomOfHeading, most)];
  const length = body.length <= firstBytes ? 1 : 1 + Math.ceil((body.length - firstBytes) / laterBytes);
  const endOf = (index: number) => index < 0 ? 0 : firstBytes + index * laterBytes;
  return {
    length,
    at(index) {
      const [from, to] = [endOf(index - 1), endOf(index)];
      return {
        ...outgoing,
        ...typeof body === "string" ? { text: body.slice(from, to) } : { data: body.subarray(from, to) },
        heading: index === 0 || !hasEtb ? outgoing.heading : undefined,
        end: hasEtb && index + 1 < length ? "ETB" : undefined,
      };
    },
  };
}

/** Refuses a message that this line could never send. Gives it with its station settled. */
export function checkOutgoing(given: OutgoingMessage, settings: LineSettings, station: Station): OutgoingMessage {
  if (settings.readOnly || settings.unit === "read") throw new Refusal(ERROR.NOT_OFFERED, "this line only receives");
  checkPayload(given, "text, data and hex");
  if ((given.text ?? given.data ?? "").length > MESSAGE_LIMIT) {
    throw new Refusal(ERROR.BAD_COUNT, `a message is at most ${MESSAGE_LIMIT} bytes`);
  }
  const outgoing = { ...given, ...chooseStation(settings, given) };
  const { address: _address, addressKind: _addressKind, ...payload } = outgoing;
  // No later block is longer than the first.
  bufferOf(cutIntoBlocks(payload, settings, station).at(0), station, settings);
  return outgoing;
}
