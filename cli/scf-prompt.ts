/** SCF on a terminal. Ctrl-C drops what is typed or stops waiting, Tab completes, and EXIT or Ctrl-D leaves. */
import process from "node:process";
import { createInterface } from "node:readline";
import { ask } from "../spi/scf/answers.ts";
import { complete, type NamesOf } from "../spi/scf/completion.ts";
import { type Host, Interpreter } from "../spi/scf/interpreter.ts";
import { commandBuffer, writeAssumption } from "../spi/scf/parser.ts";
import { isContinued } from "../spi/syntax.ts";
import type { HttpExchange } from "./scf-exchange.ts";

/** The terminal takes no key while Tab waits for names. */
const NAMES_LIMIT_MS = 2000;

/** A gateway that does not answer has no names. The command itself will say why. */
function namesAt(exchange: HttpExchange): NamesOf {
  return async (type) => {
    const signal = AbortSignal.timeout(NAMES_LIMIT_MS);
    const command = commandBuffer("LISTOBJECTS", type, ["*"], []);
    const answers = await ask((buffer) => exchange(buffer, signal), command).catch(() => []);
    return answers.flatMap(({ name, error }) => name && !error ? [name] : []);
  };
}

/** The terminal only adds to what is typed, so the rest of a word follows its case. */
function inCaseOf(begun: string, word: string): string {
  const rest = word.slice(begun.length);
  return begun + (/[a-z]/.test(begun) ? rest.toLowerCase() : rest);
}

/** Reads commands past any error. Gives whether the last command before EXIT succeeded. */
export async function prompt(host: Omit<Host, "exchange">, exchange: HttpExchange): Promise<boolean> {
  /** Of the command that is running. */
  let running: AbortController | undefined;
  const interpreter = new Interpreter({
    ...host,
    exchange: (buffer) => exchange(buffer, running?.signal),
    whyStop: () => running?.signal.aborted ? "interrupted" : undefined,
  });
  /** The lines that end in `&`, of a command that is not whole yet. */
  let continued = "";
  /** Lines that were typed or pasted while a command ran. */
  const typedAhead: string[] = [];
  let [ok, isClosed, wake] = [true, false, () => {}];

  const terminal = createInterface({
    input: process.stdin,
    output: process.stdout,
    completer(typed: string, offer: (error: null, result: [string[], string]) => void) {
      complete(continued + typed, interpreter.assumption, namesAt(exchange))
        .then(({ begun, words }) => offer(null, [words.map((word) => inCaseOf(begun, word)), begun]));
    },
  });
  function showPrompt(): void {
    if (isClosed) return;
    terminal.setPrompt(continued ? "& " : `${["SCF", writeAssumption(interpreter.assumption)].join(" ").trim()}> `);
    terminal.prompt();
  }
  terminal.on("line", (line) => {
    typedAhead.push(line);
    wake();
  });
  terminal.on("close", () => {
    isClosed = true;
    wake();
  });
  terminal.on("SIGINT", () => {
    [continued, typedAhead.length] = ["", 0];
    terminal.write(null, { ctrl: true, name: "e" });
    console.log("^C");
    terminal.setPrompt("");
    terminal.write(null, { ctrl: true, name: "u" });
    if (running) running.abort();
    else showPrompt();
  });

  console.log("Linegate SCF. HELP lists the commands, Tab completes, and EXIT leaves.");
  showPrompt();
  while (typedAhead.length > 0 || !isClosed) {
    const line = typedAhead.shift();
    if (line === undefined) {
      await new Promise<void>((resolve) => wake = resolve);
      continue;
    }
    continued += `${line}\n`;
    if (!isContinued(line)) {
      const command = continued;
      [continued, running] = ["", new AbortController()];
      const succeeded = await interpreter.run(command);
      running = undefined;
      if (interpreter.hasExited) break;
      if (command.trim()) ok = succeeded;
    }
    showPrompt();
  }
  terminal.close();
  return ok;
}
