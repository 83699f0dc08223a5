/** Multileaving: no bids and no alternation. Each side answers whatever it receives with a block or ACK0. */
import { ERROR } from "../../base/errors.ts";
import type { Procedure } from "../procedure.ts";
import { bytesPerFill, encodeBlock, encodeSequence } from "./encoder.ts";
import type { Exchange } from "./exchange.ts";
import { formatOf } from "./format.ts";
import type { KeptBlocks } from "./kept-blocks.ts";
import { sequenceIn } from "./message.ts";
import { causeOf, type Outcome, retry } from "./turn.ts";

/** What a multileaving application may send in place of a block. */
export const MULTILEAVING_SEQUENCES = ["ACK0", "NAK", "EOT", "SOH ENQ"] as const;

/** Sends `buffer`, and takes the oldest kept block or else the answer. With no buffer it only listens. */
export function* multileave(
  exchange: Exchange,
  kept: KeptBlocks,
  readCount: number,
  buffer?: Uint8Array,
): Procedure<Outcome> {
  const tooLong = kept.tooLongFor(readCount);
  if (tooLong) return tooLong;
  const format = formatOf(exchange.settings);
  const sequence = buffer && sequenceIn(buffer, MULTILEAVING_SEQUENCES);
  const fill = bytesPerFill(exchange.settings, exchange.link);
  const wire = buffer && (sequence ? encodeSequence(format, sequence) : encodeBlock(format, buffer, fill));
  const again = () => wire && exchange.sendCopy(wire);
  if (wire) yield* exchange.sendFirstCopy(wire);
  if (kept.count > 0) return kept.take();
  return yield* exchange.runTable((event) => {
    const { message } = event;
    switch (event.kind) {
      case "block":
      case "ACK0":
        if (wire) exchange.accepted(!sequence);
        return event.kind === "block" ? exchange.deliver(message) : { error: ERROR.OK, message };
      case "SOH ENQ":
      case "ENQ":
        return { error: ERROR.ENQ_RECEIVED, message };
      case "EOT":
        return { error: ERROR.EOT_RECEIVED, message };
      case "DLE EOT":
        return { error: ERROR.DISCONNECT_RECEIVED };
      case "NAK":
        exchange.refused();
        return retry(sequence === "SOH ENQ" ? ERROR.NAK_TO_BID : ERROR.NAK_LIMIT, again());
      case "bad block":
      case "long block":
      case "ACK1":
        exchange.mayHaveAccepted();
        return retry(
          event.kind === "ACK1" ? ERROR.WRONG_ACK : event.kind === "bad block" ? ERROR.NAK_LIMIT : ERROR.OVERRUN,
          exchange.send("NAK"),
        );
      case "silence":
        return retry(ERROR.TIMED_OUT, again());
      default:
        return { error: ERROR.BAD_RESPONSE, message, detail: causeOf(event) };
    }
  }, readCount);
}
