/**
 * One application's hold on a line: its calls, its operations and its lease.
 *
 * An operation is uncollected from its start until `wait` hands its outcome to somebody who is still there to take
 * it. Until then it holds the line, so neither a wait that runs out nor a dropped connection can lose a message.
 */
import type { Clock, Timer } from "../../base/clock.ts";
import { ERROR, type ErrorNumber, Refusal } from "../../base/errors.ts";
import type { WaitLimit } from "../../base/notifier.ts";
import { BusyRefusal } from "../../base/refusal.ts";
import type { Call, CallName, LineState, ListChange, ListDefinition } from "../../protocols/protocol.ts";
import { PROTOCOLS } from "../../protocols/registry.ts";
import type { Attributes } from "../config/attribute.ts";
import { checkOffered, checkPayload, toCall } from "./check-call.ts";
import { RequestLog } from "./idempotency.ts";
import { type CallRequest, Operation, type Outcome } from "./operation.ts";
import type { Session } from "./session.ts";
import type { ModeParameters } from "./setmode.ts";
import { InheritedOperation, isInheritable } from "./takeover.ts";

/** Collected operations that can still be fetched by id. */
const KEPT_OPERATIONS = 16;
/** Idempotency keys that an open remembers. */
const KEPT_KEYS = 1024;

/** What an open needs of the other opens and of its line. */
export interface OpenGroup {
  readonly session: Session;
  /** The first operation that holds the line and `blocks`, of the primary or the backup. */
  holder(blocks: (holder: Operation) => boolean): Operation | undefined;
  /** Refuses with 66 while the line is down. */
  checkUp(): void;
  /** `uncollected` are the operations that the open leaves behind. */
  release(open: Open, leaseExpired: boolean, uncollected: readonly Operation[]): void;
}

interface Waiter {
  /** Undefined: whichever ends first. */
  readonly operation: Operation | undefined;
  readonly settle: (result: Operation | Refusal | undefined) => void;
}

function isOwn(operation: Operation): boolean {
  return !(operation instanceof InheritedOperation);
}

function join(read: Operation, { tag }: CallRequest): Operation {
  read.tag = tag ?? read.tag;
  return read;
}

export class Open {
  readonly id = crypto.randomUUID();
  readonly requests = new RequestLog(KEPT_KEYS);
  /** FILEINFO's: that of the last call, whether it ended or was refused. */
  lastError: ErrorNumber = ERROR.OK;
  /** In the order of their start, but those that have ended are in the order of their end. */
  readonly uncollected: Operation[] = [];
  readonly #collected: Operation[] = [];
  #waiters: Waiter[] = [];
  #lastOperationId = 0;
  #status: "open" | "stale" | "closed" = "open";
  #lastRequestAt: number;
  #lease: Timer | undefined;

  constructor(private readonly group: OpenGroup, readonly leaseMs: number, private readonly clock: Clock) {
    this.#lastRequestAt = clock.now();
    if (leaseMs !== Infinity) this.#watchLease(leaseMs);
  }

  get session(): Session {
    return this.group.session;
  }

  get lineState(): LineState {
    return this.session.lineState;
  }

  /** The line was brought down after this open. Only closing it, showing it and collecting still work. */
  get stale(): boolean {
    return this.#status === "stale";
  }

  /** Renews the lease. Every request does. */
  touch(): void {
    this.#lastRequestAt = this.clock.now();
  }

  #watchLease(ms: number): void {
    this.#lease = this.clock.after(ms, () => {
      if (this.#waiters.length > 0 || this.session.configuring) this.touch();
      const left = this.#lastRequestAt + this.leaseMs - this.clock.now();
      if (left > 0) this.#watchLease(left);
      else this.close(true);
    });
  }

  /** Refuses with 16, 60 or 66, which come before any fault in a call itself. */
  checkUsable(): void {
    if (this.#status === "closed") throw new Refusal(ERROR.NOT_OPEN, "this open is closed");
    if (this.#status === "stale") {
      throw new Refusal(ERROR.STALE_OPEN, "the line was brought down after this open: close it and reopen");
    }
    this.group.checkUp();
  }

  #checkFree(
    error: typeof ERROR.OPERATION_PENDING | typeof ERROR.LINE_BUSY,
    blocks: (holder: Operation) => boolean = isOwn,
  ): void {
    if (this.session.configuring) throw new Refusal(error, "a SETMODE is under way");
    const holder = this.group.holder(blocks);
    if (!holder) return;
    const how = holder.outcome ? "has ended, and holds the line until its result is collected" : "is pending";
    throw new BusyRefusal(error, `operation ${holder.id} (${holder.kind}) ${how}`, holder.id);
  }

  /** Starts a call, or joins an earlier READ that nobody waits on. */
  start(request: CallRequest): Operation {
    this.checkUsable();
    const { session } = this;
    const { kind } = request;
    if (kind === "write" || kind === "writeread") checkPayload(request.payload);
    const orphan = kind === "read" ? this.#orphanedRead() : undefined;
    if (orphan && isOwn(orphan)) return join(orphan, request);
    const sharesLine = (kind === "read" || kind === "write") &&
      PROTOCOLS[session.settings.protocol].readsWhileWriting?.(session.settings);
    this.#checkFree(ERROR.LINE_BUSY, (holder) => {
      if (!isOwn(holder) && (orphan || kind === "control")) return false;
      return !sharesLine || holder.kind !== (kind === "read" ? "write" : "read");
    });
    if (orphan) return join(orphan, request);
    const call = toCall(request, session.station, session.settings);
    const operation = new Operation(String(this.#lastOperationId + 1), kind, request.tag);
    let started = false;
    operation.running = session.start(call, (outcome) => {
      operation.outcome = outcome;
      if (call.kind === "control") this.#dropVoided(call, outcome);
      if (started) this.#ended(operation, outcome);
    });
    started = true;
    this.#lastOperationId++;
    for (const cancelled of this.uncollected.filter(({ holdsLine }) => !holdsLine)) this.#collect(cancelled);
    this.uncollected.push(operation);
    if (operation.outcome) this.#ended(operation, operation.outcome);
    return operation;
  }

  #orphanedRead(): Operation | undefined {
    const read = this.uncollected.find((it) => !isOwn(it) || (it.kind === "read" && it.holdsLine));
    return read && !this.#waiters.some(({ operation }) => operation === read || !operation) ? read : undefined;
  }

  /** Takes over the input that the other open of the pair never collected. */
  inherit(uncollected: readonly Operation[]): void {
    for (const original of uncollected.filter(isInheritable)) {
      const operation = new InheritedOperation(String(++this.#lastOperationId), original);
      this.uncollected.push(operation);
      this.#ended(operation, operation.outcome!);
    }
  }

  #dropVoided(control: Call & { kind: "control" }, outcome: Outcome): void {
    for (const operation of [...this.uncollected]) {
      if (operation instanceof InheritedOperation && operation.isVoidedBy(control, outcome, this.session.settings)) {
        this.uncollected.splice(this.uncollected.indexOf(operation), 1);
      }
    }
  }

  #ended(operation: Operation, outcome: Outcome): void {
    operation.running = undefined;
    if (this.#status === "closed") return;
    this.lastError = outcome.completion.error;
    const named = this.#waiters.filter((waiter) => waiter.operation === operation);
    const takers = named.length > 0 ? named : this.#waiters.filter((waiter) => !waiter.operation).slice(0, 1);
    if (takers.length > 0) this.#collect(operation);
    else this.uncollected.push(...this.uncollected.splice(this.uncollected.indexOf(operation), 1));
    for (const { settle } of takers) settle(operation);
    if (this.uncollected.length > 0) return;
    for (const { settle } of this.#waiters) {
      settle(new Refusal(ERROR.NOTHING_PENDING, "another request has collected the operation"));
    }
  }

  #collect(operation: Operation): Operation {
    const index = this.uncollected.indexOf(operation);
    if (index < 0) return operation;
    this.uncollected.splice(index, 1);
    // An open with no lease is the mailbox's, which loses no answers.
    if (this.leaseMs === Infinity) return operation;
    const kept = this.#collected;
    if (kept.push(operation) <= KEPT_OPERATIONS) return operation;
    // The last of each kind stays, or a full-duplex line's WRITEs could push out a READ whose answer was lost.
    kept.splice(kept.findIndex((old) => kept.findLast(({ kind }) => kind === old.kind) !== old), 1);
    return operation;
  }

  operation(id: string): Operation | undefined {
    return [...this.uncollected, ...this.#collected].find((operation) => operation.id === id);
  }

  /**
   * AWAITIO: waits for `operation`, or for whichever ends first. Gives it with its outcome, which counts as handed
   * over, or gives undefined when the wait runs out.
   */
  wait(operation: Operation | undefined, { waitMs, signal }: WaitLimit): Promise<Operation | undefined> {
    const ended = operation ? operation.outcome && operation : this.uncollected.find(({ outcome }) => outcome);
    if (ended) {
      if (this.uncollected.includes(ended)) this.lastError = ended.outcome!.completion.error;
      return Promise.resolve(this.#collect(ended));
    }
    if (this.#status === "closed") return Promise.reject(new Refusal(ERROR.NOT_OPEN, "this open is closed"));
    if (this.uncollected.length === 0) {
      return Promise.reject(new Refusal(ERROR.NOTHING_PENDING, "no operation is pending"));
    }
    if (waitMs === 0) return Promise.resolve(undefined);
    return new Promise((resolve, reject) => {
      const waiter: Waiter = {
        operation,
        settle: (result) => {
          timer?.cancel();
          this.#waiters = this.#waiters.filter((other) => other !== waiter);
          this.touch();
          if (result instanceof Refusal) reject(result);
          else resolve(result);
        },
      };
      const giveUp = () => this.#waiters.includes(waiter) && waiter.settle(undefined);
      const timer = waitMs === Infinity ? undefined : this.clock.after(signal?.aborted ? 0 : waitMs, giveUp);
      // The signal ends with its request, so the listener is not removed.
      signal?.addEventListener("abort", giveUp);
      this.#waiters.push(waiter);
    });
  }

  /**
   * Ends the oldest operation with 40, or the oldest that has `tag`. One that has ended already keeps its result, which
   * may hold a message. Gives the one that it ended, or else the oldest.
   */
  cancel(tag?: number): Operation {
    this.checkUsable();
    const pending = this.uncollected.filter((it) => it.holdsLine && (tag === undefined || it.tag === tag));
    if (pending.length === 0) {
      throw new Refusal(ERROR.NOTHING_PENDING, `no operation ${tag === undefined ? "" : `with tag ${tag} `}is pending`);
    }
    const operation = pending.find(({ outcome }) => !outcome) ?? pending[0];
    operation.running?.cancel();
    return operation;
  }

  #checkCall(name: CallName, needsFreeLine = false): void {
    this.checkUsable();
    if (needsFreeLine) this.#checkFree(ERROR.OPERATION_PENDING);
    checkOffered(name, this.session.settings);
  }

  haltPoll(): void {
    this.#checkCall("haltpoll");
    this.session.station.haltPoll();
  }

  defineList(definition: ListDefinition): void {
    this.#checkCall("definelist", PROTOCOLS[this.session.settings.protocol].discipline !== "tributary");
    this.session.station.defineList(definition);
  }

  changeList(change: ListChange): void {
    this.#checkCall("changelist");
    this.session.station.changeList(change);
  }

  /** Gives the parameters' former values. */
  setMode(number: number, parameters: ModeParameters): Promise<[number, number]> {
    this.checkUsable();
    this.#checkFree(ERROR.OPERATION_PENDING);
    return this.session.setMode(number, parameters);
  }

  setAttributes(changes: Attributes): Promise<Attributes> {
    this.checkUsable();
    this.#checkFree(ERROR.OPERATION_PENDING);
    return this.session.setAttributes(changes);
  }

  markStale(): void {
    if (this.#status === "open") this.#status = "stale";
  }

  /** Drops what is pending. Nothing is acknowledged on the application's behalf. */
  close(leaseExpired = false): void {
    if (this.#status === "closed") return;
    this.#status = "closed";
    this.#lease?.cancel();
    const uncollected = this.uncollected.splice(0);
    for (const operation of uncollected) operation.running?.cancel();
    for (const { settle } of this.#waiters) settle(new Refusal(ERROR.NOT_OPEN, "the open was closed during the call"));
    this.group.release(this, leaseExpired, uncollected);
  }
}
