/** What a SETMODE call by number asks for. The functions themselves are in the protocols' rows. */
import { ERROR, Refusal } from "../../base/errors.ts";
import { PROTOCOLS } from "../../protocols/registry.ts";
import { MODES_OF_ALL_LINES, MODES_OF_ASYNCHRONOUS_LINES, type Parameter } from "../../protocols/setmode.ts";
import type { Attributes, LineSettings } from "../config/attribute.ts";

const unused: Parameter = { read: () => 0, write: () => ({}) };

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
  const row = PROTOCOLS[settings.protocol].modes[number] ?? MODES_OF_ALL_LINES[number] ??
    (settings.synchronous ? undefined : MODES_OF_ASYNCHRONOUS_LINES[number]);
  if (!row) throw new Refusal(ERROR.NOT_OFFERED, `${settings.protocol} lines have no SETMODE function ${number}`);
  const parameters = [row[0], row[1] ?? unused];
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
