/** Where SCF's commands come from: the arguments, an OBEY file, a pipe or a prompt. */
import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { messageOf } from "../base/refusal.ts";
import { type Files, Interpreter } from "../spi/scf/interpreter.ts";
import { httpExchange } from "./scf-exchange.ts";
import type { ScfOptions } from "./scf-options.ts";
import { prompt } from "./scf-prompt.ts";
import { decodeTextFile, readTextFile, TEXT_FILE_LIMIT } from "./text-file.ts";

const STANDARD_INPUT = "(standard input)";

function localFiles(): Files {
  const written = new Set<string>();
  return {
    /** A file that another obeys is looked for beside it, and then in the current folder. */
    async read(name, from) {
      const beside = from === undefined || isAbsolute(name) ? name : join(dirname(from), name);
      const path = existsSync(beside) || !existsSync(name) ? beside : name;
      return { path, text: await readTextFile(path) };
    },
    /** A run's first /OUT/ to a file replaces it, and later ones add to it. */
    async write(name, text) {
      await Deno.writeTextFile(name, text, { append: written.has(resolve(name)) }).catch((error) => {
        throw new Error(`cannot write ${name}: ${messageOf(error)}`);
      });
      written.add(resolve(name));
    },
  };
}

async function readStandardInput(): Promise<string> {
  const pieces: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  for await (const piece of Deno.stdin.readable) {
    size += piece.length;
    if (size > TEXT_FILE_LIMIT) throw new Error(`standard input is larger than ${TEXT_FILE_LIMIT} bytes`);
    pieces.push(piece);
  }
  return decodeTextFile(await new Blob(pieces).bytes(), STANDARD_INPUT);
}

/** Gives false if a command failed. */
export async function runScf(words: readonly string[], options: ScfOptions): Promise<boolean> {
  const { obey, json } = options;
  if (obey !== undefined && words.length > 0) throw new Error("give a command or --obey, not both");
  const exchange = await httpExchange(options);
  const print = (text: string) => console.log("%s", text);
  const printError = (text: string) => console.error("%s", text);
  const host = { print, printError, files: localFiles(), json };
  const interpreter = new Interpreter({ ...host, exchange });
  if (words.length > 0) return interpreter.run(words.join(" "));
  if (obey !== undefined && obey !== "-") return interpreter.run(await readTextFile(obey), obey);
  return Deno.stdin.isTerminal() ? prompt(host, exchange) : interpreter.run(await readStandardInput(), STANDARD_INPUT);
}
