/**
 * Sending and receiving blocks, once for all three roles. A role says how it differs in its `Rules`, and works out
 * the line state from each `Outcome`.
 *
 * The receiver answers a block with its next call: ACK1 for the first, then ACK0 and ACK1 in turn. The sender never
 * repeats a block on a guess. After silence it asks with ENQ, which makes the receiver repeat its last reply; the
 * block goes out again only if that reply shows that it was refused or missed.
 */
import { ERROR, type ErrorNumber } from "../../base/errors.ts";
import type { Procedure } from "../procedure.ts";
import { type Delivery, type Link, MCW_BYTES } from "../protocol.ts";
import type { Settings } from "../settings.ts";
import { bytesPerFill, encodeBlock, encodeSequence } from "./encoder.ts";
import { formatOf } from "./format.ts";
import type { Frame, Sequence } from "./frame.ts";
import {
  type Action,
  causeOf,
  type EventKind,
  type LineEvent,
  type Outcome,
  type Retry,
  retry,
  runTable,
  SILENCE,
  type Table,
} from "./turn.ts";

export type Ack = "ACK0" | "ACK1";
export type Codes = Partial<Record<EventKind, ErrorNumber>>;

/** Where the three roles differ. The counts are of events in a row, and do not use up the retry counter. */
export interface Rules {
  /** Events that end the transmission in any wait. */
  readonly endings: Codes;
  /** Further events that end the transmission, but only while a block is awaited. */
  readonly endingsOfInput?: Codes;
  /** How many WACKs to a block are answered with ENQ before 174. */
  readonly wacks: number;
  /** How many ENQs to a block are answered with ENQ before 166. */
  readonly enqsToBlock: number;
  /** How many times ENQ fetches our last reply before 166. */
  readonly enqsForReply: number;
  /** How many TTDs are answered with NAK before 173. Left out, they use up the retry counter. */
  readonly ttds?: number;
  /** The events after which the old ACK, in answer to our ENQ, proves that the block was missed. */
  readonly lossProvedAfter: readonly EventKind[];
  /** ENQ in answer to a text reply asks for that reply again. */
  readonly enqFetchesTextReply: boolean;
  /** A wrong answer to WACK or TTD is retried, and does not end the call at once. */
  readonly retriesDelays: boolean;
  /** What CONTROL 20 reports by a number of its own. */
  readonly monitored: Codes;
}

/** What a supervisor and a tributary have in common. */
export const MULTIPOINT_RULES: Omit<Rules, "endings" | "wacks"> = {
  enqsToBlock: 0,
  enqsForReply: Infinity,
  lossProvedAfter: ["silence"],
  enqFetchesTextReply: false,
  retriesDelays: false,
  monitored: { ENQ: ERROR.ENQ_RECEIVED },
};

/** What the exchange needs of its station. */
export interface Channel {
  readonly link: Link;
  settings(): Settings;
  rules(): Rules;
  sendForReply(wire: Uint8Array): Procedure<void>;
  listen(limitMs?: number): Procedure<Frame | undefined>;
  mayHaveEarlyFrame(): boolean;
  delivery(): Delivery;
  setDelivery(delivery: Delivery): void;
}

function otherAck(ack: Ack): Ack {
  return ack === "ACK0" ? "ACK1" : "ACK0";
}

export class Exchange {
  /** The acknowledgment of our next block; undefined accepts either. */
  expected: Ack | undefined;
  /** The acknowledgment of the latest block, or of the bid or select before the first one. */
  owed: Ack = "ACK0";
  #lastReply: { sequence: Sequence; id?: Uint8Array } = { sequence: "NAK" };
  /** Some copy of the block being sent may have arrived, whatever becomes of the later ones. */
  #inDoubt = false;
  /** The last reply, if we had asked for it again with ENQ. If it crossed that ENQ on the wire, it will come twice. */
  #repeatableReply: EventKind | undefined;

  constructor(private readonly channel: Channel) {}

  get settings(): Settings {
    return this.channel.settings();
  }

  get link(): Link {
    return this.channel.link;
  }

  *send(sequence: Sequence, id?: Uint8Array): Procedure<void> {
    yield* this.transmit(encodeSequence(formatOf(this.settings), sequence, id));
  }

  *transmit(wire: Uint8Array): Procedure<void> {
    yield* this.channel.sendForReply(wire);
  }

  /** Sends a sequence that ENQ will fetch again. */
  *reply(sequence: Sequence, id?: Uint8Array): Procedure<void> {
    this.#lastReply = { sequence, id };
    yield* this.send(sequence, id);
  }

  /** The next event. What would be delivered, and does not fit `readCount`, is a long block. */
  *listen(readCount = Infinity, limitMs?: number): Procedure<LineEvent> {
    const frame = yield* this.channel.listen(limitMs);
    if (!frame) return SILENCE;
    const isDeliverable = frame.kind === "block" || frame.kind.startsWith("id ");
    if (!isDeliverable && frame.kind !== "long block") return frame;
    if (isDeliverable && frame.message.length + MCW_BYTES <= readCount) return frame;
    this.link.count("textErrors");
    return { kind: "long block", message: frame.message };
  }

  /** Runs a table against the line, with a fresh retry counter. */
  *runTable(table: Table, readCount?: number): Procedure<Outcome> {
    let timedOut = false;
    const noting: Table = (event) => {
      timedOut ||= event.kind === "silence";
      return table(event);
    };
    const listen = () => this.#repeatableReply ? this.#listenPastEcho(readCount) : this.listen(readCount);
    const outcome = yield* runTable(noting, listen, this.settings.retries, this.link);
    const kind = outcome.event?.kind;
    this.#repeatableReply = timedOut && (kind === "ACK0" || kind === "ACK1" || kind === "RVI") ? kind : undefined;
    return outcome;
  }

  /**
   * Skips the second copy of a reply, good or garbled, that came while we were still sending and so cannot be the
   * answer. Asking about it would leave two answers under way, and if both were NAK the block would arrive twice.
   */
  *#listenPastEcho(readCount?: number): Procedure<LineEvent> {
    const repeatable = this.#repeatableReply;
    this.#repeatableReply = undefined;
    const early = this.channel.mayHaveEarlyFrame() ? yield* this.listen(readCount, 0) : SILENCE;
    return [repeatable, "garbled", "silence"].includes(early.kind) ? yield* this.listen(readCount) : early;
  }

  /** The last row of a table: the end of the transmission, or else a retry that ends in 172. */
  otherwise(event: LineEvent, action?: Action, limit?: number): Outcome | Retry {
    const ending = this.channel.rules().endings[event.kind];
    return ending ? { error: ending } : retry(ERROR.BAD_RESPONSE, action, limit);
  }

  /** Takes a good block. It is acknowledged by the next call, with `ack`. */
  deliver(message: Uint8Array, ack: Ack = otherAck(this.owed)): Outcome {
    this.owed = ack;
    this.link.count("messagesReceived");
    this.link.buffersInUse(1);
    return { error: ERROR.OK, message };
  }

  /** Sends `reply`, and waits for the next block. */
  *receiveBlock(readCount: number, reply: Sequence, id?: Uint8Array): Procedure<Outcome> {
    const rules = this.channel.rules();
    let mayFollowBid = false;
    yield* this.reply(reply, id);
    return yield* this.runTable((event) => {
      const ending = rules.endingsOfInput?.[event.kind] ?? rules.endings[event.kind];
      // After NAK, to a block or to TTD, the sender is giving up with more to send.
      if (ending) return this.#lastReply.sequence === "NAK" ? { error: ending } : { error: ending, endedInOrder: true };
      switch (id && event.kind === "id ENQ" ? "ENQ" : event.kind) {
        case "block":
          return mayFollowBid ? { ...this.deliver(event.message), mayFollowBid } : this.deliver(event.message);
        case "ENQ":
          mayFollowBid ||= this.#lastReply.sequence === "ACK0";
          return retry(ERROR.ENQ_RECEIVED, this.send(this.#lastReply.sequence, this.#lastReply.id), rules.enqsForReply);
        case "bad block":
          return retry(ERROR.NAK_LIMIT, this.reply("NAK"));
        case "TTD":
          return retry(ERROR.NAK_LIMIT, this.reply("NAK"), rules.ttds);
        case "long block":
          return retry(ERROR.OVERRUN, this.reply("NAK"));
        case "silence":
          return retry(ERROR.TIMED_OUT);
        default:
          // No NAK: if this was a garbled ENQ, it would fetch an accepted block a second time.
          return this.otherwise(event);
      }
    }, readCount);
  }

  /** Sends the first copy of what a WRITE or WRITEREAD carries. */
  sendFirstCopy(wire: Uint8Array): Procedure<void> {
    this.#inDoubt = false;
    return this.sendCopy(wire);
  }

  *sendCopy(wire: Uint8Array): Procedure<void> {
    if (this.channel.delivery() === "unknown") this.#inDoubt = true;
    this.channel.setDelivery("unknown");
    yield* this.transmit(wire);
  }

  /** The far end has what we sent. Only a block counts as a message. */
  accepted(isBlock = true): void {
    if (isBlock && this.channel.delivery() !== "yes") this.link.count("messagesSent");
    this.channel.setDelivery("yes");
  }

  /** The far end does not have the latest copy. */
  refused(): void {
    if (this.channel.delivery() === "unknown" && !this.#inDoubt) this.channel.setDelivery("no");
  }

  /** The far end may have accepted the block with a reply that was garbled. A later NAK does not disprove that. */
  mayHaveAccepted(): void {
    this.#inDoubt = true;
  }

  /**
   * Sends a block and waits for its acknowledgment. With a `readCount`, a block may come in place of that.
   * `isReply`: our block itself stands in place of an acknowledgment.
   */
  *sendBlock(message: Uint8Array, readCount?: number, isReply = false): Procedure<Outcome> {
    const rules = this.channel.rules();
    const wire = encodeBlock(formatOf(this.settings), message, bytesPerFill(this.settings, this.link));
    const ask = () => this.send("ENQ");
    // After WACK the far end has the block, whatever it says later.
    const again = () => this.channel.delivery() === "yes" ? ask() : this.sendCopy(wire);
    const acknowledged = (error: ErrorNumber, ack: Ack): Outcome => {
      this.accepted();
      this.expected = otherAck(ack);
      return { error };
    };
    let previous: EventKind | undefined;
    yield* this.sendFirstCopy(wire);
    return yield* this.runTable((event) => {
      const askedAfterLoss = previous !== undefined && rules.lossProvedAfter.includes(previous);
      previous = event.kind;
      switch (event.kind) {
        case "ACK0":
        case "ACK1":
          if (event.kind === (this.expected ?? event.kind)) return acknowledged(ERROR.OK, event.kind);
          if (askedAfterLoss) this.refused();
          return retry(ERROR.WRONG_ACK, askedAfterLoss ? again() : ask());
        case "RVI":
          return acknowledged(ERROR.RVI_RECEIVED, this.expected ?? "ACK1");
        case "WACK":
          this.accepted();
          return retry(ERROR.WACK_TO_TEXT, ask(), rules.wacks);
        case "NAK":
          this.refused();
          return retry(ERROR.NAK_LIMIT, again());
        case "silence":
          return retry(this.#unanswered(), ask());
        case "ENQ":
          return isReply && rules.enqFetchesTextReply
            ? retry(ERROR.ENQ_RECEIVED, again())
            : retry(ERROR.ENQ_RECEIVED, ask(), rules.enqsToBlock);
        case "block":
        case "bad block":
        case "long block":
          this.mayHaveAccepted();
          return readCount === undefined ? retry(ERROR.OVERRUN, ask()) : this.#textReply(event);
        default:
          return this.otherwise(event, ask());
      }
    }, readCount);
  }

  #textReply(event: Frame): Outcome | Retry {
    if (event.kind === "bad block") return retry(ERROR.NAK_LIMIT, this.reply("NAK"));
    this.accepted();
    return event.kind === "block" ? this.deliver(event.message, "ACK1") : retry(ERROR.OVERRUN, this.reply("NAK"));
  }

  #unanswered(): ErrorNumber {
    return this.settings.errDiff ? ERROR.TIMED_OUT : ERROR.NO_RESPONSE;
  }

  /** CONTROL 14: one WACK, which the sender answers with ENQ. */
  *delayReply(): Procedure<Outcome> {
    const limit = this.channel.rules().retriesDelays ? undefined : 0;
    yield* this.send("WACK");
    return yield* this.runTable((event) => {
      if (event.kind === "ENQ") return { error: ERROR.OK };
      return event.kind === "silence" ? retry(ERROR.TIMED_OUT) : this.otherwise(event, undefined, limit);
    });
  }

  /** CONTROL 16: TTD, which the receiver answers with NAK. */
  *delayBlock(): Procedure<Outcome> {
    const { retriesDelays } = this.channel.rules();
    yield* this.send("TTD");
    return yield* this.runTable((event) => {
      if (event.kind === "NAK") return { error: ERROR.OK };
      if (event.kind === "silence") {
        return retry(retriesDelays ? this.#unanswered() : ERROR.NO_RESPONSE, this.send("TTD"));
      }
      return this.otherwise(event, this.send("TTD"), retriesDelays ? undefined : 0);
    });
  }

  /** CONTROL 20: names the next event, and answers nothing. */
  *monitor(): Procedure<Outcome> {
    const { endings, monitored } = this.channel.rules();
    const event = yield* this.listen();
    const error = event.kind === "silence" ? ERROR.TIMED_OUT : endings[event.kind] ?? monitored[event.kind];
    return error ? { error, event } : { error: ERROR.BAD_RESPONSE, event, detail: causeOf(event) };
  }
}
