import type { Counter } from "../../protocols/protocol.ts";

/** Each counter: what it counts, Envoy's label for it, and whether it is in the threshold sum. */
export const COUNTERS: Readonly<Record<Counter, { label: string; meaning: string; isError?: true }>> = {
  messagesSent: { label: "Msgs Sent", meaning: "Blocks written, without repeats and control sequences" },
  messagesReceived: { label: "Msgs Received", meaning: "Blocks delivered" },
  naksReceived: { label: "Naks Received", meaning: "NAKs from the far end", isError: true },
  bccErrors: { label: "BCC Errors", meaning: "Blocks with a bad check or bad parity", isError: true },
  formatErrors: { label: "Format Errors", meaning: "Input that is no valid frame, or not valid then", isError: true },
  retries: { label: "Retries", meaning: "Repeats, whatever their cause", isError: true },
  textErrors: { label: "Text Errors", meaning: "Blocks lost to parity or overrun" },
  noBuffer: { label: "No Blks", meaning: "Blocks dropped because no receive buffer was free" },
  droppedBytes: { label: "Dropped Bytes", meaning: "Bytes of async or full-duplex input that are in no message" },
  echoErrors: { label: "Echo Errors", meaning: "With `cancelEcho`: transmissions whose echo differed or did not come" },
};

export const COUNTER_NAMES = Object.keys(COUNTERS) as Counter[];

export type Counts = Record<Counter, number>;

export interface StatisticsReport extends Counts {
  /** The most receive buffers that were in use at once. */
  readonly buffersPeak: number;
  readonly sampledAt: string;
  readonly resetAt: string;
}

export type ReportCause = "THRES" | "UNKWN" | "CLOSE" | "ABORT" | "MSG-CNT";

const OCCASIONS: Readonly<Record<ReportCause, string>> = {
  THRES: "the errors passed the threshold",
  UNKWN: "the line moved to its other port",
  CLOSE: "the line was closed",
  ABORT: "the line was aborted",
  "MSG-CNT": "a counter is full",
};

/** For the log: why the counters are reported, the traffic, and each kind of error that there was. */
export function describeReport(cause: ReportCause, counts: Counts): string {
  const shown = COUNTER_NAMES.filter((name) => counts[name] > 0 || name.startsWith("messages"));
  return `${cause}: ${OCCASIONS[cause]}; ${shown.map((name) => `${name} ${counts[name]}`).join(", ")}`;
}

const LARGEST_COUNT = 0xffff_ffff;

function zeroes(): Counts {
  return Object.fromEntries(COUNTER_NAMES.map((name) => [name, 0])) as Counts;
}

/** Envoy's counters, which a threshold zeroes, and beside them totals that only go up. */
export class Statistics {
  readonly totals = { ...zeroes(), bytesSent: 0, bytesReceived: 0, portLosses: 0 };
  /** Operations ended, by error number. */
  readonly completions = new Map<number, number>();
  #counts = zeroes();
  #errors = 0;
  #buffersPeak = 0;
  #resetAt = Date.now();

  constructor(private readonly publish: (cause: ReportCause, report: StatisticsReport) => void) {}

  count(counter: Counter, threshold: number, amount = 1): void {
    this.totals[counter] += amount;
    const count = this.#counts[counter] = Math.min(this.#counts[counter] + amount, LARGEST_COUNT);
    if (COUNTERS[counter].isError && ++this.#errors > threshold) this.publish("THRES", this.#resetEnvoyCounters());
    else if (count === LARGEST_COUNT) this.publish("MSG-CNT", this.reset());
  }

  countDropped(bytes: number): void {
    this.count("droppedBytes", Infinity, bytes);
  }

  /** Zeroes Envoy's counters but keeps `droppedBytes`, so that noise on a line cannot erase the count of its losses. */
  #resetEnvoyCounters(): StatisticsReport {
    const report = this.reset();
    this.#counts.droppedBytes = report.droppedBytes;
    return report;
  }

  countCompletion(error: number): void {
    this.completions.set(error, (this.completions.get(error) ?? 0) + 1);
  }

  buffersInUse(count: number): void {
    if (count > this.#buffersPeak) this.#buffersPeak = count;
  }

  sample(): StatisticsReport {
    const [sampledAt, resetAt] = [new Date().toISOString(), new Date(this.#resetAt).toISOString()];
    return { ...this.#counts, buffersPeak: this.#buffersPeak, sampledAt, resetAt };
  }

  /** Returns the counters, then zeroes them. */
  reset(): StatisticsReport {
    const report = this.sample();
    this.#counts = zeroes();
    this.#errors = this.#buffersPeak = 0;
    this.#resetAt = Date.now();
    return report;
  }

  report(cause: "UNKWN" | "CLOSE" | "ABORT"): void {
    if (cause === "CLOSE" && COUNTER_NAMES.every((name) => this.#counts[name] === 0)) return;
    this.publish(cause, cause === "UNKWN" ? this.#resetEnvoyCounters() : this.sample());
  }
}
