/**
 * What becomes of the results that an open has not collected when it goes, and its partner stays. They pass to the
 * partner, whose next READ would otherwise acknowledge a block that nobody has seen, or skip one that nobody repeats.
 */
import { ERROR } from "../../base/errors.ts";
import { type Call, MODEM_CONTROLS } from "../../protocols/protocol.ts";
import { PROTOCOLS } from "../../protocols/registry.ts";
import type { Settings } from "../../protocols/settings.ts";
import { Operation, type Outcome } from "./operation.ts";

/** A result that tells of input. That of a write is of use only to the caller, who knows what it wrote. */
export function isInheritable({ kind, outcome, holdsLine }: Operation): boolean {
  if (!outcome) return false;
  return outcome.completion.message !== undefined || (kind === "read" && holdsLine);
}

/** It waits for the next READ, and holds the line against writes only: an application may begin afresh with CONTROL. */
export class InheritedOperation extends Operation {
  /** It has input that the far end will not send again. */
  #isOnlyCopy: boolean;

  constructor(id: string, original: Operation) {
    super(id, original.kind, original.tag);
    const { completion, lineState } = this.outcome = original.outcome!;
    this.#isOnlyCopy = original instanceof InheritedOperation
      ? original.#isOnlyCopy
      : completion.message !== undefined && lineState !== "READ";
  }

  override get holdsLine(): boolean {
    return true;
  }

  /** Whether a CONTROL that has just ended makes this result void, since the far end still has the block. */
  isVoidedBy(
    { operation }: Call & { kind: "control" },
    { completion, lineState }: Outcome,
    settings: Settings,
  ): boolean {
    if (operation === MODEM_CONTROLS.connect || operation === MODEM_CONTROLS.dtr) return false;
    if (PROTOCOLS[settings.protocol].refusingControls?.includes(operation)) {
      return !this.#isOnlyCopy && completion.error === ERROR.OK && lineState !== "READ";
    }
    // WACK accepts a block, and so does EOT on TINET.
    this.#isOnlyCopy ||= this.outcome!.completion.message !== undefined;
    return false;
  }
}
