/** One line on standard error that is written over and over, where that is a terminal. */
import { setTimeout as sleep } from "node:timers/promises";
import { printable } from "../log.ts";

const INTERVAL_MS = 250;
const DEFAULT_COLUMNS = 80;
const CLEAR_LINE = "\r\x1b[K";

function show(text: string): void {
  Deno.stderr.writeSync(new TextEncoder().encode(CLEAR_LINE + text));
}

/** A line that wraps could not be written over. */
function room(): number {
  try {
    return (Deno.consoleSize().columns || DEFAULT_COLUMNS) - 1;
  } catch {
    return DEFAULT_COLUMNS - 1;
  }
}

/** Shows what `describe` gives until `work` has settled, and then clears it. */
export async function withProgress<Result>(
  work: Promise<Result>,
  describe: (signal: AbortSignal) => Promise<string>,
): Promise<Result> {
  if (!Deno.stderr.isTerminal()) return await work;
  const ended = new AbortController();
  const { signal } = ended;
  const showing = (async () => {
    while (!signal.aborted) {
      const text = await describe(signal).catch(() => "no answer from the gateway");
      if (!signal.aborted) show(printable(text).slice(0, room()));
      await sleep(INTERVAL_MS, undefined, { signal }).catch(() => {});
    }
  })();
  try {
    return await work;
  } finally {
    ended.abort();
    await showing;
    show("");
  }
}
