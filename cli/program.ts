import { Command } from "commander";
import { messageOf } from "../base/refusal.ts";
import { VERSION } from "../base/version.ts";
import { receiveCommand, sendCommand } from "./files/commands.ts";
import { migrateCommand } from "./migrate.ts";
import { portsCommand } from "./ports.ts";
import { scfCommand } from "./scf.ts";
import { serveCommand } from "./serve.ts";
import { simulateCommand } from "./simulate.ts";
import { tokenCommand } from "./token.ts";

const COMMANDS = [
  serveCommand,
  scfCommand,
  sendCommand,
  receiveCommand,
  simulateCommand,
  portsCommand,
  tokenCommand,
  migrateCommand,
];

/** An error repeats a misplaced argument, which may be the store's URL, and a service's errors go to its log. */
function withoutPasswords(text: string): string {
  return text.replace(/(postgres(?:ql)?:\/\/(?!USER:PASSWORD@)[^\s:@/]*:)\S*@/g, "$1...@")
    .replace(/([?&]password=)[^\s&]*/g, "$1...");
}

function withCommonOptions(command: Command): Command {
  command.commands.forEach(withCommonOptions);
  command.configureOutput({ outputError: (text, write) => write(withoutPasswords(text)) });
  return command.version(VERSION).showHelpAfterError("(add --help to see what it takes)");
}

/** Runs one command line. A failure is one line on standard error, and exit status 1. */
export async function run(args: readonly string[]): Promise<void> {
  const program = new Command("linegate")
    .description("An HTTP gateway to legacy serial equipment")
    .enablePositionalOptions();
  for (const command of COMMANDS) program.addCommand(command());
  try {
    await withCommonOptions(program).parseAsync(args, { from: "user" });
  } catch (error) {
    console.error(`linegate: ${withoutPasswords(messageOf(error))}`);
    Deno.exit(1);
  }
}
