/** Winning and yielding a point-to-point line: the tables for bids, with and without IDs. */
import { ERROR } from "../../base/errors.ts";
import type { Procedure } from "../procedure.ts";
import type { Exchange } from "./exchange.ts";
import { isOrdinary } from "./frame.ts";
import { type Action, type LineEvent, type Outcome, type Retry, retry, runTable } from "./turn.ts";

/** SWIFT's fixed limits, which the retry count does not change. */
export const SWIFT_DELAYS = 30;
export const SWIFT_ENQS = 3;

/** A link that does not count retries. Waiting for a bid sends nothing again, so it is no retry in the statistics. */
function withoutRetryCount({ link }: Exchange): Parameters<typeof runTable>[3] {
  return { count: (counter) => counter === "retries" || link.count(counter) };
}

/** What a bid means to a station that is waiting for one; undefined if the event is no bid. */
export function takeBid(event: LineEvent, needsId: boolean): Outcome | undefined {
  if (event.kind === "id ENQ") return { error: ERROR.OK, message: event.message };
  if (event.kind === "ENQ") {
    return needsId ? { error: ERROR.NO_ID, detail: "the caller bid without an ID" } : { error: ERROR.OK };
  }
}

/** An ID that is too long for the read count is a long block too, but has no opening character. */
function isGoodBlock({ kind, message }: LineEvent): boolean {
  return kind === "block" || (kind === "long block" && !isOrdinary(message[0]));
}

/** Waits for a bid, and sends nothing. A bid with an ID is delivered, for the application to judge. */
export function awaitBid(exchange: Exchange, readCount: number, needsId: boolean): Procedure<Outcome> {
  const { swift, retries } = exchange.settings;
  const table = (event: LineEvent): Outcome | Retry => {
    switch (event.kind) {
      case "silence":
        return retry(ERROR.TIMED_OUT);
      case "block":
      case "bad block":
      case "long block":
        if (needsId && isGoodBlock(event)) return { error: ERROR.NO_ID, detail: "the caller sent a block and no ID" };
        return retry(swift ? ERROR.TIMED_OUT : event.kind === "long block" ? ERROR.OVERRUN : ERROR.BAD_RESPONSE);
      default:
        return takeBid(event, needsId) ?? exchange.otherwise(event);
    }
  };
  return runTable(table, () => exchange.listen(readCount), retries, withoutRetryCount(exchange));
}

function answerToBid(exchange: Exchange, event: LineEvent, bidAgain: Action): Outcome | Retry {
  const { swift, station } = exchange.settings;
  switch (event.kind) {
    case "ACK0":
      return { error: ERROR.OK };
    case "silence":
      return retry(ERROR.NO_RESPONSE, bidAgain);
    case "ENQ":
    case "id ENQ":
      return station === "secondary" ? YIELDED : retry(ERROR.ENQ_RECEIVED, bidAgain, swift ? SWIFT_ENQS : undefined);
    case "EOT":
      return { error: ERROR.EOT_TO_BID };
    case "NAK":
      return { error: ERROR.NAK_TO_BID };
    case "WACK":
      return retry(ERROR.WACK_TO_BID, bidAgain, swift ? SWIFT_DELAYS : undefined);
    case "ACK1":
      return retry(ERROR.WRONG_ACK, bidAgain);
    case "block":
    case "bad block":
    case "long block":
      return retry(ERROR.OVERRUN, bidAgain);
    default:
      return exchange.otherwise(event, bidAgain);
  }
}

export const YIELDED: Outcome = {
  error: ERROR.ENQ_RECEIVED,
  detail: "the primary station is bidding: READ to accept its bid",
};

/** Ends with 0 when the line is ours. */
export function* bid(exchange: Exchange): Procedure<Outcome> {
  yield* exchange.send("ENQ");
  return yield* exchange.runTable((event) => answerToBid(exchange, event, exchange.send("ENQ")));
}

/** The caller's half of ID exchange. Its ID is its bid, and the answer is delivered. */
export function* bidWithId(exchange: Exchange, id: Uint8Array, readCount: number): Procedure<Outcome> {
  yield* exchange.send("ENQ", id);
  return yield* exchange.runTable((event) => {
    switch (event.kind) {
      case "id ACK0":
      case "id NAK":
        return { error: ERROR.OK, message: event.message };
      case "id WACK":
      case "WACK":
        return retry(ERROR.NO_ID, waitAndBidAgain(exchange, id));
      case "block":
        return exchange.deliver(event.message, "ACK1");
      case "ACK0":
        return { error: ERROR.NO_ID, detail: "the called station answered without an ID" };
      default:
        return answerToBid(exchange, event, exchange.send("ENQ", id));
    }
  }, readCount);
}

function* waitAndBidAgain(exchange: Exchange, id: Uint8Array): Action {
  const { clock } = exchange.link;
  const deadline = clock.now() + exchange.settings.timeoutMs;
  while (clock.now() < deadline) {
    const event = yield* exchange.listen(Infinity, deadline - clock.now());
    if (event.kind === "silence") break;
    if (event.kind === "DLE EOT") return { error: ERROR.DISCONNECT_RECEIVED };
  }
  yield* exchange.send("ENQ", id);
}
