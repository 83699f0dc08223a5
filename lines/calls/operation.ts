import { ERROR } from "../../base/errors.ts";
import type { Content, Payload } from "../../protocols/payload.ts";
import type { Call, Completion, LineState, Running } from "../../protocols/protocol.ts";

/** A READ, WRITE, WRITEREAD or CONTROL as its caller gives it. */
export type CallRequest =
  & { readonly tag?: number }
  & (
    | { readonly kind: "read"; readonly readCount?: number; readonly refuses?: boolean }
    | { readonly kind: "write"; readonly payload: Payload }
    | { readonly kind: "writeread"; readonly payload: Payload; readonly readCount?: number }
    | { readonly kind: "control"; readonly operation: number | string; readonly parameter?: number }
  );

export interface Outcome {
  readonly completion: Completion;
  readonly lineState: LineState;
  /** On a multipoint line, the entry in the MCW. */
  readonly entry?: number;
  /** The received message, taken apart. */
  readonly content?: Content;
}

/** A call that has started. It holds the line until its outcome has been handed over. */
export class Operation {
  outcome: Outcome | undefined;
  running: Running | undefined;

  constructor(readonly id: string, readonly kind: Call["kind"], public tag: number | undefined) {}

  /** A cancelled operation has nothing that could be lost, so it lets go of the line at once. */
  get holdsLine(): boolean {
    return this.outcome?.completion.error !== ERROR.CANCELLED;
  }
}
