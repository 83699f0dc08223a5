/**
 * The words, strings and parentheses that SCF commands and modifiers are made of.
 *
 * A statement ends at a line's end or a `;`. `&` at the end of a line continues it, and `==` starts a comment. Commas
 * part a statement, and the inside of parentheses, into phrases.
 */
import { quote } from "../base/refusal.ts";
import { SpiFault } from "./buffer.ts";
import type { ErrorName } from "./numbers.ts";

const DEEPEST = 8;

export type Term =
  | { readonly kind: "word" | "string"; readonly text: string; readonly line: number }
  | { readonly kind: "group"; readonly phrases: readonly Phrase[]; readonly line: number };

export type Phrase = readonly Term[];

export interface Statement {
  readonly line: number;
  readonly phrases: readonly Phrase[];
  /** The file of `/OUT file/`. */
  readonly out?: string;
}

/** A fault in text, with the line that it is on. */
export class TextFault extends SpiFault {
  constructor(readonly line: number, message: string, error: ErrorName = "TKN-VAL-INV") {
    super(error, message);
  }
}

const END_OF_LINE = String.raw`[^\S\n]*(?:==[^\n]*)?(?:\n|$)`;
const STRING = String.raw`"[^"\n]*(?:""[^"\n]*)*"|'[^'\n]*(?:''[^'\n]*)*'`;

const LEXEME = new RegExp(
  [
    String.raw`(?<blank>[^\S\n]+|==[^\n]*)`,
    String.raw`(?<more>&${END_OF_LINE}(?:[^\S\n]*==[^\n]*\n)*)`,
    String.raw`\/ ?OUT[^\S\n]+(?<out>${STRING}|[^\s"']+?) ?\/(?=[\s,;]|$)`,
    String.raw`(?<string>${STRING})`,
    String.raw`(?<mark>[(),;\n])`,
    String.raw`(?<word>[A-Z]+(?=\/ ?OUT\s)|(?:(?!==|&${END_OF_LINE})[^\s(),;"'\p{Cc}\p{Pi}\p{Pf}]){1,4096})`,
  ].join("|"),
  "iuy",
);

/** Longer than any buffer could carry, and short enough for the expression above to be quick. */
const LONGEST_LINE = 16 * 1024;
const COMMENT_COMMAND = /COMMENT(?=\s|$)[^\n]*/iy;

function unquote(text: string): string {
  const mark = text[0];
  return mark === '"' || mark === "'" ? text.slice(1, -1).replaceAll(mark + mark, mark) : text;
}

function strayCharacter(character: string): string {
  if (character === '"' || character === "'") return `the closing ${character} is missing`;
  if (/[\p{Pi}\p{Pf}]/u.test(character)) return `${character} is a typographic quote: use "`;
  return `a control character (code ${character.charCodeAt(0)}) has no place here`;
}

/** Whether more lines must follow before this one is a whole statement. */
export function isContinued(line: string): boolean {
  return /&\s*$/.test(line.replace(new RegExp(`${STRING}|==.*`, "g"), (part) => part.startsWith("==") ? "" : '""'));
}

/** Throws a `TextFault`. */
export function* statementsOf(source: string): Generator<Statement> {
  const text = `${source.replace(/\r\n?/g, "\n").replace(/\n$/, "")}\n`;
  const tooLong = text.split("\n").findIndex(({ length }) => length > LONGEST_LINE);
  if (tooLong >= 0) throw new TextFault(tooLong + 1, `this line is longer than ${LONGEST_LINE} characters`);
  /** The statement's phrases, then those of each open parenthesis. */
  let open: Term[][][] = [[[]]];
  let out: string | undefined;
  let line = 1;
  for (let at = 0; at < text.length;) {
    const phrases = open.at(-1)!;
    const phrase = phrases.at(-1)!;
    const isFresh = open.length === 1 && phrases.length === 1 && phrase.length === 0;
    COMMENT_COMMAND.lastIndex = LEXEME.lastIndex = at;
    const match = (isFresh ? COMMENT_COMMAND.exec(text) : null) ?? LEXEME.exec(text);
    if (!match) throw new TextFault(line, strayCharacter(text[at]));
    at += match[0].length;
    const { more, string, mark, word, out: file } = match.groups ?? {};
    if (word === "&") throw new TextFault(line, "& must end its line, or be followed by a == comment");
    if (word) phrase.push({ kind: "word", text: word, line });
    else if (string) phrase.push({ kind: "string", text: unquote(string), line });
    else if (file) out = unquote(file);
    else if (more && at === text.length) throw new TextFault(line, "& continues this command, but nothing follows");
    else if (mark === ",") phrases.push([]);
    else if (mark === "(") {
      if (open.length > DEEPEST) throw new TextFault(line, `parentheses are nested more than ${DEEPEST} deep`);
      open.push([[]]);
      phrase.push({ kind: "group", phrases: open.at(-1)!, line });
    } else if (mark === ")") {
      if (open.length === 1) throw new TextFault(line, "this ) closes nothing");
      if (phrases.length === 1 && phrase.length === 0) phrases.pop();
      open.pop();
    } else if (mark) {
      if (open.length > 1) throw new TextFault(line, "a ) is missing");
      if (!isFresh || out !== undefined) yield { line: phrases[0][0]?.line ?? line, phrases, out };
      [open, out] = [[[[]]], undefined];
    }
    if (more || mark === "\n") line += match[0].split("\n").length - 1;
  }
}

/** A word in upper case; the empty string for anything else. */
export function keywordOf(term: Term | undefined): string {
  return term?.kind === "word" ? term.text.toUpperCase() : "";
}

/** The members of a list in parentheses, or the one term that stands for a list. */
export function membersOf(term: Term): Term[] {
  return term.kind === "group" ? term.phrases.flat() : [term];
}

/** Decimal; or octal after `%`, hexadecimal after `%H` or `0x`, binary after `%B`. */
export function numberIn(term: Term | undefined): number | undefined {
  const text = keywordOf(term).replace(/^%H/, "0X").replace(/^%B/, "0B").replace(/^%/, "0O");
  return /^([-+]?\d+(\.\d+)?|0X[0-9A-F]+|0O[0-7]+|0B[01]+)$/.test(text) ? Number(text) : undefined;
}

/** What a terminal would act on, or that would not survive in a file. */
const UNPRINTABLE = /([\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}])/u;

/** Keeps text on its line and out of a terminal's controls. */
export function escapeControls(text: string): string {
  return text.split(UNPRINTABLE).map((part, at) => at % 2 ? `<${part.codePointAt(0)}>` : part).join("");
}

const quoted = (text: string): string => `"${text.replaceAll('"', '""')}"`;

/** Text as SCF writes it: in quotes, or as a list of pieces and character codes, such as `("A", 27)`. */
export function writeText(text: string): string {
  if (!UNPRINTABLE.test(text)) return quoted(text);
  const pieces = text.split(UNPRINTABLE).map((part, at) => at % 2 ? String(part.codePointAt(0)) : part && quoted(part));
  return `(${pieces.filter(Boolean).join(", ")})`;
}

/** Reads what `writeText` writes, and a bare word too. */
export function textIn(term: Term | undefined): string | undefined {
  if (term?.kind !== "group") return term?.text;
  const pieces = term.phrases.flat().map((piece) => {
    const code = numberIn(piece) ?? NaN;
    if (piece.kind === "string") return piece.text;
    return Number.isInteger(code) && code >= 0 && code <= 0x10ffff ? String.fromCodePoint(code) : undefined;
  });
  return pieces.includes(undefined) ? undefined : pieces.join("");
}

export function writePhrase(phrase: Phrase): string {
  return phrase.map((term) => {
    if (term.kind === "group") return `(${term.phrases.map(writePhrase).join(",")})`;
    return term.kind === "word" ? term.text : quoted(term.text);
  }).join(" ");
}

/** A term in a message. */
export function quoteTerm(term: Term): string {
  return quote(term.kind === "group" ? writePhrase([term]) : term.text);
}
