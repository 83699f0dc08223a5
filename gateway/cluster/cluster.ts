/** This gateway as one of several nodes on a shared store. docs/cluster.md gives the rules. */
import type { Timer } from "../../base/clock.ts";
import { Notifier } from "../../base/notifier.ts";
import { VERSION } from "../../base/version.ts";
import type { OpenPort } from "../../drivers/port.ts";
import type { Definition } from "../../lines/config/attribute.ts";
import type { Profile } from "../../lines/config/profiles.ts";
import type { Membership, NodeIdentity } from "../../store/membership.ts";
import type { GatewayLine } from "../gateway-line.ts";
import { ClusterCommands } from "./commands.ts";
import { storeConfiguration } from "./configuration.ts";
import { Directory } from "./directory.ts";
import { Lease } from "./lease.ts";
import { LocalLines } from "./local-lines.ts";
import { chooserOf, type Host, isBoundTo, type Member } from "./member.ts";
import { Mover } from "./mover.ts";
import { Orphans } from "./orphans.ts";
import { allowedNodes } from "./placement.ts";
import { PortGuard } from "./port-guard.ts";
import { Reconciler } from "./reconciler.ts";
import { Router } from "./router.ts";

/** A line that is handed over waits up to this long for its next owner to notice. */
const LOOK_MS = 100;
/** Nodes that start within this time of each other share the lines that have no owner. */
const START_HOLD_OFF_MS = 1000;
/** When the store is back, every lease may have lapsed. Live nodes get this long to renew theirs. */
const OUTAGE_HOLD_OFF_MS = 3000;
/** How long the start waits for this node's lines to be up. */
const START_WAIT_MS = 3000;
/** Requests that wait are woken once for all the lines that are taken up within this time. */
const NEWS_MS = 5;

export type NodeOptions = Pick<NodeIdentity, "name" | "url">;

export class Cluster implements Member {
  readonly self: NodeIdentity;
  readonly directory: Directory;
  readonly mover: Mover;
  readonly lines: LocalLines;
  readonly commands: ClusterCommands;
  readonly router: Router;
  /** Notified after each look, and when lines have been taken up. It closes when the node has left. */
  readonly news: Notifier;
  readonly #displaced = Promise.withResolvers<Error>();
  readonly #lease: Lease;
  readonly #guard: PortGuard;
  readonly #orphans = new Orphans(this);
  readonly #reconciler = new Reconciler(this);
  readonly #waits = new Map<AbortController, string>();
  #isLeaving = false;
  #nextLook: Timer | undefined;
  #nextNews: Timer | undefined;

  constructor(readonly host: Host, private readonly membership: Membership, options: NodeOptions) {
    const { clock, catalogue, store } = host;
    this.self = { ...options, run: crypto.randomUUID(), version: VERSION };
    this.news = new Notifier(clock);
    this.directory = new Directory(membership, {
      profilesChanged: async () => catalogue.replaceProfiles(await store.profiles() as Profile[]),
      looked: (changed) => this.#looked(changed),
      lookFailed: () => {
        this.#orphans.holdOff(OUTAGE_HOLD_OFF_MS);
        this.news.notify();
      },
    });
    this.mover = new Mover(this.self.run, membership, this.directory);
    this.lines = new LocalLines(host, catalogue, () => this.#notifySoon());
    this.commands = new ClusterCommands(this, this.#reconciler);
    this.router = new Router(this, this);
    this.#guard = new PortGuard(clock);
    this.#lease = new Lease(this.self, membership, clock, {
      lapsed: (reason) => this.#lapsed(reason),
      catchUp: () => this.directory.refresh(),
      regained: () => this.#regained(),
      displaced: () => this.#displaced.resolve(new Error(`another process has taken over as node ${options.name}`)),
    });
  }

  /** Resolves if another process took this node's name while its lease had lapsed. This one must then stop. */
  get displaced(): Promise<Error> {
    return this.#displaced.promise;
  }

  get isTrusted(): boolean {
    return this.#lease.isTrusted;
  }

  get isLeaving(): boolean {
    return this.#isLeaving;
  }

  get whyNotReady(): string | undefined {
    if (this.news.closed) return `node ${this.self.name} is stopping`;
    return this.membership.whyAway ?? (this.isTrusted ? undefined : this.#lease.whyLapsed);
  }

  /** Joins, stores what the configuration changes, and takes up this node's lines. */
  async start(configuration: Readonly<Record<string, unknown>>): Promise<void> {
    await this.#lease.take();
    this.#orphans.holdOff(START_HOLD_OFF_MS);
    await this.directory.refresh();
    await storeConfiguration(this, this.host.catalogue.emptyCopy(), configuration);
    this.#lookAfter(0);
    const isSettled = () => this.#orphans.count === 0 && this.#reconciler.isIdle;
    await this.news.watch(isSettled, Boolean, { waitMs: START_WAIT_MS });
  }

  #lookAfter(ms: number): void {
    if (this.news.closed) return;
    const look = () => this.directory.refresh().catch(() => {}).then(() => this.#lookAfter(LOOK_MS));
    this.#nextLook = this.host.clock.after(ms, look);
  }

  #looked(changed: readonly string[]): void {
    this.#orphans.note(changed);
    this.#reconciler.note(changed);
    // No line starts before the configuration is stored.
    if (this.#nextLook && this.isTrusted && !this.#isLeaving) {
      void this.#orphans.place();
      this.#reconciler.work();
    }
    this.#notifySoon();
  }

  #notifySoon(): void {
    if (this.news.closed) return;
    this.#nextNews ??= this.host.clock.after(NEWS_MS, () => {
      this.#nextNews = undefined;
      this.news.notify();
    });
  }

  #lapsed(reason: string): void {
    this.#guard.enforce();
    for (const [wait, line] of this.#waits) if (this.mayHaveLost(line)) wait.abort();
    this.host.events.raise("nodeLapsed", undefined, reason, { node: this.self.name });
    this.news.notify();
  }

  #regained(): void {
    const { name } = this.self;
    this.#orphans.holdOff(OUTAGE_HOLD_OFF_MS);
    this.host.events.raise("nodeBack", undefined, `node ${name} has renewed its lease`, { node: name });
    for (const line of this.host.catalogue.lines) if (!this.#whyBarred(line)) line.connection?.tryNow();
    this.#looked([]);
  }

  /** The lease has lapsed, and another node may have taken the line. */
  mayHaveLost(line: string): boolean {
    return !this.isTrusted && !isBoundTo(this.self, this.directory.allowedFor(line));
  }

  /** Ends a long poll early if the line may be lost, since its news would then be on another node. */
  async whileOwned<T>(line: string, signal: AbortSignal, poll: (signal: AbortSignal) => T | Promise<T>): Promise<T> {
    const wait = new AbortController();
    if (signal.aborted) wait.abort();
    signal.addEventListener("abort", () => wait.abort());
    this.#waits.set(wait, line);
    try {
      return await poll(wait.signal);
    } finally {
      this.#waits.delete(wait);
    }
  }

  /** Opens a line's ports, and writes to them, only while the line is surely this node's. */
  guarding(openPort: OpenPort, line: () => GatewayLine): OpenPort {
    return this.#guard.guarding(openPort, () => this.#whyBarred(line()));
  }

  /** This node is one of those that the line would have with this definition. */
  reachesPort(name: string, definition: Definition): boolean {
    return allowedNodes(definition, this.directory.entry(name).home)?.includes(this.self.name) ?? true;
  }

  #whyBarred({ name, definition }: GatewayLine): string | undefined {
    const { self, directory } = this;
    const entry = directory.entry(name);
    const allowed = allowedNodes(definition, entry.home);
    if (isBoundTo(self, allowed)) return;
    if (allowed && !allowed.includes(self.name)) {
      const next = directory.nodes.find((node) => allowed.includes(node.name) && node.isAlive && !node.isLeaving);
      return next
        ? "it is going to a node that can reach its port"
        : `none of its nodes is alive (${allowed.join(", ")})`;
    }
    if (!this.isTrusted) return this.#lease.whyLapsed;
    return this.lines.isCurrent(entry) ? undefined : "it has passed to another node";
  }

  /** Hands each line over as soon as its message has ended, or `graceMs` has. Requests are still passed on. */
  async handOverAll(graceMs: number): Promise<void> {
    const { self, directory, lines, host: { catalogue } } = this;
    this.#isLeaving = true;
    this.#reconciler.leave();
    const choosing = this.#lease.beginLeaving().then(() => directory.refresh()).then(
      () => chooserOf(directory, directory.nodes.filter(({ run }) => run !== self.run)),
      () => undefined,
    );
    const writers = catalogue.lines.filter((line) => !line.writer);
    await Promise.allSettled(writers.map(async (line) => {
      const { name, units } = line;
      await Promise.all(units.map(({ mailbox }) => mailbox.pause(graceMs)));
      await this.#reconciler.inTurn(name, async () => {
        if (catalogue.find(name) !== line) return;
        await lines.drop(line, "the gateway is stopping", 0);
        const chooser = await choosing;
        const node = chooser?.firstOf(directory.allowedFor(name) ?? []) ?? chooser?.anywhere();
        if (node) await this.#reconciler.handOver(name, node, "node-stopped", 0);
      });
    }));
  }

  /** Call it once every port is closed. */
  async close(): Promise<void> {
    this.#nextLook?.cancel();
    this.#nextNews?.cancel();
    this.news.close();
    await this.#lease.end();
  }
}
