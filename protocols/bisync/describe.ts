/** Frames in words, for the trace and for the `detail` of a failed call. */
import { hex, spell } from "../ascii.ts";
import type { Settings } from "../settings.ts";
import { Decoder } from "./decoder.ts";
import { formatOf } from "./format.ts";
import { type Frame, SEQUENCES } from "./frame.ts";
import { dataStart } from "./message.ts";

const MOST_SHOWN_BYTES = 120;
const MOST_SHOWN_FRAMES = 8;

function spellBlock({ message, fault }: Frame): string {
  const closing = fault === "aborted" ? 0 : 1;
  const body = message.subarray(0, Math.min(message.length - closing, MOST_SHOWN_BYTES));
  const firstData = dataStart(body) ?? body.length;
  const omitted = message.length - closing - body.length;
  return [
    spell(body.subarray(0, firstData)),
    ...Array.from(body.subarray(firstData), hex),
    ...omitted > 0 ? [`(${omitted} more)`] : [],
    closing ? spell(message.subarray(-1)) : "ENQ",
  ].join(" ");
}

function spellFrame(frame: Frame, isChecked: boolean): string {
  const { kind, message } = frame;
  if (kind in SEQUENCES) return kind;
  if (kind === "block") return spellBlock(frame) + (isChecked ? ", check ok" : "");
  if (kind === "bad block") return `${spellBlock(frame)}, ${frame.fault}`;
  if (kind === "long block") return `${spellBlock(frame)}, too long`;
  if (kind === "id ACK0" || kind === "id WACK") return `${spell(message.subarray(0, -2))} ${kind.slice(3)}`;
  const shown = spell(message.subarray(0, MOST_SHOWN_BYTES));
  return kind === "garbled" ? `garbled ${shown}`.trim() : shown;
}

/** Any wire bytes in words, such as `EOT, "PA" ENQ` or `STX "HELLO" ETX, check ok`. */
export function describe(wire: Uint8Array, settings: Settings): string {
  const format = formatOf(settings);
  const decoder = new Decoder(settings.protocol === "bisync-supervisor" ? { ...format, names: "addresses" } : format);
  const words: string[] = [];
  // A tributary's trace has an address that followed EOT, with no SYNs between, as a record of its own.
  if (format.names === "addresses" && !wire.includes(format.code.syn)) {
    decoder.decode(Uint8Array.of(format.code.syn, format.code.syn), 0);
  }
  let at = 0;
  while (at < wire.length && words.length < MOST_SHOWN_FRAMES) {
    at = decoder.decode(wire, at);
    const frame = decoder.frame ?? decoder.abandon();
    if (frame) words.push(spellFrame(frame, format.enveloped));
  }
  if (at < wire.length - 1) words.push(`${wire.length - at} more bytes`);
  return words.join(", ") || `noise, ${wire.length} ${wire.length === 1 ? "byte" : "bytes"}`;
}
