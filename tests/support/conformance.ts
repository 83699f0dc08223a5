/** Runs the black-box scenarios that the arguments `[FOLDER] [FILE...]` name. Needs python3. */
import { globSync } from "node:fs";

const [folder = "../shared/conformance", ...chosen] = Deno.args;
const files = (chosen.length > 0 ? chosen : globSync("{scenarios,wanted}/*.txt", { cwd: folder }).sort())
  .map((file) => `${folder}/${file}`);

export const [ON_PTY, ON_TCP] = [["--port", "pty"], ["--port", "tcp", "--bytewise"]];

export async function playScenarios(url, port) {
  console.log(`conformance ${port.join(" ")}`);
  const args = [`${folder}/run.py`, "--url", url, ...port, ...files];
  const { success } = await new Deno.Command("python3", { args }).spawn().status;
  if (!success) Deno.exitCode = 1;
}
