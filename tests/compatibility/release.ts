/**
 * The source of release 0.1.0, unpacked so that it can run beside the present code. It is kept as an archive, since a
 * clone need not have the history. It was made by:
 *
 *     git archive --format=tar.gz -9 234e427 main.ts deno.json package.json api cli spi lines protocols drivers \
 *       openapi examples docs/reference
 */
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { fromRoot, scratchFolder } from "../support/gateway-process.ts";

export function unpackRelease() {
  const folder = scratchFolder();
  execFileSync("tar", ["-xzf", fromRoot("tests/compatibility/release-0.1.0.tar.gz"), "-C", folder.path]);
  Deno.symlinkSync(Deno.realPathSync(fromRoot("node_modules")), join(folder.path, "node_modules"));
  return {
    root: folder.path,
    read: (path) => Deno.readTextFileSync(join(folder.path, path)),
    import: (path) => import(pathToFileURL(join(folder.path, path)).href),
    [Symbol.dispose]: folder[Symbol.dispose],
  };
}
