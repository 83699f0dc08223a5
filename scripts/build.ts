/** Makes dist/, which is what an installed package runs: Deno will not run TypeScript from inside node_modules. */
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import * as esbuild from "esbuild";
import ts from "typescript";
import denoConfig from "../deno.json" with { type: "json" };
import { RUN_OPTIONS } from "./run-options.ts";

const ROOT = fileURLToPath(new URL("../", import.meta.url));
const DIST = join(ROOT, "dist");
/** What the package exports, by its name in dist/. */
const LIBRARIES = { client: "openapi/client.ts", spi: "spi/codec.ts" };
const WORKER_URL = /new URL\("(\.[^"]*\.worker)\.ts"/g;

/** Every file lies directly in dist/, one folder below package.json, as PACKAGE_ROOT expects. */
const COMMON = {
  absWorkingDir: ROOT,
  outdir: DIST,
  bundle: true,
  format: "esm",
  platform: "node",
  packages: "external",
} as const satisfies esbuild.BuildOptions;

/** Points each `new URL("./x.worker.ts", ...)` at that worker's bundle, and notes its source in `found`. */
function workerPlugin(found: Record<string, string>): esbuild.Plugin {
  return {
    name: "workers",
    setup: (build) =>
      build.onLoad({ filter: /\.ts$/ }, async ({ path }) => ({
        loader: "ts",
        contents: (await Deno.readTextFile(path)).replace(WORKER_URL, (_, worker: string) => {
          found[basename(worker)] = join(dirname(path), `${worker}.ts`);
          return `new URL("./${basename(worker)}.js"`;
        }),
      })),
  };
}

async function buildProgram(): Promise<void> {
  const workers: Record<string, string> = {};
  const plugins = [workerPlugin(workers)];
  await esbuild.build({ ...COMMON, entryPoints: { main: "cli/bundle-entry.ts" }, splitting: true, plugins });
  await esbuild.build({ ...COMMON, entryPoints: workers });
  const { nodeModulesDir, lock, unstable, permissions } = denoConfig;
  const config = JSON.stringify({ nodeModulesDir, lock, unstable, permissions }, null, 2);
  await Deno.writeTextFile(join(DIST, "deno.json"), `${config}\n`);
  await Deno.writeTextFile(join(DIST, "run-options.json"), `${JSON.stringify(RUN_OPTIONS)}\n`);
}

function writeDeclarations(): void {
  const program = ts.createProgram(Object.values(LIBRARIES).map((path) => join(ROOT, path)), {
    strict: true,
    target: ts.ScriptTarget.ESNext,
    module: ts.ModuleKind.NodeNext,
    allowImportingTsExtensions: true,
    declaration: true,
    emitDeclarationOnly: true,
    noCheck: true,
    types: [],
    rootDir: ROOT,
    outDir: join(DIST, "types"),
  });
  const { diagnostics } = program.emit(undefined, (path, text) => {
    ts.sys.writeFile(path, text.replace(/((?:from |import\()"\.[^"]*)\.ts"/g, '$1.js"'));
  });
  if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
}

await Deno.remove(DIST, { recursive: true }).catch((error) => {
  if (!(error instanceof Deno.errors.NotFound)) throw error;
});
await buildProgram();
await esbuild.build({ ...COMMON, entryPoints: LIBRARIES, target: "node20" });
await esbuild.stop();
writeDeclarations();
