/** The registry row of Burroughs point-to-point. */
import { spell } from "../ascii.ts";
import { maxTransfer, MODEM_CONTROLS } from "../protocol.ts";
import type { JudgedFrame, Protocol } from "../row.ts";
import { CONTENTION, intermediateBlockSize, word } from "../setmode.ts";
import type { Settings } from "../settings.ts";
import { Decoder, type Frame } from "./decoder.ts";
import { explain } from "./message.ts";
import { Burroughs, CONTROLS } from "./station.ts";
import { codingOf } from "./wire.ts";

const JUDGMENTS: Partial<Record<Frame["kind"], JudgedFrame["kind"]>> = {
  message: "block",
  damaged: "bad block",
  other: "noise",
};

function inWords({ kind, characters }: Frame): string {
  if (kind === "message" || kind === "damaged") {
    return `${spell(characters)}, ${kind === "message" ? "check ok" : "bad check"}`;
  }
  return kind === "other" ? spell(characters) : kind;
}

function describe(wire: Uint8Array, settings: Settings): string {
  const decoder = new Decoder(codingOf(settings));
  const words = [...wire].flatMap((byte) => decoder.take(settings.synchronous ? byte : byte & 0x7f) ?? []).map(inWords);
  if (decoder.inFrame) words.push(`${spell(decoder.breakOff().characters)}, cut short`);
  return words.join(", then ") || `noise: ${spell(wire)}`;
}

function judgeFrames(wire: Uint8Array, settings: Settings): JudgedFrame[] {
  const decoder = new Decoder(codingOf(settings));
  return [...wire].flatMap((byte, at): JudgedFrame[] => {
    const frame = decoder.take(byte);
    return frame ? [{ kind: JUDGMENTS[frame.kind] ?? "sequence", end: at + 1 }] : [];
  });
}

export const burroughs: Protocol = {
  title: "Burroughs point-to-point",
  timing: "either",
  isAlwaysAscii: true,
  defaults: { code: "ascii", blockCheck: "lrc" },
  defaultsWhen: { asynchronous: { speed: 1200, dataBits: 7, parity: "even" } },
  rules: [{ key: "code", reason: "burroughs is always ascii", isBroken: ({ code }) => code !== "ascii" }],
  calls: ["read", "write", "control", "haltpoll"],
  controls: { ...MODEM_CONTROLS, ...CONTROLS },
  refusingControls: [CONTROLS.eot, CONTROLS.hangup],
  modes: { 16: [word(CONTENTION)], 17: [intermediateBlockSize] },
  minWriteCount: 3,
  discipline: "contention",
  multipoint: false,
  longMessages: "etb",
  subtype: () => 13,
  maxCount: maxTransfer,
  createStation: (settings, link) => new Burroughs(settings, link),
  explain,
  describe,
  judgeFrames,
};
