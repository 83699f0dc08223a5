/**
 * `virtual://NAME`: a wire inside the process. What one port sends, all the others on it receive.
 *
 * `virtual://NAME?paced=true&drop=0.01&corrupt=0.01&split=true&seed=7` makes the whole wire take real time and
 * misbehave, for as long as that port is on it. Each clock has wires of its own.
 */
import type { Clock, Timer } from "../base/clock.ts";
import { characterMs, refuseRs485 } from "./format.ts";
import type { Port, PortOptions } from "./port.ts";
import { QueuedPort, type Sent } from "./queued-port.ts";
import { type Conditions, conditionsOf, Noise, wireNameOf } from "./virtual-conditions.ts";

/** A paced transmission arrives in pieces this far apart, well inside any gap that would end a block. */
const PIECE_MS = 8;

interface Wire {
  readonly ports: Set<VirtualPort>;
  /** Those of the newest port that gave any. */
  impairment?: { readonly conditions: Conditions; readonly noise: Noise };
}

const wiresByClock = new WeakMap<Clock, Map<string, Wire>>();

class VirtualPort extends QueuedPort {
  override canBreak = true;
  readonly #name = wireNameOf(this.address);
  readonly #wires = wiresByClock.get(this.clock) ?? new Map<string, Wire>();
  readonly #wire: Wire = this.#wires.get(this.#name) ?? { ports: new Set() };
  readonly #impairment: Wire["impairment"];
  #timer: Timer | undefined;
  #inBreak = false;
  /** Goes on with a transmission that a port with no room has held back. */
  #goOn: (() => void) | undefined;

  constructor(address: string, options: PortOptions) {
    super(address, options);
    const conditions = conditionsOf(address);
    if (conditions) this.#wire.impairment = this.#impairment = { conditions, noise: new Noise(conditions) };
    wiresByClock.set(this.clock, this.#wires.set(this.#name, this.#wire));
    this.#wire.ports.add(this);
  }

  #toOthers(tell: (other: VirtualPort) => void): void {
    for (const port of this.#wire.ports) if (port !== this) tell(port);
  }

  protected send(bytes: Uint8Array, sent: Sent): void {
    const { conditions, noise } = this.#wire.impairment ?? {};
    const arriving = noise?.damage(bytes) ?? bytes;
    const byteMs = conditions?.paced ? characterMs(this.format) : 0;
    const bytesAtOnce = byteMs === 0 ? bytes.length : Math.max(Math.floor(PIECE_MS / byteMs), 1);
    let beganAt = this.clock.now();
    const carryFrom = (from: number) => {
      if ([...this.#wire.ports].some((port) => port !== this && !port.isReading)) {
        this.#goOn = () => {
          beganAt = this.clock.now() - from * byteMs;
          carryFrom(from);
        };
        return;
      }
      const to = Math.min(from + (noise?.pieceLength(bytesAtOnce) ?? bytesAtOnce), bytes.length);
      const timer = this.#timer = this.clock.after(beganAt + to * byteMs - this.clock.now(), () => {
        const piece = arriving.subarray(from, to);
        // The sender is told first, or it would still be sending when a listener's answer is on its way.
        if (to === bytes.length) sent();
        if (piece.length > 0) this.#toOthers((other) => other.received(piece));
        if (to < bytes.length && this.#timer === timer) carryFrom(to);
      });
    };
    carryFrom(0);
  }

  protected abandonSend(): void {
    this.#timer?.cancel();
    this.#timer = this.#goOn = undefined;
  }

  protected setReading(on: boolean): void {
    if (on) this.#wakeSenders();
  }

  #wakeSenders(): void {
    this.#toOthers((other) => {
      const goOn = other.#goOn;
      other.#goOn = undefined;
      goOn?.();
    });
  }

  protected readRest(): void {}

  override setBreak(on: boolean): void {
    if (on && !this.#inBreak) this.clock.after(0, () => this.#toOthers((other) => other.damaged("break")));
    this.#inBreak = on;
  }

  protected release(): void {
    const wire = this.#wire;
    wire.ports.delete(this);
    this.#wakeSenders();
    wire.impairment = [...wire.ports].map((port) => port.#impairment).findLast(Boolean);
    if (wire.ports.size === 0) this.#wires.delete(this.#name);
  }
}

// deno-lint-ignore require-await
export async function openVirtual(address: string, options: PortOptions): Promise<Port> {
  refuseRs485(address, options.format);
  return new VirtualPort(address, options);
}
