// @ts-check
/** All lines at a glance. The filter, the order and the page are in the address, so that a view can be passed on. */
import { repeat, request } from "./api.js";
import { alertBox, choices, count, h, heading, tile, update } from "./dom.js";
import { COLUMNS, needsAttention, portOf } from "./line-columns.js";
import { naturalOrder, table } from "./table.js";
import { meter, rate } from "./traffic.js";

/** @import { LineStatus, Visit } from "./api.js" */
/** @typedef {typeof EVERYTHING} Filter */

const PAGE_ROWS = 100;
const REFRESH_MS = 2000;
const STATES = [["", "All states"], ["attention", "Needs attention"], ["STARTED"], ["SUSPENDED"], ["STOPPED"]];
/** `sort` is a column's title, after a minus if it descends. */
const EVERYTHING = { filter: "", state: "", node: "", sort: "line", page: "1" };

/** @param {Filter} wanted */
function keepInAddress(wanted) {
  const given = Object.entries(wanted).filter(([key, value]) =>
    value !== EVERYTHING[/** @type {keyof Filter} */ (key)]
  );
  history.replaceState(null, "", `#/lines${given.length > 0 ? `?${new URLSearchParams(given)}` : ""}`);
}

/** @param {LineStatus} line @param {Filter} wanted */
function matches(line, { filter, state, node }) {
  if (state && !(state === "attention" ? needsAttention(line) : line.state === state)) return false;
  if (node && line.node !== node) return false;
  const text = [line.name, line.definition.protocol, portOf(line), ...line.problems.map(({ code }) => code)]
    .join(" ");
  return filter.toLowerCase().split(" ").every((word) => text.toLowerCase().includes(word));
}

/** @param {string} sort */
function orderOf(sort) {
  const column = COLUMNS.find(({ title }) => title.toLowerCase() === sort.replace(/^-/, "")) ?? COLUMNS[0];
  return { column, isDescending: sort.startsWith("-") };
}

/** Lines that are equal stay in the order of their names. @param {LineStatus[]} lines @param {string} sort */
function sorted(lines, sort) {
  const { column, isDescending } = orderOf(sort);
  return lines.map((line) => ({ line, key: column.sortKey(line) })).sort((a, b) => {
    const order = typeof a.key === "number" ? a.key - Number(b.key) : naturalOrder(a.key, String(b.key));
    return (isDescending ? -order : order) || naturalOrder(a.line.name, b.line.name);
  }).map(({ line }) => line);
}

/** @param {LineStatus[]} lines */
function summaryOf(lines) {
  const inState = (/** @type {string} */ state) => lines.filter((line) => line.state === state).length;
  const unwell = lines.filter(needsAttention).length;
  const rates = lines.flatMap(({ name }) => meter.ratesOf(name) ?? []);
  const sum = (/** @type {"messages" | "bytes" | "errors"} */ key) =>
    rates.length > 0 ? rates.reduce((total, each) => total + each[key], 0) : undefined;
  return [
    tile("Started", count(inState("STARTED"))),
    tile("Suspended", count(inState("SUSPENDED")), inState("SUSPENDED") > 0),
    tile("Stopped", count(inState("STOPPED"))),
    tile("Need attention", count(unwell), unwell > 0),
    tile("Messages/s", rate(sum("messages"))),
    tile("Bytes/s", rate(sum("bytes"))),
    tile("Errors/s", rate(sum("errors")), Boolean(sum("errors"))),
  ];
}

/** @param {Visit} visit */
export function linesView({ caller, signal, query }) {
  const wanted = /** @type {Filter} */ (Object.fromEntries(
    Object.entries(EVERYTHING).map(([key, value]) => [key, query.get(key) ?? value]),
  ));
  /** @type {LineStatus[]} */
  let lines = [];
  let page = 1;
  const [status, summary] = [alertBox(), h("dl", { class: "tiles" })];
  const [list, range] = [h("div", { class: "scroll lines" }), h("span", { class: "hint push" })];
  /** @type {HTMLInputElement} */
  const words = h("input", {
    type: "search",
    "aria-label": "Filter",
    placeholder: "Name, protocol, port or problem",
    value: wanted.filter,
    input: () => choose({ filter: words.value }),
  });
  /** @type {HTMLSelectElement} */
  const state = h(
    "select",
    { "aria-label": "State", change: () => choose({ state: state.value }) },
    ...choices(STATES),
  );
  state.value = wanted.state;
  wanted.state = state.value;
  /** @type {HTMLSelectElement} */
  const node = h("select", { "aria-label": "Node", hidden: true, change: () => choose({ node: node.value }) });
  const pager = h(
    "span",
    { class: "actions", hidden: true },
    h("button", { click: () => choose({ page: String(Math.max(page - 1, 1)) }) }, "Previous"),
    h("button", { click: () => choose({ page: String(page + 1) }) }, "Next"),
  );

  /** @param {Partial<Filter>} change */
  function choose(change) {
    Object.assign(wanted, { page: "1" }, change);
    show();
    keepInAddress({ ...wanted, page: String(page) });
  }

  /** Numbers are first sorted largest first. @param {string} title */
  function sortBy(title) {
    const [current, { column }] = [orderOf(wanted.sort), orderOf(title.toLowerCase())];
    const descends = column === current.column ? !current.isDescending : typeof column.sortKey(lines[0]) === "number";
    choose({ sort: `${descends ? "-" : ""}${title.toLowerCase()}` });
    /** @type {HTMLElement | null} */ (list.querySelector("[aria-sort] button"))?.focus();
  }

  function showNodes() {
    const names = [...new Set([wanted.node, ...lines.map((line) => line.node ?? "")])].filter(Boolean);
    update(node, ...choices([["", "All nodes"], ...names.sort(naturalOrder).map((name) => [name])]));
    [node.value, node.hidden] = [wanted.node, names.length === 0];
  }

  function show() {
    const found = sorted(lines.filter((line) => matches(line, wanted)), wanted.sort);
    page = Math.max(1, Math.min(parseInt(wanted.page) || 1, Math.ceil(found.length / PAGE_ROWS)));
    const first = (page - 1) * PAGE_ROWS;
    const columns = COLUMNS.filter(({ title }) => title !== "Node" || !node.hidden);
    const titles = columns.map(({ title, isNumber }) => isNumber ? `>${title}` : title);
    const rows = found.slice(first, first + PAGE_ROWS)
      .map((line) => ({ key: line.name, cells: columns.map(({ cell }) => cell(line)) }));
    const { column, isDescending } = orderOf(wanted.sort);
    const whenEmpty = lines.length > 0 ? "No line matches." : "There are no lines yet.";
    update(list, table(titles, rows, whenEmpty, { column: column.title, isDescending, sortBy }));
    update(range, rows.length > 0 && `${count(first + 1)}–${count(first + rows.length)} of ${count(found.length)}`);
    pager.hidden = found.length <= PAGE_ROWS;
  }

  repeat({ signal, pauseMs: REFRESH_MS, status }, async () => {
    ({ lines } = /** @type {{ lines: LineStatus[] }} */ (await request("GET", "v1/lines", { signal })));
    meter.add(lines);
    update(summary, ...summaryOf(lines));
    showNodes();
    show();
  });

  return [
    heading(
      "Lines",
      caller.role === "operator" && h("a", { class: "button primary push", href: "#/define" }, "Add line"),
    ),
    status,
    summary,
    h("section", { class: "card" }, h("header", {}, words, state, node, range, pager), list),
  ];
}
