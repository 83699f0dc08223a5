import { createHash } from "node:crypto";
import { KeyReuseRefusal } from "../../base/refusal.ts";

/** A request's Idempotency-Key, and a digest of what it asks. */
export interface Idempotency {
  readonly key: string;
  readonly fingerprint: string;
}

/** The same for two requests that differ only in the order of their keys or in white space. */
export function fingerprintOf(request: unknown): string {
  const canonical = JSON.stringify(request, (_, value: unknown) => {
    if (value instanceof Uint8Array) return value.toBase64();
    if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
    return Object.fromEntries(Object.entries(value).sort(([a], [b]) => a < b ? -1 : 1));
  });
  return createHash("sha256").update(canonical).digest("base64url").slice(0, 22);
}

/** The results of the latest requests that had a key. A request that was refused uses up no key. */
export class RequestLog {
  readonly #requests = new Map<string, { fingerprint: string; result: unknown }>();

  constructor(private readonly limit: number) {}

  /** Runs `action`, unless this request has been made before; then gives what it gave. */
  once<T>(idempotency: Idempotency | undefined, action: () => T): T {
    if (!idempotency) return action();
    const { key, fingerprint } = idempotency;
    const earlier = this.#requests.get(key);
    if (earlier) {
      if (earlier.fingerprint !== fingerprint) throw new KeyReuseRefusal();
      return earlier.result as T;
    }
    const result = action();
    if (result instanceof Promise) result.catch(() => this.#requests.delete(key));
    this.#requests.set(key, { fingerprint, result });
    if (this.#requests.size > this.limit) this.#requests.delete(this.#requests.keys().next().value!);
    return result;
  }
}
