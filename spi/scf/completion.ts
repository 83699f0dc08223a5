/** What Tab offers at SCF's prompt, from the same tables that the parser reads. */
import { ATTRIBUTE_NAMES } from "../../lines/config/attributes.ts";
import { ATTRIBUTE_SETS, attributeOf, keywordsOf, spellingsOf } from "../modifiers.ts";
import { typeWord, withoutPrefix } from "../names.ts";
import { type CommandName, type CommandRow, COMMANDS, type ObjectType } from "../numbers.ts";
import { OWN_COMMANDS } from "./help.ts";
import { OPTIONS } from "./options.ts";
import type { Assumption } from "./parser.ts";

/** The names of a gateway's objects of one type. */
export type NamesOf = (type: ObjectType) => Promise<readonly string[]>;

export interface Completion {
  /** What has been typed of the last word. */
  readonly begun: string;
  /** Each can take its place. */
  readonly words: readonly string[];
}

const ROWS = Object.entries<CommandRow>(COMMANDS).filter(([name]) => name !== "RESETSTATS");
const VERBS = [...ROWS.map(([, { scf }]) => scf), ...Object.keys(OWN_COMMANDS)];
const MODIFIERS = ATTRIBUTE_NAMES.flatMap((name) => [
  ...spellingsOf(name).map(({ word }) => word),
  ...Object.keys(keywordsOf(name)),
]);
const ASSUMABLE: readonly ObjectType[] = ["LINE", "DEV", "PROFILE", "PROC", "NULL"];
const TAKE_A_PROFILE = ["PROFILE", "LIKE", "FILE"];
/** The words of ADD and ALTER that are no modifiers. */
const SETTING_WORDS: Readonly<Record<string, readonly string[]>> = {
  "ADD DEV": ["TYPE", "UNSET"],
  "ADD PROFILE": ["FILE", "LIKE", "REUSE", "UNSET"],
  "ALTER DEV": ["TYPE", "RESET"],
  "ALTER LINE": ["RESET", ...Object.keys(ATTRIBUTE_SETS)],
};

function valuesOf(word: string): string[] {
  const name = attributeOf(word);
  return Object.keys(name && spellingsOf(name).find((spelling) => spelling.word === word)?.values || {});
}

/** `phrases` are the statement's finished words, parted at its commas. */
async function candidates(phrases: string[][], assumed: Assumption, namesOf: NamesOf): Promise<readonly string[]> {
  const [[verb, ...object], ...options] = phrases;
  if (verb === undefined) return options.length === 0 ? VERBS : [];
  if (verb === "HELP") return object.length === 0 ? [...VERBS, ...MODIFIERS, "MODIFIERS", "TYPE"] : [];
  if (verb === "ALLOW") return [["ALL", "NO"], ["ERRORS"]][object.length] ?? [];
  const [command, row] = ROWS.find(([, { scf }]) => scf === verb) ?? [];
  const types = verb === "ASSUME" ? ASSUMABLE : row?.objects ?? [];
  const named = types.find((type) => typeWord(type) === object[0] || type === object[0]);
  const type = named ?? types.find((type) => type === assumed.type) ?? types.find((type) => type === "LINE");
  const last = options.at(-1);
  if (last === undefined) {
    const takesName = type !== undefined && command !== "ADD" && object.length === (named ? 1 : 0);
    return [...object.length === 0 ? types.map(typeWord) : [], ...takesName ? await namesOf(type) : []];
  }
  const settingWords = SETTING_WORDS[`${command} ${type}`];
  if (!settingWords) return last.length === 0 ? Object.keys(OPTIONS[command as CommandName] ?? {}) : [];
  if (last.length === 0) return [...settingWords, ...MODIFIERS];
  if (last.length > 1) return [];
  if (TAKE_A_PROFILE.includes(last[0])) return (await namesOf("PROFILE")).map(withoutPrefix);
  return last[0] === "RESET" || last[0] === "UNSET" ? MODIFIERS : valuesOf(last[0]);
}

/** A name is offered with as much of `$ZZWAN.#` or `$` as its typist gave it. */
function spellingsOfName(word: string): string[] {
  return [word, word.replace(/^\$ZZWAN\./, ""), withoutPrefix(word)];
}

/** `typed` is all before the cursor, with any lines that it continues. */
export async function complete(typed: string, assumed: Assumption, namesOf: NamesOf): Promise<Completion> {
  const plain = typed.replace(/"[^"\n]*"/g, "TEXT").replace(/&\s*\n/g, " ");
  const begun = /[^\s,;()]*$/.exec(typed)![0];
  // In text or a comment.
  if (/"|==/.test(plain)) return { begun, words: [] };
  const statement = plain.slice(0, plain.length - begun.length).split(";").at(-1)!.toUpperCase();
  const phrases = statement.replace(/\/OUT [^/]*\//, " ").split(",").map((phrase) => phrase.match(/[^\s()]+/g) ?? []);
  const fits = (word: string) => word.startsWith(begun.toUpperCase());
  const words = (await candidates(phrases, assumed, namesOf)).flatMap((word) => spellingsOfName(word).find(fits) ?? []);
  return { begun, words: [...new Set(words)].sort() };
}
