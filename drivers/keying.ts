/** Half-duplex modems: wait for the far carrier to drop, raise RTS, wait for CTS, send, and drop RTS after the last bit. */
import type { Clock, Timer } from "../base/clock.ts";
import type { ModemSignals, PortFormat } from "./port.ts";
import type { Sent } from "./queued-port.ts";

const LOOK_EVERY_MS = 2;

export interface KeyedModem {
  /** What keying has learnt of the far end's carrier since the port was opened. */
  carrier?: "switched" | "steady";
  /** As they are now, which may be fresher than the port's `signals`. */
  readSignals(): Promise<ModemSignals>;
  /** Resolves when bytes that are sent next will follow the change. */
  setRts(up: boolean): Promise<unknown>;
  /** Calls `sent` once the last bit has left. */
  transmit(bytes: Uint8Array, sent: Sent): void;
}

/** Sends one transmission, keyed if the format asks for that. Returns what gives it up. */
export function sendKeyed(
  modem: KeyedModem,
  { keying }: PortFormat,
  clock: Clock,
  bytes: Uint8Array,
  sent: Sent,
): () => void {
  if (!keying) {
    modem.transmit(bytes, sent);
    return () => {};
  }
  const { awaitCarrierDrop, steadyCarrierMs, senseCts, dropRts, timeoutMs } = keying;
  let givenUp = false;
  let pause: Timer | undefined;

  async function comesAbout(isSo: (signals: ModemSignals) => boolean, limitMs = timeoutMs): Promise<boolean> {
    const deadline = clock.now() + limitMs;
    while (!isSo(await modem.readSignals())) {
      if (givenUp || clock.now() >= deadline) return false;
      await new Promise<void>((resolve) => pause = clock.after(LOOK_EVERY_MS, resolve));
    }
    return !givenUp;
  }

  async function lineIsFree(): Promise<boolean> {
    const mayBeSteady = steadyCarrierMs !== undefined && modem.carrier !== "switched";
    const limitMs = !mayBeSteady ? timeoutMs : modem.carrier === "steady" ? 0 : steadyCarrierMs;
    const hasDropped = await comesAbout(({ dcd }) => !dcd, limitMs);
    if (givenUp || !(hasDropped || mayBeSteady)) return false;
    modem.carrier = hasDropped ? "switched" : "steady";
    return true;
  }

  async function exchange(): Promise<string | undefined> {
    if (awaitCarrierDrop && !await lineIsFree()) return "the far end's carrier did not drop";
    await modem.setRts(true);
    if (senseCts && !await comesAbout(({ cts }) => cts)) {
      return "CTS did not follow RTS (for a cable without it, set ctsSense to false)";
    }
    if (givenUp) return;
    const failure = await new Promise<string | undefined>((resolve) => modem.transmit(bytes, resolve));
    return failure ??
      (senseCts && !(await modem.readSignals()).cts ? "CTS dropped during the transmission" : undefined);
  }

  void exchange().then((failure) => {
    if (givenUp) return;
    if (dropRts) void modem.setRts(false);
    sent(failure);
  });
  return () => {
    givenUp = true;
    pause?.cancel();
    if (dropRts) void modem.setRts(false);
  };
}
