// @ts-check
/** A line's live trace, as a sequence diagram between the gateway and the far end. */
import { connection, linePath, LONG_POLL_MS, repeat, request, respond } from "./api.js";
import { alertBox, appendToLog, button, card, followingEnd, h, time } from "./dom.js";

/** @import { Line } from "./api.js" */
/** @typedef {{ seq: number, time: string, direction: string, length: number, hex: string, decoded: string }} Frame */

const MOST_FRAMES = 200;
const PAUSE_MS = 250;
/** Quoted text, or a control character's name. Two letters that could be a byte in hex are left alone. */
const WORD = /("(?:[^"\\]|\\.)*"|\b(?:[A-Z]{3,4}\d?|DC\d|(?![A-F]{2})[A-Z]{2})\b)/;
/** An address and ENQ. It is idle if EOT answers it. */
const POLL = /^(EOT,? )*".+" ENQ$/;

/** @param {string} decoded */
function wordsOf(decoded) {
  return decoded.split(WORD).map((word, index) => {
    if (index % 2 === 0) return word;
    return h("span", { class: word.startsWith('"') ? "quoted" : word === "NAK" ? "control bad" : "control" }, word);
  });
}

/** @param {Frame} frame */
function rowOf({ time: at, direction, length, hex, decoded }) {
  const arrow = h(
    "div",
    { class: "arrow" },
    h("span", { class: "unseen" }, direction === "out" ? "Sent: " : "Received: "),
    ...wordsOf(decoded),
    h("div", { class: "hex" }, `${hex} (${length})`),
  );
  const step = decoded === "EOT" ? `${direction} eot` : POLL.test(decoded) && `${direction} poll`;
  return h("div", { class: `frame ${direction}`, "data-step": step }, time(at), arrow);
}

/** Gives the new rows to keep. A poll may have been drawn before its answer came. @param {Element[]} rows @param {Element} log */
function withoutIdlePolls(rows, log) {
  const kept = [...log.children];
  const endsWith = (/** @type {string} */ step) => kept.at(-1)?.getAttribute("data-step") === step;
  for (const row of rows) {
    const step = row.getAttribute("data-step");
    if (step === "in eot" && endsWith("out poll")) kept.pop()?.remove();
    else if (step === "out eot" && endsWith("in poll")) {
      kept.pop()?.remove();
      // A tributary gets the EOT that leads a poll as a frame of its own.
      if (endsWith("in eot")) kept.pop()?.remove();
    } else kept.push(row);
  }
  return kept.filter((row) => row.parentNode !== log);
}

/** A link cannot carry the token, so the file is fetched. @param {string} name @param {"text" | "pcapng"} format */
async function download(name, format) {
  const response = await respond("GET", `${linePath(name)}/trace?format=${format}`);
  const href = URL.createObjectURL(await response.blob());
  h("a", { href, download: `${name}.${format === "text" ? "txt" : format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {() => Line} current @param {boolean} multipoint @param {AbortSignal} signal */
export function traceCard(current, multipoint, signal) {
  const { name } = current();
  const status = alertBox();
  const log = h("div", { class: "trace", tabindex: 0, role: "group", "aria-label": "Frames" });
  const hideIdle = h("input", { type: "checkbox" });
  let [isPaused, hidesIdle] = [false, false];
  /** The last frame shown. Without it, the diagram starts again from the newest frames. @type {number | undefined} */
  let after;
  // The gateway may have restarted, and then so have the frames' numbers.
  connection.addEventListener("offline", () => after = undefined, { signal });

  /** @param {string} query @returns {Promise<{ frames: Frame[] }>} */
  const read = (query) => request("GET", `${linePath(name)}/trace?limit=${MOST_FRAMES}${query}`, { signal });

  repeat({ signal, pauseMs: PAUSE_MS, status }, async () => {
    if (isPaused) return;
    if (hidesIdle !== hideIdle.checked) [hidesIdle, after] = [hideIdle.checked, undefined];
    let cursor = after;
    let { frames } = await read(cursor === undefined ? "" : `&after=${cursor}&waitMs=${LONG_POLL_MS}`);
    if (cursor !== undefined && (frames.length === MOST_FRAMES || frames[0]?.seq <= cursor)) {
      // A line that outruns the page is shown as it is now, and not ever further behind.
      [cursor, { frames }] = [undefined, await read("")];
    }
    if (isPaused) return;
    if (cursor === undefined) log.replaceChildren();
    const rows = frames.map(rowOf);
    // A capture's notes use up numbers too.
    if (cursor !== undefined && frames[0]?.seq > cursor + 1 && !current().tracing) {
      rows.unshift(h("div", { class: "empty" }, "Some frames here are no longer kept."));
    }
    appendToLog(log, hidesIdle ? withoutIdlePolls(rows, log) : rows, MOST_FRAMES);
    after = frames.at(-1)?.seq ?? cursor ?? 0;
  });

  const hex = h("input", { type: "checkbox", change: () => followingEnd(log, () => log.classList.toggle("with-hex")) });
  const pause = h("button", {}, "Pause");
  pause.addEventListener("click", () => {
    isPaused = !isPaused;
    pause.textContent = isPaused ? "Resume" : "Pause";
  });
  const tools = [
    multipoint && h("label", {}, hideIdle, "Hide idle polls"),
    h("label", {}, hex, "Hex"),
    pause,
    button("Save text", status, () => download(name, "text")),
    button("Save pcapng", status, () => download(name, "pcapng")),
  ];
  const ends = h("div", { class: "ends", "aria-hidden": "true" }, h("span", {}, "Gateway"), h("span", {}, "Far end"));
  return card("Trace", tools, status, ends, log);
}
