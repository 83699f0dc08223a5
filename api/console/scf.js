// @ts-check
/** An SCF prompt. */
import { request } from "./api.js";
import { appendToLog, form, h, heading } from "./dom.js";

const MOST_COMMANDS = 100;
const MOST_CHARACTERS = 200_000;

/** The dialogue outlives the view, so that a look at a line does not lose it. */
const log = h("div", { class: "terminal", role: "log", tabindex: 0, "aria-label": "Output" });
/** Newest first. @type {string[]} */
let history = [];
/** What the last ASSUME named, which the gateway leaves to its client to remember. @type {unknown} */
let assume;

export function scfView() {
  /** Where the arrow keys have got to in the history, and what was typed before they were pressed. */
  let [position, draft] = [-1, ""];
  const input = h("input", { "aria-label": "SCF command", placeholder: "STATUS LINE $*", autofocus: true, keydown });

  /** @param {KeyboardEvent} event */
  function keydown(event) {
    const step = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    if (position < 0) draft = input.value;
    position = Math.max(-1, Math.min(position + step, history.length - 1));
    input.value = history[position] ?? draft;
  }

  async function run() {
    const command = input.value.trim();
    if (command === "") return;
    history = [command, ...history.filter((earlier) => earlier !== command)].slice(0, MOST_COMMANDS);
    [position, input.value] = [-1, ""];
    /** @type {{ ok: boolean, output: string, assume?: unknown }} */
    const answer = await request("POST", "v1/scf", { body: { command, assume } })
      .catch((error) => ({ ok: false, output: error.message, assume }));
    assume = answer.assume;
    const { ok, output } = answer;
    const shown = output.length > MOST_CHARACTERS ? `${output.slice(0, MOST_CHARACTERS)}\n(cut short)` : output;
    const exchange = h("pre", {}, h("b", {}, `-> ${command}\n`), h("span", { class: !ok && "failure" }, shown));
    appendToLog(log, [exchange], MOST_COMMANDS);
    log.scrollTop = log.scrollHeight;
  }

  requestAnimationFrame(() => log.scrollTop = log.scrollHeight);
  const prompt = form(run, h("div", { class: "prompt" }, input, h("button", { class: "primary" }, "Run")));
  return [
    heading("SCF", h("span", { class: "about" }, "HELP lists the commands. Up and Down recall earlier ones.")),
    h("section", { class: "card" }, log, prompt),
  ];
}
