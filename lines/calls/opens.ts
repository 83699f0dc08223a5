import type { Clock } from "../../base/clock.ts";
import { ERROR, Refusal } from "../../base/errors.ts";
import { PROTOCOLS } from "../../protocols/registry.ts";
import type { LineSettings } from "../config/attribute.ts";
import { RequestLog } from "./idempotency.ts";
import { Open, type OpenGroup } from "./open.ts";
import type { Operation } from "./operation.ts";
import { Session, type SessionLine } from "./session.ts";

export const DEFAULT_LEASE_MS = 60_000;
/** Opens from before an ABORT that a line keeps until their lease ends, so that their owners learn of it. */
const MOST_STALE_OPENS = 16;
const KEPT_OPEN_KEYS = 64;

export interface OpenRequest {
  readonly backupOf?: string;
  readonly leaseMs?: number;
}

export interface OpenedLine extends SessionLine {
  readonly name: string;
  readonly settings: LineSettings;
  checkUp(): void;
}

/** The opens of one line: a primary and perhaps its backup, which share one session. */
export class Opens {
  readonly requests = new RequestLog(KEPT_OPEN_KEYS);
  /** The primary is first. */
  #live: Open[] = [];
  #stale: Open[] = [];
  #session: Session | undefined;

  constructor(private readonly line: OpenedLine, private readonly clock: Clock) {}

  get session(): Session | undefined {
    return this.#session;
  }

  get count(): number {
    return this.#live.length;
  }

  isBackup(open: Open): boolean {
    return this.#live[1] === open;
  }

  /** `settings` are those of the session, if this open begins one. */
  open({ backupOf, leaseMs = DEFAULT_LEASE_MS }: OpenRequest, settings: LineSettings = this.line.settings): Open {
    const { line, clock } = this;
    line.checkUp();
    const [primary, backup] = this.#live;
    if (backupOf === undefined) {
      if (primary) throw new Refusal(ERROR.IN_USE, `line ${line.name} is already open`);
    } else if (primary?.id !== backupOf) {
      throw new Refusal(ERROR.IN_USE, `backupOf is not the primary open of line ${line.name}`);
    } else if (backup) {
      throw new Refusal(ERROR.IN_USE, "the primary open already has a backup");
    }
    const group: OpenGroup = {
      session: this.#session ??= new Session(line, settings, clock),
      holder: (blocks) => this.#holder(blocks),
      checkUp: () => line.checkUp(),
      release: (...left) => this.#release(...left),
    };
    const open = new Open(group, leaseMs, clock);
    this.#live.push(open);
    return open;
  }

  #holder(blocks: (holder: Operation) => boolean): Operation | undefined {
    for (const { uncollected } of this.#live) {
      for (const operation of uncollected) if (operation.holdsLine && blocks(operation)) return operation;
    }
  }

  /** Finds an open for a request, which renews its lease. */
  find(id: string): Open {
    const open = this.#live.find((open) => open.id === id) ?? this.#stale.find((open) => open.id === id);
    if (!open) {
      throw new Refusal(ERROR.NOT_OPEN, `line ${this.line.name} has no such open: it was closed, or its lease ran out`);
    }
    open.touch();
    return open;
  }

  #release(open: Open, leaseExpired: boolean, uncollected: readonly Operation[]): void {
    this.#stale = this.#stale.filter((other) => other !== open);
    if (this.#live.length < 2 || !this.#live.includes(open)) this.#countDropped(uncollected);
    if (!this.#live.includes(open)) return;
    this.#live = this.#live.filter((other) => other !== open);
    if (leaseExpired) this.line.raise("leaseExpired", `an open made no request for ${open.leaseMs} ms and was closed`);
    if (this.#live.length > 0) return this.#live[0].inherit(uncollected);
    this.#endSession();
    this.line.statistics.report("CLOSE");
  }

  /** Nobody will collect these results, and on some lines nobody will send their input again. */
  #countDropped(operations: readonly Operation[]): void {
    const { settings, statistics } = this.line;
    if (!PROTOCOLS[settings.protocol].createReader || !settings.continuousReceive) return;
    for (const { outcome } of operations) statistics.countDropped(outcome?.completion.message?.length ?? 0);
  }

  #endSession(): void {
    this.#session?.end();
    this.#session = undefined;
  }

  /** Pending calls end with 66, and later ones get 60. */
  abort(reason: string): void {
    this.#session?.interrupt(ERROR.LINE_DOWN, reason);
    this.#endSession();
    for (const open of this.#live) open.markStale();
    this.#stale.push(...this.#live.splice(0));
    while (this.#stale.length > MOST_STALE_OPENS) this.#stale[0].close();
  }

  closeAll(): void {
    for (const open of [...this.#live, ...this.#stale]) open.close();
  }
}
