import { Database } from "../../lines/store/database.ts";
import { type Change, Sqlite } from "../../lines/store/sqlite.ts";
import type { Clock } from "../../protocols/clock.ts";

/** An in-memory database whose disk can be slow, full or, as in a crash, gone. Pass `sqlite` on to restart. */
export function faultyDisk(clock?: Clock, sqlite = new Sqlite(":memory:")) {
  const disk = {
    sqlite,
    isFull: false,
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
        const failures = disk.isFull ? changes.map(() => "database or disk is full") : sqlite.commitGroup(changes);
        await wait();
        if (disk.isGone) await new Promise(() => {});
        return failures;
      },
      close: () => Promise.resolve(),
    }),
  };
  return disk;
}
