/** A message as a row holds it: its text or data as a blob, and everything else as JSON beside it. */
import { StoreFailure } from "../store/failure.ts";
import type { Stored } from "../store/line-store.ts";
import { objectIn } from "../store/stored-json.ts";

/** The largest body that an inbox or an outbox also keeps in memory, one at a time, to save reading it back. */
export const CACHED_BODY_BYTES = 4096;

interface HasBody {
  readonly text?: string;
  readonly data?: Uint8Array;
}

/** An async block is `both`: data that is also valid UTF-8. */
const FORMS = ["text", "data", "both", "neither"] as const;
type Form = typeof FORMS[number];

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

export function toStored<Message extends HasBody>({ text, data, ...rest }: Message): Stored {
  const form: Form = text === undefined ? data ? "data" : "neither" : data ? "both" : "text";
  // A view would take all of its buffer with it to the writer's thread.
  const body = data ? data.slice() : encoder.encode(text);
  return { details: JSON.stringify({ form, ...rest }), body };
}

/** Undefined if the row is damaged. */
export function fromStored<Message extends HasBody>({ details, body }: Stored): Message | undefined {
  const { form, ...message }: { form?: Form; text?: string; data?: Uint8Array } = objectIn(details) ?? {};
  if (!form || !FORMS.includes(form)) return;
  if (form === "text" || form === "both") message.text = decoder.decode(body);
  if (form === "data" || form === "both") message.data = body;
  return message as Message;
}

export function damagedMessage(which: string, advice: string): StoreFailure {
  return new StoreFailure({ kind: "damaged", reason: `${which} is damaged in the store: ${advice}`, inDoubt: false });
}
