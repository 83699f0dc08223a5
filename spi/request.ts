/** A command's tokens, checked against what the command takes. */
import { SpiFault, type Token, type Value } from "./buffer.ts";
import { findToken, type TokenEntry, tokenWithCode } from "./catalogue.ts";
import { unpack } from "./codec.ts";
import type { TokenName } from "./numbers.ts";
import { subsystemOf } from "./values.ts";

const LONGEST_COMMENT = 80;

const ON_EVERY_COMMAND: readonly TokenName[] = [
  "ZCOM-TKN-OBJNAME",
  "ZCOM-TKN-CMD-TIMEOUT",
  "ZSPI-TKN-ALLOW-TYPE",
  "ZSPI-TKN-RESPONSE-TYPE",
  "ZSPI-TKN-CONTEXT",
  "ZSPI-TKN-COMMENT",
  "ZSPI-TKN-MANAGER",
];

const REPEATABLE: readonly string[] = [
  "ZCOM-TKN-OBJNAME",
  "ZSPI-TKN-COMMENT",
  "ZWAN-TKN-MODIFIER",
  "ZENV-TKN-RESET",
  "ZENV-TKN-UNSET",
  "ZENV-TKN-TRACE-SELECT",
] satisfies TokenName[];

/** The tokens that a command takes beside the common ones. `attributes` stands for those of all line attributes. */
export type Takes = readonly (TokenName | "attributes")[];

function unknownToken({ name, subsystem }: Token): SpiFault {
  const entry = tokenWithCode(Number(name));
  const isOurs = entry && (subsystem === undefined || subsystemOf(subsystem) === entry.subsystem);
  if (isOurs) return new SpiFault("TKN-LEN-INV", `${entry.name} has the wrong length`, { token: name });
  return new SpiFault("TKN-CODE-INV", `there is no token ${name}`, { token: name });
}

function checkedValue({ name, value }: Token, { type, values }: TokenEntry, index: number): Value {
  const detail = { token: name, index };
  // Envoy has more kinds of trace record than have names here.
  const isOtherKind = name === "ZENV-TKN-TRACE-SELECT" && Number(value) >= 1 && Number(value) <= 40;
  if (value === undefined || value === null || (values && typeof value === "number" && !isOtherKind)) {
    throw new SpiFault("TKN-VAL-INV", `${name} has a value that it does not take`, detail);
  }
  if (name === "ZSPI-TKN-COMMENT") {
    if (new TextEncoder().encode(String(value)).length <= LONGEST_COMMENT) return value;
    throw new SpiFault("TKN-LEN-INV", `a comment has at most ${LONGEST_COMMENT} bytes`, detail);
  }
  if (type === "STRING" && value === "") throw new SpiFault("VAL-REQ", `${name} is empty`, detail);
  return type === "BOOLEAN" ? Boolean(value) : value;
}

export class Request {
  readonly #values = new Map<string, Value[]>();

  /** `tokens` are as the codec decodes them. Throws an `SpiFault` for the first that is wrong. */
  constructor(tokens: readonly Token[], takes: Takes, command: string) {
    const allowed: readonly string[] = [...ON_EVERY_COMMAND, ...takes];
    for (const token of tokens.flatMap(unpack)) {
      const { name } = token;
      const entry = findToken(name);
      if (!entry) throw unknownToken(token);
      if (!allowed.includes(entry.attribute ? "attributes" : name)) {
        throw new SpiFault("TKN-CODE-INV", `${command} does not take ${name}`, { token: name });
      }
      const earlier = this.#values.get(name) ?? [];
      if (earlier.length > 0 && !REPEATABLE.includes(name)) {
        throw new SpiFault("TKN-DUP", `${name} is given twice`, { token: name, index: 2 });
      }
      this.#values.set(name, [...earlier, checkedValue(token, entry, earlier.length + 1)]);
    }
  }

  /** The token's type decides `Type`. */
  all<Type extends Value = string>(name: TokenName): Type[] {
    return (this.#values.get(name) ?? []) as Type[];
  }

  one<Type extends Value = string>(name: TokenName): Type | undefined {
    return this.all<Type>(name)[0];
  }

  flag(name: TokenName): boolean {
    return this.one<boolean>(name) ?? false;
  }

  /** Each token that was given, with its values. */
  get entries(): [string, Value[]][] {
    return [...this.#values];
  }
}
