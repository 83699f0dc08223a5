// @ts-check
/** The newest messages of a line's outbox and inbox. Looking removes nothing. */
import { connection, linePath, request } from "./api.js";
import { alertBox, badge, button, card, choices, confirmed, count, h, table, time, update, visible } from "./dom.js";

/** @import { Line } from "./api.js" */
/** @import { z } from "zod" */
/** @import * as schemas from "../schemas/mailbox.ts" */
/** @typedef {z.infer<typeof schemas.outboxMessage>} Sent */
/** @typedef {z.infer<typeof schemas.inboxMessage>} Received */

const MOST_MESSAGES = 50;
const MOST_CHARACTERS = 500;

/** The start of a message: its text, or else its bytes in hex. @param {Received} message */
function contentOf({ text, data, fields }) {
  const words = fields?.map((field) => field.text).join(" | ") ?? text;
  const whole = words ?? atob(data ?? "");
  const start = whole.slice(0, MOST_CHARACTERS);
  const asHex = () => Array.from(start, (byte) => byte.charCodeAt(0).toString(16).padStart(2, "0")).join(" ");
  const rest = whole.length > start.length &&
    h("span", { class: "hint" }, ` and ${count(whole.length - start.length)} more`);
  return h("div", { class: "content" }, ...words === undefined ? [asHex().toUpperCase()] : visible(start), rest);
}

/** @param {Received} message */
function receivedRow(message) {
  const { seq, receivedAt, heading, entry, functionKey, possibleDuplicate, incomplete } = message;
  return h(
    "li",
    {},
    h(
      "div",
      { class: "hint about" },
      h("span", {}, `#${seq}`),
      time(receivedAt),
      entry !== undefined && h("span", {}, `entry ${entry}`),
      functionKey !== undefined && h("span", {}, `function key ${functionKey}`),
      heading && h("span", {}, "heading ", ...visible(heading.slice(0, MOST_CHARACTERS))),
      possibleDuplicate && badge("possible duplicate", "in-doubt"),
      incomplete && badge("incomplete", "failed"),
    ),
    contentOf(message),
  );
}

/** @param {string} name @param {AbortSignal} signal */
function inboxOf(name, signal) {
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

/** @param {string} name @param {AbortSignal} signal */
function outboxOf(name, signal) {
  const path = `${linePath(name)}/outbox`;
  const [fault, list] = [alertBox(), h("div", { class: "scroll short", tabindex: 0 })];
  const depth = h("span", { class: "hint" });
  const wanted = h(
    "select",
    { "aria-label": "Outbox state" },
    ...choices([["", "Newest"], ["queued"], ["in-doubt"], ["failed"]]),
  );

  /** @param {Sent} message */
  async function requeue({ id, state }) {
    const risk = "It may have arrived already. If it has, the far end gets it twice.";
    if (state === "in-doubt" && !await confirmed("Requeue", `message ${id}`, risk)) return;
    await request("POST", `${path}/${id}/requeue`);
  }

  /** @param {Sent} message */
  async function withdraw({ id }) {
    if (!await confirmed("Withdraw", `message ${id}`, "It is forgotten, and will not be sent again.")) return;
    await request("DELETE", `${path}/${id}`);
  }

  /** @param {Sent} message */
  function rowOf(message) {
    const { id, state, size, tries, error, errorName, detail, queuedAt } = message;
    /** The key has the state, so that a button never acts on an older one. @type {(verb: string, act: typeof requeue) => Node} */
    const action = (verb, act) =>
      button(verb, fault, () => act(message), { "aria-label": `${verb} message ${id}`, "data-key": verb + state });
    const isStuck = state === "failed" || state === "in-doubt";
    const cause = Boolean(error) && h("div", { class: "hint", title: detail }, `${error} ${errorName}`);
    const actions = [
      isStuck && action("Requeue", requeue),
      (isStuck || state === "queued") && action("Withdraw", withdraw),
    ];
    const outcome = [badge(state), cause, h("div", { class: "actions" }, ...actions)];
    return { key: id, cells: [id, time(queuedAt), outcome, count(size), count(tries)] };
  }

  /** @param {NonNullable<Line["mailbox"]>} status */
  async function refresh({ outbox }) {
    const query = `limit=${MOST_MESSAGES}${wanted.value && `&state=${wanted.value}`}`;
    /** @type {{ messages: Sent[] }} */
    const { messages } = await request("GET", `${path}?${query}`, { signal });
    const rows = (wanted.value ? messages : messages.reverse()).map(rowOf);
    update(list, table(["Id", "Queued", "State", ">Bytes", ">Tries"], rows, "No messages."));
    update(depth, `${count(outbox)} waiting`);
  }

  return { refresh, card: card("Outbox", [depth, wanted], fault, list) };
}

/** @param {string} name @param {AbortSignal} signal */
export function mailboxCards(name, signal) {
  const boxes = [outboxOf(name, signal), inboxOf(name, signal)];
  return {
    cards: boxes.map((box) => box.card),
    refresh: (/** @type {Line} */ { mailbox }) => mailbox && Promise.all(boxes.map((box) => box.refresh(mailbox))),
  };
}
