// @ts-check
/** The newest messages of a line's inbox. Looking removes nothing. */
import { connection, linePath, request } from "./api.js";
import { badge, card, count, h, time, update } from "./dom.js";
import { contentOf, MOST_MESSAGES, stationOf } from "./message.js";

/** @import { Line, Schemas } from "./api.js" */
/** @typedef {Schemas["InboxMessage"]} Received */

/** @param {Received} message */
function receivedRow(message) {
  const { seq, receivedAt, transmission, functionKey, possibleDuplicate, incomplete } = message;
  return h(
    "li",
    {},
    h(
      "div",
      { class: "hint about" },
      h("span", {}, `#${seq}`),
      time(receivedAt),
      stationOf(message),
      transmission !== undefined && h("span", {}, `transmission ${transmission}`),
      functionKey !== undefined && h("span", {}, `function key ${functionKey}`),
      possibleDuplicate && badge("possible duplicate", "in-doubt"),
      incomplete && badge("incomplete", "failed"),
    ),
    contentOf(message),
  );
}

/** @param {string} name @param {AbortSignal} signal */
export function inboxOf(name, signal) {
  const list = h("ol", { class: "inbox scroll short", tabindex: 0, "aria-label": "Messages, newest first" });
  const depth = h("span", { class: "hint" });
  /** The newest message shown. @type {number | undefined} */
  let shown;
  connection.addEventListener("offline", () => shown = undefined, { signal });

  /** @param {NonNullable<Line["mailbox"]>} status */
  async function refresh({ inbox, lastSeq }) {
    if (shown === undefined || lastSeq < shown) {
      list.replaceChildren();
      shown = 0;
    }
    const after = Math.max(shown, lastSeq - MOST_MESSAGES);
    if (inbox > 0 && after < lastSeq) {
      const path = `${linePath(name)}/inbox?after=${after}&limit=${lastSeq - after}`;
      /** @type {{ messages: Received[] }} */
      const { messages } = await request("GET", path, { signal });
      const known = messages.filter(({ seq }) => seq <= lastSeq);
      list.prepend(...known.map(receivedRow).reverse());
      shown = known.at(-1)?.seq ?? shown;
    }
    // A service removes the oldest first.
    while (list.childElementCount > Math.min(inbox, MOST_MESSAGES)) list.lastElementChild?.remove();
    update(depth, inbox > MOST_MESSAGES ? `The newest ${MOST_MESSAGES} of ${count(inbox)}` : `${inbox} held`);
  }

  return { refresh, card: card("Inbox", [depth], list) };
}
