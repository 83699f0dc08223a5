/** A message to send: checking it when it is posted, and cutting it into blocks. */
import { ERROR, Refusal } from "../base/errors.ts";
import { bufferOf, checkPayload } from "../lines/calls/check-call.ts";
import type { LineSettings } from "../lines/config/attribute.ts";
import { MESSAGE_LIMIT } from "../lines/config/mailbox-options.ts";
import type { Device, FileContent } from "../protocols/files.ts";
import type { Blocks, Payload, TinetRequest } from "../protocols/payload.ts";
import { MCW_BYTES, type Station } from "../protocols/protocol.ts";
import { PROTOCOLS } from "../protocols/registry.ts";
import { refuseOtherFields } from "../protocols/text.ts";
import { type Addressed, chooseStation } from "./addresses.ts";
import { type BlockContent, type Boundaries, hasTransmissions, packBlocks, unpackBlocks } from "./block-boundaries.ts";
import { firstBlockOf } from "./outgoing-file.ts";

const FORMS = "text, data and hex";

interface Outgoing extends Pick<Payload, "text" | "data" | "heading">, TinetRequest, Addressed {
  readonly device?: Device;
  /** EOT follows it, although more is queued. */
  readonly endTransmission?: boolean;
}

/** A message as a service gives it. */
export interface PostedMessage extends Outgoing {
  readonly blocks?: readonly BlockContent[];
}

/** A message as it is stored. */
export interface OutgoingMessage extends Outgoing {
  /** Its `data` is the blocks that were given, end to end. */
  readonly boundaries?: Boundaries;
  /** It was posted as a file, so it must not go as anything else. */
  readonly isFile?: true;
}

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

/** The blocks that the service gave. Refuses all of them if one cannot go as it is. */
function givenBlocks(blocks: readonly BlockContent[], rest: Payload, settings: LineSettings, station: Station): Blocks {
  const { length } = blocks;
  const at = (index: number): Payload => ({
    ...rest,
    ...blocks[index],
    heading: index === 0 ? rest.heading : undefined,
    end: index + 1 < length ? "ETB" : undefined,
  });
  const most = settings.mailbox?.blockBytes ?? Infinity;
  blocks.forEach(({ text, data }, index) =>
    inBlock(index, () => {
      if ((text ?? data)!.length > most) throw new Refusal(ERROR.BAD_COUNT, `it is over blockBytes, which is ${most}`);
      bufferOf(at(index), station, settings);
    })
  );
  return { length, at };
}

function inBlock(index: number, check: () => void): void {
  try {
    check();
  } catch (error) {
    throw error instanceof Refusal ? new Refusal(error.error, `blocks[${index}]: ${error.message}`) : error;
  }
}

function refusal(field: string, reason: string): Refusal {
  return new Refusal(ERROR.BAD_PARAMETER, `${field}: ${reason}`);
}

/** The file that a message is, if it was posted as one or the line has an emulation. */
export function fileIn(message: OutgoingMessage, settings: LineSettings): FileContent | undefined {
  const { isFile, endTransmission: _always, boundaries, ...file } = message;
  if (!isFile && !settings.mailbox?.emulation) return;
  if (boundaries) throw refusal("blocks", "not for a file, whose blocks the emulation makes");
  refuseOtherFields(file, ["text", "data", "device"], "a file");
  return file;
}

/** Of a message that is no file. Refuses what the line, as it is now, cannot carry. */
export function blocksOf(message: OutgoingMessage, settings: LineSettings, station: Station): Blocks {
  const { address: _address, addressKind: _kind, endTransmission, boundaries, device, ...payload } = message;
  if (device) throw refusal("device", "needs mailbox.emulation");
  if ((boundaries || endTransmission) && !hasTransmissions(settings)) {
    throw refusal(boundaries ? "blocks" : "endTransmission", `not for a ${settings.protocol} line`);
  }
  if (!boundaries) return cutIntoBlocks(payload, settings, station);
  const { data, ...rest } = payload;
  return givenBlocks(unpackBlocks(data!, boundaries), rest, settings, station);
}

function asStored({ blocks, ...message }: PostedMessage): OutgoingMessage {
  if (!blocks) return message;
  if ((message.text ?? message.data) !== undefined) {
    throw new Refusal(ERROR.BAD_PARAMETER, "give only one of text, data and blocks");
  }
  blocks.forEach((block, index) => inBlock(index, () => checkPayload(block, FORMS)));
  return { ...message, ...packBlocks(blocks) };
}

export function asPosted({ isFile: _isFile, boundaries, ...message }: OutgoingMessage): PostedMessage {
  return boundaries ? { ...message, data: undefined, blocks: unpackBlocks(message.data!, boundaries) } : message;
}

/** Refuses a message that this line could never send, short of reading all of a file. Gives it with its station. */
export function checkOutgoing(posted: PostedMessage, settings: LineSettings, station: Station): OutgoingMessage {
  if (settings.readOnly || settings.unit === "read") throw new Refusal(ERROR.NOT_OFFERED, "this line only receives");
  const given = asStored(posted);
  checkPayload(given, FORMS);
  if ((given.text ?? given.data ?? "").length > MESSAGE_LIMIT) {
    throw new Refusal(ERROR.BAD_COUNT, `a message is at most ${MESSAGE_LIMIT} bytes`);
  }
  const isFile = settings.mailbox?.emulation ? true : undefined;
  const outgoing: OutgoingMessage = { ...given, ...chooseStation(settings, given), isFile };
  const file = fileIn(outgoing, settings);
  // Where it is cut into blocks, no later one is longer than the first.
  bufferOf(file ? firstBlockOf(file, settings) : blocksOf(outgoing, settings, station).at(0), station, settings);
  return outgoing;
}
