/** HELP, made from the tables of commands and attributes. */
import type { z } from "zod";
import { alignedTable } from "../../base/table.ts";
import { ATTRIBUTE_NAMES, ATTRIBUTES } from "../../lines/config/attributes.ts";
import type { AttributeName } from "../../lines/config/attribute.ts";
import { shapeSchema } from "../../lines/config/frames-schema.ts";
import { describeDefault, describeTraits } from "../../lines/config/schema.ts";
import { SUBTYPES } from "../device-types.ts";
import {
  ATTRIBUTE_SETS,
  attributeOf,
  describeValue,
  HARDWARE_WORDS,
  keywordsOf,
  OPTION_GROUPS,
  spellingsOf,
} from "../modifiers.ts";
import { typeWord } from "../names.ts";
import { type CommandName, type CommandRow, COMMANDS, TOKEN_ROWS } from "../numbers.ts";
import { keywordOf, quoteTerm, type Term, TextFault } from "../syntax.ts";
import { OPTIONS } from "./options.ts";

export const OWN_COMMANDS: Readonly<Record<string, [takes: string, meaning: string]>> = {
  ASSUME: ["[type] [name]", "Set the object that later commands may leave out"],
  OBEY: ["file", "Run the commands in a file"],
  ALLOW: ["ALL | NO | n ERRORS", "Let a file go on after errors"],
  HELP: ["[topic]", "Explain a command, a modifier, MODIFIERS or TYPE"],
  EXIT: ["", "Leave SCF"],
};

const EXAMPLES: { readonly [Command in CommandName]?: readonly string[] } = {
  ADD: [
    'ADD DEVICE $ZZWAN.#ENV1, PROFILE PENVBSC, TYPE (7,0), PORT "/dev/ttyUSB0", SECONDARY',
    "ADD PROFILE $ZZWAN.#SLOW, FILE PENVBSC, TIMEOUT 600",
    "ADD PROFILE $ZZWAN.#SLOWER, LIKE SLOW, RETRIES 7",
  ],
  ALTER: [
    "ALTER LINE $ENV1, BSCPTP, TIMEOUT 300, DTR OFF",
    "ALTER DEVICE $ZZWAN.#ENV1, RETRIES 5, RESET (TIMEOUT, SYNCS)",
  ],
  INFO: ["INFO LINE $ENV1, DETAIL", "INFO /OUT saved.obey/ DEVICE $ZZWAN.#*, OBEYFORM"],
  STATISTICS: ["STATS LINE $ENV1, RESET"],
  SWITCH: ["PRIMARY PROCESS $ENV1, PATH BACKUP"],
  TRACE: ["TRACE LINE $ENV1, TO night, WRAP, SELECT (LINERCVD, LINESEND)", "TRACE LINE $ENV1, STOP"],
};

const ROWS = Object.entries<CommandRow>(COMMANDS) as [CommandName, CommandRow][];
const objectsOf = ({ objects }: CommandRow): string => objects.map(typeWord).join(" | ");

function overview(): string {
  const table = alignedTable([
    ["Command", "Takes", "Does"],
    ...ROWS.map(([, row]) => [row.scf, objectsOf(row), row.meaning]),
    ...Object.entries(OWN_COMMANDS).map(([verb, words]) => [verb, ...words]),
  ]);
  return `${table}\n\nCOMMAND TYPE name, option, ...  Names may have * and ?. == starts a comment, & continues a line.`;
}

function commandHelp([name, row]: [CommandName, CommandRow]): string {
  const options = Object.entries(OPTIONS[name] ?? {});
  const tail = name === "ADD" || name === "ALTER"
    ? ", modifier, ..."
    : options.map(([word]) => ` [, ${word}]`).join("");
  const explained = options.flatMap(([word, token]) => token ? [[`  ${word}`, TOKEN_ROWS[token].meaning]] : []);
  return [
    `${row.scf} ${objectsOf(row)} name${tail}`,
    `${row.meaning}.${row.sensitive ? " For operators only." : ""}`,
    ...explained.length > 0 ? [alignedTable(explained)] : [],
    ...EXAMPLES[name]?.map((example) => `Example: ${example}`) ?? [],
    ...tail.includes("modifier") ? ["See HELP MODIFIERS and HELP TYPE."] : [],
  ].join("\n");
}

function modifierList(): string {
  const rows = ATTRIBUTE_NAMES.map((name) => {
    const [first] = spellingsOf(name);
    return [
      first.word,
      describeValue(first),
      Object.keys(keywordsOf(name)).join(", "),
      describeTraits(ATTRIBUTES[name].on),
    ];
  });
  return [
    alignedTable([["Modifier", "Takes", "Or alone", "For"], ...rows]),
    "",
    `Attribute sets: ${Object.keys(ATTRIBUTE_SETS).join(", ")}.`,
    `Accepted without effect: ${HARDWARE_WORDS.join(", ")}.`,
  ].join("\n");
}

const KEYED_VALUES: Partial<Record<AttributeName, z.ZodObject>> = { ...OPTION_GROUPS, frames: shapeSchema };

function attributeHelp(name: AttributeName): string {
  const attribute = ATTRIBUTES[name];
  const options = Object.entries(KEYED_VALUES[name]?.shape ?? {});
  return [
    ...spellingsOf(name).map((spelling) => `${spelling.word} ${describeValue(spelling)}`),
    ...Object.entries(keywordsOf(name)).map(([word, value]) => `${word}: ${name} is ${value}`),
    `${attribute.meaning}. For ${describeTraits(attribute.on)}.`,
    `In a definition it is ${name}, by default ${describeDefault(name)}.`,
    ...options.map(([key, schema]) => `  ${key.toUpperCase()}: ${schema.description}`),
  ].join("\n");
}

function typeHelp(): string {
  const rows = Object.entries(SUBTYPES).map(([subtype, { meaning }]) => [`(7,${subtype})`, meaning]);
  return alignedTable([["TYPE", "Line"], ...rows]);
}

/** Throws a `TextFault` for a topic that is unknown. */
export function helpOn(terms: readonly Term[]): string {
  const words = terms.map(keywordOf).filter((word) => word !== "ENVOY" && word !== "WAN");
  if (words.length === 0) return overview();
  const [topic] = words;
  const attribute = attributeOf(topic);
  const parts = [
    ...ROWS.filter(([, { scf }]) => scf === topic).map(commandHelp),
    ...Object.hasOwn(OWN_COMMANDS, topic) ? [`${topic} ${OWN_COMMANDS[topic].join("\n")}.`] : [],
    ...attribute ? [attributeHelp(attribute)] : [],
    ...["MODIFIERS", "ATTRIBUTES", ...Object.keys(ATTRIBUTE_SETS), ...HARDWARE_WORDS].includes(topic)
      ? [modifierList()]
      : [],
    ...topic === "TYPE" ? [typeHelp()] : [],
  ];
  if (parts.length === 0) throw new TextFault(terms[0].line, `there is no help on ${quoteTerm(terms[0])}; try HELP`);
  return parts.join("\n\n");
}
