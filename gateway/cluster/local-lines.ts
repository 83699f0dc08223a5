/** The lines that this node runs: taking one up as after a crash, and letting go of it. */
import { messageOf } from "../../base/refusal.ts";
import type { Services } from "../../lines/services.ts";
import type { StartAs } from "../../store/membership.ts";
import { startLines } from "../boot.ts";
import type { Catalogue } from "../catalogue.ts";
import type { GatewayLine } from "../gateway-line.ts";
import { sameJson } from "../redefine.ts";
import type { Entry } from "./directory.ts";

function byAutostart(line: GatewayLine): StartAs {
  return line.units.some((unit) => unit.settings.autostart) ? "started" : "stopped";
}

/** Null while the line is as `autostart` would have it. */
export function startAsOf(line: GatewayLine): StartAs | null {
  const state = !line.ldev ? "device-stopped" : line.state === "STOPPED" ? "stopped" : "started";
  return state === byAutostart(line) ? null : state;
}

export class LocalLines {
  readonly #epochs = new Map<string, number>();
  readonly #serving = new Set<string>();
  readonly #troubles = new Map<string, string>();
  /** The definitions of which no line can be made. */
  readonly #setAside = new Map<string, Entry["definition"]>();

  constructor(
    private readonly services: Services,
    private readonly catalogue: Catalogue,
    private readonly changed: () => void,
  ) {}

  /** What is in memory of the line is as of the epoch that it has in the store. */
  isCurrent({ line, epoch }: Entry): boolean {
    return this.#epochs.get(line) === epoch;
  }

  /** It is wholly taken up, and is not being let go. */
  isServing(entry: Entry): boolean {
    return this.#serving.has(entry.line) && this.isCurrent(entry);
  }

  isSetAside(entry: Entry): boolean {
    return this.isServing(entry) && sameJson(this.#setAside.get(entry.line), entry.definition);
  }

  /** Why the last try to take the line up failed. */
  troubleOf(line: string): string | undefined {
    return this.#troubles.get(line);
  }

  /** For a name that is about to be defined here. */
  reserve({ line, epoch }: Entry): void {
    this.#epochs.set(line, epoch);
    this.#serving.add(line);
  }

  forget(line: string): void {
    for (const known of [this.#epochs, this.#serving, this.#troubles, this.#setAside]) known.delete(line);
  }

  /** `entries` are a line's units, the one with the port first. */
  async take(entries: readonly Entry[]): Promise<void> {
    const { catalogue } = this;
    for (const { line } of entries) this.#serving.delete(line);
    const lines: GatewayLine[] = [];
    try {
      for (const { line, definition } of entries) lines.push(catalogue.create(line, catalogue.resolve(definition!)));
    } catch (error) {
      for (const line of lines) line.close();
      return this.#putAside(entries, error);
    }
    try {
      await Promise.all(lines.map((line, index) => line.mailbox.load(entries[index].epoch)));
    } catch (error) {
      for (const line of lines) line.close();
      for (const { line } of entries) this.#noteTrouble(line, messageOf(error));
      throw error;
    }
    for (const line of lines) catalogue.add(line);
    for (const line of lines) catalogue.pair(line);
    for (const { line, epoch } of entries) this.#epochs.set(line, epoch);
    await Promise.all(lines.map((line) => line.mailbox.recover()));
    const startAs = entries[0].startAs ?? byAutostart(lines[0]);
    if (startAs !== "device-stopped") catalogue.startDevice(lines[0]);
    if (startAs === "started") await startLines(this.services, [lines[0]], () => undefined);
    for (const line of lines) {
      line.mailbox.resume();
      this.#troubles.delete(line.name);
      this.#serving.add(line.name);
    }
    this.changed();
  }

  /** The line stays this node's, so that it can be defined again. */
  #putAside(entries: readonly Entry[], cause: unknown): void {
    for (const entry of entries) {
      const isDamaged = entry.definition?.protocol === undefined;
      this.catalogue.setAside(entry.line, isDamaged ? "its stored definition is damaged" : cause);
      this.#setAside.set(entry.line, entry.definition);
      this.reserve(entry);
    }
    this.changed();
  }

  #noteTrouble(name: string, trouble: string): void {
    if (this.#troubles.get(name) === trouble) return;
    this.#troubles.set(name, trouble);
    this.services.events.raise("lineNotTaken", { name }, trouble);
  }

  /** For a line that kept its port while another node kept its mailbox. Input that it could not store is kept. */
  async takeBack(entries: readonly Entry[]): Promise<void> {
    await Promise.all(entries.map(({ line, epoch }) => this.catalogue.line(line).mailbox.load(epoch)));
    for (const { line, epoch } of entries) this.#epochs.set(line, epoch);
    this.changed();
  }

  /** Closes the port, after `graceMs` for the message that is under way. Nothing stored is touched. */
  async drop({ units }: GatewayLine, reason: string, graceMs: number): Promise<void> {
    await Promise.all(units.map(({ mailbox }) => mailbox.pause(graceMs)));
    for (const { name } of units) this.#serving.delete(name);
    await units[0].stop(reason, 0);
    for (const unit of units.toReversed()) {
      this.catalogue.remove(unit);
      this.forget(unit.name);
    }
  }
}
