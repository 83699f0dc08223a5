/** What SQLite's errors mean to the gateway. The codes are those of https://sqlite.org/rescode.html. */
import { type Failure, type FailureKind, StoreFailure } from "../failure.ts";

const SQLITE = { BUSY: 5, CORRUPT: 11, FULL: 13, CONSTRAINT: 19, NOTADB: 26, IOERR_WRITE: 778, IOERR_SHMSIZE: 4874 };
const PRIMARY_CODE_MASK = 0xff;

const MEANINGS: Record<number, readonly [FailureKind, string]> = {
  [SQLITE.BUSY]: ["locked", "is locked by another program"],
  [SQLITE.CORRUPT]: ["damaged", "is damaged; restore a backup"],
  [SQLITE.NOTADB]: ["damaged", "is damaged, or is not Linegate's"],
  [SQLITE.FULL]: ["full", "cannot be written, because its disk is full"],
  [SQLITE.IOERR_SHMSIZE]: ["full", "cannot be written, because its disk is full"],
  // SQLite has one code for a quota, a limit on a file's size and a failed write.
  [SQLITE.IOERR_WRITE]: ["full", "cannot be written: it is at a quota or a size limit, or its disk is failing"],
  [SQLITE.CONSTRAINT]: ["rejected", "did not take the change"],
};

/**
 * Any fault of a COMMIT but those above can come after its last frame was written, as a failed fsync does. The next
 * commit overwrites that frame, but a restart before then finds it.
 */
export function failureOf(error: unknown, path: string, step: "read" | "write" | "commit"): Failure {
  if (error instanceof StoreFailure) return { kind: error.kind, reason: error.reason, inDoubt: error.inDoubt };
  const { errcode = 0, message } = error as Error & { errcode?: number };
  const known = MEANINGS[errcode] ?? MEANINGS[errcode & PRIMARY_CODE_MASK];
  const [kind, words] = known ?? ["unavailable", step === "read" ? "cannot be read" : "cannot be written"];
  const inDoubt = step === "commit" && (!known || errcode === SQLITE.IOERR_SHMSIZE);
  return { kind, reason: `${path} ${words}: ${message}`, inDoubt };
}

export function noRoom(path: string): Failure {
  return { kind: "full", reason: `${path} ${MEANINGS[SQLITE.FULL][1]}`, inDoubt: false };
}
