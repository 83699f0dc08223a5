/** Plays the black-box scenarios against a real gateway: `deno task conformance [FOLDER]`. Needs python3. */
import { startGateway } from "./support/gateway-process.ts";

const folder = Deno.args[0] ?? "../shared/conformance";

await using gateway = await startGateway();
for (const port of [["--port", "pty"], ["--port", "tcp", "--bytewise"]]) {
  console.log(`conformance ${port.join(" ")}`);
  const args = [`${folder}/run.py`, "--url", gateway.url, ...port];
  const { success } = await new Deno.Command("python3", { args }).spawn().status;
  if (!success) Deno.exitCode = 1;
}
