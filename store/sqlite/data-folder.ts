import { createHash } from "node:crypto";
import { existsSync, linkSync, renameSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { messageOf } from "../../base/refusal.ts";
import { Sqlite } from "./connection.ts";
import { Database } from "./database.ts";
import { isFull } from "../failure.ts";
import { Reserve, sizeOf } from "./reserve.ts";
import { finishRewrite, flush, isBeingRewritten, rewriteIfUnshrinkable } from "./rewrite.ts";
import { SqliteStore } from "./sqlite-store.ts";

const DATABASE_FILE = "linegate.db";
const LOCK_FILE = "linegate.lock";
/** SQLite takes a file of one byte or none for a new one, and then discards its log. */
const LEAST_FILE_BYTES = 2;

/** The file appears whole, so an empty one is always a damaged one. It holds messages, so it is private to its owner. */
function create(path: string): void {
  const draft = Deno.makeTempFileSync({ dir: dirname(path), prefix: `${DATABASE_FILE}-draft-` });
  try {
    new Sqlite(draft).close();
    try {
      // Unlike a rename, this never replaces a file that another command has just made.
      linkSync(draft, path);
    } catch {
      if (!existsSync(path)) renameSync(draft, path);
    }
    flush(dirname(path));
  } finally {
    for (const suffix of ["", "-wal", "-shm"]) rmSync(draft + suffix, { force: true });
  }
}

function ensureFile(path: string): void {
  const advice = "restore a backup, or move the folder away to start with nothing";
  if (existsSync(path)) {
    if (sizeOf(path) < LEAST_FILE_BYTES) throw new Error(`${path} is empty, so it is damaged: ${advice}`);
  } else if (isBeingRewritten(path)) {
    throw new Error(`${path} is being upgraded: start the gateway first`);
  } else if (sizeOf(`${path}-wal`) > 0) {
    throw new Error(`${path} is missing, although its log is there: ${advice}`);
  } else {
    create(path);
  }
}

/** Even opening a file takes some room. */
function openWithReserve(path: string, open: (path: string) => Database): Database {
  try {
    return open(path);
  } catch (error) {
    if (!isFull(error)) throw error;
    new Reserve(path).release();
    return open(path);
  }
}

function inFolder<T>(folder: string, open: (path: string) => T): T {
  try {
    Deno.mkdirSync(folder, { recursive: true, mode: 0o700 });
    return open(join(folder, DATABASE_FILE));
  } catch (error) {
    throw new Error(`cannot use the data folder ${folder}: ${messageOf(error)}`, { cause: error });
  }
}

/** Runs `action` with the folder's lock, which it keeps unless it throws. The kernel frees it with the process. */
function withLock<T>(folder: string, action: (path: string, lock: Deno.FsFile) => T): T {
  return inFolder(folder, (path) => {
    const lock = Deno.openSync(join(folder, LOCK_FILE), { create: true, write: true });
    try {
      if (!lock.tryLockSync(true)) throw new Error("it is in use by another gateway that is already running");
      finishRewrite(path);
      ensureFile(path);
      return action(path, lock);
    } catch (error) {
      lock.close();
      throw error;
    }
  });
}

/** By the folder's place on its disk and not by what it holds, since a copy of a folder is another store. */
function idOf(folder: string): string {
  const { dev, ino, birthtime } = Deno.statSync(folder);
  return createHash("sha256").update(JSON.stringify([dev, ino, birthtime])).digest("base64url");
}

/** Opens the folder for a gateway. */
export function holdDataFolder(folder: string): SqliteStore {
  return withLock(folder, (path, lock) => {
    rewriteIfUnshrinkable(path);
    return new SqliteStore(openWithReserve(path, Database.open), () => lock.close(), idOf(folder));
  });
}

/** Keeps gateways off a folder that one has written. A misspelt name must not pass for an empty folder. */
export function lockExistingFolder(folder: string): { path: string; lock: Disposable } {
  const path = join(folder, DATABASE_FILE);
  if (!existsSync(path) && !isBeingRewritten(path)) {
    throw new Error(`there is no ${path}: give the gateway's folder with --data`);
  }
  return withLock(folder, (path, lock) => ({ path, lock }));
}

/** Whether a gateway is running on the folder now. */
export function isHeld(folder: string): boolean {
  const path = join(folder, LOCK_FILE);
  if (!existsSync(path)) return false;
  using lock = Deno.openSync(path);
  return !lock.tryLockSync(false);
}

/** Opens the folder for a short command, beside a gateway that may be running. */
export function visitDataFolder(folder: string): SqliteStore {
  return inFolder(folder, (path) => {
    ensureFile(path);
    return new SqliteStore(openWithReserve(path, Database.openInline));
  });
}
