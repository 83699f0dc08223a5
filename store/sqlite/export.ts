import { DatabaseSync } from "node:sqlite";
import { StoreFailure } from "../failure.ts";
import type { Table, WholeState } from "../whole-state.ts";
import { lockExistingFolder } from "./data-folder.ts";
import { failureOf } from "./errors.ts";
import { LAST_EVENT_SEQ } from "./events.ts";
import { applyMigrations } from "./migrations.ts";
import { quoted, unquoted } from "./text.ts";

function tableOf(connection: DatabaseSync, path: string, name: string): Table {
  const columns = connection.prepare("SELECT name FROM pragma_table_info(?)").all(name).map((row) => String(row.name));
  function* rows(): Generator<Record<string, unknown>> {
    try {
      for (const row of connection.prepare(`SELECT ${quoted(columns)} FROM ${name}`).iterate()) yield unquoted(row);
    } catch (error) {
      throw new StoreFailure(failureOf(error, path, "read"));
    }
  }
  return { name, columns, rows };
}

/** In this release's format, inside a transaction that is never committed. */
function stateOf(connection: DatabaseSync, path: string): WholeState {
  try {
    connection.exec("BEGIN IMMEDIATE");
    applyMigrations(connection);
    const names =
      "SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT LIKE 'sqlite%' AND name <> 'event_numbers'";
    return {
      tables: connection.prepare(names).all().map(({ name }) => tableOf(connection, path, String(name))),
      lastEventSeq: Number(connection.prepare(LAST_EVENT_SEQ).get()!.seq),
    };
  } catch (error) {
    throw new StoreFailure(failureOf(error, path, "read"));
  }
}

/** Lends a stopped gateway's state to `use`. The folder keeps its format, so the release that wrote it still opens it. */
export async function exportDataFolder<T>(folder: string, use: (state: WholeState) => Promise<T>): Promise<T> {
  const { path, lock } = lockExistingFolder(folder);
  using _lock = lock;
  using connection = new DatabaseSync(path);
  return await use(stateOf(connection, path));
}
