/**
 * A station on a multidrop line. It transmits only when the supervisor polls or selects one of its addresses, and
 * hears an address only while a READ is pending.
 *
 *   CONTROL  not addressed: a READ watches the line, without a time limit, and passes over other stations' traffic
 *   READ     selected, and between calls we owe a reply; the supervisor's EOT sends the same READ back to watching
 *   WRITE    polled, which the READ reported as 166; the next READ ends our turn with EOT
 *
 * An EOT or any address between calls shows that the supervisor has moved on, and that we must not speak any more.
 */
import { sameBytes } from "../../base/bytes.ts";
import { ERROR, type ErrorNumber } from "../../base/errors.ts";
import { AddressList } from "../address-list.ts";
import type { Payload } from "../payload.ts";
import { atOnce, type Procedure } from "../procedure.ts";
import type { Call, CallOf, Completion, ListChange, ListDefinition, ListEntryStatus, Outgoing } from "../protocol.ts";
import { HEARD_ENTRIES } from "./entries.ts";
import { MULTIPOINT_RULES, type Rules } from "./exchange.ts";
import type { Frame } from "./frame.ts";
import { checkBlock, compose } from "./message.ts";
import { BisyncStation, CONTROLS, DIALOGUE_CONTROLS } from "./station.ts";
import type { LineEvent, Outcome } from "./turn.ts";

/** The READ-type bit of the MCW: the first block since a select. */
export const FIRST_BLOCK = 0x4000;
/** The answer to a select of an inactive entry, by polling type. */
const REFUSALS = ["RVI", "WACK", "NAK"] as const;

const RULES: Rules = {
  ...MULTIPOINT_RULES,
  endings: { EOT: ERROR.EOT_RECEIVED, address: ERROR.EOT_RECEIVED },
  endingsOfInput: { ACK0: ERROR.EOT_RECEIVED, ACK1: ERROR.EOT_RECEIVED, RVI: ERROR.EOT_RECEIVED },
  wacks: Infinity,
};

export class Tributary extends BisyncStation {
  readonly #list = new AddressList(HEARD_ENTRIES, REFUSALS.length - 1);
  /** The entry that was polled or selected last. */
  #entry = 0;
  /** Our turn ended between calls, and no call has reported that yet. */
  #missedTurn = false;
  #writeFailed = false;

  protected override get rules(): Rules {
    return RULES;
  }

  protected override get ownsInput(): boolean {
    return this.state !== "CONTROL";
  }

  override compose(payload: Payload): Outgoing {
    return compose(payload, this.settings, true);
  }

  override defineList(definition: ListDefinition): void {
    this.#list.define(definition);
  }

  override changeList(change: ListChange): void {
    this.#list.change(change);
  }

  override listStatus(): ListEntryStatus[] {
    return this.#list.status();
  }

  protected override procedureFor(call: Call): Procedure<Outcome> {
    this.mcw = this.#entry;
    if (call.kind === "control") return this.#planControl(call);
    this.#list.requireDefined();
    if (call.kind === "read") return this.#read(call.readCount);
    if (!this.#missedTurn) {
      if (call.kind === "write") this.requireState("WRITE", "WRITE");
      else this.requireState("WRITEREAD", "READ", "WRITE");
      this.refuseSecondTextReply();
    }
    checkBlock(call.buffer.message, this.settings);
    return this.#missedTurn ? this.#reportMissedTurn() : this.#write(call);
  }

  #planControl(call: CallOf<"control">): Procedure<Outcome> {
    if (call.operation === CONTROLS.eot) this.#missedTurn = false;
    return this.#missedTurn && DIALOGUE_CONTROLS.includes(call.operation)
      ? this.#reportMissedTurn()
      : this.control(call);
  }

  #reportMissedTurn(): Procedure<Outcome> {
    this.#missedTurn = false;
    return atOnce({
      error: ERROR.EOT_RECEIVED,
      detail: "the supervisor had moved on before this call, so nothing was sent",
    });
  }

  *#read(readCount: number): Procedure<Outcome> {
    this.#missedTurn = false;
    this.needModem();
    // After a failure the supervisor may be talking to another station, which our EOT would cut off.
    if (this.state === "WRITE" && !this.#writeFailed) yield* this.sendEot();
    let outcome: Outcome = this.state === "READ" ? yield* this.readNextBlock(readCount) : { error: ERROR.EOT_RECEIVED };
    while (outcome.error === ERROR.EOT_RECEIVED) {
      this.state = "CONTROL";
      if ((yield* this.#awaitTurn(outcome.event)) === "poll") {
        this.state = "WRITE";
        this.exchange.expected = undefined;
        return { error: ERROR.ENQ_RECEIVED };
      }
      outcome = yield* this.readFirstBlock(readCount);
      if (outcome.error === ERROR.OK) this.mcw |= FIRST_BLOCK;
    }
    if (outcome.error !== ERROR.OK) this.state = "CONTROL";
    return outcome;
  }

  /** Watches the line, from `first` on, until an active entry is addressed. It answers for the inactive ones. */
  *#awaitTurn(first: LineEvent | undefined): Procedure<"poll" | "select"> {
    let refused: LineEvent | undefined;
    for (let event = first;; event = yield* this.listen(Infinity)) {
      // A supervisor that waits out a WACK asks again with a bare ENQ.
      const address = event?.kind === "ENQ" ? refused : event;
      refused = undefined;
      if (address?.kind !== "address") continue;
      const entries = this.#list.entries();
      const index = entries.findIndex(({ bytes }) => sameBytes(bytes, address.message));
      if (index < 0) continue;
      const { kind, active } = entries[index];
      if (active) {
        this.mcw = this.#entry = index;
        this.#writeFailed = false;
        return kind;
      }
      if (kind === "select") refused = address;
      yield* this.exchange.send(kind === "poll" ? "EOT" : REFUSALS[this.#list.pollingType]);
    }
  }

  *#write(call: CallOf<"write" | "writeread">): Procedure<Outcome> {
    this.needModem();
    if (this.state === "READ") this.exchange.expected = undefined;
    const outcome = yield* this.sendBlock(call);
    this.#writeFailed = outcome.error !== ERROR.OK && outcome.error !== ERROR.RVI_RECEIVED;
    if (outcome.error === ERROR.EOT_RECEIVED) this.state = "CONTROL";
    return outcome;
  }

  protected override completion(call: Call, outcome: Outcome): Completion {
    const completion = super.completion(call, outcome);
    return call.kind === "writeread" && !outcome.message ? { ...completion, count: 0 } : completion;
  }

  protected override frameBetweenCalls({ kind }: Frame): void {
    if (this.state === "CONTROL" || (kind !== "EOT" && kind !== "address")) return;
    this.state = "CONTROL";
    this.#missedTurn = true;
  }

  override interrupt(error: ErrorNumber, detail: string): void {
    this.#missedTurn = false;
    super.interrupt(error, detail);
  }
}
