/** Sends the moves of many lines to the store together, one statement at a time. */
import type { Membership, Move, NodeRow } from "../../store/membership.ts";
import type { Directory, Entry } from "./directory.ts";

/** A statement holds its locks against the lines' commits, so it is kept short. */
const MOST_MOVES = 1000;

/** To `node`, or to nobody. */
export function moveOf({ line, epoch, home, startAs }: Entry, node: NodeRow | undefined): Move {
  return { line, epoch, home, startAs, node: node?.name ?? null, run: node?.run ?? null };
}

export class Mover {
  #waiting: { readonly move: Move; readonly outcome: PromiseWithResolvers<boolean> }[] = [];
  #isSending = false;

  constructor(
    private readonly run: string,
    private readonly membership: Membership,
    private readonly directory: Directory,
  ) {}

  /** Says whether the move was made, once the directory shows that. After a rejection it may yet be made. */
  move(move: Move): Promise<boolean> {
    const outcome = Promise.withResolvers<boolean>();
    this.#waiting.push({ move, outcome });
    if (!this.#isSending) queueMicrotask(() => this.#send());
    this.#isSending = true;
    return outcome.promise;
  }

  async #send(): Promise<void> {
    while (this.#waiting.length > 0) {
      const group = this.#takeGroup();
      try {
        const moved = new Set(await this.membership.place(this.run, group.map(({ move }) => move)));
        await this.directory.refresh();
        for (const { move, outcome } of group) outcome.resolve(moved.has(move.line));
      } catch (error) {
        for (const { outcome } of group) outcome.reject(error);
      }
    }
    this.#isSending = false;
  }

  /** A second move of a line waits for the next statement, so that each gets its own answer. */
  #takeGroup() {
    const lines = new Set<string>();
    const { now = [], later = [] } = Object.groupBy(
      this.#waiting,
      ({ move: { line } }) => lines.size < MOST_MOVES && !lines.has(line) && lines.add(line) ? "now" : "later",
    );
    this.#waiting = later;
    return now;
  }
}
