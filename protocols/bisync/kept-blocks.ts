/**
 * Multileaving's blocks that came between calls. A buffer that is sent again after silence can draw a second answer,
 * and whatever we send next acknowledges it, so the far end will not repeat it.
 */
import { ERROR } from "../../base/errors.ts";
import { type Link, MCW_BYTES } from "../protocol.ts";
import type { Frame } from "./frame.ts";
import type { Outcome } from "./turn.ts";

/** As many answers as one call can draw, with the highest retry count. */
const MOST_BLOCKS = 256;

const OVERFLOW: Outcome = {
  error: ERROR.OVERRUN,
  detail: `more than ${MOST_BLOCKS} blocks came between calls, and some are lost here`,
};

export class KeptBlocks {
  #outcomes: Outcome[] = [];
  #sawDamage = false;

  constructor(private readonly link: Link) {}

  get count(): number {
    return this.#outcomes.length;
  }

  keep({ kind, message }: Frame): void {
    if (kind === "bad block" || kind === "long block") this.#sawDamage = true;
    if (kind !== "block") return;
    if (this.count < MOST_BLOCKS) return void this.#outcomes.push({ error: ERROR.OK, message });
    this.link.count("noBuffer");
    if (this.#outcomes.at(-1) !== OVERFLOW) this.#outcomes.push(OVERFLOW);
  }

  /** The call's outcome if the oldest block does not fit it. The block then stays. */
  tooLongFor(readCount: number): Outcome | undefined {
    const needed = MCW_BYTES + (this.#outcomes[0]?.message?.length ?? 0);
    if (needed > readCount) {
      return { error: ERROR.OVERRUN, detail: `a block is waiting that needs a read count of ${needed}` };
    }
  }

  take(): Outcome {
    const outcome = this.#outcomes.shift()!;
    if (outcome.message) this.link.count("messagesReceived");
    return outcome;
  }

  /** If a damaged block came between calls, says so in the next outcome that has no `detail` of its own. */
  notingDamage(outcome: Outcome): Outcome {
    if (!this.#sawDamage || outcome.detail) return outcome;
    this.#sawDamage = false;
    return { ...outcome, detail: "a damaged block came between calls, and the far end may not repeat it" };
  }
}
