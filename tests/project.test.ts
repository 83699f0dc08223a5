/** What holds of the repository as a whole. */
import assert from "node:assert/strict";
import { existsSync, globSync, readFileSync } from "node:fs";
import { dirname, join, normalize } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const read = (path) => readFileSync(join(root, path), "utf8");
const files = (pattern) => globSync(pattern, { cwd: root });

const MAY_IMPORT = {
  cli: ["api", "spi", "lines"],
  api: ["spi", "lines"],
  spi: ["lines"],
  lines: ["protocols", "drivers"],
  protocols: [],
  drivers: [],
  openapi: [],
};

Deno.test("imports follow the architecture's arrows", () => {
  const strays = Object.entries(MAY_IMPORT).flatMap(([folder, allowed]) =>
    files(`${folder}/**/*.ts`).flatMap((file) =>
      [...read(file).matchAll(/(?:from |import\()"(\.[^"]+\.ts)"/g)]
        .map(([, path]) => normalize(join(dirname(file), path)))
        .filter((path) => ![folder, ...allowed].includes(path.split("/")[0]))
        .map((path) => `${file} imports ${path}`)
    )
  );
  assert.deepEqual(strays, []);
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
  const broken = ["README.md", ...files("{docs,examples}/**/*.md")].flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].filter(([, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return !existsSync(join(root, target)) || (anchor && !anchorsOf(target).includes(anchor));
    }).map(([link]) => `${page}: ${link}`)
  );
  assert.deepEqual(broken, []);
});
