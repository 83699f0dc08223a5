/** SETMODE's functions: Envoy's two 16-bit parameters as views of a line's settings. Rows are built from these. */
import { ERROR, Refusal } from "../base/errors.ts";
import type { Settings } from "./settings.ts";

/** One parameter. `kept` is the value last written, which holds the bits that mean nothing here. */
export interface Parameter {
  read(settings: Settings, kept: number | undefined): number;
  /** `configured` is the line's settings before any SETMODE. */
  write(value: number, configured: Settings): Partial<Settings>;
}

const SPEED_CODES = [50, 75, 110, 134.5, 150, 300, 600, 1200, 1800, 200, 2400, 3600, 4800, 7200, 9600, 19200];
/** What a value that has no code reads as. Writing it restores the configured value. */
const NO_CODE = 0xffff;

export function scaled(name: keyof Settings, unit = 1): Parameter {
  const read = (settings: Settings) => Math.ceil(settings[name] as number / unit);
  // Writing back what was read must restore a configured value that is no whole number of units.
  return {
    read,
    write: (value, configured) => ({ [name]: value === read(configured) ? configured[name] : value * unit }),
  };
}

export function coded<Name extends keyof Settings>(name: Name, values: readonly Settings[Name][]): Parameter {
  const read = (settings: Settings) => values.indexOf(settings[name]) & NO_CODE;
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
export type Field = readonly [mask: number, name: keyof Settings, values: readonly unknown[]];

export const OFF_ON = [false, true];
export const ON_OFF = [true, false];

export function word(fields: readonly Field[], initial = 0): Parameter {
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

export const DUPLEX: Field = [0x0008, "duplex", ["half", "full"]];
export const CONTENTION: Field[] = [
  [0x0010, "idExchange", OFF_ON],
  DUPLEX,
  [0x0004, "station", ["secondary", "primary"]],
  [0x0003, "switched", OFF_ON],
];

export const timeout = scaled("timeoutMs", 10);
export const pollInterval = scaled("pollIntervalMs", 10);
export const intermediateBlockSize = scaled("itbBytes", 2);

const completionOrder: Parameter = {
  read: (_, kept = 0) => kept,
  write(order) {
    if (![0, 1, 3].includes(order)) {
      throw new Refusal(ERROR.BAD_PARAMETER, "the order of completions must be 0, 1 or 3");
    }
    return {};
  },
};

/** The parameters of each function, by its number. */
export type ModeFunctions = Readonly<Record<number, readonly [Parameter, Parameter?]>>;

export const MODES_OF_ALL_LINES: ModeFunctions = {
  15: [timeout, scaled("retries")],
  18: [scaled("threshold")],
  30: [completionOrder],
};

export const MODES_OF_ASYNCHRONOUS_LINES: ModeFunctions = {
  22: [coded("speed", SPEED_CODES)],
  23: [coded("dataBits", [5, 6, 7, 8])],
  24: [coded("parity", ["odd", "even", "none"])],
  135: [word([[0x0001, "checkParity", ON_OFF]])],
};
