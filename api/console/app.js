// @ts-check
/** Signing in, and choosing the view from the address: `#/lines/ENV1`, `#/lines?state=attention`. */
import { connection, Problem, repeat, request, token } from "./api.js";
import { alertBox, field, form, h, heading, update } from "./dom.js";
import { eventsView } from "./events.js";
import { lineFormView } from "./line-form.js";
import { lineView } from "./line.js";
import { linesView } from "./lines.js";
import { nodesView, readNodes } from "./nodes.js";
import { scfView } from "./scf.js";

/** @import { Caller, Visit } from "./api.js" */
/** @import { Child } from "./dom.js" */

/** @type {Record<string, { view: (visit: Visit) => Child[] | Promise<Child[]>, tab: string, roles?: string[] }>} */
const PAGES = {
  "": { view: linesView, tab: "Lines" },
  lines: { view: (visit) => visit.name ? lineView(visit) : linesView(visit), tab: "Lines" },
  define: { view: lineFormView, tab: "Lines", roles: ["operator"] },
  nodes: { view: nodesView, tab: "Nodes" },
  events: { view: eventsView, tab: "Events" },
  scf: { view: scfView, tab: "SCF" },
};

const [main, pages, callerBox, offline] = ["view", "pages", "caller", "offline"].map((
  id,
) => /** @type {HTMLElement} */ (document.getElementById(id)));

/** @type {Caller | undefined} */
let caller;
let hasNodes = false;
let leaving = new AbortController();

/** @param {string} page */
function mayVisit(page) {
  return caller && Object.hasOwn(PAGES, page) && (PAGES[page].roles?.includes(caller.role) ?? true);
}

function signOut() {
  token.forget();
  // Reloading leaves nothing of what the last user saw or typed.
  location.reload();
}

function signInView() {
  const input = h("input", { type: "password", name: "token", autofocus: true });
  async function signIn() {
    const given = input.value.trim();
    if (!/^[!-~]+$/.test(given)) throw new Problem({ key: "token", detail: "this is no token" });
    caller = await request("GET", "v1/whoami", { headers: { authorization: `Bearer ${given}` } }).catch((error) => {
      throw error.status === 401 ? new Problem({ key: "token", detail: error.message }) : error;
    });
    token.set(given);
    navigate();
  }
  const tokenField = field("Token", input, "From `linegate token create`. It is kept until this tab is closed.");
  const signInForm = form(signIn, tokenField, h("button", { class: "primary" }, "Sign in"));
  return [h("section", { class: "card sign-in" }, heading("Sign in"), signInForm)];
}

/** @param {AbortSignal} signal @returns {Promise<Caller | undefined>} */
async function identify(signal) {
  /** @type {{ tokenRequired: boolean }} */
  const { tokenRequired } = await request("GET", "healthz", { signal });
  if (!tokenRequired) token.forget();
  return tokenRequired && !token.get() ? undefined : request("GET", "v1/whoami", { signal });
}

/** @param {string} current */
function showHeader(current) {
  const tabs = ["lines", ...hasNodes ? ["nodes"] : [], "events", "scf"].filter(mayVisit).map((page) =>
    h("a", { href: `#/${page}`, "aria-current": PAGES[page].tab === current && "page" }, PAGES[page].tab)
  );
  update(pages, ...tabs, h("a", { href: "docs" }, "API reference"));
  callerBox.replaceChildren();
  if (!caller || !token.get()) return;
  callerBox.append(`${caller.name} (${caller.role})`, h("button", { click: signOut }, "Sign out"));
}

/** A gateway that stands alone has no such tab. The view itself shows any fault. @param {string} tab @param {AbortSignal} signal */
async function lookForNodes(tab, signal) {
  hasNodes = (await readNodes(signal).catch(() => [])).length > 0;
  if (hasNodes && !signal.aborted) showHeader(tab);
}

function navigate() {
  leaving.abort();
  const { signal } = leaving = new AbortController();
  const shown = new AbortController();
  const status = alertBox();
  main.replaceChildren(status);
  repeat({ signal: AbortSignal.any([signal, shown.signal]), pauseMs: 0, status }, async () => {
    caller ??= await identify(signal);
    const [path, search] = location.hash.split(/\?(.*)/s);
    const [, wanted = "", name = ""] = path.split("/");
    const { view, tab } = PAGES[mayVisit(wanted) ? wanted : ""];
    showHeader(tab);
    if (caller && !hasNodes) lookForNodes(tab, signal);
    const visit = { signal, name: name.toUpperCase().replace(/^\$/, ""), query: new URLSearchParams(search) };
    const content = caller ? await view({ caller, ...visit }) : signInView();
    if (signal.aborted) return;
    shown.abort();
    main.replaceChildren(...content.filter((child) => child instanceof Node));
    const title = main.querySelector("h1");
    document.title = `${title?.textContent} · Linegate`;
    /** @type {HTMLElement | null} */ (main.querySelector("[autofocus]") ?? title)?.focus();
  });
}

connection.addEventListener("offline", () => offline.hidden = false);
connection.addEventListener("online", () => offline.hidden = true);
connection.addEventListener("unauthorized", () => {
  if (caller || token.get()) signOut();
});
addEventListener("hashchange", navigate);
navigate();
