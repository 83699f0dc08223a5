// @ts-check
/** A line's outbox, where an operator finds a message and settles one that has failed or is in doubt. */
import { linePath, Problem, request } from "./api.js";
import { alertBox, badge, button, card, choices, confirmed, count, h, time, update, visible } from "./dom.js";
import { contentOf, MOST_MESSAGES, stationOf } from "./message.js";
import { allFailed, isAsShown, requeueMany } from "./requeue.js";
import { table } from "./table.js";

/** @import { Line, Schemas } from "./api.js" */
/** @typedef {Schemas["OutboxMessage"]} Sent */

/** A larger message's content is fetched only when somebody asks for it. */
const UNASKED_BYTES = 64 * 1024;

/** @param {Sent} message */
function isStuck({ state }) {
  return state === "failed" || state === "in-doubt";
}

/** Names a message as it is now, so that a tick or a button never acts on what has changed since. @param {Sent} message */
function versionOf({ id, state, finishedAt }) {
  return `${id} ${state} ${finishedAt}`;
}

/** @param {Sent} message */
function factsOf(message) {
  const { queuedAt, idempotencyKey, size, tries } = message;
  return h(
    "div",
    { class: "hint about" },
    time(queuedAt),
    stationOf(message),
    idempotencyKey !== undefined && h("span", {}, "key ", ...visible(idempotencyKey)),
    h("span", {}, size === 1 ? "1 byte" : `${count(size)} bytes`),
    h("span", {}, tries === 1 ? "1 try" : `${count(tries)} tries`),
  );
}

/** @param {string} name @param {AbortSignal} signal */
export function outboxOf(name, signal) {
  const path = `${linePath(name)}/outbox`;
  const [fault, list] = [alertBox(), h("div", { class: "scroll outbox", tabindex: 0 })];
  const [depth, outcome] = [h("span", { class: "hint" }), h("span", { class: "hint", role: "status" })];
  const key = h("input", { type: "search", class: "key", "aria-label": "Key", placeholder: "Find by key" });
  const states = choices([["", "Newest"], ["queued"], ["in-doubt"], ["failed"]]);
  const wanted = h("select", { "aria-label": "Outbox state" }, ...states);
  /** @type {Sent[]} */
  let shown = [];
  /** Of the messages shown, by id. @type {Map<string, Node>} */
  const contents = new Map();

  /** @param {Sent} message */
  async function fetchContent({ id }) {
    contents.set(id, contentOf(await request("GET", `${path}/${id}?content=true`, { signal })));
    show();
  }

  /** @param {Sent} message */
  function describe(message) {
    return h("div", {}, contents.get(message.id)?.cloneNode(true), factsOf(message));
  }

  /** @param {Sent} message */
  async function checkUnchanged(message) {
    if (await isAsShown(path, message)) return;
    throw new Problem({ detail: `Message ${message.id} has changed meanwhile, so nothing was done.` });
  }

  /** @param {Sent} message */
  async function requeue(message) {
    const { id, state } = message;
    const risk = "It may have arrived already. If it has, the far end gets it twice.";
    if (state === "in-doubt" && !await confirmed("Requeue", `message ${id}`, describe(message), risk)) return;
    await checkUnchanged(message);
    await request("POST", `${path}/${id}/requeue`);
  }

  /** @param {Sent} message */
  async function withdraw(message) {
    const consequence = "It is forgotten, with its key, and will not be sent again.";
    if (!await confirmed("Withdraw", `message ${message.id}`, describe(message), consequence)) return;
    await checkUnchanged(message);
    await request("DELETE", `${path}/${message.id}`);
  }

  /** @param {Sent} message */
  function rowOf(message) {
    const { id, state, size, sentBytes, error, errorName, detail } = message;
    const version = versionOf(message);
    /** @type {(verb: string, act: typeof requeue) => Node} */
    const action = (verb, act) =>
      button(verb, fault, () => act(message), { "aria-label": `${verb} message ${id}`, "data-key": verb + version });
    const tick = isStuck(message) &&
      h("input", { type: "checkbox", "aria-label": `Select message ${id}`, value: version });
    const cause = Boolean(error) && h("div", { class: "hint", title: detail }, `${error} ${errorName}`);
    const progress = state === "sending" && Boolean(sentBytes) &&
      h("div", { class: "hint" }, `${count(sentBytes ?? 0)} of ${count(size)} bytes`);
    const actions = [
      state !== "delivered" && !contents.has(id) && action("Show", fetchContent),
      isStuck(message) && action("Requeue", requeue),
      (isStuck(message) || state === "queued") && action("Withdraw", withdraw),
    ];
    const about = [describe(message), h("div", { class: "actions" }, ...actions)];
    return { key: id, cells: [[tick, id], about, [badge(state), progress, cause]] };
  }

  function ticks() {
    return [...list.querySelectorAll("input")];
  }

  async function requeueTicked() {
    const versions = ticks().filter(({ checked }) => checked).map(({ value }) => value);
    const ticked = shown.filter((message) => versions.includes(versionOf(message)));
    update(outcome, ticked.length > 0 ? await requeueMany(path, ticked) : "No message is selected.");
  }

  async function requeueFailed() {
    const failed = await allFailed(path);
    update(outcome, failed.length > 0 ? await requeueMany(path, failed) : "No message has failed.");
  }

  function tickAll() {
    const checked = ticks().some((tick) => !tick.checked);
    for (const tick of ticks()) tick.checked = checked;
  }

  const bulk = h(
    "div",
    { class: "actions bulk", hidden: true },
    h("button", { click: tickAll }, "Select all"),
    button("Requeue selected", fault, requeueTicked),
    button("Requeue all failed", fault, requeueFailed),
    outcome,
  );

  function show() {
    update(
      list,
      table(["Id", "Message", "State"], shown.map(rowOf), key.value ? "No message has this key." : "No messages."),
    );
    bulk.hidden = !shown.some(isStuck) && !outcome.textContent;
  }

  /** @param {NonNullable<Line["mailbox"]>} status */
  async function refresh({ outbox }) {
    const [sought, state] = [key.value.trim(), wanted.value];
    const query = new URLSearchParams({
      limit: String(MOST_MESSAGES),
      ...sought ? { key: sought } : state && { state },
    });
    /** @type {{ messages: Sent[] }} */
    const { messages } = await request("GET", `${path}?${query}`, { signal });
    shown = state ? messages : messages.reverse();
    for (const id of contents.keys()) if (!shown.some((message) => message.id === id)) contents.delete(id);
    update(depth, `${count(outbox)} waiting`);
    show();
    const lacking = shown.filter((message) =>
      isStuck(message) && message.size <= UNASKED_BYTES && !contents.has(message.id)
    );
    // One may have been withdrawn just now. If it is still there, it has its Show button.
    for (const message of lacking) await fetchContent(message).catch(() => {});
  }

  return { refresh, card: card("Outbox", [depth, key, wanted], fault, bulk, list) };
}
