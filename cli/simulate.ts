import { Command, InvalidArgumentError, Option } from "commander";
import { Notifier } from "../base/notifier.ts";
import { RealClock } from "../base/real-clock.ts";
import { CommandRefusal } from "../base/refusal.ts";
import { hexOf } from "../lines/monitor/trace-formats.ts";
import { type Emulation, EMULATIONS } from "../protocols/files.ts";
import { PROTOCOL_NAMES } from "../protocols/registry.ts";
import type { SimulatedMessage } from "../simulator/simulator.ts";
import { printable } from "./log.ts";
import { commaSeparated, untilSignalled } from "./options.ts";
import { parseScript, playScript, SCRIPT_HELP, type Step } from "./simulate-script.ts";
import { readTextFile } from "./text-file.ts";

interface SimulateOptions {
  readonly protocol: string;
  readonly port: string;
  readonly set?: Record<string, unknown>;
  readonly emulation?: Emulation;
  readonly poll?: string[];
  readonly select?: string[];
  readonly script?: string;
  readonly step?: string[];
  readonly echo?: boolean;
  readonly silent?: true | string[];
  readonly badCheck?: number | true;
  readonly nak?: number | true;
  readonly slow?: number;
  readonly dialResult?: string[];
  readonly dropCall?: number;
}

function count(text: string): number {
  if (!/^\d{1,8}$/.test(text)) throw new InvalidArgumentError("Give a whole number.");
  return Number(text);
}

function attribute(text: string, earlier: Record<string, unknown> = {}): Record<string, unknown> {
  const [, key, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (!key) throw new InvalidArgumentError("Use KEY=VALUE, such as code=ascii.");
  try {
    return { ...earlier, [key]: JSON.parse(value) };
  } catch {
    return { ...earlier, [key]: value };
  }
}

function describe({ address, heading, text, data, device }: SimulatedMessage): string {
  const station = address === undefined ? "" : `station ${JSON.stringify(address)} `;
  const head = heading === undefined ? "" : ` under the heading ${JSON.stringify(heading)}`;
  return `${station}received ${data ? `data ${hexOf(data)}` : JSON.stringify(text)}${head}${
    device ? ` for the ${device}` : ""
  }`;
}

const OPTION_NAMES = new Map([
  ["mailbox.emulation", "--emulation"],
  ["poll", "--poll"],
  ["select", "--select"],
  ["silent", "--silent"],
  ["badChecks", "--bad-check"],
  ["naks", "--nak"],
  ["dialResults", "--dial-result"],
  ["dropCallMs", "--drop-call"],
]);

function inOptionWords(error: unknown): unknown {
  if (!(error instanceof CommandRefusal)) return error;
  const option = OPTION_NAMES.get(error.key ?? "");
  return option ? new Error(`${option}: ${error.reason}`) : error;
}

async function scriptOf({ script, step }: SimulateOptions): Promise<Step[] | undefined> {
  if (script !== undefined) return parseScript(await readTextFile(script), script);
  return step && parseScript(step.join("\n"), "--step");
}

async function simulate(options: SimulateOptions): Promise<void> {
  const { protocol, port, emulation } = options;
  const mailbox = emulation && { mailbox: { ...options.set?.mailbox as object, emulation } };
  const steps = await scriptOf(options);
  const { startSimulator } = await import("../simulator/simulator.ts");
  const signalled = untilSignalled();
  const clock = new RealClock();
  const arrivals = new Notifier(clock);
  let unexpected = 0;
  const tell = (news: string) => console.log(printable(news));
  const times = (given: number | true | undefined) => given === true ? Infinity : given;
  const farEnd = await startSimulator({
    definition: { ...options.set, ...mailbox, protocol, port },
    poll: options.poll,
    select: options.select,
    echo: options.echo ?? steps === undefined,
    faults: {
      silent: options.silent,
      badChecks: times(options.badCheck),
      naks: times(options.nak),
      slowMs: options.slow,
      dialResults: options.dialResult,
      dropCallMs: options.dropCall,
    },
    clock,
    tell,
    received(message) {
      tell(describe(message));
      unexpected++;
      arrivals.notify();
    },
  }).catch((error) => Promise.reject(inOptionWords(error)));
  tell(`Playing the far end of the ${protocol} line on ${farEnd.farEnd ?? port}`);
  const played = playScript(steps ?? [], {
    farEnd,
    sleep: (ms) => new Promise((resolve) => clock.after(ms, resolve)),
    async nextMessage() {
      await arrivals.watch(() => unexpected, (count) => count > 0, { waitMs: Infinity });
      unexpected--;
    },
  });
  // With nothing else to wait for, as when a tty is idle, the process would end by itself.
  const keepAlive = setInterval(() => {}, 2 ** 30);
  await Promise.race([signalled, played.then(() => signalled)]).finally(() => farEnd.stop());
  clearInterval(keepAlive);
  Deno.exit(0);
}

export function simulateCommand(): Command {
  return new Command("simulate")
    .description("Play the equipment at the far end of a line: echo, or follow a script")
    .addOption(
      new Option("--protocol <name>", "the protocol of the gateway's line; the simulator plays its other side")
        .choices(PROTOCOL_NAMES).makeOptionMandatory(),
    )
    .option("--port <address>", "a tty, or a pty://, tcp://, tcp-listen:// or rfc2217:// address", "pty://simulator")
    .option("--set <key=value>", "an attribute as the gateway's line has it, such as code=ascii; repeatable", attribute)
    .addOption(new Option("--emulation <machine>", "point-to-point BISYNC: exchange files").choices(EMULATIONS))
    .option("--poll <addresses>", "multipoint: the stations' poll addresses, separated by commas", commaSeparated)
    .option("--select <addresses>", "BISYNC: their select addresses (default: the same in lower case)", commaSeparated)
    .option("--script <file>", "send what this script says")
    .addOption(
      new Option("--step <step>", "one line of a script, in place of a file; repeatable")
        .argParser((step, earlier: string[] = []) => [...earlier, step]).conflicts("script"),
    )
    .option("--echo", "send each message back (the default without a script)")
    .option("--no-echo", "only receive")
    .option("--silent [addresses]", "fault: answer nothing, or not at these poll addresses", commaSeparated)
    .option("--bad-check [count]", "fault: send every block, or this many, with a bad check", count)
    .option("--nak [count]", "fault: refuse every block, or this many, with NAK", count)
    .option("--slow <ms>", "fault: wait this long before each transmission", count)
    .option("--dial-result <words>", "fault of a modem: the first dials' results, such as BUSY,BUSY", commaSeparated)
    .option("--drop-call <ms>", "fault of a modem: lose each call's carrier after this long", count)
    .addHelpText("after", `\n${SCRIPT_HELP}`)
    .action(simulate);
}
