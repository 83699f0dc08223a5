/** Whether a line needs attention, and why: its port, its stations, what it hears, and its mailbox. */
import { ERRORS } from "../base/errors.ts";
import { quote } from "../base/refusal.ts";
import type { CallFailure } from "../drivers/port.ts";
import type { LineSettings } from "../lines/config/attribute.ts";
import { counted, type Health, type Problem, PROBLEMS } from "../lines/diagnosis/problems.ts";
import type { MailboxStatus } from "../mailbox/mailbox.ts";
import { PROTOCOLS } from "../protocols/registry.ts";
import { missingSignal } from "../protocols/station-base.ts";
import type { GatewayLine } from "./gateway-line.ts";

/** An outbox that has tried nothing for this long is waiting for something. */
const LONG_WAIT_MS = 5 * 60_000;
const MOST_NAMED_STATIONS = 8;

export interface LineHealth {
  readonly health: Health;
  /** Those that bring the line down come first. */
  readonly problems: Problem[];
}

function callProblem({ of, reason }: CallFailure): Problem {
  if (of === "call") {
    return { code: "call-failed", detail: `${reason}: check the number, the telephone line, and the far end's modem` };
  }
  return { code: "modem-failing", detail: `${reason}: check its power and cable, speed, and modem.init` };
}

function portProblem(line: GatewayLine, settings: LineSettings, queued: number): Problem | undefined {
  const port = line.connection?.port;
  if (line.state === "STOPPED") return { code: "stopped", detail: "the line is stopped: start it" };
  if (!port) {
    return { code: "port-absent", detail: `${line.reason ?? "the port is gone"}. The line keeps trying by itself` };
  }
  if (port.awaitingCaller && queued > 0) {
    const detail = `nobody is connected to ${port.farEnd}, with ${counted(queued, "message")} queued: ` +
      "check that the far end dials this address, and that a firewall lets it through";
    return { code: "no-caller", detail };
  }
  if (port.call?.failure) return callProblem(port.call.failure);
  // A switched line's signals are down between calls.
  const missing = settings.switched ? undefined : missingSignal(settings, port);
  return missing
    ? { code: "signal-down", detail: `${missing}: check the cable, and that the far end is on` }
    : undefined;
}

function stationProblem(line: GatewayLine, { protocol }: LineSettings): Problem | undefined {
  if (PROTOCOLS[protocol].discipline !== "supervisor") return;
  const entries = line.opens.session?.station.listStatus().filter(({ kind }) => kind === "poll") ?? [];
  // A mailbox disables a station only to poll it slowly. An application that disables one does not want it polled.
  const polled = line.settings.mailbox ? entries : entries.filter(({ active }) => active);
  const silent = polled.filter(({ active, nonresponding }) => !active || nonresponding);
  if (silent.length === 0) return;
  if (silent.length === polled.length) {
    const detail = `no station answers its poll, of ${polled.length}: check the cable, the poll addresses, ` +
      "and that speed, code and parity are those of the stations";
    return { code: "all-stations-silent", detail };
  }
  const names = silent.slice(0, MOST_NAMED_STATIONS).map(({ address }) => quote(address)).join(", ");
  const detail = `no answer from ${silent.length} of ${polled.length} stations ` +
    `(${names}${silent.length > MOST_NAMED_STATIONS ? ", ..." : ""}): check that each is on, and its poll address`;
  return { code: "stations-silent", detail };
}

function* mailboxProblems(
  line: GatewayLine,
  { storeFailure, inboxFull, inbox, inDoubt }: MailboxStatus,
): Generator<Problem> {
  if (storeFailure) yield { code: "store-failing", detail: `nothing is acknowledged: ${storeFailure}` };
  if (inboxFull) {
    const detail = `the inbox is full, with ${counted(inbox, "message")}, so nothing more is taken: ` +
      "check that the service reads them, and removes them with DELETE inbox?through=SEQ";
    yield { code: "inbox-full", detail };
  }
  if (inDoubt > 0) {
    const detail =
      `${counted(inDoubt, "message")} may or may not have arrived: see outbox?state=in-doubt&content=true, ` +
      "ask the far end, then requeue or delete each";
    yield { code: "messages-in-doubt", detail };
  }
  const failures = line.mailbox.outbox.failures.summary();
  if (failures) {
    const { count, id, error } = failures;
    const detail =
      `${counted(count, "message")} failed, with no delivery since. The last, ${id}, ended with ${error} ` +
      `(${ERRORS[error].name}): see outbox?state=failed, mend the cause, then requeue or delete each`;
    yield { code: "messages-failed", detail };
  }
}

function waitingProblem(line: GatewayLine, { outbox }: MailboxStatus): Problem | undefined {
  if (!line.mailbox.outbox.hasWaited(LONG_WAIT_MS)) return;
  const isPolled = PROTOCOLS[line.settings.protocol].discipline === "tributary";
  const { modem } = line.settings;
  const advice = modem && modem.dial === undefined
    ? "the line only answers, so check that the far end calls"
    : isPolled
    ? "check that the supervisor polls this line's poll addresses"
    : "read the trace";
  const detail = `${counted(outbox, "message")} queued, and none has ended for ${LONG_WAIT_MS / 60_000} minutes`;
  return { code: "outbox-waiting", detail: `${detail}: ${advice}` };
}

/** `mailbox` is the status of the line's mailbox, if it has one. */
export function healthOf(line: GatewayLine, mailbox: MailboxStatus | undefined): LineHealth {
  const settings = line.opens.session?.settings ?? line.settings;
  const ofPort = portProblem(line, settings, mailbox?.outbox ?? 0);
  // Without a far end, silence tells nothing more.
  const ofWire = ofPort ? [ofPort] : [line.diagnosis.problem(settings), stationProblem(line, settings)];
  const causes = ofWire.filter((problem) => problem !== undefined);
  const waiting = mailbox && causes.length === 0 ? waitingProblem(line, mailbox) : undefined;
  const all = [
    ...line.connection?.port?.warnings ?? [],
    ...causes,
    ...mailbox ? mailboxProblems(line, mailbox) : [],
    ...waiting ? [waiting] : [],
  ];
  const { down = [], warning = [] } = Object.groupBy(all, ({ code }) => PROBLEMS[code]);
  return { health: down.length > 0 ? "down" : warning.length > 0 ? "warning" : "ok", problems: [...down, ...warning] };
}
