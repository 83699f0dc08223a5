/** On an asynchronous line a payload goes out as it is, and text is in the line's `charset`. */
import type { Content, Payload } from "../payload.ts";
import type { Outgoing } from "../protocol.ts";
import type { Settings } from "../settings.ts";
import { needed, refuseOtherFields } from "../text.ts";
import { bytesOfText, textOf } from "../charset.ts";

export function compose(payload: Payload, { charset, dataBits }: Settings): Outgoing {
  refuseOtherFields(payload, ["text", "data", "message", "mcw", "entry"], "async lines");
  const { text, data, message } = payload;
  return { message: text === undefined ? needed(data ?? message) : bytesOfText(text, charset, dataBits) };
}

export function explain(message: Uint8Array, _mcw: number, { charset }: Settings): Content {
  return { data: message, text: textOf(message, charset) };
}
