/**
 * The supervisor of ADM-2 and Burroughs poll/select terminals.
 *
 *   CONTROL  no terminal is owed anything
 *   READ     a block has been received, and the next call but CONTROL begins with RELEASE, which acknowledges it
 *
 *   READ             POLL
 *   WRITE            SELECT, then TEXT. Every WRITE selects afresh, and no EOT closes it
 *   WRITE, special   TEXT, with the addresses before each copy of the block
 *   WRITEREAD        SEND
 */
import { sameBytes } from "../../base/bytes.ts";
import { ERROR, Refusal } from "../../base/errors.ts";
import { ENTRY_MASK } from "../address-list.ts";
import { ACK, ENQ, EOT } from "../ascii.ts";
import type { Payload } from "../payload.ts";
import type { Procedure } from "../procedure.ts";
import type { Call, Link, Outgoing } from "../protocol.ts";
import type { Settings } from "../settings.ts";
import { asCarried, encodeBlock } from "../terminal-line/block.ts";
import type { Reply } from "../terminal-line/receiver.ts";
import {
  type Dialect,
  neededMcw,
  type Outcome,
  SEND_EOT,
  TerminalSupervisor,
  type WriteCall,
} from "../terminal-line/supervisor.ts";
import { addressPair, ENTRIES, OPENERS } from "./codes.ts";
import { compose } from "./message.ts";
import { encodeSpecial, SPECIAL, type Special } from "./special.ts";

const DIALECT: Dialect = { entries: ENTRIES, openers: OPENERS, controls: { [SEND_EOT]: EOT }, afterOverrun: "poll" };
const SEND_ACK = Uint8Array.of(ACK);
const SEND_ENQ = Uint8Array.of(ENQ);

export class Adm2Supervisor extends TerminalSupervisor {
  constructor(settings: Settings, link: Link) {
    super(settings, link, DIALECT);
  }

  override compose(payload: Payload): Outgoing {
    return compose(payload, this.list, this.settings);
  }

  protected override planWrite({ kind, buffer }: WriteCall): Procedure<Outcome> {
    if (kind === "writeread") return this.#planSend(buffer);
    const mcw = neededMcw(buffer.mcw);
    this.list.requireDefined();
    if (mcw & SPECIAL) {
      const special = encodeSpecial(mcw, buffer.message, this.list, this.settings);
      if (special.kind !== "select") {
        throw new Refusal(ERROR.WRONG_STATE, "a send function needs WRITEREAD, to take the reply");
      }
      this.entry = 0;
      return this.#text(special.wire, special);
    }
    const select = this.selectSequence(mcw);
    const block = encodeBlock(buffer.message, OPENERS, this.settings);
    this.entry = mcw & ENTRY_MASK;
    return this.#selectAndSend(select, block);
  }

  #planSend({ mcw = 0, message }: Outgoing): Procedure<Outcome> {
    this.list.requireDefined();
    if (!(mcw & SPECIAL) || asCarried(message, this.settings).at(-1) !== ENQ) {
      throw new Refusal(ERROR.WRONG_STATE, "WRITEREAD is only for send functions: give `send` and `entry`");
    }
    const { wire } = encodeSpecial(mcw, message, this.list, this.settings);
    const pollEntry = this.list.entries()
      .findIndex(({ kind, bytes }) => kind === "poll" && sameBytes(addressPair(bytes), addressPair(wire)));
    this.entry = Math.max(pollEntry, 0);
    return this.#send(wire, this.state === "READ" ? ERROR.EOT_RECEIVED : ERROR.BAD_RESPONSE);
  }

  protected override followsAcknowledgment({ kind }: Reply): boolean {
    return kind === "EOT";
  }

  protected override release(call: Call): Procedure<Outcome> {
    return this.phase(SEND_ACK, (reply) => {
      if (reply.kind === "EOT") return { error: ERROR.OK };
      if (reply.kind === "silence") {
        return { error: ERROR.TIMED_OUT, detail: "no EOT answered our ACK of the last block read" };
      }
      const { detail } = this.outOfPlace(reply, "the EOT that answers our ACK of the last block read");
      return { error: reply.kind === "overrun" && call.kind !== "write" ? ERROR.OVERRUN : ERROR.BAD_RESPONSE, detail };
    });
  }

  *#selectAndSend(select: Uint8Array, block: Uint8Array): Procedure<Outcome> {
    const selected = yield* this.phase(select, (reply) => {
      switch (reply.kind) {
        case "ACK":
          return { error: ERROR.OK };
        case "NAK":
          return { error: ERROR.NAK_TO_BID };
        case "EOT":
          return { error: ERROR.EOT_TO_BID };
        case "silence":
          return { error: ERROR.TIMED_OUT, detail: "the terminal did not answer its select", retry: select };
        default:
          return { ...this.outOfPlace(reply, "the answer to the select"), retry: select };
      }
    });
    return selected.error === ERROR.OK ? yield* this.#text(block) : selected;
  }

  #text(wire: Uint8Array, special?: Special): Procedure<Outcome> {
    let answersEnq = false;
    return this.phase(wire, (reply) => {
      const wasAsked = answersEnq;
      answersEnq = reply.kind !== "NAK" && reply.kind !== "ENQ";
      switch (reply.kind) {
        case "ACK":
          this.copyAccepted();
          if (!special || !wasAsked) return { error: ERROR.OK };
          // With no select to clear it, a terminal that missed the whole transmission repeats an earlier WRITE's ACK.
          this.delivery = "unknown";
          return { error: ERROR.OK, detail: "the ACK came only after ENQ, so it may be that of an earlier message" };
        case "NAK":
          // The other terminals of a group never answer, and may have shown the text.
          if (!special || special.terminals === 1) this.copyRefused();
          return { error: special ? ERROR.NAK_TO_BID : ERROR.NAK_LIMIT, retry: wire };
        case "EOT":
          return { error: ERROR.EOT_RECEIVED, detail: "the terminal answered the block with EOT" };
        case "silence":
          return { error: ERROR.TIMED_OUT, detail: "the terminal did not answer the block", retry: SEND_ENQ };
        default:
          return { ...this.outOfPlace(reply, "the answer to the block"), retry: answersEnq ? SEND_ENQ : wire };
      }
    }, true);
  }

  #send(wire: Uint8Array, errorForEot: typeof ERROR.EOT_RECEIVED | typeof ERROR.BAD_RESPONSE): Procedure<Outcome> {
    return this.phase(wire, (reply) => {
      if (reply.kind === "EOT") return { error: errorForEot, detail: "the terminal had nothing to send" };
      if (reply.kind === "silence") {
        return { error: ERROR.TIMED_OUT, detail: "the terminal did not answer", retry: wire };
      }
      if (reply.kind === "block") this.delivery = "yes";
      return this.judgeInput(reply, wire);
    }, true);
  }
}
