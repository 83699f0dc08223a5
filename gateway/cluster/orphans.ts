/** Finds owners for the lines that have none. Every node does so, and for each line the first to commit wins. */
import type { NodeRow } from "../../store/membership.ts";
import type { Entry } from "./directory.ts";
import { announceTakeover, chooserOf, type Member } from "./member.ts";
import { moveOf } from "./mover.ts";
import { type Chooser, mayGoAnywhere } from "./placement.ts";

export class Orphans {
  readonly #names = new Set<string>();
  #othersFrom = -Infinity;
  #isPlacing = false;

  constructor(private readonly member: Member) {}

  get count(): number {
    return this.#names.size;
  }

  /** Leaves other nodes' lines alone for a while. They may be starting too, or have lost the store too. */
  holdOff(ms: number): void {
    this.#othersFrom = Math.max(this.#othersFrom, this.member.host.clock.now() + ms);
  }

  note(changed: readonly string[]): void {
    const { directory } = this.member;
    for (const name of changed) {
      if (directory.entry(name).definition && !directory.ownerOf(name)) this.#names.add(name);
      else this.#names.delete(name);
    }
  }

  /** Never rejects: what is not placed now is tried after the next look. */
  async place(): Promise<void> {
    if (this.#isPlacing || this.#names.size === 0) return;
    const { directory, host: { clock } } = this.member;
    const chooser = chooserOf(directory, directory.nodes);
    const writers = [...new Set(this.#names.values().map((name) => directory.unitsOf(name)[0]))].sort();
    const due = writers.filter((name) => clock.now() >= this.#othersFrom || this.#isOwn(name));
    this.#isPlacing = true;
    await Promise.allSettled(due.flatMap((writer) => {
      const node = directory.ownerOf(writer) ?? this.#choose(directory.entry(writer), chooser);
      const units = directory.unitsOf(writer).filter((name) => this.#names.has(name));
      return node ? units.map((name) => this.#give(directory.entry(name), node)) : [];
    }));
    this.#isPlacing = false;
  }

  /** No node that may be about to come would be a better owner. */
  #isOwn(line: string): boolean {
    const { self, directory } = this.member;
    const [{ node }, allowed] = [directory.entry(line), directory.allowedFor(line)];
    if (allowed) return allowed[0] === self.name && (node ?? self.name) === self.name;
    return node === self.name && directory.nodes.length === 1;
  }

  /** If none of its own nodes is alive, any other keeps its mailbox. */
  #choose({ line, definition }: Entry, chooser: Chooser): NodeRow | undefined {
    const { self, directory } = this.member;
    const allowed = directory.allowedFor(line) ?? (!definition || mayGoAnywhere(definition) ? [] : [self.name]);
    return chooser.firstOf(allowed) ?? chooser.anywhere();
  }

  async #give(entry: Entry, node: NodeRow): Promise<void> {
    const { member } = this;
    const { line, node: from, run, home } = entry;
    const hasStopped = member.directory.nodes.some((former) => former.run === run && former.isLeaving);
    if (!await member.mover.move({ ...moveOf(entry, node), home: home ?? node.name })) return;
    if (from === null || from === node.name) return;
    announceTakeover(member, line, { from, to: node.name, cause: hasStopped ? "node-stopped" : "lease-lapsed" });
  }
}
