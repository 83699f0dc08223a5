/** Stations on one faulty wire, each driven by a small application, on a virtual clock. */
import assert from "node:assert/strict";
import { spell } from "../../../protocols/ascii.ts";
import type { Call, Completion, Link, Station } from "../../../protocols/protocol.ts";
import { noInput } from "../../../protocols/records.ts";
import { PROTOCOLS } from "../../../protocols/registry.ts";
import { type Settings, wireTimeMs } from "../../../protocols/settings.ts";
import { VirtualClock } from "../../support/virtual-clock.ts";

/** Yields a call and gets its completion, or yields a number of milliseconds to sleep. */
export type Application<T = void> = Generator<Call | number, T, Completion>;

/** `SEEDS=2000 deno test ...` runs more of them. */
export const SEEDS = Number(Deno.env.get("SEEDS") ?? 25);
export const READ: Call = { kind: "read", readCount: 4095 };
export const control = (operation: number): Call => ({ kind: "control", operation });

/** DLE, ETX, ENQ, EOT, the pad and SYN; never SYN SYN, which passes for a new frame when a block's opening is lost. */
const AWKWARD = [[0x10], [0x03], [0x2d], [0x37], [0xff], [0x32, 0x41, 0x41]];

export class NoisyWire {
  readonly clock = new VirtualClock();
  /** What went on, for the report of a failure. */
  readonly log: string[] = [];
  readonly #stations: Station[] = [];
  #state: number;

  /** Each station misses or mishears about `faultRate` of the transmissions, apart from the others. */
  constructor(seed: number, private readonly faultRate: number) {
    this.#state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  }

  random() {
    this.#state ^= this.#state << 13;
    this.#state ^= this.#state >>> 17;
    this.#state ^= this.#state << 5;
    return (this.#state >>> 0) / 2 ** 32;
  }

  below(limit: number) {
    return Math.floor(this.random() * limit);
  }

  note(text: string) {
    this.log.push(`${this.clock.now().toFixed(1)} ${text}`);
  }

  #damage(wire: Uint8Array) {
    if (this.random() >= this.faultRate) return wire;
    const at = this.below(wire.length);
    switch (this.below(4)) {
      case 0:
        return new Uint8Array();
      case 1:
        return wire.subarray(0, at);
      case 2:
        return wire.filter((_, i) => i !== at);
      default:
        return wire.with(at, wire[at] ^ 1 << this.below(8));
    }
  }

  attach(name: string, settings: Settings) {
    const { clock } = this;
    const protocol = PROTOCOLS[settings.protocol];
    const nothing = () => {};
    // A tributary that misses both the EOT that ends its turn and the next address takes others' blocks for its own.
    // Nothing in BISYNC can prevent that, so the wire spares it the second fault.
    const missedEot = new Set<Station>();
    const link: Link = {
      clock,
      signals: { dsr: true, cts: true, dcd: true },
      awaitingCaller: false,
      canBreak: false,
      send: (wire, left) => {
        const words = protocol.describe(wire, settings);
        this.note(`${name} > ${words}`);
        for (const other of this.#stations.filter((it) => it !== station)) {
          const heard = missedEot.delete(other) ? wire : this.#damage(wire);
          if (heard !== wire && words === "EOT" && settings.protocol === "bisync-supervisor") missedEot.add(other);
          if (heard !== wire) this.note(`  station ${this.#stations.indexOf(other)} hears ${heard.toHex()}`);
          for (let from = 0; from < heard.length;) {
            const piece = heard.subarray(from, from = Math.min(heard.length, from + 1 + this.below(wire.length)));
            clock.after(wireTimeMs(settings, from), () => other.receive(piece));
          }
        }
        clock.after(wireTimeMs(settings, wire.length), () => left());
      },
      input: noInput(),
      lagMs: () => 0,
      discardOutput: nothing,
      setDtr: nothing,
      setBreak: nothing,
      changeSettings: nothing,
      heard: nothing,
      count: nothing,
      buffersInUse: nothing,
    };
    const station = protocol.createStation(settings, link);
    this.#stations.push(station);
    station.open();
    return station;
  }

  run(name: string, station: Station, application: Application) {
    const resume = (completion?: Completion) => {
      const { value: step } = application.next(completion!);
      if (typeof step === "number") this.clock.after(step, resume);
      else if (step) {
        station.start(step, (result) => {
          const what = step.kind === "control" ? `control ${step.operation}` : step.kind;
          this.note(`${name} ${what} = ${result.error} ${station.state} ${result.delivery ?? ""}`);
          this.clock.after(0, () => resume(result));
        });
      }
    };
    resume();
  }

  /** Runs until `isDone`, then closes the stations. */
  finish(isDone: () => boolean) {
    while (!isDone()) assert.ok(this.clock.step() && this.clock.now() < 3_600_000, "the transfer got stuck");
    for (const station of this.#stations) station.close();
  }

  /** A message unlike any other: its label, then text or transparent data full of control characters. */
  message(station: Station, label: string) {
    const filler = Array.from({ length: this.below(30) }, () => AWKWARD[this.below(AWKWARD.length)]);
    const payload = this.below(2)
      ? { text: label }
      : { data: Uint8Array.of(...new TextEncoder().encode(label), ...filler.flat()) };
    return station.compose(payload).message;
  }
}

/** What one station wrote to another, and what that one read. */
export class Ledger {
  readonly written: { message: string; error: number; delivery?: string }[] = [];
  readonly read: string[] = [];

  wrote(message: Uint8Array, { error, delivery }: Completion) {
    this.written.push({ message: spell(message), error, delivery });
  }

  received(message: Uint8Array) {
    this.read.push(spell(message));
  }

  get delivered() {
    return this.written.filter(({ delivery }) => delivery === "yes").length;
  }

  check() {
    const inOrder = this.written.map(({ message }) => message).filter((message) => this.read.includes(message));
    assert.deepEqual(this.read, inOrder, "a block was wrong, doubled or out of order");
    for (const { message, error, delivery } of this.written) {
      if (error === 0) assert.equal(delivery, "yes", message);
      if (delivery !== "unknown") assert.equal(this.read.includes(message), delivery === "yes", `${message}: ${error}`);
    }
  }
}

/** Runs `play` on a fresh wire for each seed. */
export function forEachSeed(faultRate: number, play: (wire: NoisyWire) => void) {
  for (let seed = 0; seed < SEEDS; seed++) {
    const wire = new NoisyWire(seed, faultRate);
    try {
      play(wire);
    } catch (error) {
      throw new Error(`seed ${seed}: ${(error as Error).message}\n${wire.log.join("\n")}`, { cause: error });
    }
  }
}
