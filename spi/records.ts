/** Response records, and the error lists in them. */
import type { Refusal } from "../base/errors.ts";
import { type CommandFault, CommandRefusal } from "../base/refusal.ts";
import { ATTRIBUTES } from "../lines/config/attributes.ts";
import type { AttributeName } from "../lines/config/attribute.ts";
import { SpiFault, type Token, tokenIf } from "./buffer.ts";
import { attributeToken } from "./catalogue.ts";
import { displayName } from "./names.ts";
import { ERROR_ROWS, type ErrorName, type ErrorRow, type ObjectType } from "./numbers.ts";
import { codeOf, ssidFor } from "./values.ts";

/** The most bytes in a record's message or notice. */
export const TEXT_LIMIT = 400;

/** What a record is about. */
export interface Subject {
  readonly type: ObjectType;
  /** Without its prefix. Empty for the NULL object. */
  readonly name: string;
}

/** How a command ended for one object. */
export interface Outcome {
  readonly data?: readonly Token[];
  /** An error or a warning. */
  readonly fault?: SpiFault;
  readonly notice?: string;
}

const ERRORS_OF_FAULTS: Readonly<Record<CommandFault, ErrorName>> = {
  "bad-name": "OBJNAME-INV",
  "not-found": "OBJ-NOT-FOUND",
  "exists": "OBJ-ALRDY-DEF",
  "in-use": "IN-USE",
  "wrong-state": "CMD-INV-IN-SUMSTATE",
  "unknown-key": "TKN-CODE-INV",
  "missing-key": "TKN-REQ",
  "bad-value": "TKN-VAL-INV",
  "port-held": "FS-ERR",
  "port-unusable": "FS-ERR",
  "port-absent": "FS-ERR",
  "not-permitted": "SECUR-VIOL",
  "limit": "MAX-LIMIT-EXCEEDED",
  "trace-running": "TRACE-RUNNING",
  "no-trace": "NO-TRACE",
};

/** `state` is the object's OBJSTATE token. */
export function faultOf(refusal: Refusal, state: readonly Token[]): SpiFault {
  const error = refusal instanceof CommandRefusal ? ERRORS_OF_FAULTS[refusal.fault] : "FS-ERR";
  if (error === "FS-ERR") return new SpiFault(error, refusal.message, { nested: refusal.error });
  if (error === "CMD-INV-IN-SUMSTATE") return new SpiFault(error, refusal.message, { tokens: state });
  const key = (refusal as CommandRefusal).key?.split(".")[0] ?? "";
  const token = Object.hasOwn(ATTRIBUTES, key) ? attributeToken(key as AttributeName) : undefined;
  return new SpiFault(error, refusal.message, { token });
}

export function severityOf({ fault }: Outcome): "normal" | "warning" | "error" {
  return !fault ? "normal" : (ERROR_ROWS[fault.error] as ErrorRow).warning ? "warning" : "error";
}

/** At most `limit` bytes of it, with an ellipsis if it was cut. Undefined if there is no room. */
export function cutText(text: string | undefined, limit: number): string | undefined {
  if (text === undefined || limit < 8) return undefined;
  const bytes = new TextEncoder().encode(text);
  // A streaming decoder holds back a character that was cut in two.
  const kept = new TextDecoder().decode(bytes.subarray(0, bytes.length > limit ? limit - 3 : limit), { stream: true });
  return bytes.length > limit ? `${kept}...` : kept;
}

function errorToken(error: ErrorName | number): Token[] {
  const { subsystem, number } = typeof error === "number"
    ? { subsystem: "ZFIL" as const, number: error }
    : ERROR_ROWS[error];
  return tokenIf("ZSPI-TKN-ERROR", { subsystem: ssidFor(subsystem), number });
}

function errorList({ error, message, detail }: SpiFault, identity: Token[], textLimit: number): Token {
  const { token, index = 1, nested, tokens = [] } = detail;
  const isNameable = token !== undefined && codeOf(token) !== undefined;
  return {
    name: "ZSPI-TKN-ERRLIST",
    tokens: [
      ...errorToken(error),
      ...identity,
      ...tokens,
      ...tokenIf("ZSPI-TKN-PARM-ERR", isNameable ? { token, index, offset: 0 } : undefined),
      ...tokenIf("ZENV-TKN-MESSAGE", cutText(message, textLimit)),
      ...nested === undefined ? [] : [{ name: "ZSPI-TKN-ERRLIST", tokens: errorToken(nested) }],
    ],
  };
}

/** One record's tokens. It has one text at most, which is cut to `textLimit` bytes. */
export function recordOf(subject: Subject | undefined, outcome: Outcome, textLimit = TEXT_LIMIT): Token[] {
  const { data = [], fault, notice } = outcome;
  const identity = [
    ...tokenIf("ZCOM-TKN-OBJTYPE", subject?.type),
    ...tokenIf("ZCOM-TKN-OBJNAME", subject?.name ? displayName(subject.type, subject.name) : undefined),
  ];
  return [
    ...tokenIf("ZSPI-TKN-RETCODE", severityOf(outcome) === "error" ? ERROR_ROWS[fault!.error].number : 0),
    ...identity,
    ...data,
    ...fault ? [errorList(fault, identity, textLimit)] : tokenIf("ZENV-TKN-NOTICE", cutText(notice, textLimit)),
  ];
}
