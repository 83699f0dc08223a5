/** Keeps a node off the wire of a line that may be another's. */
import type { Clock } from "../../base/clock.ts";
import { type OpenPort, type Port, PortError, type PortListener } from "../../drivers/port.ts";

/** Why this node may not use a line's port now, if it may not. */
export type WhyBarred = () => string | undefined;

interface GuardedPort {
  readonly port: Port;
  readonly listener: PortListener;
  readonly whyBarred: WhyBarred;
  /** Nobody repeats its input, so what has arrived is taken in before it closes. */
  readonly keepsInput: boolean;
}

export class PortGuard {
  readonly #open = new Set<GuardedPort>();

  constructor(private readonly clock: Clock) {}

  /** While it is barred, a port is absent: its line is SUSPENDED with the reason, and keeps trying. */
  guarding(openPort: OpenPort, whyBarred: WhyBarred): OpenPort {
    return async (address, options) => {
      refuseIf(whyBarred());
      const { listener } = options;
      const lost = (reason: string) => {
        this.#open.delete(guarded);
        listener.lost(reason);
      };
      const port = await openPort(address, { ...options, listener: { ...listener, lost } });
      const guarded = { port, listener, whyBarred, keepsInput: Boolean(options.keepWaitingInput) };
      const reason = whyBarred();
      if (reason) await port.close();
      refuseIf(reason);
      this.#open.add(guarded);
      return this.#standIn(guarded);
    };
  }

  /** The port as it is, but for `write` and `close`. */
  #standIn(guarded: GuardedPort): Port {
    const { port, whyBarred } = guarded;
    let isBarred = false;
    const own: Pick<Port, "write" | "close"> = {
      write: (bytes, left) => {
        const reason = isBarred ? undefined : whyBarred();
        // A port never calls its listener from inside a method.
        if (reason) this.clock.after(0, () => this.#letGo(guarded, reason));
        isBarred ||= reason !== undefined;
        if (!isBarred) port.write(bytes, left);
      },
      close: () => {
        this.#open.delete(guarded);
        return port.close();
      },
    };
    return new Proxy(port, {
      get(_, key: keyof Port) {
        const value = key === "write" || key === "close" ? own[key] : port[key];
        return typeof value === "function" ? value.bind(port) : value;
      },
    });
  }

  /** Closes each port that is barred now. Its line takes that as a lost port. */
  enforce(): void {
    for (const guarded of this.#open) {
      const reason = guarded.whyBarred();
      if (reason) this.#letGo(guarded, reason);
    }
  }

  #letGo(guarded: GuardedPort, reason: string): void {
    const { port, listener } = guarded;
    if (this.#open.has(guarded) && guarded.keepsInput) port.drainInput();
    if (!this.#open.delete(guarded)) return;
    port.discardOutput();
    void port.close();
    listener.lost(reason);
  }
}

function refuseIf(reason: string | undefined): void {
  if (reason) throw new PortError("absent", reason);
}
