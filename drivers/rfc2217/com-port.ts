/** RFC 2217's commands and values. A server answers each command with its number plus 100. */
import { isCloseSpeed } from "../format.ts";
import type { InputFault, ModemSignals, PortFormat } from "../port.ts";

export const FROM_SERVER = 100;

export const COMMANDS = {
  signature: 0,
  speed: 1,
  dataBits: 2,
  parity: 3,
  stopBits: 4,
  control: 5,
  lineState: 6,
  modemState: 7,
  suspend: 8,
  resume: 9,
  lineStateMask: 10,
  modemStateMask: 11,
  purge: 12,
} as const;

export const CONTROLS = { breakOn: 5, breakOff: 6, dtrOn: 8, dtrOff: 9, rtsOn: 11, rtsOff: 12 } as const;
export const PURGE_OUTPUT = 2;

/** Worst first: a break is a framing error too. */
export const LINE_FAULTS: readonly (readonly [InputFault, number])[] = [
  ["break", 16],
  ["overrun", 2],
  ["framing", 8],
  ["parity", 4],
];
export const LINE_STATE_MASK = LINE_FAULTS.reduce((mask, [, bit]) => mask | bit, 0);
/** All but the ring indicator. With that the byte is FF, which sredird misreads, and sends its device an F0. */
export const MODEM_STATE_MASK = 0xbb;

export function signalsOf(modemState: number): ModemSignals {
  return { dsr: (modemState & 32) !== 0, cts: (modemState & 16) !== 0, dcd: (modemState & 128) !== 0 };
}

/** sredird puts four zero bytes after a speed. */
const [SPEED_BYTES, PADDED_SPEED_BYTES] = [4, 8];

/** Cisco's servers give a speed as one byte: its place in this list, from 3 up. */
const CISCO_SPEEDS = [300, 600, 1200, 2400, 4800, 9600, 14_400, 19_200, 28_800, 38_400, 57_600, 115_200, 230_400];
const FIRST_CISCO_CODE = 3;

export function ciscoCodeOf(speed: number): number | undefined {
  return CISCO_SPEEDS.includes(speed) ? CISCO_SPEEDS.indexOf(speed) + FIRST_CISCO_CODE : undefined;
}

/** The most bytes of value that follow a command. */
export function longestValue(command: number): number {
  if (command <= COMMANDS.signature || command > COMMANDS.purge) return Infinity;
  if (command === COMMANDS.speed) return PADDED_SPEED_BYTES;
  return command === COMMANDS.suspend || command === COMMANDS.resume ? 0 : 1;
}

/** The number in a server's message; undefined if it has none of the forms. */
export function valueOf(command: number, bytes: readonly number[]): number | undefined {
  if (command !== COMMANDS.speed) return bytes.length === longestValue(command) ? bytes[0] ?? 0 : undefined;
  if (bytes.length === 1) return CISCO_SPEEDS[bytes[0] - FIRST_CISCO_CODE] ?? 0;
  if (bytes.length !== SPEED_BYTES && bytes.length !== PADDED_SPEED_BYTES) return;
  return bytes.slice(0, SPEED_BYTES).reduce((sum, byte) => sum * 256 + byte, 0);
}

/** The values of each setting, by their codes from 1 up. */
const VALUES = {
  parity: ["none", "odd", "even", "mark", "space"],
  stopBits: [1, 2, 1.5],
  flowControl: ["none", "xonxoff", "rtscts"],
} as const;

export interface Setting {
  /** Such as `speed 9600`. */
  readonly name: string;
  readonly command: number;
  readonly bytes: readonly number[];
  /** Whether a reply to the command is about this setting: SET-CONTROL also answers for the signals. */
  isAnsweredBy(code: number): boolean;
  /** What the server has set in its place, if that is not the same. */
  substitute(code: number): string | number | undefined;
}

function coded(key: keyof typeof VALUES, format: PortFormat): Setting {
  const values: readonly (string | number)[] = VALUES[key];
  const wanted = values.indexOf(format[key]) + 1;
  return {
    name: `${key} ${format[key]}`,
    command: key === "flowControl" ? COMMANDS.control : COMMANDS[key],
    bytes: [wanted],
    isAnsweredBy: (code) => key !== "flowControl" || code <= values.length || code > CONTROLS.rtsOff,
    substitute: (code) => code === wanted ? undefined : values[code - 1] ?? `code ${code}`,
  };
}

export function settingsOf(format: PortFormat): Setting[] {
  const { speed, dataBits } = format;
  return [
    {
      name: `speed ${speed}`,
      command: COMMANDS.speed,
      bytes: [24, 16, 8, 0].map((shift) => speed >>> shift & 0xff),
      isAnsweredBy: () => true,
      substitute: (code) => isCloseSpeed(speed, code) ? undefined : code,
    },
    {
      name: `dataBits ${dataBits}`,
      command: COMMANDS.dataBits,
      bytes: [dataBits],
      isAnsweredBy: () => true,
      substitute: (code) => code === dataBits ? undefined : code,
    },
    coded("parity", format),
    coded("stopBits", format),
    coded("flowControl", format),
  ];
}
