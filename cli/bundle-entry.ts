/** The bundle's entry point. A launcher that is killed can pass nothing on, so the program watches for its end. */
import process from "node:process";
import { run } from "./program.ts";

const WATCH_MS = 500;

const launcher = Number(Deno.env.get("LINEGATE_LAUNCHER"));
if (launcher) {
  const watch = setInterval(() => {
    if (Deno.ppid !== launcher) process.kill(Deno.pid, "SIGTERM");
  }, WATCH_MS);
  Deno.unrefTimer(watch);
}

await run(Deno.args);
