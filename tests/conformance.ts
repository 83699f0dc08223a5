/**
 * Plays the black-box scenarios against a real gateway: `deno task conformance [FOLDER] [FILE...]`. Needs python3.
 * With no FILE it plays all of FOLDER's `scenarios/` and `wanted/`.
 */
import { globSync } from "node:fs";
import { startGateway } from "./support/gateway-process.ts";

const [folder = "../shared/conformance", ...chosen] = Deno.args;
const files = (chosen.length > 0 ? chosen : globSync("{scenarios,wanted}/*.txt", { cwd: folder }).sort())
  .map((file) => `${folder}/${file}`);

await using gateway = await startGateway();
for (const port of [["--port", "pty"], ["--port", "tcp", "--bytewise"]]) {
  console.log(`conformance ${port.join(" ")}`);
  const args = [`${folder}/run.py`, "--url", gateway.url, ...port, ...files];
  const { success } = await new Deno.Command("python3", { args }).spawn().status;
  if (!success) Deno.exitCode = 1;
}
