/** The one table of what can be wrong with a line. A code never changes its meaning: alerts are written against it. */

export const HEALTHS = ["ok", "warning", "down"] as const;
export type Health = typeof HEALTHS[number];

/** Each code, and the health of a line that has it. `down`: no message can pass. */
export const PROBLEMS = {
  "stopped": "down",
  "port-absent": "down",
  "no-node": "down",
  "signal-down": "down",
  "modem-failing": "down",
  "store-failing": "down",
  "all-stations-silent": "down",
  "stations-silent": "warning",
  "no-caller": "warning",
  "call-failed": "warning",
  "settings-differ": "warning",
  "framing-errors": "warning",
  "parity-errors": "warning",
  "own-echo": "warning",
  "nothing-heard": "warning",
  "writes-failing": "warning",
  "reads-failing": "warning",
  "no-boundaries": "warning",
  "messages-failed": "warning",
  "messages-in-doubt": "warning",
  "outbox-waiting": "warning",
  "inbox-full": "warning",
  "telnet-server": "warning",
  "no-modem-control": "warning",
} as const satisfies Record<string, Health>;

export type ProblemCode = keyof typeof PROBLEMS;

export interface Problem {
  readonly code: ProblemCode;
  /** What is wrong, and what to try. It never holds a payload. */
  readonly detail: string;
}

/** Settings by their keys, as a definition would give them. */
export type Finding = Readonly<Record<string, string | number | boolean>>;

export function settingsDiffer(finding: Finding): Problem {
  const keys = Object.entries(finding).map(([key, value]) => `${key}: ${value}`).join(", ");
  return { code: "settings-differ", detail: `what came in fits ${keys}. Set that here, or change the far end` };
}

/** `1 message`, `2 messages`. */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
