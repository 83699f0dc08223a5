import { type ErrorNumber, Refusal } from "./errors.ts";

/** Why a management command was turned down, and the Guardian number that REST reports for it. */
const COMMAND_FAULTS = {
  "bad-name": 13,
  "not-found": 14,
  "exists": 12,
  "in-use": 12,
  "wrong-state": 160,
  "unknown-key": 590,
  "missing-key": 29,
  "bad-value": 590,
  "port-held": 12,
  "port-unusable": 590,
  "port-absent": 66,
  "not-permitted": 48,
  "limit": 33,
  "trace-running": 160,
  "no-trace": 160,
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
  constructor(error: 27 | 28, message: string, readonly operationId: string) {
    super(error, message);
  }
}

/** An Idempotency-Key came back with another request. */
export class KeyReuseRefusal extends Refusal {
  constructor() {
    super(590, "this Idempotency-Key was used for a different request");
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Quotes a user's text for a message, at a bounded length. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}...` : text);
}
