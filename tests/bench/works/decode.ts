import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { report, show } from "../kit/figures.ts";

export function decode() {
  const file = fileURLToPath(new URL("../decode.bench.ts", import.meta.url));
  const output = execFileSync(Deno.execPath(), ["bench", "-q", "--no-check", "--json", file], { encoding: "utf8" });
  for (const { name, results: [{ ok }] } of JSON.parse(output).benches) {
    const [mean, slowest, fastest] = [ok.avg, ok.max, ok.min].map((nanoseconds) => show(1e9 / nanoseconds));
    report(`${name[0].toUpperCase()}${name.slice(1)}`, `${mean} MB/s, the mean (${slowest} to ${fastest})`);
  }
}
