#!/usr/bin/env node
// The installed command: runs the bundle on the Deno that came with the package, and stands in for it.
import { spawn } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { constants } from "node:os";
import process from "node:process";
import { fileURLToPath } from "node:url";

const PASSED_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"];

const inBundle = (name) => fileURLToPath(new URL(`../dist/${name}`, import.meta.url));

function fail(reason) {
  console.error(`linegate: ${reason}`);
  process.exit(1);
}

/** The binary itself, whether or not its install script ran. The package's own wrapper passes on no signal. */
function findDeno() {
  try {
    return createRequire(import.meta.url)("deno/install_api.cjs").runInstall();
  } catch (error) {
    fail(`cannot find a Deno for this machine: ${error.message}`);
  }
}

if (!existsSync(inBundle("main.js"))) {
  fail("the package was not built: install it with its `prepare` script allowed, or install a packed tarball");
}

const runOptions = JSON.parse(readFileSync(inBundle("run-options.json"), "utf8"));
const gateway = spawn(
  findDeno(),
  [...runOptions.args, "--config", inBundle("deno.json"), inBundle("main.js"), ...process.argv.slice(2)],
  {
    stdio: "inherit",
    env: { ...runOptions.env, ...process.env, DENO_NO_UPDATE_CHECK: "1", LINEGATE_LAUNCHER: String(process.pid) },
  },
);
for (const signal of PASSED_SIGNALS) process.on(signal, () => gateway.kill(signal));
gateway.on("error", (error) => fail(`cannot start Deno: ${error.message}`));
gateway.on("exit", (code, signal) => process.exit(code ?? 128 + constants.signals[signal]));
