import { Command } from "commander";
import { alignedTable } from "../base/table.ts";
import { dataOption, storeOption } from "./options.ts";

/** The tables that a user knows of. */
const SHOWN = {
  lines: "lines",
  profiles: "profiles",
  tokens: "tokens",
  inbox: "inbox messages",
  outbox: "outbox messages",
  events: "events",
};

async function migrate({ data, store }: { data: string; store: string }): Promise<void> {
  const { exportDataFolder } = await import("../store/sqlite/export.ts");
  const { importState } = await import("../store/postgres/import.ts");
  const { name, rows } = await exportDataFolder(data, (state) => importState(store, state));
  console.log(`Copied ${data} into ${name}:`);
  console.log(alignedTable(Object.entries(SHOWN).map(([table, words]) => [`  ${words}`, String(rows.get(table))])));
  console.log("The folder is as it was. Start no gateway on it: it would send its queued messages a second time.");
}

export function migrateCommand(): Command {
  return new Command("migrate")
    .description("Copy a stopped gateway's data folder into an empty PostgreSQL database, whole or not at all")
    .addOption(dataOption())
    .addOption(storeOption("the empty database").makeOptionMandatory())
    .action(migrate);
}
