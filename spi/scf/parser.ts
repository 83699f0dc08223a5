/** SCF statements as commands. Everything that can be judged without a gateway is judged here. */
import { type SpiBuffer, SpiFault, type Token, tokenIf } from "../buffer.ts";
import { numberOf } from "../catalogue.ts";
import { encode } from "../codec.ts";
import { parsePattern, typeWord } from "../names.ts";
import { type CommandName, type CommandRow, COMMANDS, OBJECT_TYPES, type ObjectType } from "../numbers.ts";
import {
  keywordOf,
  membersOf,
  numberIn,
  quoteTerm,
  type Statement,
  statementsOf,
  type Term,
  TextFault,
  textIn,
} from "../syntax.ts";
import { helpOn } from "./help.ts";
import { readOptions } from "./options.ts";

/** What ASSUME has set: the object type and names that a command may leave out. */
export interface Assumption {
  readonly type?: ObjectType;
  readonly names: readonly string[];
}

export const NO_ASSUMPTION: Assumption = { names: [] };

export type Action =
  | { readonly kind: "spi"; readonly buffer: SpiBuffer & { command: CommandName }; readonly notice?: string }
  | { readonly kind: "obeyform"; readonly type: ObjectType; readonly names: readonly string[] }
  | { readonly kind: "assume"; readonly assumption: Assumption }
  | { readonly kind: "help"; readonly text: string }
  | { readonly kind: "obey"; readonly file: string }
  | { readonly kind: "allow"; readonly errors?: number }
  | { readonly kind: "exit" };

const VERBS = new Map(Object.entries<CommandRow>(COMMANDS).map(([name, { scf }]) => [scf, name as CommandName]));

const TYPES = new Map(
  (Object.keys(OBJECT_TYPES) as ObjectType[]).flatMap((type) => [[type, type], [typeWord(type), type]]),
);

/** `TYPE name`, `TYPE (name, name)`, or either part alone. What follows is handed back. */
function readObject(terms: readonly Term[]): Assumption & { rest: readonly Term[] } {
  const type = TYPES.get(keywordOf(terms[0]));
  const [named, ...rest] = type ? terms.slice(1) : terms;
  const names = named ? membersOf(named).map((term) => textIn(term) ?? "") : [];
  if (!type && rest.length > 0 && !/^[$#*]/.test(names[0])) {
    throw new TextFault(
      named.line,
      `${quoteTerm(named)} is no object type: use LINE, DEVICE, PROFILE, PROCESS or NODE`,
    );
  }
  // The WAN manager is assumed so that names can begin with #, which they always can here.
  const isManager = type === "PROC" && names.length === 1 && names[0].toUpperCase() === "$ZZWAN";
  return { type: isManager ? "NULL" : type, names, rest };
}

/** The type of a command that names none. */
function impliedType({ objects }: CommandRow, names: readonly string[], assumed?: ObjectType): ObjectType {
  if (assumed && objects.includes(assumed)) return assumed;
  if (objects.includes("NULL")) return names.length > 0 && !objects.includes("LINE") ? "PROC" : "NULL";
  const candidates: ObjectType[] = /^(\$ZZWAN\.|#)/i.test(names[0] ?? "") ? ["DEV"] : ["LINE", "PROC"];
  return candidates.find((type) => objects.includes(type)) ?? "NULL";
}

function parseSpiCommand(verb: string, { phrases, line }: Statement, assumption: Assumption): Action {
  const given = VERBS.get(verb)!;
  const row: CommandRow = COMMANDS[given];
  const object = readObject(phrases[0].slice(1));
  const type = object.type ?? impliedType(row, object.names, assumption.type);
  const isAssumed = object.names.length === 0 && assumption.type !== "NULL" && type !== "NULL";
  const names = isAssumed ? assumption.names : object.names;
  const options = [object.rest, ...phrases.slice(1)].filter((phrase) => phrase.length > 0);
  const { tokens, command = given, notice, isObeyform } = readOptions(given, type, options);
  if (isObeyform && object.type === undefined && object.names.every((name) => /^(\*|\$ZZWAN)$/i.test(name))) {
    if (!isAssumed || names.length === 0) return { kind: "obeyform", type: "NULL", names: ["*"] };
  }
  if (!row.objects.includes(type) && !(isObeyform && type === "NULL")) {
    throw new TextFault(line, `${verb} takes ${row.objects.map(typeWord).join(" or ")}, then a name`);
  }
  for (const name of names) parsePattern(name, type);
  if (isObeyform && type === "NULL") return { kind: "obeyform", type, names: ["*"] };
  if (names.length === 0 && !row.objects.includes("NULL")) {
    throw new TextFault(line, `${verb} ${typeWord(type)} needs a name, a pattern such as *, or an earlier ASSUME`);
  }
  if (isObeyform) return { kind: "obeyform", type, names };
  const objectType = command === "GETVERSION" && names.length === 0 ? "NULL" : type;
  const buffer = commandBuffer(command, objectType, names, tokens);
  encode(buffer);
  return { kind: "spi", buffer, notice };
}

/** As SCF sends it: an error on one object does not keep a pattern from the others. */
export function commandBuffer(
  command: CommandName,
  objectType: ObjectType,
  names: readonly string[],
  tokens: readonly Token[],
): SpiBuffer & { command: CommandName } {
  const named = names.flatMap((name) => tokenIf("ZCOM-TKN-OBJNAME", name));
  const allow = tokenIf("ZSPI-TKN-ALLOW-TYPE", "ERR-WARN-AND-NORM");
  return { command, objectType, maxResponses: -1, tokens: [...named, ...allow, ...tokens] };
}

function readAssumption(terms: readonly Term[], line: number): Assumption {
  const { type, names, rest } = readObject(terms);
  if (rest.length > 0) throw new TextFault(line, "ASSUME takes an object type and a name");
  for (const name of names) parsePattern(name, type ?? "NULL");
  return { type, names: names.map((name) => name.trim()) };
}

function parseAllow({ phrases, line }: Statement): Action {
  let errors: number | undefined;
  for (const [first, second, extra] of [phrases[0].slice(1), ...phrases.slice(1)]) {
    const count = numberIn(first) ?? numberOf({ ALL: Infinity, NO: 0 }, keywordOf(first));
    const what = keywordOf(second).replace(/S$/, "");
    if (count === undefined || extra || (what !== "ERROR" && what !== "WARNING")) {
      throw new TextFault(line, "ALLOW takes ALL, NO or a number, then ERRORS or WARNINGS");
    }
    if (what === "ERROR") errors = count;
  }
  return { kind: "allow", errors };
}

function parse(statement: Statement, assumption: Assumption): Action {
  const { phrases: [[head, ...terms], ...others], line } = statement;
  const verb = keywordOf(head);
  if (VERBS.has(verb)) return parseSpiCommand(verb, statement, assumption);
  if (verb === "ALLOW") return parseAllow(statement);
  if (!["ASSUME", "HELP", "?", "OBEY", "O", "EXIT", "QUIT"].includes(verb)) {
    throw new TextFault(
      line,
      head ? `${quoteTerm(head)} is no command; try HELP` : "a command is missing: is an & missing above?",
    );
  }
  if (others.length > 0) throw new TextFault(line, `${verb} takes no options`);
  if (verb === "ASSUME") return { kind: "assume", assumption: readAssumption(terms, line) };
  if (verb === "HELP" || verb === "?") return { kind: "help", text: helpOn(terms) };
  if (verb === "EXIT" || verb === "QUIT") return { kind: "exit" };
  const file = terms.length === 1 && textIn(terms[0]);
  if (!file) throw new TextFault(line, "OBEY takes one file name; put it in quotes if it has blanks");
  return { kind: "obey", file };
}

/** Throws a `TextFault`. */
export function parseStatement(statement: Statement, assumption: Assumption): Action {
  try {
    return parse(statement, assumption);
  } catch (error) {
    if (error instanceof TextFault || !(error instanceof SpiFault)) throw error;
    throw new TextFault(statement.line, error.message, error.error);
  }
}

/** Reads what `writeAssumption` writes. */
export function parseAssumption(text: string): Assumption {
  return readAssumption([...statementsOf(text)].flatMap(({ phrases }) => phrases.flat()), 1);
}

/** The words after ASSUME that would set it. */
export function writeAssumption({ type, names }: Assumption): string {
  const list = names.length > 1 ? `(${names.join(", ")})` : names[0];
  return [type && typeWord(type), list].filter(Boolean).join(" ");
}
