// @ts-check
/// <reference lib="dom" />
/** Requests to the gateway's public API, and the loop that keeps a view up to date. */

/**
 * @typedef {import("../../gateway/status.ts").LineStatus & { node?: string }} LineStatus
 * @typedef {import("../../gateway/status.ts").LineDetail & { node?: string, definition: { nodes?: string[] | null } }} Line
 * @typedef {import("../../lines/config/reference.ts").ProtocolReference} Protocol
 * @typedef {import("../../openapi/schema.gen.ts").components["schemas"]} Schemas
 * @typedef {{ name: string, role: import("../../gateway/tokens.ts").Role }} Caller
 * @typedef {{ body?: unknown, signal?: AbortSignal, headers?: Record<string, string> }} Options
 */

/**
 * What a view is given. `signal` aborts when the user leaves it.
 * @typedef {{ caller: Caller, signal: AbortSignal, name: string, query: URLSearchParams }} Visit
 */

/** How long a request waits for news. */
export const LONG_POLL_MS = 10_000;
const RETRY_MS = 1000;
const TOKEN_KEY = "linegate-token";

/** Tells of `online`, `offline` and `unauthorized`. */
export const connection = new EventTarget();

/** A refusal, by the gateway or by a form. `key` is the field at fault. */
export class Problem extends Error {
  /** @param {{ detail: string, key?: string, status?: number, error?: number }} problem */
  constructor({ detail, key, status, error }) {
    super(detail);
    this.key = key;
    this.status = status;
    this.error = error;
  }
}

/** The token lasts as long as the browser tab. */
export const token = {
  get: () => sessionStorage.getItem(TOKEN_KEY),
  set: (/** @type {string} */ value) => sessionStorage.setItem(TOKEN_KEY, value),
  forget: () => sessionStorage.removeItem(TOKEN_KEY),
};

/** @param {string} name */
export function linePath(name) {
  return `v1/lines/${encodeURIComponent(name)}`;
}

/**
 * Gives a successful response, or throws a Problem.
 * @param {string} method
 * @param {string} path
 * @param {Options} [options]
 */
export async function respond(method, path, { body, signal, headers } = {}) {
  const bearer = token.get();
  const response = await fetch(path, {
    method,
    signal,
    // Also keeps the browser from holding one tab's long poll back behind another's.
    cache: "no-store",
    body: body === undefined ? undefined : JSON.stringify(body),
    headers: { "content-type": "application/json", ...bearer ? { authorization: `Bearer ${bearer}` } : {}, ...headers },
  }).catch((error) => {
    if (signal?.aborted) throw error;
    connection.dispatchEvent(new Event("offline"));
    throw new Problem({ detail: "The gateway did not answer." });
  });
  connection.dispatchEvent(new Event("online"));
  if (response.ok) return response;
  const { status } = response;
  const problem = new Problem({ detail: `HTTP status ${status}`, ...await response.json().catch(() => ({})), status });
  if (status === 401 && bearer === token.get()) connection.dispatchEvent(new Event("unauthorized"));
  throw problem;
}

/**
 * @template Answer
 * @param {Parameters<typeof respond>} asked
 * @returns {Promise<Answer>}
 */
export async function request(...asked) {
  const response = await respond(...asked);
  return response.status === 204 ? /** @type {Answer} */ (undefined) : response.json();
}

/**
 * Runs `step` again and again until `signal` aborts. It rests while the tab is hidden, since a browser has only six
 * connections to a host. A step that fails is tried again, and its fault shows in `status` meanwhile.
 * @param {{ signal: AbortSignal, pauseMs: number, status: HTMLElement }} options
 * @param {() => Promise<unknown>} step
 */
export async function repeat({ signal, pauseMs, status }, step) {
  let hasFailed = false;
  while (!signal.aborted) {
    try {
      await step();
      if (hasFailed) status.textContent = "";
      hasFailed = false;
    } catch (error) {
      if (signal.aborted) return;
      hasFailed = true;
      // Silence has a banner of its own.
      const isSilence = error instanceof Problem && error.status === undefined;
      const message = isSilence ? "" : /** @type {Error} */ (error).message;
      if (status.textContent !== message) status.textContent = message;
    }
    await new Promise((resume) => setTimeout(resume, hasFailed ? RETRY_MS : pauseMs));
    if (document.hidden) {
      await new Promise((resume) => document.addEventListener("visibilitychange", resume, { once: true, signal }));
    }
  }
}
