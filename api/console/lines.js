// @ts-check
/** All lines at a glance. */
import { repeat, request } from "./api.js";
import { alertBox, badge, choices, count, h, heading, table, tile, update } from "./dom.js";
import { Meter, rate, trafficOf } from "./traffic.js";

/** @import { LineStatus, Visit } from "./api.js" */

const PAGE_ROWS = 100;
const REFRESH_MS = 2000;
const COLUMNS = ["Line", "State", "Protocol", "Port", ">Sent", ">Received", ">Messages/s", ">Errors", ">Errors/s"];

/** Outside the view, so that they are still there on coming back from a line. */
const meter = new Meter();
const filter = { words: "", state: "", page: 0 };

/** @param {LineStatus} line */
export function portOf({ definition, path }) {
  return (path === "backup" ? definition.backupPort : definition.port) ?? `read unit of ${definition.multi}`;
}

/** What a mailbox needs a person for. @param {LineStatus} line */
export function mailboxAlerts({ mailbox }) {
  return [
    mailbox?.inboxFull && badge("inbox full", "failed"),
    mailbox?.inDoubt ? badge(`${count(mailbox.inDoubt)} in doubt`, "in-doubt") : undefined,
  ];
}

/** @param {LineStatus} line */
function needsAttention(line) {
  const { state, mailbox, name } = line;
  return Boolean(state === "SUSPENDED" || mailbox?.inDoubt || mailbox?.inboxFull || meter.ratesOf(name)?.errors);
}

/** @param {LineStatus} line */
function matches(line) {
  if (filter.state && !(filter.state === "attention" ? needsAttention(line) : line.state === filter.state)) {
    return false;
  }
  const text = `${line.name} ${line.definition.protocol} ${portOf(line)}`.toLowerCase();
  return filter.words.toLowerCase().split(" ").every((word) => text.includes(word));
}

/** @param {LineStatus} line */
function rowOf(line) {
  const { name, state, reason, definition, totals } = line;
  const rates = meter.ratesOf(name);
  const cells = [
    h("a", { href: `#/lines/${name}`, class: "name" }, name),
    h("span", { title: reason }, badge(state), ...mailboxAlerts(line)),
    definition.protocol,
    h("code", {}, portOf(line)),
    count(totals.messagesSent),
    count(totals.messagesReceived),
    rate(rates?.messages),
    count(trafficOf(line).errors),
    h("span", { class: Boolean(rates?.errors) && "warning" }, rate(rates?.errors)),
  ];
  return { key: name, cells };
}

/** @param {LineStatus[]} lines */
function summaryOf(lines) {
  const inState = (/** @type {string} */ state) => lines.filter((line) => line.state === state).length;
  const rates = lines.flatMap(({ name }) => meter.ratesOf(name) ?? []);
  const sum = (/** @type {"messages" | "bytes" | "errors"} */ key) =>
    rates.length > 0 ? rates.reduce((total, each) => total + each[key], 0) : undefined;
  return [
    tile("Started", count(inState("STARTED"))),
    tile("Suspended", count(inState("SUSPENDED")), inState("SUSPENDED") > 0),
    tile("Stopped", count(inState("STOPPED"))),
    tile("Messages/s", rate(sum("messages"))),
    tile("Bytes/s", rate(sum("bytes"))),
    tile("Errors/s", rate(sum("errors")), Boolean(sum("errors"))),
  ];
}

/** @param {Visit} visit */
export function linesView({ caller, signal }) {
  /** @type {LineStatus[]} */
  let lines = [];
  const [status, summary] = [alertBox(), h("dl", { class: "tiles" })];
  const [list, range] = [h("div", { class: "scroll" }), h("span", { class: "hint push" })];
  /** @type {HTMLInputElement} */
  const words = h("input", {
    type: "search",
    "aria-label": "Filter",
    placeholder: "Filter by name, protocol or port",
    value: filter.words,
    input: () => show({ words: words.value, page: 0 }),
  });
  /** @type {HTMLSelectElement} */
  const state = h(
    "select",
    { "aria-label": "State", change: () => show({ state: state.value, page: 0 }) },
    ...choices([["", "All states"], ["attention", "Needs attention"], ["STARTED"], ["SUSPENDED"], ["STOPPED"]]),
  );
  state.value = filter.state;
  const pager = h(
    "span",
    { class: "actions", hidden: true },
    h("button", { click: () => show({ page: filter.page - 1 }) }, "Previous"),
    h("button", { click: () => show({ page: filter.page + 1 }) }, "Next"),
  );

  /** @param {Partial<typeof filter>} [change] */
  function show(change) {
    Object.assign(filter, change);
    const found = lines.filter(matches);
    filter.page = Math.max(0, Math.min(filter.page, Math.ceil(found.length / PAGE_ROWS) - 1));
    const first = filter.page * PAGE_ROWS;
    const rows = found.slice(first, first + PAGE_ROWS).map(rowOf);
    update(list, table(COLUMNS, rows, lines.length > 0 ? "No line matches." : "There are no lines yet."));
    update(range, rows.length > 0 && `${count(first + 1)}–${count(first + rows.length)} of ${count(found.length)}`);
    pager.hidden = found.length <= PAGE_ROWS;
  }

  repeat({ signal, pauseMs: REFRESH_MS, status }, async () => {
    ({ lines } = /** @type {{ lines: LineStatus[] }} */ (await request("GET", "v1/lines", { signal })));
    meter.add(lines);
    update(summary, ...summaryOf(lines));
    show();
  });

  return [
    heading(
      "Lines",
      caller.role === "operator" && h("a", { class: "button primary push", href: "#/define" }, "Add line"),
    ),
    status,
    summary,
    h("section", { class: "card" }, h("header", {}, words, state, range, pager), list),
  ];
}
