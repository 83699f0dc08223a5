/** What a try at sending makes of a message. */
import { ERROR, type ErrorNumber } from "../base/errors.ts";
import type { MailboxOptions } from "../lines/config/mailbox-options.ts";
import type { OutboxRow } from "../store/line-store.ts";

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

export function afterTry(row: OutboxRow, verdict: Verdict, options: MailboxOptions): OutboxRow {
  const { arrived, error, detail, counts } = verdict;
  const tries = row.tries + Number(counts);
  const doubted = Number(row.doubted || arrived === "maybe");
  const resendsInDoubt = Boolean(row.resend_in_doubt ?? options.resendInDoubt);
  const goesAgain = tries < options.maxTries && (arrived === "not" || (arrived === "maybe" && resendsInDoubt));
  const state = arrived === "yes" ? "delivered" : goesAgain ? "queued" : doubted ? "in-doubt" : "failed";
  return { ...row, state, tries, doubted, error, detail: detail ?? null, finished_at: goesAgain ? null : Date.now() };
}
