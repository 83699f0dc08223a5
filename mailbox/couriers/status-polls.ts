/**
 * A 3270 that has status to report answers every select with RVI, until a specific poll has fetched that status. So a
 * station that does this is not selected again before it has had that poll.
 */
import { ERROR } from "../../base/errors.ts";
import type { LineSettings } from "../../lines/config/attribute.ts";
import { firstSpecificPoll } from "../addresses.ts";
import type { Queues } from "../queues.ts";
import type { Verdict } from "../verdict.ts";

export interface StatusPoll {
  /** The select address that got RVI. */
  readonly address: string;
  /** That of its specific poll. */
  readonly entry: number;
}

export class StatusPolls {
  /** The stations whose last select got RVI. */
  readonly #notReady = new Set<string>();

  constructor(private readonly settings: LineSettings, private readonly queues: Queues) {}

  /** The first RVI only announces status, and uses up no try. One that follows it shows a device that is not ready. */
  excusesRvi(address: string): boolean {
    return this.settings.mailbox?.specificPoll !== undefined && !this.#notReady.has(address);
  }

  turnEnded(address: string, { arrived, error }: Verdict): void {
    if (!this.settings.mailbox?.specificPoll) return;
    if (arrived !== "not" || error !== ERROR.RVI_RECEIVED) return void this.#notReady.delete(address);
    this.#notReady.add(address);
    this.queues.suspended.add(address);
  }

  /** The poll that has waited longest. */
  get owed(): StatusPoll | undefined {
    const [address] = this.queues.suspended;
    if (address === undefined) return undefined;
    return { address, entry: firstSpecificPoll(this.settings) + this.settings.mailbox!.select!.indexOf(address) };
  }

  made({ address }: StatusPoll): void {
    this.queues.suspended.delete(address);
  }

  /** The next courier may have other lists. A station that still has status will tell it so. */
  close(): void {
    this.queues.suspended.clear();
  }
}
