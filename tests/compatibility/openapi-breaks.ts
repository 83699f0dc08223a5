/** What an OpenAPI document has taken away from a program that was written against an older one. */

const METHODS = ["get", "put", "post", "patch", "delete"];
const UPPER_LIMITS = ["maximum", "maxLength", "maxItems"];
const LOWER_LIMITS = ["minimum", "minLength", "minItems"];

function resolve(document, node) {
  if (!node?.$ref) return node;
  return resolve(document, node.$ref.split("/").slice(1).reduce((parent, key) => parent[key], document));
}

/** A schema as a list of plain ones, each with at most one type and one value, however its choices are spelt. */
function choicesOf(document, node = {}) {
  const { allOf = [], ...own } = resolve(document, node);
  const { anyOf, oneOf, enum: values, ...schema } = Object.assign(own, ...allOf.map((it) => resolve(document, it)));
  if (anyOf ?? oneOf) return (anyOf ?? oneOf).flatMap((choice) => choicesOf(document, choice));
  if (values) return values.map((value) => ({ const: value }));
  return [schema.type].flat().map((type) => ({ ...schema, type }));
}

function typeOf(choice) {
  if (!("const" in choice)) return choice.type;
  return choice.const === null ? "null" : Number.isInteger(choice.const) ? "integer" : typeof choice.const;
}

function covers(now, then) {
  if ("const" in now && now.const !== null) return now.const === then.const;
  return [undefined, typeOf(then), typeOf(then) === "integer" && "number"].includes(typeOf(now));
}

export function breaksBetween(older, newer) {
  const breaks = [];
  const seen = new Set();

  function compareSchemas(then, now, where, isRequest) {
    if (!now) return void breaks.push(`${where} is gone`);
    const visit = then.$ref && JSON.stringify([then.$ref, now.$ref, isRequest]);
    if (visit && seen.has(visit)) return;
    seen.add(visit);
    for (const choice of choicesOf(older, then)) {
      const match = choicesOf(newer, now).find((other) => covers(other, choice));
      if (!match) breaks.push(`${where} cannot be ${JSON.stringify(choice.const ?? choice.type)}`);
      else if (match.type) compareChoices(choice, match, where, isRequest);
    }
  }

  function compareChoices(then, now, where, isRequest) {
    for (const [key, field] of Object.entries(then.properties ?? {})) {
      compareSchemas(field, now.properties?.[key], `${where}.${key}`, isRequest);
    }
    if (then.items) compareSchemas(then.items, now.items ?? {}, `${where}[]`, isRequest);
    const [fewer, more] = isRequest ? [now, then] : [then, now];
    for (const key of fewer.required?.filter((key) => !more.required?.includes(key)) ?? []) {
      breaks.push(`${where}.${key} has become ${isRequest ? "required" : "optional"}`);
    }
    if (!isRequest) return;
    const tighter = [
      ...UPPER_LIMITS.filter((limit) => now[limit] < then[limit]),
      ...LOWER_LIMITS.filter((limit) => now[limit] > then[limit]),
    ];
    for (const limit of tighter) breaks.push(`${where} has a tighter ${limit}`);
  }

  function compareBodies(then, now, where, isRequest) {
    for (const [type, { schema = {} }] of Object.entries(resolve(older, then)?.content ?? {})) {
      const content = resolve(newer, now)?.content?.[type];
      compareSchemas(schema, content && (content.schema ?? {}), `${where} ${type}`, isRequest);
    }
  }

  function compareOperations(then, now, where) {
    if (!now) return void breaks.push(`${where} is gone`);
    if (now.operationId !== then.operationId) breaks.push(`${where} has another operationId`);
    const byName = (document, { parameters = [] }) =>
      new Map(parameters.map((it) => resolve(document, it)).map((it) => [`${it.in} ${it.name}`.toLowerCase(), it]));
    const [before, after] = [byName(older, then), byName(newer, now)];
    for (const [name, { schema }] of before) compareSchemas(schema, after.get(name)?.schema, `${where} ${name}`, true);
    for (const [name, { required }] of after) {
      if (required && !before.get(name)?.required) breaks.push(`${where} ${name} has become required`);
    }
    compareBodies(then.requestBody, now.requestBody, `${where} request`, true);
    for (const [status, response] of Object.entries(then.responses)) {
      if (!now.responses[status]) breaks.push(`${where} ${status} is gone`);
      else compareBodies(response, now.responses[status], `${where} ${status}`, false);
    }
  }

  for (const [path, item] of Object.entries(older.paths)) {
    for (const method of METHODS.filter((method) => item[method])) {
      compareOperations(item[method], newer.paths[path]?.[method], `${method.toUpperCase()} ${path}`);
    }
  }
  // A generated client names its types after these.
  for (const name in older.components.schemas) if (!newer.components.schemas[name]) breaks.push(`${name} is gone`);
  return breaks;
}
