// @ts-check
/** A small chart of a line's recent traffic: messages above the axis, errors below it, and the present at the right. */
import { HISTORY_MS, meter, rate } from "./traffic.js";

/** @import { Period } from "./traffic.js" */

const WIDTH = 120;
const ABOVE = 16;
const BELOW = 8;
/** One error among many messages must still show. */
const LEAST_BAR = 2;

/** @param {string} tag @param {Record<string, string>} attributes @param {(Node | string)[]} children */
function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/**
 * Bars that are scaled to their own peak.
 * @param {Period[]} history
 * @param {"messages" | "errors"} kind
 * @param {number} reach The height of the peak. Up is negative.
 */
function barsOf(history, kind, reach) {
  const peak = Math.max(0, ...history.map((period) => period[kind]));
  const x = (/** @type {number} */ at) => (WIDTH * (1 - (history[history.length - 1].to - at) / HISTORY_MS)).toFixed(1);
  const bars = history.filter((period) => period[kind] > 0).map((period) => {
    const height = Math.sign(reach) * Math.max(LEAST_BAR, Math.abs(reach) * period[kind] / peak);
    return `M${x(period.from)} 0v${height.toFixed(1)}H${x(period.to)}V0z`;
  });
  return { peak, path: svg("path", { class: kind, d: bars.join("") }) };
}

/** @param {string} name */
export function chartOf(name) {
  const history = meter.historyOf(name);
  const [messages, errors] = [barsOf(history, "messages", -ABOVE), barsOf(history, "errors", BELOW)];
  const words = `At most ${rate(messages.peak)} messages and ${rate(errors.peak)} errors a second`;
  return svg(
    "svg",
    { class: "chart", role: "img", viewBox: `0 ${-ABOVE} ${WIDTH} ${ABOVE + BELOW}`, preserveAspectRatio: "none" },
    svg("title", {}, words),
    svg("path", { class: "axis", d: `M0 0H${WIDTH}` }),
    messages.path,
    errors.path,
  );
}
