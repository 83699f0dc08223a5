/** Token values, between their bytes and JSON. Bytes are plain arrays here, since they are few and often joined. */
import { toStandardBase64 } from "../base/base64.ts";
import type { ErrorValue, Value } from "./buffer.ts";
import { ERRORS, findToken, hexCode, nameOf, numberOf, type TokenEntry, tokenWithCode } from "./catalogue.ts";
import { DATA_TYPES, OWNER, SERVER_VERSION, type Subsystem, SUBSYSTEMS, UNIX_EPOCH, VARIABLE } from "./numbers.ts";

export type Bytes = readonly number[];

export const dataTypeOf = (code: number): number => code >> 24 & 0x7f;
export const lengthOf = (code: number): number => code >> 16 & 0xff;

/** A value that its token's type cannot hold. The message says what it can. */
export class BadValue extends Error {}

export function fromBase64(text: string): Bytes {
  try {
    return Array.from(atob(toStandardBase64(text)), (character) => character.charCodeAt(0));
  } catch {
    throw new BadValue("must be base64");
  }
}

export function toBase64(bytes: Iterable<number>): string {
  return btoa(String.fromCharCode(...bytes));
}

/** Big-endian. Takes a number, or a decimal string for what a number cannot hold. */
export function integerBytes(value: unknown, size: number, signed = true): Bytes {
  const isWhole = Number.isSafeInteger(value) || (typeof value === "string" && /^-?\d{1,20}$/.test(value));
  const whole = isWhole ? BigInt(value as number | string) : undefined;
  const span = 1n << BigInt(size * 8);
  const least = signed ? -span / 2n : 0n;
  if (whole === undefined || whole < least || whole >= least + span) {
    throw new BadValue(`must be a whole number from ${least} to ${least + span - 1n}`);
  }
  return Array.from({ length: size }, (_, at) => Number(whole >> BigInt((size - 1 - at) * 8) & 0xffn));
}

/** For up to 4 bytes. */
export function integerAt(bytes: Bytes, at: number, size: number, signed = true): number {
  const unsigned = bytes.slice(at, at + size).reduce((sum, byte) => sum * 256 + byte, 0);
  return signed && bytes[at] >= 0x80 ? unsigned - 256 ** size : unsigned;
}

function longOf(bytes: Bytes): number | string {
  const long = new DataView(Uint8Array.from(bytes).buffer).getBigInt64(0);
  return Number.isSafeInteger(Number(long)) ? Number(long) : String(long);
}

/** A TIMESTAMP's value: Julian microseconds, which are too large for a JavaScript number. */
export function timestampOf(date: Date): string {
  return String(BigInt(date.getTime()) * 1000n + UNIX_EPOCH);
}

export function dateOf(timestamp: string | number): Date {
  return new Date(Number((BigInt(timestamp) - UNIX_EPOCH) / 1000n));
}

/** From `F40`, or a number. */
export function versionBytes(version: unknown): Bytes {
  const [, letter, digits] = /^([A-Z])(\d{1,3})$/i.exec(String(version)) ?? [];
  if (!letter) return integerBytes(version, 2, false);
  return [letter.toUpperCase().charCodeAt(0), ...integerBytes(digits, 1, false)];
}

export function versionOf([high, low]: Bytes): string | number {
  const letter = String.fromCharCode(high);
  return /[A-Z]/.test(letter) ? letter + String(low).padStart(2, "0") : high << 8 | low;
}

const SUBSYSTEM_NUMBERS = Object.fromEntries([
  ...Object.values(SUBSYSTEMS).map(({ name, number }) => [name, number]),
  ...Object.entries(SUBSYSTEMS).map(([prefix, { number }]) => [prefix, number]),
]);

/** A subsystem ID as JSON shows it: `TANDEM.ENVOY.F40`. */
export function ssidFor(subsystem: Subsystem): string {
  return `${OWNER}.${SUBSYSTEMS[subsystem].name}.${SERVER_VERSION}`;
}

/** Which of ours a decoded subsystem ID is. Its version does not count. */
export function subsystemOf(ssid: string): Subsystem | undefined {
  const unversioned = ssid.slice(0, ssid.lastIndexOf("."));
  return (Object.keys(SUBSYSTEMS) as Subsystem[]).find((key) => unversioned === `${OWNER}.${SUBSYSTEMS[key].name}`);
}

/** From `OWNER.NAME.VERSION`, where the name may be a number; or from the name alone. */
export function ssidBytes(ssid: unknown): Bytes {
  const [, owner = OWNER, name = String(ssid), version = SERVER_VERSION] =
    /^([^\u0100-\uffff]{0,8})\.(-?\w+)\.(\w+)$/.exec(String(ssid)) ?? [];
  const number = numberOf(SUBSYSTEM_NUMBERS, name) ?? name;
  if (!/^-?\d+$/.test(String(number))) throw new BadValue(`must be a subsystem ID such as ${ssidFor("ZENV")}`);
  const ownerBytes = Array.from(owner.padEnd(8), (character) => character.charCodeAt(0));
  return [...ownerBytes, ...integerBytes(number, 2), ...versionBytes(version)];
}

export function ssidOf(bytes: Bytes): string {
  const owner = String.fromCharCode(...bytes.slice(0, 8)).replace(/ +$/, "");
  const number = integerAt(bytes, 8, 2);
  return `${owner}.${owner === OWNER ? nameOf(SUBSYSTEM_NUMBERS, number) : number}.${versionOf(bytes.slice(10, 12))}`;
}

/** The code of a token that is given by its name or as `0x…`. */
export function codeOf(name: string): number | undefined {
  return /^0x[0-7][0-9a-f]{7}$/i.test(name) ? Number(name) : findToken(name)?.code;
}

const utf8 = { encoder: new TextEncoder(), decoder: new TextDecoder("utf-8", { ignoreBOM: true }) };

interface Form {
  /** The length of one value, if the type has one. */
  readonly size?: number;
  write(value: Value, entry?: TokenEntry): Bytes;
  read(bytes: Bytes, entry?: TokenEntry): Value | undefined;
}

const integer = (size: number, signed = true): Form => ({
  size,
  write: (value) => integerBytes(value, size, signed),
  read: (bytes) => size === 8 ? longOf(bytes) : integerAt(bytes, 0, size, signed),
});

const text: Form = {
  write(value, entry) {
    const string = entry?.type === "JSON" && typeof value === "object" ? JSON.stringify(value) : value;
    if (typeof string !== "string" || /\p{Cs}/u.test(string)) throw new BadValue("must be text");
    return [...utf8.encoder.encode(string)];
  },
  read(bytes, entry) {
    const string = utf8.decoder.decode(Uint8Array.from(bytes));
    if (entry?.type !== "JSON" || !/^[{[]/.test(string)) return string;
    try {
      return JSON.stringify(JSON.parse(string)) === string ? JSON.parse(string) : string;
    } catch {
      return string;
    }
  },
};

const FORMS: Readonly<Record<number, Form>> = {
  [DATA_TYPES.CHAR]: text,
  [DATA_TYPES.FNAME32]: text,
  [DATA_TYPES.INT]: integer(2),
  [DATA_TYPES.INT2]: integer(4),
  [DATA_TYPES.INT4]: integer(8),
  [DATA_TYPES.UINT]: integer(2, false),
  [DATA_TYPES.TIMESTAMP]: integer(8),
  [DATA_TYPES.SSID]: { size: 12, write: ssidBytes, read: ssidOf },
  [DATA_TYPES.FLT2]: {
    size: 8,
    write(value) {
      if (typeof value !== "number") throw new BadValue("must be a number");
      const view = new DataView(new ArrayBuffer(8));
      view.setFloat64(0, value);
      return [...new Uint8Array(view.buffer)];
    },
    read(bytes) {
      const number = new DataView(Uint8Array.from(bytes).buffer).getFloat64(0);
      return Number.isFinite(number) && !Object.is(number, -0) ? number : undefined;
    },
  },
  [DATA_TYPES.BOOLEAN]: {
    size: 2,
    write(value) {
      if (typeof value !== "boolean" && typeof value !== "number") throw new BadValue("must be true or false");
      return integerBytes(typeof value === "number" ? value : value ? -1 : 0, 2);
    },
    read(bytes) {
      const number = integerAt(bytes, 0, 2);
      return number === 0 || number === -1 ? number !== 0 : number;
    },
  },
  [DATA_TYPES.ENUM]: {
    size: 2,
    write(value, entry) {
      if (typeof value !== "string" || !entry?.values) return integerBytes(value, 2);
      const number = numberOf(entry.values, value);
      if (number === undefined) throw new BadValue(`must be one of ${Object.keys(entry.values).join(", ")}`);
      return integerBytes(number, 2);
    },
    read: (bytes, entry) => nameOf(entry?.values ?? {}, integerAt(bytes, 0, 2)),
  },
  [DATA_TYPES.BYTE]: {
    write(value) {
      if (typeof value === "string") return fromBase64(value);
      if (!Array.isArray(value)) throw new BadValue("must be base64, or an array of byte values");
      return value.flatMap((byte) => integerBytes(byte, 1, false));
    },
    // An attribute's bytes are a set of characters, and show as they do in a definition.
    read: (bytes, entry) => entry?.attribute ? bytes : toBase64(bytes),
  },
  [DATA_TYPES.ERROR]: {
    size: 14,
    write: (value) => [...ssidBytes((value as ErrorValue).subsystem), ...integerBytes((value as ErrorValue).number, 2)],
    read(bytes) {
      const [subsystem, number] = [ssidOf(bytes), integerAt(bytes, 12, 2)];
      const known = ERRORS.find((row) => row.number === number && row.subsystem === subsystemOf(subsystem));
      return { subsystem, number, ...known && { name: known.name } };
    },
  },
};

const PARAMETER_ERROR: Form = {
  write(value) {
    const { token, index = 1, offset = 0 } = value as Record<string, unknown>;
    const code = codeOf(String(token));
    if (code === undefined) throw new BadValue("must name a `token`");
    return [...integerBytes(code, 4), ...integerBytes(index, 2, false), ...integerBytes(offset, 2, false)];
  },
  read(bytes) {
    const code = integerAt(bytes, 0, 4, false);
    const entry = tokenWithCode(code);
    const [index, offset] = [integerAt(bytes, 4, 2, false), integerAt(bytes, 6, 2, false)];
    return { token: entry?.code === code ? entry.name : hexCode(code), index, offset };
  },
};

function formOf(code: number, entry?: TokenEntry): Form | undefined {
  return entry?.type === "PARM-ERR" ? PARAMETER_ERROR : FORMS[dataTypeOf(code)];
}

/** Throws `BadValue`. A length that is a multiple of the type's size takes an array. */
export function writeValue(code: number, value: Value, entry?: TokenEntry): Bytes {
  const [form, length] = [formOf(code, entry), lengthOf(code)];
  if (!form) throw new BadValue("has no JSON form: give `bytes`");
  const items: Value[] = form.size && form.size !== length && Array.isArray(value) ? value : [value];
  const bytes = items.flatMap((item) => form.write(item ?? "", entry));
  const blanks = form === text && length !== VARIABLE ? length - bytes.length : 0;
  return blanks > 0 ? [...bytes, ...Array(blanks).fill(0x20)] : bytes;
}

/** Undefined if no JSON value would give these very bytes back. */
export function readValue(code: number, bytes: Bytes, entry?: TokenEntry): Value | undefined {
  const [form, length] = [formOf(code, entry), lengthOf(code)];
  if (!form || bytes.length % (form.size ?? 1) !== 0) return undefined;
  const { size = length } = form;
  let value = size === length
    ? form.read(bytes, entry)
    : Array.from({ length: bytes.length / size }, (_, at) => form.read(bytes.slice(at * size, (at + 1) * size), entry));
  if (form === text && length !== VARIABLE) value = String(value).replace(/ +$/, "");
  try {
    return value !== undefined && String(writeValue(code, value, entry)) === String(bytes) ? value : undefined;
  } catch {
    return undefined;
  }
}
