/** What the operator's commands need of the other nodes. Each of these runs in its line's turn. */
import { CommandRefusal, quote } from "../../base/refusal.ts";
import type { Definition } from "../../lines/config/attribute.ts";
import { StoreFailure } from "../../store/failure.ts";
import type { NodeRow } from "../../store/membership.ts";
import type { GatewayLine } from "../gateway-line.ts";
import { checkClosed, GRACE_MS } from "../redefine.ts";
import { startAsOf } from "./local-lines.ts";
import { chooserOf, type Member } from "./member.ts";
import { moveOf } from "./mover.ts";
import { allowedNodes, Chooser } from "./placement.ts";
import type { Reconciler } from "./reconciler.ts";
import { NotHere } from "./refusals.ts";

/** How long a move waits for a mailbox's message to end, unless it is told otherwise. */
export const MOVE_GRACE_MS = 60_000;
/** How long it then waits for a record, or an application's transmission. */
const QUIET_WAIT_MS = 5000;
const QUIET_LOOK_MS = 5;
/** A new line counts towards the node chosen for it for this long, or until the directory has it. */
const CHOICE_MS = 3000;

function isBetweenMessages(line: GatewayLine): boolean {
  const lineState = line.inUse ? line.opens.session?.lineState : undefined;
  return !line.input.inRecord && [undefined, "CONTROL", "DISCONNECT"].includes(lineState);
}

export class ClusterCommands {
  readonly #choices = new Map<string, { readonly node: string; readonly until: number }>();

  constructor(private readonly member: Member, private readonly reconciler: Reconciler) {}

  /** Runs a command on the first of `names`, which may have left while the command waited for its turn. */
  async run<T>(names: readonly string[], command: () => T | Promise<T>): Promise<T> {
    this.#checkIsHere(names[0]);
    let result: T;
    try {
      result = await command();
    } finally {
      await this.reconciler.record(names);
    }
    this.#checkIsRecorded(names[0]);
    return result;
  }

  /** The next owner would undo a start or a stop that the store has not taken. */
  #checkIsRecorded(name: string): void {
    const { self, directory, host: { catalogue } } = this.member;
    const line = catalogue.find(name);
    if (!line || startAsOf(line) === directory.entry(name).startAs) return;
    const reason = `line ${name} is ${line.state} on node ${self.name}, but the database has not confirmed that, ` +
      "so a takeover may undo it";
    throw new StoreFailure({ kind: "unavailable", reason, inDoubt: true });
  }

  #checkIsHere(name: string): void {
    const { directory, lines } = this.member;
    const entry = directory.entry(name);
    if (entry.definition && !lines.isServing(entry)) throw new NotHere(`line ${name} is not on this node`);
  }

  /** Sends a definition on to the node that is to have it. `via` is the node that has passed it on. */
  async direct(name: string, definition: Definition, via: string | undefined): Promise<void> {
    const { self, directory, host: { catalogue } } = this.member;
    await directory.refresh();
    this.#checkIsHere(name);
    const line = catalogue.find(name);
    const partnerNode = this.#nodeOfWriter(definition);
    const node = partnerNode ?? (line || definition.multi ? undefined : this.#choose(name, definition, via));
    if (!node || node.run === self.run) return;
    if (line) {
      checkClosed(line.units);
      this.#checkAllowed(name, node.name, "multi");
      this.#checkPairing(line, definition);
      await this.reconciler.handOver(name, node, "nodes", GRACE_MS);
    }
    throw new NotHere(`line ${name} belongs on node ${node.name}`, node);
  }

  /** What the writer's node would refuse is refused here, before the line has gone there for nothing. */
  #checkPairing(line: GatewayLine, definition: Definition): void {
    const { directory, host: { catalogue } } = this.member;
    const trial = catalogue.emptyCopy();
    try {
      for (const name of new Set([...directory.unitsOf(definition.multi!), ...directory.unitsOf(line.name)])) {
        trial.add(trial.create(name, trial.resolve(directory.entry(name).definition!)));
      }
      for (const unit of trial.lines) trial.pair(unit);
      const layers = trial.resolve(definition);
      trial.check(line.name, layers);
      line.mailbox.checkRedefinition(layers.settings);
    } finally {
      for (const unit of trial.lines) unit.close();
    }
  }

  #nodeOfWriter({ multi }: Definition): NodeRow | undefined {
    const { self, directory } = this.member;
    if (!multi || !directory.entry(multi).definition) return;
    const node = directory.ownerOf(multi);
    if (!node || node.run === self.run) this.#checkIsHere(multi);
    return node;
  }

  /** The node that passed a definition on has chosen this one, unless it took this for the name's owner still. */
  #choose(name: string, definition: Definition, via: string | undefined): NodeRow | undefined {
    const { self, directory, host: { clock } } = this.member;
    const allowed = allowedNodes(definition, via ?? self.name);
    if (allowed) return new Chooser(directory.nodes, []).firstOf(allowed);
    if (via !== undefined) return;
    this.#choices.delete(name);
    for (const [line, { until }] of this.#choices) {
      if (until < clock.now() || directory.entry(line).definition) this.#choices.delete(line);
    }
    const chooser = chooserOf(directory, directory.nodes, [...this.#choices.values()].map(({ node }) => node));
    const node = chooser.anywhere();
    if (node) this.#choices.set(name, { node: node.name, until: clock.now() + CHOICE_MS });
    return node;
  }

  /** Takes a name that no line has, and gives its epoch. `home` is the node that was asked to define it. */
  async claim(name: string, home = this.member.self.name): Promise<number> {
    const { self, directory, mover, lines } = this.member;
    const move = { ...moveOf(directory.entry(name), undefined), node: self.name, run: self.run, home, startAs: null };
    if (!await mover.move(move)) throw new NotHere(`another node is defining line ${name}`);
    lines.reserve({ ...directory.entry(name), epoch: move.epoch + 1 });
    return move.epoch + 1;
  }

  #checkAllowed(name: string, node: string, key: string): void {
    const allowed = this.member.directory.allowedFor(name);
    if (!allowed || allowed.includes(node)) return;
    const reason = `line ${name} may run only on ${allowed.join(", ")}: add ${node} to its nodes first`;
    throw new CommandRefusal("bad-value", reason, key);
  }

  /** False if the line is on that node already. A mailbox's message that outlasts `waitMs` goes on, and the line stays. */
  async move(line: GatewayLine, to: string, waitMs: number): Promise<boolean> {
    const { self } = this.member;
    await this.#checkTakes(line.name, to);
    if (to === self.name) return false;
    await this.#pauseMailboxes(line, Math.max(waitMs, GRACE_MS));
    await this.#untilBetweenMessages(line.units);
    try {
      await this.reconciler.handOver(line.name, await this.#checkTakes(line.name, to), "moved", 0);
    } catch (error) {
      this.reconciler.resume(line);
      throw error;
    }
    return true;
  }

  async #checkTakes(name: string, to: string): Promise<NodeRow> {
    const { directory } = this.member;
    await directory.refresh();
    const node = directory.nodes.find((each) => each.name === to);
    if (!node) {
      const known = directory.nodes.map((each) => each.name).join(", ");
      throw new CommandRefusal("bad-value", `there is no node ${quote(to)}, only ${known}`, "node");
    }
    this.#checkAllowed(name, to, "node");
    if (!node.isAlive || node.isLeaving) throw new CommandRefusal("wrong-state", `node ${to} is not alive`, "node");
    return node;
  }

  async #pauseMailboxes(line: GatewayLine, waitMs: number): Promise<void> {
    const { reconciler, member: { host: { clock } } } = this;
    const paused = Promise.all(line.units.map(({ mailbox }) => mailbox.pause(Infinity)));
    const late = Promise.withResolvers<"late">();
    const timer = clock.after(waitMs, () => late.resolve("late"));
    if (await Promise.race([paused, late.promise]).finally(() => timer.cancel()) !== "late") return;
    paused.then(() => reconciler.inTurn(line.name, () => reconciler.resume(line))).catch(() => {});
    const reason = `line ${line.name} is still in a message after ${waitMs} ms: try again, or stop the line to cut it`;
    throw new CommandRefusal("in-use", reason);
  }

  async #untilBetweenMessages(units: readonly GatewayLine[]): Promise<void> {
    const { clock } = this.member.host;
    const deadline = clock.now() + QUIET_WAIT_MS;
    while (!units.every(isBetweenMessages) && clock.now() < deadline) {
      await new Promise<void>((resolve) => clock.after(QUIET_LOOK_MS, resolve));
    }
  }
}
