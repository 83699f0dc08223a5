/** Bearer tokens. Only their hashes are stored, and a token is 256 random bits, so a fast hash is enough. */
import { createHash } from "node:crypto";
import type { Clock } from "../base/clock.ts";
import { CommandRefusal, quote } from "../base/refusal.ts";
import { canonicalName } from "../lines/config/names.ts";
import type { Database } from "../store/database.ts";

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

interface TokenRow {
  name: string;
  hash: string;
  role: Role;
  lines: string;
  created_at: number;
}

export function maySee(principal: Principal, line: string): boolean {
  return !principal.lines || principal.lines.includes(line);
}

function hashOf(token: string): string {
  return createHash("sha256").update(token).digest("hex");
}

function toRecord({ name, role, lines, created_at }: TokenRow): TokenRecord {
  const createdAt = new Date(created_at).toISOString();
  return { name, role, lines: role === "application" ? JSON.parse(lines) : undefined, createdAt };
}

export function listTokens(database: Database): TokenRecord[] {
  return database.all<TokenRow>("SELECT * FROM tokens ORDER BY name").map(toRecord);
}

/** Gives the token, which cannot be had again. */
export async function createToken(database: Database, { name, role, lines = [] }: Principal): Promise<string> {
  if (!TOKEN_NAME.test(name)) {
    throw new CommandRefusal("bad-name", `${quote(name)} is no token name: use up to 64 letters, digits, and . _ @ -`);
  }
  if (name === LOCAL_CALLER) throw new CommandRefusal("bad-name", `${name} is what events call a caller with no token`);
  if ((role === "application") !== (lines.length > 0)) {
    const reason = role === "application" ? "an application token needs its lines" : `an ${role} token has all lines`;
    throw new CommandRefusal("bad-value", reason, "lines");
  }
  const tokens = listTokens(database);
  if (tokens.some((token) => token.name === name)) {
    throw new CommandRefusal("exists", `there is a token ${name} already`);
  }
  if (tokens.length >= MOST_TOKENS) throw new CommandRefusal("limit", `at most ${MOST_TOKENS} tokens`);
  const token = `lg_${
    crypto.getRandomValues(new Uint8Array(32)).toBase64({ alphabet: "base64url", omitPadding: true })
  }`;
  const lineNames = JSON.stringify(lines.map(canonicalName));
  await database.commitFromReserve([[
    "INSERT INTO tokens VALUES (?, ?, ?, ?, ?)",
    name,
    hashOf(token),
    role,
    lineNames,
    Date.now(),
  ]]);
  return token;
}

export async function revokeToken(database: Database, name: string): Promise<void> {
  if (!listTokens(database).some((token) => token.name === name)) {
    throw new CommandRefusal("not-found", `there is no token ${quote(name)}`);
  }
  await database.commitFromReserve([["DELETE FROM tokens WHERE name = ?", name]]);
}

/** A running gateway's view of the tokens, which `linegate token` changes from another process. */
export class TokenRing {
  #byHash = new Map<string, TokenRecord>();
  #readAt = -Infinity;
  #hasHadToken = false;

  constructor(private readonly database: Database, private readonly clock: Clock) {}

  #refresh(): void {
    const now = this.clock.now();
    if (now - this.#readAt < TOKEN_REFRESH_MS) return;
    this.#readAt = now;
    this.#byHash = new Map(this.database.all<TokenRow>("SELECT * FROM tokens").map((row) => [row.hash, toRecord(row)]));
    this.#hasHadToken ||= this.#byHash.size > 0;
  }

  /** Stays true until the gateway restarts, so that revoking the last token does not open it to everyone. */
  get required(): boolean {
    this.#refresh();
    return this.#hasHadToken;
  }

  find(token: string): Principal | undefined {
    this.#refresh();
    return this.#byHash.get(hashOf(token));
  }
}
