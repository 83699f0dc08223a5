/**
 * The card that goes first on each connection. It is in no outbox, and may hold a password, so nothing that this file
 * raises or throws quotes it.
 */
import type { Clock } from "../base/clock.ts";
import { type ErrorNumber, ERRORS, Refusal } from "../base/errors.ts";
import { CommandRefusal } from "../base/refusal.ts";
import type { Port } from "../drivers/port.ts";
import type { LineSettings } from "../lines/config/attribute.ts";
import type { Payload } from "../protocols/payload.ts";
import { backoffAfter } from "./backoff.ts";
import type { MailboxLine } from "./mailbox-line.ts";
import { firstBlockOf } from "./outgoing-file.ts";

/** Refuses a sign-on that is not one record that the line can send. */
export function checkSignOn(settings: LineSettings): void {
  const text = settings.mailbox?.signOn;
  if (text === undefined) return;
  const refusal = (reason: string) => new CommandRefusal("bad-value", reason, "mailbox.signOn");
  if (text.includes("\n")) throw refusal("must be one line");
  try {
    firstBlockOf({ text }, settings);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const column = /column \d+/.exec(error.message)?.[0];
    throw refusal(column ? `${column} is past the card's end, or holds what the line cannot send` : error.message);
  }
}

/** It outlives the couriers, since an alteration starts a new courier on the same connection. */
export class SignOn {
  /** The card that the far end has acknowledged on this connection. */
  #acknowledged: string | undefined;
  #seen: { port?: Port; isConnected: boolean; dsr: boolean } = { isConnected: false, dsr: false };
  #failures = 0;
  #notBefore = 0;

  constructor(private readonly line: MailboxLine, private readonly clock: Clock) {}

  get #card(): string | undefined {
    return this.line.settings.mailbox?.signOn;
  }

  /** Whether a WRITE would go at once, without waiting for a call or a caller. */
  get #isConnected(): boolean {
    const { connection, settings: { switched, dsrSense } } = this.line;
    if (!connection?.port || connection.port.awaitingCaller) return false;
    return !switched || (connection.dtr && (connection.port.signals.dsr || !dsrSense));
  }

  /** No file may go before it. */
  get isOwed(): boolean {
    if (this.#card === undefined) return false;
    this.noteConnection();
    return this.#card !== this.#acknowledged;
  }

  /** To be called when the port or its signals change, or a connection that ends and comes back would go unseen. */
  noteConnection(): void {
    const port = this.line.connection?.port;
    const [before, now] = [this.#seen, { port, isConnected: this.#isConnected, dsr: port?.signals.dsr ?? false }];
    this.#seen = now;
    const hasEnded = now.port !== before.port || (before.isConnected && !now.isConnected) || (before.dsr && !now.dsr);
    if (hasEnded) [this.#acknowledged, this.#failures, this.#notBefore] = [undefined, 0, 0];
  }

  /** With no connection it waits for a file to be due, since it is no reason by itself to make a call. */
  untilDueMs(untilFileMs: number): number {
    return Math.max(this.#notBefore - this.clock.now(), this.#isConnected ? 0 : untilFileMs);
  }

  /** The card's one block, and what to call once that is acknowledged. */
  begin(): { payload: Payload; acknowledged(): void } {
    const text = this.#card;
    const acknowledged = () => [this.#acknowledged, this.#failures] = [text, 0];
    return { payload: firstBlockOf({ text }, this.line.settings), acknowledged };
  }

  failed(error: ErrorNumber): void {
    this.#notBefore = this.clock.now() + backoffAfter(++this.#failures);
    if (this.#failures > 1) return;
    const cause = `error ${error}, ${ERRORS[error].name}`;
    this.line.raise("signOnFailed", `the sign-on was not acknowledged (${cause}), and files wait until it is`, {
      error,
    });
  }
}
