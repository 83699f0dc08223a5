// @ts-check
/** What the inbox and the outbox show of a message. */
import { count, h, visible } from "./dom.js";

/**
 * @typedef {{ text?: string, data?: string, fields?: readonly { text: string }[] }} Content
 * @typedef {Content & { heading?: string, device?: string, blocks?: readonly Content[] }} Message
 */

export const MOST_MESSAGES = 50;
const MOST_CHARACTERS = 500;
const MOST_BLOCKS = 10;

/** @param {number} more @param {string} [what] */
function restOf(more, what = "") {
  return more > 0 && h("span", { class: "hint" }, ` and ${count(more)} more${what}`);
}

/** The start of its text, or else of its bytes in hex. @param {Content} content */
function blockOf({ text, data, fields }) {
  const words = fields?.map((field) => field.text).join(" | ") ?? text;
  const whole = words ?? atob(data ?? "");
  const start = whole.slice(0, MOST_CHARACTERS);
  const asHex = () => Array.from(start, (byte) => byte.charCodeAt(0).toString(16).padStart(2, "0")).join(" ");
  const shown = words === undefined ? [asHex().toUpperCase()] : visible(start);
  return h("div", { class: "content" }, ...shown, restOf(whole.length - start.length));
}

/** @param {Message} message */
export function contentOf(message) {
  const { heading, device, blocks = [message] } = message;
  return h(
    "div",
    {},
    heading && h("div", { class: "hint" }, "heading ", ...visible(heading.slice(0, MOST_CHARACTERS))),
    device && h("div", { class: "hint" }, `for the ${device}`),
    ...blocks.slice(0, MOST_BLOCKS).map(blockOf),
    restOf(blocks.length - MOST_BLOCKS, " blocks"),
  );
}

/** A station is its address. Its entry can change, or be gone. @param {{ address?: string, entry?: number }} message */
export function stationOf({ address, entry }) {
  if (address === undefined) return entry !== undefined && h("span", {}, `entry ${entry}`);
  return h("span", {}, "station ", ...visible(address), ` (${entry === undefined ? "not listed" : `entry ${entry}`})`);
}
