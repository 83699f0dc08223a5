/** Brings what this node runs into line with the directory. Each step takes its turn among the line's commands. */
import type { NodeRow } from "../../store/membership.ts";
import type { GatewayLine } from "../gateway-line.ts";
import { GRACE_MS, sameJson } from "../redefine.ts";
import type { Entry } from "./directory.ts";
import { startAsOf } from "./local-lines.ts";
import { announceTakeover, isBoundTo, type Member, type TakeoverCause } from "./member.ts";
import { moveOf } from "./mover.ts";
import { Chooser } from "./placement.ts";

/** The rest of the command queue is left to operators. */
const MOST_AT_ONCE = 2000;
/** Enough to drop a line, fence it and take it again. */
const MOST_STEPS = 4;

type Step = () => unknown;

export class Reconciler {
  /** Lines that may need a step. */
  readonly #due = new Set<string>();
  readonly #busy = new Set<string>();
  /** A move of these has had no answer, and may yet be made. */
  readonly #unsure = new Set<string>();
  #isLeaving = false;

  constructor(private readonly member: Member) {}

  get isIdle(): boolean {
    return this.#due.size + this.#busy.size === 0;
  }

  note(changed: readonly string[]): void {
    for (const name of changed) this.#due.add(name);
  }

  /** No line is taken up from now on. */
  leave(): void {
    this.#isLeaving = true;
  }

  /** Starts what is due. What fails stays due. */
  work(): void {
    for (const name of this.#due) {
      if (this.#busy.has(name) || this.#busy.size >= MOST_AT_ONCE) continue;
      this.#due.delete(name);
      if (!this.#stepFor(name)) continue;
      this.#busy.add(name);
      this.inTurn(name, () => this.#settle(name)).catch(() => this.#due.add(name)).then(() => this.#busy.delete(name));
    }
  }

  inTurn(name: string, action: Step): Promise<unknown> {
    const { directory, host: { catalogue, commandQueue } } = this.member;
    const local = catalogue.find(name)?.units.map((unit) => unit.name) ?? [];
    return commandQueue.take([name, ...directory.unitsOf(name), ...local], action);
  }

  async #settle(name: string): Promise<void> {
    if (!this.#stepFor(name)) return;
    // The command before this may have changed the line since the last look.
    await this.member.directory.refresh();
    for (let steps = 0; steps < MOST_STEPS; steps++) {
      const step = this.#stepFor(name);
      if (!step) return;
      await step();
    }
    this.#due.add(name);
  }

  #stepFor(name: string): Step | undefined {
    const { self, directory, lines, host: { catalogue } } = this.member;
    if (this.#isLeaving) return;
    const [entry, line] = [directory.entry(name), catalogue.find(name)];
    const units = directory.unitsOf(name).map((unit) => directory.entry(unit));
    const isMine = ({ run }: Entry) => run === self.run;
    if (line) {
      if (!isDefinedAs(line, units)) return () => lines.drop(line, "the line was redefined", GRACE_MS);
      if (!units.every((unit) => lines.isCurrent(unit))) {
        const keepsPort = isBoundTo(self, directory.allowedFor(name)) && units[0].startAs === startAsOf(line);
        if (!keepsPort) return () => lines.drop(line, "the line has passed to another node", 0);
        return units.every(isMine) ? () => lines.takeBack(units) : undefined;
      }
    }
    if (!isMine(entry)) return;
    const better = entry.definition && this.#betterNodeFor(name);
    if (better) return () => this.handOver(name, better, "nodes", GRACE_MS);
    if (line || !entry.definition) return this.#recordFor(entry, line);
    if (this.#unsure.has(name)) return () => this.#fence(entry);
    return units.every(isMine) && !lines.isSetAside(entry) ? () => lines.take(units) : undefined;
  }

  /** Where the line's port is, if that is not here: on its partner's node, or on one of its `nodes`. */
  #betterNodeFor(name: string): NodeRow | undefined {
    const { self, directory } = this.member;
    const owner = directory.ownerOf(directory.unitsOf(name)[0]);
    if (owner?.run !== self.run) return owner;
    const allowed = directory.allowedFor(name);
    return !allowed || allowed.includes(self.name) ? undefined : new Chooser(directory.nodes, []).firstOf(allowed);
  }

  /** Tells the store what a command has done: freed a name, or started or stopped a line. */
  #recordFor(entry: Entry, line: GatewayLine | undefined): Step | undefined {
    const { mover, lines } = this.member;
    if (line) {
      const startAs = startAsOf(line);
      const { line: name, node, run, epoch, home } = entry;
      const move = { line: name, node, run, epoch, home, startAs, keepsEpoch: true } as const;
      return startAs === entry.startAs ? undefined : () => mover.move(move);
    }
    if (entry.definition) return;
    return () => {
      lines.forget(entry.line);
      return mover.move({ ...moveOf(entry, undefined), home: null, startAs: null });
    };
  }

  /** For the end of a command, in its turn, so that every node sees its effect once it is answered. Never rejects. */
  async record(names: readonly string[]): Promise<void> {
    const { self, directory, lines, host: { catalogue } } = this.member;
    try {
      await directory.refresh();
      const units = new Set(names.flatMap((name) => [name, ...directory.unitsOf(name)]));
      const own = [...units].map((name) => directory.entry(name))
        .filter((entry) => entry.run === self.run && lines.isCurrent(entry));
      await Promise.all(own.map((entry) => this.#recordFor(entry, catalogue.find(entry.line))?.()));
    } catch {
      this.note(names);
    }
  }

  /** A new epoch makes sure that the move which had no answer is never made. */
  async #fence(entry: Entry): Promise<void> {
    await this.member.mover.move(moveOf(entry, this.member.directory.ownerOf(entry.line)));
    this.#unsure.delete(entry.line);
  }

  /** Lets the mailboxes of a line that has not gone after all go on. Call it in the line's turn. */
  resume(line: GatewayLine): void {
    if (this.#isLeaving || this.member.host.catalogue.find(line.name) !== line) return;
    for (const unit of line.units) unit.mailbox.resume();
  }

  /** Closes the port, and only then gives the line to `node`. Call it in the line's turn. */
  async handOver(name: string, node: NodeRow, cause: TakeoverCause, graceMs: number): Promise<void> {
    const { self, directory, mover, lines, host: { catalogue } } = this.member;
    const line = catalogue.find(name);
    if (line) await lines.drop(line, `the line is going to node ${node.name}`, graceMs);
    const units = directory.unitsOf(name).map((unit) => directory.entry(unit)).filter(({ run }) => run === self.run);
    this.note(units.map((entry) => entry.line));
    await Promise.all(units.map(async (entry) => {
      this.#unsure.add(entry.line);
      const isMoved = await mover.move(moveOf(entry, node));
      this.#unsure.delete(entry.line);
      if (isMoved) announceTakeover(this.member, entry.line, { from: self.name, to: node.name, cause });
    }));
  }
}

function isDefinedAs({ units }: GatewayLine, entries: readonly Entry[]): boolean {
  return sameJson(
    units.map(({ name, definition }) => [name, definition]),
    entries.map(({ line, definition }) => [line, definition]),
  );
}
