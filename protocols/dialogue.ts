/**
 * Taking turns on a line: send something, then listen for the answer. BISYNC, ADM-2, TINET and Burroughs build on this.
 *
 * The protocol's receiver turns bytes into frames and passes each to `frameReceived`. A frame goes to the procedure
 * that is listening; it is held for the next `listen` if the procedure is still sending; with no call running it goes
 * to `frameBetweenCalls`. `sendForReply` forgets all older input, so that nothing stale passes for an answer.
 */
import type { Timer } from "../base/clock.ts";
import { type Procedure, until } from "./procedure.ts";
import type { Call, Completion, Running } from "./protocol.ts";
import { StationBase } from "./station-base.ts";

/** Frames held between two `listen`s. More than a few is noise. */
const MOST_HELD_FRAMES = 16;

export abstract class Dialogue<Frame> extends StationBase {
  #held: Frame[] = [];
  #listener: ((frame: Frame | undefined) => void) | undefined;
  /** If the running call began by having to acknowledge a block: how far that acknowledgment has got. */
  #acknowledgment: "none" | "owed" | "sent" | "heard" = "none";

  /** Part of a frame has come. The receiver must then report something within bounded time and bytes. */
  protected abstract get inFrame(): boolean;
  /** Drops the partial frame, and the rest of the bytes being fed: they are older than what we are about to send. */
  protected abstract resetReceiver(): void;
  /** A frame that came with no call running. It must not be answered. */
  protected abstract frameBetweenCalls(frame: Frame): void;

  /** Whether this frame shows that the sender got our acknowledgment: one that had missed it would not send this. */
  protected followsAcknowledgment(_frame: Frame): boolean {
    return false;
  }

  override start(call: Call, done: (completion: Completion) => void): Running {
    this.#acknowledgment = this.state === "READ" && call.kind !== "control" ? "owed" : "none";
    return super.start(call, (completion) => {
      done(this.#acknowledgment === "heard" ? { ...completion, acknowledgmentHeard: true } : completion);
    });
  }

  #judgeAcknowledgment(answer: Frame | undefined): void {
    if (this.#acknowledgment === "heard") return;
    const wasHeard = this.#acknowledgment === "sent" && answer !== undefined && this.followsAcknowledgment(answer);
    this.#acknowledgment = wasHeard ? "heard" : "none";
  }

  protected frameReceived(frame: Frame): void {
    if (this.busy) this.#judgeAcknowledgment(frame);
    if (this.#listener) this.#listener(frame);
    else if (!this.busy) this.frameBetweenCalls(frame);
    else if (this.#held.length < MOST_HELD_FRAMES) this.#held.push(frame);
  }

  protected override resetInput(): void {
    this.#held.length = 0;
    this.resetReceiver();
  }

  protected override callEnded(report: () => void): void {
    // Leftover frames are dealt with first, because `report` may start the caller's next call.
    for (const frame of this.#held.splice(0)) this.frameBetweenCalls(frame);
    report();
  }

  /** Just after `sendForReply`: a frame began while we were sending, or still can while a far wire catches up. */
  protected get mayHaveEarlyFrame(): boolean {
    return this.#held.length > 0 || this.inFrame || this.link.lagMs() > 0;
  }

  protected sendForReply(wire: Uint8Array): Procedure<void> {
    if (this.isSettling) return this.#sendWhenSettled(wire);
    if (this.#acknowledgment === "owed") this.#acknowledgment = "sent";
    this.resetInput();
    return this.transmit(wire);
  }

  *#sendWhenSettled(wire: Uint8Array): Procedure<void> {
    yield* this.awaitSettled();
    yield* this.sendForReply(wire);
  }

  /**
   * The next frame, or undefined after `limitMs` of silence or `stopListening`. A frame that has begun may outlast
   * the limit. `Infinity` waits without one.
   */
  protected listen(limitMs: number = this.settings.timeoutMs): Procedure<Frame | undefined> {
    return until<Frame | undefined>((resume) => {
      if (this.#held.length > 0) {
        resume(this.#held.shift());
        return () => {};
      }
      const { clock } = this.link;
      // The receiver may drop a partial frame without reporting it, so the timer is set again to check.
      const expire = () => {
        if (this.inFrame) return void (timer = clock.after(Math.max(this.settings.timeoutMs, 1), expire));
        this.#judgeAcknowledgment(undefined);
        resume(undefined);
      };
      let timer: Timer | undefined;
      if (limitMs !== Infinity) timer = clock.after(limitMs + this.link.lagMs(), expire);
      this.#listener = resume;
      return () => {
        timer?.cancel();
        this.#listener = undefined;
      };
    });
  }

  /** Ends the current `listen` as silence would, for HALTPOLL. */
  protected stopListening(): void {
    this.#listener?.(undefined);
  }
}
