/** On an asynchronous line a payload goes out as it is, and text is UTF-8. */
import { ERROR, Refusal } from "../../base/errors.ts";
import type { Content, Payload } from "../payload.ts";
import type { Outgoing } from "../protocol.ts";
import type { Settings } from "../settings.ts";
import { encodeText, needed, refuseOtherFields, utf8Of } from "../text.ts";

const ENCODER = new TextEncoder();

export function compose(payload: Payload, { dataBits }: Settings): Outgoing {
  refuseOtherFields(payload, ["text", "data", "message", "mcw", "entry"], "async lines");
  const { text, data, message } = payload;
  if (text === undefined) return { message: needed(data ?? message) };
  if (dataBits < 8) return { message: encodeText("text", text, (code) => code < 1 << dataBits) };
  if (text.isWellFormed()) return { message: ENCODER.encode(text) };
  throw new Refusal(
    ERROR.BAD_PARAMETER,
    `text: UTF-8 cannot carry the lone surrogate at position ${text.search(/\p{Surrogate}/u)}`,
  );
}

export function explain(message: Uint8Array): Content {
  return { data: message, text: utf8Of(message) };
}
