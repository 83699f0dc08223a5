/**
 * The start of a connection. A raw port would pass all that we say to its device, so we say three bytes, and the rest
 * only once the server has shown that it speaks Telnet. Where it never has, most later tries only listen.
 */
import type { Timer } from "../../base/clock.ts";
import { PortError, type PortOptions } from "../port.ts";
import { NEGOTIATION_BYTES } from "./telnet.ts";

export const ANSWER_MS = 3000;
/** A Telnet server that never speaks first may have been hung, so it is asked again after this long. */
export const ASK_AGAIN_MS = 300_000;

class NoTelnet extends PortError {
  constructor(address: string, readonly askedAt: number) {
    super("absent", `${address} does not answer as a Telnet server does: for a raw port, use tcp://`);
  }
}

export class Greeting {
  readonly #outcome = Promise.withResolvers<void>();
  readonly #timer: Timer;
  #unsent: Uint8Array;

  constructor(
    address: string,
    requests: Uint8Array,
    private readonly send: (bytes: Uint8Array) => void,
    { clock, lastFailure }: PortOptions,
  ) {
    const mustListen = lastFailure instanceof NoTelnet && clock.now() - lastFailure.askedAt < ASK_AGAIN_MS;
    const askedAt = mustListen ? lastFailure.askedAt : clock.now();
    this.#timer = clock.after(ANSWER_MS, () => this.fail(new NoTelnet(address, askedAt)));
    this.#unsent = requests.subarray(mustListen ? 0 : NEGOTIATION_BYTES);
    if (!mustListen) send(requests.subarray(0, NEGOTIATION_BYTES));
  }

  /** Resolves once the server has been heard and has all of our requests. Rejects with a `PortError`. */
  get answered(): Promise<void> {
    return this.#outcome.promise;
  }

  heardTelnet(): void {
    this.#timer.cancel();
    if (this.#unsent.length > 0) this.send(this.#unsent);
    this.#unsent = new Uint8Array();
    // A refusal in the same breath comes first.
    queueMicrotask(this.#outcome.resolve);
  }

  /** Does nothing once the server has answered. */
  fail(error: PortError): void {
    this.#timer.cancel();
    this.#outcome.reject(error);
  }
}
