import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Command, Option } from "commander";
import { alignedTable } from "../base/table.ts";
import { createToken, listTokens, revokeToken, type Role, ROLES, TOKEN_REFRESH_MS } from "../gateway/tokens.ts";
import { openStore, type StoreOptions } from "../store/open.ts";
import { isHeld } from "../store/sqlite/data-folder.ts";
import type { Store } from "../store/store.ts";
import { commaSeparated, dataOption, storeOption } from "./options.ts";

interface TokenOptions extends StoreOptions {
  readonly json?: boolean;
}

async function withStore<T>(options: StoreOptions, action: (store: Store) => Promise<T>): Promise<T> {
  const store = await openStore(options, "command");
  try {
    return await action(store);
  } finally {
    await store.close();
  }
}

/** Only `create` makes the folder. For the others a missing one is a misspelling, and must not pass for an empty one. */
function existing(options: StoreOptions): StoreOptions {
  const { data: folder, store } = options;
  if (store === undefined && !existsSync(folder)) {
    throw new Error(`there is no data folder ${folder}: give the gateway's own with --data`);
  }
  return options;
}

/** A URL is not shown, for its password. */
function placeOf({ data, store }: StoreOptions): string {
  return store === undefined ? resolve(data) : "the database";
}

/** A first token is made before the gateway starts, so this cannot be an error. But in the wrong folder it guards nothing. */
function warnIfNoGateway({ data, store }: StoreOptions, consequence: string): void {
  if (store !== undefined || isHeld(data)) return;
  console.error(
    `WARNING: no gateway is running on ${resolve(data)}. One that runs on another folder or on a database ` +
      `${consequence}: give this command the gateway's own --data or --store.`,
  );
}

/** Waits until a running gateway has read the tokens again, so that the change is in force when the command ends. */
function untilNoticed(): Promise<void> {
  return sleep(TOKEN_REFRESH_MS + 10);
}

async function create(
  given: string | undefined,
  options: TokenOptions & { role: Role; name?: string; lines?: string[] },
): Promise<void> {
  const [role, lines] = [options.role, options.lines?.map((line) => line.trim())];
  const name = given ?? options.name ?? `${role}-${crypto.randomUUID().slice(0, 8)}`;
  const token = await withStore(options, (store) => createToken(store, { name, role, lines }));
  await untilNoticed();
  warnIfNoGateway(options, "does not know this token, and stays open if it has no other");
  if (options.json) return console.log(JSON.stringify({ name, role, lines, token }));
  console.error(`Created the ${role} token ${name} in ${placeOf(options)}. Keep it: it cannot be shown again.`);
  console.log(token);
}

async function list(options: TokenOptions): Promise<void> {
  const tokens = await withStore(existing(options), listTokens);
  if (options.json) return console.log(JSON.stringify({ tokens }, null, 2));
  if (tokens.length === 0) return console.log(`There is no token in ${placeOf(options)}.`);
  const rows = tokens.map(({ name, role, lines, createdAt }) => [name, role, lines?.join(",") ?? "all", createdAt]);
  console.log(alignedTable([["Name", "Role", "Lines", "Created"], ...rows]));
}

async function revoke(name: string, options: TokenOptions): Promise<void> {
  const left = await withStore(
    existing(options),
    (store) => revokeToken(store, name).then(() => listTokens(store)).then(({ length }) => length),
  );
  await untilNoticed();
  warnIfNoGateway(options, "keeps its own tokens");
  const last = " It was the last: a running gateway lets nobody in until you create another or restart it.";
  console.log(`Revoked ${name}.${left === 0 ? last : ""}`);
}

export function tokenCommand(): Command {
  const token = new Command("token").description(
    "Create, list and revoke access tokens; a running gateway sees it at once",
  );
  token.command("create")
    .description("Create a token and print it")
    .argument("[name]", "who or what it is for; events show it")
    .addOption(new Option("--name <name>").hideHelp())
    .addOption(new Option("--role <role>", "what it may do").choices(ROLES).makeOptionMandatory())
    .option(
      "--lines <names>",
      "an application's lines, separated by commas",
      commaSeparated,
    )
    .addOption(dataOption()).addOption(storeOption())
    .option("--json", "print JSON")
    .action(create);
  token.command("list").description("List the tokens").addOption(dataOption()).addOption(storeOption()).option(
    "--json",
    "print JSON",
  ).action(
    list,
  );
  token.command("revoke").description("Revoke a token").argument("<name>").addOption(dataOption()).addOption(
    storeOption(),
  ).action(revoke);
  return token;
}
