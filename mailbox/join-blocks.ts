/** Joining received blocks into one message. */
import { concat } from "../base/bytes.ts";
import { PROTOCOLS } from "../protocols/registry.ts";
import type { Settings } from "../protocols/settings.ts";
import { joinBoundaries } from "./block-boundaries.ts";
import { type FileHeader, fileOf } from "./file-intake.ts";
import type { Received } from "./inbox.ts";

/** One block of a message, or several in a row that have been joined. */
export interface Part extends Received {
  /** On the first part of a file, whose `data` is then blocks as they came. */
  readonly file?: FileHeader;
  /** Its text is this protocol's records, which say where messages end. */
  readonly recordsOf?: Settings["protocol"];
}

export function spellingOf({ protocol, code, codePage, parity }: Settings): Part["spelling"] {
  return PROTOCOLS[protocol].wireBytesOf && { protocol, code, codePage, parity };
}

function bytesOf({ text = "", data }: Part): Uint8Array {
  if (data) return data;
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

function wireBytesOf(part: Part): Uint8Array {
  const { transparent, spelling } = part;
  return transparent || !spelling ? bytesOf(part) : PROTOCOLS[spelling.protocol].wireBytesOf!(bytesOf(part), spelling);
}

/** Transparent text cannot be translated, so beside it ordinary text goes back to the bytes that the wire had. */
function joinBodies(parts: readonly Part[]): Pick<Part, "text" | "data" | "transparent"> {
  if (parts.some(({ transparent }) => transparent)) {
    return { text: undefined, data: concat(...parts.map(wireBytesOf)), transparent: true };
  }
  const first = parts.find(({ data }) => data);
  if (first) return { text: undefined, data: concat(...parts.map(bytesOf)), transparent: first.transparent };
  return { text: parts.map(({ text = "" }) => text).join("") };
}

/** Keeps every heading, so that joining in steps gives the same as joining at once. */
export function joinParts(parts: readonly Part[]): Part {
  if (parts.length === 1) return parts[0];
  const headings = parts.flatMap(({ heading, laterHeadings = [] }) =>
    heading === undefined ? [] : [heading].concat(laterHeadings)
  );
  return {
    ...parts[0],
    ...joinBodies(parts),
    boundaries: parts[0].transmission === undefined ? undefined : joinBoundaries(parts),
    spelling: parts.find(({ spelling }) => spelling)?.spelling,
    heading: headings[0],
    laterHeadings: headings.slice(1),
    possibleDuplicate: parts.some(({ possibleDuplicate }) => possibleDuplicate),
    incomplete: parts.some(({ incomplete }) => incomplete) || undefined,
  };
}

export function joinMessage(parts: readonly Part[], isCutShort: boolean): Received {
  const { spelling, file, recordsOf: _recordsOf, laterHeadings = [], ...message } = joinParts(parts);
  const differing = laterHeadings.filter((heading) => heading !== message.heading);
  return {
    ...message,
    ...file && fileOf(file, message.data!),
    spelling: message.transparent ? spelling : undefined,
    laterHeadings: differing.length > 0 ? differing : undefined,
    incomplete: isCutShort || message.incomplete,
  };
}
