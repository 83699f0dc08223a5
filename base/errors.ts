/** The one table of Guardian error numbers: what each is called, what it means, and its HTTP status as a refusal. */
export const ERRORS = {
  0: { name: "ok", status: 200, meaning: "Success" },
  2: { name: "not-offered", status: 400, meaning: "This line does not offer the call, operation or function" },
  12: { name: "in-use", status: 409, meaning: "The line or its port is in use, or a backup open does not match" },
  13: { name: "bad-name", status: 400, meaning: "The name is malformed" },
  14: { name: "no-such-line", status: 404, meaning: "There is no line, or other object, of that name" },
  16: { name: "not-open", status: 404, meaning: "There is no such open: it was closed, or its lease ran out" },
  21: { name: "bad-count", status: 400, meaning: "A count or a length is out of range" },
  26: { name: "nothing-pending", status: 409, meaning: "There is no operation to await or cancel" },
  27: { name: "operation-pending", status: 409, meaning: "SETMODE or DEFINELIST while an operation is pending" },
  28: { name: "line-busy", status: 409, meaning: "A second operation while one is pending" },
  29: { name: "missing-parameter", status: 400, meaning: "A required parameter is missing" },
  33: { name: "no-room", status: 429, meaning: "A queue, a table or the disk is full" },
  40: { name: "cancelled", status: 409, meaning: "The operation was cancelled. This is not a line timeout" },
  48: { name: "not-permitted", status: 403, meaning: "The caller lacks permission" },
  59: { name: "store-failed", status: 503, meaning: "The store is damaged, or cannot be read or written" },
  60: { name: "stale-open", status: 409, meaning: "The line was brought down after this open: close it and reopen" },
  66: { name: "line-down", status: 503, meaning: "The line is stopped or suspended" },
  73: { name: "store-locked", status: 503, meaning: "Another program has locked the store" },
  111: { name: "break-received", status: 409, meaning: "A break ended the operation" },
  120: { name: "parity-error", status: 409, meaning: "A received character had bad parity" },
  121: { name: "port-overrun", status: 409, meaning: "The port lost received characters" },
  140: { name: "modem-error", status: 503, meaning: "A modem signal is absent, or the port was lost" },
  160: { name: "wrong-state", status: 409, meaning: "The call is wrong for the line state" },
  161: { name: "bad-message", status: 400, meaning: "The message is malformed, or an impossible event occurred" },
  162: { name: "timed-out", status: 409, meaning: "Nothing arrived in time, or HALTPOLL ended the READ" },
  163: { name: "eot-received", status: 409, meaning: "EOT was received: the normal end of input" },
  164: { name: "disconnect-received", status: 409, meaning: "DLE EOT was received" },
  165: { name: "rvi-received", status: 409, meaning: "RVI was received" },
  166: { name: "enq-received", status: 409, meaning: "ENQ was received; on a tributary's READ, it was polled" },
  167: { name: "eot-to-bid", status: 409, meaning: "EOT answered a bid or a select" },
  168: { name: "nak-to-bid", status: 409, meaning: "NAK answered a bid or a select" },
  169: { name: "wack-to-bid", status: 409, meaning: "WACK answered a bid or a select" },
  170: { name: "no-id", status: 409, meaning: "No ID was received during ID exchange" },
  171: { name: "no-response", status: 409, meaning: "No answer; the READ timeout of async and full-duplex lines" },
  172: { name: "bad-response", status: 409, meaning: "The answer breaks the protocol" },
  173: { name: "nak-limit", status: 409, meaning: "NAK retries were used up; on async, a damaged character" },
  174: { name: "wack-to-text", status: 409, meaning: "WACK answered a block, which was delivered" },
  175: { name: "wrong-ack", status: 409, meaning: "The wrong alternating ACK was received" },
  176: { name: "polling-ended", status: 409, meaning: "Polling ended and no station had data" },
  177: { name: "overrun", status: 409, meaning: "The message is longer than the read count, or the buffers overran" },
  178: { name: "no-address-list", status: 409, meaning: "DEFINELIST has not been called" },
  210: { name: "path-switched", status: 409, meaning: "An operator moved the line to its other port" },
  211: { name: "handler-failed", status: 500, meaning: "An internal error ended the call; the line was reset" },
  590: { name: "bad-parameter", status: 400, meaning: "A parameter value is invalid" },
} as const;

export type ErrorNumber = keyof typeof ERRORS;

/** `eot-received` as `EOT_RECEIVED`. */
type ConstantName<Name extends string> = Name extends `${infer Word}-${infer Rest}`
  ? `${Uppercase<Word>}_${ConstantName<Rest>}`
  : Uppercase<Name>;

/**
 * Each number under its name in the table above, in capitals.
 *
 * @example
 * if (completion.error === ERROR.EOT_RECEIVED) endTransmission();
 */
export const ERROR = Object.fromEntries(
  Object.entries(ERRORS).map(([number, { name }]) => [name.toUpperCase().replaceAll("-", "_"), Number(number)]),
) as { readonly [Number in ErrorNumber as ConstantName<typeof ERRORS[Number]["name"]>]: Number };

/** A call turned down before it started: nothing was sent. The message names the cause. */
export class Refusal extends Error {
  override readonly name: string = "Refusal";

  constructor(readonly error: ErrorNumber, message: string) {
    super(message);
  }
}
