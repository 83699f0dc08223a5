import type { Link } from "./protocol.ts";

/** The retry counter of one phase of a call: a step is tried 1 + `left` times. */
export class Retries {
  constructor(private left: number, private readonly link: Pick<Link, "count">) {}

  /** Takes one retry and counts it in the statistics. False when none is left. */
  take(): boolean {
    if (this.left === 0) return false;
    this.left--;
    this.link.count("retries");
    return true;
  }
}
