/** The standard's timers, and a sender's waits for the answer to a bid or a frame. */
import type { Procedure } from "../procedure.ts";
import type { InputQueue } from "./input-queue.ts";

/** As multiples of the standard's 15 s for a reply, which is `timeoutMs`. */
export const TIMEOUTS = {
  reply: 1,
  nextFrame: 2,
  afterBusy: 2 / 3,
  afterYielding: 4 / 3,
  afterInterrupt: 1,
  /** The instrument's pause when both have bid, and the wait for a proper reply behind a garbled one. */
  pause: 1 / 15,
} as const;

export type Wait = keyof typeof TIMEOUTS;

/** The time at which a wait that began now would end. */
type EndOf = (wait: Wait) => number;

/** `frame`: the far end is in mid-transfer and waits for a reply, which the EOT after a failed bid would be. */
export function* awaitBidAnswer(
  input: InputQueue,
  endOf: EndOf,
  wait: "reply" | "pause",
): Procedure<"ACK" | "NAK" | "ENQ" | "frame" | "silence"> {
  const deadline = endOf(wait);
  let heardEndOfFrame = false;
  while (true) {
    const kind = (yield* input.next(() => deadline))?.kind;
    if (kind === "ACK" || kind === "NAK" || (kind === "ENQ" && wait === "reply")) return kind;
    if (kind === "STX" || (!kind && heardEndOfFrame)) return "frame";
    if (!kind) return "silence";
    if (kind === "end" || kind === "EOT") heardEndOfFrame = kind === "end";
  }
}

export function* awaitReply(input: InputQueue, endOf: EndOf): Procedure<"ACK" | "NAK" | "EOT" | "garbled" | "silence"> {
  let [deadline, isGarbled] = [endOf("reply"), false];
  while (true) {
    const kind = (yield* input.next(() => deadline))?.kind;
    if (kind === "ACK" || kind === "NAK" || kind === "EOT") return kind;
    if (!kind) return isGarbled ? "garbled" : "silence";
    if (!isGarbled) [deadline, isGarbled] = [endOf("pause"), true];
  }
}
