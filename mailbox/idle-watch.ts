/**
 * When a mailbox's call is over: the far end has gone, or no message has passed for `idleMs`.
 *
 * Polls, refused bids and noise keep no call up. An exchange that has begun gets time to finish, and a bid that comes
 * after the decision gets no answer, so its sender keeps its message.
 */
import type { ModemCall } from "../drivers/port.ts";
import type { LineSettings } from "../lines/config/attribute.ts";
import { MODEM_DEFAULTS } from "../lines/config/modem-options.ts";
import { maxTransfer } from "../protocols/protocol.ts";
import { PROTOCOLS } from "../protocols/registry.ts";
import { wireTimeMs } from "../protocols/settings.ts";
import type { CourierParts } from "./courier.ts";

/** How often a call that is past its time, and busy, is looked at. */
const LOOK_EVERY_MS = 100;

/** The largest block, and the time that each end may take to give up. */
export function longestExchangeMs(settings: LineSettings): number {
  return wireTimeMs(settings, maxTransfer(settings)) + 2 * (settings.retries + 2) * settings.timeoutMs;
}

export class IdleWatch {
  /** Why this has stopped the courier, if it has. */
  ending: "far end" | "idle" | undefined;
  /** When the call began, or output was last seen to be on the wire behind a terminal server. */
  #busyAt: number;

  constructor(private readonly call: ModemCall, private readonly parts: CourierParts) {
    this.#busyAt = parts.calls.clock.now();
  }

  get #idleMs(): number {
    return this.parts.line.settings.modem?.idleMs ?? MODEM_DEFAULTS.idleMs;
  }

  /** Stops the courier if the call is over. Gives the time until it may be. */
  look(): number {
    const { call, parts: { calls, line } } = this;
    if (call.state !== "connected") return this.#stop("far end");
    const overdueMs = calls.clock.now() - this.#lastMessageAt() - this.#idleMs;
    if (overdueMs < 0) return Math.ceil(-overdueMs);
    const longestMs = longestExchangeMs(line.settings);
    if (overdueMs >= longestMs || !this.#isBusy) this.#stop("idle");
    // A far end can put a block off with WACK for ever.
    if (overdueMs < 2 * longestMs) return LOOK_EVERY_MS;
    if (!calls.aborted) queueMicrotask(() => calls.abort());
    return Infinity;
  }

  #stop(ending: "far end" | "idle"): number {
    const { calls } = this.parts;
    if (calls.stopping) return Infinity;
    this.ending = ending;
    calls.stop();
    return Infinity;
  }

  #lastMessageAt(): number {
    const { call, parts: { calls, line } } = this;
    const isUnframed = line.input.goesToConsumer;
    const lagMs = isUnframed ? calls.open.session.lagMs() : 0;
    if (lagMs > 0) this.#busyAt = calls.clock.now() + lagMs;
    return Math.max(this.#busyAt, calls.blockAt, isUnframed ? call.heardAt : -Infinity);
  }

  get #isBusy(): boolean {
    const { call, parts: { calls, line, outbox } } = this;
    if (outbox.depth.outbox > 0 || calls.lineState === "READ" || calls.lineState === "WRITE") return true;
    const quietMs = Math.min(calls.settings.timeoutMs, this.#idleMs);
    return !PROTOCOLS[line.settings.protocol].multipoint && calls.clock.now() - call.heardAt < quietMs;
  }
}
