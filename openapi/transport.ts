/** Requests that are safe to repeat, repeated until they are answered. */
import { setTimeout as sleep } from "node:timers/promises";
import createClient, { type Client } from "openapi-fetch";
import { type Failure, LinegateError } from "./error.ts";
import type { paths } from "./schema.gen.ts";
import type { Schemas } from "./types.ts";

const FIRST_PAUSE_MS = 50;
const LONGEST_PAUSE_MS = 2000;
const LONGEST_WAIT_MS = 120_000;
/** The longest delay that a timer takes. */
const LONGEST_TIMER_MS = 2 ** 31 - 1 - LONGEST_WAIT_MS;
/** What a proxy answers when it has lost the gateway. */
const PROXY_FAILURES = [502, 503, 504];
/** The gateway has no room now, and has done nothing. */
const NO_ROOM = [429, 503];

/** The generated client. Answers are typed as JSON; a route's other forms are there with `parseAs`. */
export type Routes = Client<paths, `application/${string}json`>;

export interface ClientOptions {
  /** Default `http://127.0.0.1:8470`. */
  readonly url?: string;
  /** From `linegate token create`. */
  readonly token?: string;
  /** How long a request is repeated after its first failure. Default 60000; `Infinity` never gives up. */
  readonly retryForMs?: number;
  /** The length of one long poll. Keep it below the idle limit of any proxy. Default 25000. */
  readonly waitMs?: number;
  /** A connection counts as dead when its answer is this late, beyond any long poll. Default 15000. */
  readonly timeoutMs?: number;
  /** In place of the global one, for a private certificate authority or a proxy. */
  readonly fetch?: (request: Request) => Promise<Response>;
}

export interface Asking {
  readonly signal?: AbortSignal;
  /** How long the gateway has been asked to wait. */
  readonly waitMs?: number;
  /** Also repeat after a refusal for lack of room. */
  readonly waitsForRoom?: boolean;
  /** False once a repeat is no longer safe. */
  readonly mayRepeat?: () => boolean;
}

type Attempt<Data> = (signal: AbortSignal) => Promise<{ data?: Data; error?: unknown; response: Response }>;

type Setback = Omit<Failure, "inDoubt"> & { readonly message: string };

function inRange(name: string, value: number, least: number, most: number): number {
  if ((Number.isInteger(value) || value === Infinity) && value >= least && value <= most) return value;
  throw new RangeError(`${name} must be a whole number from ${least} to ${most}, not ${value}`);
}

function isProblem(body: unknown): body is Schemas["Problem"] {
  return typeof body === "object" && body !== null && "errorName" in body && "detail" in body;
}

/** Node's fetch says only "fetch failed", and keeps the reason in `cause`. */
function reasonOf(thrown: unknown): string {
  if (!(thrown instanceof Error)) return String(thrown);
  return thrown.cause instanceof Error && thrown.cause.message ? reasonOf(thrown.cause) : thrown.message;
}

async function pause(ms: number, signal?: AbortSignal): Promise<void> {
  await sleep(ms, undefined, { signal }).catch(() => signal?.throwIfAborted());
}

export function keyHeader(key: string = crypto.randomUUID()): { "Idempotency-Key": string } {
  if (!/^[!-~]{1,255}$/.test(key)) throw new TypeError("an idempotency key is 1 to 255 visible ASCII characters");
  return { "Idempotency-Key": key };
}

export class Transport {
  readonly api: Routes;
  readonly waitMs: number;
  readonly #url: string;
  readonly #retryForMs: number;
  readonly #timeoutMs: number;

  constructor({ url = "http://127.0.0.1:8470", token, fetch, ...times }: ClientOptions) {
    if (!/^https?:\/\//i.test(url) || !URL.canParse(url)) {
      throw new TypeError(`url must be like http://127.0.0.1:8470, not ${JSON.stringify(url)}`);
    }
    if (token && !/^[!-~]+$/.test(token)) throw new TypeError("token has white space or a character beyond ASCII");
    this.#url = url;
    this.waitMs = inRange("waitMs", times.waitMs ?? 25_000, 1, LONGEST_WAIT_MS);
    this.#retryForMs = inRange("retryForMs", times.retryForMs ?? 60_000, 0, Infinity);
    this.#timeoutMs = inRange("timeoutMs", times.timeoutMs ?? 15_000, 1, LONGEST_TIMER_MS);
    this.api = createClient({ baseUrl: url, fetch, headers: token ? { authorization: `Bearer ${token}` } : {} });
  }

  /** Gives the body of a successful answer. `attempt` must make the very same request each time. */
  async ask<Data>(attempt: Attempt<Data>, asking: Asking = {}): Promise<Data> {
    let giveUpAt: number | undefined;
    let inDoubt = false;
    for (let pauseMs = FIRST_PAUSE_MS;; pauseMs = Math.min(pauseMs * 2, LONGEST_PAUSE_MS)) {
      const outcome = await this.#tryOnce(attempt, asking);
      if ("data" in outcome) return outcome.data;
      const { status, problem } = outcome;
      const isUnanswered = status === undefined || (!problem && PROXY_FAILURES.includes(status));
      inDoubt ||= isUnanswered || status === 500;
      giveUpAt ??= performance.now() + this.#retryForMs;
      const leftMs = giveUpAt - performance.now();
      const isPassing = isUnanswered || (asking.waitsForRoom && NO_ROOM.includes(status));
      if (isPassing && leftMs > 0) {
        // Clients that lost the gateway together should not all come back together.
        await pause(Math.min(pauseMs * (0.5 + Math.random() / 2), leftMs), asking.signal);
        if (asking.mayRepeat?.() ?? true) continue;
      }
      throw new LinegateError(outcome.message, { ...outcome, inDoubt });
    }
  }

  /** Repeats a long poll until `isNews` holds for its answer. */
  async poll<Data>(attempt: Attempt<Data>, isNews: (data: Data) => boolean, signal?: AbortSignal): Promise<Data> {
    while (true) {
      const startedAt = performance.now();
      const data = await this.ask(attempt, { signal, waitMs: this.waitMs, waitsForRoom: true });
      if (isNews(data)) return data;
      // A gateway that is stopping answers at once.
      if (performance.now() - startedAt < FIRST_PAUSE_MS) await pause(FIRST_PAUSE_MS, signal);
    }
  }

  async #tryOnce<Data>(attempt: Attempt<Data>, { signal, waitMs = 0 }: Asking): Promise<{ data: Data } | Setback> {
    signal?.throwIfAborted();
    const connection = new AbortController();
    const limitMs = waitMs + this.#timeoutMs;
    const timer = setTimeout(() => connection.abort(new Error(`nothing came in ${limitMs} ms`)), limitMs);
    const abort = () => connection.abort(signal?.reason);
    signal?.addEventListener("abort", abort);
    try {
      const { data, error, response: { ok, status } } = await attempt(connection.signal);
      if (ok && data === undefined && status !== 204) throw new Error("the answer was cut short");
      if (ok) return { data: data as Data };
      if (!isProblem(error)) return { status, message: `${this.#url} answered ${status}, but not as a gateway does` };
      return { status, problem: error, message: `${error.detail} (error ${error.error}, ${error.errorName})` };
    } catch (cause) {
      signal?.throwIfAborted();
      return { cause, message: `no answer from ${this.#url}: ${reasonOf(cause)}` };
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", abort);
    }
  }
}

/** Gives the items of one page after another. An abort ends it quietly. */
export async function* follow<Item>(
  nextPage: () => Promise<readonly Item[]>,
  signal?: AbortSignal,
): AsyncGenerator<Item, void, void> {
  try {
    while (true) {
      for (const item of await nextPage()) {
        if (signal?.aborted) return;
        yield item;
      }
    }
  } catch (error) {
    if (!signal?.aborted) throw error;
  }
}
