/** Input that nobody repeats, under everything that can happen to a line. `SEEDS=500` runs more. */
import assert from "node:assert/strict";
import fc from "fast-check";
import { Gateway } from "../../../gateway/gateway.ts";
import { faultyDisk } from "../../support/faulty-disk.ts";
import { VirtualClock } from "../../support/virtual-clock.ts";
import { Device, FRAMINGS } from "./device.ts";

const RUNS = Number(Deno.env.get("SEEDS") ?? 12);
const decoder = new TextDecoder();

/** One line and its application, which keeps all that it gets in `messages`. */
class Trial {
  clock = new VirtualClock();
  messages = [];
  faults = [];
  losses = 0;
  hasCrashed = false;
  #droppedBefore = 0;
  #changes = 0;
  #open;
  #blocks = [];

  constructor(framing, mailbox, holdsSenderBack) {
    this.device = new Device(framing, holdsSenderBack);
    this.mailbox = mailbox;
    const ports = { port: "virtual://a", backupPort: "virtual://b" };
    this.definition = { ...framing.definition, ...ports, ...mailbox && { mailbox } };
  }

  get line() {
    return this.gateway.catalogue.line("T");
  }

  get dropped() {
    return this.#droppedBefore + this.line.statistics.totals.droppedBytes;
  }

  /** The device goes on sending while a command is under way. A refusal, as by a full disk, changes nothing. */
  async settle(promise, sendsMeanwhile = true) {
    let isDone = false;
    promise.catch((error) => error.error ?? this.faults.push(error.stack)).finally(() => isDone = true);
    for (let turns = 0; !isDone; turns++) {
      assert.ok(turns < 1000, "a command never ended");
      if (sendsMeanwhile) this.device.send(3);
      await this.clock.runUntil(() => isDone, 200);
    }
  }

  async boot() {
    this.disk = faultyDisk(this.clock, this.disk?.sqlite);
    const log = ({ number, message }) => {
      if (number === 5 || number === 6) this.faults.push(message);
      if (number === 2010) this.losses++;
    };
    const options = { clock: this.clock, store: this.disk.store, openPort: this.device.openPort, log };
    await this.settle(Gateway.start(options).then((gateway) => this.gateway = gateway));
    this.operator = this.gateway.operator("a test");
    if (!this.gateway.catalogue.find("T")) await this.settle(this.operator.define("T", this.definition));
  }

  close() {
    this.#open?.close();
    this.#open = undefined;
    if (this.#blocks.length > 0) this.#keepBlock({ text: "", incomplete: true });
  }

  /** A full-duplex application joins the blocks itself. */
  #keepBlock({ text, incomplete, end }) {
    this.#blocks.push({ text, incomplete });
    if (end === "ETB") return;
    const blocks = this.#blocks.splice(0);
    this.messages.push({
      text: blocks.map(({ text }) => text).join(""),
      incomplete: blocks.some((it) => it.incomplete),
    });
  }

  async #call(request, waitMs) {
    if (this.line.state !== "STARTED") return;
    const open = this.#open ??= this.line.open({ leaseMs: 1e9 });
    const operation = open.start(request);
    await this.clock.runUntil(() => operation.outcome, waitMs);
    operation.running?.cancel();
    await open.wait(operation, { waitMs: 0 });
    const { completion: { message, incomplete, error }, content } = operation.outcome;
    if (message) this.#keepBlock({ ...content, incomplete });
    return error !== 40 && error !== 171;
  }

  /** Gives whether there was anything. */
  async collect(waitMs = 0) {
    if (!this.mailbox) return await this.#call({ kind: "read" }, waitMs);
    const hadAny = this.line.mailbox.inbox.depth.count > 0;
    const page = await this.line.mailbox.inbox.read(this.lastSeq ?? 0, 1000, { waitMs: 0 });
    for (const { text, data, incomplete } of page) {
      this.messages.push({ text: text ?? decoder.decode(data), incomplete });
    }
    this.lastSeq = page.at(-1)?.seq ?? this.lastSeq;
    if (!this.disk.isFull) await this.settle(this.line.mailbox.removeReceived(this.lastSeq ?? 0), false);
    return hadAny;
  }

  async #command(action) {
    if (!this.mailbox) this.close();
    await this.settle(action());
  }

  async #restart(isCrash) {
    Object.assign(this.disk, { isFull: false, commitMs: 0 });
    this.close();
    // A crash in the very moment that a record begins is like a record that begins while the gateway is down.
    await this.clock.run(3000);
    if (isCrash) this.hasCrashed = this.disk.isGone = true;
    if (isCrash) await this.device.port?.close();
    else await this.settle(this.gateway.stop());
    this.#droppedBefore = this.dropped;
    // What a dead gateway's timers do must reach nothing.
    this.clock = new VirtualClock();
    await this.boot();
  }

  async play([step, amount]) {
    const { device, operator } = this;
    switch (step) {
      case "record":
        return device.make(amount);
      case "flood":
        for (let count = 0; count < 60; count++) device.make(100_000);
        for (let count = 0; count < 100; count++) device.send(65_536);
        return this.clock.run(0);
      case "piece":
        return device.send(amount);
      case "pause":
        return this.clock.run(amount);
      case "collect":
        return this.collect(amount);
      case "write":
        if (!this.mailbox) return this.#call({ kind: "write", payload: { text: "OUT" } }, 10);
        if (device.port) device.port.stalled = amount > 0;
        return this.settle(this.line.mailbox.post({ text: "OUT" }, {}, { waitMs: 0 }));
      case "writeread":
        return this.definition.protocol === "async" && this.#call({ kind: "writeread", payload: { text: "?" } }, 10);
      case "patch":
        return this.#command(() => operator.patch("T", { threshold: ++this.#changes }));
      case "put":
        return this.#command(() => operator.define("T", { ...this.definition, retries: ++this.#changes }));
      case "disk":
        return Object.assign(this.disk, amount);
      case "damage":
        return device.sendDamaged();
      case "stop":
        await this.#command(() => operator[amount]("T"));
        return this.settle(operator.start("T"));
      case "switch":
        return this.settle(operator.switchPath("T"));
      case "hang up":
        device.port?.unplug();
        return this.clock.runUntil(() => this.line.state === "STARTED", 60_000);
      case "close":
        return this.close();
      default:
        return this.#restart(step === "crash");
    }
  }

  /** Lets everything through. */
  async finish() {
    Object.assign(this.disk, { isFull: false, commitMs: 0 });
    await this.settle(this.operator.start("T"));
    do {
      this.device.send(this.mailbox ? 65_536 : 1000);
      await this.clock.run(this.device.canSend ? 0 : this.device.pendingBytes > 0 ? 1100 : 30_000);
    } while (await this.collect(this.device.pendingBytes > 0 ? 0 : 60_000) || this.device.pendingBytes > 0);
    this.close();
    await this.settle(this.gateway.stop());
    assert.deepEqual(this.faults, []);
  }
}

const step = (name, amount = fc.constant(0), weight = 1) => ({
  arbitrary: fc.tuple(fc.constant(name), amount),
  weight,
});
const upTo = (most) => fc.integer({ min: 1, max: most });

/** None of these may cut a record of a mailbox line. */
const HARMLESS = [
  step("record", fc.oneof(upTo(12), upTo(12), upTo(9000)), 12),
  step("piece", fc.oneof(upTo(12), upTo(12), upTo(10_000)), 16),
  step("pause", upTo(300), 4),
  step("collect", fc.constantFrom(0, 4000), 4),
  step("write", fc.constantFrom(0, 1)),
  step("patch"),
  step("put"),
  step("disk", fc.record({ isFull: fc.boolean(), commitMs: fc.constantFrom(0, 30, 600) })),
];

const HARMFUL = [
  step("pause", fc.constant(45_000)),
  step("damage", undefined, 2),
  step("stop", fc.constantFrom("stop", "abort")),
  step("switch"),
  step("hang up"),
  step("restart"),
];

const MAILBOXES = fc.constantFrom({}, { inboxLimit: 2 }, { inboxBytes: 100 });

function checkMessages({ messages, device, dropped, hasCrashed, definition }) {
  const numbers = new Map(device.records.map((record, number) => [record, number]));
  const whole = messages.filter(({ incomplete }) => !incomplete).map(({ text }) =>
    numbers.get(text) ?? `${text.length}: ${text.slice(0, 20)}...${text.slice(-20)}`
  );
  assert.deepEqual(whole.filter((it) => typeof it === "string"), [], "a piece has no mark");
  assert.ok(whole.every((number, index) => index === 0 || number > whole[index - 1]), "doubled or out of order");
  if (definition.protocol !== "async") return;
  const stream = device.records.join("");
  let at = 0;
  for (const { text } of messages) assert.ok((at = stream.indexOf(text, at) + text.length) >= text.length, "made up");
  const accounted = dropped + messages.reduce((sum, { text }) => sum + text.length, 0);
  if (hasCrashed) assert.ok(accounted <= device.delivered);
  else assert.equal(accounted, device.delivered, "bytes are not accounted for");
}

async function run(framing, mailbox, holdsSenderBack, steps) {
  const trial = new Trial(framing, mailbox, holdsSenderBack);
  await trial.boot();
  for (const step of steps) await trial.play(step);
  await trial.finish();
  trial.disk.sqlite.close();
  return trial;
}

function property(name, mailboxes, kinds, check) {
  const steps = fc.array(fc.oneof(...kinds), { minLength: 30, maxLength: 120, size: "max" });
  for (const [kind, framing] of Object.entries(FRAMINGS)) {
    Deno.test(`${kind}: ${name}`, () =>
      fc.assert(
        fc.asyncProperty(mailboxes, fc.boolean(), steps, async (...given) => check(await run(framing, ...given))),
        { seed: 12, numRuns: RUNS },
      ));
  }
}

function checkAllWhole({ messages, device, dropped }) {
  assert.deepEqual(messages, device.records.map((text) => ({ text, incomplete: undefined })));
  assert.equal(dropped, 0);
}

property("sends, alterations and a slow or full store cost a mailbox nothing", MAILBOXES, HARMLESS, checkAllWhole);
property("a mailbox accounts for every byte", MAILBOXES, [...HARMLESS, ...HARMFUL], checkMessages);
property("a crash leaves no piece unmarked", MAILBOXES, [...HARMLESS, ...HARMFUL, step("crash")], checkMessages);
property("calls account for every byte", fc.constant(undefined), [
  ...HARMLESS,
  ...HARMFUL,
  step("writeread"),
  step("close"),
], checkMessages);

for (const [kind, framing] of Object.entries(FRAMINGS)) {
  const steps = [["disk", { isFull: true }], ["record", 5], ["piece", 100], ["pause", 1], ["flood"]];

  Deno.test(`${kind}: a flood into a full store is held back, or else counted and told`, async () => {
    checkAllWhole(await run(framing, {}, true, steps));
    const trial = await run(framing, {}, false, steps);
    checkMessages(trial);
    assert.ok(trial.dropped > 1_000_000 && trial.losses > 0);
  });
}
