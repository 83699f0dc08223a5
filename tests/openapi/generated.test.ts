import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { staleAmong } from "../../scripts/generate.ts";
import { scratchFolder } from "../support/gateway-process.ts";

Deno.test("a generated file is stale when it is missing or differs", async () => {
  using folder = scratchFolder();
  await Deno.writeTextFile(`${folder.path}/same.md`, "new");
  await Deno.writeTextFile(`${folder.path}/edited.md`, "old");
  const files = { "same.md": "new", "edited.md": "new", "missing.md": "new" };
  assert.deepEqual(await staleAmong(files, pathToFileURL(`${folder.path}/`)), ["edited.md", "missing.md"]);
});
