/** Where SCF's commands come from: the arguments, an OBEY file, a pipe or a prompt. */
import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";
import process from "node:process";
import { createInterface } from "node:readline";
import { messageOf } from "../base/refusal.ts";
import { type Files, Interpreter } from "../spi/scf/interpreter.ts";
import { writeAssumption } from "../spi/scf/parser.ts";
import { isContinued } from "../spi/syntax.ts";
import { httpExchange } from "./scf-exchange.ts";
import type { ScfOptions } from "./scf-options.ts";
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

/** Reads commands from the terminal, past any error. Gives whether the last command before EXIT succeeded. */
async function prompt(interpreter: Interpreter): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stdout });
  let [pending, ok, isClosed] = ["", true, false];
  const ask = () => {
    if (isClosed) return;
    terminal.setPrompt(pending ? "& " : `${["SCF", writeAssumption(interpreter.assumption)].join(" ").trim()}> `);
    terminal.prompt();
  };
  terminal.on("close", () => isClosed = true);
  console.log("Linegate SCF. HELP lists the commands, and EXIT leaves.");
  ask();
  for await (const line of terminal) {
    pending += `${line}\n`;
    if (!isContinued(line)) {
      const succeeded = await interpreter.run(pending);
      if (interpreter.hasExited) break;
      if (pending.trim()) ok = succeeded;
      pending = "";
    }
    ask();
  }
  terminal.close();
  return ok;
}

/** Gives false if a command failed. */
export async function runScf(words: readonly string[], options: ScfOptions): Promise<boolean> {
  const { obey, json } = options;
  if (obey !== undefined && words.length > 0) throw new Error("give a command or --obey, not both");
  const exchange = await httpExchange(options);
  const print = (text: string) => console.log("%s", text);
  const printError = (text: string) => console.error("%s", text);
  const interpreter = new Interpreter({ exchange, print, printError, files: localFiles(), json });
  if (words.length > 0) return interpreter.run(words.join(" "));
  if (obey !== undefined && obey !== "-") return interpreter.run(await readTextFile(obey), obey);
  return Deno.stdin.isTerminal() ? prompt(interpreter) : interpreter.run(await readStandardInput(), STANDARD_INPUT);
}
