import { inDoubt } from "./error.ts";
import { Open } from "./open.ts";
import { checkCallOptions } from "./options.ts";
import { follow, keyHeader, type Transport } from "./transport.ts";
import { fromJson, type InboxMessage, type Letter, type OutboxMessage, type Schemas, toJson } from "./types.ts";

const LINE = "/v1/lines/{line}";

export interface Abortable {
  readonly signal?: AbortSignal;
}

export interface SendOptions extends Abortable {
  /** Give your own, such as an order's number, and the message goes once even if your program starts again. */
  readonly idempotencyKey?: string;
}

export interface InboxOptions extends Abortable {
  /** BISYNC and Burroughs: also give each message's `blocks`. */
  readonly blocks?: boolean;
}

function isFinished({ state }: OutboxMessage): boolean {
  return state !== "queued" && state !== "sending";
}

/** One line of a gateway: its definition, its mailbox and its opens. */
export class Line {
  readonly name: string;
  readonly #transport: Transport;
  readonly #path: { line: string };

  /** Use `Linegate.line`. */
  constructor(transport: Transport, name: string) {
    // A URL has no way to escape these, so the request would go to another route.
    if (typeof name !== "string" || /^\.{0,2}$/.test(name)) {
      throw new TypeError(`${JSON.stringify(name)} is no line name`);
    }
    this.name = name;
    this.#transport = transport;
    this.#path = { line: name };
  }

  /** Defines the line or replaces its definition, and starts it. An unchanged definition disturbs nothing. */
  define(body: Schemas["LineDefinition"]): Promise<Schemas["Line"]> {
    const params = { path: this.#path };
    return this.#transport.ask((signal) => this.#transport.api.PUT(LINE, { params, body, signal }));
  }

  show(): Promise<Schemas["Line"]> {
    return this.#transport.ask((signal) => this.#transport.api.GET(LINE, { params: { path: this.#path }, signal }));
  }

  /**
   * OPEN. The lease is renewed until the open is closed.
   *
   * @example
   * await using open = await line.open();
   * const { error } = await open.write({ text: "HELLO" });
   */
  async open(body: Schemas["OpenRequest"] = {}): Promise<Open> {
    const [transport, params] = [this.#transport, { path: this.#path, header: keyHeader() }];
    const info = await transport.ask((signal) => transport.api.POST(`${LINE}/opens`, { params, body, signal }));
    return new Open(transport, info);
  }

  /** Resolves once the message is on the gateway's disk. While the outbox is full, it waits for room. */
  post(letter: Letter, options: SendOptions = {}): Promise<OutboxMessage> {
    return this.#post(letter, options, 0);
  }

  /** Posts a message and resolves once its `state` is `delivered`, `failed` or `in-doubt`. */
  async send(letter: Letter, options: SendOptions = {}): Promise<OutboxMessage> {
    const message = await this.#post(letter, options, this.#transport.waitMs);
    if (isFinished(message)) return message;
    return await this.finished(message.id, options).catch((error) => Promise.reject(inDoubt(error)));
  }

  /** Waits until a posted message is `delivered`, `failed` or `in-doubt`. */
  finished(id: string, { signal }: Abortable = {}): Promise<OutboxMessage> {
    const { api, waitMs } = this.#transport;
    const params = { path: { ...this.#path, id }, query: { waitMs } };
    return this.#transport.poll((signal) => api.GET(`${LINE}/outbox/{id}`, { params, signal }), isFinished, signal);
  }

  /** The messages after seq `after`, and then each as it arrives. It removes nothing. */
  inbox(options: InboxOptions & { readonly after?: number } = {}): AsyncGenerator<InboxMessage, void, void> {
    checkCallOptions(options, "after", "blocks", "signal");
    const { blocks, signal } = options;
    let { after = 0 } = options;
    const { api, waitMs } = this.#transport;
    return follow(async () => {
      const params = { path: this.#path, query: { after, waitMs, blocks } };
      const { messages } = await this.#transport.poll(
        (signal) => api.GET(`${LINE}/inbox`, { params, signal }),
        ({ messages }) => messages.length > 0,
        signal,
      );
      after = messages.at(-1)!.seq;
      return messages.map(fromJson);
    }, signal);
  }

  /**
   * As `inbox`, but each message is removed when the loop's body has run to its end. After a throw, a `break` or a
   * crash, that message comes again.
   */
  async *receive(options: InboxOptions = {}): AsyncGenerator<InboxMessage, void, void> {
    checkCallOptions(options, "blocks", "signal");
    for await (const message of this.inbox(options)) {
      yield message;
      await this.removeThrough(message.seq);
    }
  }

  /** Removes this message, and all before it, from the inbox. */
  async removeThrough(seq: number): Promise<void> {
    const [transport, params] = [this.#transport, { path: this.#path, query: { through: seq } }];
    await transport.ask((signal) => transport.api.DELETE(`${LINE}/inbox`, { params, signal }), { waitsForRoom: true });
  }

  async #post(letter: Letter, options: SendOptions, waitMs: number): Promise<OutboxMessage> {
    checkCallOptions(options, "idempotencyKey", "signal");
    const { idempotencyKey, signal } = options;
    const [transport, body] = [this.#transport, toJson<Schemas["SendRequest"]>(letter)];
    const params = { path: this.#path, query: { waitMs }, header: keyHeader(idempotencyKey) };
    return await transport.ask(
      (signal) => transport.api.POST(`${LINE}/outbox`, { params, body, signal }),
      { signal, waitMs, waitsForRoom: true },
    );
  }
}
