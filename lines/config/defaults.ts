/** An attribute's defaults: those of the protocols' rows, then those of the attribute table. */
import { PROTOCOL_NAMES, PROTOCOLS } from "../../protocols/registry.ts";
import type { AttributeName, Attributes, Trait } from "./attribute.ts";
import { ATTRIBUTE_NAMES, ATTRIBUTES } from "./attributes.ts";

type Exception = readonly [kind: Trait, value: unknown];

const DEFAULTS_OF_ROWS = PROTOCOL_NAMES.flatMap((protocol): [Trait, Attributes | undefined][] => {
  const { defaults, defaultsWhen } = PROTOCOLS[protocol];
  return [
    [`synchronous-${protocol}`, defaultsWhen?.synchronous],
    [`asynchronous-${protocol}`, defaultsWhen?.asynchronous],
    [protocol, defaults],
  ];
});

const EXCEPTIONS = new Map(ATTRIBUTE_NAMES.map((name) => [name, [
  ...DEFAULTS_OF_ROWS.flatMap(([kind, values]): Exception[] => values && name in values ? [[kind, values[name]]] : []),
  ...Object.entries(ATTRIBUTES[name].defaultOn ?? {}) as Exception[],
]]));

/** The kinds of line that have another default than the table's own. The first that fits a line wins. */
export function exceptionsOf(name: AttributeName): readonly Exception[] {
  return EXCEPTIONS.get(name)!;
}

export function defaultOf(name: AttributeName, traits: readonly Trait[]): unknown {
  const exception = exceptionsOf(name).find(([kind]) => traits.includes(kind));
  return exception ? exception[1] : ATTRIBUTES[name].default;
}
