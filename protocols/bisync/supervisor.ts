/**
 * The owner of a multidrop line. READ polls the stations in turn until one sends a block; WRITE selects one.
 *
 *   CONTROL  nobody is addressed; the only state in which it polls or selects
 *   READ     a station is sending, and between calls we owe it a reply
 *   WRITE    a station is selected; a READ lets it go with EOT
 *
 * No failure sends EOT, since the next poll or select begins with one. Between calls nothing is answered, and only
 * an EOT in mid-transmission is kept, as the answer to the next call.
 */
import { type ErrorNumber, Refusal } from "../errors.ts";
import type { Payload } from "../payload.ts";
import { atOnce, type Procedure, until } from "../procedure.ts";
import type { Call, Link, ListChange, ListDefinition, ListEntryStatus, Outgoing } from "../protocol.ts";
import type { Settings } from "../settings.ts";
import { encodeAddress } from "./encoder.ts";
import { MULTIPOINT_RULES, type Rules } from "./exchange.ts";
import { formatOf } from "./format.ts";
import type { Frame } from "./frame.ts";
import { checkBlock, compose } from "./message.ts";
import { BisyncStation, type CallOf, CONTROLS, DIALOGUE_CONTROLS } from "./station.ts";
import { type Outcome, retry } from "./turn.ts";

/** What a supervisor asks of its poll list. An address runs up to and including its ENQ, with its flag cleared. */
export interface Polling {
  define(definition: ListDefinition): void;
  /** Refuses a bad change at once. A `deferred` one waits for `applyDeferred`. */
  change(change: ListChange, deferred: boolean): void;
  applyDeferred(): void;
  status(): ListEntryStatus[];
  /** Refuses with 178 while there is no list. */
  requireDefined(): void;
  /** Refuses with 590 anything but an enabled select entry. */
  addressToSelect(entry: number): Uint8Array;
  armSpecificPoll(entry: number): void;
  /** The polls of one READ. The cursor passes an entry only when `take` is called. */
  polls(): Iterable<{ entry: number; beginsLaterPass: boolean; take(): Uint8Array }>;
  markNonresponding(entry: number): void;
}

const SPECIFIC_POLL = 0x8000;
const ENTRY_MASK = 0x00ff;

const RULES: Rules = { ...MULTIPOINT_RULES, endings: { EOT: 163 }, wacks: 0 };
const PATIENT_RULES: Rules = { ...RULES, wacks: Infinity };

export class Supervisor extends BisyncStation {
  #keptEot = false;
  #reading = false;
  #halted = false;
  #endInterval: (() => void) | undefined;

  constructor(settings: Settings, link: Link, private readonly list: Polling) {
    super(settings, link);
  }

  protected override get rules(): Rules {
    return this.settings.waitOnWackText ? PATIENT_RULES : RULES;
  }

  override compose(payload: Payload): Outgoing {
    return compose(payload, this.settings, true);
  }

  override defineList(definition: ListDefinition): void {
    if (this.busy) throw new Refusal(27, "the list cannot be replaced while an operation is pending");
    this.list.define(definition);
  }

  override changeList(change: ListChange): void {
    this.list.change(change, this.#reading);
  }

  override listStatus(): ListEntryStatus[] {
    return this.list.status();
  }

  override haltPoll(): void {
    this.#halted = this.#reading;
    this.#endInterval?.();
  }

  protected override callEnded(report: () => void): void {
    this.#reading = this.#halted = false;
    this.list.applyDeferred();
    if (this.state === "CONTROL") this.#keptEot = false;
    super.callEnded(report);
  }

  protected override procedureFor(call: Call): Procedure<Outcome> {
    if (call.kind === "control") return this.#planControl(call);
    if (call.kind !== "read") return this.#planWrite(call);
    this.list.requireDefined();
    return this.#read(call.readCount);
  }

  #planControl(call: CallOf<"control">): Procedure<Outcome> {
    const { operation, parameter = 0 } = call;
    if (operation === CONTROLS.eot && parameter & SPECIFIC_POLL) this.list.armSpecificPoll(parameter & ENTRY_MASK);
    const procedure = this.control(call);
    return this.#keptEot && DIALOGUE_CONTROLS.includes(operation) ? this.#reportKeptEot() : procedure;
  }

  #planWrite(call: CallOf<"write" | "writeread">): Procedure<Outcome> {
    const { mcw, message } = call.buffer;
    const selects = call.kind === "write" && this.state === "CONTROL";
    if (selects && mcw === undefined) throw new Refusal(29, "give the `entry` of the station to select");
    this.list.requireDefined();
    const entry = (mcw ?? 0) & ENTRY_MASK;
    const address = selects ? this.list.addressToSelect(entry) : undefined;
    if (call.kind === "write") this.requireState("WRITE", "CONTROL", "WRITE");
    else this.requireState("WRITEREAD", "READ", "WRITE");
    this.refuseSecondTextReply();
    checkBlock(message, this.settings);
    if (selects) this.mcw = entry;
    return this.#keptEot ? this.#reportKeptEot() : this.#write(call, address);
  }

  #reportKeptEot(): Procedure<Outcome> {
    this.state = "CONTROL";
    return atOnce({ error: 163 });
  }

  *#read(readCount: number): Procedure<Outcome> {
    this.#reading = true;
    this.needModem();
    if (this.state === "READ") {
      const outcome: Outcome = this.#keptEot ? { error: 163 } : yield* this.readNextBlock(readCount);
      if (outcome.error !== 0) this.state = "CONTROL";
      if (outcome.error !== 163 || !this.settings.pollOnEot) return outcome;
    } else if (this.state === "WRITE") {
      yield* this.sendEot();
    }
    this.#keptEot = false;
    return yield* this.#pollInTurn(readCount);
  }

  *#pollInTurn(readCount: number): Procedure<Outcome> {
    for (const { entry, beginsLaterPass, take } of this.list.polls()) {
      if (beginsLaterPass && !this.#halted && this.settings.pollIntervalMs > 0) yield* this.#awaitInterval();
      if (this.#halted) break;
      this.mcw = entry;
      const outcome = yield* this.#poll(take(), readCount);
      if (outcome.error === 171) this.list.markNonresponding(entry);
      if (outcome.error === 0) this.enterRead();
      if (outcome.error !== 176) return outcome;
    }
    return { error: 176 };
  }

  #awaitInterval(): Procedure<void> {
    return until<void>((resume) => {
      const timer = this.link.clock.after(this.settings.pollIntervalMs, resume);
      this.#endInterval = resume;
      return () => {
        timer.cancel();
        this.#endInterval = undefined;
      };
    });
  }

  *#sendAddress(address: Uint8Array): Procedure<void> {
    yield* this.say(encodeAddress(formatOf(this.settings), address, this.settings.leadEot));
  }

  /** One poll. 176 means that the station has nothing to send. */
  *#poll(address: Uint8Array, readCount: number): Procedure<Outcome> {
    const { exchange } = this;
    let answered = false;
    yield* this.#sendAddress(address);
    return yield* exchange.follow((event) => {
      const sentNak = answered;
      answered = true;
      switch (event.kind) {
        case "block":
          return exchange.deliver(event.message, this.settings.firstAck === "ack0" ? "ACK0" : "ACK1");
        case "EOT":
          return { error: 176 };
        case "silence":
          return sentNak ? { error: 162 } : { error: 171, detail: "the station is skipped until it is restored" };
        case "bad block":
        case "TTD":
          return retry(173, exchange.reply("NAK"));
        case "long block":
          return retry(177, exchange.reply("NAK"));
        case "ENQ":
          return retry(sentNak ? 173 : 172, exchange.reply("NAK"));
        default:
          return retry(172, exchange.reply("NAK"));
      }
    }, readCount);
  }

  *#select(address: Uint8Array): Procedure<Outcome> {
    yield* this.#sendAddress(address);
    return yield* this.exchange.follow((event) => {
      switch (event.kind) {
        case "ACK0":
          return { error: 0 };
        case "RVI":
          return { error: 165, detail: "the station is not ready, and the block was not sent" };
        case "ENQ":
          return { error: 166 };
        case "EOT":
          return { error: 167 };
        case "NAK":
          return { error: 168 };
        case "WACK":
          return retry(169, this.exchange.send("ENQ"), this.settings.waitOnWackSelect ? Infinity : 0);
        case "silence":
          return retry(171, this.#sendAddress(address));
        case "ACK1":
          return retry(175, this.#sendAddress(address));
        default:
          return retry(
            event.kind.endsWith("block") || event.message.length > 2 ? 177 : 172,
            this.#sendAddress(address),
          );
      }
    });
  }

  /** With an `address`, it selects that station first. */
  *#write(call: CallOf<"write" | "writeread">, address?: Uint8Array): Procedure<Outcome> {
    const { exchange } = this;
    this.needModem();
    if (address) {
      const answer = yield* this.#select(address);
      exchange.expected = "ACK1";
      // The manual leaves the line in WRITE after the wrong ACK too.
      if (answer.error === 0 || answer.error === 175) this.state = "WRITE";
      if (answer.error !== 0) return answer;
    }
    const isReply = this.state === "READ";
    if (isReply) exchange.expected = undefined;
    const outcome = yield* this.sendBlock(call);
    const { error } = outcome;
    const failed = error !== 0 && error !== 165;
    if (error === 163 || error === 174 || (address && error === 172) || (isReply && failed)) this.state = "CONTROL";
    return isReply && error === 171 ? { ...outcome, error: 162 } : outcome;
  }

  protected override overhear(frame: Frame): void {
    if (frame.kind === "EOT" && this.state !== "CONTROL") this.#keptEot = true;
  }

  override interrupt(error: ErrorNumber, detail: string): void {
    this.#keptEot = false;
    super.interrupt(error, detail);
  }
}
