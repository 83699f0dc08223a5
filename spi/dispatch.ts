/**
 * Answers command buffers.
 *
 * The header, the caller's role and the tokens are checked first, and a fault there gives one error record. Then the
 * objects are taken in name order, from where the CONTEXT says. A sensitive command touches an object only if its
 * record is sure to fit in this response, so that a continued command neither skips nor repeats one.
 */
import { ERROR } from "../base/errors.ts";
import { Refusal } from "../base/errors.ts";
import { messageOf } from "../base/refusal.ts";
import { NotHere } from "../gateway/cluster/refusals.ts";
import type { Gateway } from "../gateway/gateway.ts";
import { maySee, type Principal } from "../gateway/tokens.ts";
import { type Header, type SpiBuffer, SpiFault, type Token, tokenIf } from "./buffer.ts";
import { decode, decodeHeader, encode } from "./codec.ts";
import { type Handler, HANDLERS, type Scope } from "./commands.ts";
import { contextSize, Continuation } from "./context.ts";
import { isOfLine, type NamePattern, parsePattern, typeWord } from "./names.ts";
import { type CommandName, type CommandRow, COMMANDS, type ObjectType, SERVER_VERSION } from "./numbers.ts";
import { keyOf, Objects } from "./objects.ts";
import { faultOf, type Outcome, severityOf, type Subject } from "./records.ts";
import { Request } from "./request.ts";
import { LARGEST_ERROR, refusalOf, ResponseBuilder } from "./response.ts";
import type { Relay, Step } from "./steps.ts";
import { integerAt, ssidFor, subsystemOf, versionBytes } from "./values.ts";

/** Patterns in one command. Each is held against every name. */
const MOST_PATTERNS = 32;
const SLICE_MS = 5;
const LONGEST_TIMEOUT_MS = 24 * 60 * 60 * 1000;

const GOES_ON_AFTER: Readonly<Record<string, readonly string[]>> = {
  "NORM-ONLY": ["normal"],
  "WARN-AND-NORM": ["normal", "warning"],
  "ERR-WARN-AND-NORM": ["normal", "warning", "error"],
};

interface Command extends Header {
  readonly command: CommandName;
  readonly objectType: ObjectType;
}

/** A command that has passed its checks as a whole. */
interface Job {
  readonly header: Command;
  readonly message: Uint8Array;
  readonly scope: Scope;
  readonly action: ReturnType<Handler["prepare"]>;
}

function checkHeader(header: Header): asserts header is Command {
  const { command, objectType, subsystem, fieldVersion = 0, maxResponses = 0 } = header;
  const isForEnvoy = objectType === "LINE" || objectType === "PROC";
  const addressed = subsystem === undefined ? "ZENV" : subsystemOf(subsystem);
  if (addressed !== "ZENV" && (addressed !== "ZWAN" || isForEnvoy)) {
    const tokens = tokenIf("ZSPI-TKN-SSID-ERR", subsystem);
    throw new SpiFault("SSID-INV", `send this to ${ssidFor(isForEnvoy ? "ZENV" : "ZWAN")}`, { tokens });
  }
  const [given, own] = [fieldVersion, SERVER_VERSION].map((version) => integerAt(versionBytes(version), 0, 2, false));
  if (given > own) throw new SpiFault("VSN-INCOMP", `version ${fieldVersion} is newer than ${SERVER_VERSION}`);
  if (typeof command === "number") throw new SpiFault("CMD-NOT-SUPP", `there is no command ${command}`);
  if (typeof objectType === "number") throw new SpiFault("OBJ-NOT-SUPP", `there is no object type ${objectType}`);
  const { objects }: CommandRow = COMMANDS[command as CommandName];
  if (!objects.includes(objectType as ObjectType)) {
    throw new SpiFault("CMD-MISMATCH", `${command} is for ${objects.join(", ")}, not ${objectType}`);
  }
  if (maxResponses < -1) throw new SpiFault("TKN-VAL-INV", "MAXRESP must be -1 or more");
}

/** For the record and the event of a command that is refused as a whole: its object, if it names just one. */
function soleSubject({ objectType }: Header, tokens: readonly Token[]): Subject | undefined {
  if (typeof objectType !== "string") return undefined;
  const type = objectType as ObjectType;
  const names = tokens.filter(({ name }) => name === "ZCOM-TKN-OBJNAME");
  try {
    const isSole = names.length === 1 && type !== "NULL";
    return { type, name: isSole ? parsePattern(String(names[0].value ?? ""), type).text : "" };
  } catch {
    return { type, name: "" };
  }
}

function patternsOf({ command, objectType }: Command, request: Request): NamePattern[] {
  const detail = { token: "ZCOM-TKN-OBJNAME" };
  const patterns = request.all("ZCOM-TKN-OBJNAME").map((name) => parsePattern(name, objectType));
  const wild = patterns.filter(({ isWild }) => isWild || objectType === "NULL");
  if (wild.length > MOST_PATTERNS) {
    throw new SpiFault("MAX-LIMIT-EXCEEDED", `at most ${MOST_PATTERNS} patterns`, detail);
  }
  if (command === "ADD" && wild.length > 0) throw new SpiFault("OBJNAME-INV", "ADD takes no pattern", detail);
  if (patterns.length > 0 || (command === "GETVERSION" && objectType === "NULL")) return patterns;
  if (command === "LISTOBJECTS") return [parsePattern("*", objectType)];
  throw new SpiFault("TKN-REQ", `${command} needs the name of an object`, detail);
}

/** Answers the command buffers of one caller, within that caller's role. */
export class Dispatcher {
  readonly #objects: Objects;
  #busySince: number | undefined;

  constructor(
    private readonly gateway: Gateway,
    private readonly principal: Principal,
    private readonly relay?: Relay,
  ) {
    this.#objects = new Objects(gateway.catalogue, principal, gateway.cluster);
  }

  /** Whatever the bytes are, the answer is a response buffer. */
  async answerBytes(message: Uint8Array): Promise<Uint8Array<ArrayBuffer>> {
    let buffer: ReturnType<typeof decode>;
    try {
      buffer = decode(message);
    } catch (error) {
      return refuseBytes(message, error);
    }
    const { tokens, ...header } = buffer;
    try {
      return encode(await this.#answer(header, tokens, message));
    } catch (error) {
      if (!(error instanceof SpiFault)) throw error;
      return encode(refusalOf(header, error, soleSubject(header, tokens)));
    }
  }

  /** The JSON form goes through the binary one, so that the two cannot differ. */
  async answer(command: SpiBuffer): Promise<SpiBuffer> {
    let message: Uint8Array;
    try {
      message = encode(command);
    } catch (error) {
      return refuseJson(command, error);
    }
    return decode(await this.answerBytes(message));
  }

  #checkRole(header: Command, tokens: readonly Token[]): void {
    const { name: by, role } = this.principal;
    const { sensitive, scf } = COMMANDS[header.command];
    if (!sensitive || role === "operator") return;
    const type = header.objectType;
    const command = header.command === "RESETSTATS" ? "RESET STATS" : `${scf} ${typeWord(type)}`;
    const reason = `this needs the role operator, and token ${by} is an ${role}`;
    const [name, outcome] = [soleSubject(header, tokens)?.name, `refused: ${reason}`];
    const line = name && type !== "PROFILE" && !/[*?]/.test(name) ? this.gateway.catalogue.find(name) : undefined;
    const message = `${command}${name ? ` ${name}` : ""} by ${by}: ${outcome}`;
    this.gateway.events.raise("command", line, message, { command, by, outcome });
    throw new SpiFault("SECUR-VIOL", reason);
  }

  /** `sender` is the node that has passed the command on, if any has. */
  #scopeOf(header: Command, tokens: readonly Token[], sender?: string): Scope {
    this.#checkRole(header, tokens);
    const { command, objectType } = header;
    const request = new Request(tokens, HANDLERS[command].takes(objectType), `${command} ${objectType}`);
    const patterns = patternsOf(header, request);
    const objects = this.#objects;
    const select = () => {
      if (command === "GETVERSION" && objectType === "NULL") return [{ type: objectType, name: "" }];
      const subjects = objects.select(objectType, patterns);
      if (subjects.length > 0 || objectType !== "NULL" || patterns.every(({ isWild }) => isWild)) return subjects;
      throw new SpiFault("OBJ-NOT-FOUND", "there is no object of that name");
    };
    let subjects: Subject[] | undefined;
    return {
      request,
      catalogue: this.gateway.catalogue,
      objects,
      operator: this.gateway.operator(this.principal.name, sender),
      principal: this.principal,
      // A step on one line seldom needs them all.
      get subjects() {
        return subjects ??= select();
      },
    };
  }

  /** One step of a command that the node `sender` is answering. Rejects with `NotHere` if the line has left. */
  async answerStep(message: Uint8Array, { kind, name }: Step, sender: string): Promise<Outcome> {
    const { tokens, ...header } = decode(message);
    checkHeader(header);
    const scope = this.#scopeOf(header, tokens, sender);
    const subject = { type: header.objectType, name };
    const job = { header, message, scope, action: HANDLERS[header.command].prepare(scope) };
    return await this.#take(job, kind, subject).catch((error) =>
      error instanceof NotHere ? Promise.reject(error) : this.#outcomeOf(error, subject)
    );
  }

  async #answer(header: Header, tokens: readonly Token[], message: Uint8Array): Promise<SpiBuffer> {
    checkHeader(header);
    const { clock, cluster } = this.gateway;
    // While the store is away the last look serves, and each line answers for itself.
    if (cluster) await cluster.directory.refresh().catch(() => {});
    const scope = this.#scopeOf(header, tokens);
    const { request } = scope;
    const allowedMs = Number(request.one<number | string>("ZCOM-TKN-CMD-TIMEOUT") ?? 0) / 1000;
    if (allowedMs < 0) throw new SpiFault("TKN-VAL-INV", "the time is negative", { token: "ZCOM-TKN-CMD-TIMEOUT" });
    const timeUp = Promise.withResolvers<undefined>();
    const timer = allowedMs > 0
      ? clock.after(Math.min(allowedMs, LONGEST_TIMEOUT_MS), () => timeUp.resolve(undefined))
      : undefined;
    try {
      return await this.#eachObject(header, message, scope, timeUp.promise);
    } finally {
      timer?.cancel();
    }
  }

  async #eachObject(
    header: Command,
    message: Uint8Array,
    scope: Scope,
    timeUp: Promise<undefined>,
  ): Promise<SpiBuffer> {
    const { request } = scope;
    const continuation = new Continuation(header, request);
    const job = { header, message, scope, action: HANDLERS[header.command].prepare(scope) };
    const goesOnAfter = GOES_ON_AFTER[request.one("ZSPI-TKN-ALLOW-TYPE") ?? "NORM-ONLY"];
    const wantsNormal = request.one("ZSPI-TKN-RESPONSE-TYPE") !== "ERR-AND-WARN";
    const { sensitive } = COMMANDS[header.command];
    const response = new ResponseBuilder(header);
    const remaining = scope.subjects.filter((subject) => keyOf(subject) > continuation.after);
    const contextBytes = remaining.reduce((most, subject) => Math.max(most, contextSize(keyOf(subject))), 0);
    const stopAfter = (index: number) => response.finish(continuation.tokenAfter(keyOf(remaining[index])));
    for (const [index, subject] of remaining.entries()) {
      if (response.isFull) return stopAfter(index - 1);
      await this.letLinesRun();
      const isLast = index === remaining.length - 1;
      const reserved = isLast ? 0 : contextBytes;
      // It never rejects: the records of the objects already done must not be lost.
      const attempt = (kind: Step["kind"]) =>
        this.#take(job, kind, subject).catch((error) => this.#outcomeOf(error, subject));
      // A command that changes something is done only if its largest possible record fits in the response.
      const preview = await attempt(sensitive ? "sample" : "action");
      const shapes = sensitive ? [preview, LARGEST_ERROR] : wantsNormal || preview.fault ? [preview] : [];
      const room = Math.min(...shapes.map((shape) => response.roomBeside(subject, shape, reserved)));
      let outcome: Outcome | undefined = preview;
      if (!response.admits(room, sensitive || Boolean(preview.fault))) {
        if (!response.isEmpty) return stopAfter(index - 1);
        outcome = {
          fault: new SpiFault("NO-MEM-SPACE", `the record needs a buffer of ${response.limit - room} bytes`),
        };
      } else if (sensitive) outcome = await Promise.race([attempt("action"), timeUp]);
      const isLate = !outcome;
      outcome ??= { fault: new SpiFault("CMD-ACCEPTED", "the time is up, and the command is still running") };
      if (wantsNormal || outcome.fault) response.add(subject, outcome, reserved);
      if (!goesOnAfter.includes(severityOf(outcome))) break;
      if (isLate && !isLast) return stopAfter(index);
    }
    return response.finish();
  }

  /** A long listing or script is all computation, and would otherwise hold up every line's replies and timers. */
  async letLinesRun(): Promise<void> {
    const { clock } = this.gateway;
    if (clock.now() - (this.#busySince ??= clock.now()) < SLICE_MS) return;
    await new Promise<void>((resolve) => clock.after(0, resolve));
    this.#busySince = clock.now();
  }

  #take({ header: { command }, message, scope, action }: Job, kind: Step["kind"], subject: Subject): Promise<Outcome> {
    const here = async () => {
      if (command !== "ADD") this.#objects.checkExists(subject);
      return kind === "action" ? await action(subject) : { data: HANDLERS[command].sample?.(scope, subject) };
    };
    const needsOwner = isOfLine(subject.type) && command !== "LISTOBJECTS" && maySee(this.principal, subject.name);
    if (!this.relay || !needsOwner) return here();
    const onlyReads = kind === "sample" || !COMMANDS[command].sensitive;
    return this.relay({ kind, name: subject.name }, { command: message, onlyReads, here });
  }

  #outcomeOf(error: unknown, subject: Subject): Outcome {
    if (error instanceof SpiFault) return { fault: error };
    if (error instanceof Refusal) return { fault: faultOf(error, this.#objects.stateOf(subject)) };
    this.gateway.events.raise("internalError", isOfLine(subject.type) ? subject : undefined, messageOf(error));
    return { fault: new SpiFault("FS-ERR", "an internal error; see the event log", { nested: ERROR.HANDLER_FAILED }) };
  }
}

/** The response to a binary buffer that cannot be decoded. It repeats the header, if that much is sound. */
export function refuseBytes(message: Uint8Array, fault: unknown): Uint8Array<ArrayBuffer> {
  if (!(fault instanceof SpiFault)) throw fault;
  let header: Header = { command: 0 };
  try {
    header = { ...decodeHeader(message), bufferLength: undefined };
  } catch {
    // The fault says what is wrong with it.
  }
  return encode(refusalOf(header, fault));
}

/** The response to a JSON buffer that cannot be encoded. A command or object type that is unknown is repeated as given. */
export function refuseJson({ command, objectType = "NULL", maxResponses = 0 }: Header, fault: unknown): SpiBuffer {
  if (!(fault instanceof SpiFault)) throw fault;
  const { tokens } = decode(encode(refusalOf({ command: 0, maxResponses: Math.sign(maxResponses) }, fault)));
  let header: Header = { command, objectType, maxResponses };
  try {
    header = decodeHeader(encode(header));
  } catch {
    // The fault says what is wrong with it.
  }
  return { ...header, serverVersion: SERVER_VERSION, tokens };
}
