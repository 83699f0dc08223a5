// @ts-check
/** Rates, worked out from the totals that lines report. */

/** @import { LineStatus } from "./api.js" */
/** @typedef {{ messages: number, bytes: number, errors: number }} Traffic */

const WINDOW_MS = 10_000;

/** @param {LineStatus} line @returns {Traffic} */
export function trafficOf({ totals }) {
  const { naksReceived, bccErrors, formatErrors, retries, textErrors, noBuffer, portLosses } = totals;
  return {
    messages: totals.messagesSent + totals.messagesReceived,
    bytes: totals.bytesSent + totals.bytesReceived,
    errors: naksReceived + bccErrors + formatErrors + retries + textErrors + noBuffer + portLosses,
  };
}

/** @param {number | undefined} value */
export function rate(value) {
  if (value === undefined) return "–";
  return value > 0 && value < 10 ? value.toFixed(1) : Math.round(value).toLocaleString("en");
}

/** Remembers the last ten seconds of totals. */
export class Meter {
  /** @type {{ at: number, lines: Map<string, Traffic> }[]} */
  #samples = [];

  /** @param {LineStatus[]} lines */
  add(lines) {
    const at = performance.now();
    this.#samples = this.#samples.filter((sample) => at - sample.at < WINDOW_MS * 1.1);
    this.#samples.push({ at, lines: new Map(lines.map((line) => [line.name, trafficOf(line)])) });
  }

  /** For each second. Nothing until there are two samples. @param {string} name @returns {Traffic | undefined} */
  ratesOf(name) {
    const newest = this.#samples.at(-1);
    const now = newest?.lines.get(name);
    if (!newest || !now) return;
    for (const { at, lines } of this.#samples.slice(0, -1)) {
      const then = lines.get(name);
      // Totals that have fallen are from before a restart.
      if (!then || then.bytes > now.bytes || then.messages > now.messages || then.errors > now.errors) continue;
      const perSecond = (/** @type {keyof Traffic} */ key) => (now[key] - then[key]) * 1000 / (newest.at - at);
      return { messages: perSecond("messages"), bytes: perSecond("bytes"), errors: perSecond("errors") };
    }
  }
}
