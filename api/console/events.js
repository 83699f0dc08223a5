// @ts-check
/** The event log, newest first, as it grows. */
import { LONG_POLL_MS, repeat, request } from "./api.js";
import { alertBox, badge, h, heading, time, update, visible } from "./dom.js";
import { table } from "./table.js";

/** @import { Visit } from "./api.js" */
/** @import { LoggedEvent } from "../../lines/monitor/events.ts" */

const MOST_EVENTS = 200;
const PAUSE_MS = 500;

/** @param {LoggedEvent} event */
function rowOf({ seq, time: at, line, name, number, critical, message }) {
  const cells = [
    time(at),
    line && h("a", { href: `#/lines/${line}`, class: "name" }, line),
    h("code", { class: "whole" }, `${name} (${number})`),
    [critical && badge("critical", "failed"), ...visible(message)],
  ];
  return { key: seq, cells };
}

/** @param {Visit} visit */
export function eventsView({ signal, name }) {
  const [status, list] = [alertBox(), h("div", { class: "scroll events" })];
  const critical = h("input", { type: "checkbox", change: follow });
  const paused = h("input", { type: "checkbox", change: follow });
  let following = new AbortController();

  function follow() {
    following.abort();
    following = new AbortController();
    if (paused.checked) return;
    const until = AbortSignal.any([signal, following.signal]);
    const filters = (name && `&line=${encodeURIComponent(name)}`) + (critical.checked ? "&critical=true" : "");
    /** @param {string} query @returns {Promise<{ events: LoggedEvent[], cursor: number }>} */
    const read = (query) => request("GET", `v1/events?limit=${MOST_EVENTS}${filters}${query}`, { signal: until });
    /** @type {LoggedEvent[]} */
    let shown = [];
    /** @type {number | undefined} */
    let after;
    repeat({ signal: until, pauseMs: PAUSE_MS, status }, async () => {
      let page = after === undefined ? undefined : await read(`&after=${after}&waitMs=${LONG_POLL_MS}`);
      // At first, in a flood, and when the gateway has a new log, only the newest events matter.
      if (!page || page.events.length === MOST_EVENTS || page.cursor < (after ?? 0)) {
        [page, shown] = [await read(""), []];
      }
      shown = [...page.events.reverse(), ...shown].slice(0, MOST_EVENTS);
      after = page.cursor;
      update(list, table(["Time", "Line", "Event", "Message"], shown.map(rowOf), "No events."));
    });
  }

  follow();
  const tools = [
    h("label", {}, critical, "Critical only"),
    h("label", {}, paused, "Pause"),
    h("span", { class: "hint push" }, `The newest ${MOST_EVENTS}`),
  ];
  return [
    heading(name ? `Events of ${name}` : "Events"),
    status,
    h("section", { class: "card" }, h("header", {}, ...tools), list),
  ];
}
