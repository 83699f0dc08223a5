/** The log: one line for each event, on standard error. */
import type { LoggedEvent } from "../lines/monitor/events.ts";

/** Lines that may wait for a slow reader. Later ones are dropped and counted; the event log still has them. */
const MOST_WAITING = 10_000;

export type LogFormat = "text" | "json";

/** Keeps a user's text on its line and out of the terminal's controls. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

type LogEntry = Pick<LoggedEvent, "time" | "critical" | "name" | "message" | "line">;

export function formatEntry(entry: LogEntry, format: LogFormat): string {
  const { time, critical, name, line, message } = entry;
  if (format === "json") return printable(JSON.stringify(entry));
  return printable(`${time} ${critical ? "ERROR" : "INFO "} ${line ?? "-"} ${name} ${message}`);
}

/** Writes without waiting, so that a full pipe holds up no line. */
export class Log {
  #waiting: string[] = [];
  #dropped = 0;
  #writing: Promise<void> | undefined;

  constructor(private readonly format: LogFormat) {}

  write(entry: LogEntry): void {
    if (this.#waiting.length < MOST_WAITING) this.#waiting.push(formatEntry(entry, this.format));
    else this.#dropped++;
    this.#writing ??= this.#drain();
  }

  /** For what is about the process, and is no stored event. */
  notice(message: string, critical = false): void {
    this.write({ time: new Date().toISOString(), critical, name: "NOTICE", message });
  }

  async #drain(): Promise<void> {
    while (this.#waiting.length > 0) {
      let bytes = new TextEncoder().encode(this.#waiting.splice(0).join("\n") + "\n");
      while (bytes.length > 0) bytes = bytes.subarray(await Deno.stderr.write(bytes).catch(() => bytes.length));
      const dropped = this.#dropped;
      this.#dropped = 0;
      if (dropped > 0) this.notice(`${dropped} lines were dropped, because the log was not being read`, true);
    }
    this.#writing = undefined;
  }

  flushed(): Promise<void> {
    return this.#writing ?? Promise.resolve();
  }
}
