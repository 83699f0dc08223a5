/** Bearer tokens. Only their hashes are stored, and a token is 256 random bits, so a fast hash is enough. */
import { createHash } from "node:crypto";
import type { Clock } from "../base/clock.ts";
import { CommandRefusal, quote } from "../base/refusal.ts";
import { canonicalName } from "../lines/config/names.ts";
import type { Store, StoredToken } from "../store/store.ts";

export const ROLES = ["observer", "application", "operator"] as const;
export type Role = typeof ROLES[number];

/** A running gateway sees a new or revoked token within this time. */
export const TOKEN_REFRESH_MS = 100;
/** Who events say gave a command while no token is set up. */
export const LOCAL_CALLER = "local";
const MOST_TOKENS = 1000;
const TOKEN_NAME = /^[A-Za-z0-9][\w.@-]{0,63}$/;

/** Who is making a request. */
export interface Principal {
  readonly name: string;
  readonly role: Role;
  /** The only lines that an application may see and use. */
  readonly lines?: readonly string[];
}

export interface TokenRecord extends Principal {
  readonly createdAt: string;
}

export function maySeeSecrets({ role }: Principal): boolean {
  return role === "operator";
}

export function maySee(principal: Principal, line: string): boolean {
  return !principal.lines || principal.lines.includes(line);
}

function hashOf(token: string): string {
  return createHash("sha256").update(token).digest("hex");
}

function toRecord({ name, role, lines, createdAt }: StoredToken): TokenRecord {
  return {
    name,
    role: role as Role,
    lines: role === "application" ? lines : undefined,
    createdAt: new Date(createdAt).toISOString(),
  };
}

export async function listTokens(store: Store): Promise<TokenRecord[]> {
  return (await store.tokens()).map(toRecord);
}

/** Gives the token, which cannot be had again. */
export async function createToken(store: Store, { name, role, lines = [] }: Principal): Promise<string> {
  if (!TOKEN_NAME.test(name)) {
    throw new CommandRefusal("bad-name", `${quote(name)} is no token name: use up to 64 letters, digits, and . _ @ -`);
  }
  if (name === LOCAL_CALLER) throw new CommandRefusal("bad-name", `${name} is what events call a caller with no token`);
  if ((role === "application") !== (lines.length > 0)) {
    const reason = role === "application" ? "an application token needs its lines" : `an ${role} token has all lines`;
    throw new CommandRefusal("bad-value", reason, "lines");
  }
  const tokens = await store.tokens();
  if (tokens.some((token) => token.name === name)) {
    throw new CommandRefusal("exists", `there is a token ${name} already`);
  }
  if (tokens.length >= MOST_TOKENS) throw new CommandRefusal("limit", `at most ${MOST_TOKENS} tokens`);
  const token = `lg_${
    crypto.getRandomValues(new Uint8Array(32)).toBase64({ alphabet: "base64url", omitPadding: true })
  }`;
  await store.addToken({ name, hash: hashOf(token), role, lines: lines.map(canonicalName), createdAt: Date.now() });
  return token;
}

export async function revokeToken(store: Store, name: string): Promise<void> {
  if (!(await store.tokens()).some((token) => token.name === name)) {
    throw new CommandRefusal("not-found", `there is no token ${quote(name)}`);
  }
  await store.removeToken(name);
}

/** A running gateway's view of the tokens, which `linegate token` changes from another process. */
export class TokenRing {
  #byHash: Map<string, TokenRecord> | undefined;
  #readAt = -Infinity;
  #reading = Promise.resolve();
  #isReading = false;
  #hasHadToken = false;

  constructor(private readonly store: Store, private readonly clock: Clock) {}

  /** The tokens were read a moment ago, so there is no need to wait for `refresh`. */
  get isFresh(): boolean {
    return this.#byHash !== undefined && !this.#isReading && this.clock.now() - this.#readAt < TOKEN_REFRESH_MS;
  }

  /** Wait for this before asking anything. While the store fails, the tokens that were last read stay in force. */
  refresh(): Promise<void> {
    if (!this.#isReading && this.clock.now() - this.#readAt >= TOKEN_REFRESH_MS) this.#reading = this.#read();
    return this.#reading;
  }

  async #read(): Promise<void> {
    this.#readAt = this.clock.now();
    this.#isReading = true;
    try {
      this.#byHash = new Map((await this.store.tokens()).map((token) => [token.hash, toRecord(token)]));
      this.#hasHadToken ||= this.#byHash.size > 0;
    } catch (error) {
      if (!this.#byHash) throw error;
    } finally {
      this.#isReading = false;
    }
  }

  /** Stays true until the gateway restarts, so that revoking the last token does not open it to everyone. */
  get required(): boolean {
    return this.#hasHadToken || !this.#byHash;
  }

  find(token: string): Principal | undefined {
    return this.#byHash?.get(hashOf(token));
  }
}
