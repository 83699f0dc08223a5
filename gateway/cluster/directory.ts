/** What this node knows of all nodes and all lines, as of its last look at the store. */
import type { Definition } from "../../lines/config/attribute.ts";
import type { Membership, NodeRow, PlacementRow, View } from "../../store/membership.ts";
import { objectIn } from "../../store/stored-json.ts";
import { allowedNodes } from "./placement.ts";

export interface Entry extends Omit<PlacementRow, "definition"> {
  /** None if the line is deleted, or not defined yet. */
  readonly definition: Definition | undefined;
}

export interface DirectoryListener {
  /** Awaited before the lines change, since they may name a new profile. */
  profilesChanged(): Promise<void>;
  /** After each look. When a node comes or goes, every line counts as changed. */
  looked(changed: readonly string[]): void;
  lookFailed(): void;
}

/** A damaged definition becomes an empty one, which its owner then reports. */
function definitionIn(json: string): Definition {
  return (objectIn(json) ?? {}) as Definition;
}

function standingOf(nodes: readonly NodeRow[]): string {
  return nodes.filter(({ isAlive }) => isAlive).map(({ run, isLeaving }) => `${run} ${isLeaving}`).join();
}

export class Directory {
  /** In name order. */
  nodes: readonly NodeRow[] = [];
  hasSynchronousStandby = false;
  readonly #entries = new Map<string, Entry>();
  /** The read units of full-duplex pairs, by the line that has the port. */
  readonly #readers = new Map<string, string>();
  readonly #lives = new Map<string, AbortController>();
  #revision: number | undefined;
  #looking: Promise<unknown> = Promise.resolve();
  #nextLook: Promise<void> | undefined;

  constructor(private readonly membership: Membership, private readonly listener: DirectoryListener) {}

  /** Resolves after a look that began after this call. Those who ask during one look share the next. */
  refresh(): Promise<void> {
    if (this.#nextLook) return this.#nextLook;
    const look = this.#nextLook = this.#looking.then(() => {
      this.#nextLook = undefined;
      return this.#look();
    });
    this.#looking = look.catch(() => {});
    return look;
  }

  async #look(): Promise<void> {
    let view: View;
    try {
      view = await this.membership.look(this.#revision);
      if (view.haveProfilesChanged) await this.listener.profilesChanged();
    } catch (error) {
      // The next primary may be behind this one, and count its revisions again.
      this.#revision = undefined;
      this.listener.lookFailed();
      throw error;
    }
    this.listener.looked(this.#apply(view));
  }

  #apply({ revision, nodes, placements, hasSynchronousStandby }: View): string[] {
    const isWhole = this.#revision === undefined;
    const changed = new Set(isWhole || standingOf(nodes) !== standingOf(this.nodes) ? this.#entries.keys() : []);
    if (isWhole) { for (const map of [this.#entries, this.#readers]) map.clear(); }
    for (const row of placements) {
      for (const name of this.unitsOf(row.line)) changed.add(name);
      this.#set({ ...row, definition: row.definition === null ? undefined : definitionIn(row.definition) });
      for (const name of this.unitsOf(row.line)) changed.add(name);
    }
    [this.#revision, this.nodes, this.hasSynchronousStandby] = [revision, nodes, hasSynchronousStandby];
    for (const [run, life] of this.#lives) {
      if (this.#liveNode(run)) continue;
      this.#lives.delete(run);
      life.abort();
    }
    return [...changed];
  }

  #set(entry: Entry): void {
    const formerWriter = this.#entries.get(entry.line)?.definition?.multi;
    if (formerWriter && this.#readers.get(formerWriter) === entry.line) this.#readers.delete(formerWriter);
    if (entry.definition?.multi) this.#readers.set(entry.definition.multi, entry.line);
    this.#entries.set(entry.line, entry);
  }

  entry(line: string): Entry {
    return this.#entries.get(line) ??
      { line, definition: undefined, node: null, run: null, epoch: 0, home: null, startAs: null };
  }

  /** The lines that are defined. */
  get lines(): (Entry & { readonly definition: Definition })[] {
    return [...this.#entries.values()].filter((entry): entry is Entry & { definition: Definition } =>
      entry.definition !== undefined
    );
  }

  /** The line and its full-duplex partner, the one with the port first. They are always placed together. */
  unitsOf(line: string): string[] {
    const writer = this.#entries.get(line)?.definition?.multi ?? line;
    const reader = this.#readers.get(writer);
    return reader ? [writer, reader] : [writer];
  }

  /** The nodes that can reach the line's port, best first. Undefined if any can. */
  allowedFor(line: string): readonly string[] | undefined {
    const { definition, home } = this.entry(this.unitsOf(line)[0]);
    return definition && allowedNodes(definition, home);
  }

  #liveNode(run: string | null): NodeRow | undefined {
    return this.nodes.find((node) => node.run === run && node.isAlive);
  }

  /** None if its owner's lease has lapsed. */
  ownerOf(line: string): NodeRow | undefined {
    return this.#liveNode(this.entry(line).run);
  }

  /** Aborts once a look has found that the node's lease has lapsed. */
  whileAlive({ run }: NodeRow): AbortSignal {
    if (!this.#liveNode(run)) return AbortSignal.abort();
    return this.#lives.getOrInsertComputed(run, () => new AbortController()).signal;
  }
}
