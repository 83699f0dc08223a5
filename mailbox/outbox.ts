/**
 * The stored messages that a line is to send, and their states.
 *
 * `sending` is committed before the first byte goes out, and the outcome before anything else does. So after a crash
 * a `queued` message was surely not sent, and a `sending` one may have been, which makes it `in-doubt`.
 */
import type { Clock } from "../base/clock.ts";
import { ERROR, ERRORS, Refusal } from "../base/errors.ts";
import { Notifier, type WaitLimit } from "../base/notifier.ts";
import { CommandRefusal, KeyReuseRefusal } from "../base/refusal.ts";
import { type Idempotency, RequestLog } from "../lines/calls/idempotency.ts";
import type { LineSettings } from "../lines/config/attribute.ts";
import { type MailboxOptions, optionsOf } from "../lines/config/mailbox-options.ts";
import { removeInSteps } from "../store/failure.ts";
import type { LineStore, OutboxRow, OutboxState, StoredMailbox } from "../store/line-store.ts";
import { whyUnreachable } from "./addresses.ts";
import type { MailboxLine } from "./mailbox-line.ts";
import { OutboxContents } from "./outbox-contents.ts";
import { OutboxDepth } from "./outbox-depth.ts";
import { OutboxRetention, PRUNE_ROWS } from "./outbox-retention.ts";
import { found, isFinished, NO_ENTRY, queueOf, stationOf } from "./outbox-rows.ts";
import type { OutgoingMessage } from "./outgoing.ts";
import { Queues } from "./queues.ts";
import { MOST_RECENT_FAILURES, RecentFailures } from "./recent-failures.ts";
import type { RecoveryFlag } from "./recovery-flags.ts";
import { toStored } from "./stored-form.ts";
import { afterTry, CUT_OFF, type Verdict } from "./verdict.ts";

const KEPT_REQUEUE_KEYS = 256;
const WITHDRAWABLE: readonly OutboxState[] = ["queued", "delivered", "failed", "in-doubt"];

export class Outbox {
  readonly queues = new Queues();
  readonly failures = new RecentFailures();
  readonly requeues = new RequestLog(KEPT_REQUEUE_KEYS);
  /** The messages that are queued, being sent or in doubt: those that count against the limits. */
  readonly #held = new Map<number, OutboxRow>();
  /** Posts whose commit is under way, by Idempotency-Key. */
  readonly #posting = new Map<string, Promise<unknown>>();
  /** Messages that a request is withdrawing or requeueing. */
  readonly #changing = new Set<number>();
  readonly #news: Notifier;
  readonly depth = new OutboxDepth();
  readonly contents: OutboxContents;
  /** Since this outbox was loaded. */
  deliveredCount = 0;
  #lastId: number;
  /** When a message last ended, or came to an empty outbox. */
  #movedAt = 0;
  #progress: { readonly id: number; readonly bytes: number } | undefined;
  readonly #retention: OutboxRetention;

  constructor(
    private readonly line: MailboxLine,
    private readonly store: LineStore,
    stored: Pick<StoredMailbox, "lastId" | "held" | "failedBytes">,
    private readonly clock: Clock,
    private readonly onQueued: () => void,
  ) {
    this.#news = new Notifier(clock);
    this.contents = new OutboxContents(line, store);
    this.#lastId = stored.lastId;
    for (const row of stored.held) this.#adopt(row);
    this.depth.failedBytes = stored.failedBytes;
    const retained = {
      retentionMs: () => this.#options.retentionMs,
      lastId: () => this.#lastId,
      // One may have been requeued since the store listed it.
      remove: (ids: readonly number[]) => this.#remove(ids.filter((id) => !this.#held.has(id))),
    };
    this.#retention = new OutboxRetention(retained, store, clock);
    if (this.#lastId > 0) this.#retention.pruneLater();
    if (stored.failedBytes > 0) this.#recallFailures();
  }

  /** If the store fails here, the line's health says so in its own way. */
  async #recallFailures(): Promise<void> {
    const rows = await this.store.newestOutgoing(MOST_RECENT_FAILURES).catch(() => []);
    const finished = rows.filter(({ id, finished_at }) => finished_at !== null && !this.#held.has(id));
    for (const row of finished.sort((a, b) => a.finished_at! - b.finished_at!)) this.failures.note(row.id, row);
  }

  /** Messages are queued, and for so long none has ended and none is being sent. */
  hasWaited(ms: number): boolean {
    return this.depth.outbox > 0 && this.clock.now() - this.#movedAt >= ms &&
      !this.#held.values().some(({ state }) => state === "sending");
  }

  get lastId(): number {
    return this.#lastId;
  }

  queued(id: number): OutboxRow | undefined {
    const row = this.#held.get(id);
    return row?.state === "queued" ? row : undefined;
  }

  get #options(): MailboxOptions {
    return optionsOf(this.line.settings.mailbox);
  }

  /** An unfinished or in-doubt message that can reach its station, and could not under `next`. */
  strandedBy(next: LineSettings): OutboxRow | undefined {
    return this.#held.values().find((row) => !this.#unreachable(row) && whyUnreachable(next, stationOf(row)));
  }

  /** What becomes of a message for a station that the line does not have. */
  #unreachable(row: OutboxRow): OutboxRow | undefined {
    const detail = whyUnreachable(this.line.settings, stationOf(row));
    return detail === undefined
      ? undefined
      : this.judged(row, { arrived: "never", error: ERROR.NOT_OFFERED, detail, counts: false });
  }

  #hold(id: number, row: OutboxRow | undefined): void {
    this.failures.note(id, row);
    if (this.depth.outbox === 0 || (row && isFinished(row.state))) this.#movedAt = this.clock.now();
    const former = this.#held.get(id);
    if (former) this.depth.tally(former, -1);
    if (!row || row.state === "delivered" || row.state === "failed") return void this.#held.delete(id);
    this.#held.set(id, row);
    this.depth.tally(row, 1);
  }

  /** Takes in a row that has been committed. */
  #adopt(row: OutboxRow): void {
    this.#hold(row.id, row);
    if (row.state === "queued") this.queues.add(queueOf(row), row.id);
    this.#news.notify();
  }

  /** Stores a message, unless the key has been seen. `check` may refuse it, or settle its station. */
  async post(
    check: () => OutgoingMessage,
    resendInDoubt: boolean | undefined,
    idempotency?: Idempotency,
  ): Promise<OutboxRow> {
    if (!idempotency) return await this.#add(check(), resendInDoubt);
    const { key, fingerprint } = idempotency;
    while (this.#posting.has(key)) await this.#posting.get(key);
    const posted = this.store.outgoingByKey(key).then((earlier) => {
      if (earlier && earlier.fingerprint !== fingerprint) throw new KeyReuseRefusal();
      return earlier ?? this.#add(check(), resendInDoubt, idempotency);
    });
    this.#posting.set(key, posted.catch(() => {}).finally(() => this.#posting.delete(key)));
    return await posted;
  }

  async #add(
    message: OutgoingMessage,
    resendInDoubt: boolean | undefined,
    idempotency?: Idempotency,
  ): Promise<OutboxRow> {
    const { entry = NO_ENTRY, address = null, addressKind = null, ...outgoing } = message;
    const stored = toStored(outgoing);
    this.depth.checkRoom(stored.body.length, this.#options);
    const row: OutboxRow = {
      id: ++this.#lastId,
      entry,
      address,
      address_kind: addressKind,
      state: "queued",
      tries: 0,
      doubted: 0,
      error: null,
      detail: null,
      size: stored.body.length,
      resend_in_doubt: resendInDoubt === undefined ? null : Number(resendInDoubt),
      idempotency_key: idempotency?.key ?? null,
      fingerprint: idempotency?.fingerprint ?? null,
      queued_at: Date.now(),
      finished_at: null,
    };
    this.#hold(row.id, row);
    try {
      await this.store.post(row, stored);
    } catch (error) {
      this.#hold(row.id, undefined);
      throw error;
    }
    this.#adopt(row);
    if (this.queues.oldest(queueOf(row)) === row.id) this.contents.keep(row, stored);
    this.onQueued();
    return row;
  }

  /** The message, once it has finished or the wait has run out. */
  async find(id: number, waitLimit: WaitLimit): Promise<OutboxRow> {
    const isSettled = (row: OutboxRow | undefined) => !row || isFinished(row.state);
    return found(await this.#news.watch(() => this.#held.get(id) ?? this.store.outgoingById(id), isSettled, waitLimit));
  }

  /** The message that was posted with this Idempotency-Key, while it is kept. */
  findByKey(key: string): Promise<OutboxRow | undefined> {
    return this.store.outgoingByKey(key);
  }

  /** Oldest first. With neither `state` nor `after`, the newest `limit`. */
  list(state: OutboxState | undefined, after: number | undefined, limit: number): Promise<OutboxRow[]> {
    return state || after !== undefined
      ? this.store.listOutgoing(state, after ?? 0, limit)
      : this.store.newestOutgoing(limit);
  }

  async #change(
    id: number,
    verb: string,
    allowed: OutboxState[],
    action: (row: OutboxRow) => Promise<void>,
  ): Promise<void> {
    // Before the store is read, so that no other request changes the message meanwhile.
    const isFirst = !this.#changing.has(id);
    this.#changing.add(id);
    try {
      const row = found(this.#held.get(id) ?? await this.store.outgoingById(id));
      const isClaimed = row.state === "queued" && allowed.includes("queued") &&
        !(isFirst && this.queues.remove(queueOf(row), id));
      if (isClaimed || !allowed.includes(row.state) || !isFirst) {
        throw new CommandRefusal(
          "wrong-state",
          `message ${id} is ${isClaimed ? "sending" : row.state}, and cannot be ${verb}`,
        );
      }
      await action(row).catch((error) => {
        this.#adopt(row);
        throw error;
      }).finally(this.onQueued);
    } finally {
      if (isFirst) this.#changing.delete(id);
    }
  }

  /** Forgets a message that is not being sent, and that is in `state` if one is given. */
  withdraw(id: number, state?: OutboxState): Promise<void> {
    const allowed = WITHDRAWABLE.filter((it) => it === (state ?? it));
    return this.#change(id, "withdrawn", allowed, async (row) => {
      await this.store.removeOutgoing([id]);
      this.#hold(id, undefined);
      if (row.state === "failed") this.depth.failedBytes -= row.size;
      this.#news.notify();
    });
  }

  /** Sends a failed or in-doubt message again, ahead of newer ones, with all of its tries. */
  requeue(id: number): Promise<void> {
    return this.#change(id, "requeued", ["failed", "in-doubt"], async (row) => {
      if (this.line.changing) throw new Refusal(ERROR.LINE_DOWN, `line ${this.line.name} is being altered`);
      const queued: OutboxRow = { ...row, state: "queued", tries: 0, finished_at: null };
      const unreachable = this.#unreachable(queued);
      // Its bytes are counted already.
      if (row.state === "failed" && !unreachable) this.depth.checkRoom(0, this.#options);
      if (unreachable) {
        await this.advance(unreachable, undefined);
      } else {
        await this.store.updateOutgoing([queued]);
        this.queues.holdUntil(queueOf(row), 0);
        this.#adopt(queued);
      }
      if (row.state === "failed") this.depth.failedBytes -= row.size;
    });
  }

  /** The queued message that would be sent next. */
  nextDue(): OutboxRow | undefined {
    const address = this.queues.nextDue(this.clock.now());
    return address === undefined ? undefined : this.#held.get(this.queues.oldest(address)!);
  }

  /** Counts a try that never got as far as the message, unless that has had one or left the queue since it was `row`. */
  async useTry({ id, tries }: OutboxRow, verdict: Verdict): Promise<void> {
    const row = this.#held.get(id);
    if (row?.state !== "queued" || row.tries !== tries || this.#changing.has(id)) return;
    await this.#change(
      id,
      "tried",
      ["queued"],
      async () => void await this.advance(this.judged(row, verdict), undefined),
    );
  }

  /** Reads the station's next message while the wire is busy, so that the wire need not wait for it. */
  readAhead(address: string): void {
    const id = this.queues.oldest(address);
    if (id !== undefined) this.contents.readAhead(this.#held.get(id)!);
  }

  /** What a message becomes after a try. */
  judged(row: OutboxRow, verdict: Verdict): OutboxRow {
    return afterTry(row, verdict, this.#options);
  }

  /** The far end has acknowledged so many bytes of the message that is being sent. */
  noteProgress({ id }: OutboxRow, bytes: number): void {
    this.#progress = { id, bytes };
  }

  /** Undefined unless the message is being sent or was delivered. */
  sentBytesOf({ id, state, size }: OutboxRow): number | undefined {
    if (state === "sending") return this.#progress?.id === id ? Math.min(this.#progress.bytes, size) : 0;
    return state === "delivered" ? size : undefined;
  }

  /**
   * In one commit, records what a message has become and claims the next for the station at `address`, which it gives.
   * If the store refuses, nothing has changed.
   */
  async advance(ended: OutboxRow | undefined, address: string | undefined): Promise<OutboxRow | undefined> {
    const id = address === undefined ? undefined : this.queues.take(address);
    const next: OutboxRow | undefined = id === undefined ? undefined : { ...this.#held.get(id)!, state: "sending" };
    const changed = [ended, next].filter((row) => row !== undefined);
    try {
      if (changed.length > 0) await this.store.updateOutgoing(changed);
    } catch (error) {
      if (next) this.queues.add(queueOf(next), next.id);
      throw error;
    }
    if (next) this.#progress = undefined;
    for (const row of changed) this.#adopt(row);
    if (ended && isFinished(ended.state)) this.#finished(ended);
    return next;
  }

  #finished({ id, state, size, error, tries }: OutboxRow): void {
    if (state === "failed") this.depth.failedBytes += size;
    if (state === "delivered") this.deliveredCount++;
    if (state !== "delivered") {
      const fate = state === "failed" ? "has failed" : "is in doubt";
      const message = `message ${id} ${fate}, with error ${error}${error ? ` (${ERRORS[error].name})` : ""}`;
      this.line.raise("messageUndelivered", message, { id: String(id), state, error, tries });
    }
    this.#retention.pruneLater();
  }

  /** Settles what was being sent when a courier, or the whole process, ended, and what the line cannot send. */
  async recover(doubting: RecoveryFlag): Promise<void> {
    const rows = [...this.#held.values()].filter(({ state }) => state === "sending").map((row) =>
      this.judged(row, CUT_OFF)
    );
    if (rows.length > 0) doubting.set();
    for (const row of rows) await this.advance(row, undefined);
    const waiting = [...this.#held.values()].filter(({ id, state }) => state === "queued" && !this.#changing.has(id));
    await Promise.all(waiting.map((row) => {
      const ended = this.#unreachable(row);
      return ended && this.#change(row.id, "ended", ["queued"], async () => void await this.advance(ended, undefined));
    }));
  }

  /** For a line that is being deleted. */
  withdrawAll(): Promise<void> {
    return removeInSteps(
      PRUNE_ROWS,
      async (most) => this.#remove((await this.list(undefined, 0, most)).map(({ id }) => id)),
    );
  }

  /** Removes those of the messages that no request is changing, and gives their number. */
  async #remove(candidates: readonly number[]): Promise<number> {
    const ids = candidates.filter((id) => !this.#changing.has(id));
    if (ids.length === 0 || this.#news.closed) return 0;
    for (const id of ids) this.#changing.add(id);
    try {
      const failedBytes = await this.store.failedBytes(ids);
      await this.store.removeOutgoing(ids);
      this.depth.failedBytes -= failedBytes;
    } finally {
      for (const id of ids) this.#changing.delete(id);
    }
    for (const id of ids) {
      const row = this.#held.get(id);
      if (row) this.queues.remove(queueOf(row), id);
      this.#hold(id, undefined);
    }
    return ids.length;
  }

  close(): void {
    this.#retention.close();
    this.#news.close();
  }
}
