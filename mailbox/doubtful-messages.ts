/**
 * Marking repeats where a sender starts a message afresh: under a new header, and perhaps without the records that it
 * takes for saved. So a repeat need not look like the original.
 *
 * A message is doubtful if it is incomplete, or its sender did not show that it heard the last acknowledgment. The
 * next message is marked whatever it says, and so is any of the few after that which begins with the doubtful one.
 */
import { crc32 } from "node:zlib";
import type { RecordMessage } from "../protocols/record-format.ts";
import { type UnconfirmedBlocks, UNKNOWN_DIGEST } from "../store/line-store.ts";

/** How many messages after a doubtful one may be its repeat. */
const WATCHED_MESSAGES = 8;
/** So many of its first records are known apart, to tell a repeat that is cut short itself. */
const KNOWN_RECORDS = 8;
/** They are stored among the stations' unconfirmed blocks, under a name that is too long to be an address. */
const STORED_AS = "the doubtful messages of the whole line";

/** It holds digests only, since it outlasts the message. A clash of digests only marks what need not have been. */
interface Doubt {
  readonly length: number;
  readonly digest: number;
  readonly records: readonly number[];
  /** The messages that have come since, and how many may. */
  readonly seen: number;
  readonly watched: number;
}

function firstRecordsOf(body: string): number[] {
  return body.split("\r", KNOWN_RECORDS + 1).slice(0, -1).map((record) => crc32(record));
}

function doubtOf(body: string, watched = WATCHED_MESSAGES): Doubt {
  return { length: body.length, digest: crc32(body), records: firstRecordsOf(body), seen: 0, watched };
}

function mayRepeat({ body, isWhole }: RecordMessage, { length, digest, records, seen }: Doubt): boolean {
  if (seen === 0) return true;
  if (body.length >= length) return crc32(body.slice(0, length)) === digest;
  return !isWhole && firstRecordsOf(body).every((record, index) => record === records[index]);
}

/** It never changes, so a commit that fails leaves no trace. */
export class DoubtfulMessages {
  constructor(
    private readonly doubts: readonly Doubt[] = [],
    /** Those of the whole messages that the latest block ended, until its sender's next word. */
    private readonly unconfirmed: readonly Doubt[] = [],
  ) {}

  static fromStored(stored: UnconfirmedBlocks): DoubtfulMessages {
    const numbers = [...stored.get(STORED_AS) ?? []];
    // Every message begins with the empty one.
    if (numbers[0] === UNKNOWN_DIGEST) return new DoubtfulMessages([doubtOf("")]);
    const doubts: Doubt[] = [];
    while (numbers.length > 0) {
      const [length, digest, seen, watched, records] = numbers.splice(0, 5);
      doubts.push({ length, digest, seen, watched, records: numbers.splice(0, records) });
    }
    return new DoubtfulMessages(doubts);
  }

  /** For the next run, which cannot learn what became of the latest acknowledgment. */
  toStored(): [address: string, numbers: number[]] {
    const numbersOf = (it: Doubt) => [it.length, it.digest, it.seen, it.watched, it.records.length, ...it.records];
    return [STORED_AS, this.#all.flatMap(numbersOf)];
  }

  get #all(): readonly Doubt[] {
    return [...this.doubts, ...this.unconfirmed];
  }

  /** Judges the messages that one block, or the end of a transmission, has ended. */
  judge(messages: readonly RecordMessage[]): { marks: boolean[]; after: DoubtfulMessages } {
    let doubts = this.#all;
    const marks = messages.map((message) => {
      const isMarked = doubts.some((doubt) => mayRepeat(message, doubt));
      doubts = doubts.map((doubt) => ({ ...doubt, seen: doubt.seen + 1 })).filter((it) => it.seen < it.watched);
      if (!message.isWhole) doubts = [...doubts, doubtOf(message.body)];
      return isMarked;
    });
    // They share one acknowledgment, so they may all come again. Of too many to tell apart, any message may be one.
    const bodies = messages.filter(({ isWhole }) => isWhole).map(({ body }) => body);
    const watched = WATCHED_MESSAGES + messages.length - 1;
    const unconfirmed = (bodies.length > WATCHED_MESSAGES ? [""] : bodies).map((body) => doubtOf(body, watched));
    return { marks, after: new DoubtfulMessages(doubts, unconfirmed) };
  }

  /** The sender has shown that it heard the latest acknowledgment, or the moment for that has passed. */
  acknowledged(wasHeard: boolean): DoubtfulMessages {
    return this.unconfirmed.length === 0 ? this : new DoubtfulMessages(wasHeard ? this.doubts : this.#all);
  }
}
