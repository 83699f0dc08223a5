/** Writes every file that is made from the source. With `--check` it writes nothing, and fails if one is stale. */
import openapiTS, { astToString } from "openapi-typescript";
import ts from "typescript";
import { createApi } from "../api/app.ts";
import { documentOf } from "../api/openapi.ts";
import { RealClock } from "../base/real-clock.ts";
import { Gateway } from "../gateway/gateway.ts";
import { SqliteStore } from "../store/sqlite/sqlite-store.ts";
import { attributesPage } from "./reference/attributes.ts";
import { errorsPage } from "./reference/errors.ts";
import { eventsPage } from "./reference/events.ts";
import { spiTokensPage } from "./reference/spi-tokens.ts";

async function openApiDocument(): Promise<string> {
  const store = SqliteStore.inMemory();
  const gateway = await Gateway.start({ store, clock: new RealClock() });
  const document = documentOf(createApi(gateway));
  await gateway.stop();
  await store.close();
  return `${JSON.stringify(document, null, 2)}\n`;
}

/** The document says "any value", since not every generator takes a union. TypeScript can say more. */
function postTransform(type: ts.TypeNode, { path }: { path?: string }): ts.TypeNode {
  if (path !== "#/components/schemas/SpiToken/value") return type;
  return ts.factory.createTypeReferenceNode(
    "string | number | boolean | unknown[] | { [key: string]: unknown } | null",
  );
}

async function clientTypes(document: string): Promise<string> {
  const types = astToString(await openapiTS(JSON.parse(document), { defaultNonNullable: false, postTransform }));
  return `// Generated from openapi.json by \`deno task generate\`. Do not edit.\n\n${types}`;
}

/** The text of each generated file, by its path in the project. */
export async function generatedFiles(): Promise<Record<string, string>> {
  const document = await openApiDocument();
  return {
    "openapi/openapi.json": document,
    "openapi/schema.gen.ts": await clientTypes(document),
    "docs/reference/attributes.md": attributesPage(),
    "docs/reference/errors.md": errorsPage(),
    "docs/reference/events.md": eventsPage(),
    "docs/reference/spi-tokens.md": spiTokensPage(),
  };
}

/** The paths of those `files` that are missing or different under `root`. */
export async function staleAmong(files: Record<string, string>, root: URL): Promise<string[]> {
  const stale = [];
  for (const [path, text] of Object.entries(files)) {
    if (await Deno.readTextFile(new URL(path, root)).catch(() => undefined) !== text) stale.push(path);
  }
  return stale;
}

async function main(args: string[]): Promise<number> {
  if (args.some((arg) => arg !== "--check")) {
    console.error("usage: deno task generate [--check]");
    return 2;
  }
  const [files, root] = [await generatedFiles(), new URL("../", import.meta.url)];
  const stale = await staleAmong(files, root);
  if (args.includes("--check")) {
    for (const path of stale) console.error(`${path} is stale: run \`deno task generate\``);
    return stale.length > 0 ? 1 : 0;
  }
  for (const path of stale) {
    await Deno.mkdir(new URL(".", new URL(path, root)), { recursive: true });
    await Deno.writeTextFile(new URL(path, root), files[path]);
    console.log(`wrote ${path}`);
  }
  return 0;
}

if (import.meta.main) Deno.exit(await main(Deno.args));
