/** An SPI buffer as data. This is its JSON form, and what the codec makes of the binary one. */
import type { ErrorName, TokenName } from "./numbers.ts";

/** In a value of type ERROR. `name` is for people, and is not read. */
export interface ErrorValue {
  readonly subsystem: string;
  readonly number: number;
  readonly name?: string;
}

export type Value = string | number | boolean | object;

/** It has one of `value`, `tokens` and `bytes`. */
export interface Token {
  /** A name from the catalogue, or a token code such as `0x02020063`. */
  readonly name: string;
  /** Makes it an extended token, which carries its own subsystem ID. */
  readonly subsystem?: string;
  readonly value?: Value | null;
  readonly tokens?: readonly Token[];
  /** The value as it is on the wire, in base64, where `value` could not say it exactly. */
  readonly bytes?: string;
}

/** A field that is left out has its default: 0, unless it says otherwise. */
export interface Header {
  readonly command: string | number;
  readonly objectType?: string | number;
  readonly maxResponses?: number;
  /** Default: the WAN manager for profiles and devices, and Envoy for the rest. */
  readonly subsystem?: string;
  /** Default 3900. */
  readonly bufferLength?: number;
  readonly checksum?: number;
  readonly fieldVersion?: string | number;
  readonly flags?: number;
  readonly serverVersion?: string | number;
}

export interface SpiBuffer extends Header {
  readonly tokens?: readonly Token[];
}

export interface FaultDetail {
  /** The token at fault, and which of its repeats, from 1. */
  readonly token?: string;
  readonly index?: number;
  /** The error of a lower layer: SPI's by name, or the file system's by number. */
  readonly nested?: ErrorName | number;
  /** More for the error list. */
  readonly tokens?: readonly Token[];
}

/** An SPI error or warning. The message names the cause. */
export class SpiFault extends Error {
  override readonly name = "SpiFault";
  readonly error: ErrorName;
  readonly detail: FaultDetail;

  constructor(error: ErrorName, message: string, detail: FaultDetail = {}) {
    super(message);
    this.error = error;
    this.detail = detail;
  }
}

/** A buffer that cannot be decoded or encoded. */
export function undecodable(nested: ErrorName, message: string): SpiFault {
  return new SpiFault("SPI-ERR", message, { nested });
}

/** The token, or none if there is no value; for spreading into a list. */
export function tokenIf(name: TokenName, value: Value | null | undefined): Token[] {
  return value === undefined || value === null ? [] : [{ name, value }];
}

/** A response's records, whether or not they are in data lists. */
export function recordsOf({ tokens = [] }: SpiBuffer): (readonly Token[])[] {
  const lists = tokens.filter(({ name }) => name === "ZSPI-TKN-DATALIST").map((list) => list.tokens ?? []);
  return lists.length > 0 ? lists : [tokens.filter(({ name }) => name !== "ZSPI-TKN-CONTEXT")];
}

/** Tandem's manuals give RETCODE as an ENUM and as an INT. The codec must keep them apart; a reader need not. */
const RETCODE_AS_INT = "0x02020000";

/** The value of the first token of that name. */
export function valueIn(tokens: readonly Token[] | undefined, name: TokenName): Value | undefined {
  const names = name === "ZSPI-TKN-RETCODE" ? [name, RETCODE_AS_INT] : [name];
  return tokens?.find((token) => names.includes(token.name))?.value ?? undefined;
}

/** Sends a command, and again with each CONTEXT, until it is done. Gives every record. */
export async function* allRecords(
  command: SpiBuffer,
  send: (command: SpiBuffer) => Promise<SpiBuffer>,
): AsyncGenerator<readonly Token[]> {
  let context: Token[] = [];
  do {
    const response = await send({ ...command, tokens: [...command.tokens ?? [], ...context] });
    yield* recordsOf(response);
    context = response.tokens?.filter(({ name }) => name === "ZSPI-TKN-CONTEXT") ?? [];
  } while (context.length > 0);
}
