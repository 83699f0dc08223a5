/**
 * Requests that are safe to repeat, repeated until they are answered.
 *
 * With several URLs, a request that one node cannot answer goes to the next. Its Idempotency-Key is in the store that
 * they share, so it still takes effect once. For that reason no request goes to a gateway on another store.
 */
import { setTimeout as sleep } from "node:timers/promises";
import createClient, { type Client } from "openapi-fetch";
import { type Failure, LinegateError } from "./error.ts";
import { neverConnected, reasonOf, sentOnlyOnce } from "./fetch-failure.ts";
import type { Settings } from "./options.ts";
import type { paths } from "./schema.gen.ts";
import type { Schemas } from "./types.ts";

const FIRST_PAUSE_MS = 50;
const LONGEST_PAUSE_MS = 2000;
/** What a proxy answers when it has lost the gateway. */
const PROXY_FAILURES = [502, 503, 504];
const UNAVAILABLE = 503;
/** The gateway has no room now. */
const NO_ROOM = [429, UNAVAILABLE];

/** The generated client. Answers are typed as JSON; a route's other forms are there with `parseAs`. */
export type Routes = Client<paths, `application/${string}json`>;

export interface Asking {
  readonly signal?: AbortSignal;
  /** How long the gateway has been asked to wait. */
  readonly waitMs?: number;
  /** In place of the client's own. */
  readonly retryForMs?: number;
  /** Also repeat after a refusal for lack of room. */
  readonly waitsForRoom?: boolean;
  /** False once a repeat is no longer safe. */
  readonly mayRepeat?: () => boolean;
}

type Attempt<Data> = (signal: AbortSignal) => Promise<{ data?: Data; error?: unknown; response: Response }>;

/** One try that failed. */
interface Setback extends Failure {
  readonly message: string;
  /** It says nothing of the request itself, so a repeat may succeed. */
  readonly isUnanswered: boolean;
}

function isProblem(body: unknown): body is Schemas["Problem"] {
  return typeof body === "object" && body !== null && "errorName" in body && "detail" in body;
}

function setbackOf(url: string, status: number, body: unknown): Setback {
  if (!isProblem(body)) {
    const isUnanswered = PROXY_FAILURES.includes(status);
    const message = `${url} answered ${status}, but not as a gateway does`;
    return { status, message, isUnanswered, inDoubt: isUnanswered || status === 500 };
  }
  const isUnanswered = body.inDoubt === true;
  const message = `${body.detail} (error ${body.error}, ${body.errorName})`;
  return { status, problem: body, message, isUnanswered, inDoubt: isUnanswered || status === 500 };
}

/** Another node may do better. One that has lost the database answers 503. */
function isAboutNode({ isUnanswered, status }: Setback): boolean {
  return isUnanswered || status === UNAVAILABLE;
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
  readonly #settings: Settings;
  /** Where requests go. */
  #url: string;
  /** Of the first node that answered. */
  #store: { readonly id: string; readonly url: string } | undefined;

  constructor(settings: Settings) {
    const { urls, token, fetch, waitMs } = settings;
    [this.#settings, this.#url, this.waitMs] = [settings, urls[0], waitMs];
    // A subclass would not do: what a user's middleware returns must be an instance of this.
    const toCurrentUrl = new Proxy(Request, {
      construct: (_, [path, init]) => new Request(path.startsWith("/") ? this.#url + path : path, sentOnlyOnce(init)),
    });
    const headers = token ? { authorization: `Bearer ${token}` } : {};
    this.api = createClient({ Request: toCurrentUrl, fetch, headers });
  }

  /** Gives the body of a successful answer. `attempt` must make the very same request each time. */
  async ask<Data>(attempt: Attempt<Data>, asking: Asking = {}): Promise<Data> {
    const { urls, retryForMs } = this.#settings;
    let giveUpAt: number | undefined;
    let inDoubt = false;
    for (let pauseMs = FIRST_PAUSE_MS;; pauseMs = Math.min(pauseMs * 2, LONGEST_PAUSE_MS)) {
      const setbacks: Setback[] = [];
      const first = urls.indexOf(this.#url);
      for (const url of [...urls.slice(first), ...urls.slice(0, first)]) {
        const outcome = await this.#tryAt(url, attempt, asking);
        if ("data" in outcome) return outcome.data;
        setbacks.push(outcome);
        inDoubt ||= outcome.inDoubt;
        if (!isAboutNode(outcome) || asking.mayRepeat?.() === false) break;
      }
      const last = setbacks.findLast(({ problem }) => problem) ?? setbacks.at(-1)!;
      giveUpAt ??= performance.now() + (asking.retryForMs ?? retryForMs);
      const leftMs = giveUpAt - performance.now();
      const isPassing = last.isUnanswered || (asking.waitsForRoom && NO_ROOM.includes(last.status ?? 0));
      if (isPassing && leftMs > 0) {
        // Clients that lost the gateway together should not all come back together.
        await pause(Math.min(pauseMs * (0.5 + Math.random() / 2), leftMs), asking.signal);
        if (asking.mayRepeat?.() ?? true) continue;
      }
      const causes = new Set((isAboutNode(last) ? setbacks : [last]).map(({ message }) => message));
      throw new LinegateError([...causes].join("; "), { ...last, inDoubt });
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

  /** A node is taken up only once it has shown that it is on the same store as the first. */
  async #tryAt<Data>(url: string, attempt: Attempt<Data>, asking: Asking): Promise<{ data: Data } | Setback> {
    if (this.#settings.urls.length > 1 && (url !== this.#url || !this.#store)) {
      const askHealth = (signal: AbortSignal) => this.api.GET("/healthz", { baseUrl: url, signal });
      const health = await this.#tryOnce(url, askHealth, { signal: asking.signal });
      if (!("data" in health)) return { ...health, isUnanswered: true, inDoubt: false };
      const id = health.data.storeId;
      this.#store ??= { id, url };
      if (id !== this.#store.id) {
        const message = `${url} is not on the same database as ${this.#store.url}, so it was not used`;
        return { message, isUnanswered: true, inDoubt: false };
      }
      this.#url = url;
    }
    return this.#tryOnce(url, attempt, asking);
  }

  async #tryOnce<Data>(url: string, attempt: Attempt<Data>, asking: Asking): Promise<{ data: Data } | Setback> {
    const { signal, waitMs = 0 } = asking;
    signal?.throwIfAborted();
    const connection = new AbortController();
    const limitMs = waitMs + this.#settings.timeoutMs;
    const timer = setTimeout(() => connection.abort(new Error(`nothing came in ${limitMs} ms`)), limitMs);
    const abort = () => connection.abort(signal?.reason);
    signal?.addEventListener("abort", abort);
    try {
      const { data, error, response: { ok, status } } = await attempt(connection.signal);
      if (ok && data === undefined && status !== 204) throw new Error("the answer was cut short");
      return ok ? { data: data as Data } : setbackOf(url, status, error);
    } catch (cause) {
      signal?.throwIfAborted();
      const message = `no answer from ${url}: ${reasonOf(cause)}`;
      return { cause, message, isUnanswered: true, inDoubt: !neverConnected(cause) };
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
