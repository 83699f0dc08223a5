/** SCF's form of `frames`: `FRAMES ((START "02", END "03", TRAILER 1), (START "AA", LENGTH (AT 1, BYTES 1)))`. */
import { messageOf } from "../base/refusal.ts";
import { validate } from "../base/validate.ts";
import { framesSchema } from "../lines/config/frames-schema.ts";
import { keywordOf, numberIn, type Phrase, type Term, TextFault, textIn } from "./syntax.ts";

/** Their values are text even if they look like numbers, as `02` does. */
const HEX_KEYS = ["start", "end", "escape"];

function objectIn(phrases: readonly Phrase[], line: number): object {
  const entries = phrases.map(([head, term, extra]) => {
    const key = keywordOf(head).toLowerCase();
    if (!key || !term || extra) {
      throw new TextFault(head?.line ?? line, "a shape of FRAMES has keys that each take one value, parted by commas");
    }
    if (term.kind === "group") return [key, objectIn(term.phrases, term.line)];
    return [key, HEX_KEYS.includes(key) ? textIn(term) : numberIn(term) ?? textIn(term)?.toLowerCase()];
  });
  const object = Object.fromEntries(entries);
  if (Object.keys(object).length < entries.length) {
    throw new TextFault(line, "a key of FRAMES is given twice", "TKN-DUP");
  }
  return object;
}

/** One shape needs no parentheses of its own. Throws a `TextFault`. */
export function readFrames(term: Term): object | undefined {
  if (term.kind !== "group") return undefined;
  const groups = term.phrases.flatMap(([first, extra]) => first?.kind === "group" && !extra ? [first] : []);
  const shapes = (groups.length === term.phrases.length ? groups : [term]).map((it) => objectIn(it.phrases, it.line));
  try {
    return validate(framesSchema, shapes);
  } catch (error) {
    throw new TextFault(term.line, `FRAMES ${messageOf(error)}`);
  }
}
