/** `linegate send` and `linegate receive`. */
import { Command, InvalidArgumentError, Option } from "commander";
import { DEVICES } from "../../protocols/files.ts";
import { withGatewayOptions } from "../gateway-options.ts";
import type { ReceiveOptions } from "./receive.ts";
import type { SendOptions } from "./send.ts";

const LONGEST_TIMEOUT_SECONDS = 1_000_000;

const SEND_HELP = `
Exit status:
  0  delivered
  1  refused, or the gateway was not reached; nothing was sent
  2  failed, or withdrawn at the timeout or at Ctrl-C; none of it arrived
  3  in doubt; all or part of it may have arrived, or may yet

Examples:
  linegate send HOST payroll.txt
  linegate send HOST --binary --device punch < program.obj`;

const RECEIVE_HELP = `
Without --dir it waits for one message and writes it to standard output. With --dir it waits for one, saves all that
are there, and prints their paths. A message leaves the inbox only when it has been written.

Exit status:
  0  all were whole and new
  1  an error; what was not written is still in the inbox
  2  nothing came, or fewer than --count
  3  one was incomplete or a possible duplicate, and its name says so

Examples:
  linegate receive HOST > report.txt
  linegate receive HOST --dir incoming --follow`;

function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    if (/^\d{1,9}$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`Give a whole number, ${least} or more.`);
  };
}

function seconds(text: string): number {
  if (/^\d+(\.\d+)?$/.test(text) && Number(text) <= LONGEST_TIMEOUT_SECONDS) return Number(text);
  throw new InvalidArgumentError(`Give a number of seconds, up to ${LONGEST_TIMEOUT_SECONDS}.`);
}

export function sendCommand(): Command {
  const command = new Command("send")
    .description("Send a file through a line's mailbox, and wait for what becomes of it")
    .argument("<line>", "a line that has a mailbox")
    .argument("[file]", "default, or -: standard input")
    .addOption(new Option("--binary", "send the bytes as they are, and not as lines of text").conflicts("encoding"))
    .option("--encoding <name>", "of text that is neither UTF-8 nor UTF-16, such as windows-1252")
    .addOption(new Option("--device <name>", "2780 and 3780: what to select at the far end").choices(DEVICES))
    .option("--address <address>", "multipoint: the station")
    .addOption(new Option("--entry <number>", "multipoint: its entry").argParser(wholeNumber(0)).conflicts("address"))
    .option("--heading <text>", "goes before the text, after SOH")
    .option("--key <key>", "an idempotency key: the same command again then reports, and sends nothing")
    .option("--resend-in-doubt", "send it again if it may not have arrived, at the risk of doubling it")
    .option("--timeout <seconds>", "stop waiting after this long, and withdraw it if it has not begun", seconds);
  return withGatewayOptions(command)
    .addHelpText("after", SEND_HELP)
    .action(async (line: string, file: string | undefined, options: SendOptions) => {
      const { send } = await import("./send.ts");
      Deno.exit(await send(line, file, options));
    });
}

export function receiveCommand(): Command {
  const command = new Command("receive")
    .description("Take files from a line's inbox")
    .argument("<line>", "a line that has a mailbox")
    .option("--dir <dir>", "save each message as a file in this folder, which is made if need be")
    .addOption(new Option("--follow", "go on until Ctrl-C or the timeout").conflicts("count"))
    .option("--count <number>", "take this many messages, waiting for each", wholeNumber(1))
    .option("--timeout <seconds>", "stop when nothing has come for this long; 0 takes only what is there", seconds);
  return withGatewayOptions(command)
    .addHelpText("after", RECEIVE_HELP)
    .action(async (line: string, options: ReceiveOptions) => {
      const { receive } = await import("./receive.ts");
      Deno.exit(await receive(line, options));
    });
}
