import { Command } from "commander";
import { withGatewayOptions } from "./gateway-options.ts";
import type { ScfOptions } from "./scf-options.ts";

const EXAMPLES = `
With no command and no --obey, it prompts; or it reads standard input, if that is no terminal.
Put a command in single quotes, or the shell will expand its $ and *.

Examples:
  linegate scf 'STATUS LINE $*'
  linegate scf 'INFO DEVICE $ZZWAN.#*, OBEYFORM' > saved.obey
  linegate scf --obey saved.obey
  linegate scf HELP`;

export function scfCommand(): Command {
  const command = new Command("scf")
    .description("Manage a running gateway in Envoy's command language")
    .argument("[command...]", "a command to run; several are parted by ;");
  return withGatewayOptions(command)
    .option("--obey <file>", "run the commands in a file")
    .option("--json", "print one line of JSON for each command")
    .addHelpText("after", EXAMPLES)
    .action(async (words: string[], options: ScfOptions) => {
      const { runScf } = await import("./scf-session.ts");
      if (!await runScf(words, options)) Deno.exitCode = 1;
    });
}
