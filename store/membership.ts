/** Which nodes share a store, and which of them has each line. Whatever fails, rejects with a `StoreFailure`. */

export interface NodeIdentity {
  readonly name: string;
  /** Tells this process from every other that has had the name. */
  readonly run: string;
  /** Where the other nodes reach it. */
  readonly url: string;
  readonly version: string;
}

export interface NodeRow extends NodeIdentity {
  /** Its lease holds, by the store's clock. */
  readonly isAlive: boolean;
  /** It is handing its lines over, and takes no more. */
  readonly isLeaving: boolean;
  /** Changes at each renewal. */
  readonly leaseUntil: string;
}

/** How an operator has left a line, where `autostart` would have it otherwise. */
export type StartAs = "started" | "stopped" | "device-stopped";

export interface PlacementRow {
  readonly line: string;
  /** As JSON. Null if the line is deleted, or not defined yet. */
  readonly definition: string | null;
  /** Its owner, which has it for as long as that run's lease holds. */
  readonly node: string | null;
  readonly run: string | null;
  readonly epoch: number;
  /** The node that first defined it. */
  readonly home: string | null;
  readonly startAs: StartAs | null;
}

/** What one look at the store finds, all as of one moment. */
export interface View {
  readonly revision: number;
  readonly nodes: readonly NodeRow[];
  /** Those that have changed. */
  readonly placements: readonly PlacementRow[];
  readonly haveProfilesChanged: boolean;
  /** If not, a failover of the database can lose what was acknowledged. */
  readonly hasSynchronousStandby: boolean;
}

/** A line's next placement, with the epoch that it must have now. */
export interface Move extends Omit<PlacementRow, "definition"> {
  /** Otherwise the epoch grows. */
  readonly keepsEpoch?: true;
}

export interface Membership {
  /** While this is set statements fail at once, until the store is found again. */
  readonly whyAway: string | undefined;
  /** Takes a lease on the name. False if another run has one. */
  join(node: NodeIdentity, leaseMs: number): Promise<boolean>;
  /** A lease that has lapsed is renewed too. False if another run has taken the name since. */
  renew(run: string, leaseMs: number, isLeaving: boolean): Promise<boolean>;
  /** What has changed since `revision`; without one, everything. Its cost does not grow with the lines that have not. */
  look(revision: number | undefined): Promise<View>;
  /**
   * Makes the moves whose line still has that epoch, and is `run`'s own or has no live owner. Gives their lines. A move
   * comes wholly before or after each commit for its line, and each renewal by the owner that it replaces.
   */
  place(run: string, moves: readonly Move[]): Promise<string[]>;
}
