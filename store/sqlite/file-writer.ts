/**
 * Commits to a file so that it can always be emptied, and gives freed room back to the disk.
 *
 * SQLite writes a change to its log, and later copies it into the file. Even a deletion needs room in the log, and the
 * log starts afresh only once all of it has been copied. So a change that adds data is taken only if the disk has room
 * for both copies, beside the reserve; and the file is never left to lag behind its log by more than the reserve
 * can make up. Measuring all that costs half as much as a small commit, so on a disk with ample room it is done only
 * after a share of the reserve has been written.
 */
import { dirname } from "node:path";
import type { Failure } from "../failure.ts";
import { diskOf, Reserve, sizeOf } from "./reserve.ts";
import { failureOf, noRoom } from "./errors.ts";
import { type Change, commitGroup, type Failures, LOCK_WAIT_MS, type Sqlite } from "./connection.ts";

/** What a commit writes beside its values: the pages of tables and indexes that it touches. */
const COMMIT_OVERHEAD_BYTES = 64 * 1024;
const ROW_OVERHEAD_BYTES = 64;
/** Shares of the reserve: how far the file may lag, the free pages that it keeps, and what one step gives back. */
const [MOST_LAG, KEPT_FREE, STEP] = [1 / 4, 1 / 4, 1 / 8];
const AMPLE_BYTES = 256 * 1024 * 1024;
/** The share of the reserve that may be written to a disk with ample room before it is measured again. */
const UNMEASURED = 1 / 8;
/** Housekeeping does not wait long for a reader, such as a backup. */
const HOUSEKEEPING_WAIT_MS = 20;

function bytesOf(changes: readonly Change[], overheadBytes = ROW_OVERHEAD_BYTES): number {
  let bytes = 0;
  for (const { statements } of changes) {
    for (const [, ...values] of statements) {
      bytes += overheadBytes;
      for (const value of values) if (value !== null && typeof value !== "number") bytes += value.length;
    }
  }
  return bytes;
}

export class FileWriter {
  readonly #reserve: Reserve;
  readonly #pageBytes: number;
  /** What may still be written before the disk and the file are measured again. */
  #allowedBytes = 0;

  constructor(private readonly sqlite: Sqlite) {
    this.#reserve = new Reserve(sqlite.path);
    this.#pageBytes = sqlite.pragma("page_size");
  }

  commitGroup(changes: readonly Change[]): Failures {
    // Any statement may split a page.
    this.#allowedBytes -= bytesOf(changes, this.#pageBytes);
    const failures = commitGroup(changes, (together) => {
      try {
        return this.#commit(together);
      } catch (error) {
        return failureOf(error, this.sqlite.path, "write");
      }
    });
    if (this.#allowedBytes > 0 && failures.every((failure) => failure === null)) return failures;
    this.#allowedBytes = 0;
    try {
      if (this.#lagBytes > this.#reserve.bytes * MOST_LAG) this.#housekeeping("PRAGMA wal_checkpoint(PASSIVE)");
      const isAmple = this.#reserve.missingBytes === 0 && diskOf(dirname(this.sqlite.path)).free >= AMPLE_BYTES;
      if (isAmple) this.#allowedBytes = this.#reserve.bytes * UNMEASURED;
    } catch {
      // The group's outcome stands, and the next one reports a fault that lasts.
    }
    return failures;
  }

  #commit(changes: readonly Change[]): Failure | null {
    const { sqlite } = this;
    if (changes.some(({ usesReserve }) => !usesReserve)) {
      return this.#allowedBytes > 0 || this.#makeRoom(bytesOf(changes)) ? sqlite.commit(changes) : noRoom(sqlite.path);
    }
    const failure = sqlite.commit(changes);
    if (failure?.kind !== "full" || failure.inDoubt) return failure;
    this.#drawOnReserve();
    return sqlite.commit(changes);
  }

  /** By how much the file grows when the log is copied into it. */
  get #lagBytes(): number {
    return Math.max(this.sqlite.pragma("page_count") * this.#pageBytes - sizeOf(this.sqlite.path), 0);
  }

  get #freeBytes(): number {
    return this.sqlite.pragma("freelist_count") * this.#pageBytes;
  }

  #hasRoom(bytes: number): boolean {
    const growth = Math.max(bytes - this.#freeBytes, 0) + this.#lagBytes;
    return diskOf(dirname(this.sqlite.path)).free >=
      this.#reserve.missingBytes + bytes + growth + COMMIT_OVERHEAD_BYTES;
  }

  #makeRoom(bytes: number): boolean {
    if (!this.#hasRoom(bytes)) {
      do this.#emptyLog(); while (!this.#hasRoom(bytes) && this.#shrink(0));
      if (!this.#hasRoom(bytes)) return false;
    }
    this.#reserve.fill();
    return true;
  }

  #drawOnReserve(): void {
    this.#allowedBytes = 0;
    this.#reserve.release();
    this.#emptyLog();
  }

  #emptyLog(): void {
    this.#housekeeping("PRAGMA wal_checkpoint(TRUNCATE)");
  }

  /** Takes some free pages off the file, if it has more than `keptBytes` of them. False if it took none. */
  #shrink(keptBytes: number): boolean {
    const before = this.#freeBytes;
    if (before <= keptBytes) return false;
    const stepBytes = this.#reserve.bytes * STEP;
    if (diskOf(dirname(this.sqlite.path)).free < this.#reserve.bytes / 2) this.#drawOnReserve();
    this.#housekeeping(`PRAGMA incremental_vacuum(${Math.ceil(stepBytes / this.#pageBytes)})`);
    return this.#freeBytes < before;
  }

  #housekeeping(sql: string): void {
    try {
      this.sqlite.all(`PRAGMA busy_timeout = ${HOUSEKEEPING_WAIT_MS}`);
      this.sqlite.all(sql);
    } catch {
      // Nothing that is stored has changed, and the next commit reports a fault that lasts.
    }
    this.sqlite.all(`PRAGMA busy_timeout = ${LOCK_WAIT_MS}`);
  }

  /** One short step of giving free pages back to the disk. True if there are more. */
  giveBack(): boolean {
    const keptBytes = this.#reserve.bytes * KEPT_FREE;
    const hasShrunk = this.#shrink(keptBytes);
    if (hasShrunk && this.#freeBytes > keptBytes) return true;
    if (hasShrunk) this.#emptyLog();
    if (this.#hasRoom(0)) this.#reserve.fill();
    return false;
  }

  close(): void {
    this.sqlite.close();
  }
}
