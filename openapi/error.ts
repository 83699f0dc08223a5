import type { Schemas } from "./types.ts";

export interface Failure {
  readonly status?: number;
  readonly problem?: Schemas["Problem"];
  readonly inDoubt: boolean;
  readonly cause?: unknown;
}

/** The gateway refused a request, or did not answer it. What happens on a line is a result, and is never thrown. */
export class LinegateError extends Error {
  override readonly name = "LinegateError";
  /** Of the HTTP answer, if one came. */
  readonly status: number | undefined;
  /** The gateway's refusal. Its `error` is Guardian's number. */
  readonly problem: Schemas["Problem"] | undefined;
  /** The request may have taken effect all the same, so making it anew could double a message. */
  readonly inDoubt: boolean;

  constructor(message: string, { status, problem, inDoubt, cause }: Failure) {
    super(message, cause === undefined ? undefined : { cause });
    this.status = status;
    this.problem = problem;
    this.inDoubt = inDoubt;
  }
}

export function isRefusal(thrown: unknown, error: number): boolean {
  return thrown instanceof LinegateError && thrown.problem?.error === error;
}

/** For a failure that came after the gateway had taken the request on. */
export function inDoubt(thrown: unknown): unknown {
  if (!(thrown instanceof LinegateError)) return thrown;
  return new LinegateError(thrown.message, { ...thrown, cause: thrown.cause, inDoubt: true });
}
