/**
 * Commits the changes of all lines, one group at a time, each group as one call of `commit_group`. The server has all
 * of a statement before it takes a lock, so a node that is paused or cut off holds none.
 *
 * A connection that is lost during a commit leaves its outcome unknown. Groups are numbered, and nothing more is
 * committed until the server has said whether that number was, and has made sure that it never will be otherwise. If
 * it was, the lines in it were told that it failed, and so are out of date.
 *
 * Each group also names the last one that was committed. A server that lacks that one has gone back in time, as after
 * a failover to a standby that was behind. It refuses the group, and then all lines are out of date.
 */
import { concat } from "../../base/bytes.ts";
import { STORE_CLOSED, StoreFailure } from "../failure.ts";
import { RETRY_MS, type Server } from "./server.ts";

/** A group ends with the change that takes it past either of these. */
const [GROUP_BYTES, GROUP_CHANGES] = [4 * 1024 * 1024, 1000];
/** A crash leaves its writer's row behind. One that is still running makes its row again. */
export const FORGET_WRITER_AFTER_DAYS = 30;
/** For so long a missing row surely means a lost commit. */
const WRITER_KEPT_MS = (FORGET_WRITER_AFTER_DAYS - 1) * 86_400_000;

/** One case of `commit_group`, and its values. */
export interface Change {
  readonly kind: string;
  readonly line?: string;
  readonly epoch?: number;
  readonly [value: string]: unknown;
}

/** Whoever keeps in memory what its changes have stored. */
export interface Author {
  /** Its changes are refused. */
  readonly isOutdated: boolean;
  outdate(hasLostChanges: boolean): void;
}

interface QueuedChange {
  readonly change: Change;
  readonly author: Author | undefined;
  readonly outcome: PromiseWithResolvers<void>;
}

interface Unsettled {
  readonly authors: ReadonlySet<Author | undefined>;
  /** What its changes were refused with. */
  readonly failure: StoreFailure;
}

/** The changes as JSON, in which each body is a place among the bodies. */
class Group {
  readonly queued: QueuedChange[] = [];
  readonly #documents: string[] = [];
  readonly #bodies: Uint8Array[] = [];
  #bodyBytes = 0;
  #documentBytes = 0;

  get isFull(): boolean {
    return this.queued.length >= GROUP_CHANGES || this.#bodyBytes + this.#documentBytes >= GROUP_BYTES;
  }

  add(queued: QueuedChange): this {
    const document = JSON.stringify(
      queued.change,
      (_, value) => value instanceof Uint8Array ? this.#place(value) : value,
    );
    this.queued.push(queued);
    this.#documents.push(document);
    this.#documentBytes += document.length;
    return this;
  }

  #place(body: Uint8Array): { from: number; size: number } {
    const from = this.#bodyBytes + 1;
    this.#bodies.push(body);
    this.#bodyBytes += body.length;
    return { from, size: body.length };
  }

  get values(): [changes: string, bodies: Uint8Array] {
    return [`[${this.#documents}]`, this.#bodies.length === 1 ? this.#bodies[0] : concat(...this.#bodies)];
  }
}

export class Committer {
  onFailure: (failure: StoreFailure) => void = () => {};
  readonly #writer = crypto.randomUUID();
  #lastGroup = 0;
  #committed: { readonly group: number; readonly at: number } | undefined;
  /** By line. Weakly, since nobody tells the store that a line is done with. */
  readonly #authors = new Map<string, WeakRef<Author>>();
  #queue: QueuedChange[] = [];
  #draining: Promise<void> | undefined;
  /** The last group, while its outcome is unknown. */
  #inDoubt: Unsettled | undefined;
  #settling: ReturnType<typeof setTimeout> | undefined;
  #isClosed = false;

  constructor(private readonly server: Server) {}

  commit(change: Change, author?: Author): Promise<void> {
    if (this.#isClosed) return Promise.reject(new StoreFailure(STORE_CLOSED));
    const outcome = Promise.withResolvers<void>();
    this.#queue.push({ change, author, outcome });
    this.#drainSoon();
    return outcome.promise;
  }

  /** From now on this is who holds the line's state in memory. */
  register(line: string, author: Author): void {
    this.#authors.set(line, new WeakRef(author));
  }

  /** Resolves once the outcome of every change so far is known, and rejects if it cannot be for now. */
  async settled(): Promise<void> {
    if (this.#draining || this.#inDoubt) await this.commit({ kind: "nothing" });
  }

  #drainSoon(): void {
    this.#draining ??= Promise.resolve().then(() => this.#drain());
  }

  async #drain(): Promise<void> {
    clearTimeout(this.#settling);
    do {
      if (this.#inDoubt && !await this.#settle(this.#inDoubt)) break;
      const group = new Group();
      let taken = 0;
      while (taken < this.#queue.length && !group.isFull) this.#admit(this.#queue[taken++], group);
      this.#queue.splice(0, taken);
      if (group.queued.length > 0) await this.#send(group);
    } while (this.#queue.length > 0);
    this.#draining = undefined;
    if (this.#queue.length > 0) this.#drainSoon();
    else if (this.#inDoubt && !this.#isClosed) this.#settling = setTimeout(() => this.#drainSoon(), RETRY_MS);
  }

  #admit(queued: QueuedChange, group: Group): void {
    if (!queued.author?.isOutdated) return void group.add(queued);
    const reason = `line ${queued.change.line} is reading its state again`;
    queued.outcome.reject(new StoreFailure({ kind: "unavailable", reason, inDoubt: false }));
  }

  async #send(group: Group): Promise<void> {
    let fenced: number[];
    try {
      const sql = "SELECT commit_group($1, $2, $3, $4, $5) fenced";
      [{ fenced }] = await this.server.query<{ fenced: number[] }>("commit", sql, [
        this.#writer,
        ++this.#lastGroup,
        ...group.values,
        this.#committed && Date.now() - this.#committed.at < WRITER_KEPT_MS ? this.#committed.group : 0,
      ]);
      this.#noteCommitted();
    } catch (error) {
      return this.#failed(group.queued, error as StoreFailure);
    }
    group.queued.forEach((queued, index) => {
      if (!fenced.includes(index)) return queued.outcome.resolve();
      const reason = `line ${queued.change.line} has passed to another owner`;
      this.#refuse(queued, new StoreFailure({ kind: "fenced", reason, inDoubt: false }));
    });
  }

  #noteCommitted(): void {
    this.#committed = { group: this.#lastGroup, at: Date.now() };
  }

  async #failed(queued: readonly QueuedChange[], failure: StoreFailure): Promise<void> {
    if (failure.kind === "lost") {
      this.#committed = undefined;
      for (const author of this.#authors.values()) author.deref()?.outdate(true);
    }
    if (failure.inDoubt) {
      failure.wasKept = undefined;
      this.#inDoubt = { authors: new Set(queued.map(({ author }) => author)), failure };
    }
    if (queued.length === 1 || !["rejected", "damaged"].includes(failure.kind)) {
      return queued.forEach((each) => this.#refuse(each, failure));
    }
    // One that cannot be stored must not fail the others.
    for (const each of queued) {
      if (this.#inDoubt) this.#refuse(each, new StoreFailure({ ...this.#inDoubt.failure }));
      else await this.#sendAlone(each);
    }
  }

  async #sendAlone(queued: QueuedChange): Promise<void> {
    const group = new Group();
    this.#admit(queued, group);
    if (group.queued.length > 0) await this.#send(group);
  }

  #refuse({ outcome }: QueuedChange, failure: StoreFailure): void {
    outcome.reject(failure);
    this.onFailure(failure);
  }

  /** It always writes, so its own commit shows that a synchronous standby has the group too. */
  async #settle({ authors, failure }: Unsettled): Promise<boolean> {
    try {
      const [{ is_committed }] = await this.server.query<{ is_committed: boolean }>(
        "commit",
        `INSERT INTO writers (writer, last_group) VALUES ($1, $2)
         ON CONFLICT (writer) DO UPDATE SET last_group = $2 RETURNING committed_group = $2 is_committed`,
        [this.#writer, this.#lastGroup],
      );
      this.#inDoubt = undefined;
      failure.wasKept = is_committed;
      if (is_committed) {
        this.#noteCommitted();
        for (const author of authors) author?.outdate(false);
      }
      return true;
    } catch (error) {
      // What an author in doubt asks for next may be a repeat of what was kept.
      for (const queued of this.#queue.splice(0)) {
        this.#refuse(queued, new StoreFailure({ ...error as StoreFailure, inDoubt: authors.has(queued.author) }));
      }
      return false;
    }
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    while (this.#draining) await this.#draining;
    clearTimeout(this.#settling);
    if (this.#lastGroup === 0 || this.#inDoubt) return;
    await this.server.query("commit", "DELETE FROM writers WHERE writer = $1", [this.#writer]).catch(() => {});
  }
}
