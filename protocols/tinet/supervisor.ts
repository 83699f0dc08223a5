/**
 * The supervisor of TINET numeric entry terminals. EOT is the acknowledgment, in both directions.
 *
 * READ and WRITE do the same in every state: both begin with an extra EOT, which acknowledges the block last received
 * and gets no answer. A terminal cannot tell that from a failed READ, so after one the application sends ENQ (key it
 * again) or CAN (keep it) before anything else. For the same reason a block that is too long draws NAK and not a new
 * poll, and a WRITE never asks with ENQ: it sends everything again.
 */
import { concat } from "../../base/bytes.ts";
import { ERROR } from "../../base/errors.ts";
import { ENTRY_MASK } from "../address-list.ts";
import { CAN, ENQ, EOT } from "../ascii.ts";
import type { Payload } from "../payload.ts";
import type { Procedure } from "../procedure.ts";
import type { Link, Outgoing } from "../protocol.ts";
import type { Settings } from "../settings.ts";
import { encodeBlock } from "../terminal-line/block.ts";
import {
  type Dialect,
  neededMcw,
  type Outcome,
  SEND_EOT,
  TerminalSupervisor,
  type WriteCall,
} from "../terminal-line/supervisor.ts";
import { ENTRIES, OPENERS } from "./codes.ts";
import { compose } from "./message.ts";

export const CONTROLS = { eot: SEND_EOT, reenter: 14, enq: 14, keep: 15, can: 15 } as const;

const DIALECT: Dialect = {
  entries: ENTRIES,
  openers: OPENERS,
  controls: { [CONTROLS.eot]: EOT, [CONTROLS.enq]: ENQ, [CONTROLS.can]: CAN },
  afterOverrun: "NAK",
};

export class TinetSupervisor extends TerminalSupervisor {
  constructor(settings: Settings, link: Link) {
    super(settings, link, DIALECT);
  }

  override compose(payload: Payload): Outgoing {
    const selectAddress = (mcw: number) =>
      ENTRIES.addressOf(this.list.entry(this.selectEntry(mcw)).bytes, "select").charCodeAt(0);
    return compose(payload, selectAddress, this.settings);
  }

  protected override planWrite({ buffer }: WriteCall): Procedure<Outcome> {
    const mcw = neededMcw(buffer.mcw);
    const wire = concat(EOT, this.selectSequence(mcw), encodeBlock(buffer.message, OPENERS, this.settings));
    this.entry = mcw & ENTRY_MASK;
    return this.phase(wire, (reply) => {
      switch (reply.kind) {
        case "EOT":
          this.state = "WRITE";
          return this.copyAccepted();
        case "NAK":
          this.copyRefused();
          return { error: ERROR.NAK_LIMIT, retry: wire };
        case "silence":
          return { error: ERROR.TIMED_OUT, detail: "the terminal did not answer the block", retry: wire };
        case "ENQ":
          // Nothing says what a terminal has done with a block that it answers so: the delivery stays unknown.
          return {
            error: ERROR.ENQ_RECEIVED,
            detail: "the terminal answered the block with ENQ: check its id and its command",
          };
        default:
          return { ...this.outOfPlace(reply, "the EOT that accepts the block"), retry: wire };
      }
    }, true);
  }
}
