import { z } from "zod";
import { ATTRIBUTE_NAMES, ATTRIBUTES } from "../../lines/config/attributes.ts";
import type { Attribute, AttributeName, AttributeType } from "../../lines/config/attribute.ts";
import { mailboxSchema } from "../../lines/config/mailbox-options.ts";
import { modemSchema } from "../../lines/config/modem-options.ts";
import { TEMPLATES } from "../../lines/config/profiles.ts";
import { describeDefault, describeTraits } from "../../lines/config/schema.ts";
import { attributeToken } from "../../spi/catalogue.ts";
import { describeValue, keywordsOf, spellingsOf } from "../../spi/modifiers.ts";
import { code, codeList, page, table } from "./markdown.ts";

function valuesOf(type: AttributeType): string {
  switch (type.kind) {
    case "boolean":
      return codeList([true, false]);
    case "integer":
    case "number":
      return `${type.min} to ${type.max}`;
    case "enum":
      return codeList(type.values);
    case "bytes":
      return "a list of byte values";
    case "string":
      return `up to ${type.maxLength} characters`;
    case "nodes":
      return "a list of [nodes](../cluster.md#where-a-line-runs)";
    case "frames":
      return "a list of [shapes](../protocols/async.md#frames)";
    case "modem":
      return "[options](#modem-options)";
    case "mailbox":
      return "[options](#mailbox-options)";
  }
}

function meaningOf({ meaning, inertOn }: Attribute): string {
  if (!inertOn) return meaning;
  return `${meaning}. **No effect**${inertOn.includes("all") ? "" : ` on ${describeTraits(inertOn)}`}`;
}

function attributeRow(name: AttributeName): string[] {
  const attribute: Attribute = ATTRIBUTES[name];
  const byDefault = name === "protocol" ? "required" : describeDefault(name).replaceAll('"', "`");
  return [`${code(name)}${attribute.fixed ? " †" : ""}`, valuesOf(attribute.type), byDefault, meaningOf(attribute)];
}

/** Those that most lines have come first, since the table begins with them. */
function attributeSections(): string[] {
  const groups = Map.groupBy(ATTRIBUTE_NAMES, (name) => describeTraits(ATTRIBUTES[name].on));
  return [...groups].flatMap(([lines, names]) => [
    `### For ${lines}`,
    table(["Key", "Values", "Default", "Meaning"], names.map(attributeRow)),
  ]);
}

function spellingRow(name: AttributeName): (string | number)[] {
  const spellings = spellingsOf(name);
  const envoys = spellings.slice(0, -1);
  const modifiers = [
    ...envoys.length > 0 ? [`${codeList(envoys.map(({ word }) => word))} ${describeValue(envoys[0])}`] : [],
    ...Object.entries(keywordsOf(name)).map(([word, value]) => `${code(word)} (${value})`),
  ];
  const own = code(spellings.at(-1)!.word);
  return [code(name), modifiers.join("; "), own, code(attributeToken(name)), ATTRIBUTES[name].token];
}

function profileRows(): string[][] {
  return Object.entries(TEMPLATES).map(([name, { serves, attributes }]) => [
    code(name),
    describeTraits(serves),
    codeList(Object.entries(attributes).map(([key, value]) => `${key}: ${value}`)) || "nothing",
  ]);
}

type JsonSchema = z.core.JSONSchema.JSONSchema;

function valuesOfOption(schema: JsonSchema): string {
  const { type, minimum, maximum, maxItems, anyOf } = schema;
  if (anyOf) return anyOf.map(valuesOfOption).join(", or ");
  if (schema.enum || "const" in schema) return codeList(schema.enum ?? [schema.const]);
  switch (type) {
    case "boolean":
      return codeList([true, false]);
    case "integer":
      return maximum === Number.MAX_SAFE_INTEGER ? `${minimum} or more` : `${minimum} to ${maximum}`;
    case "array":
      return maxItems === undefined ? "a list" : `a list of up to ${maxItems}`;
    case "object":
      return "an object";
    default:
      return `a ${type}`;
  }
}

function optionRows(options: z.ZodType): string[][] {
  const root = z.toJSONSchema(options);
  /** A schema that has a name in the OpenAPI document is only referred to. */
  function resolve(given: z.core.JSONSchema._JSONSchema): JsonSchema {
    const { $ref, ...own } = given as JsonSchema;
    return { ...$ref && root.$defs![$ref.split("/").at(-1)!], ...own };
  }
  function rowsOf({ properties = {} }: JsonSchema, prefix: string): string[][] {
    return Object.entries(properties).flatMap(([key, given]) => {
      const schema = resolve(given);
      const row = [code(prefix + key), valuesOfOption(schema), schema.description ?? ""];
      return [row, ...rowsOf(schema, `${prefix}${key}.`)];
    });
  }
  return rowsOf(resolve(root), "");
}

export function attributesPage(): string {
  return page("Line attributes", "lines/config/attributes.ts", [
    "A line's definition is one flat object of these keys, in `PUT /v1/lines/{line}` and in the configuration file. " +
    "Times are milliseconds and speeds bit/s. An unknown key, or one that the line's protocol lacks, is refused by " +
    "name. A key that is left out takes the value of the line's [profile](#profiles), and else its default.",
    "- **Synchronous lines** are the three BISYNC protocols, `full-duplex`, and `burroughs` with `synchronous`. The " +
    "others are **asynchronous lines**.\n" +
    "- **No effect**: the key is accepted and stored, so that an Envoy configuration loads as it is.\n" +
    "- †: fixed while the line is open. SETMODE can change the others for one open.",
    "## Keys",
    ...attributeSections(),
    "## Mailbox options",
    "`mailbox: {}` is enough on a point-to-point line.",
    table(["Key", "Values", "Meaning"], optionRows(mailboxSchema)),
    "## Modem options",
    "`modem: {}` answers. See [modems](../modems.md).",
    table(["Key", "Values", "Meaning"], optionRows(modemSchema)),
    "## Profiles",
    "Envoy's five profiles, with what each sets in place of the defaults.",
    table(["Profile", "For", "Sets"], profileRows()),
    "## In SCF and SPI",
    "SCF takes Envoy's modifiers in Envoy's units, and also each key's own word in the key's own units. " +
    "[SPI tokens](spi-tokens.md) use the key's units.",
    table(["Key", "Envoy's modifier", "Own word", "SPI token", "Number"], ATTRIBUTE_NAMES.map(spellingRow)),
  ]);
}
