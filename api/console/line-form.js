// @ts-check
/** Adding and altering a line, with a form made from the gateway's own list of protocols and attributes. */
import { linePath, Problem, request } from "./api.js";
import { choices, field, form, h, heading } from "./dom.js";

/** @import { Line, Protocol, Visit } from "./api.js" */
/** @typedef {Protocol["attributes"][number]} Attribute */
/** @typedef {Record<string, unknown>} Definition */
/** What is in each field, by key. An empty field leaves its key out. @typedef {Record<string, string>} Typed */
/** @typedef {{ path: string, stablePath?: string, description?: string, line?: string }} Port */

/** These come first, in this order, where the protocol has them. The rest are folded away. */
const COMMON = ["port", "speed", "station", "code", "dataBits", "parity", "stopBits", "timeoutMs", "autostart"];
const SCHEMES = ["pty://", "tcp://", "tcp-listen://", "rfc2217://", "virtual://"];
/** An attribute of any other kind is typed as JSON. */
const PLAIN_KINDS = ["string", "boolean", "bytes", "integer", "number", "enum"];
const BAD_NAME = 13;
const NAME_TAKEN = 412;

/** @param {unknown} value */
function textOf(value) {
  if (Array.isArray(value) && value.every(Number.isFinite)) return value.join(" ");
  return typeof value === "object" && value !== null ? JSON.stringify(value) : String(value ?? "");
}

/** What is no number goes as it was typed, for the gateway to refuse by name. @param {string} text */
function numberOf(text) {
  return Number.isFinite(Number(text)) ? Number(text) : text;
}

/** @param {Attribute} attribute @param {string} text */
function valueOf({ name, type }, text) {
  if (type.kind === "string") return text;
  if (type.kind === "boolean") return text === "true";
  if (type.kind === "bytes") return text.split(/[\s,]+/).filter(Boolean).map(numberOf);
  if (PLAIN_KINDS.includes(type.kind)) return numberOf(text);
  try {
    return JSON.parse(text);
  } catch {
    throw new Problem({ key: name, detail: "this is no JSON" });
  }
}

/** @param {Line["definition"]} definition @returns {Typed} */
function typedFrom({ mailbox, ...keys }) {
  const { poll = [], select = [], ...options } = mailbox ?? {};
  return {
    ...Object.fromEntries(Object.entries(keys).map(([key, value]) => [key, textOf(value)])),
    hasMailbox: mailbox ? "true" : "",
    "mailbox.poll": poll.join("\n"),
    "mailbox.select": select.join("\n"),
    mailbox: Object.keys(options).length > 0 ? JSON.stringify(options) : "",
  };
}

/** @param {Protocol} protocol @param {Typed} typed */
function mailboxOf({ multipoint }, typed) {
  let mailbox;
  try {
    mailbox = JSON.parse(typed.mailbox || "{}");
  } catch {
    // Refused below, with everything else that is no object.
  }
  if (mailbox?.constructor !== Object) throw new Problem({ key: "mailbox", detail: "this is no JSON object" });
  for (const list of multipoint ? ["poll", "select"] : []) {
    const addresses = typed[`mailbox.${list}`]?.split("\n").filter(Boolean);
    if (addresses?.length) mailbox[list] = addresses;
  }
  return mailbox;
}

/** The attributes that get a plain field. The choice of protocol settles `synchronous`. @param {Protocol} protocol */
function plainAttributes({ attributes }) {
  return attributes.filter(({ name }) => name !== "mailbox" && name !== "synchronous");
}

/** @param {Protocol} protocol */
function hasTwoForms({ attributes }) {
  return attributes.some(({ name }) => name === "synchronous");
}

/** @param {Protocol} protocol @param {Typed} typed */
function definitionOf(protocol, typed) {
  /** @type {Definition} */
  const definition = { protocol: protocol.name };
  if (hasTwoForms(protocol) && protocol.synchronous) definition.synchronous = true;
  for (const attribute of plainAttributes(protocol)) {
    const text = typed[attribute.name]?.trim();
    if (text) definition[attribute.name] = valueOf(attribute, text);
  }
  if (typed.hasMailbox) definition.mailbox = mailboxOf(protocol, typed);
  return definition;
}

/** Only what the user changed, so that nothing that the form cannot spell is lost. @param {Definition} before @param {Definition} after */
function changesOf(before, after) {
  const keys = Object.keys({ ...before, ...after });
  const changed = keys.filter((key) => JSON.stringify(before[key]) !== JSON.stringify(after[key]));
  return Object.fromEntries(changed.map((key) => [key, after[key] ?? null]));
}

/** @param {Attribute} attribute @param {Typed} typed */
function attributeField({ name, meaning, type, default: standard, inert }, typed) {
  const fallback = textOf(standard);
  const values = type.kind === "boolean" ? [true, false] : type.kind === "enum" ? type.values : undefined;
  const control = values
    ? h("select", { name }, ...choices([["", `default (${fallback})`], ...values.map((value) => [String(value)])]))
    : h("input", { name, placeholder: fallback, list: /^(port|backupPort)$/.test(name) && "ports" });
  control.value = typed[name] ?? "";
  const example = type.kind === "bytes" ? " Such as `13 0x0A`." : PLAIN_KINDS.includes(type.kind) ? "" : " As JSON.";
  return field(name, control, `${meaning}.${example}${inert ? " It has no effect on this line." : ""}`);
}

/** @param {Protocol} protocol @param {Typed} typed */
function fieldsOf(protocol, typed) {
  const attributes = plainAttributes(protocol);
  const common = COMMON.flatMap((key) => attributes.filter(({ name }) => name === key));
  const others = attributes.filter((each) => !common.includes(each)).sort((a, b) => Number(a.inert) - Number(b.inert));
  const hasMailbox = h("select", { name: "hasMailbox" }, ...choices([["", "no"], ["true", "yes"]]));
  hasMailbox.value = typed.hasMailbox ?? "";
  const addresses = (protocol.multipoint ? ["poll", "select"] : []).map((list) => {
    const control = h("textarea", { name: `mailbox.${list}`, rows: 3 }, typed[`mailbox.${list}`]);
    return field(`${list} addresses`, control, "For the mailbox: one on each line.");
  });
  const options = h("input", { name: "mailbox", value: typed.mailbox, placeholder: "{}" });
  const given = others.filter(({ name }) => typed[name]).map(({ name }) => name).join(", ");
  return [
    h(
      "div",
      { class: "fields" },
      ...common.map((attribute) => attributeField(attribute, typed)),
      field("mailbox", hasMailbox, "The gateway runs the protocol, and keeps an inbox and an outbox."),
      ...addresses,
    ),
    h(
      "details",
      {},
      h("summary", {}, "More settings", given && h("span", { class: "hint" }, ` (set: ${given})`)),
      h(
        "div",
        { class: "fields" },
        field("mailbox options", options, 'As JSON, such as `{"maxTries": 3}`.'),
        ...others.map((attribute) => attributeField(attribute, typed)),
      ),
    ),
  ];
}

/** @param {Port[]} ports */
function portChoices(ports) {
  const found = ports.map(({ path, stablePath, description, line }) => [
    stablePath ?? path,
    [path, description, line && `held by ${line}`].filter(Boolean).join(", "),
  ]);
  const summary = found.length > 0 ? found.slice(0, 8).map(([, words]) => words).join("; ") : "none";
  return [
    h("datalist", { id: "ports" }, ...choices([...found, ...SCHEMES.map((scheme) => [scheme])])),
    h("p", { class: "hint" }, `Serial ports found: ${summary}${found.length > 8 ? "; …" : "."}`),
  ];
}

/** Never replaces a line of the same name. @param {string} name @param {Definition} body @returns {Promise<Line>} */
async function add(name, body) {
  if (name === "") throw new Problem({ key: "name", detail: "is required" });
  return await request("PUT", linePath(name), { body, headers: { "if-none-match": "*" } }).catch((error) => {
    const isAboutName = error.status === NAME_TAKEN || (error.error === BAD_NAME && !error.key);
    throw isAboutName ? new Problem({ key: "name", detail: error.message }) : error;
  });
}

/** @param {Visit} visit */
export async function lineFormView({ signal, name }) {
  /** @type {[{ protocols: Protocol[] }, { ports: Port[] }, Line | undefined]} */
  const [{ protocols }, { ports }, line] = await Promise.all([
    request("GET", "v1/protocols", { signal }),
    request("GET", "v1/ports", { signal }),
    name ? request("GET", linePath(name), { signal }) : undefined,
  ]);
  const typed = line ? typedFrom(line.definition) : {};
  const titles = protocols.map((each, index) => {
    return [String(index), each.name + (hasTwoForms(each) && each.synchronous ? ", synchronous" : "")];
  });
  const choice = h("select", { name: "protocol", change: showFields }, ...choices(titles));
  if (line) {
    choice.selectedIndex = protocols.findIndex((each) =>
      each.name === line.definition.protocol &&
      (!hasTwoForms(each) || each.synchronous === Boolean(line.settings.synchronous))
    );
  }
  const current = () => definitionOf(protocols[choice.selectedIndex], typed);
  const before = current();
  const nameInput = h("input", { name: "name", autofocus: true });
  const fields = h("div", {
    input: (/** @type {{ target: HTMLInputElement }} */ { target }) => typed[target.name] = target.value,
  });

  function showFields() {
    fields.replaceChildren(...fieldsOf(protocols[choice.selectedIndex], typed));
  }

  async function save() {
    /** @type {Line} */
    const saved = line
      ? await request("PATCH", linePath(name), { body: changesOf(before, current()) })
      : await add(nameInput.value.trim(), current());
    location.hash = `#/lines/${saved.name}`;
  }

  showFields();
  const identity = [
    !line && field("name", nameInput, "A letter, then up to 31 letters, digits, `-` or `_`."),
    field("protocol", choice, "A field that is left empty takes its default."),
  ];
  const actions = [
    h("button", { class: "primary" }, line ? "Save" : "Add line"),
    h("a", { class: "button", href: `#/lines/${name}` }, "Cancel"),
  ];
  const definitionForm = form(
    save,
    h("div", { class: "fields" }, ...identity),
    ...portChoices(ports),
    fields,
    h("div", { class: "actions" }, ...actions),
  );
  return [heading(line ? `Alter ${name}` : "Add a line"), h("section", { class: "card" }, definitionForm)];
}
