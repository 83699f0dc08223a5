/** A response as it fills up. */
import { ERROR } from "../base/errors.ts";
import { type Header, type SpiBuffer, SpiFault, type Token, tokenIf } from "./buffer.ts";
import { sizeOf } from "./codec.ts";
import { BUFFER_LIMIT, ERROR_ROWS, HEADER_BYTES, SERVER_VERSION } from "./numbers.ts";
import { type Outcome, recordOf, type Subject, TEXT_LIMIT } from "./records.ts";

const CHECKSUM_IN_USE = 0x8000;
/** A text token's code and length word, and a pad byte. */
const TEXT_OVERHEAD = 7;

export class ResponseBuilder {
  readonly #tokens: Token[] = [];
  #records = 0;
  #used = HEADER_BYTES;

  constructor(private readonly header: Header) {}

  get isEmpty(): boolean {
    return this.#records === 0;
  }

  /** It has all the records that MAXRESP asks for. */
  get isFull(): boolean {
    const { maxResponses = 0 } = this.header;
    return maxResponses >= 0 && this.#records >= Math.max(maxResponses, 1);
  }

  get limit(): number {
    return Math.min(this.header.bufferLength ?? BUFFER_LIMIT, BUFFER_LIMIT);
  }

  #wrap(record: Token[]): Token[] {
    return this.header.maxResponses ? [{ name: "ZSPI-TKN-DATALIST", tokens: record }] : record;
  }

  /** The bytes that this record would leave for its text, with `reserved` kept free. Negative if it does not fit. */
  roomBeside(subject: Subject | undefined, outcome: Outcome, reserved: number): number {
    return this.limit - this.#used - reserved - sizeOf(this.#wrap(recordOf(subject, outcome, 0)));
  }

  /** Whether a record goes in this response. The first always does, with its text cut to `room`; others only whole. */
  admits(room: number, hasText: boolean): boolean {
    return room >= (hasText && !this.isEmpty ? TEXT_LIMIT + TEXT_OVERHEAD : 0);
  }

  add(subject: Subject | undefined, outcome: Outcome, reserved = 0): this {
    const room = outcome.fault || outcome.notice ? this.roomBeside(subject, outcome, reserved) - TEXT_OVERHEAD : 0;
    this.#append(this.#wrap(recordOf(subject, outcome, Math.min(room, TEXT_LIMIT))));
    this.#records++;
    return this;
  }

  #append(tokens: readonly Token[]): void {
    this.#tokens.push(...tokens);
    this.#used += sizeOf(tokens);
  }

  /** `context` is the CONTEXT token, if objects remain. */
  finish(context: readonly Token[] = []): SpiBuffer {
    if (this.isEmpty) this.#append(this.#wrap(tokenIf("ZSPI-TKN-RETCODE", ERROR_ROWS["EMPT-RSP"].number)));
    this.#append(context);
    // How the checksum is made was never published, so a response has none.
    const { checksum: _, flags = 0, bufferLength, ...header } = this.header;
    return {
      ...header,
      ...(flags & ~CHECKSUM_IN_USE) !== 0 && { flags: flags & ~CHECKSUM_IN_USE },
      // An error must get through, even if the buffer is too small for it.
      ...bufferLength !== undefined && { bufferLength: Math.max(bufferLength, this.#used) },
      serverVersion: SERVER_VERSION,
      tokens: this.#tokens,
    };
  }
}

/** The one record that a fault in the command as a whole gets. */
export function refusalOf(header: Header, fault: SpiFault, subject?: Subject): SpiBuffer {
  return new ResponseBuilder(header).add(subject, { fault }).finish();
}

/** As large as an error's record gets, without its text. */
export const LARGEST_ERROR: Outcome = { fault: new SpiFault("FS-ERR", "", { nested: ERROR.LINE_DOWN }) };
