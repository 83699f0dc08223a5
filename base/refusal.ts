import { ERROR, type ErrorNumber, Refusal } from "./errors.ts";

/** Why a management command was turned down, and the Guardian number that REST reports for it. */
const COMMAND_FAULTS = {
  "bad-name": ERROR.BAD_NAME,
  "not-found": ERROR.NO_SUCH_LINE,
  "exists": ERROR.IN_USE,
  "in-use": ERROR.IN_USE,
  "wrong-state": ERROR.WRONG_STATE,
  "unknown-key": ERROR.BAD_PARAMETER,
  "missing-key": ERROR.MISSING_PARAMETER,
  "bad-value": ERROR.BAD_PARAMETER,
  "port-held": ERROR.IN_USE,
  "port-unusable": ERROR.BAD_PARAMETER,
  "port-absent": ERROR.LINE_DOWN,
  "not-permitted": ERROR.NOT_PERMITTED,
  "limit": ERROR.NO_ROOM,
  "trace-running": ERROR.WRONG_STATE,
  "no-trace": ERROR.WRONG_STATE,
} as const satisfies Record<string, ErrorNumber>;

export type CommandFault = keyof typeof COMMAND_FAULTS;

/** A refused command, which changed nothing. `key` is the attribute or field at fault, as a dotted path. */
export class CommandRefusal extends Refusal {
  constructor(readonly fault: CommandFault, readonly reason: string, readonly key?: string) {
    super(COMMAND_FAULTS[fault], key ? `${key}: ${reason}` : reason);
  }
}

/** A call refused because of the operation that holds the line. */
export class BusyRefusal extends Refusal {
  constructor(
    error: typeof ERROR.OPERATION_PENDING | typeof ERROR.LINE_BUSY,
    message: string,
    readonly operationId: string,
  ) {
    super(error, message);
  }
}

/** An Idempotency-Key came back with another request. */
export class KeyReuseRefusal extends Refusal {
  constructor() {
    super(ERROR.BAD_PARAMETER, "this Idempotency-Key was used for a different request");
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Quotes a user's text for a message, at a bounded length. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}...` : text);
}
