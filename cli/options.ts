/** What several commands share. */
import { Option } from "commander";

export const DEFAULT_ADDRESS = "127.0.0.1:8470";
export const DEFAULT_DATA = "linegate-data";

export function dataOption(): Option {
  return new Option("--data <dir>", "the folder that holds the gateway's state").env("LINEGATE_DATA").default(
    DEFAULT_DATA,
  );
}

/** It has no parser of its own, since a parser's refusal would repeat the URL with its password. */
export function storeOption(meaning = "a PostgreSQL database that several gateways share, in place of --data"): Option {
  return new Option("--store <url>", `${meaning}: postgres://USER:PASSWORD@HOST/DATABASE`).env("LINEGATE_STORE");
}

/** Resolves at the first SIGINT or SIGTERM. */
export function untilSignalled(): Promise<void> {
  const signals: Deno.Signal[] = Deno.build.os === "windows" ? ["SIGINT"] : ["SIGINT", "SIGTERM"];
  return new Promise((resolve) => {
    for (const signal of signals) Deno.addSignalListener(signal, resolve);
  });
}

/** For an option that takes a list, and may be repeated. `\,` is a comma in an item. */
export function commaSeparated(text: string, earlier?: unknown): string[] {
  return [
    ...Array.isArray(earlier) ? earlier : [],
    ...text.split(/(?<!\\),/).map((item) => item.replaceAll("\\,", ",")),
  ];
}
