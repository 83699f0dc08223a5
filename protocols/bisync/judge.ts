/** What wire bytes would be to a line with given settings, for finding the settings that a far end has. */
import type { JudgedFrame } from "../row.ts";
import type { Settings } from "../settings.ts";
import { Decoder } from "./decoder.ts";
import { formatOf } from "./format.ts";
import { type Frame, PAD } from "./frame.ts";

function kindOf({ kind }: Frame): JudgedFrame["kind"] {
  if (kind === "block" || kind === "bad block") return kind;
  return kind === "garbled" || kind === "long block" ? "noise" : "sequence";
}

export function judgeFrames(wire: Uint8Array, settings: Settings): JudgedFrame[] {
  const format = formatOf(settings);
  const decoder = new Decoder(format);
  const frames: JudgedFrame[] = [];
  for (let end = 0; end < wire.length;) {
    end = decoder.decode(wire, end);
    const { frame, frameBytes } = decoder;
    if (!frame) break;
    const isBare = !format.enveloped && kindOf(frame) === "sequence";
    // With no pad to end it, text such as a banner ends at any `-` or `7`, which are ENQ and EOT in EBCDIC.
    const followsText = isBare && frameBytes > frame.message.length;
    // Without an envelope the decoder passes over SYNs, but a far end that sends them also needs them.
    const hasUnwantedSyns = !format.enveloped && wire[end - frameBytes - 1] === format.code.syn;
    // A check of one byte may match the first of two.
    const hasLongerCheck = frame.kind === "block" && format.check.length === 1 && (wire[end] ?? PAD) !== PAD &&
      wire[end] !== format.code.syn;
    frames.push({ kind: hasUnwantedSyns || followsText ? "noise" : hasLongerCheck ? "bad block" : kindOf(frame), end });
  }
  if (!format.enveloped && decoder.progress > 0 && !decoder.inBlock) frames.push({ kind: "noise", end: wire.length });
  return frames;
}
