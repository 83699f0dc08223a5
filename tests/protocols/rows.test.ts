/** A protocol is one folder and one row: what the other folders want to know of it, they ask its row. */
import assert from "node:assert/strict";
import { globSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import ts from "typescript";
import { PROTOCOL_NAMES, PROTOCOLS } from "../../protocols/registry.ts";
import { fromRoot } from "../support/gateway-process.ts";

const files = (pattern) => globSync(pattern, { cwd: fromRoot("") });

/** The demo, and Envoy's own tables. */
const MAY_NAME_ONE = [
  "cli/demo.ts",
  "lines/config/attributes.ts",
  "lines/config/profiles.ts",
  "spi/device-types.ts",
  "spi/modifiers.ts",
];
const FOLDERS = files("protocols/*/mod.ts").map(dirname);
const NAME = new RegExp(`^((a?synchronous-)?(${PROTOCOL_NAMES.join("|")})|bisync-?)$`);

/** Strings and keys that are a protocol's name, and imports from its folder. Prose may name what it likes. */
function namingsIn(text) {
  const found = [];
  (function visit(node) {
    const { parent } = node;
    const isString = ts.isStringLiteralLike(node) && !ts.isLiteralTypeNode(parent);
    // A schema's field may be called after one, as ADM-2's `burroughs` is.
    const isField = parent && ts.isPropertyAssignment(parent) && /^z\./.test(parent.initializer.getText());
    const isKey = ts.isIdentifier(node) && parent.name === node && !isField;
    if ((isString || isKey) && NAME.test(node.text)) found.push(node.text);
    if (isString && FOLDERS.some((folder) => node.text.includes(`/${folder}/`))) found.push(node.text);
    ts.forEachChild(node, visit);
  })(ts.createSourceFile("source.ts", text, ts.ScriptTarget.Latest, true));
  return found;
}

Deno.test("outside protocols/, only the demo and Envoy's tables name a protocol", () => {
  const sample = `import "../protocols/async/x.ts"; a === "adm2"; b.startsWith("bisync"); c = { tinet: 1 }; // "adm2"`;
  assert.deepEqual(namingsIn(sample), ["../protocols/async/x.ts", "adm2", "bisync", "tinet"]);

  const sources = files("{api,base,cli,drivers,gateway,lines,mailbox,scripts,simulator,spi,store}/**/*.ts");
  assert.ok(sources.length > 100);
  const namings = sources.filter((file) => !MAY_NAME_ONE.includes(file))
    .flatMap((file) => namingsIn(readFileSync(fromRoot(file), "utf8")).map((name) => `${file}: ${name}`));
  assert.deepEqual(namings, []);
});

Deno.test("the facts of each row agree with each other", () => {
  for (const [name, row] of Object.entries(PROTOCOLS)) {
    const facts = [
      ["supervisor", "tributary"].includes(row.discipline),
      row.calls.includes("definelist"),
      row.farEnd?.pollAddresses !== undefined,
    ];
    assert.deepEqual(facts, facts.map(() => row.multipoint), `${name}: whether it is multipoint`);
    assert.equal(row.createReader !== undefined, row.discipline === "unacknowledged", `${name}: its reader`);
    for (const number of row.refusingControls ?? []) assert.ok(Object.values(row.controls).includes(number), name);
  }
});
