import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { mailboxSchema } from "../../lines/config/mailbox-options.ts";
import { staleAmong } from "../../scripts/generate.ts";
import { attributesPage } from "../../scripts/reference/attributes.ts";
import { scratchFolder } from "../support/gateway-process.ts";

Deno.test("a generated file is stale when it is missing or differs", async () => {
  using folder = scratchFolder();
  await Deno.writeTextFile(`${folder.path}/same.md`, "new");
  await Deno.writeTextFile(`${folder.path}/edited.md`, "old");
  const files = { "same.md": "new", "edited.md": "new", "missing.md": "new" };
  assert.deepEqual(await staleAmong(files, pathToFileURL(`${folder.path}/`)), ["edited.md", "missing.md"]);
});

Deno.test("the reference has a row for each mailbox option, with its values and meaning", () => {
  const section = /## Mailbox options\n(.*?)\n## /s.exec(attributesPage())[1];
  const keys = [...section.matchAll(/^\| `(\w+)` \| [^|]+ \| [^|]+ \|$/gm)].map(([, key]) => key);
  assert.deepEqual(keys, Object.keys(mailboxSchema.shape));
  assert.doesNotMatch(section, /undefined/);
});
