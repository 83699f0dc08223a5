/** What the dialler is told of its modem, and the command lines that follow from that. */

export const CARRIER_WATCHES = ["dcd", "dsr", "text", "none"] as const;
export type CarrierWatch = typeof CARRIER_WATCHES[number];

export interface ModemSettings {
  /** Without a number the modem answers. */
  readonly dial?: string;
  readonly init?: readonly string[];
  /** What shows that a call has ended. By default DCD, or the text on a port that has no signals. */
  readonly carrier?: CarrierWatch;
}

/** A modem need take no more characters than this after the `AT`. */
export const LONGEST_COMMAND = 40;

/** No `Z` or `&F`, which would undo what the user has stored in the modem. */
const OWN_INIT = "E0V1Q0X4&C1&D2S0=0S7=60";
const DSR_FOLLOWS_CALL = "&S1";
const [CARRIER_WAIT_REGISTER, ESCAPE_GUARD_REGISTER] = [7, 12];
const DEFAULT_ESCAPE_GUARD = 50;
const ESCAPE_GUARD_UNIT_MS = 20;
const LARGEST_REGISTER_VALUE = 255;

/** One of the user's lines without its `AT`, which is optional. */
export function commandsOf(line: string): string {
  return line.trim().replace(/^AT/i, "");
}

/** A number without what only makes it easier to read. */
export function dialStringOf(number: string): string {
  return number.replace(/[ ()-]/g, "").toUpperCase();
}

export function initLinesOf({ init = [], carrier }: ModemSettings): string[] {
  return [OWN_INIT, ...carrier === "dsr" ? [DSR_FOLLOWS_CALL] : [], ...init.map(commandsOf)].map((line) => `AT${line}`);
}

/** A modem passes over spaces and case. */
function allCommands(settings: ModemSettings): string {
  return initLinesOf(settings).join("\n").replaceAll(" ", "").toUpperCase();
}

/** The value that the init lines leave in an S-register. */
function registerOf(settings: ModemSettings, register: number): number | undefined {
  const value = [...allCommands(settings).matchAll(new RegExp(`S0*${register}=(\\d+)`, "g"))].at(-1)?.[1];
  return value === undefined ? undefined : Math.min(Number(value), LARGEST_REGISTER_VALUE);
}

/** How long the modem waits for a carrier. */
export function carrierWaitMs(settings: ModemSettings): number {
  return registerOf(settings, CARRIER_WAIT_REGISTER)! * 1000;
}

/** The silence that the modem wants on both sides of `+++`. */
export function escapeGuardMs(settings: ModemSettings): number {
  return (registerOf(settings, ESCAPE_GUARD_REGISTER) ?? DEFAULT_ESCAPE_GUARD) * ESCAPE_GUARD_UNIT_MS;
}

/** The command that makes calls synchronous, if that is the last mode which the init lines choose. */
export function synchronousCommandOf(settings: ModemSettings): string | undefined {
  const mode = allCommands(settings).match(/&[QM]\d*/g)?.at(-1);
  return mode && /^&[QM]0*[123]$/.test(mode) ? mode : undefined;
}
