/** SETMODE's functions: Envoy's two 16-bit parameters as views of a line's settings. */
import { ERROR, Refusal } from "../../base/errors.ts";
import type { AttributeName, Attributes, LineSettings, Trait } from "../config/attribute.ts";
import { fits, traitsOf } from "../config/settings.ts";

/** One parameter. `kept` is the value last written, which holds the bits that mean nothing here. */
interface Parameter {
  read(settings: LineSettings, kept: number | undefined): number;
  /** `configured` is the line's settings before any SETMODE. */
  write(value: number, configured: LineSettings): Attributes;
}

export const SPEED_CODES = [50, 75, 110, 134.5, 150, 300, 600, 1200, 1800, 200, 2400, 3600, 4800, 7200, 9600, 19200];
/** What a value that has no code reads as. Writing it restores the configured value. */
const NO_CODE = 0xffff;

const unused: Parameter = { read: () => 0, write: () => ({}) };

function scaled(name: AttributeName, unit = 1): Parameter {
  const read = (settings: LineSettings) => Math.ceil(settings[name] as number / unit);
  // Writing back what was read must restore a configured value that is no whole number of units.
  return {
    read,
    write: (value, configured) => ({ [name]: value === read(configured) ? configured[name] : value * unit }),
  };
}

function coded<Name extends AttributeName>(name: Name, values: readonly LineSettings[Name][]): Parameter {
  const read = (settings: LineSettings) => values.indexOf(settings[name]) & NO_CODE;
  return {
    read,
    write(code, configured) {
      if (code === read(configured)) return { [name]: configured[name] };
      if (!(code in values)) {
        throw new Refusal(ERROR.BAD_PARAMETER, `${code} is no code for ${name}: use 0 to ${values.length - 1}`);
      }
      return { [name]: values[code] };
    },
  };
}

/** Some bits of a word, and the attribute values that they stand for, counting from 0. Null is refused. */
type Field = readonly [mask: number, name: AttributeName, values: readonly unknown[]];

const OFF_ON = [false, true];
const ON_OFF = [true, false];

function word(fields: readonly Field[], initial = 0): Parameter {
  const lowestBit = (mask: number) => mask & -mask;
  return {
    read: (settings, kept = initial) =>
      fields.reduce(
        (bits, [mask, name, values]) => bits & ~mask | values.indexOf(settings[name]) * lowestBit(mask),
        kept,
      ),
    write: (bits) =>
      Object.fromEntries(fields.map(([mask, name, values]) => {
        const value = values[(bits & mask) / lowestBit(mask)] ?? null;
        if (value === null) throw new Refusal(ERROR.BAD_PARAMETER, `line type ${bits & mask} is not for this protocol`);
        return [name, value];
      })),
  };
}

const DUPLEX: Field = [0x0008, "duplex", ["half", "full"]];
const ROLE: Field = [0x0003, "protocol", [null, null, "bisync-tributary", "bisync-supervisor"]];
const CONTENTION: Field[] = [
  [0x0010, "idExchange", OFF_ON],
  DUPLEX,
  [0x0004, "station", ["secondary", "primary"]],
  [0x0003, "switched", OFF_ON],
];
const SUPERVISOR_TYPE = 3;

const timeout = scaled("timeoutMs", 10);
const pollInterval = scaled("pollIntervalMs", 10);

const completionOrder: Parameter = {
  read: (_, kept = 0) => kept,
  write(order) {
    if (![0, 1, 3].includes(order)) {
      throw new Refusal(ERROR.BAD_PARAMETER, "the order of completions must be 0, 1 or 3");
    }
    return {};
  },
};

/** The first row that fits the function and the line applies. */
const FUNCTIONS: readonly (readonly [number, readonly Trait[], Parameter, Parameter?])[] = [
  [15, ["async"], timeout, word([[0x0002, "continuousBreak", OFF_ON], [0x0001, "breakDetect", OFF_ON]])],
  [15, ["full-duplex"], timeout],
  [15, ["all"], timeout, scaled("retries")],
  [16, ["bisync-point-to-point"], word([[0x1000, "swift", OFF_ON], [0x0020, "multileaving", OFF_ON], ...CONTENTION])],
  [16, ["bisync-supervisor", "bisync-tributary"], word([[0x4000, "pollOnEot", OFF_ON], DUPLEX, ROLE]), pollInterval],
  [16, ["full-duplex"], word([[0x1000, "controlSequences", OFF_ON], DUPLEX])],
  [16, ["adm2", "tinet"], word([DUPLEX], SUPERVISOR_TYPE), pollInterval],
  [16, ["burroughs"], word(CONTENTION)],
  [16, ["async"], word([[0x1000, "checkParity", ON_OFF], DUPLEX, [4, "readOnly", OFF_ON], [1, "switched", OFF_ON]])],
  [
    17,
    ["bisync-point-to-point", "bisync-supervisor", "bisync-tributary", "adm2", "tinet", "burroughs"],
    scaled("itbBytes", 2),
  ],
  [18, ["all"], scaled("threshold")],
  [22, ["asynchronous"], coded("speed", SPEED_CODES)],
  [23, ["asynchronous"], coded("dataBits", [5, 6, 7, 8])],
  [24, ["asynchronous"], coded("parity", ["odd", "even", "none"])],
  [30, ["all"], completionOrder],
  [135, ["asynchronous"], word([[0x0001, "checkParity", ON_OFF]])],
  [137, ["bisync-point-to-point"], coded("errDiff", ON_OFF)],
  [147, ["async"], word([[0x0001, "dsrSense", ON_OFF]])],
];

export type ModeParameters = readonly [number | undefined, number | undefined];

export interface ModeChange {
  readonly previous: [number, number];
  readonly changes: Attributes;
  /** What to pass as `kept` next time. */
  readonly kept: ModeParameters;
}

/** Works out what a SETMODE call asks for. It changes nothing. */
export function decodeSetMode(
  number: number,
  given: ModeParameters,
  line: { readonly settings: LineSettings; readonly configured: LineSettings; readonly kept?: ModeParameters },
): ModeChange {
  const { settings, configured, kept } = line;
  const traits = traitsOf(settings);
  const row = FUNCTIONS.find(([candidate, on]) => candidate === number && fits(on, traits));
  if (!row) throw new Refusal(ERROR.NOT_OFFERED, `${settings.protocol} lines have no SETMODE function ${number}`);
  const parameters = [row[2], row[3] ?? unused];
  const previous = parameters.map((parameter, index) => parameter.read(settings, kept?.[index]));
  const words = given.map((value, index) => value === undefined ? undefined : asWord(value, `param${index + 1}`));
  const changes = words.map((value, index) => value === undefined ? {} : parameters[index].write(value, configured));
  return {
    previous: [previous[0], previous[1]],
    changes: { ...changes[0], ...changes[1] },
    kept: [words[0] ?? kept?.[0], words[1] ?? kept?.[1]],
  };
}

/** Guardian's words are signed, so a port of an old program may pass a negative number for a set top bit. */
export function asWord(value: number, name: string): number {
  if (value < -0x8000 || value > 0xffff) {
    throw new Refusal(ERROR.BAD_PARAMETER, `${name}: ${value} does not fit in 16 bits`);
  }
  return value & 0xffff;
}
