/**
 * A file of format 1 cannot shrink, and SQLite's own remedy, VACUUM, needs permissions that the gateway does not have.
 * So its rows are copied once into a new file, which takes its place.
 *
 * The copy is made beside the file. If that disk is full, it is made in the system's temporary folder, and moved in
 * once the old file is gone. A link names the copy meanwhile, so that the next start can finish after a crash.
 */
import { copyFileSync, existsSync, lstatSync, renameSync, rmSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { FORMAT_VERSION, migrate } from "./migrations.ts";
import { diskOf, sizeOf } from "./reserve.ts";

/** Unlike /tmp, it is kept when the machine restarts. */
const LASTING_TEMPORARY_FOLDER = "/var/tmp";
/** The log's index, and a few pages of log, without which the new file could not be emptied. */
const WORKING_BYTES = 96 * 1024;

const linkOf = (path: string): string => `${path}-copy`;
const siblingOf = (path: string): string => `${path}-new`;
const filesOf = (path: string): string[] => [path, `${path}-wal`, `${path}-shm`];

export function flush(path: string): void {
  using file = Deno.openSync(path);
  file.syncSync();
}

function pragma(connection: DatabaseSync, name: string): number {
  return Number(connection.prepare(`PRAGMA ${name}`).get()![name]);
}

function copyRows(from: DatabaseSync, path: string): void {
  Deno.writeFileSync(path, new Uint8Array(), { mode: 0o600 });
  using to = new DatabaseSync(path);
  to.exec("PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = MEMORY; BEGIN");
  const schema = "SELECT type, name, sql FROM sqlite_schema WHERE name NOT LIKE 'sqlite%' ORDER BY type <> 'table'";
  for (const { type, name, sql } of from.prepare(schema).all()) {
    to.exec(String(sql));
    if (type !== "table") continue;
    // Text goes as bytes, since Deno reads it only as far as its first U+0000.
    const columns = from.prepare("SELECT name, type = 'TEXT' isText FROM pragma_table_info(?)").all(name);
    const values = columns.map(({ name, isText }) => isText ? `CAST("${name}" AS BLOB)` : `"${name}"`);
    const insert = to.prepare(
      `INSERT INTO "${name}" VALUES (${columns.map(({ isText }) => isText ? "CAST(? AS TEXT)" : "?")})`,
    );
    for (const row of from.prepare(`SELECT ${values} FROM "${name}"`).iterate()) insert.all(...Object.values(row));
  }
  to.exec(`PRAGMA user_version = ${pragma(from, "user_version")}; COMMIT`);
  migrate(to);
  to.exec("PRAGMA incremental_vacuum; PRAGMA journal_mode = WAL");
}

/** Gives the path of a whole copy that will fit in the file's place, or undefined if the file needs none. */
function makeCopy(path: string): string | undefined {
  using old = new DatabaseSync(path);
  // This keeps other writers out, and the log's index off a disk that may be full.
  old.exec("PRAGMA locking_mode = EXCLUSIVE");
  const version = pragma(old, "user_version");
  if (pragma(old, "auto_vacuum") !== 0 || version === 0 || version > FORMAT_VERSION) return;
  const usedBytes = (pragma(old, "page_count") - pragma(old, "freelist_count")) * pragma(old, "page_size");
  const free = () => diskOf(dirname(path)).free;
  const dir = existsSync(LASTING_TEMPORARY_FOLDER) ? LASTING_TEMPORARY_FOLDER : undefined;
  const copy = free() > 2 * usedBytes + WORKING_BYTES
    ? siblingOf(path)
    : Deno.makeTempFileSync({ dir, prefix: "linegate-", suffix: ".db" });
  try {
    copyRows(old, copy);
    const room = filesOf(path).reduce((sum, file) => sum + sizeOf(file), free());
    if (sizeOf(copy) + WORKING_BYTES > room) throw new Error("its copy would not fit on the disk");
    flush(copy);
    flush(dirname(copy));
    return copy;
  } catch (error) {
    rmSync(copy, { force: true });
    throw error;
  }
}

export function isBeingRewritten(path: string): boolean {
  return lstatSync(linkOf(path), { throwIfNoEntry: false }) !== undefined;
}

/** Finishes a rewrite that has removed the old file, and forgets one that has not got so far. */
export function finishRewrite(path: string): void {
  const [link, sibling] = [linkOf(path), siblingOf(path)];
  if (!isBeingRewritten(path)) return;
  const source = resolve(dirname(path), Deno.readLinkSync(link));
  if (!existsSync(path)) {
    if (!existsSync(source)) throw new Error(`${path} was being upgraded, and its copy ${source} is gone`);
    for (const file of filesOf(path)) rmSync(file, { force: true });
    if (source !== resolve(sibling)) copyFileSync(source, sibling);
    flush(sibling);
    renameSync(sibling, path);
    flush(dirname(path));
  }
  rmSync(source, { force: true });
  Deno.removeSync(link);
}

/** Only for whoever holds the folder's lock. A file that cannot be copied stays as it is, until the next start. */
export function rewriteIfUnshrinkable(path: string): void {
  let copy: string | undefined;
  try {
    copy = makeCopy(path);
    if (!copy) return;
    Deno.symlinkSync(copy === siblingOf(path) ? basename(copy) : copy, linkOf(path));
  } catch {
    // If the file is damaged or locked, opening it says so.
    if (copy) rmSync(copy, { force: true });
    return;
  }
  flush(dirname(path));
  rmSync(path);
  flush(dirname(path));
  finishRewrite(path);
}
