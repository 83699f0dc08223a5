/** Gateways that crash, joined by a wire that misbehaves, on one virtual clock. */
import assert from "node:assert/strict";
import { type OpenPort, PortError, type PortListener } from "../../drivers/port.ts";
import { Gateway } from "../../gateway/gateway.ts";
import type { InboxMessage } from "../../mailbox/inbox.ts";
import type { OutboxRow } from "../../mailbox/outbox-rows.ts";
import type { OutgoingMessage } from "../../mailbox/outgoing.ts";
import { PROTOCOLS } from "../../protocols/registry.ts";
import { type Settings, wireTimeMs } from "../../protocols/settings.ts";
import type { NoisyWire } from "../protocols/bisync/noisy-wire.ts";
import { FakePort } from "../support/fake-port.ts";
import { faultyDisk } from "../support/faulty-disk.ts";

const ON_THE_WIRE = "virtual://noisy";
/** A port that leads nowhere, for a line that has another role for a while. */
export const ELSEWHERE = "virtual://elsewhere";

/** Its seeded numbers, its clock and its log. */
export type Chance = Pick<NoisyWire, "random" | "below" | "clock" | "note">;

export interface Tap {
  readonly name: string;
  listener?: Pick<PortListener, "data" | "fault"> & Partial<PortListener>;
  sendsUntil: number;
  /** Every transmission that it made, and every byte that reached it. */
  readonly sent: Uint8Array[];
  readonly heard: number[];
}

export interface WireOptions {
  /** The share of transmissions that each station misses or mishears. */
  readonly faultRate: number;
  /** A station hears nothing while it sends. */
  readonly isHalfDuplex?: boolean;
  /** Keeps a fault out of the noise, because the protocol has no defence against it. It is told the sender's
   * transmission before this one, if the same station missed that. */
  readonly spares?: (words: string, missedBefore: string | undefined) => boolean;
}

export class Wire {
  readonly #taps: Tap[] = [];
  readonly #missed = new Map<string, string | undefined>();

  constructor(readonly chance: Chance, private readonly settings: Settings, private readonly options: WireOptions) {}

  attach(name: string) {
    const tap: Tap = { name, sendsUntil: 0, sent: [], heard: [] };
    this.#taps.push(tap);
    return tap;
  }

  #describe(bytes: Uint8Array) {
    return PROTOCOLS[this.settings.protocol].describe(bytes, this.settings);
  }

  /** What arrives, and which of its characters has bad parity. */
  #damage(sent: Uint8Array): { bytes: Uint8Array; badAt?: number } {
    const { chance, settings } = this;
    const at = chance.below(sent.length);
    const flipped = sent.with(at, sent[at] ^ 1 << chance.below(settings.synchronous ? 8 : settings.dataBits));
    const bytes = [new Uint8Array(), sent.subarray(0, at), sent.filter((_, i) => i !== at), flipped][chance.below(4)];
    if (bytes === flipped && !settings.synchronous && settings.parity !== "none") return { bytes, badAt: at };
    // Control sequences have no check, so nothing can tell one that noise has made out of another.
    const words = this.#describe(bytes);
    const isForged = /^(ACK[01]?|NAK|EOT|ENQ|RVI|WACK)$/.test(words) && words !== this.#describe(sent);
    return { bytes: isForged ? new Uint8Array() : bytes };
  }

  /** Gives the time until the last byte has left. */
  send(from: Tap, sent: Uint8Array) {
    const { chance, chance: { clock }, settings, options } = this;
    const delayMs = Math.max(from.sendsUntil - clock.now(), 0);
    from.sendsUntil = clock.now() + delayMs + wireTimeMs(settings, sent.length);
    from.sent.push(sent.slice());
    const words = this.#describe(sent);
    chance.note(`${from.name} > ${words}`);
    for (const to of this.#taps.filter((tap) => tap !== from)) {
      const path = `${from.name} ${to.name}`;
      const isHit = !options.spares?.(words, this.#missed.get(path)) && chance.random() < options.faultRate;
      this.#missed.set(path, isHit ? words : undefined);
      const { bytes, badAt } = isHit ? this.#damage(sent) : { bytes: sent.slice(), badAt: undefined };
      if (isHit) {
        chance.note(`  ${to.name} hears ${bytes.toHex() || "nothing"}${badAt === undefined ? "" : " (parity)"}`);
      }
      for (let end = 0; end < bytes.length;) {
        const start = end;
        const limit = badAt === undefined || start > badAt ? bytes.length : Math.max(badAt, start + 1);
        const piece = bytes.subarray(start, end = Math.min(limit, start + 1 + chance.below(sent.length)));
        clock.after(delayMs + wireTimeMs(settings, end), () => {
          if (!to.listener || (options.isHalfDuplex && clock.now() < to.sendsUntil)) return;
          to.heard.push(...piece);
          if (start === badAt) to.listener.fault("parity", piece[0]);
          else to.listener.data(piece);
        });
      }
    }
    return from.sendsUntil - clock.now();
  }
}

/** A gateway with one mailbox line. Its disk outlives it. */
export class Site {
  readonly tap: Tap;
  /** Internal errors. */
  readonly faults: string[] = [];
  /** What its service has taken from the inbox. */
  readonly received: InboxMessage[] = [];
  /** What had become of the messages that its service withdrew. */
  readonly withdrawn = new Map<number, OutboxRow>();
  isPlugged = true;
  /** Its service neither posts nor requeues for now. */
  holdsPosts = false;
  #disk: ReturnType<typeof faultyDisk> | undefined;
  #life: { gateway?: Gateway; isOver: boolean } = { isOver: true };

  constructor(readonly name: string, readonly wire: Wire, public definition: Record<string, unknown>) {
    this.tap = wire.attach(name);
  }

  get disk() {
    return this.#disk!;
  }

  /** Undefined while the gateway is down. */
  get mailbox() {
    return this.#life.gateway?.catalogue.line("L").mailbox;
  }

  async start() {
    const { tap, wire, wire: { chance } } = this;
    const life = this.#life = { isOver: false } as { gateway?: Gateway; isOver: boolean };
    const clock = {
      now: () => chance.clock.now(),
      after: (ms: number, action: () => void) => chance.clock.after(ms, () => life.isOver || action()),
    };
    const nothing = () => {};
    const openPort: OpenPort = (address, options) => {
      const { listener } = options;
      if (address === ELSEWHERE) return new FakePort().open(address, options);
      if (!this.isPlugged) return Promise.reject(new PortError("absent", "it is unplugged"));
      clock.after(0, () => tap.listener = listener);
      return Promise.resolve({
        signals: { dsr: true, cts: true, dcd: true },
        awaitingCaller: false,
        canBreak: true,
        hidesWire: false,
        write: (bytes, left) =>
          life.isOver || clock.after(wire.send(tap, bytes), () => tap.listener === listener && left()),
        droppedAtOpen: 0,
        drainInput: nothing,
        discardOutput: nothing,
        configure: () => Promise.resolve(),
        setDtr: nothing,
        setBreak: nothing,
        close: () => Promise.resolve(tap.listener = undefined),
      });
    };
    chance.note(`${this.name} starts`);
    this.#disk = faultyDisk(clock, this.#disk?.sqlite);
    this.#disk.commitMs = 2 + chance.below(60);
    life.gateway = await Gateway.start({
      clock,
      openPort,
      store: this.#disk.store,
      lines: { L: { ...this.definition, port: ON_THE_WIRE } },
      log: ({ number, message }) => {
        if (number > 2002) chance.note(`${this.name}: ${message}`);
        if (number === 5 || number === 6) this.faults.push(message);
      },
    });
  }

  sleep(ms: number) {
    return new Promise<void>((resolve) => this.wire.chance.clock.after(ms, resolve));
  }

  define(definition: object) {
    return this.#life.gateway!.operator("a test").define("L", { port: ON_THE_WIRE, ...definition });
  }

  /** What its store has in the outbox, oldest first. */
  outgoing(): OutboxRow[] {
    return this.#disk.sqlite.all("SELECT * FROM outbox ORDER BY id");
  }

  async withdraw(row: OutboxRow) {
    await this.mailbox!.outbox.withdraw(row.id);
    this.withdrawn.set(row.id, row);
  }

  /** The line's addresses at present, by entry. */
  get #entries(): string[] {
    const { poll = [], select = [] } = this.#life.gateway!.catalogue.line("L").settings.mailbox!;
    return [...poll, ...select];
  }

  crash() {
    this.#life.isOver = this.disk.isGone = true;
    this.#life.gateway = this.tap.listener = undefined;
  }

  unplug() {
    const { listener } = this.tap;
    this.isPlugged = false;
    this.tap.listener = undefined;
    listener?.lost?.("it was unplugged");
  }

  async collect() {
    const { mailbox, received } = this;
    if (!mailbox) return;
    const entries = this.#entries;
    const messages = await mailbox.inbox.read(received.at(-1)?.seq ?? 0, 1000, { waitMs: 0 });
    for (const { address, entry = -1 } of messages) {
      if (entry !== entries.indexOf(address!)) this.faults.push(`${address} is shown as entry ${entry} of ${entries}`);
    }
    received.push(...messages);
    // A crash leaves the request without an answer, and a full disk refuses it.
    mailbox.removeReceived(received.at(-1)?.seq ?? 0).catch(() => {});
  }

  async stop() {
    const { gateway } = this.#life;
    this.#life.gateway = undefined;
    await gateway!.stop();
    this.crash();
  }

  /** Half of the time a station is named by the entry that its address has at that moment. */
  #named({ address, ...letter }: OutgoingMessage): OutgoingMessage {
    const isByEntry = address !== undefined && this.wire.chance.below(2) === 0;
    return isByEntry ? { ...letter, entry: this.#entries.indexOf(address) } : { ...letter, address };
  }

  /** As a service does it: again with the same key, until the gateway has answered. */
  async post(letter: OutgoingMessage, key: string) {
    for (const { clock } = this.wire.chance;;) {
      while (this.holdsPosts) await this.sleep(1000);
      const row = await Promise.race([
        this.mailbox?.post(this.#named(letter), { idempotency: { key, fingerprint: key } }, { waitMs: 0 }).catch(
          (error) => {
            assert.ok([33, 66].includes(error.error), error);
          },
        ) ?? new Promise<void>(() => {}),
        new Promise<void>((resolve) => clock.after(1000, resolve)),
      ]);
      if (row) return row.id;
      await new Promise<void>((resolve) => clock.after(1000, resolve));
    }
  }
}
