// @ts-check
/** Sending one message: through the outbox, or by OPEN, WRITE and CLOSE on a line that has no mailbox. */
import { linePath, Problem, request } from "./api.js";
import { card, choices, field, form, h, update, visible } from "./dom.js";

/** @import { Line } from "./api.js" */
/**
 * @typedef {{ done: boolean, error: number, errorName: string, lineState: string, delivery?: string }} Outcome
 */

const WRITE_WAIT_MS = 60_000;
/** A browser's Enter key types only LF. @type {Record<string, string>} */
const LINE_BREAKS = { LF: "\n", CR: "\r", "CR LF": "\r\n" };
const PREVIEW_CHARACTERS = 200;

/** @param {string} typed @param {boolean} isHex @param {Line} line */
function payloadOf(typed, isHex, { definition }) {
  if (typed === "") throw new Problem({ key: "text", detail: "there is nothing to send" });
  // TINET's `text` would have to begin with the message's header.
  if (!isHex) return definition.protocol === "tinet" ? { fields: [{ text: typed }] } : { text: typed };
  if (!/^\s*([\da-f]{2}\s*)+$/i.test(typed)) {
    throw new Problem({ key: "text", detail: "give pairs of hex digits, such as 02 48 49 03" });
  }
  return { data: btoa(typed.replace(/\s*(\w\w)\s*/g, (_, pair) => String.fromCharCode(parseInt(pair, 16)))) };
}

/** @param {string} name @param {object} body */
async function write(name, body) {
  /** @type {{ id: string }} */
  const { id } = await request("POST", `${linePath(name)}/opens`);
  const open = `${linePath(name)}/opens/${id}`;
  try {
    /** @type {Outcome} */
    const outcome = await request("POST", `${open}/write?waitMs=${WRITE_WAIT_MS}`, { body }).catch((error) => {
      throw error.status ? error : new Problem({ detail: `${error.message} The message may have arrived.` });
    });
    if (!outcome.done) {
      throw new Problem({ detail: "WRITE did not end within a minute. The message may have arrived." });
    }
    // CLOSE sends nothing, so the far end would be left waiting for more. This cannot change the WRITE's outcome.
    if (outcome.lineState === "WRITE") {
      await request("POST", `${open}/control`, { body: { operation: "eot" } }).catch(() => {});
    }
    if (outcome.error === 0) return "Written.";
    const fate = { yes: "arrived", no: "did not arrive" }[outcome.delivery ?? ""] ?? "may have arrived";
    throw new Problem({
      detail: `WRITE ended with error ${outcome.error} (${outcome.errorName}). The message ${fate}.`,
    });
  } finally {
    // If this fails, the lease closes the open.
    await request("DELETE", open).catch(() => {});
  }
}

/** The stations that a message can go to, or on a tributary come from. @param {Line} line */
function stationsOf({ definition: { protocol, mailbox } }) {
  const { poll = [], select = [] } = mailbox ?? {};
  const [addresses, first] = protocol === "bisync-tributary" ? [poll, 0] : [select, poll.length];
  return addresses.map((address, index) => [address, `${address} (entry ${first + index})`]);
}

/** @param {() => Line} current @param {boolean} multipoint */
export function sendCard(current, multipoint) {
  const { name, mailbox } = current();
  if (multipoint && !mailbox) {
    const advice = "A multipoint line needs an address list. Give it a mailbox to send from here.";
    return card("Send", [], h("p", { class: "empty" }, advice));
  }
  const text = h("textarea", { name: "text", rows: 2 });
  const format = h("select", { "aria-label": "Format" }, ...choices([["Text"], ["Hex"]]));
  const breaks = Object.keys(LINE_BREAKS).map((name) => [name, `Enter is ${name}`]);
  const lineBreak = h("select", { "aria-label": "Line break" }, ...choices(breaks));
  const preview = h("p", { class: "hint content" });
  const stations = stationsOf(current());
  const station = h("select", { name: "address" }, ...choices(stations));
  const result = h("span", { class: "hint", role: "status" });
  /** A message that got no answer keeps its key, so that pressing Send again cannot double it. */
  let unanswered = { json: "", key: "" };

  /** @param {object} body */
  async function post(body) {
    const json = JSON.stringify(body);
    if (json !== unanswered.json) unanswered = { json, key: crypto.getRandomValues(new Uint32Array(4)).join("-") };
    const headers = { "idempotency-key": unanswered.key };
    /** @type {{ id: string }} */
    const { id } = await request("POST", `${linePath(name)}/outbox`, { body, headers });
    unanswered = { json: "", key: "" };
    return `Stored as message ${id}.`;
  }

  const withLineBreaks = () => text.value.replaceAll("\n", LINE_BREAKS[lineBreak.value]);

  /** Line breaks cannot be seen in the box. */
  function showPreview() {
    lineBreak.hidden = format.value === "Hex";
    const shown = !lineBreak.hidden && text.value.includes("\n");
    update(preview, ...shown ? ["Goes as ", ...visible(withLineBreaks().slice(0, PREVIEW_CHARACTERS))] : []);
  }

  for (const control of [text, format, lineBreak]) control.addEventListener("input", showPreview);

  async function send() {
    update(result);
    const typed = text.value;
    const payload = payloadOf(withLineBreaks(), format.value === "Hex", current());
    const body = { ...payload, address: station.value || undefined };
    update(result, await (mailbox ? post(body) : write(name, body)));
    if (text.value === typed) text.value = "";
    showPreview();
  }

  return card(
    "Send",
    [],
    form(
      send,
      stations.length > 0 && field("Station", station),
      field("Message", text, mailbox ? "" : "The line has no mailbox, so this does OPEN, WRITE and CLOSE."),
      preview,
      h("div", { class: "actions" }, format, lineBreak, h("button", { class: "primary" }, "Send"), result),
    ),
  );
}
