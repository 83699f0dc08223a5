import { posix } from "node:path";
import { CommandRefusal, quote } from "../base/refusal.ts";

const INSIDE_THE_PROCESS = /^(pty|virtual):\/\//i;

/** `*` stands for part of one name: it never crosses a `/`, nor in a network address a `.` or a `:`. */
function compile(pattern: string): RegExp {
  const isNetwork = pattern.includes("://");
  const parts = pattern.split("*").map((part) => RegExp.escape(part));
  return new RegExp(`^${parts.join(isNetwork ? "[\\w-]*" : "[^/]*")}$`, isNetwork ? "i" : "");
}

/** The devices and hosts that lines may use. With no pattern, any. `pty://` and `virtual://` reach nothing outside. */
export class PortPolicy {
  readonly #allowed: RegExp[];

  constructor(patterns: readonly string[]) {
    this.#allowed = patterns.map(compile);
  }

  allows(address: string): boolean {
    if (this.#allowed.length === 0 || INSIDE_THE_PROCESS.test(address)) return true;
    // Through a symbolic link, `..` can lead anywhere.
    if (!address.includes("://") && posix.normalize(address) !== address) return false;
    return this.#allowed.some((pattern) => pattern.test(address));
  }

  check(address: string, key: string): void {
    if (this.allows(address)) return;
    throw new CommandRefusal("not-permitted", `${quote(address)} is not on this gateway's allow-list of ports`, key);
  }
}
