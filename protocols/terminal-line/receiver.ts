/**
 * Reduces what terminals send to replies, one for each reception.
 *
 *   outside  ACK, NAK, EOT and ENQ end the reception. NUL and DEL before them are fill, and so is a printable prefix
 *            before ACK or NAK; anything else before them makes it garbage. An opening character begins a block
 *   block    up to ETX. One of those four in here ends the reception as garbage
 *   check    the one character after ETX is the LRC, whatever it looks like
 *
 * Every character restarts the timeout, and silence ends a reception wherever it is. One that runs on for too many
 * characters, or for too long, is an overrun: so a reception that has begun is always reported.
 */
import { NO_BYTES } from "../../base/bytes.ts";
import { ACK, DEL, ENQ, EOT, ETX, isPrintable, NAK, NUL } from "../ascii.ts";
import { type CharacterFault, type Link, MCW_BYTES } from "../protocol.ts";
import { type Settings, wireTimeMs } from "../settings.ts";
import { SilenceWatch } from "../silence.ts";
import { lrcOf, type Openers } from "./block.ts";

/** How far a reception may run beyond the read count. */
const MOST_EXTRA_CHARACTERS = 4096;
/** A reception may take this many timeouts, plus this many times what its characters need at the line's speed. */
const TIME_LIMIT_FACTOR = 16;

type Terminator = "ACK" | "NAK" | "EOT" | "ENQ";
const TERMINATORS: Readonly<Record<number, Terminator>> = { [ACK]: "ACK", [NAK]: "NAK", [EOT]: "EOT", [ENQ]: "ENQ" };

export interface Reply {
  /** `silence` is nothing at all, or nothing but fill. */
  readonly kind: Terminator | "block" | "damaged" | "overrun" | "garbage" | "silence";
  /** Of a good block: from its opening character through ETX. */
  readonly message: Uint8Array;
  /** What was wrong with it. */
  readonly detail?: string;
  /** When it ended. */
  readonly at: number;
}

/** The line's timeout, where 0 stands for no limit. */
export function timeLimitMs({ timeoutMs }: Settings): number {
  return timeoutMs || Infinity;
}

export class Receiver {
  /** A longer block is an overrun. It includes the MCW. */
  readCount = 4095;
  #phase: "outside" | "block" | "check" = "outside";
  /** The reception so far. */
  #characters: number[] = [];
  #blockFrom = 0;
  /** What has come outside a block so far. Of several kinds, the one that is least acceptable counts. */
  #prefix: "fill" | "printable" | "noise" = "fill";
  #fault: CharacterFault | undefined;
  #beganAt: number | undefined;
  #latestAt = 0;
  readonly #silence: SilenceWatch;
  #resets = 0;

  constructor(
    public settings: Settings,
    private readonly openers: Openers,
    private readonly link: Pick<Link, "clock" | "heard" | "count">,
    private readonly report: (reply: Reply) => void,
  ) {
    this.#silence = new SilenceWatch(link.clock, () => this.#fellSilent());
  }

  get inReception(): boolean {
    return this.#beganAt !== undefined;
  }

  feed(bytes: Uint8Array): void {
    const resets = this.#resets;
    this.#latestAt = this.link.clock.now();
    for (let i = 0; i < bytes.length; i++) {
      if (resets !== this.#resets) return this.link.heard(bytes.subarray(i));
      this.#take(bytes[i]);
    }
    this.#checkTimeLimits();
  }

  feedFault(fault: CharacterFault, byte: number): void {
    this.#latestAt = this.link.clock.now();
    // A break, or characters that the port lost, stand in the reception as one damaged NUL.
    this.#take(fault === "parity" || fault === "framing" ? byte & 0x7f : NUL, fault);
    this.#checkTimeLimits();
  }

  /** Drops the partial reception and the rest of the bytes being fed, and stops the timer. */
  reset(): void {
    this.#resets++;
    this.#traceAndClear();
  }

  #traceAndClear(): void {
    if (this.#characters.length > 0) this.link.heard(Uint8Array.from(this.#characters));
    this.#characters = [];
    this.#phase = "outside";
    this.#prefix = "fill";
    this.#silence.stop();
    this.#fault = this.#beganAt = undefined;
  }

  #end(kind: Reply["kind"], detail?: string, message: Uint8Array = NO_BYTES): void {
    this.#traceAndClear();
    this.report({ kind, message, detail, at: this.link.clock.now() });
  }

  #endMalformed(kind: "damaged" | "overrun" | "garbage", detail: string): void {
    this.link.count("formatErrors");
    this.#end(kind, detail);
  }

  #take(character: number, fault?: CharacterFault): void {
    this.#beganAt ??= this.#latestAt;
    const length = this.#characters.push(character);
    this.#fault ??= fault;
    if (this.#phase === "check") return this.#endBlock(character);
    // A damaged character that looks like a terminator may be any other, with more to come.
    const terminator = fault ? undefined : TERMINATORS[character];
    if (terminator) return this.#terminate(terminator);
    if (length >= this.readCount + MOST_EXTRA_CHARACTERS) return this.#endMalformed("overrun", "input that never ends");
    if (this.#phase === "block") {
      if (character === ETX) this.#phase = "check";
    } else if (this.openers.includes(character)) {
      this.#phase = "block";
      this.#blockFrom = length - 1;
      this.#fault = fault;
    } else if (fault || (character !== NUL && character !== DEL)) {
      this.#prefix = !fault && isPrintable(character) && this.#prefix !== "noise" ? "printable" : "noise";
    }
  }

  #terminate(terminator: Terminator): void {
    if (this.#phase === "block") return this.#endMalformed("garbage", `${terminator} inside a block`);
    const mayHavePrefix = terminator === "ACK" || terminator === "NAK";
    if (this.#prefix === "noise" || (this.#prefix === "printable" && !mayHavePrefix)) {
      return this.#endMalformed("garbage", `stray characters before ${terminator}`);
    }
    if (terminator === "NAK") this.link.count("naksReceived");
    this.#end(terminator);
  }

  #endBlock(lrc: number): void {
    const block = Uint8Array.from(this.#characters.slice(this.#blockFrom, -1));
    const fault = this.#fault;
    if (fault || lrcOf(block) !== (lrc & 0x7f)) {
      this.link.count("bccErrors");
      if (fault) this.link.count("textErrors");
      return this.#end("damaged", fault ? `a block with a damaged character (${fault})` : "a block with a bad LRC");
    }
    const count = MCW_BYTES + block.length;
    if (count <= this.readCount) return this.#end("block", undefined, block);
    this.link.count("textErrors");
    this.#end("overrun", `a block that needs a read count of ${count}`);
  }

  /** After each piece of input: ends a reception that is too slow, and sees that silence will be noticed. */
  #checkTimeLimits(): void {
    const limitMs = timeLimitMs(this.settings);
    if (this.#beganAt === undefined || limitMs === Infinity) return;
    if (
      this.#latestAt - this.#beganAt >
        TIME_LIMIT_FACTOR * (limitMs + wireTimeMs(this.settings, this.#characters.length))
    ) {
      return this.#endMalformed("overrun", "input that trickles on without an end");
    }
    this.#silence.restart(limitMs);
  }

  #fellSilent(): void {
    const isLoneFault = this.#fault !== undefined && this.#characters.length === 1;
    if (isLoneFault) this.#endMalformed("garbage", `a damaged character (${this.#fault})`);
    else if (this.#phase !== "outside") this.#endMalformed("damaged", "a block that stopped part-way");
    else if (this.#prefix !== "fill") this.#endMalformed("garbage", "stray characters");
    else this.#end("silence");
  }
}
