/** What holds of the repository as a whole. */
import assert from "node:assert/strict";
import { existsSync, globSync, readFileSync } from "node:fs";
import { dirname, join, normalize } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const read = (path) => readFileSync(join(root, path), "utf8");
const files = (pattern) => globSync(pattern, { cwd: root });

const LAYERS = ["cli", "api", "spi", "simulator", "gateway", "mailbox", "lines"];
const ON_BASE = ["store", "protocols", "drivers"];
const MAY_IMPORT = {
  ...Object.fromEntries(LAYERS.map((folder, index) => [folder, [...LAYERS.slice(index + 1), ...ON_BASE, "base"]])),
  ...Object.fromEntries(ON_BASE.map((folder) => [folder, ["base"]])),
  cli: [...LAYERS.slice(1), ...ON_BASE, "base", "openapi"],
  base: [],
  openapi: [],
};

const importsOf = (file) =>
  [...read(file).matchAll(/(?:from |import\()"(\.[^"]+\.ts)"/g)].map(([, path]) =>
    normalize(join(dirname(file), path))
  );

Deno.test("imports follow the architecture's arrows", () => {
  const strays = Object.entries(MAY_IMPORT).flatMap(([folder, allowed]) =>
    files(`${folder}/**/*.ts`).flatMap((file) =>
      importsOf(file)
        .filter((path) => ![folder, ...allowed].includes(path.split("/")[0]))
        .map((path) => `${file} imports ${path}`)
    )
  );
  assert.deepEqual(strays, []);
});

Deno.test("no file imports itself by way of others, not even for a type", () => {
  const [done, circles] = [new Set(), []];
  function visit(file, way) {
    if (way.includes(file)) return void circles.push([...way.slice(way.indexOf(file)), file].join(" > "));
    if (done.has(file)) return;
    for (const other of importsOf(file)) visit(other, [...way, file]);
    done.add(file);
  }
  for (const file of files(`{${Object.keys(MAY_IMPORT)}}/**/*.ts`)) visit(file, []);
  assert.deepEqual(circles, []);
});

Deno.test("all SQL is in store/, and the rest of the gateway knows only the store's interface", () => {
  const SQL =
    /\b(SELECT\b[^;]*?\bFROM|INSERT (OR \w+ )?INTO|UPDATE \w+ SET|DELETE FROM|CREATE TABLE|PRAGMA) |"node:sqlite"|"pg"/;
  const sources = files(`{${Object.keys(MAY_IMPORT)},scripts}/**/*.ts`);
  const [inside, outside] = [true, false].map((is) => sources.filter((file) => file.startsWith("store/") === is));
  assert.ok(inside.some((file) => SQL.test(read(file))));
  assert.deepEqual(outside.filter((file) => SQL.test(read(file))), []);
  const choosesStore = (file) => importsOf(file).some((path) => /^store\/\w+\//.test(path));
  assert.deepEqual(outside.filter((file) => !/^(cli|simulator|scripts)\//.test(file) && choosesStore(file)), []);
});

Deno.test("protocols use neither the runtime nor a real clock", () => {
  const sources = files("protocols/**/*.ts");
  assert.ok(sources.length > 0);
  assert.deepEqual(
    sources.filter((file) => /\b(Deno\.|Date\.|performance\.|setTimeout|from "node:)/.test(read(file))),
    [],
  );
});

Deno.test("every link in the manual leads to a file and a heading", () => {
  const anchorsOf = (page) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-")
    );
  const broken = ["README.md", ...files("CONTRIBUTING.md"), ...files("{docs,examples}/**/*.md")].flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].filter(([, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return !existsSync(join(root, target)) || (anchor && !anchorsOf(target).includes(anchor));
    }).map(([link]) => `${page}: ${link}`)
  );
  assert.deepEqual(broken, []);
});
