/** What PostgreSQL's errors mean to the gateway. The codes are those of its manual's appendix A. */
import pg from "pg";
import type { FailureKind } from "../failure.ts";

/** Our own, from `commit_group`. */
export const COMMITS_LOST = "LG001";

/** By the beginning of the code: errors with which the server has rolled the statement back, and goes on. */
const REFUSALS: readonly (readonly [code: string, kind: FailureKind, words: string])[] = [
  ["22", "rejected", "did not take the change"],
  ["23", "rejected", "did not take the change"],
  ["40", "locked", "is locked by another node or program"],
  ["55P03", "locked", "is locked by another node or program, or waits for its standby"],
  ["42", "damaged", "lacks a table or a privilege"],
  [COMMITS_LOST, "lost", "has lost changes that it had acknowledged"],
  ["XX001", "damaged", "is damaged"],
  ["XX002", "damaged", "is damaged"],
];
const DISK_FULL = "53100";

export interface Meaning {
  readonly kind: FailureKind;
  readonly words: string;
  /** Otherwise the connection is of no more use, and a change may have been committed. */
  readonly isRolledBack: boolean;
}

export function meaningOf(error: unknown): Meaning {
  const code = error instanceof pg.DatabaseError ? error.code ?? "" : "";
  const [, kind, words] = REFUSALS.find(([beginning]) => code.startsWith(beginning)) ?? [];
  if (kind && words) return { kind, words, isRolledBack: true };
  // A server whose log has no room stops in the middle of a commit.
  if (code === DISK_FULL) return { kind: "full", words: "has a full disk", isRolledBack: false };
  return { kind: "unavailable", words: "is away", isRolledBack: false };
}
