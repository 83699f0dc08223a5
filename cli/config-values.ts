/** Reading a configuration's values as their writer meant them, by what the schema of a definition expects there. */
import { z } from "zod";
import { definitionSchema } from "../lines/config/schema.ts";

type Schema = z.core.JSONSchema.JSONSchema;
type Fault = (path: readonly string[], cause: string) => Error;

export type Mapping = Record<string, unknown>;

/** A number with its spelling, which YAML would drop: the address `01` is not 1. */
export class WrittenNumber {
  constructor(readonly value: number, readonly source: string) {}
}

const TRUTH_WORDS = new Map(
  Object.entries({ yes: true, on: true, true: true, no: false, off: false, false: false }),
);
/** To YAML it is a fraction, and to much of the world a number of thousands. */
const DOTTED_THOUSANDS = /^[1-9]\d{0,2}\.\d{3}$/;

const DEFINITION = z.toJSONSchema(definitionSchema, { io: "input", unrepresentable: "any" });

export function isMapping(value: unknown): value is Mapping {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof WrittenNumber);
}

export function sameWord(a: unknown, b: unknown): boolean {
  return typeof a === "string" && typeof b === "string" && a.toLowerCase() === b.toLowerCase();
}

/** Gives known keys their proper case, and leaves the others for the checks to name. */
export function withKnownKeys(mapping: Mapping, known: readonly string[], path: string[], fault: Fault): Mapping {
  const respelt = new Map<string, unknown>();
  for (const [given, value] of Object.entries(mapping)) {
    const key = known.includes(given) ? given : known.find((name) => sameWord(name, given)) ?? given;
    if (respelt.has(key)) throw fault([...path, key], "is given twice");
    respelt.set(key, value);
  }
  return Object.fromEntries(respelt);
}

/** The plain schemas of which a value must fit one. */
function choicesOf(schema: unknown): Schema[] {
  if (!isMapping(schema)) return [];
  const { $ref, anyOf, oneOf } = schema as Schema;
  if ($ref) return choicesOf(DEFINITION.$defs?.[$ref.split("/").at(-1)!]);
  return (anyOf ?? oneOf)?.flatMap(choicesOf) ?? [schema];
}

function takes(choices: readonly Schema[], ...types: string[]): boolean {
  return choices.some(({ type }) => [type].flat().some((each) => types.includes(String(each))));
}

function readNumber({ value, source }: WrittenNumber, choices: readonly Schema[], fault: (cause: string) => Error) {
  if (takes(choices, "string") && !takes(choices, "number", "integer")) {
    if (/^0[xo]/.test(source)) throw fault("this takes text, not a number: write the text itself, in quotes");
    return source;
  }
  if (DOTTED_THOUSANDS.test(source)) {
    throw fault(`${source} could mean ${source.replace(".", "")} or ${value}: write the one that is meant`);
  }
  return value;
}

function read(value: unknown, schema: unknown, path: string[], fault: Fault): unknown {
  const choices = choicesOf(schema);
  if (value instanceof WrittenNumber) return readNumber(value, choices, (cause) => fault(path, cause));
  if (typeof value === "string") {
    const truth = takes(choices, "boolean") ? TRUTH_WORDS.get(value.toLowerCase()) : undefined;
    return choices.flatMap((choice) => choice.enum ?? []).find((word) => sameWord(word, value)) ?? truth ?? value;
  }
  // The checks refuse what the schema has no place for. An alias may even make it endless.
  if (choices.length === 0) return value;
  if (Array.isArray(value)) {
    const { items } = choices.find((choice) => choice.items) ?? {};
    return value.map((item, index) => read(item, items, [...path, String(index)], fault));
  }
  if (!isMapping(value)) return value;
  const { properties = {}, additionalProperties } = choices.find((choice) => takes([choice], "object")) ?? {};
  const entries = Object.entries(withKnownKeys(value, Object.keys(properties), path, fault));
  return Object.fromEntries(
    entries.map(([key, each]) => [key, read(each, properties[key] ?? additionalProperties, [...path, key], fault)]),
  );
}

/** Keys and choices in any letter case, `yes` and `no` for truth, and digits as text where text is wanted. */
export function readDefinition(line: unknown, path: string[], fault: Fault): unknown {
  return read(line, DEFINITION, path, fault);
}
