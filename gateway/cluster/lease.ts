/** A node's lease: renewed on the store's clock, and trusted by the node's own for a shorter time. */
import type { Clock, Timer } from "../../base/clock.ts";
import { messageOf } from "../../base/refusal.ts";
import type { Membership, NodeIdentity } from "../../store/membership.ts";

/** Other nodes take a node's lines this long after its last renewal. */
export const LEASE_MS = 5000;
/** The node lets go this long after it asked for that renewal. The rest is for clocks that drift, and ports that close. */
export const TRUSTED_MS = 4000;
const RENEW_MS = 500;
const RETRY_MS = 200;

export interface LeaseListener {
  lapsed(reason: string): void;
  /** Finds out which lines are still this node's. A lapsed lease is trusted again only after that. */
  catchUp(): Promise<void>;
  regained(): void;
  /** Another process has this node's name. The lease is never renewed again. */
  displaced(): void;
}

export class Lease {
  #trustedUntil = -Infinity;
  #hasLapsed = false;
  #failure: string | undefined;
  #isLeaving = false;
  #hasEnded = false;
  #renewing: Promise<void> | undefined;
  #nextRenewal: Timer | undefined;
  #lapse: Timer | undefined;

  constructor(
    private readonly node: NodeIdentity,
    private readonly membership: Membership,
    private readonly clock: Clock,
    private readonly listener: LeaseListener,
  ) {}

  /** It asks the clock, since a process that was paused has not run its timers yet. */
  get isTrusted(): boolean {
    return this.clock.now() < this.#trustedUntil;
  }

  get whyLapsed(): string {
    return `node ${this.node.name} has not renewed its lease: ${
      this.#failure ?? "it was paused, or the store is slow"
    }`;
  }

  /** Waits out the lease of a dead process with the same name, and refuses to take that of a live one. */
  async take(): Promise<void> {
    const { node, membership, clock } = this;
    let firstSeen: string | undefined;
    while (true) {
      const askedAt = clock.now();
      if (await membership.join(node, LEASE_MS)) {
        this.#trustFrom(askedAt);
        return this.#renewAfter(RENEW_MS);
      }
      const other = (await membership.look(Number.MAX_SAFE_INTEGER)).nodes.find(({ name }) => name === node.name);
      firstSeen ??= other?.leaseUntil;
      if (other?.isAlive && !other.isLeaving && other.leaseUntil !== firstSeen) {
        throw new Error(`a node named ${node.name} is running already, at ${other.url}: give this one another --node`);
      }
      await new Promise<void>((resolve) => clock.after(RETRY_MS, resolve));
    }
  }

  #trustFrom(askedAt: number): void {
    this.#trustedUntil = askedAt + TRUSTED_MS;
    this.#lapse?.cancel();
    this.#lapse = this.clock.after(this.#trustedUntil - this.clock.now(), () => this.#noteLapse());
  }

  #noteLapse(): void {
    if (this.#hasLapsed || this.#hasEnded) return;
    this.#hasLapsed = true;
    this.#trustedUntil = -Infinity;
    this.listener.lapsed(this.whyLapsed);
  }

  #renewAfter(ms: number): void {
    this.#nextRenewal?.cancel();
    if (!this.#hasEnded) this.#nextRenewal = this.clock.after(ms, () => this.#renewing = this.#renew());
  }

  async #renew(): Promise<void> {
    const askedAt = this.clock.now();
    try {
      if (!await this.membership.renew(this.node.run, LEASE_MS, this.#isLeaving)) return this.#displace();
      if (!this.isTrusted) {
        this.#noteLapse();
        await this.listener.catchUp();
      }
    } catch (error) {
      this.#failure = messageOf(error);
      return this.#renewAfter(RETRY_MS);
    }
    if (this.#hasEnded) return;
    this.#failure = undefined;
    this.#trustFrom(askedAt);
    this.#renewAfter(askedAt + RENEW_MS - this.clock.now());
    if (!this.#hasLapsed || !this.isTrusted) return;
    this.#hasLapsed = false;
    this.listener.regained();
  }

  #displace(): void {
    this.#failure = "another process has taken its name";
    this.#noteLapse();
    this.#hasEnded = true;
    this.listener.displaced();
  }

  /** Tells the others to place no line here. */
  async beginLeaving(): Promise<void> {
    this.#isLeaving = true;
    await this.membership.renew(this.node.run, LEASE_MS, true).catch(() => {});
  }

  /** Frees the name and any line that is left. No port may be open. If the store is away, the lease lapses instead. */
  async end(): Promise<void> {
    this.#hasEnded = true;
    this.#trustedUntil = -Infinity;
    this.#nextRenewal?.cancel();
    this.#lapse?.cancel();
    await this.#renewing;
    await this.membership.renew(this.node.run, 0, true).catch(() => {});
  }
}
