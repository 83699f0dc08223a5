/**
 * What a line has sent and received. The last 16 KiB are always kept, so that a fault can be looked at after it has
 * happened. The TRACE command adds a capture of its own size, which can also hold calls, modem signals and events.
 * Transmissions are kept as bytes and decoded only when they are read.
 */
import { z } from "zod";
import type { Clock } from "../../base/clock.ts";
import { Notifier, type WaitLimit } from "../../base/notifier.ts";
import { CommandRefusal } from "../../base/refusal.ts";
import { RecordRing } from "./record-ring.ts";

const RECENT_BYTES = 16 * 1024;
const CAPTURE_PAGE_BYTES = 2048;
const LONGEST_RECORD = 16 * 1024;

/** The kinds of record that mean something here, by Envoy's names and numbers. */
export const TRACE_KINDS = {
  EMSEVT: 6,
  LINEINFO: 22,
  LINERCVD: 23,
  LINESEND: 24,
  MDMSTATE: 28,
  POLL: 29,
  PSM: 30,
  REQRCVD: 33,
  REQRPLY: 34,
  SPICMD: 36,
  SPICMDCMPL: 37,
} as const;

export type TraceKind = keyof typeof TRACE_KINDS;

/** Added to the kind of a command to a modem, or of its result: those are no part of the protocol. */
const MODEM_DIALOGUE = 0x80;

const KIND_NAMES = Object.keys(TRACE_KINDS) as TraceKind[];

export const captureOptionsSchema = z.strictObject({
  to: z.string().max(256).optional().describe("A label for the capture. No file is written"),
  count: z.int().min(-1).max(32767).optional().describe("Records after which it stops. Default -1, no limit"),
  pages: z.int().min(0).max(1024).refine((pages) => pages === 0 || pages >= 4, "must be 0, or 4 to 1024").optional()
    .describe("Its size in pages of 2 KiB, 4-1024. Default 64. Only when starting"),
  recordBytes: z.int().min(1).max(LONGEST_RECORD).optional().describe("Bytes kept of each record. Default 120"),
  wrap: z.boolean().optional().describe("When it is full, overwrite the oldest records and do not stop"),
  select: z.array(z.enum(KIND_NAMES)).max(40).optional().describe("The kinds of record to keep. Default all"),
}).meta({ id: "CaptureOptions" });

export type CaptureOptions = z.infer<typeof captureOptionsSchema>;

export interface TraceRecord {
  readonly seq: number;
  /** Milliseconds since 1970, with a fraction. */
  readonly time: number;
  readonly direction: "in" | "out" | "note";
  readonly length: number;
  /** Empty in a note. Shorter than `length` if the record was cut. */
  readonly bytes: Uint8Array;
  readonly decoded: string;
}

export interface Transmission {
  readonly isSent: boolean;
  /** Valid until the line next sends or hears anything. */
  readonly bytes: Uint8Array;
}

export interface TraceQuery {
  /** Left out: the newest `limit` records. */
  readonly after?: number;
  readonly limit: number;
  readonly source: "recent" | "capture";
}

interface Capture {
  readonly ring: RecordRing;
  options: CaptureOptions;
  records: number;
  running: boolean;
}

const encoder = new TextEncoder();
const decoder = new TextDecoder();
const { timeOrigin } = performance;

function timeNow(): number {
  return timeOrigin + performance.now();
}

function describeDialogue(wire: Uint8Array): string {
  const text = String.fromCharCode(...wire.map((byte) => byte & 0x7f));
  return `modem: ${text.trim().replace(/[\r\n]+/g, " ").replace(/[^ -~]/g, ".")}`;
}

export class Trace {
  readonly #recent = new RecordRing(RECENT_BYTES);
  readonly #news: Notifier;
  #capture: Capture | undefined;
  #lastSeq = 0;

  constructor(
    clock: Clock,
    private readonly describe: (wire: Uint8Array) => string,
    private readonly announce: (action: "START" | "MODIFY" | "STOP") => void,
  ) {
    this.#news = new Notifier(clock);
  }

  /** A capture is running. Check this before wording a note. */
  get capturing(): boolean {
    return this.#capture?.running ?? false;
  }

  get closed(): boolean {
    return this.#news.closed;
  }

  get lastSeq(): number {
    return this.#lastSeq;
  }

  /** Those after `seq` that are still kept, oldest first, as they were on the wire. */
  transmissions(seq: number): Transmission[] {
    return this.#recent.read(seq).filter(({ kind }) => !(kind & MODEM_DIALOGUE))
      .map(({ kind, bytes }) => ({ isSent: kind === TRACE_KINDS.LINESEND, bytes })).toArray();
  }

  modemDialogue(kind: "LINERCVD" | "LINESEND", wire: Uint8Array): void {
    this.transmission(kind, wire, MODEM_DIALOGUE);
  }

  transmission(kind: "LINERCVD" | "LINESEND", wire: Uint8Array, mark = 0): void {
    const time = timeNow();
    this.#recent.add(++this.#lastSeq, time, TRACE_KINDS[kind] | mark, wire, LONGEST_RECORD, true);
    if (this.#capture?.running) this.#keep(this.#capture, kind, time, wire, mark);
    this.#news.notify();
  }

  note(kind: TraceKind, text: string): void {
    if (!this.#capture?.running) return;
    this.#lastSeq++;
    this.#keep(this.#capture, kind, timeNow(), encoder.encode(text));
    this.#news.notify();
  }

  #keep(capture: Capture, kind: TraceKind, time: number, bytes: Uint8Array, mark = 0): void {
    const { count = -1, recordBytes = 120, wrap = false, select } = capture.options;
    // Polls are transmissions like any other here, so POLL selects both directions.
    const isTransmission = kind === "LINERCVD" || kind === "LINESEND";
    if (select && !select.includes(kind) && !(isTransmission && select.includes("POLL"))) return;
    const hasQuota = count < 0 || capture.records < count;
    const kept = hasQuota && capture.ring.add(this.#lastSeq, time, TRACE_KINDS[kind] | mark, bytes, recordBytes, wrap);
    if (!kept || ++capture.records === count) this.stop();
  }

  start(options: CaptureOptions): void {
    if (this.capturing) throw new CommandRefusal("trace-running", "a trace is already running");
    const ring = new RecordRing((options.pages || 64) * CAPTURE_PAGE_BYTES);
    this.#capture = { ring, options, records: 0, running: true };
    this.announce("START");
  }

  modify(options: CaptureOptions): void {
    const capture = this.#running();
    if (options.pages) throw new CommandRefusal("bad-value", "can only be given when a trace starts", "pages");
    capture.options = { ...capture.options, ...options };
    this.announce("MODIFY");
  }

  /** The capture stays readable until the next one starts. */
  stop(): void {
    this.#running().running = false;
    this.announce("STOP");
  }

  #running(): Capture {
    if (!this.#capture?.running) throw new CommandRefusal("no-trace", "no trace is running");
    return this.#capture;
  }

  /** Oldest first. Waits for a record if there is none yet. */
  read(query: TraceQuery, waitLimit: WaitLimit): Promise<TraceRecord[]> {
    // Numbers start again with the gateway, so a cursor from the future is from before a restart.
    const after = query.after !== undefined && query.after > this.#lastSeq ? 0 : query.after;
    return this.#news.watch(() => this.#look({ ...query, after }), (records) => records.length > 0, waitLimit);
  }

  #look({ after, limit, source }: TraceQuery): TraceRecord[] {
    const all = [...(source === "recent" ? this.#recent : this.#capture?.ring)?.read(after ?? 0) ?? []];
    return (after === undefined ? all.slice(-limit) : all.slice(0, limit)).map(({ seq, time, kind, length, bytes }) => {
      const plainKind = kind & ~MODEM_DIALOGUE;
      const direction = plainKind === TRACE_KINDS.LINERCVD ? "in" : plainKind === TRACE_KINDS.LINESEND ? "out" : "note";
      if (direction === "note") {
        return { seq, time, direction, length: 0, bytes: new Uint8Array(), decoded: decoder.decode(bytes) };
      }
      const cut = bytes.length < length ? ` (the first ${bytes.length} of ${length} bytes)` : "";
      const words = kind & MODEM_DIALOGUE ? describeDialogue(bytes) : this.describe(bytes);
      return { seq, time, direction, length, bytes: bytes.slice(), decoded: words + cut };
    });
  }

  close(): void {
    this.#news.close();
  }
}
