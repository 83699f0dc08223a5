/** Chooses the store. PostgreSQL's client is loaded only for a gateway or a command that uses it. */
import { holdDataFolder, visitDataFolder } from "./sqlite/data-folder.ts";
import type { PostgresStore } from "./postgres/postgres-store.ts";
import type { Store } from "./store.ts";

export interface StoreOptions {
  /** The data folder, which is not touched if there is a `store`. */
  readonly data: string;
  /** A PostgreSQL URL. */
  readonly store?: string;
}

export async function openPostgres(url: string): Promise<PostgresStore> {
  return await (await import("./postgres/postgres-store.ts")).PostgresStore.open(url);
}

/** A gateway has its data folder to itself; a short command works beside it. */
export async function openStore({ data, store }: StoreOptions, user: "gateway" | "command"): Promise<Store> {
  if (store !== undefined) return await openPostgres(store);
  // It would become a folder, with a password in its name.
  if (/^postgres(ql)?:\/\//.test(data)) throw new Error("--data takes a folder: give a database's URL with --store");
  return user === "gateway" ? holdDataFolder(data) : visitDataFolder(data);
}
