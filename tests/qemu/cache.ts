import { tmpdir } from "node:os";
import { join } from "node:path";

/** Where a download is kept for the next run. */
export function cachePath(name: string): string {
  const cache = Deno.env.get("XDG_CACHE_HOME") ?? join(Deno.env.get("HOME") ?? tmpdir(), ".cache");
  return join(cache, "linegate", name);
}
