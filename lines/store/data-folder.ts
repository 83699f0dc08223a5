import { join } from "node:path";
import { messageOf } from "../refusal.ts";
import { Database } from "./database.ts";

const DATABASE_FILE = "linegate.db";
const LOCK_FILE = "linegate.lock";

export interface DataFolder {
  readonly database: Database;
  close(): Promise<void>;
}

/** Makes the folder and the file private to their owner: they hold messages and token hashes. */
function prepare(folder: string): string {
  const path = join(folder, DATABASE_FILE);
  Deno.mkdirSync(folder, { recursive: true, mode: 0o700 });
  try {
    Deno.writeFileSync(path, new Uint8Array(), { createNew: true, mode: 0o600 });
  } catch (error) {
    if (!(error instanceof Deno.errors.AlreadyExists)) throw error;
  }
  return path;
}

function naming<T>(folder: string, open: () => T): T {
  try {
    return open();
  } catch (error) {
    throw new Error(`cannot use the data folder ${folder}: ${messageOf(error)}`, { cause: error });
  }
}

/** Opens the folder for a gateway. The lock is the kernel's, so it goes with the process, however that ends. */
export function holdDataFolder(folder: string): DataFolder {
  return naming(folder, () => {
    const path = prepare(folder);
    const lock = Deno.openSync(join(folder, LOCK_FILE), { create: true, write: true });
    try {
      if (!lock.tryLockSync(true)) throw new Error("it is in use by another gateway that is already running");
      const database = Database.open(path);
      return { database, close: () => database.close().finally(() => lock.close()) };
    } catch (error) {
      lock.close();
      throw error;
    }
  });
}

/** Opens the folder for a short command, beside a gateway that may be running. */
export function visitDataFolder(folder: string): Database {
  return naming(folder, () => Database.openInline(prepare(folder)));
}
