// @ts-check
/** Building the page. Strings only ever become text nodes, so line data cannot become markup. */
import { Problem } from "./api.js";

/** @typedef {Node | string | false | null | undefined} Child */

const CONTROL_NAMES = ("NUL SOH STX ETX EOT ENQ ACK BEL BS HT LF VT FF CR SO SI " +
  "DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS ITB").split(" ");

const COUNT = new Intl.NumberFormat("en");
const TIME = new Intl.DateTimeFormat("en-GB", {
  hour: "2-digit",
  minute: "2-digit",
  second: "2-digit",
  fractionalSecondDigits: 3,
});
const DATE = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short" });

let lastId = 0;

/**
 * An element. A function among the attributes is a listener: `h("button", { click: go }, "Go")`.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number | boolean | undefined | ((event: never) => unknown)>} attributes
 * @param {Child[]} children
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, /** @type {EventListener} */ (value));
    else if (value !== undefined && value !== false) element.setAttribute(name, value === true ? "" : String(value));
  }
  for (const child of children) if (child) element.append(child);
  return element;
}

/**
 * Gives `parent` these children, keeping the nodes that are already right, and with them focus and selection. Nodes
 * are matched by `data-key`, or else by position. A kept node keeps its old listeners.
 * @param {Node} parent
 * @param {Child[]} children
 */
export function update(parent, ...children) {
  /** @type {(node: Node, index: number) => string | number} */
  const keyOf = (node, index) => (node instanceof HTMLElement ? node.dataset.key : undefined) ?? index;
  const former = new Map([...parent.childNodes].map((node, index) => [keyOf(node, index), node]));
  const next = [...h("div", {}, ...children).childNodes].map((node, index) => {
    const old = former.get(keyOf(node, index));
    if (!old?.cloneNode().isEqualNode(node.cloneNode())) return node;
    if (!old.isEqualNode(node)) update(old, ...node.childNodes);
    return old;
  });
  const kept = new Set(next);
  for (const node of [...parent.childNodes]) if (!kept.has(node)) node.remove();
  next.forEach((node, index) => {
    if (parent.childNodes[index] !== node) parent.insertBefore(node, parent.childNodes[index] ?? null);
  });
}

/** @param {number} value */
export function count(value) {
  return COUNT.format(value);
}

/** Local time, with the date unless it is today. @param {string} iso */
export function time(iso) {
  const date = new Date(iso);
  const day = date.toDateString() === new Date().toDateString() ? "" : `${DATE.format(date)} `;
  return h("time", { datetime: iso, title: iso }, day + TIME.format(date));
}

/** Text whose invisible characters are named. @param {string} text */
export function visible(text) {
  return text.split(/([\p{Cc}\p{Cf}])/u).map((part, index) => {
    if (index % 2 === 0) return part;
    const code = part.codePointAt(0) ?? 0;
    const name = CONTROL_NAMES[code] ??
      (code === 0x7f ? "DEL" : `U+${code.toString(16).toUpperCase().padStart(4, "0")}`);
    return h("span", { class: "control" }, name);
  });
}

/** @param {string} text @param {string} [tone] Its colour, where that does not follow from its text. */
export function badge(text, tone = text.toLowerCase()) {
  return h("span", { class: `badge ${tone}` }, text);
}

/** @param {string} label @param {Child} value @param {boolean} [isWarning] */
export function tile(label, value, isWarning) {
  return h("div", {}, h("dt", {}, label), h("dd", { class: isWarning && "warning" }, value));
}

/** @param {string} title @param {Child[]} tools @param {Child[]} content */
export function card(title, tools, ...content) {
  const header = h("header", {}, h("h2", {}, title), ...tools);
  return h("section", { class: "card", "aria-label": title }, header, ...content);
}

/** The title of a view, which takes the focus when the view opens. @param {string} title @param {Child[]} rest */
export function heading(title, ...rest) {
  return h("div", { class: "heading" }, h("h1", { tabindex: -1 }, title), ...rest);
}

/** Where a fault shows. It takes no room while it is empty. */
export function alertBox() {
  return h("p", { class: "error", role: "alert" });
}

/** @param {string[][]} options Each is a value and its words. */
export function choices(options) {
  return options.map(([value, words = value]) => h("option", { value }, words));
}

/**
 * A control with its label, its hint and the place for its error. Its `name` is the key that a problem gives.
 * @param {string} label
 * @param {HTMLElement} control
 * @param {string} [hint] Words between backticks show as code.
 */
export function field(label, control, hint = "") {
  const id = control.id = `field-${++lastId}`;
  control.setAttribute("aria-describedby", `${id}-error ${id}-hint`);
  const words = hint.split("`").map((part, index) => index % 2 ? h("code", {}, part) : part);
  return h(
    "div",
    { class: "field" },
    h("label", { for: id }, label),
    control,
    h("p", { id: `${id}-error`, class: "error" }),
    h("p", { id: `${id}-hint`, class: "hint" }, ...words),
  );
}

/** Shows a problem beside the field that its key names, if there is one. @param {HTMLFormElement} form @param {unknown} problem */
function blameField(form, problem) {
  if (!(problem instanceof Problem)) return false;
  for (const path = problem.key?.split(".") ?? []; path.length > 0; path.pop()) {
    const control = form.elements.namedItem(path.join("."));
    if (!(control instanceof HTMLElement)) continue;
    control.setAttribute("aria-invalid", "true");
    control.nextElementSibling?.append(problem.message.replace(`${path.join(".")}: `, ""));
    control.closest("details")?.setAttribute("open", "");
    control.focus();
    return true;
  }
  return false;
}

/**
 * A form that runs `submit`, one at a time, and shows what it throws.
 * @param {() => Promise<unknown>} submit
 * @param {Child[]} children
 */
export function form(submit, ...children) {
  const fault = alertBox();
  const element = h("form", { novalidate: true, autocomplete: "off", spellcheck: "false" }, ...children, fault);
  element.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (element.ariaBusy) return;
    element.ariaBusy = "true";
    for (const error of element.querySelectorAll(".error")) error.textContent = "";
    for (const control of element.querySelectorAll("[aria-invalid]")) control.removeAttribute("aria-invalid");
    try {
      await submit();
    } catch (error) {
      if (blameField(element, error)) return;
      fault.textContent = /** @type {Error} */ (error).message;
      fault.scrollIntoView({ block: "nearest" });
    } finally {
      element.ariaBusy = null;
    }
  });
  return element;
}

/**
 * A button that runs `action`, and shows what it throws in `fault`.
 * @param {string} label
 * @param {HTMLElement} fault
 * @param {() => Promise<unknown>} action
 * @param {Record<string, string>} [attributes]
 */
export function button(label, fault, action, attributes) {
  function click() {
    fault.textContent = "";
    action().catch((error) => fault.textContent = error.message);
  }
  return h("button", { type: "button", click, ...attributes }, label);
}

/**
 * Asks before something that cannot be undone. Cancel has the focus.
 * @param {string} verb
 * @param {string} subject
 * @param {Child[]} consequences
 * @returns {Promise<boolean>}
 */
export function confirmed(verb, subject, ...consequences) {
  const question = `${verb} ${subject}?`;
  /** @type {HTMLDialogElement} */
  const dialog = h(
    "dialog",
    { "aria-label": question },
    h("h2", {}, question),
    ...consequences.map((consequence) => h("p", {}, consequence)),
    h(
      "div",
      { class: "actions" },
      h("button", { autofocus: true, click: () => dialog.close() }, "Cancel"),
      h("button", { class: "danger", click: () => dialog.close(verb) }, verb),
    ),
  );
  document.querySelector("main")?.append(dialog);
  dialog.showModal();
  return new Promise((answer) =>
    dialog.addEventListener("close", () => {
      dialog.remove();
      answer(dialog.returnValue === verb);
    })
  );
}

/** Changes a log, and keeps its end in view unless the reader has scrolled away. @param {Element} log @param {() => void} change */
export function followingEnd(log, change) {
  const wasAtEnd = log.scrollHeight - log.scrollTop - log.clientHeight < 30;
  change();
  if (wasAtEnd) log.scrollTop = log.scrollHeight;
}

/** Appends to a scrolling log of at most `most` rows. @param {Element} log @param {Element[]} rows @param {number} most */
export function appendToLog(log, rows, most) {
  followingEnd(log, () => {
    log.append(...rows);
    while (log.childElementCount > most) log.firstElementChild?.remove();
  });
}
