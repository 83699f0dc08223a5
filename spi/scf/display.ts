/** Answers as text for a terminal. */
import { alignedTable } from "../../base/table.ts";
import type { AttributeName } from "../../lines/config/attribute.ts";
import { COUNTER_NAMES, COUNTERS } from "../../lines/monitor/statistics.ts";
import { spell } from "../modifiers.ts";
import type { CommandName } from "../numbers.ts";
import { escapeControls } from "../syntax.ts";
import type { Answer, Trouble } from "./answers.ts";

type Column = readonly [heading: string, cell: (answer: Answer) => unknown];

const field = (heading: string, key: string): Column => [heading, (answer) => answer[key]];
const attribute = (heading: string, key: AttributeName): Column => [heading, ({ attributes }) => attributes?.[key]];
const NAME = field("Name", "name");

const STATISTICS: readonly Column[] = [
  NAME,
  ...COUNTER_NAMES.map((name) => field(COUNTERS[name].label, name)),
  field("Blks Inuse Hi Cnt", "buffersPeak"),
  field("Sample Time", "sampledAt"),
  field("Reset Time", "resetAt"),
];

/** A table of its own, since that of STATUS is as wide as a terminal already. */
const MAILBOX: readonly Column[] = [
  NAME,
  field("Inbox", "inbox"),
  field("Outbox", "outbox"),
  field("In Doubt", "inDoubt"),
];

const COLUMNS: { readonly [Command in CommandName]?: readonly Column[] } = {
  GETVERSION: [NAME, field("Version", "serverBanner")],
  LISTOBJECTS: [field("Type", "type"), NAME],
  STATISTICS,
  RESETSTATS: STATISTICS,
  INFO: [
    NAME,
    field("Template", "profileName"),
    ["Type", ({ devtype, devSubtype }) => devtype && `(${devtype},${devSubtype})`],
    attribute("Protocol", "protocol"),
    ["Recsize", ({ recsize, attributes }) => recsize ?? attributes?.recordSize],
    attribute("Sync", "synchronous"),
    attribute("Profile", "profile"),
    attribute("Port", "port"),
    attribute("Multi", "multi"),
  ],
  STATUS: [
    NAME,
    field("State", "state"),
    field("Node", "node"),
    field("Lines", "nodeLines"),
    field("Version", "nodeVersion"),
    field("URL", "nodeUrl"),
    field("LDEV", "ldev"),
    field("PID", "pid"),
    field("Opens", "opens"),
    field("Trace", "tracing"),
    field("Path", "path"),
    field("Line State", "lineState"),
    attribute("Port", "port"),
    field("Far End", "farEnd"),
    field("Call", "call"),
    field("Reason", "reason"),
    field("Health", "health"),
  ],
};

const DONE: { readonly [Command in CommandName]?: (answer: Answer) => string } = {
  ADD: () => "added",
  ALTER: () => "altered",
  DELETE: () => "deleted",
  START: () => "started",
  STOP: () => "stopped",
  ABORT: () => "aborted",
  SWITCH: ({ path }) => `is on its ${path} port`,
  TRACE: ({ tracing }) => tracing ? "is being traced" : "is no longer traced",
};

function cellOf(value: unknown): string {
  return typeof value === "boolean" ? value ? "YES" : "NO" : escapeControls(String(value ?? "-"));
}

/** A column that is empty throughout is left out. */
function tableOf(columns: readonly Column[], answers: readonly Answer[]): string[][] {
  const used = columns.filter(([, cell]) => answers.some((answer) => cell(answer) !== undefined));
  return [used.map(([heading]) => heading), ...answers.map((answer) => used.map(([, cell]) => cellOf(cell(answer))))];
}

function attributeLines({ attributes = {} }: Answer): string[] {
  const rows = Object.entries(attributes).map(([name, value]) => {
    const [word, text] = spell(name as AttributeName, value);
    return [`  ${word}`, value === null ? "not set" : text];
  });
  return rows.length > 0 ? [alignedTable(rows)] : [];
}

/** The text for the objects on which a command did its work. Empty if there is none. */
export function showAnswers(command: CommandName, all: readonly Answer[], inDetail: boolean): string {
  const answers = all.filter(({ error, warning }) => !error && !warning);
  const columns = COLUMNS[command];
  if (answers.length === 0) return "";
  if (!columns) {
    return answers.map((answer) => escapeControls(`${answer.type} ${answer.name} ${DONE[command]!(answer)}`)).join(
      "\n",
    );
  }
  if (command === "INFO" && inDetail) {
    return answers.map((answer) => [alignedTable(tableOf(columns, [answer])), ...attributeLines(answer)].join("\n"))
      .join("\n\n");
  }
  const rows = tableOf(columns, answers);
  const mailboxes = answers.filter(({ inbox }) => inbox !== undefined);
  if (mailboxes.length > 0) return `${alignedTable(rows)}\n\n${alignedTable(tableOf(MAILBOX, mailboxes))}`;
  // One line's counters are easier to read down the page.
  const isTurned = columns === STATISTICS && answers.length === 1;
  return alignedTable(isTurned ? rows[0].map((heading, column) => [heading, rows[1][column]]) : rows);
}

export function showProblems({ name, problems = [] }: Answer): string[] {
  return problems.map((problem) => escapeControls(`${name} ${problem}`));
}

export function showTrouble(kind: "ERROR" | "WARNING", { type, name }: Answer, trouble: Trouble): string {
  const cause = trouble.cause === undefined ? "" : ` (error ${trouble.cause})`;
  const subject = name ? `${type} ${name}: ` : "";
  return escapeControls(`${kind} ${trouble.number} ${trouble.name ?? ""}: ${subject}${trouble.message ?? ""}${cause}`);
}
