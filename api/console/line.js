// @ts-check
/** One line: its state and commands, with its trace and messages for those who may see them. */
import { linePath, Problem, repeat, request } from "./api.js";
import { chartOf } from "./chart.js";
import { alertBox, badge, button, card, confirmed, count, h, heading, tile, update, visible } from "./dom.js";
import { inboxOf } from "./inbox.js";
import { mailboxAlerts, portOf } from "./line-columns.js";
import { moveLine } from "./nodes.js";
import { outboxOf } from "./outbox.js";
import { sendCard } from "./send.js";
import { table } from "./table.js";
import { traceCard } from "./trace.js";
import { meter, rate, trafficOf } from "./traffic.js";

/** @import { Line, Protocol, Visit } from "./api.js" */

const REFRESH_MS = 1000;

/** @param {Line} line */
function tilesOf(line) {
  const rates = meter.ratesOf(line.name);
  return [
    tile("Line state", line.lineState),
    tile("Sent", count(line.totals.messagesSent)),
    tile("Received", count(line.totals.messagesReceived)),
    tile("Messages/s", rate(rates?.messages)),
    tile("Errors", count(trafficOf(line).errors)),
    tile("Errors/s", rate(rates?.errors), Boolean(rates?.errors)),
    tile("Last minute", chartOf(line.name)),
  ];
}

/** What is wrong, and what to try. @param {Line} line */
function problemsOf({ health, problems, reason }) {
  const notices = problems.map(({ code, detail }) =>
    h("p", { class: `notice health-${health}` }, h("strong", {}, code), ": ", ...visible(detail))
  );
  const isTold = problems.some(({ detail }) => reason && detail.includes(reason));
  return [reason && !isTold && h("p", { class: "notice" }, reason), ...notices];
}

/** @param {Line} line */
function stationsOf({ stations, mailbox, definition }) {
  // A mailbox that polls disables only the stations that do not answer, and goes on trying them.
  const disablesSilent = mailbox && definition.protocol !== "bisync-tributary";
  const rows = stations.map(({ entry, kind, address, active, nonresponding }) => {
    const isSilent = active ? nonresponding : disablesSilent;
    const state = isSilent ? badge("silent", "failed") : badge(active ? "active" : "inactive");
    return { key: entry, cells: [String(entry), kind, h("code", {}, ...visible(address)), state] };
  });
  return table(["Entry", "Kind", "Address", "State"], rows, "There is no address list while the line is closed.");
}

/** @param {object} facts */
function factsOf(facts) {
  const shown = Object.entries(facts).filter(([, value]) => value !== undefined).map(([key, value]) =>
    h("div", {}, h("dt", {}, key), h("dd", {}, typeof value === "string" ? value : JSON.stringify(value, null, 1)))
  );
  return h("dl", { class: "facts" }, ...shown);
}

/**
 * An operator's buttons.
 * @param {() => Line} current
 * @param {(line: Line) => void} show
 */
function commandsFor(current, show) {
  const { name } = current();
  const fault = alertBox();
  const command = async (/** @type {string} */ verb) => show(await request("POST", `${linePath(name)}/${verb}`));
  // One button for both, so that it keeps the focus.
  const toggle = button("Stop", fault, () => current().state === "STOPPED" ? command("start") : stop());
  const move = current().node !== undefined && button("Move", fault, () => moveLine(current()));

  async function stop() {
    const consequence = "It lets go of its port. Nothing is sent or received until it is started again.";
    if (await confirmed("Stop", name, consequence)) await command("stop");
  }

  async function abort() {
    const consequence = "The line stops at once. Pending calls fail, and a message under way may be left in doubt.";
    if (await confirmed("Abort", name, consequence)) await command("abort");
  }

  async function remove() {
    const force = h("input", { type: "checkbox" });
    const forcing = h("label", {}, force, "Even if it is open, or its mailbox holds messages, which are then lost");
    if (!await confirmed("Delete", name, "The line is stopped and forgotten.", forcing)) return;
    await request("DELETE", `${linePath(name)}?force=${force.checked}`);
    location.hash = "#/lines";
  }

  const alter = h("a", { class: "button", href: `#/define/${name}` }, "Alter");
  const buttons = [toggle, move, alter, button("Abort", fault, abort), button("Delete", fault, remove)];
  return { fault, toggle, buttons };
}

/** @param {Visit} visit */
export async function lineView({ caller: { role }, signal, name }) {
  /** @type {Line} */
  let line = await request("GET", linePath(name), { signal });
  /** @type {{ protocols: Protocol[] }} */
  const { protocols } = await request("GET", "v1/protocols", { signal });
  const shapeOf = (/** @type {Line} */ { definition, mailbox }) => `${definition.protocol} ${Boolean(mailbox)}`;
  const shape = shapeOf(line);
  const multipoint = protocols.some((each) => each.name === line.definition.protocol && each.multipoint);

  const [status, problems, about] = [alertBox(), h("div", { class: "problems" }), h("span", { class: "about" })];
  const [tiles, stations] = [h("dl", { class: "tiles" }), h("div", { class: "scroll short", tabindex: 0 })];
  const [definition, counters] = [h("div"), h("div")];
  const commands = role === "operator" ? commandsFor(() => line, show) : undefined;
  const boxes = role !== "observer" && line.mailbox ? [outboxOf(name, signal), inboxOf(name, signal)] : [];

  /** @param {Line} next */
  function show(next) {
    line = next;
    const { state, health, node, farEnd, signals, call, opens } = line;
    const badges = [badge(state), badge(health, `health-${health}`), ...mailboxAlerts(line)];
    const place = [h("code", {}, portOf(line)), node && h("span", {}, `on node ${node}`)];
    update(about, ...badges, line.definition.protocol, ...place);
    update(problems, ...problemsOf(line));
    update(tiles, ...tilesOf(line));
    update(stations, stationsOf(line));
    update(definition, factsOf(line.definition));
    const up = signals && (Object.entries(signals).flatMap(([lead, isUp]) => isUp ? lead : []).join(" ") || "none");
    update(counters, factsOf({ farEnd, call, signals: up?.toUpperCase(), opens, ...line.totals }));
    if (commands) update(commands.toggle, state === "STOPPED" ? "Start" : "Stop");
  }

  async function refresh() {
    /** @type {Line} */
    const next = await request("GET", linePath(name), { signal }).catch((error) => {
      throw error.status === 404 ? new Problem({ status: 404, detail: `Line ${name} has been deleted.` }) : error;
    });
    // Someone has altered the line so that it needs other cards.
    if (shapeOf(next) !== shape) return dispatchEvent(new HashChangeEvent("hashchange"));
    meter.add([next]);
    show(next);
    const { mailbox } = next;
    if (mailbox) await Promise.all(boxes.map((box) => box.refresh(mailbox)));
  }

  show(line);
  repeat({ signal, pauseMs: REFRESH_MS, status }, refresh);

  const events = h("a", { class: "button", href: `#/events/${name}` }, "Events");
  const left = [
    role === "operator" && traceCard(() => line, multipoint, signal),
    multipoint && card("Stations", [], stations),
    card("Definition", [], definition),
    card("Status and totals", [], counters),
  ];
  const right = role === "observer" ? [] : [sendCard(() => line, multipoint), ...boxes.map((box) => box.card)];
  return [
    heading(name, about, h("span", { class: "actions push" }, events, ...commands?.buttons ?? [])),
    status,
    commands?.fault,
    problems,
    tiles,
    h("div", { class: "columns" }, h("div", {}, ...left), h("div", {}, ...right)),
  ];
}
