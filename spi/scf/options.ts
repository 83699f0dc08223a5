/** What follows a command's object, as SPI tokens. */
import { type Token, tokenIf } from "../buffer.ts";
import { ATTRIBUTE_SETS, attributeOf, checkOnce, type Modifier, parseModifier } from "../modifiers.ts";
import { type CommandName, COMMANDS, type ObjectType, TOKEN_ROWS, type TokenName } from "../numbers.ts";
import {
  keywordOf,
  membersOf,
  numberIn,
  type Phrase,
  quoteTerm,
  type Term,
  TextFault,
  textIn,
  writePhrase,
} from "../syntax.ts";

export interface Options {
  tokens: Token[];
  /** In place of the verb's own. */
  command?: CommandName;
  isObeyform?: boolean;
  notice?: string;
}

/** Each command's plain options. Those of ADD and ALTER are modifiers. */
export const OPTIONS: { readonly [Command in CommandName]?: Readonly<Record<string, TokenName | null>> } = {
  GETVERSION: { DETAIL: null },
  INFO: { DETAIL: "ZENV-TKN-DETAIL", OBEYFORM: null },
  STATUS: { DETAIL: "ZENV-TKN-DETAIL" },
  STATISTICS: { RESET: null, DETAIL: null },
  SWITCH: { PATH: "ZENV-TKN-PATH" },
  TRACE: {
    TO: "ZENV-TKN-TRACE-TO",
    STOP: "ZENV-TKN-TRACE-STOP",
    COUNT: "ZENV-TKN-TRACE-COUNT",
    PAGES: "ZENV-TKN-TRACE-PAGES",
    RECSIZE: "ZENV-TKN-TRACE-RECSIZE",
    WRAP: "ZENV-TKN-TRACE-WRAP",
    SELECT: "ZENV-TKN-TRACE-SELECT",
    BACKUP: "ZENV-TKN-TRACE-BACKUP",
    NOCOLL: "ZENV-TKN-TRACE-NOCOLL",
  },
};

const ENVOY_PATHS: Readonly<Record<string, string>> = { A: "primary", B: "backup" };

function optionTokens([head, term, extra]: Phrase, name: TokenName | null): Token[] {
  const word = keywordOf(head);
  const isFlag = name === null || TOKEN_ROWS[name].type === "BOOLEAN";
  const surplus = isFlag ? term : extra;
  if (surplus) throw new TextFault(surplus.line, `a comma is missing before ${quoteTerm(surplus)}`);
  if (isFlag) return name ? tokenIf(name, true) : [];
  if (!term) throw new TextFault(head.line, `${word} needs a value`);
  if (TOKEN_ROWS[name].type === "STRING") return tokenIf(name, textIn(term) ?? "");
  return membersOf(term).flatMap((member) => {
    const text = keywordOf(member);
    return tokenIf(name, numberIn(member) ?? (word === "PATH" ? ENVOY_PATHS[text] : undefined) ?? text);
  });
}

function readPlainOptions(command: CommandName, phrases: readonly Phrase[]): Options {
  const known = OPTIONS[command] ?? {};
  const options: Options = { tokens: [] };
  const seen = new Set<string>();
  for (const phrase of phrases) {
    const [word, { line }] = [keywordOf(phrase[0]), phrase[0]];
    if (command === "SWITCH" && (word === "CPU" || numberIn(phrase[0]) !== undefined)) {
      options.notice = "accepted without effect: the CPU number";
      continue;
    }
    if (!Object.hasOwn(known, word)) {
      const takes = Object.keys(known).join(", ") || "no options";
      throw new TextFault(line, `${COMMANDS[command].scf} takes ${takes}, not ${quoteTerm(phrase[0])}`);
    }
    if (seen.has(word)) throw new TextFault(line, `${word} is given twice`);
    seen.add(word);
    options.tokens.push(...optionTokens(phrase, known[word]));
  }
  return { ...options, isObeyform: seen.has("OBEYFORM"), command: seen.has("RESET") ? "RESETSTATS" : undefined };
}

/** An attribute set may stand alone, before its first attribute, or before all of them in parentheses. */
function withoutSetGroups(phrase: Phrase): readonly Phrase[] {
  const [head, ...rest] = phrase;
  if (!Object.hasOwn(ATTRIBUTE_SETS, keywordOf(head)) || rest.length === 0) return [phrase];
  const inner = rest.length === 1 && rest[0].kind === "group" ? rest[0].phrases : [rest];
  return [[head], ...inner.filter(({ length }) => length > 0)];
}

function typeTokens([head, term, extra]: Phrase): Token[] {
  const [type, subtype, surplus] = term?.kind === "group" ? membersOf(term).map(numberIn) : [];
  if (type === undefined || subtype === undefined || surplus !== undefined || extra) {
    throw new TextFault(head.line, "TYPE takes a type and a subtype, as in TYPE (7,0), and then a comma");
  }
  return [...tokenIf("ZWAN-TKN-DEVTYPE", type), ...tokenIf("ZWAN-TKN-DEV-SUBTYPE", subtype)];
}

function attributeNamed(term: Term): string {
  const name = keywordOf(term) === "ALL" ? "ALL" : attributeOf(keywordOf(term));
  if (!name) throw new TextFault(term.line, `${quoteTerm(term)} is no attribute; see HELP MODIFIERS`);
  return name;
}

/** The words of ADD and ALTER that are no modifiers. Undefined for one that is. */
function settingTokens(command: CommandName, type: ObjectType, phrase: Phrase): Token[] | undefined {
  const [head, ...terms] = phrase;
  const word = keywordOf(head);
  if (word === "TYPE" && type === "DEV") return typeTokens(phrase);
  if (word === "RESET" && command === "ALTER") {
    const names = terms.length > 0 ? terms.flatMap(membersOf).map(attributeNamed) : ["ALL"];
    return names.flatMap((name) => tokenIf("ZENV-TKN-RESET", name));
  }
  if (word === "UNSET" && command === "ADD") {
    return terms.flatMap(membersOf).flatMap((term) => tokenIf("ZENV-TKN-UNSET", attributeNamed(term)));
  }
  if (type !== "PROFILE") return undefined;
  if (word === "REUSE") return optionTokens(phrase, "ZWAN-TKN-REUSE");
  return word === "FILE" || word === "LIKE" ? optionTokens(phrase, "ZWAN-TKN-PROFILE-NAME") : undefined;
}

/** Modifiers are checked here but sent as text, since what some of them mean depends on the line. */
function readSettings(command: CommandName, type: ObjectType, phrases: readonly Phrase[]): Options {
  const modifiers: Modifier[] = [];
  const tokens = phrases.flatMap(withoutSetGroups).flatMap((phrase) => {
    const own = settingTokens(command, type, phrase);
    if (!own) modifiers.push(parseModifier(phrase));
    return own ?? tokenIf("ZWAN-TKN-MODIFIER", writePhrase(phrase));
  });
  checkOnce(modifiers);
  return { tokens };
}

/** Throws a `TextFault`. No phrase may be empty. */
export function readOptions(command: CommandName, type: ObjectType, phrases: readonly Phrase[]): Options {
  if (command === "ADD" || command === "ALTER") return readSettings(command, type, phrases);
  return readPlainOptions(command, phrases);
}
