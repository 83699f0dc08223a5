import { ERROR, type ErrorNumber } from "../base/errors.ts";

/** How one try at a message ended. */
export interface Verdict {
  /** `not` is certain, and so is `never`, which trying again would not change. */
  readonly arrived: "yes" | "not" | "never" | "maybe";
  readonly error: ErrorNumber;
  readonly detail?: string;
  /** A try that the line itself prevented uses up none of the message's. */
  readonly counts: boolean;
}

/** Of a try whose end nobody saw. */
export const CUT_OFF: Verdict = {
  arrived: "maybe",
  error: ERROR.HANDLER_FAILED,
  detail: "the gateway stopped while sending it",
  counts: true,
};
