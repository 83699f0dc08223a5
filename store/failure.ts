import { ERROR, type ErrorNumber, Refusal } from "../base/errors.ts";

/**
 * `rejected`: the store is sound, and this one change does not fit what it holds. `fenced`: the line's epoch is no
 * longer the one that the change was made under. `lost`: the store lacks earlier changes that it had acknowledged.
 */
export type FailureKind = "full" | "locked" | "damaged" | "unavailable" | "rejected" | "fenced" | "lost";

export interface Failure {
  readonly kind: FailureKind;
  /** Names the store and the cause. */
  readonly reason: string;
  /** The change counts as not made, but a restart may find it. */
  readonly inDoubt: boolean;
}

export const STORE_CLOSED: Failure = { kind: "unavailable", reason: "the gateway is stopping", inDoubt: false };

function errorOf(kind: FailureKind): ErrorNumber {
  return kind === "full" ? ERROR.NO_ROOM : kind === "locked" ? ERROR.STORE_LOCKED : ERROR.STORE_FAILED;
}

/** The store could not be read, or did not take a change. Unless `inDoubt`, none of the change is stored. */
export class StoreFailure extends Refusal implements Failure {
  readonly kind: FailureKind;
  readonly reason: string;
  readonly inDoubt: boolean;
  /** Undefined while a store is finding out whether it made the change after all. */
  wasKept: boolean | undefined = false;

  constructor({ kind, reason, inDoubt }: Failure) {
    super(errorOf(kind), inDoubt ? `${reason}; the change may have been kept all the same` : reason);
    this.kind = kind;
    this.reason = reason;
    this.inDoubt = inDoubt;
  }
}

export function isFull(error: unknown): boolean {
  return error instanceof StoreFailure && error.kind === "full";
}

/**
 * Calls `remove` until it has removed fewer rows than it was asked to. A deletion is written to the disk before it
 * frees anything, so on a full disk the steps get smaller until they fit.
 */
export async function removeInSteps(mostRows: number, remove: (rows: number) => Promise<number>): Promise<void> {
  for (let rows = mostRows;;) {
    try {
      if (await remove(rows) < rows) return;
    } catch (error) {
      if (!isFull(error) || rows === 1) throw error;
      rows = Math.ceil(rows / 4);
    }
  }
}
