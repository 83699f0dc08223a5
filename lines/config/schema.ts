/** The Zod schemas of definitions, made from the attribute table. */
import { z } from "zod";
import { CommandRefusal } from "../../base/refusal.ts";
import { validate } from "../../base/validate.ts";
import { ATTRIBUTE_NAMES, ATTRIBUTES } from "./attributes.ts";
import type { Attribute, AttributeName, Attributes, AttributeType, Definition, Trait } from "./attribute.ts";
import { exceptionsOf } from "./defaults.ts";
import { framesSchema } from "./frames-schema.ts";
import { mailboxSchema } from "./mailbox-options.ts";
import { modemSchema } from "./modem-options.ts";
import { canonicalName, NAME_PATTERN, NODE_NAME_PATTERN, NODE_NAME_RULE } from "./names.ts";

const MOST_NODES_OF_LINE = 16;

/** Changes to a definition: null takes a key back to its default. */
export type Changes = { [Name in AttributeName]?: Attributes[Name] | null };

function schemaOf(type: AttributeType): z.ZodType {
  switch (type.kind) {
    case "boolean":
      return z.boolean();
    case "integer":
      return z.int().min(type.min).max(type.max);
    case "number":
      return z.number().min(type.min).max(type.max);
    case "enum":
      if (typeof type.values[0] === "string") return z.enum(type.values as string[]);
      // Of one literal with many values, the OpenAPI document would list only the first.
      return z.union(type.values.map((value) => z.literal(value)), `expected one of ${type.values.join("|")}`);
    case "bytes":
      return z.array(z.int().min(0).max(255)).max(256);
    case "string":
      return z.string().min(1).max(type.maxLength).regex(/^\P{Cc}*$/u, "must hold no control character").meta({
        pattern: "^[^\\x00-\\x1F]*$",
      });
    case "frames":
      return framesSchema;
    case "nodes":
      return z.array(z.string().regex(NODE_NAME_PATTERN, `is no node's name: ${NODE_NAME_RULE}`)).min(1)
        .max(MOST_NODES_OF_LINE).refine((names) => new Set(names).size === names.length, "names a node twice");
    case "modem":
      return modemSchema;
    case "mailbox":
      return mailboxSchema;
  }
}

/** Kinds of line as a phrase: `synchronous lines, adm2`. */
export function describeTraits(traits: readonly Trait[]): string {
  const generic = ["all", "synchronous", "asynchronous"];
  return traits.map((trait) => generic.includes(trait) ? `${trait} lines` : trait).join(", ");
}

export function describeDefault(name: AttributeName): string {
  const show = (value: unknown) => value === null ? "not set" : JSON.stringify(value);
  const others = exceptionsOf(name).map(([trait, value]) => `${trait}: ${show(value)}`);
  return [show(ATTRIBUTES[name].default), ...others].join("; ");
}

function describe(name: AttributeName): string {
  const attribute: Attribute = ATTRIBUTES[name];
  if (name === "protocol") return attribute.meaning;
  const inert = attribute.inertOn ? ` Stored without effect on ${describeTraits(attribute.inertOn)}.` : "";
  return `${attribute.meaning}. For ${describeTraits(attribute.on)}. Default ${describeDefault(name)}.${inert}`;
}

function shape(isNullable: (name: AttributeName) => boolean): Record<string, z.ZodType> {
  return Object.fromEntries(ATTRIBUTE_NAMES.map((name) => {
    const schema = schemaOf(ATTRIBUTES[name].type);
    return [name, (isNullable(name) ? schema.nullable() : schema).optional().describe(describe(name))];
  }));
}

const attributesShape = shape((name) => ATTRIBUTES[name].default === null);

export const attributesSchema = z.strictObject(attributesShape).meta({
  id: "LineAttributes",
  description: "Line attributes by name. Times are milliseconds and speeds bit/s.",
}) as z.ZodType<Attributes>;

export const definitionSchema = z.strictObject({
  ...attributesShape,
  protocol: schemaOf(ATTRIBUTES.protocol.type).describe(describe("protocol")),
}).meta({
  id: "LineDefinition",
  description: "A line: its protocol, its port, and whatever differs from the defaults. Times are milliseconds and " +
    "speeds bit/s. An unknown key, or one that the protocol lacks, is refused by name.",
}) as unknown as z.ZodType<Definition>;

export const changesSchema = z.strictObject(shape((name) => name !== "protocol")).meta({
  id: "LineChanges",
  description: "Keys to change. Null takes a key back to its default.",
}) as z.ZodType<Changes>;

/** Checks the keys and their ranges, and spells names one way. Keys come out in the table's order. */
export function parseDefinition(input: unknown): Definition {
  const definition = validate(definitionSchema, input);
  for (const key of ["profile", "multi"] as const) {
    const name = definition[key];
    if (typeof name !== "string") continue;
    if (!NAME_PATTERN.test(name)) throw new CommandRefusal("bad-value", "this is no name", key);
    definition[key] = canonicalName(name);
  }
  return definition;
}

export function applyChanges<Layer extends Attributes>(layer: Layer, changes: Changes): Layer {
  const entries = Object.entries({ ...layer, ...changes });
  return Object.fromEntries(entries.filter(([key, value]) => value !== null || !(key in changes))) as Layer;
}
