/** Where the blocks of a message begin. A message is stored as one body, with the size and kind of each block beside it. */
import type { CodeSettings } from "../protocols/protocol.ts";
import { PROTOCOLS } from "../protocols/registry.ts";
import type { Settings } from "../protocols/settings.ts";
import { decodeText } from "../protocols/text.ts";

/** The most blocks of a message whose boundaries are given or kept: enough for 16 MiB in blocks of 64 bytes. */
export const MOST_LISTED_BLOCKS = 262_144;

const KIND = { text: "t", data: "d", transparent: "x" } as const;

export interface BlockContent {
  readonly text?: string;
  readonly data?: Uint8Array;
  readonly transparent?: boolean;
}

export interface Boundaries {
  readonly sizes: readonly number[];
  /** A letter of `KIND` for each block. */
  readonly kinds: string;
}

/** Of a received file, and of a message that has too many blocks to list. */
export const UNLISTED: Boundaries = { sizes: [], kinds: "" };

/** How ordinary text was spelled on the wire. */
export type Spelling = CodeSettings & Pick<Settings, "protocol">;

/** A received message, or some of its blocks in a row. With no `boundaries` it is one block. */
interface Bounded extends BlockContent {
  readonly boundaries?: Boundaries;
}

/** Whether ETB joins a message's blocks, and EOT ends a run of messages. */
export function hasTransmissions({ protocol }: Pick<Settings, "protocol">): boolean {
  const { longMessages, discipline, records } = PROTOCOLS[protocol];
  return longMessages === "etb" && discipline !== "unacknowledged" && !records;
}

function kindOf({ data, transparent }: BlockContent): string {
  return transparent ? KIND.transparent : data ? KIND.data : KIND.text;
}

function* piecesOf<Body extends string | Uint8Array>(
  body: Body,
  { sizes, kinds }: Boundaries,
): Generator<[Body, string]> {
  let from = 0;
  for (const [index, size] of sizes.entries()) yield [body.slice(from, from += size) as Body, kinds[index]];
}

/** Blocks to send as one body, with their text as UTF-8. */
export function packBlocks(blocks: readonly BlockContent[]): { data: Uint8Array; boundaries: Boundaries } {
  const encoder = new TextEncoder();
  const bodies = blocks.map(({ text, data }) => data ?? encoder.encode(text));
  const sizes = bodies.map(({ length }) => length);
  const data = new Uint8Array(sizes.reduce((sum, size) => sum + size, 0));
  let offset = 0;
  for (const body of bodies) {
    data.set(body, offset);
    offset += body.length;
  }
  return { data, boundaries: { sizes, kinds: blocks.map(kindOf).join("") } };
}

export function unpackBlocks(data: Uint8Array, boundaries: Boundaries): BlockContent[] {
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  return Array.from(
    piecesOf(data, boundaries),
    ([data, kind]) => kind === KIND.text ? { text: decoder.decode(data) } : { data },
  );
}

function boundariesOf(part: Bounded): Boundaries {
  return part.boundaries ?? { sizes: [(part.data ?? part.text ?? "").length], kinds: kindOf(part) };
}

export function joinBoundaries(parts: readonly Bounded[]): Boundaries {
  const all = parts.map(boundariesOf);
  const count = all.reduce((sum, { sizes }) => sum + (sizes.length || Infinity), 0);
  if (count > MOST_LISTED_BLOCKS) return UNLISTED;
  return { sizes: all.flatMap(({ sizes }) => sizes), kinds: all.map(({ kinds }) => kinds).join("") };
}

/** The reverse of the protocol's `wireBytesOf`. */
function translationOf(spelling: Spelling): (wire: Uint8Array) => Uint8Array {
  const characters = Uint8Array.from({ length: 256 }, (_, character) => character);
  const spelled = PROTOCOLS[spelling.protocol].wireBytesOf!(characters, spelling);
  const table = characters.map((byte) => spelled.indexOf(byte));
  return (wire) => wire.map((byte) => table[byte]);
}

/** The blocks of a received message, each as it came. `spelling` is given if the message is wire bytes throughout. */
export function receivedBlocks(message: Bounded, spelling: Spelling | undefined): BlockContent[] | undefined {
  const boundaries = boundariesOf(message);
  if (boundaries.sizes.length === 0) return;
  const translate = spelling && translationOf(spelling);
  return Array.from(piecesOf(message.data ?? message.text ?? "", boundaries), ([piece, kind]) => {
    if (typeof piece === "string") return { text: piece, transparent: false };
    if (kind === KIND.transparent) return { data: piece, transparent: true };
    const data = translate?.(piece) ?? piece;
    return kind === KIND.text ? { text: decodeText(data), transparent: false } : { data, transparent: false };
  });
}
