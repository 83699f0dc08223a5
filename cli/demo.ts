/** `serve --demo`: a line of each protocol, each with a simulator that echoes at the other end of a real pty. */
import { alignedTable } from "../base/table.ts";
import type { Gateway } from "../gateway/gateway.ts";
import type { Definition } from "../lines/config/attribute.ts";
import type { ProtocolName } from "../protocols/settings.ts";
import { DEFAULT_POLL, type FarEnd, selectAddressOf, startSimulator } from "../simulator/simulator.ts";

export interface Demo {
  /** What to print: the lines, and commands that work as printed. */
  readonly guide: string;
  stop(): Promise<void>;
}

/** Slow enough to leave the processor idle and the trace readable. */
const POLL_INTERVAL_MS = 500;
/** A person at a keyboard needs longer than a program to make the call that acknowledges a block. */
const PERSON_TIMEOUT_MS = 60_000;

function mailboxLine(protocol: ProtocolName): Definition {
  const poll = DEFAULT_POLL[protocol];
  if (!poll) return { protocol, mailbox: {} };
  const mailbox = { poll: [...poll], select: poll.map((address) => selectAddressOf(protocol, address)) };
  return protocol === "bisync-tributary"
    ? { protocol, mailbox }
    : { protocol, mailbox, pollIntervalMs: POLL_INTERVAL_MS };
}

/** Each line, with a body that its outbox takes. */
const LINES: readonly (readonly [string, Definition, string])[] = [
  ["DEMO", mailboxLine("bisync-point-to-point"), '{"text": "HELLO"}'],
  ["DEMO-SUPERVISOR", mailboxLine("bisync-supervisor"), '{"text": "HELLO", "entry": 2}'],
  ["DEMO-TRIBUTARY", mailboxLine("bisync-tributary"), '{"text": "HELLO"}'],
  ["DEMO-FULL-DUPLEX", mailboxLine("full-duplex"), '{"text": "HELLO"}'],
  ["DEMO-ADM2", mailboxLine("adm2"), '{"text": "HELLO", "entry": 2}'],
  ["DEMO-TINET", mailboxLine("tinet"), '{"fields": [{"text": "42"}], "entry": 2}'],
  ["DEMO-BURROUGHS", mailboxLine("burroughs"), '{"text": "HELLO"}'],
  ["DEMO-ASYNC", mailboxLine("async"), '{"text": "HELLO"}'],
  ["DEMO-ASTM", mailboxLine("astm"), '{"text": "H|\\\\^&\\rP|1\\rL|1\\r"}'],
  ["DEMO-CALLS", { protocol: "bisync-point-to-point" }, "(no mailbox: OPEN it and make calls)"],
];

async function startLine(gateway: Gateway, name: string, definition: Definition): Promise<FarEnd> {
  const port = `${Deno.build.os === "linux" ? "pty" : "virtual"}://${name.toLowerCase()}`;
  const { line } = await gateway.operator("the demo").define(name, { ...definition, port });
  // A poll that went out before the simulator was there would have its station taken for dead.
  await line.mailbox.pause(0);
  const farEnd = await startSimulator({
    definition: { protocol: definition.protocol, port, ...!definition.mailbox && { timeoutMs: PERSON_TIMEOUT_MS } },
    echo: true,
    clock: gateway.clock,
    // A line that is stopped and started gets a new pty, and its old path may by then be somebody's terminal.
    findPort: port.startsWith("pty") ? () => gateway.catalogue.find(name)?.connection?.port?.farEnd : undefined,
  });
  line.mailbox.resume();
  return farEnd;
}

function guideFor(url: string, needsToken: boolean): string {
  const curl = needsToken ? 'curl -H "Authorization: Bearer $LINEGATE_TOKEN"' : "curl";
  const rows = LINES.map(([name, { protocol }, body]) => [`  ${name}`, protocol, body]);
  return `
Each demo line has a simulated station at its far end, which sends back what it gets.

${alignedTable([["  Line", "Protocol", "A message for its outbox"], ...rows])}

Send a message, read the answer, and see what crossed the wire:

  ${curl} '${url}/v1/lines/DEMO/outbox?waitMs=5000' -d '{"text": "HELLO"}'
  ${curl} '${url}/v1/lines/DEMO/inbox?waitMs=5000'
  ${curl} '${url}/v1/lines/DEMO/trace?format=text'

The console is at ${url}/ and the API reference at ${url}/docs
`;
}

export async function startDemo(gateway: Gateway, url: string, needsToken: boolean): Promise<Demo> {
  const farEnds = await Promise.all(LINES.map(([name, definition]) => startLine(gateway, name, definition)));
  return {
    guide: guideFor(url, needsToken),
    stop: async () => void await Promise.all(farEnds.map((farEnd) => farEnd.stop())),
  };
}
