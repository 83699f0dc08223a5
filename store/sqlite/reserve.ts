/** A file that only holds room on the disk, so that no other program can take what emptying the store needs. */
import { rmSync, statfsSync, statSync } from "node:fs";
import { dirname } from "node:path";

const MOST_RESERVE_BYTES = 2 * 1024 * 1024;
/** On a small disk the reserve is this share of it. */
const SHARE_OF_DISK = 1 / 8;
/** The most that `getRandomValues` gives. */
const PIECE_BYTES = 65_536;

/** The size of the disk that holds `folder`, and its free bytes. Both are infinite where the system does not say. */
export function diskOf(folder: string): { size: number; free: number } {
  try {
    const { bsize, blocks, bavail } = statfsSync(folder);
    if (blocks > 0) return { size: blocks * bsize, free: bavail * bsize };
  } catch {
    // A full disk then shows only when a write fails.
  }
  return { size: Infinity, free: Infinity };
}

export function sizeOf(path: string): number {
  return statSync(path, { throwIfNoEntry: false })?.size ?? 0;
}

export class Reserve {
  readonly bytes: number;
  readonly #path: string;

  constructor(databasePath: string) {
    this.#path = `${databasePath}-reserve`;
    this.bytes = Math.floor(Math.min(MOST_RESERVE_BYTES, diskOf(dirname(databasePath)).size * SHARE_OF_DISK));
  }

  get missingBytes(): number {
    return Math.max(this.bytes - sizeOf(this.#path), 0);
  }

  /** Takes as much of what is missing as the disk gives. The bytes are random, since a disk may compress zeros. */
  fill(): void {
    let missing = this.missingBytes;
    if (missing === 0) return;
    try {
      using file = Deno.openSync(this.#path, { create: true, append: true, mode: 0o600 });
      while (missing > 0) {
        missing -= file.writeSync(crypto.getRandomValues(new Uint8Array(Math.min(missing, PIECE_BYTES))));
      }
    } catch {
      // The next change that adds anything tries again.
    }
  }

  release(): void {
    rmSync(this.#path, { force: true });
  }
}
