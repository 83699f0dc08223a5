/**
 * The mailbox of a full-duplex or async line. Nothing is acknowledged, so `delivered` means that the last byte has
 * left, and the far end cannot be held back: input is read at once, and committed behind the reading.
 */
import { explain } from "../../../protocols/async/message.ts";
import { idleGapMsOf } from "../../../protocols/async/receiver.ts";
import { NO_ADDRESS } from "../addresses.ts";
import { Courier, RETRY_MS } from "../courier.ts";
import type { Block } from "../intake.ts";
import { optionsOf } from "../options.ts";

/** Blocks that are read and not yet committed. Beyond that they wait in the line's own buffers. */
const MOST_UNCOMMITTED = 256;
const TURN_MESSAGES = 16;
/** Timeouts after which the rest of a message is no longer waited for. */
const BROKEN_OFF_TIMEOUTS = 4;

export class UnacknowledgedCourier extends Courier {
  readonly #isAsync = this.settings.protocol === "async";
  readonly #uncommitted: Block[] = [];
  #committing: Promise<void> | undefined;
  #hasSeenEtb = false;
  /** A message was delivered without its end, so the next block may be that end. */
  #wasBrokenOff = false;
  #timeouts = 0;

  override async run(): Promise<void> {
    await super.run();
    await this.#committing;
  }

  protected override mayContinue(): boolean {
    return true;
  }

  /** A full-duplex line does both at once. An async line has one call at a time, but receives through its WRITEs. */
  protected override async turn(): Promise<void> {
    const { desk } = this;
    const keepAt = async (step: () => Promise<void>) => {
      while (!desk.stopping && !desk.troubled) await step();
      desk.nudge();
    };
    if (this.#isAsync) {
      await this.#sendMessages();
      if (!desk.troubled) await this.#receive(() => this.untilDueMs());
    } else {
      const send = () => this.untilDueMs() <= 0 ? this.#sendMessages() : desk.idle(this.untilDueMs());
      await Promise.all([keepAt(send), keepAt(() => this.#receive(() => Infinity))]);
    }
    // What has arrived whole must not be lost with the open.
    while (desk.stopping && !desk.aborted && await this.#read(() => 0));
    if (desk.troubled) await this.#committing;
  }

  /** Blocks that wait for the disk try it themselves. */
  protected override untilProbeMs(): number {
    return this.#committing ? Infinity : super.untilProbeMs();
  }

  async #sendMessages(): Promise<void> {
    const { clock, settings } = this;
    if (this.untilDueMs() > 0) return;
    // Where only silence ends a block, two messages without a gap would reach the far end as one.
    const endsByGap = this.#isAsync && settings.terminators.length === 0 && settings.bytesAfterEtx === 0;
    const gapMs = endsByGap ? idleGapMsOf(settings) : 0;
    const turn = await this.sendTurn(this.dueAddress, (sent) => gapMs === 0 && sent < TURN_MESSAGES);
    if (gapMs === 0 || turn?.arrived !== "yes") return;
    this.outbox.queues.holdUntil(NO_ADDRESS, clock.now() + 2 * gapMs + this.desk.open.session.lagMs());
  }

  get #takesInput(): boolean {
    const room = optionsOf(this.settings.mailbox).inboxLimit - this.intake.count;
    const waiting = this.#uncommitted.length;
    return this.settings.unit !== "write" && this.intake.hasRoom &&
      (waiting === 0 || waiting < Math.min(room, MOST_UNCOMMITTED));
  }

  /** Reads what is there, or waits for a block until `untilOtherWorkMs`. */
  async #receive(untilOtherWorkMs: () => number): Promise<void> {
    await this.attendDisk();
    if (!this.#takesInput) return untilOtherWorkMs() > 0 ? await this.idle(untilOtherWorkMs()) : undefined;
    for (let count = 0; count < MOST_UNCOMMITTED && this.#takesInput && await this.#read(untilOtherWorkMs); count++);
  }

  /** False if no block came. */
  async #read(untilOtherWorkMs: () => number): Promise<boolean> {
    const { desk } = this;
    if (this.settings.unit === "write") return false;
    const outcome = await desk.call({ kind: "read" }, () => {
      const waitMs = desk.stopping ? 0 : untilOtherWorkMs();
      // CANCEL keeps a partial block, which HALTPOLL would hand over in halves.
      if (waitMs <= 0) desk.cancel("read");
      return waitMs > 0 ? waitMs : Infinity;
    });
    const { error, message, followsLoss, fragment } = outcome.completion;
    const hasBlock = error === 0 && Boolean(message?.length);
    if (hasBlock) {
      // What was dropped may have been a part of this message, if the far end sends messages in parts at all.
      this.#hasSeenEtb ||= outcome.content?.end === "ETB";
      this.#uncommitted.push({ ...outcome, afterLoss: this.#hasSeenEtb && (followsLoss || this.#wasBrokenOff) });
      this.#timeouts = 0;
      this.#wasBrokenOff = false;
    }
    if (fragment) this.#uncommitted.push({ ...outcome, content: explain(fragment), afterLoss: true });
    const isBrokenOff = error === 171 && ++this.#timeouts >= BROKEN_OFF_TIMEOUTS && this.intake.inMessage;
    this.#wasBrokenOff ||= isBrokenOff || (desk.troubled && this.intake.inMessage);
    if (hasBlock || fragment || isBrokenOff) this.#committing ??= this.#commit(isBrokenOff);
    return hasBlock;
  }

  /** Nobody will send these blocks again, so a full disk is waited out. */
  async #commit(isBrokenOff: boolean): Promise<void> {
    const { desk, intake } = this;
    await (isBrokenOff ? intake.endTransmission() : undefined);
    while (this.#uncommitted.length > 0) {
      const blocks = [...this.#uncommitted];
      if (await intake.keep(blocks, false)) this.#uncommitted.splice(0, blocks.length);
      else if (desk.aborted) break;
      else await desk.sleep(RETRY_MS);
      desk.nudge();
    }
    this.#committing = undefined;
  }
}
