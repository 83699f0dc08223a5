/** Response records as plain objects, which SCF shows as tables or prints as JSON. */
import type { Attributes } from "../../lines/config/attribute.ts";
import { allRecords, type ErrorValue, type SpiBuffer, type Token, valueIn } from "../buffer.ts";
import { findToken } from "../catalogue.ts";
import { decode, encode } from "../codec.ts";
import { ERROR_ROWS, FULL_WORDS } from "../numbers.ts";
import { dateOf } from "../values.ts";

/** Takes a binary command buffer to a gateway, and brings back the response. */
export type Exchange = (command: Uint8Array<ArrayBuffer>) => Promise<Uint8Array>;

export interface Trouble {
  readonly number: number;
  readonly name?: string;
  readonly message?: string;
  /** The file-system or SPI error behind it. */
  readonly cause?: number;
}

/** Its other keys are its tokens' names in camel case: `ldev`, `devSubtype`, `messagesSent`. */
export interface Answer {
  readonly type?: string;
  readonly name?: string;
  readonly state?: string;
  readonly attributes?: Attributes;
  readonly problems?: readonly string[];
  readonly notice?: string;
  readonly warning?: Trouble;
  readonly error?: Trouble;
  readonly [key: string]: unknown;
}

function troubleOf(list: readonly Token[] = []): Trouble {
  const { number = 0, name } = (valueIn(list, "ZSPI-TKN-ERROR") ?? {}) as Partial<ErrorValue>;
  const nested = list.find((token) => token.name === "ZSPI-TKN-ERRLIST");
  const message = valueIn(list, "ZENV-TKN-MESSAGE") as string | undefined;
  return { number, name, message, cause: nested && troubleOf(nested.tokens).number };
}

function answerOf(record: readonly Token[]): Answer {
  const answer: Record<string, unknown> = {};
  const attributes: Record<string, unknown> = {};
  for (const { name, value, tokens } of record) {
    const entry = findToken(name);
    const key = name.replace(/^Z...-TKN-(OBJ|STATS-)?/, "").toLowerCase().replace(/-./g, ([, c]) => c.toUpperCase());
    if (name === "ZSPI-TKN-ERRLIST") {
      answer[valueIn(record, "ZSPI-TKN-RETCODE") ? "error" : "warning"] = troubleOf(tokens);
    } else if (name === "ZENV-TKN-UNSET") attributes[String(value)] = null;
    else if (name === "ZENV-TKN-PROBLEM") answer.problems = [...answer.problems as string[] ?? [], value];
    else if (entry?.attribute) attributes[entry.attribute] = value;
    else if (entry?.type === "TIMESTAMP") answer[key] = dateOf(value as string).toISOString();
    else if (entry?.type === "ENUM" && typeof value === "string") answer[key] = FULL_WORDS[value] ?? value;
    else if (entry && name !== "ZSPI-TKN-RETCODE") answer[key] = value;
  }
  return Object.keys(attributes).length > 0 ? { ...answer, attributes } : answer;
}

/** Every object's answer to a command. They go into `answers`, which so keeps those that came before a failure. */
export async function ask(exchange: Exchange, command: SpiBuffer, answers: Answer[] = []): Promise<Answer[]> {
  for await (const record of allRecords(command, async (buffer) => decode(await exchange(encode(buffer))))) {
    if (valueIn(record, "ZSPI-TKN-RETCODE") !== ERROR_ROWS["EMPT-RSP"].number) answers.push(answerOf(record));
  }
  return answers;
}
