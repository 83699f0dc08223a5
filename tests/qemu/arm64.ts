/**
 * `deno task test:arm64` runs the check of the C headers, the port contract tests, and a mailbox exchange through a
 * whole gateway, on the arm64 Deno under QEMU's user-mode emulator. See README.md.
 */
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, globSync, mkdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { PATIENT_BISYNC } from "../support/facing-lines.ts";
import { clientOf, fromRoot, RUN_LINEGATE, scratchFolder } from "../support/gateway-process.ts";
import { watch } from "../support/watched-process.ts";
import { cachePath } from "./cache.ts";

/** Debian's `libc6-arm64-cross` puts the C library here. */
const ARM64_ROOT = "/usr/aarch64-linux-gnu";
const START_MS = 300_000;

/** The same version as the one that runs this. */
function fetchDeno(): string {
  const kept = cachePath(`deno-${Deno.version.deno}-arm64`);
  if (existsSync(kept)) return kept;
  const cwd = `${kept}.part`;
  mkdirSync(cwd, { recursive: true });
  execFileSync("npm", ["pack", "--silent", `@deno/linux-arm64-glibc@${Deno.version.deno}`], { cwd });
  execFileSync("tar", ["-xzf", globSync(`${cwd}/*.tgz`)[0], "--strip-components=1", "package/deno"], { cwd });
  Deno.removeSync(globSync(`${cwd}/*.tgz`)[0]);
  Deno.chmodSync(join(cwd, "deno"), 0o755);
  renameSync(cwd, kept);
  return kept;
}

async function urlOf({ output }): Promise<string> {
  for (const deadline = Date.now() + START_MS; Date.now() < deadline; await sleep(100)) {
    const url = /listening on (\S+)\n/.exec(output.stdout)?.[1];
    if (url) return url;
  }
  throw new Error(`the gateway did not start: ${output.stderr}`);
}

const folder = fetchDeno();
const deno = ["qemu-aarch64", "-L", ARM64_ROOT, join(folder, "deno")];
// Compiled code for one architecture is of no use to the other.
Deno.env.set("DENO_DIR", join(folder, "cache"));
Deno.env.set("CC", "aarch64-linux-gnu-gcc");
const run = (...args: string[]) =>
  execFileSync(deno[0], [...deno.slice(1), ...args], { cwd: fromRoot(""), stdio: "inherit" });

run("--version");
run("test", "-A", "--no-check", "tests/interop/c-headers.test.ts", "tests/drivers/contract.test.ts");

using store = scratchFolder();
const args = [...deno.slice(1), ...RUN_LINEGATE, "serve", "--listen", "127.0.0.1:0", "--data", store.path];
await using server = watch(new Deno.Command(deno[0], { args, stdout: "piped", stderr: "piped" }).spawn());
const gateway = clientOf(await urlOf(server));
const line = { ...PATIENT_BISYNC, mailbox: {} };
const { farEnd } = await gateway.ok("PUT", "/v1/lines/NEAR", { ...line, port: "pty://arm64" });
await gateway.ok("PUT", "/v1/lines/FAR", { ...line, port: farEnd, station: "secondary" });
const data = Uint8Array.from({ length: 256 }, (_, value) => value).toBase64();
for (const [from, to] of [["NEAR", "FAR"], ["FAR", "NEAR"]]) {
  assert.equal((await gateway.ok("POST", `/v1/lines/${from}/outbox?waitMs=120000`, { data })).state, "delivered");
  const { messages } = await gateway.ok("GET", `/v1/lines/${to}/inbox?waitMs=120000`);
  assert.deepEqual(messages.map((message) => message.data), [data]);
}
console.log("a BISYNC message crossed a pty each way, and is in the inbox on disk");
