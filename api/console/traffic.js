// @ts-check
/** Rates, worked out from the totals that lines report. */

/** @import { LineStatus } from "./api.js" */
/** @typedef {{ messages: number, bytes: number, errors: number }} Traffic */
/** @typedef {Traffic & { at: number }} Sample */
/** Rates for each second, between two times. @typedef {Traffic & { from: number, to: number }} Period */

export const HISTORY_MS = 60_000;
/** Ten seconds, and room for a late sample. */
const RATE_WINDOW_MS = 11_000;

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

/** Nothing if the totals have fallen, as after a restart. @param {Sample} then @param {Sample} now @returns {Period[]} */
function periodBetween(then, now) {
  if (now.at <= then.at || then.bytes > now.bytes || then.messages > now.messages || then.errors > now.errors) {
    return [];
  }
  const perSecond = (/** @type {keyof Traffic} */ key) => (now[key] - then[key]) * 1000 / (now.at - then.at);
  const rates = { messages: perSecond("messages"), bytes: perSecond("bytes"), errors: perSecond("errors") };
  return [{ from: then.at, to: now.at, ...rates }];
}

/** Remembers each line's recent totals. */
class Meter {
  /** Oldest first. @type {Map<string, Sample[]>} */
  #samples = new Map();

  /** @param {LineStatus[]} lines */
  add(lines) {
    const at = performance.now();
    for (const line of lines) {
      this.#samples.set(line.name, [...this.#samples.get(line.name) ?? [], { at, ...trafficOf(line) }]);
    }
    for (const [name, samples] of this.#samples) {
      while (samples.length > 0 && at - samples[0].at > HISTORY_MS) samples.shift();
      if (samples.length === 0) this.#samples.delete(name);
    }
  }

  /** Over the last ten seconds. Nothing until there are two samples. @param {string} name @returns {Traffic | undefined} */
  ratesOf(name) {
    const samples = this.#samples.get(name) ?? [];
    const now = samples[samples.length - 1];
    return samples.filter(({ at }) => now.at - at < RATE_WINDOW_MS).flatMap((then) => periodBetween(then, now))[0];
  }

  /** Oldest first. @param {string} name */
  historyOf(name) {
    const samples = this.#samples.get(name) ?? [];
    return samples.slice(1).flatMap((now, index) => periodBetween(samples[index], now));
  }
}

/** One for all views, so that a line's chart goes on from the list's. */
export const meter = new Meter();
