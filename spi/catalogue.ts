/** Everything that SPI names: the table of numbers, joined with the line attributes and the counters. */
import type { AttributeName, AttributeType } from "../lines/config/attribute.ts";
import { ATTRIBUTE_NAMES, ATTRIBUTES } from "../lines/config/attributes.ts";
import { COUNTER_NAMES, COUNTERS } from "../lines/monitor/statistics.ts";
import * as numbers from "./numbers.ts";
import type { ErrorRow, Subsystem, TokenRow, TokenType } from "./numbers.ts";

export interface TokenEntry extends TokenRow {
  readonly name: string;
  readonly subsystem: Subsystem;
  /** Data type, length and number, as they are on the wire. */
  readonly code: number;
  /** The key of a line definition that it sets. */
  readonly attribute?: AttributeName;
}

const ATTRIBUTE_TYPES: Readonly<Record<AttributeType["kind"], TokenType>> = {
  boolean: "BOOLEAN",
  integer: "INT2",
  number: "FLT2",
  enum: "ENUM",
  bytes: "BYTESTRING",
  string: "STRING",
  frames: "JSON",
  nodes: "JSON",
  mailbox: "JSON",
  modem: "JSON",
};

function envoyToken(camelCase: string, group = ""): string {
  return `ZENV-TKN-${group}${camelCase.replace(/[A-Z]/g, "-$&").toUpperCase()}`;
}

/** `timeoutMs` is ZENV-TKN-TIMEOUT-MS. */
export const attributeToken = (name: AttributeName): string => envoyToken(name);

/** `messagesSent` is ZENV-TKN-STATS-MESSAGES-SENT. */
export const statisticsToken = (name: string): string => envoyToken(name, "STATS-");

function entryOf(name: string, row: TokenRow, attribute?: AttributeName): TokenEntry {
  const [dataType, length] = numbers.TOKEN_TYPES[row.type];
  const code = numbers.DATA_TYPES[dataType] << 24 | length << 16 | row.number & 0xffff;
  return { name, subsystem: name.slice(0, 4) as Subsystem, ...row, code, attribute };
}

function attributeEntry(name: AttributeName): TokenEntry {
  const { token: number, meaning, type } = ATTRIBUTES[name];
  const row: TokenRow = { type: ATTRIBUTE_TYPES[type.kind], number, meaning };
  if (type.kind !== "enum") return entryOf(attributeToken(name), row, name);
  if (typeof type.values[0] === "number") return entryOf(attributeToken(name), { ...row, type: "INT2" }, name);
  const values = Object.fromEntries(type.values.map((value, index) => [value, index + 1]));
  return entryOf(attributeToken(name), { ...row, values }, name);
}

const ATTRIBUTE_NUMBERS = Object.fromEntries(ATTRIBUTE_NAMES.map((name) => [name, ATTRIBUTES[name].token]));

export const TOKENS: readonly TokenEntry[] = [
  ...Object.entries<TokenRow>(numbers.TOKEN_ROWS).map(([name, row]) => {
    const namesAttribute = name === "ZENV-TKN-RESET" || name === "ZENV-TKN-UNSET";
    return entryOf(name, namesAttribute ? { ...row, values: { ...row.values, ...ATTRIBUTE_NUMBERS } } : row);
  }),
  ...COUNTER_NAMES.map((name) =>
    entryOf(statisticsToken(name), {
      type: "INT4",
      number: numbers.COUNTER_TOKENS[name],
      meaning: COUNTERS[name].meaning,
    })
  ),
  ...ATTRIBUTE_NAMES.map(attributeEntry),
];

export const ERRORS: readonly (ErrorRow & { name: string })[] = Object.entries<ErrorRow>(numbers.ERROR_ROWS).map((
  [name, row],
) => ({ name: `${row.subsystem}-ERR-${name}`, ...row }));

const TOKEN_PREFIX = /^(Z[A-Z]{3}[-_^])?TKN[-_^]/;
const VALUE_PREFIX = /^(Z[A-Z]{3}[-_^])?(CMD|OBJ|VAL)[-_^](SUMSTATE[-_^])?/;

/** A name without what people spell in many ways: its prefix, its case and its punctuation. */
function bareNameOf(name: string, prefix = VALUE_PREFIX): string {
  return name.toUpperCase().replace(prefix, "").replace(/[-_^ ]/g, "");
}

const BY_NAME = new Map(
  TOKENS.flatMap((entry) => [[entry.name, entry], [bareNameOf(entry.name, TOKEN_PREFIX), entry]]),
);
const WITHOUT_LENGTH = 0x7f00_ffff;
const BY_CODE = new Map(TOKENS.map((entry) => [entry.code & WITHOUT_LENGTH, entry]));

/** By its name, with or without the prefix, in any case. */
export function findToken(name: string): TokenEntry | undefined {
  return BY_NAME.get(name) ?? BY_NAME.get(bareNameOf(name, TOKEN_PREFIX));
}

/** By its data type and number, which are unique across the subsystems. The length may be wrong. */
export function tokenWithCode(code: number): TokenEntry | undefined {
  return BY_CODE.get(code & WITHOUT_LENGTH);
}

type Names = Readonly<Record<string, number>>;

/** The number of a named value, with or without its prefix, in any case. */
export function numberOf(values: Names, name: string): number | undefined {
  if (Object.hasOwn(values, name)) return values[name];
  const wanted = bareNameOf(name);
  return Object.entries(values).find(([key]) => bareNameOf(key) === wanted || numbers.FULL_WORDS[key] === wanted)?.[1];
}

/** A value by its name, or as the number if it has none. */
export function nameOf(values: Names, number: number): string | number {
  return Object.keys(values).find((name) => values[name] === number) ?? number;
}

/** SPI's names first, then SCF's. */
export const COMMAND_NUMBERS: Names = Object.fromEntries([
  ...Object.entries(numbers.COMMANDS).map(([name, { number }]) => [name, number]),
  ...Object.values(numbers.COMMANDS).map(({ scf, number }) => [scf, number]),
]);

/** A token code as JSON shows one that has no name. */
export function hexCode(code: number): string {
  return `0x${code.toString(16).toUpperCase().padStart(8, "0")}`;
}

/** What `GET /v1/spi/tokens` serves, and what the reference page is made from. */
export const CATALOGUE = {
  subsystems: Object.entries(numbers.SUBSYSTEMS).map(([prefix, row]) => ({ prefix, ...row })),
  commands: Object.entries<numbers.CommandRow>(numbers.COMMANDS).map(([name, row]) => ({ name, ...row })),
  objectTypes: Object.entries(numbers.OBJECT_TYPES).map(([name, number]) => ({
    name,
    number,
    scf: numbers.FULL_WORDS[name] ?? name,
  })),
  tokens: TOKENS.map((entry) => ({ ...entry, code: hexCode(entry.code) })),
  errors: ERRORS.map((error) => ({ ...error, warning: error.warning ?? false })),
};
