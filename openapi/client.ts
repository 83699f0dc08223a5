/**
 * The Linegate client, for Node and Deno: the generated routes as `api`, and a thin layer that survives dropped
 * connections and restarts without losing or doubling a message.
 *
 * @example
 * const line = new Linegate({ url: "http://127.0.0.1:8470" }).line("DEMO");
 * await line.send({ text: "HELLO" });
 * for await (const message of line.receive()) console.log(message.text);
 */
import { type Abortable, Line } from "./line.ts";
import { checkCallOptions, type ClientOptions, settingsOf, type Urls } from "./options.ts";
import { follow, type Routes, Transport } from "./transport.ts";
import type { EventFilter, GatewayEvent } from "./types.ts";

export { LinegateError } from "./error.ts";
export type { Abortable, InboxOptions, Line, SendOptions } from "./line.ts";
export type { Open } from "./open.ts";
export type { ClientOptions, Urls } from "./options.ts";
export type { components, operations, paths } from "./schema.gen.ts";
export type { Routes } from "./transport.ts";
export type {
  EventFilter,
  GatewayEvent,
  InboxMessage,
  Letter,
  OperationResult,
  OutboxMessage,
  Schemas,
} from "./types.ts";

export class Linegate {
  /** Every route, typed from the OpenAPI document. It repeats nothing, and bytes are base64. */
  readonly api: Routes;
  readonly #transport: Transport;

  /** A URL, or a list of them, can stand for `{url}`. The other options then follow it. */
  constructor(options: ClientOptions | Urls = {}, more?: Omit<ClientOptions, "url">) {
    this.#transport = new Transport(settingsOf(options, more));
    this.api = this.#transport.api;
  }

  /** Makes no request. */
  line(name: string): Line {
    return new Line(this.#transport, name);
  }

  /** The events after seq `after`, and then each as it happens. Without `after`, only those from the first poll on. */
  events(options: EventFilter & Abortable = {}): AsyncGenerator<GatewayEvent, void, void> {
    checkCallOptions(options, "after", "signal");
    const { signal, after: given, ...filter } = options;
    let after = given;
    const transport = this.#transport;
    const read = (query: { after?: number; waitMs?: number; limit?: number }, signal: AbortSignal) =>
      this.api.GET("/v1/events", { params: { query: { ...filter, ...query } }, signal });
    return follow(async () => {
      after ??= (await transport.ask((signal) => read({ limit: 1 }, signal), { signal })).cursor;
      const { events, cursor } = await transport.poll(
        (signal) => read({ after, waitMs: transport.waitMs }, signal),
        ({ cursor }) => cursor !== after,
        signal,
      );
      after = cursor;
      return events;
    }, signal);
  }
}
