/** `--config`: YAML or JSON, with keys and choices in any letter case. Every fault names its file and line. */
import {
  type Document,
  isAlias,
  isMap,
  isScalar,
  LineCounter,
  parseDocument,
  visit,
  type YAMLError,
  YAMLMap,
} from "yaml";
import { messageOf } from "../base/refusal.ts";
import { isMapping, type Mapping, readDefinition, sameWord, withKnownKeys, WrittenNumber } from "./config-values.ts";

/** Enough for every line of a full gateway to take its defaults from an anchor. */
const MOST_ALIASES = 200_000;

/** Quoted text and YAML's comments, which are passed over, or else the start of a comment of JavaScript's. */
const QUOTED = /"(?:[^"\\\n]|\\.)*"|(?<=^|[\s[,])'[^'\n]*'|(?<=^|\s)#.*/.source;
const COMMENT_IN_JSON = new RegExp(`${QUOTED}|(?<!:)(/[/*])`, "gm");
const COMMENT_IN_YAML = new RegExp(`${QUOTED}|((?<=^ *)//|(?<=\\s)//(?=\\s))`, "gm");

function causeOf({ code, pos, message }: YAMLError, text: string): string {
  if (code === "DUPLICATE_KEY") return `${text.slice(pos[0]).split(/[:\n]/)[0]} is given twice`;
  if (code === "MULTILINE_IMPLICIT_KEY") return "expected `key: value`, with an ordinary space after the colon";
  return code === "MULTIPLE_DOCS" ? "the file must hold one document: remove this `---`" : message;
}

const BARE_KEYS = ["mailbox", "modem"];

/** A bare `mailbox:` or `modem:` is YAML's null, but whoever wrote it wants one. One who wrote `null` wants none. */
function fillBareKeys(document: Document): void {
  visit(document, {
    Pair(_, pair) {
      const isBare = pair.value === null || (isScalar(pair.value) && pair.value.value === null && !pair.value.source);
      if (isBare && isScalar(pair.key) && BARE_KEYS.includes(String(pair.key.value).toLowerCase())) {
        pair.value = new YAMLMap();
      }
    },
  });
}

function keepSpellingOfNumbers(document: Document): void {
  visit(document, {
    Scalar(_, node) {
      if (typeof node.value === "number") node.value = new WrittenNumber(node.value, node.source ?? String(node.value));
    },
  });
}

export class ConfigFile {
  /** Definitions by name. The gateway checks them. */
  readonly lines: Mapping;
  readonly #document: Document;
  readonly #lineCounter = new LineCounter();

  constructor(private readonly name: string, text: string) {
    const options = { lineCounter: this.#lineCounter, stringKeys: true, merge: true, prettyErrors: false };
    this.#document = parseDocument(text, options);
    this.#checkComments(text);
    const [problem] = [...this.#document.errors, ...this.#document.warnings];
    if (problem) throw this.#faultAt(problem.pos[0], causeOf(problem, text));
    this.#checkAliases();
    fillBareKeys(this.#document);
    keepSpellingOfNumbers(this.#document);
    this.lines = this.#readLines();
  }

  /** An error for the value that `keys` lead to, such as `lines`, `ENV1`, `speed`. */
  fault(keys: readonly string[], cause: string): Error {
    let [node, offset] = [this.#document.contents as unknown, 0];
    for (const key of keys) {
      const pairs = isMap(node) ? node.items : [];
      const pair = pairs.findLast((pair) => isScalar(pair.key) && sameWord(String(pair.key.value), key));
      if (!pair || !isScalar(pair.key)) break;
      [node, offset] = [pair.value, pair.key.range?.[0] ?? offset];
    }
    const where = keys.length > 0 ? `${keys.join(".")}: ` : "";
    return this.#faultAt(offset, where + cause);
  }

  #faultAt(offset: number, cause: string): Error {
    return new Error(`${this.name}:${Math.max(this.#lineCounter.linePos(offset).line, 1)}: ${cause}`);
  }

  /** Refuses JavaScript's comments. The parser takes them for keys or values, and fails elsewhere or not at all. */
  #checkComments(text: string): void {
    const comment = text.matchAll(/^\s*[{/]/.test(text) ? COMMENT_IN_JSON : COMMENT_IN_YAML).find(([, mark]) => mark);
    if (comment) throw this.#faultAt(comment.index, `${comment[1]} starts no comment here: remove it, or use #`);
  }

  /** Refuses a bad alias with its line number. The parser finds these too, but does not say where. */
  #checkAliases(): void {
    const anchors = new Set<string | undefined>();
    visit(this.#document, {
      Node: (_, node) => {
        if (isAlias(node) && !anchors.has(node.source)) {
          throw this.#faultAt(node.range?.[0] ?? 0, `there is no anchor &${node.source} before this`);
        }
        anchors.add(node.anchor);
      },
    });
  }

  #readLines(): Mapping {
    let root: unknown;
    try {
      root = this.#document.toJS({ maxAliasCount: MOST_ALIASES });
    } catch (error) {
      throw this.fault([], messageOf(error));
    }
    if (!isMapping(root)) throw this.fault([], "expected a mapping with the key `lines`");
    const fault = this.fault.bind(this);
    const { lines = null, ...others } = withKnownKeys(root, ["lines"], [], fault);
    const [unknown] = Object.keys(others);
    if (unknown !== undefined) throw this.fault([unknown], "this key is unknown; the only one here is `lines`");
    if (lines === null) return {};
    if (!isMapping(lines)) throw this.fault(["lines"], "expected a mapping of names to definitions");
    return Object.fromEntries(
      Object.entries(lines).map(([name, line]) => [name, readDefinition(line, ["lines", name], fault)]),
    );
  }
}
