/**
 * The calls of a mailbox that has a modem. Each call gets a courier and a station of its own, so nothing that was owed
 * to one caller is said to the next. A message stays `queued` until there is a call, so no dial can put it in doubt.
 */
import type { Clock } from "../base/clock.ts";
import { ERROR, Refusal } from "../base/errors.ts";
import type { ModemCall } from "../drivers/port.ts";
import { MODEM_DEFAULTS } from "../lines/config/modem-options.ts";
import { PROTOCOLS } from "../protocols/registry.ts";
import { type Courier, type CourierParts, RETRY_MS } from "./courier.ts";
import { IdleWatch, longestExchangeMs } from "./idle-watch.ts";
import type { MailboxLine } from "./mailbox-line.ts";
import type { OutboxRow } from "./outbox-rows.ts";

/** Before a modem that has failed is set to answer again. */
const MODEM_FAULT_PAUSE_MS = 5000;

/** It outlives the couriers, so that altering or restarting the line cuts no pause short. */
export class DialUp {
  #pause: { readonly dial: string | undefined; readonly from: number } | undefined;
  #hasDialled = false;
  /** A try that has been used, and that the store does not have yet. Nothing is dialled until it has. */
  #usedTry: { readonly row: OutboxRow; readonly detail: string } | undefined;
  /** Until then the far end may still be in the exchange that the last call's end broke off. */
  #waryUntil = -Infinity;

  constructor(private readonly line: MailboxLine, private readonly clock: Clock) {}

  get #dial(): string | undefined {
    return this.line.settings.modem?.dial;
  }

  get #call(): ModemCall | undefined {
    const port = this.line.connection?.port;
    return this.line.state === "STARTED" && !port?.awaitingCaller ? port?.call : undefined;
  }

  /** Makes or awaits one call, and has a courier work it. Closing the open then hangs up. */
  async run(parts: CourierParts, createCourier: (parts: CourierParts) => Courier): Promise<void> {
    while (!parts.calls.stopping) {
      const call = await this.#awaitReasonToCall(parts);
      if (!call) return;
      const row = this.#dial === undefined ? undefined : parts.outbox.nextDue();
      await this.#connect(call, parts);
      if (call.state === "connected") return await this.#work(call, row, parts, createCourier);
      if (call.isCalling) return;
      this.#noteFailure(call, row);
      await this.#storeUsedTry(parts);
    }
  }

  async #awaitReasonToCall(parts: CourierParts): Promise<ModemCall | undefined> {
    const { calls, outbox, recoveryFlags } = parts;
    let isRecovered = false;
    while (!calls.stopping) {
      isRecovered ||= await outbox.recover(recoveryFlags.doubting).then(() => true, () => false);
      await this.#storeUsedTry(parts);
      const waitMs = !isRecovered || this.#usedTry ? RETRY_MS : this.#call ? this.#untilCallMs(parts) : Infinity;
      if (waitMs <= 0 && !calls.stopping) return this.#call;
      await this.#idle(Math.ceil(waitMs), parts);
    }
  }

  /** With no courier running, a full disk is tried from here. */
  async #idle(ms: number, { calls, intake }: CourierParts): Promise<void> {
    const probes = intake.diskIsFull && !this.line.input.goesToConsumer;
    await calls.idle(probes ? Math.min(ms, RETRY_MS) : ms);
    if (probes) await intake.probeDisk();
  }

  #untilCallMs({ outbox }: CourierParts): number {
    const [dial, now] = [this.#dial, this.clock.now()];
    // An earlier run may have dialled for it just now.
    const hasFailedBefore = !this.#hasDialled && outbox.nextDue()?.error === ERROR.MODEM_ERROR;
    if (hasFailedBefore && dial !== undefined) this.#pause ??= { dial, from: now };
    const { redialMs = MODEM_DEFAULTS.redialMs } = this.line.settings.modem ?? {};
    const pauseMs = dial === undefined ? MODEM_FAULT_PAUSE_MS : redialMs;
    const pausedUntil = this.#pause && this.#pause.dial === dial ? this.#pause.from + pauseMs : -Infinity;
    return Math.max(pausedUntil, dial === undefined ? now : outbox.queues.dueAt()) - now;
  }

  /** Returns when the call is up or has failed, or is no longer wanted. */
  async #connect(call: ModemCall, parts: CourierParts): Promise<void> {
    const { calls, outbox } = parts;
    const isWanted = () => !calls.stopping && (this.#dial === undefined || outbox.depth.outbox > 0);
    this.#hasDialled = true;
    call.connect();
    while (call.isCalling && isWanted()) await this.#idle(Infinity, parts);
  }

  #noteFailure(call: ModemCall, row: OutboxRow | undefined): void {
    const isPortsFault = call !== this.#call;
    // A caller who gave up is no reason to miss the next.
    if (this.#dial !== undefined || (call.failure?.of === "modem" && !isPortsFault)) this.#beginPause();
    if (row && !isPortsFault) this.#usedTry = { row, detail: call.reason ?? "the dial failed" };
  }

  #beginPause(): void {
    this.#pause = { dial: this.#dial, from: this.clock.now() };
  }

  async #storeUsedTry({ outbox }: CourierParts): Promise<void> {
    if (!this.#usedTry) return;
    const { row, detail } = this.#usedTry;
    try {
      await outbox.useTry(row, { arrived: "not", error: ERROR.MODEM_ERROR, detail, counts: true });
      this.#usedTry = undefined;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    }
  }

  async #work(
    call: ModemCall,
    row: OutboxRow | undefined,
    parts: CourierParts,
    createCourier: (parts: CourierParts) => Courier,
  ): Promise<void> {
    const { line, clock } = this;
    const { calls, intake, outbox, recoveryFlags: { receiving, sending } } = parts;
    const deliveredBefore = outbox.deliveredCount;
    const isRestart = receiving.isSet || sending.isSet || clock.now() < this.#waryUntil;
    const idleWatch = new IdleWatch(call, parts);
    {
      using _ = calls.watch(() => idleWatch.look());
      await createCourier({ ...parts, isRestart }).run();
    }
    const [isCutOff, wasStopped] = [call.state !== "connected", idleWatch.ending === undefined];
    if (!line.input.goesToConsumer) await intake.endTransmission();
    if (!isCutOff) await this.#sayGoodbye(call, parts);
    const recoveryMs = longestExchangeMs(line.settings);
    if (isCutOff && calls.lineState !== "DISCONNECT") this.#waryUntil = clock.now() + recoveryMs;
    for (const flag of [receiving, sending]) flag.clear(recoveryMs);
    // Without this, a far end that answers and takes nothing would be called without end.
    if (!row || wasStopped || outbox.deliveredCount > deliveredBefore) return;
    this.#beginPause();
    const cause = isCutOff ? call.reason : "the call was idle";
    if (call === this.#call) this.#usedTry = { row, detail: `the call ended before it was sent: ${cause}` };
  }

  /** DLE EOT, on a protocol that has it. */
  async #sayGoodbye(call: ModemCall, { calls }: CourierParts): Promise<void> {
    const hasGoodbye = "disconnect" in PROTOCOLS[calls.settings.protocol].controls;
    if (hasGoodbye && call.state === "connected") await calls.control("disconnect");
  }
}
