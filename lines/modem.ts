/** What a line makes of its modem's news: the trace, events and counters. */
import type { ModemListener } from "../drivers/modem/calls.ts";
import type { SessionLine } from "./calls/session.ts";
import { isUnrepeated, type LineInput } from "./input.ts";
import type { LineSettings } from "./config/attribute.ts";
import type { Opens } from "./calls/opens.ts";

interface DialUpLine extends SessionLine {
  readonly settings: LineSettings;
  readonly opens: Opens;
  readonly input: LineInput;
  readonly reader: { readonly input: LineInput } | undefined;
}

/** `interrupt` ends the pending calls with 140, and leaves no exchange for the next caller to be taken into. */
export function modemListenerOf(line: DialUpLine, interrupt: (reason: string) => void): ModemListener {
  return {
    said: (by, wire) => line.trace.modemDialogue(by === "gateway" ? "LINESEND" : "LINERCVD", wire),
    connected(words) {
      line.connection?.woken();
      line.raise("callConnected", words);
    },
    failed({ reason }) {
      line.raise("callFailed", reason);
      interrupt(reason);
    },
    carrierLost(reason) {
      line.connection?.echo.giveUp();
      line.raise("callEnded", reason);
      interrupt(reason);
    },
    hungUp: () => line.raise("callEnded", "the gateway hung up"),
    dropped(bytes) {
      if (isUnrepeated(line.settings)) (line.reader ?? line).input.dropped(bytes, "cut off");
    },
    lagMs: () => line.opens.session?.lagMs() ?? 0,
  };
}
