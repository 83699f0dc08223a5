// @ts-check
/** What the list of lines shows of each, and what it is sorted by. */
import { chartOf } from "./chart.js";
import { badge, count, h } from "./dom.js";
import { meter, trafficOf } from "./traffic.js";

/** @import { LineStatus } from "./api.js" */
/** @import { Child } from "./dom.js" */
/**
 * @typedef {object} Column
 * @property {string} title
 * @property {boolean} [isNumber]
 * @property {(line: LineStatus) => Child | Child[]} cell
 * @property {(line: LineStatus) => string | number} sortKey
 */

const SEVERITY = { ok: 0, warning: 1, down: 2 };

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

/** Somebody has chosen to stop a line, so that alone is no cause. @param {LineStatus} line */
export function needsAttention({ name, state, health, mailbox }) {
  const isUnwell = state !== "STOPPED" && health !== "ok";
  return Boolean(isUnwell || mailbox?.inDoubt || mailbox?.inboxFull || meter.ratesOf(name)?.errors);
}

/** @param {LineStatus} line */
function healthOf({ health, problems }) {
  const codes = problems.map(({ code, detail }) => h("div", { class: "hint", title: detail }, code));
  return [badge(health, `health-${health}`), ...codes];
}

/** @param {LineStatus} line */
function outboxOf({ mailbox }) {
  const inDoubt = Boolean(mailbox?.inDoubt) && h("div", { class: "hint warning" }, `${mailbox?.inDoubt} in doubt`);
  return mailbox ? [count(mailbox.outbox), inDoubt] : [];
}

/** @param {string} title @param {(line: LineStatus) => number | undefined} sortKey @param {Column["cell"]} [cell] */
function numbers(title, sortKey, cell = (line) => count(sortKey(line) ?? 0)) {
  return { title, isNumber: true, cell, sortKey: (/** @type {LineStatus} */ line) => sortKey(line) ?? -1 };
}

/** @type {Column[]} */
export const COLUMNS = [
  {
    title: "Line",
    cell: ({ name }) => h("a", { href: `#/lines/${name}`, class: "name" }, name),
    sortKey: ({ name }) => name,
  },
  {
    title: "State",
    cell: ({ state, reason }) => h("span", { title: reason }, badge(state)),
    sortKey: ({ state }) => state,
  },
  { title: "Health", cell: healthOf, sortKey: ({ health }) => SEVERITY[health] },
  { title: "Node", cell: ({ node }) => node, sortKey: ({ node }) => node ?? "" },
  {
    title: "Protocol",
    cell: ({ definition }) => definition.protocol,
    sortKey: ({ definition }) => definition.protocol,
  },
  { title: "Port", cell: (line) => h("code", {}, portOf(line)), sortKey: portOf },
  numbers(
    "Inbox",
    ({ mailbox }) => mailbox?.inbox,
    ({ mailbox }) =>
      mailbox && [count(mailbox.inbox), mailbox.inboxFull && h("div", { class: "hint warning" }, "full")],
  ),
  numbers("Outbox", ({ mailbox }) => mailbox?.outbox, outboxOf),
  numbers("Sent", ({ totals }) => totals.messagesSent),
  numbers("Received", ({ totals }) => totals.messagesReceived),
  numbers(
    "Errors",
    (line) => trafficOf(line).errors,
    (line) =>
      h("span", { class: Boolean(meter.ratesOf(line.name)?.errors) && "warning" }, count(trafficOf(line).errors)),
  ),
  { title: "Traffic", cell: ({ name }) => chartOf(name), sortKey: ({ name }) => meter.ratesOf(name)?.messages ?? 0 },
];
