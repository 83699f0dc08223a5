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
import { ERROR, type ErrorNumber, Refusal } from "../../base/errors.ts";
import { ENTRY_MASK } from "../address-list.ts";
import type { Payload } from "../payload.ts";
import { PollList, SPECIFIC_POLL } from "../poll-list.ts";
import { atOnce, type Procedure } from "../procedure.ts";
import type { Call, CallOf, ListChange, ListDefinition, ListEntryStatus, Outgoing } from "../protocol.ts";
import { encodeAddress } from "./encoder.ts";
import { SENT_ENTRIES } from "./entries.ts";
import { MULTIPOINT_RULES, type Rules } from "./exchange.ts";
import { formatOf } from "./format.ts";
import type { Frame } from "./frame.ts";
import { checkBlock, compose } from "./message.ts";
import { BisyncStation, CONTROLS, DIALOGUE_CONTROLS } from "./station.ts";
import { type Outcome, retry } from "./turn.ts";

const RULES: Rules = { ...MULTIPOINT_RULES, endings: { EOT: ERROR.EOT_RECEIVED }, wacks: 0 };
const WAIT_ON_WACK_RULES: Rules = { ...RULES, wacks: Infinity };

export class Supervisor extends BisyncStation {
  readonly #list = new PollList(SENT_ENTRIES, this.link.clock);
  #keptEot = false;

  protected override get rules(): Rules {
    return this.settings.waitOnWackText ? WAIT_ON_WACK_RULES : RULES;
  }

  override compose(payload: Payload): Outgoing {
    return compose(payload, this.settings, true);
  }

  override defineList(definition: ListDefinition): void {
    if (this.busy) {
      throw new Refusal(ERROR.OPERATION_PENDING, "the list cannot be replaced while an operation is pending");
    }
    this.#list.define(definition);
  }

  override changeList(change: ListChange): void {
    this.#list.change(change);
  }

  override listStatus(): ListEntryStatus[] {
    return this.#list.status();
  }

  override haltPoll(): void {
    this.#list.halt();
  }

  protected override callEnded(report: () => void): void {
    this.#list.endRead();
    if (this.state === "CONTROL") this.#keptEot = false;
    super.callEnded(report);
  }

  protected override procedureFor(call: Call): Procedure<Outcome> {
    if (call.kind === "control") return this.#planControl(call);
    if (call.kind !== "read") return this.#planWrite(call);
    this.#list.requireDefined();
    return this.#read(call.readCount);
  }

  #planControl(call: CallOf<"control">): Procedure<Outcome> {
    const { operation, parameter = 0 } = call;
    if (operation === CONTROLS.eot && parameter & SPECIFIC_POLL) this.#list.armSpecificPoll(parameter);
    const procedure = this.control(call);
    return this.#keptEot && DIALOGUE_CONTROLS.includes(operation) ? this.#reportKeptEot() : procedure;
  }

  #planWrite(call: CallOf<"write" | "writeread">): Procedure<Outcome> {
    const { mcw, message } = call.buffer;
    const selects = call.kind === "write" && this.state === "CONTROL";
    if (selects && mcw === undefined) {
      throw new Refusal(ERROR.MISSING_PARAMETER, "give the `entry` of the station to select");
    }
    this.#list.requireDefined();
    const entry = (mcw ?? 0) & ENTRY_MASK;
    const address = selects ? this.#list.addressToSelect(entry) : undefined;
    if (call.kind === "write") this.requireState("WRITE", "CONTROL", "WRITE");
    else this.requireState("WRITEREAD", "READ", "WRITE");
    this.refuseSecondTextReply();
    checkBlock(message, this.settings);
    if (selects) this.mcw = entry;
    return this.#keptEot ? this.#reportKeptEot() : this.#write(call, address);
  }

  #reportKeptEot(): Procedure<Outcome> {
    this.state = "CONTROL";
    return atOnce({ error: ERROR.EOT_RECEIVED });
  }

  *#read(readCount: number): Procedure<Outcome> {
    this.#list.beginRead();
    // A READ that ends before its first poll must not name the station of an earlier WRITE.
    if (this.state !== "READ") this.mcw = this.#list.lastPolled;
    this.needModem();
    if (this.state === "READ") {
      const outcome: Outcome = this.#keptEot ? { error: ERROR.EOT_RECEIVED } : yield* this.readNextBlock(readCount);
      if (outcome.error !== ERROR.OK) this.state = "CONTROL";
      if (outcome.error !== ERROR.EOT_RECEIVED || !this.settings.pollOnEot) return outcome;
    } else if (this.state === "WRITE") {
      yield* this.sendEot();
    }
    this.#keptEot = false;
    const outcome = yield* this.#list.poll(this.settings.pollIntervalMs, (address, entry) => {
      this.mcw = entry;
      return this.#poll(address, readCount);
    });
    if (outcome.error === ERROR.OK) this.enterRead();
    return outcome;
  }

  *#sendAddress(address: Uint8Array): Procedure<void> {
    yield* this.sendForReply(encodeAddress(formatOf(this.settings), address));
  }

  /** One poll. 176 means that the station has nothing to send. */
  *#poll(address: Uint8Array, readCount: number): Procedure<Outcome> {
    const { exchange } = this;
    let answered = false;
    yield* this.#sendAddress(address);
    return yield* exchange.runTable((event) => {
      const sentNak = answered;
      answered = true;
      switch (event.kind) {
        case "block":
          return exchange.deliver(event.message, this.settings.firstAck === "ack0" ? "ACK0" : "ACK1");
        case "EOT":
          return { error: ERROR.POLLING_ENDED };
        case "silence":
          return sentNak
            ? { error: ERROR.TIMED_OUT }
            : { error: ERROR.NO_RESPONSE, detail: "the station is skipped until it is restored" };
        case "bad block":
        case "TTD":
          return retry(ERROR.NAK_LIMIT, exchange.reply("NAK"));
        case "long block":
          return retry(ERROR.OVERRUN, exchange.reply("NAK"));
        case "ENQ":
          return retry(sentNak ? ERROR.NAK_LIMIT : ERROR.BAD_RESPONSE, exchange.reply("NAK"));
        default:
          return retry(ERROR.BAD_RESPONSE, exchange.reply("NAK"));
      }
    }, readCount);
  }

  *#select(address: Uint8Array): Procedure<Outcome> {
    yield* this.#sendAddress(address);
    return yield* this.exchange.runTable((event) => {
      switch (event.kind) {
        case "ACK0":
          return { error: ERROR.OK };
        case "RVI":
          return { error: ERROR.RVI_RECEIVED, detail: "the station is not ready, and the block was not sent" };
        case "ENQ":
          return { error: ERROR.ENQ_RECEIVED };
        case "EOT":
          return { error: ERROR.EOT_TO_BID };
        case "NAK":
          return { error: ERROR.NAK_TO_BID };
        case "WACK":
          return retry(ERROR.WACK_TO_BID, this.exchange.send("ENQ"), this.settings.waitOnWackSelect ? Infinity : 0);
        case "silence":
          return retry(ERROR.NO_RESPONSE, this.#sendAddress(address));
        case "ACK1":
          return retry(ERROR.WRONG_ACK, this.#sendAddress(address));
        default:
          return retry(
            event.kind.endsWith("block") || event.message.length > 2 ? ERROR.OVERRUN : ERROR.BAD_RESPONSE,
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
      if (answer.error === ERROR.OK || answer.error === ERROR.WRONG_ACK) this.state = "WRITE";
      if (answer.error !== ERROR.OK) return answer;
    }
    const isReply = this.state === "READ";
    if (isReply) exchange.expected = undefined;
    const outcome = yield* this.sendBlock(call);
    const { error } = outcome;
    const failed = error !== ERROR.OK && error !== ERROR.RVI_RECEIVED;
    if (
      error === ERROR.EOT_RECEIVED || error === ERROR.WACK_TO_TEXT || (address && error === ERROR.BAD_RESPONSE) ||
      (isReply && failed)
    ) this.state = "CONTROL";
    return isReply && error === ERROR.NO_RESPONSE ? { ...outcome, error: ERROR.TIMED_OUT } : outcome;
  }

  protected override frameBetweenCalls(frame: Frame): void {
    if (frame.kind === "EOT" && this.state !== "CONTROL") this.#keptEot = true;
  }

  override interrupt(error: ErrorNumber, detail: string): void {
    this.#keptEot = false;
    super.interrupt(error, detail);
  }
}
