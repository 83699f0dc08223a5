/**
 * What a point-to-point mailbox does after a break. docs/guarantees.md has the same states under "After a break".
 *
 * A break is ended with EOT (see exchange-state.ts), and on a bare stream that is enough. A wire can lose the EOT, and
 * the far end then goes on with a transmission that we have given up. So two machines follow the far end, one for
 * each part that it can play. Each keeps a recovery flag set while it is not IDLE, and starts from that flag.
 *
 * The far end as a sender. ENQ is both a bid and "repeat your reply", and the answer to a bid is also an
 * acknowledgment. To take a sender's question for a bid would acknowledge a block that we do not have.
 *
 * | State    | The far end                                 | We                                            |
 * |----------|---------------------------------------------|-----------------------------------------------|
 * | IDLE     | Has no transmission under way               | Take ENQ for a bid                            |
 * | SENDING  | Has sent a block, and no EOT since          | Never give up before it does                  |
 * | ASKING   | May be asking about a block that we lost    | Take no ENQ for a bid. We may still send      |
 *
 * The far end as a receiver. One that is waiting for the rest of a message would join the next message to it.
 *
 * | State      | The far end                                   | We                                        |
 * |------------|-----------------------------------------------|-------------------------------------------|
 * | IDLE       | Has no part of a message                      | Bid when a message is due                 |
 * | RECEIVING  | Is getting a message of several blocks        | Send the rest                             |
 * | TIMING_OUT | May still wait for the rest of one that broke | Make no bid until silence has ended that  |
 */
import type { Clock } from "../../base/clock.ts";
import type { LineSettings } from "../../lines/config/attribute.ts";
import { maxTransfer } from "../../protocols/protocol.ts";
import { wireTimeMs } from "../../protocols/settings.ts";
import type { RecoveryFlag } from "../recovery-flags.ts";
import { StateMachine, type Transition } from "../state-machine.ts";

type SenderState = "IDLE" | "SENDING" | "ASKING";
type SenderEvent =
  | "block came"
  | "EOT came"
  | "fell silent"
  | "took our message"
  | "reset on a stream"
  | "reset on a wire"
  | "asking is over"
  | "hung up";

// deno-fmt-ignore
const FAR_SENDER: readonly Transition<SenderState, SenderEvent>[] = [
  [["IDLE", "SENDING"],   "block came",        "SENDING"],
  [["SENDING", "ASKING"], "EOT came",          "IDLE"],
  [["SENDING"],           "fell silent",       "IDLE"],
  [["SENDING", "ASKING"], "took our message",  "IDLE"],
  [["SENDING", "ASKING"], "reset on a stream", "IDLE"],
  [["SENDING", "ASKING"], "reset on a wire",   "ASKING"],
  [["ASKING"],            "asking is over",    "IDLE"],
  [["ASKING"],            "hung up",           "IDLE"],
];

type ReceiverState = "IDLE" | "RECEIVING" | "TIMING_OUT";
type ReceiverEvent = "long message begins" | "turn ended" | "message broke off" | "reset" | "block came" | "timed out";

// deno-fmt-ignore
const FAR_RECEIVER: readonly Transition<ReceiverState, ReceiverEvent>[] = [
  [["IDLE", "RECEIVING"],       "long message begins", "RECEIVING"],
  [["RECEIVING"],               "turn ended",          "IDLE"],
  [["RECEIVING"],               "message broke off",   "TIMING_OUT"],
  [["RECEIVING", "TIMING_OUT"], "reset",               "TIMING_OUT"],
  [["RECEIVING", "TIMING_OUT"], "block came",          "IDLE"],
  [["TIMING_OUT"],              "timed out",           "IDLE"],
];

/** A sender that has asked this often, and been told EOT each time, is taken to have heard. */
const MOST_ENQS = 7;
/** How much longer than ours the far end's timeout may be. */
const TIMEOUT_MARGIN = 1.2;

/** What both machines need to know of the line. The far end is taken to have the same settings. */
export interface RecoveringLine {
  readonly clock: Clock;
  readonly settings: LineSettings;
  readonly timeoutMs: number;
  mayLoseEot(): boolean;
}

/** How long a station goes on trying before it gives up, with a timeout to spare. */
export function giveUpMs({ settings, timeoutMs }: RecoveringLine): number {
  return (settings.retries + 2) * timeoutMs;
}

export class FarSender {
  readonly #machine: StateMachine<SenderState, SenderEvent>;
  /** While it is ASKING: the ENQs that it may still send, and how long it may take over them. */
  #asking = { enqsLeft: 0, until: 0, atLatest: 0 };

  constructor(private readonly line: RecoveringLine, private readonly flag: RecoveryFlag) {
    this.#machine = new StateMachine(FAR_SENDER, flag.isSet ? "SENDING" : "IDLE", (state) => this.#enter(state));
  }

  get state(): SenderState {
    return this.#machine.state;
  }

  on(event: SenderEvent): void {
    this.#machine.on(event);
  }

  #enter(state: SenderState): void {
    const { settings } = this.line;
    if (state === "IDLE") return this.flag.clear();
    if (state === "SENDING") return void this.flag.set(this.line.mayLoseEot());
    const until = this.#askingEnd();
    const atLatest = until + wireTimeMs(settings, maxTransfer(settings));
    this.#asking = { enqsLeft: this.#mostEnqs, until, atLatest };
  }

  get #mostEnqs(): number {
    return Math.min(this.line.settings.retries, MOST_ENQS);
  }

  /** Beyond its retries: its first wait, a timeout to spare, and one for which our station keeps an ENQ as a bid. */
  #askingEnd(): number {
    return this.line.clock.now() + (this.#mostEnqs + 3) * this.line.timeoutMs;
  }

  /** Ends ASKING once the sender has used up its ENQs or its time. */
  checkAsking(): void {
    const { enqsLeft, until } = this.#asking;
    if (enqsLeft === 0 || this.line.clock.now() >= until) this.on("asking is over");
  }

  enqGotEot(): void {
    this.#asking.enqsLeft--;
  }

  /** Its time for asking begins only when the block that it is sending has ended. */
  heardBlock(): void {
    this.#asking.until = Math.min(this.#askingEnd(), this.#asking.atLatest);
  }
}

export class FarReceiver {
  readonly #machine: StateMachine<ReceiverState, ReceiverEvent>;
  #flagStored = Promise.resolve();
  /** While it is TIMING_OUT: when it has surely given up. */
  #timesOutAt = 0;

  constructor(private readonly line: RecoveringLine, private readonly flag: RecoveryFlag) {
    this.#machine = new StateMachine(FAR_RECEIVER, flag.isSet ? "RECEIVING" : "IDLE", (state) => this.#enter(state));
  }

  on(event: ReceiverEvent): void {
    if (this.untilMayBidMs() <= 0) this.#machine.on("timed out");
    this.#machine.on(event);
  }

  untilMayBidMs(): number {
    return this.#machine.state === "TIMING_OUT" ? this.#timesOutAt - this.line.clock.now() : 0;
  }

  /** Resolves once the next run would know of it, so that the first block may go. */
  beginLongMessage(): Promise<void> {
    this.on("long message begins");
    return this.#flagStored;
  }

  #enter(state: ReceiverState): void {
    const { line, flag } = this;
    if (state === "IDLE") return flag.clear();
    if (state === "RECEIVING") return void (this.#flagStored = flag.set(line.mayLoseEot()));
    const silenceMs = line.mayLoseEot() ? TIMEOUT_MARGIN * (giveUpMs(line) + line.timeoutMs) : 0;
    this.#timesOutAt = line.clock.now() + silenceMs;
    flag.clear(silenceMs);
  }
}
