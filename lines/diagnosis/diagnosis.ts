/**
 * Why a line and its far end do not understand each other.
 *
 * It works when the line's status is asked for, from the trace that every line keeps anyway. Meanwhile it only notes
 * failures, so a healthy line does nothing for it. It names settings and counts, never what the bytes were, and it
 * says nothing where other causes would look the same.
 */
import { concat, NO_BYTES } from "../../base/bytes.ts";
import { ERROR, type ErrorNumber, ERRORS } from "../../base/errors.ts";
import type { CharacterFault, Completion } from "../../protocols/protocol.ts";
import { PROTOCOLS } from "../../protocols/registry.ts";
import type { LineSettings } from "../config/attribute.ts";
import { ATTRIBUTES } from "../config/attributes.ts";
import { fits, traitsOf } from "../config/settings.ts";
import type { Statistics } from "../monitor/statistics.ts";
import type { Trace, Transmission } from "../monitor/trace.ts";
import { findLineEnd, findNoStart, LEAST_UNFRAMED_BYTES } from "./boundaries.ts";
import { FaultRun, findGatewayParity, findSevenBits } from "./characters.ts";
import { findCoding } from "./coding.ts";
import { findEcho } from "./echo.ts";
import { counted, type Problem, settingsDiffer } from "./problems.ts";

/** Enough for a bid and a block with all of its retries, and the replies between. */
const RECENT_TRANSMISSIONS = 32;
/** The latest characters whose parity is looked at. */
const PARITY_SAMPLE_BYTES = 64;
/** What is shorter is a control sequence, or too small to be worth passing over. */
const LEAST_BLOCK_BYTES = 16;
const PAD_BYTES = 1;

const SILENCES: readonly ErrorNumber[] = [ERROR.NO_RESPONSE, ERROR.TIMED_OUT];

/** What to try when writes end with an error. Errors that are not here are no sign of a fault on the wire. */
const ADVICE: Partial<Record<ErrorNumber, string>> = {
  [ERROR.TIMED_OUT]: "the far end does not answer. Check that it reads, and timeoutMs",
  [ERROR.NO_RESPONSE]: "the far end does not answer. Check that it reads, and timeoutMs",
  [ERROR.EOT_TO_BID]: "the far end turns the bid or select down. Check that it is ready to receive",
  [ERROR.NAK_TO_BID]: "the far end turns the bid or select down. Check that it is ready to receive",
  [ERROR.WACK_TO_BID]: "the far end is busy. Check that it is ready to receive",
  [ERROR.BAD_RESPONSE]: "the answers are garbled or out of place. Check protocol and speed, and read the trace",
  [ERROR.NAK_LIMIT]: "the far end refuses every block. Check blockCheck, parity and the block size at both ends",
  [ERROR.WRONG_ACK]: "the far end gives the wrong acknowledgment. Read the trace",
};

export interface DiagnosedLine {
  readonly statistics: Statistics;
  readonly trace: Trace;
}

export class Diagnosis {
  /** The trace up to here is from other settings or another port. */
  #afterSeq = 0;
  #before = { bytesReceived: 0, messagesReceived: 0, droppedBytes: 0 };
  #faults = new FaultRun();
  #withParityBits: Uint8Array = NO_BYTES;
  #failedWrites: { readonly error: ErrorNumber; readonly count: number } | undefined;
  #failedReads = 0;
  #lastLook: { readonly seq: number; readonly settings: LineSettings; readonly problem?: Problem } | undefined;

  constructor(private readonly line: DiagnosedLine) {}

  get #bytesReceived(): number {
    return this.line.statistics.totals.bytesReceived;
  }

  /** Since the line's settings or port last changed. */
  #countOf(total: "bytesReceived" | "messagesReceived" | "droppedBytes"): number {
    return this.line.statistics.totals[total] - this.#before[total];
  }

  /** The line has other settings or another port, so what has been heard says nothing about it. */
  reset(): void {
    this.#afterSeq = this.line.trace.lastSeq;
    this.#before = { ...this.line.statistics.totals };
    this.#failedReads = 0;
    this.#faults = new FaultRun();
    this.#withParityBits = NO_BYTES;
    this.#failedWrites = this.#lastLook = undefined;
  }

  noteFault(fault: CharacterFault): void {
    this.#faults.note(fault, this.#bytesReceived);
  }

  /** For a line whose parity the gateway checks: its trace has the characters without their parity bits. */
  noteParityBits(bytes: Uint8Array): void {
    const latest = concat(this.#withParityBits, bytes.subarray(-PARITY_SAMPLE_BYTES));
    this.#withParityBits = latest.subarray(-PARITY_SAMPLE_BYTES);
  }

  noteWrite({ error }: Completion): void {
    if (error === ERROR.OK || error === ERROR.RVI_RECEIVED) return void (this.#failedWrites = undefined);
    if (!(error in ADVICE)) return;
    this.#failedWrites = { error, count: (this.#failedWrites?.count ?? 0) + 1 };
  }

  noteRead({ error }: Completion): void {
    if (error === ERROR.OK) this.#failedReads = 0;
    else if (error === ERROR.NAK_LIMIT) this.#failedReads++;
  }

  /** The likeliest cause only, since one wrong setting has several signs. */
  problem(settings: LineSettings): Problem | undefined {
    return this.#faults.problem(this.#bytesReceived, settings) ?? this.#gatewayParity(settings) ??
      this.#inTraffic(settings) ?? this.#inWrites(settings) ?? this.#inReads(settings);
  }

  #gatewayParity(settings: LineSettings): Problem | undefined {
    const { parity, checkParity, dataBits } = settings;
    const isChecked = this.#withParityBits.length > 0 && parity !== "none" && checkParity && dataBits < 8;
    return isChecked ? findGatewayParity(this.#withParityBits, settings) : undefined;
  }

  #traffic(): Transmission[] {
    const { trace } = this.line;
    return trace.transmissions(Math.max(this.#afterSeq, trace.lastSeq - RECENT_TRANSMISSIONS));
  }

  #inTraffic(settings: LineSettings): Problem | undefined {
    if (this.#countOf("bytesReceived") === 0) return;
    const seq = this.line.trace.lastSeq;
    if (this.#lastLook?.seq !== seq || this.#lastLook.settings !== settings) {
      const isAllDropped = this.#countOf("messagesReceived") === 0 &&
        this.#countOf("droppedBytes") >= LEAST_UNFRAMED_BYTES;
      this.#lastLook = { seq, settings, problem: examine(this.#traffic(), settings, isAllDropped) };
    }
    return this.#lastLook.problem;
  }

  #inWrites({ synchronous }: LineSettings): Problem | undefined {
    if (!this.#failedWrites) return;
    const { error, count } = this.#failedWrites;
    const failure = `${counted(count, "write")} in a row ended with ${error} (${ERRORS[error].name})`;
    if (!SILENCES.includes(error) || this.#countOf("bytesReceived") > 0) {
      return { code: "writes-failing", detail: `${failure}: ${ADVICE[error]}` };
    }
    const keys = synchronous ? "code, envelope and speed" : "speed, dataBits and parity";
    const detail = `${failure}, and nothing at all has been heard: check the cable and that the far end is on. ` +
      `One that is set differently stays silent too, so check ${keys}`;
    return { code: "nothing-heard", detail };
  }

  #inReads(settings: LineSettings): Problem | undefined {
    // Where nothing is acknowledged, this error is one damaged character.
    if (this.#failedReads === 0 || PROTOCOLS[settings.protocol].discipline === "unacknowledged") return;
    const checksNumbers = settings.checkFrameNumbers && fits(ATTRIBUTES.checkFrameNumbers.on, traitsOf(settings));
    const detail = `${counted(this.#failedReads, "read")} in a row ended with ${ERROR.NAK_LIMIT} ` +
      `(${
        ERRORS[ERROR.NAK_LIMIT].name
      }): the far end could not get a block through. Check speed, parity and the cable` +
      (checksNumbers
        ? ". If the trace shows NAK to frames whose check is ok, their numbers are out of turn: see checkFrameNumbers"
        : "");
    return { code: "reads-failing", detail };
  }
}

/** A good block shows that the settings were right up to there. */
function sinceGoodBlock(traffic: readonly Transmission[], settings: LineSettings): readonly Transmission[] {
  const { judgeFrames } = PROTOCOLS[settings.protocol];
  const isGoodBlock = ({ isSent, bytes }: Transmission) => {
    const last = isSent || bytes.length < LEAST_BLOCK_BYTES ? undefined : judgeFrames?.(bytes, settings).at(-1);
    return last?.kind === "block" && bytes.length - last.end <= PAD_BYTES;
  };
  return traffic.slice(traffic.findLastIndex(isGoodBlock) + 1);
}

function examine(recent: readonly Transmission[], settings: LineSettings, isAllDropped: boolean): Problem | undefined {
  const traffic = settings.synchronous ? sinceGoodBlock(recent, settings) : recent;
  const echo = findEcho(traffic, settings);
  if (echo) return echo;
  const heard = concat(...traffic.filter(({ isSent }) => !isSent).map(({ bytes }) => bytes));
  if (!settings.synchronous) {
    const ofBits = settings.dataBits === 8 ? findSevenBits(heard.subarray(-PARITY_SAMPLE_BYTES)) : undefined;
    if (ofBits || !fits(ATTRIBUTES.frames.on, traitsOf(settings))) return ofBits;
    return (isAllDropped ? findNoStart(heard, settings) : undefined) ?? findLineEnd(heard, settings);
  }
  const finding = findCoding(heard, settings);
  return finding && settingsDiffer(finding);
}
