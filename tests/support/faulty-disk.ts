import type { Clock } from "../../base/clock.ts";
import { Database } from "../../store/database.ts";
import { type Change, Sqlite } from "../../store/sqlite.ts";

const FULL = { kind: "full", reason: "database or disk is full", inDoubt: false };

/** An in-memory database whose disk can be slow, full or, as in a crash, gone. Pass `sqlite` on to restart. */
export function faultyDisk(clock?: Clock, sqlite = new Sqlite(":memory:")) {
  const disk = {
    sqlite,
    /** Not even the reserve has room. */
    isFull: false,
    /** Every change fails with this. */
    failure: undefined,
    /** Nothing more is written, and no commit ever ends. */
    isGone: false,
    commitMs: 0,
    commits: 0,
    database: new Database(sqlite, {
      async commit(changes: Change[]) {
        const wait = () =>
          disk.commitMs > 0 ? new Promise<void>((resolve) => clock!.after(disk.commitMs / 2, resolve)) : undefined;
        await wait();
        if (disk.isGone) await new Promise(() => {});
        disk.commits++;
        const failure = disk.isFull ? FULL : disk.failure;
        const failures = failure ? changes.map(() => failure) : sqlite.commitGroup(changes);
        await wait();
        if (disk.isGone) await new Promise(() => {});
        return failures;
      },
      close: () => Promise.resolve(),
    }),
  };
  return disk;
}
