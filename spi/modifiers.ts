/** Modifiers: line attributes as Envoy's tools spell them, in Envoy's units. Made from the attribute table. */
import { suggestKey } from "../base/suggest.ts";
import { z } from "zod";
import { messageOf } from "../base/refusal.ts";
import { validate } from "../base/validate.ts";
import { ATTRIBUTE_NAMES, ATTRIBUTES } from "../lines/config/attributes.ts";
import type { Attribute, AttributeName, AttributeType, Trait } from "../lines/config/attribute.ts";
import { mailboxSchema } from "../lines/config/mailbox-options.ts";
import { modemSchema } from "../lines/config/modem-options.ts";
import { isCharset } from "../protocols/charset.ts";
import { readFrames } from "./frames-modifier.ts";
import {
  keywordOf,
  membersOf,
  numberIn,
  type Phrase,
  quoteTerm,
  type Term,
  TextFault,
  textIn,
  writeText,
} from "./syntax.ts";

/** Modifiers that place a line on NonStop hardware or name its programs. Here PORT replaces them all. */
// deno-fmt-ignore
export const HARDWARE_WORDS = [
  "CPU", "ALTCPU", "ADAPTER", "CLIP", "LINE", "PATH", "IOPOBJECT", "PROGRAM", "HIGHPIN", "PRI", "PRIORITY", "HOMETERM",
  "LIBRARY", "SWAPVOL", "EXTSWAP",
];

/** The attribute sets of ALTER LINE, and the lines that each is for. */
export const ATTRIBUTE_SETS: Readonly<Record<string, readonly Trait[]>> = {
  ASC: ["async", "adm2", "tinet"],
  ASCNET: ["adm2", "tinet"],
  ASCBURPTP: ["asynchronous-burroughs"],
  BSCBURPTP: ["synchronous-burroughs"],
  BSCMPSUPV: ["bisync-supervisor"],
  BSCMPTRIB: ["bisync-tributary"],
  BSCPTP: ["bisync-point-to-point"],
  FDX: ["full-duplex"],
};

export const CONNECTION_TYPES = ["PPNSW", "PPSW", "MPSUPV", "MPTRIB"];
/** Envoy's highest. Above it, SPEED is more likely a rate in bit/s than a hundred times that. */
const HIGHEST_SPEED = 560;

/** Attributes whose own name means something else in Envoy's tools. */
const OWN_WORDS: { readonly [Name in AttributeName]?: string } = { speed: "BAUD", charset: "TEXTCHARSET" };

/** `word` is the keyword as it was given. */
export type Modifier =
  & { readonly word: string; readonly line: number }
  & (
    | { readonly kind: "attribute"; readonly name: AttributeName; readonly value: unknown }
    | { readonly kind: "unit"; readonly value: number }
    | { readonly kind: "multipoint" | "set" | "ignored" }
  );

/** A keyword that takes a value. */
export interface Spelling {
  readonly word: string;
  readonly name: AttributeName;
  readonly unit: number;
  /** The words that it takes, where it takes words. */
  readonly values?: Readonly<Record<string, unknown>>;
}

function plainValues(type: AttributeType): Spelling["values"] {
  if (type.kind === "boolean") return { ON: true, OFF: false };
  if (type.kind === "enum") return Object.fromEntries(type.values.map((value) => [`${value}`.toUpperCase(), value]));
}

/** Envoy's names first. The last is the definition's own key, in its own units, which can say any value. */
export function spellingsOf(name: AttributeName): Spelling[] {
  const { envoy, type }: Attribute = ATTRIBUTES[name];
  const own = { word: OWN_WORDS[name] ?? name.toUpperCase(), name, unit: 1, values: plainValues(type) };
  const words = envoy?.name ? [envoy.name, ...envoy.aliases ?? []] : [];
  return [...words.map((word) => ({ word, name, unit: envoy?.unit ?? 1, values: envoy?.values ?? own.values })), own];
}

export function keywordsOf(name: AttributeName): Readonly<Record<string, unknown>> {
  return ATTRIBUTES[name].envoy?.keywords ?? {};
}

const SPELLINGS = new Map(ATTRIBUTE_NAMES.flatMap(spellingsOf).map((spelling) => [spelling.word, spelling]));
const KEYWORDS = new Map(
  ATTRIBUTE_NAMES.flatMap((name) => Object.entries(keywordsOf(name)).map(([word, value]) => [word, { name, value }])),
);

/** The attribute that a keyword in upper case belongs to. */
export function attributeOf(word: string): AttributeName | undefined {
  return (SPELLINGS.get(word) ?? KEYWORDS.get(word))?.name;
}

/** The least and the greatest number that a spelling takes. */
export function rangeOf({ word, name, unit }: Spelling): [number, number] | undefined {
  const { type } = ATTRIBUTES[name];
  if (!("min" in type)) return undefined;
  return [type.min / unit, word === "SPEED" ? HIGHEST_SPEED : type.max / unit];
}

/** A byte is a number, or a character in quotes. */
function byteIn(term: Term): number | undefined {
  const isCharacter = term.kind !== "group" && term.text.length === 1;
  const byte = (term.kind === "word" ? numberIn(term) : undefined) ?? (isCharacter ? term.text.charCodeAt(0) : NaN);
  return Number.isInteger(byte) && byte >= 0 && byte <= 255 ? byte : undefined;
}

/** The attributes whose value is a group of named options. */
export const OPTION_GROUPS = { mailbox: mailboxSchema, modem: modemSchema };

function optionIn([head, term, extra]: Phrase, group: keyof typeof OPTION_GROUPS, line: number): [string, unknown] {
  const options = Object.entries(OPTION_GROUPS[group].shape);
  const [key, schema] = options.find(([key]) => key.toUpperCase() === keywordOf(head)) ?? [];
  if (!key || extra) {
    const known = options.map(([key]) => key.toUpperCase()).join(", ");
    throw new TextFault(
      head?.line ?? line,
      `${group.toUpperCase()} takes ${known}, each with one value, parted by commas`,
    );
  }
  const inner = schema!.unwrap();
  if (inner instanceof z.ZodArray) return [key, term ? membersOf(term).map(textIn) : null];
  if (inner instanceof z.ZodBoolean) return [key, term ? { ON: true, OFF: false }[keywordOf(term)] ?? null : true];
  // `EMULATION 3780` and `SIGNON 1234` are text, although they look like numbers.
  if (inner instanceof z.ZodEnum) return [key, textIn(term)?.toLowerCase() ?? null];
  if (inner instanceof z.ZodString) return [key, textIn(term) ?? null];
  return [key, numberIn(term) ?? textIn(term) ?? null];
}

function readOptions(term: Term, group: keyof typeof OPTION_GROUPS): object | undefined {
  if (term.kind !== "group") return undefined;
  const options = term.phrases.map((phrase) => optionIn(phrase, group, term.line));
  const value = Object.fromEntries(options);
  if (Object.keys(value).length < options.length) {
    throw new TextFault(term.line, `an option of ${group.toUpperCase()} is given twice`, "TKN-DUP");
  }
  try {
    return validate(OPTION_GROUPS[group], value);
  } catch (error) {
    throw new TextFault(term.line, `${group.toUpperCase()} ${messageOf(error)}`);
  }
}

function readNumber(spelling: Spelling, term: Term): number | undefined {
  const [least, most] = rangeOf(spelling)!;
  const isCharacter = ["pollAddress", "selectAddress", "etx"].includes(spelling.name) || /^tchar/.test(spelling.name);
  const given = (isCharacter ? byteIn(term) : numberIn(term)) ?? NaN;
  const value = spelling.unit === 1 ? given : Number((given * spelling.unit).toPrecision(15));
  const isWhole = Number.isInteger(value) || ATTRIBUTES[spelling.name].type.kind === "number";
  return given >= least && given <= most && isWhole ? value : undefined;
}

function readValue(spelling: Spelling, term: Term): unknown {
  const { name, values } = spelling;
  if (values) return { ...keywordsOf(name), ...values }[textIn(term)?.toUpperCase() ?? ""];
  switch (ATTRIBUTES[name].type.kind) {
    case "string":
      return textIn(term) || undefined;
    case "frames":
      return readFrames(term);
    case "nodes":
      return membersOf(term).map((member) => textIn(member) ?? "");
    case "mailbox":
      return readOptions(term, "mailbox");
    case "modem":
      return readOptions(term, "modem");
    case "bytes": {
      const bytes = membersOf(term).map(byteIn);
      return bytes.includes(undefined) ? undefined : bytes;
    }
    default:
      return readNumber(spelling, term);
  }
}

/** What may follow a keyword, in words. */
export function describeValue(spelling: Spelling): string {
  if (spelling.values) return Object.keys(spelling.values).join(" | ");
  const range = rangeOf(spelling)?.join(" to ");
  if (spelling.word === "SPEED") return `${range} (hundreds of bit/s; BAUD takes bit/s)`;
  if (spelling.unit > 1) return `${range} (${spelling.name.endsWith("Ms") ? "10 ms units" : "16-bit words"})`;
  const { kind } = ATTRIBUTES[spelling.name].type;
  if (kind === "nodes") return "(name, ...)";
  if (kind === "frames") return '((START "hex", END "hex", ESCAPE "hex", TRAILER n, LENGTH n), ...)';
  return range ?? (kind === "bytes" ? "(byte, ...)" : kind in OPTION_GROUPS ? "(option value, ...)" : '"text"');
}

/** Throws a `TextFault`. The phrase must not be empty. */
export function parseModifier([head, term, extra]: Phrase): Modifier {
  const [word, { line }] = [keywordOf(head), head];
  const base = { word, line };
  const spelling = SPELLINGS.get(word);
  const isKnown = attributeOf(word) || Object.hasOwn(ATTRIBUTE_SETS, word) ||
    [...HARDWARE_WORDS, ...CONNECTION_TYPES, "CONNTYPE", "UNIT"].includes(word);
  if (!isKnown) {
    const meant = suggestKey(word, ATTRIBUTE_NAMES);
    // Envoy's words come first, unless only the definition's key is near.
    const near = suggestKey(word, [...SPELLINGS.keys(), ...KEYWORDS.keys()]) ??
      (meant && spellingsOf(meant as AttributeName).at(-1)!.word);
    const advice = `see HELP MODIFIERS${near ? `, or did you mean ${near}?` : ""}`;
    throw new TextFault(line, `${quoteTerm(head)} is no modifier; ${advice}`, "TKN-CODE-INV");
  }
  if (extra) throw new TextFault(extra.line, `a comma is missing before ${quoteTerm(extra)}`);
  if (HARDWARE_WORDS.includes(word)) return { ...base, kind: "ignored" };
  if (word === "CONNTYPE") {
    if (CONNECTION_TYPES.includes(keywordOf(term))) return parseModifier([term]);
    throw new TextFault(line, `CONNTYPE takes ${CONNECTION_TYPES.join(" | ")}`);
  }
  if (word === "UNIT") {
    const value = numberIn(term);
    if (value === 0 || value === 1) return { ...base, kind: "unit", value };
    throw new TextFault(line, "UNIT takes 0 (the write unit) or 1 (the read unit)");
  }
  if (!term) {
    if (KEYWORDS.has(word)) return { ...base, kind: "attribute", ...KEYWORDS.get(word)! };
    if (!spelling) return { ...base, kind: CONNECTION_TYPES.includes(word) ? "multipoint" : "set" };
    const bare = spelling.name in OPTION_GROUPS ? {} : spelling.values?.ON;
    if (bare !== undefined) return { ...base, kind: "attribute", name: spelling.name, value: bare };
    throw new TextFault(line, `${word} needs a value: ${describeValue(spelling)}`, "VAL-REQ");
  }
  if (!spelling) {
    throw new TextFault(term.line, `${word} takes no value: is a comma missing before ${quoteTerm(term)}?`);
  }
  // Envoy's way of saying "not set".
  if ((word === "SPEED" || word === "SEGMENTS") && numberIn(term) === 0) return { ...base, kind: "ignored" };
  const value = readValue(spelling, term);
  if (value === undefined && word === "CHARSET" && isCharset(textIn(term) ?? "")) {
    return { ...base, kind: "attribute", name: "charset", value: textIn(term) };
  }
  if (value === undefined) {
    throw new TextFault(term.line, `${word} takes ${describeValue(spelling)}, not ${quoteTerm(term)}`);
  }
  return { ...base, kind: "attribute", name: spelling.name, value };
}

/** Each attribute once. Two keywords that say the same, such as READONLY and READCONT, may stand together. */
export function checkOnce(modifiers: readonly Modifier[]): void {
  const seen = new Map<string, Modifier>();
  for (const modifier of modifiers) {
    if (modifier.kind === "ignored") continue;
    const key = modifier.kind === "attribute" ? modifier.name : modifier.kind;
    const earlier = seen.get(key);
    seen.set(key, modifier);
    if (!earlier) continue;
    const [first, second] = [earlier.word, modifier.word];
    if (first === second) throw new TextFault(modifier.line, `${first} is given twice`, "TKN-DUP");
    if (KEYWORDS.has(first) && KEYWORDS.get(first)!.value === KEYWORDS.get(second)?.value) continue;
    throw new TextFault(modifier.line, `${first} and ${second} set the same attribute`, "TKN-DUP");
  }
}

function writeValue(value: unknown): string {
  if (typeof value === "string") return writeText(value);
  if (typeof value === "boolean") return value ? "ON" : "OFF";
  if (Array.isArray(value)) return `(${value.map(writeValue).join(", ")})`;
  if (typeof value !== "object" || value === null) return String(value);
  return `(${Object.entries(value).map(([key, inner]) => `${key.toUpperCase()} ${writeValue(inner)}`).join(", ")})`;
}

/** An attribute as a keyword and its value: in Envoy's units if it is a whole number of them, and else in its own. */
export function spell(name: AttributeName, value: unknown): [word: string, value: string] {
  const spellings = spellingsOf(name);
  const [{ word, unit, values }] = spellings;
  if (values) return [word, Object.keys(values).find((key) => values[key] === value) ?? String(value)];
  if (typeof value !== "number") return [word, writeValue(value)];
  const isSayable = Number.isInteger(value / unit) && (value / unit) * unit === value &&
    value / unit <= rangeOf(spellings[0])![1];
  return isSayable ? [word, String(value / unit)] : [spellings.at(-1)!.word, String(value)];
}

/** The modifier that gives an attribute exactly this value. */
export function writeModifier(name: AttributeName, value: unknown): string {
  if (value === null) return `UNSET ${spellingsOf(name)[0].word}`;
  // PPSW and PPNSW say more than `switched` does: that the line is point-to-point.
  const keywords = name === "switched" ? {} : keywordsOf(name);
  return Object.keys(keywords).find((word) => keywords[word] === value) ?? spell(name, value).join(" ");
}
