/** One seed's run: services that post and collect messages, and the mishaps that befall their gateways. */
import assert from "node:assert/strict";
import type { OutgoingMessage } from "../../mailbox/outgoing.ts";
import { settingsFor } from "../support/settings.ts";
import { BLOCK_BYTES, type Promises, sentOf, textOf } from "./ledger.ts";
import { reorder, reRole } from "./noisy-alterations.ts";
import { type Chance, Site, Wire, type WireOptions } from "./noisy-site.ts";

const MESSAGES = 24;
const MISHAPS_PER_SITE = 14;
const FAULT_RATES = [0.15, 0.03];
const REPEATERS = ["nobody", "line", "service"] as const;
/** Long enough for any exchange to be given up, and a silent station to be polled again. */
const AFTERMATH_MS = 120_000;
const REQUEUEING_MS = 300_000;

type Mishap = (site: Site, lasting: () => Promise<void>, lengthMs: number) => Promise<void>;

const MISHAPS: Record<string, Mishap> = {
  async "a crash"(site, lasting) {
    site.crash();
    await lasting();
    await site.start();
  },
  async "a stop"(site, lasting) {
    await site.stop();
    await lasting();
    await site.start();
  },
  async "a lost port"(site, lasting) {
    site.unplug();
    await lasting();
    site.isPlugged = true;
  },
  async "a full disk"({ disk }, lasting) {
    disk.isFull = true;
    await lasting();
    disk.isFull = false;
  },
  async "a slow disk"({ disk }, lasting, lengthMs) {
    const { commitMs } = disk;
    disk.commitMs = lengthMs;
    await lasting();
    disk.commitMs = commitMs;
  },
  "an alteration": reorder,
  async "a crash during an alteration"(site, lasting) {
    // It gets no answer, unless it is refused.
    reorder(site).catch((error) => site.faults.push(error.message));
    await site.sleep(site.wire.chance.below(1200));
    await MISHAPS["a crash"](site, lasting, 0);
  },
  "another role": reRole,
};

export class Trial {
  readonly sites: Site[] = [];
  readonly wire: Wire;
  readonly #work: Promise<unknown>[] = [];
  /** Makes the text of each message that is posted. */
  textOf = textOf;
  /** Who sends again what is in doubt. */
  readonly repeater: typeof REPEATERS[number];
  /** What holds of messages between two gateways. */
  readonly promises: Promises;

  constructor(
    readonly chance: Chance,
    readonly seed: number,
    definition: Record<string, unknown>,
    options: Partial<WireOptions> = {},
  ) {
    this.wire = new Wire(chance, settingsFor(definition), { faultRate: FAULT_RATES[seed % 2], ...options });
    this.repeater = REPEATERS[seed % 3];
    this.promises = { mayRepeat: this.repeater !== "nobody", isOrdered: this.repeater !== "service" };
  }

  sleep(ms: number) {
    return new Promise<void>((resolve) => this.chance.clock.after(ms, resolve));
  }

  site(name: string, definition: Record<string, unknown>, mailbox: object = {}) {
    const inboxLimit = this.seed % 5 === 4 ? 3 : 1000;
    // A service that requeues gets failed messages to requeue.
    const tries = this.repeater === "service" ? { maxTries: 2 } : {};
    const options = {
      blockBytes: BLOCK_BYTES,
      inboxLimit,
      resendInDoubt: this.repeater === "line",
      ...tries,
      ...mailbox,
    };
    const site = new Site(name, this.wire, { ...definition, mailbox: options });
    this.sites.push(site);
    this.#work.push(site.start());
    const collect = () => {
      site.collect();
      this.chance.clock.after(this.chance.below(10_000), collect);
    };
    collect();
    this.#requeue(site, "failed");
    return site;
  }

  /** Does `action` for each message, in bursts. */
  traffic(action: (number: number) => unknown) {
    const run = async () => {
      for (let number = 0; number < MESSAGES; number++) {
        if (this.chance.below(4) === 0) await this.sleep(this.chance.below(30_000));
        await action(number);
      }
    };
    this.#work.push(run());
  }

  /** Gives the means to learn, at the end, what became of the messages. */
  post(site: Site, label: string, mostBlocks: number, outgoingOf = (text: string): OutgoingMessage => ({ text })) {
    const posted: [string, number][] = [];
    this.traffic(async (number) => {
      const text = this.textOf(label, number, this.chance.below(2) ? 1 : 1 + this.chance.below(mostBlocks));
      posted.push([text, await site.post(outgoingOf(text), text)]);
    });
    return () =>
      posted.map(([text, id]) => sentOf(text, site.withdrawn.get(id) ?? site.outgoing().find((row) => row.id === id)!));
  }

  requeueDoubts(site: Site) {
    this.#requeue(site, "in-doubt");
  }

  /** A service that requeues each such message as soon as it sees it, once. */
  #requeue(site: Site, state: "failed" | "in-doubt") {
    const requeued = new Set<number>();
    const run = async () => {
      while (this.chance.clock.now() < REQUEUEING_MS) {
        await this.sleep(1000);
        const outbox = site.mailbox?.outbox;
        const row = site.outgoing().find((row) => row.state === state && !requeued.has(row.id));
        if (!outbox || !row || site.holdsPosts) continue;
        requeued.add(row.id);
        // A crash leaves the request without an answer, and a full disk refuses it.
        outbox.requeue(row.id).catch(() => {});
      }
    };
    if (this.repeater === "service") this.#work.push(run());
  }

  /** Strikes while messages are moving, since an idle line has nothing to lose. */
  harass(site: Site) {
    const { chance } = this;
    const run = async () => {
      for (let count = 0; count < MISHAPS_PER_SITE; count++) {
        await this.sleep(chance.below(30_000));
        const [commits, deadline] = [site.disk.commits + 1 + chance.below(4), chance.clock.now() + 30_000];
        while ((site.disk.commits < commits && chance.clock.now() < deadline) || !site.mailbox) await this.sleep(100);
        await this.sleep(chance.below(200));
        const kinds = Object.entries(MISHAPS);
        const [name, strike] = kinds[chance.below(3) === 0 ? 0 : chance.below(kinds.length)];
        const lengthMs = chance.below([500, 4000, 30_000][chance.below(3)]);
        chance.note(`${site.name}: ${name} for ${lengthMs} ms`);
        await strike(site, () => this.sleep(lengthMs), lengthMs);
      }
    };
    this.#work.push(run());
  }

  /** Runs until all is posted and sent. */
  async finish(isDrained = () => true) {
    const { clock } = this.chance;
    let hasEnded = false;
    const work = Promise.all(this.#work).finally(() => hasEnded = true);
    work.catch(() => {});
    assert.ok(await clock.runUntil(() => hasEnded, 3_600_000), "the posting got stuck");
    await work;
    const isSent = () => isDrained() && this.sites.every((site) => site.mailbox!.outbox.depth.outbox === 0);
    assert.ok(await clock.runUntil(isSent, 3_600_000), "the sending got stuck");
    await clock.run(AFTERMATH_MS);
    await Promise.all(this.sites.map((site) => site.collect()));
    assert.deepEqual(this.sites.flatMap(({ faults }) => faults), []);
  }
}
