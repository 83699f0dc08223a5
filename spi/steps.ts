/** A command's work on one line, in the form in which it goes to the node that has the line. */
import { canonicalName } from "../lines/config/names.ts";
import { type FaultDetail, SpiFault } from "./buffer.ts";
import type { ErrorName } from "./numbers.ts";
import type { Outcome } from "./records.ts";

/** On `/v1/spi` between nodes: take only this step of the command. */
export const STEP_HEADER = "linegate-spi-step";

export interface Step {
  /** `sample` changes nothing, and gives a record as large as that of `action`. */
  readonly kind: "sample" | "action";
  readonly name: string;
}

/** Takes the step on the line's node. `command` is the whole buffer, and `here` takes the step on this one. */
export type Relay = (
  step: Step,
  work: { readonly command: Uint8Array; readonly onlyReads: boolean; here(): Promise<Outcome> },
) => Promise<Outcome>;

type OutcomeJson = Omit<Outcome, "fault"> & { fault?: { error: ErrorName; message: string; detail: FaultDetail } };

export function writeStep({ kind, name }: Step): string {
  return `${kind} ${name}`;
}

export function readStep(text: string): Step {
  const [kind, name = ""] = text.split(" ");
  return { kind: kind === "action" ? kind : "sample", name: canonicalName(name) };
}

export function outcomeToJson({ fault, ...rest }: Outcome): OutcomeJson {
  return { ...rest, fault: fault && { error: fault.error, message: fault.message, detail: fault.detail } };
}

export function outcomeFromJson({ fault, ...rest }: OutcomeJson): Outcome {
  return { ...rest, fault: fault && new SpiFault(fault.error, fault.message, fault.detail) };
}
