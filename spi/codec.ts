/**
 * SPI buffers, between bytes and JSON, for the gateway and for its clients. It uses only web standards.
 *
 * Nothing is lost either way but the value of pad bytes and the unused end of a buffer. Both directions throw an
 * `SpiFault`, and lists nest at most 16 deep, so no input can exhaust the stack.
 *
 * @example
 * const body = encode({ command: "STATUS", objectType: "LINE", tokens: [{ name: "OBJNAME", value: "$ENV1" }] });
 * const answer = await fetch(`${url}/v1/spi`, { method: "POST", body });
 * const [record] = recordsOf(decode(new Uint8Array(await answer.arrayBuffer())));
 */
import { type Header, type SpiBuffer, SpiFault, type Token, undecodable } from "./buffer.ts";
import { COMMAND_NUMBERS, hexCode, nameOf, numberOf, tokenWithCode } from "./catalogue.ts";
import {
  BUFFER_LIMIT,
  COMMAND_HEADER,
  DATA_TYPES,
  DEPTH_LIMIT,
  type ErrorName,
  HEADER_BYTES,
  MESSAGE_CODE,
  OBJECT_TYPES,
  VARIABLE,
} from "./numbers.ts";
import * as values from "./values.ts";
import { BadValue, type Bytes, dataTypeOf, integerAt, integerBytes, lengthOf } from "./values.ts";

export { allRecords, recordsOf, SpiFault, valueIn } from "./buffer.ts";
export type { ErrorValue, Header, SpiBuffer, Token, Value } from "./buffer.ts";
export { dateOf, timestampOf } from "./values.ts";

const EXTENDED = 0x8000_0000;
/** The message code, BUFLEN and the length word itself, which that word does not count. */
const UNCOUNTED_BYTES = 6;

const word = (value: number): Bytes => [value >> 8 & 0xff, value & 0xff];
const shown = (name: string | number): string => JSON.stringify(String(name).slice(0, 80));

export function tooLarge(): SpiFault {
  return undecodable("TOO-LARGE", `the buffer is larger than ${BUFFER_LIMIT} bytes`);
}

export function tooDeep(): SpiFault {
  return undecodable("INVBUF", `lists are nested more than ${DEPTH_LIMIT} deep`);
}

/** Whether these bytes begin as every binary buffer does. */
export function beginsAsBuffer(bytes: Uint8Array): boolean {
  return bytes.length > 0 && word(MESSAGE_CODE).every((byte, at) => at >= bytes.length || bytes[at] === byte);
}

function defaultSubsystem(objectType: number): string {
  return values.ssidFor(objectType === OBJECT_TYPES.DEV || objectType === OBJECT_TYPES.PROFILE ? "ZWAN" : "ZENV");
}

/** Runs `write`, and turns a `BadValue` into the fault that `toFault` makes of its cause. */
function withSpiFault(write: () => Bytes, toFault: (cause: string) => SpiFault): Bytes {
  try {
    return write();
  } catch (error) {
    throw error instanceof BadValue ? toFault(error.message) : error;
  }
}

function encodeSsid(ssid: string): Bytes {
  return withSpiFault(() => values.ssidBytes(ssid), (cause) => undecodable("BADSSID", `subsystem ${cause}`));
}

function encodeValue({ name, value, bytes }: Token, code: number): Bytes {
  const detail = { token: name };
  if (bytes === undefined && (value === undefined || value === null)) {
    throw new SpiFault("VAL-REQ", `${name} needs a value`, detail);
  }
  const entry = tokenWithCode(code);
  const content = withSpiFault(
    () =>
      bytes === undefined
        ? values.writeValue(code, value!, entry?.code === code ? entry : undefined)
        : values.fromBase64(bytes),
    (cause) => new SpiFault("TKN-VAL-INV", `${name} ${cause}`, detail),
  );
  const length = lengthOf(code);
  if (length !== VARIABLE && content.length !== length) {
    throw new SpiFault("TKN-LEN-INV", `${name} takes ${length} bytes, not ${content.length}`, detail);
  }
  return [...length === VARIABLE ? word(content.length) : [], ...content, ...content.length % 2 ? [0] : []];
}

function encodeToken(token: Token, depth: number): Bytes {
  const { name, subsystem, tokens } = token;
  const code = values.codeOf(name);
  if (code === undefined) throw new SpiFault("TKN-CODE-INV", `there is no token ${shown(name)}`);
  const isList = dataTypeOf(code) === DATA_TYPES.LIST;
  if (dataTypeOf(code) === DATA_TYPES.SSCTL || (isList && lengthOf(code) !== 0)) {
    throw undecodable("ILLTKN", `${name} cannot be given: a list is one token, with its own \`tokens\``);
  }
  if (isList ? (token.value ?? token.bytes) !== undefined : tokens) {
    throw new SpiFault("TKN-VAL-INV", `${name} is ${isList ? "a list, and has no value" : "no list"}`, { token: name });
  }
  const head = subsystem === undefined
    ? [...word(code >> 16), ...word(code)]
    : [...word((code | EXTENDED) >> 16), ...word(code), ...encodeSsid(subsystem)];
  if (!isList) return [...head, ...encodeValue(token, code)];
  if (depth >= DEPTH_LIMIT) throw tooDeep();
  const inner = (tokens ?? []).flatMap((member) => encodeToken(member, depth + 1));
  const length = word(inner.length + 4);
  return [...head, ...length, ...inner, DATA_TYPES.SSCTL, 0, ...length];
}

/** The bytes that these tokens take in a buffer. */
export function sizeOf(tokens: readonly Token[]): number {
  return tokens.reduce((size, token) => size + encodeToken(token, 0).length, 0);
}

function named(given: string | number, names: Readonly<Record<string, number>>, error: ErrorName, what: string) {
  const number = typeof given === "number" ? given : numberOf(names, given);
  if (number === undefined) throw new SpiFault(error, `there is no ${what} ${shown(given)}`);
  return number;
}

export function encode(buffer: SpiBuffer): Uint8Array<ArrayBuffer> {
  const command = named(buffer.command, COMMAND_NUMBERS, "CMD-NOT-SUPP", "command");
  const objectType = named(buffer.objectType ?? 0, OBJECT_TYPES, "OBJ-NOT-SUPP", "object type");
  const body = (buffer.tokens ?? []).flatMap((token) => encodeToken(token, 0));
  const used = HEADER_BYTES + body.length;
  if (used > BUFFER_LIMIT) throw tooLarge();
  const { bufferLength = BUFFER_LIMIT } = buffer;
  if (used > bufferLength) throw undecodable("INVBUF", `the buffer uses ${used} bytes of its ${bufferLength}`);
  const fields = { ...buffer, command, objectType, bufferLength };
  const field = (key: keyof Header, write: (value: unknown) => Bytes) =>
    withSpiFault(() => write(fields[key] ?? 0), (cause) => undecodable("ILLPARM", `${key} ${cause}`));
  const signed = (value: unknown) => integerBytes(value, 2);
  const unsigned = (value: unknown) => integerBytes(value, 2, false);
  return Uint8Array.from([
    word(MESSAGE_CODE),
    field("bufferLength", unsigned),
    word(used - UNCOUNTED_BYTES),
    encodeSsid(buffer.subsystem ?? defaultSubsystem(objectType)),
    field("checksum", unsigned),
    field("fieldVersion", values.versionBytes),
    field("flags", unsigned),
    integerBytes(COMMAND_HEADER, 4),
    field("command", signed),
    field("objectType", signed),
    field("maxResponses", signed),
    field("serverVersion", values.versionBytes),
    body,
  ].flat());
}

/** The header alone, which may be sound although the rest is not. Fields that have their default are left out. */
export function decodeHeader(message: Uint8Array): Header {
  const bytes = [...message.subarray(0, HEADER_BYTES)];
  if (bytes.length > 0 && !beginsAsBuffer(message)) {
    throw undecodable("INVBUF", `an SPI buffer begins with the message code ${MESSAGE_CODE}`);
  }
  if (bytes.length < HEADER_BYTES) {
    throw undecodable("INVBUF", `the buffer is cut short: ${bytes.length} bytes, and a header takes ${HEADER_BYTES}`);
  }
  if (integerAt(bytes, 24, 4) !== COMMAND_HEADER) throw undecodable("INVBUF", "the header is no command header");
  const objectType = integerAt(bytes, 30, 2);
  const [subsystem, bufferLength] = [values.ssidOf(bytes.slice(6, 18)), integerAt(bytes, 2, 2, false)];
  const others = {
    checksum: integerAt(bytes, 18, 2, false),
    fieldVersion: values.versionOf(bytes.slice(20, 22)),
    flags: integerAt(bytes, 22, 2, false),
    serverVersion: values.versionOf(bytes.slice(34, 36)),
  };
  return {
    command: nameOf(COMMAND_NUMBERS, integerAt(bytes, 28, 2)),
    objectType: nameOf(OBJECT_TYPES, objectType),
    maxResponses: integerAt(bytes, 32, 2),
    ...subsystem !== defaultSubsystem(objectType) && { subsystem },
    ...bufferLength !== BUFFER_LIMIT && { bufferLength },
    ...Object.fromEntries(Object.entries(others).filter(([, value]) => value !== 0)),
  };
}

class TokenReader {
  readonly #bytes: Bytes;
  #at: number;

  constructor(bytes: Bytes, at: number) {
    this.#bytes = bytes;
    this.#at = at;
  }

  #take(count: number): Bytes {
    if (this.#at + count > this.#bytes.length) {
      throw undecodable("INVBUF", `the buffer ends inside a token or a list, after byte ${this.#at}`);
    }
    return this.#bytes.slice(this.#at, this.#at += count);
  }

  unsigned(size: number): number {
    return integerAt(this.#take(size), 0, size, false);
  }

  get ended(): boolean {
    return this.#at >= this.#bytes.length;
  }

  /** What follows a token's code. */
  token(fullCode: number, depth: number): Token {
    const code = fullCode & ~EXTENDED;
    if (dataTypeOf(code) === DATA_TYPES.SSCTL) throw undecodable("INVBUF", "a list ends that never began");
    const subsystem = fullCode >= EXTENDED ? values.ssidOf(this.#take(12)) : undefined;
    const found = tokenWithCode(code);
    const entry = found?.code === code ? found : undefined;
    const isOurs = entry && (subsystem === undefined || values.subsystemOf(subsystem) === entry.subsystem);
    const head = { name: isOurs ? entry.name : hexCode(code), ...subsystem !== undefined && { subsystem } };
    if (dataTypeOf(code) === DATA_TYPES.LIST) return { ...head, tokens: this.#list(code, depth) };
    const bytes = this.#take(lengthOf(code) === VARIABLE ? this.unsigned(2) : lengthOf(code));
    this.#at += bytes.length % 2;
    const value = values.readValue(code, bytes, entry);
    return value === undefined ? { ...head, bytes: values.toBase64(bytes) } : { ...head, value };
  }

  #list(code: number, depth: number): Token[] {
    if (lengthOf(code) !== 0) throw undecodable("ILLTKN", `list code ${hexCode(code)} has a length`);
    if (depth >= DEPTH_LIMIT) throw tooDeep();
    const length = this.unsigned(2);
    const end = this.#at + length;
    const tokens: Token[] = [];
    let next = this.unsigned(4);
    for (; dataTypeOf(next) !== DATA_TYPES.SSCTL; next = this.unsigned(4)) tokens.push(this.token(next, depth + 1));
    if (this.#at !== end || next !== (DATA_TYPES.SSCTL << 24 | length)) {
      throw undecodable("INVBUF", `the list that ends at byte ${this.#at} is not as long as it says`);
    }
    return tokens;
  }
}

export function decode(message: Uint8Array): SpiBuffer & { tokens: Token[] } {
  if (message.length > BUFFER_LIMIT) throw tooLarge();
  const header = decodeHeader(message);
  const used = (message[4] << 8 | message[5]) + UNCOUNTED_BYTES;
  if (used > message.length) {
    throw undecodable("INVBUF", `the buffer is cut short: ${message.length} of ${used} bytes`);
  }
  if (used < HEADER_BYTES || used + used % 2 > (header.bufferLength ?? BUFFER_LIMIT)) {
    throw undecodable("INVBUF", `a used length of ${used} does not fit the header or BUFLEN`);
  }
  const reader = new TokenReader([...message.subarray(0, used)], HEADER_BYTES);
  const tokens: Token[] = [];
  while (!reader.ended) tokens.push(reader.token(reader.unsigned(4), 0));
  return { ...header, tokens };
}

/** A decoded token; or its members, if it is a table that packs repeats as a count, their code and their values. */
export function unpack(token: Token): Token[] {
  if (dataTypeOf(values.codeOf(token.name) ?? 0) !== DATA_TYPES.SSTBL) return [token];
  const reader = new TokenReader(values.fromBase64(token.bytes ?? ""), 0);
  const [count, code] = [reader.unsigned(2), reader.unsigned(4)];
  if (lengthOf(code) === 0) throw undecodable("ILLTKN", "a table's tokens must have values");
  const tokens = Array.from({ length: count }, () => reader.token(code, 0));
  if (!reader.ended) throw undecodable("INVBUF", "a table is longer than its count says");
  return tokens;
}
