/** Takes a line's request to the node that has the line, and waits while none has. */
import { ERROR, Refusal } from "../../base/errors.ts";
import type { Notifier, WaitLimit } from "../../base/notifier.ts";
import { StoreFailure } from "../../store/failure.ts";
import type { NodeRow } from "../../store/membership.ts";
import { LEASE_MS } from "./lease.ts";
import { isBoundTo, type Member } from "./member.ts";
import { NotHere, Unanswered } from "./refusals.ts";

/** Long enough for a lease to lapse, and the line to be taken up. */
export const TAKEOVER_WAIT_MS = LEASE_MS + 1500;

export interface Errand<T> extends WaitLimit {
  /** It came from another node, and so goes no further. */
  readonly isForwarded: boolean;
  /** It changes nothing, so it may go to the next owner too if one does not answer. */
  readonly onlyReads: boolean;
  here(): Promise<T>;
  /** Rejects with `NotHere` or `Unanswered`. */
  there(node: NodeRow): Promise<T>;
}

export interface Standing {
  readonly isTrusted: boolean;
  /** Why this node cannot tell who has a line, or wait for that to change. */
  readonly whyNotReady: string | undefined;
  readonly news: Notifier;
}

/** `unknown`: there is no such line. `between`: it is changing nodes. */
type Whereabouts = "here" | "unknown" | "between" | NodeRow;

export class Router {
  constructor(private readonly member: Member, private readonly standing: Standing) {}

  #locate(name: string): Whereabouts {
    const { self, directory, lines, host: { catalogue } } = this.member;
    const [entry, owner, allowed] = [directory.entry(name), directory.ownerOf(name), directory.allowedFor(name)];
    // A line that only one node may run is where it was, whatever has become of the store.
    const isKnown = this.standing.isTrusted || (allowed?.length === 1 && entry.node === allowed[0]);
    if (!isKnown) return "between";
    if (lines.isServing(entry)) return "here";
    const isComingBack = isBoundTo(self, allowed) && catalogue.find(name);
    if (owner && owner.run !== self.run && !isComingBack) return owner;
    return entry.definition ? "between" : "unknown";
  }

  /** Waits for an owner for the errand's `waitMs`, or `leastWaitMs` if that is longer. */
  async run<T>(name: string, errand: Errand<T>, leastWaitMs = TAKEOVER_WAIT_MS): Promise<T> {
    const { self, directory, lines, host: { clock } } = this.member;
    const deadline = clock.now() + Math.max(errand.waitMs, leastWaitMs);
    let [hasLooked, obstacle] = [false, ""];
    while (true) {
      const where = this.#locate(name);
      const mayTry = typeof where === "object" ? !errand.isForwarded : where === "here" || hasLooked;
      if (mayTry && where !== "between") {
        try {
          return await (typeof where === "object" ? errand.there(where) : this.#tryHere(errand));
        } catch (error) {
          if (!hasDoneNothing(error, errand) || (errand.isForwarded && error instanceof NotHere)) throw error;
          obstacle = error.message;
        }
      }
      this.#checkCanWait(errand);
      if (!hasLooked) {
        await directory.refresh();
        hasLooked = true;
        continue;
      }
      if (errand.isForwarded && directory.entry(name).run !== self.run) {
        throw new NotHere(`line ${name} is not on node ${self.name}`);
      }
      const trouble = lines.troubleOf(name);
      if (trouble) throw new Refusal(ERROR.LINE_DOWN, `node ${self.name} cannot take line ${name} up: ${trouble}`);
      if (clock.now() >= deadline || errand.signal?.aborted) {
        throw new Refusal(ERROR.LINE_DOWN, `no node answers for line ${name} yet${obstacle && `: ${obstacle}`}`);
      }
      await this.standing.news.next({ waitMs: deadline - clock.now(), signal: errand.signal });
    }
  }

  /** A command that defines a line chooses its node. */
  async #tryHere<T>(errand: Errand<T>): Promise<T> {
    try {
      return await errand.here();
    } catch (error) {
      if (!(error instanceof NotHere) || !error.node || errand.isForwarded) throw error;
      return await errand.there(error.node);
    }
  }

  /** The node that passed a request on may be better off, and can wait for the line's next owner. */
  #checkCanWait({ isForwarded }: Errand<unknown>): void {
    const reason = this.standing.whyNotReady;
    if (!reason) return;
    throw isForwarded ? new NotHere(reason) : new StoreFailure({ kind: "unavailable", reason, inDoubt: false });
  }
}

function hasDoneNothing(error: unknown, { onlyReads }: Errand<unknown>): error is Error {
  if (error instanceof StoreFailure) return error.kind === "fenced";
  return error instanceof NotHere || (error instanceof Unanswered && onlyReads);
}
