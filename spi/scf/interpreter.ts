/**
 * Runs SCF, for the command line and for the console alike.
 *
 * A script is parsed whole, with the files that it obeys, before anything runs. It then runs until its first error,
 * unless ALLOW says otherwise. The gateway is reached only through binary SPI buffers.
 */
import { messageOf } from "../../base/refusal.ts";
import { escapeControls, type Statement, statementsOf, TextFault, writePhrase } from "../syntax.ts";
import { type Answer, ask, type Exchange } from "./answers.ts";
import { showAnswers, showProblems, showTrouble } from "./display.ts";
import { obeyform } from "./obeyform.ts";
import { type Action, type Assumption, NO_ASSUMPTION, parseStatement } from "./parser.ts";

/** OBEY files within OBEY files. */
export const DEEPEST_OBEY = 8;
/** Commands in a script and all that it obeys. */
export const MOST_COMMANDS = 100_000;

export interface Files {
  /** `from` is the file that names it. The path that is given back is how faults cite it. */
  read(name: string, from?: string): Promise<{ path: string; text: string }>;
  write(name: string, text: string): Promise<void>;
}

export interface Host {
  readonly exchange: Exchange;
  /** Results, notices and warnings. */
  print(text: string): void;
  /** Errors. */
  printError(text: string): void;
  /** Without them, OBEY and /OUT/ are refused. */
  readonly files?: Files;
  /** Print one line of JSON for each command, in place of tables. */
  readonly json?: boolean;
  /** Asked before each command. A reason ends the script. */
  whyStop?(): string | undefined;
  /** Awaited before each command is parsed, and before it is run, for a host that has other work. */
  pause?(): Promise<void>;
}

interface Step {
  readonly action: Action;
  readonly statement: Statement;
  /** `file:line: `, if it is from a file. */
  readonly place: string;
}

interface Result {
  readonly answers: readonly Answer[];
  readonly text: string;
}

/** A fault that already says where it is. */
class LocatedFault extends Error {}

function placeOf(file: string | undefined, line: number): string {
  return file === undefined ? "" : `${file}:${line}: `;
}

/** JSON leaves some characters as they are that a terminal would act on. */
function jsonLine(value: object): string {
  const escape = (text: string) => text.split("").map((c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return JSON.stringify(value).replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, (text) => escape(text).join(""));
}

export class Interpreter {
  /** An EXIT has been run. */
  hasExited = false;

  constructor(private readonly host: Host, public assumption: Assumption = NO_ASSUMPTION) {}

  /** `file` is the name that faults cite. Gives false if anything failed. */
  async run(source: string, file?: string): Promise<boolean> {
    const steps: Step[] = [];
    try {
      await this.#load(source, file, { steps, assumption: this.assumption, depth: 0 });
    } catch (error) {
      if (!(error instanceof LocatedFault)) throw error;
      return this.#fail(error.message);
    }
    let [allowed, errors] = [0, 0];
    for (const step of steps) {
      const { action } = step;
      await this.host.pause?.();
      const reason = this.host.whyStop?.();
      if (reason) return this.#fail(`${reason}, so the remaining commands were not run`);
      if (action.kind === "allow") allowed = errors + (action.errors ?? allowed - errors);
      else if (action.kind === "assume") this.assumption = action.assumption;
      else if (action.kind === "exit") this.hasExited = true;
      else if (!await this.#perform(step)) errors++;
      if (this.hasExited || errors > allowed) break;
    }
    return errors === 0;
  }

  #fail(message: string, command?: string): false {
    if (this.host.json) this.host.print(jsonLine({ command, ok: false, message }));
    this.host.printError(escapeControls(`ERROR: ${message}`));
    return false;
  }

  async #load(
    source: string,
    file: string | undefined,
    script: { steps: Step[]; assumption: Assumption; depth: number },
  ) {
    const { files } = this.host;
    try {
      for (const statement of statementsOf(source)) {
        const { line } = statement;
        await this.host.pause?.();
        const action = parseStatement(statement, script.assumption);
        if (script.steps.push({ action, statement, place: placeOf(file, line) }) > MOST_COMMANDS) {
          throw new TextFault(line, `a script may have at most ${MOST_COMMANDS} commands`);
        }
        if (action.kind === "assume") script.assumption = action.assumption;
        if (action.kind !== "obey" && statement.out === undefined) continue;
        if (!files) throw new TextFault(line, "OBEY and /OUT/ need files: use `linegate scf`");
        if (action.kind !== "obey") continue;
        if (statement.out !== undefined) throw new TextFault(line, "OBEY takes no /OUT/: give it on each command");
        if (++script.depth > DEEPEST_OBEY) {
          throw new TextFault(line, `OBEY files are nested more than ${DEEPEST_OBEY} deep: does one obey itself?`);
        }
        const { path, text } = await files.read(action.file, file).catch((error) => {
          throw new TextFault(line, messageOf(error));
        });
        await this.#load(text, path, script);
        script.depth--;
      }
    } catch (error) {
      throw error instanceof TextFault ? new LocatedFault(placeOf(file, error.line) + error.message) : error;
    }
  }

  async #resultOf(action: Action, answers: Answer[]): Promise<Result | undefined> {
    const { exchange } = this.host;
    if (action.kind === "help") return { answers, text: action.text };
    if (action.kind === "obeyform") {
      const { text = "", failed } = await obeyform(exchange, action.type, action.names);
      return { answers: failed, text };
    }
    if (action.kind !== "spi") return undefined;
    await ask(exchange, action.buffer, answers);
    return { answers, text: answers.length > 0 ? textOf(action, answers) : "No object matches." };
  }

  async #perform({ action, statement, place }: Step): Promise<boolean> {
    const { host } = this;
    const command = statement.phrases.map(writePhrase).join(", ");
    const received: Answer[] = [];
    try {
      const result = await this.#resultOf(action, received);
      if (!result) return true;
      const { answers, text } = result;
      const ok = answers.every(({ error }) => !error);
      const isPartial = action.kind === "obeyform" && text !== "" && !ok;
      const body = action.kind === "spi" || !ok ? { objects: answers, ...isPartial && { text } } : { text };
      const output = host.json ? jsonLine({ command, ok, ...body }) : text;
      // A failed command must not cost the file what it had.
      if (statement.out !== undefined && (ok || isPartial)) await host.files!.write(statement.out, `${output}\n`);
      else if (output) host.print(output);
      for (const answer of answers) {
        if (answer.error) host.printError(escapeControls(place) + showTrouble("ERROR", answer, answer.error));
      }
      return ok;
    } catch (error) {
      if (action.kind === "spi" && received.length > 0 && !host.json) host.print(textOf(action, received));
      return this.#fail(place + messageOf(error), command);
    }
  }
}

function textOf({ buffer, notice }: Action & { kind: "spi" }, answers: readonly Answer[]): string {
  const inDetail = buffer.tokens!.some(({ name }) => name === "ZENV-TKN-DETAIL");
  const remarks = answers.map((answer) => {
    if (answer.warning) return showTrouble("WARNING", answer, answer.warning);
    return answer.notice && escapeControls(`NOTICE: ${answer.type} ${answer.name}: ${answer.notice}`);
  });
  return [
    showAnswers(buffer.command, answers, inDetail),
    ...answers.flatMap(showProblems),
    ...remarks,
    notice && `NOTICE: ${notice}`,
  ].filter(Boolean)
    .join("\n");
}
