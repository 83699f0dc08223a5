import type { Clock } from "../../base/clock.ts";
import { type Change, Sqlite } from "../../store/sqlite/connection.ts";
import { Database } from "../../store/sqlite/database.ts";
import { SqliteStore } from "../../store/sqlite/sqlite-store.ts";

const FULL = { kind: "full", reason: "database or disk is full", inDoubt: false };

/** An in-memory store whose disk can be slow, full or, as in a crash, gone. Pass `sqlite` on to restart. */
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
    store: new SqliteStore(
      new Database(sqlite, {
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
    ),
  };
  return disk;
}

/** Looks into a store on SQLite behind its gateway's back. */
export function rowsIn(store: SqliteStore, sql: string, ...values) {
  return store.database.reader.all(sql, ...values);
}
