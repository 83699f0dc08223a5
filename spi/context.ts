/** The CONTEXT token: the last object done, and a hash that ties it to its command. The server keeps no state. */
import { createHash } from "node:crypto";
import { type Header, SpiFault, type Token, tokenIf } from "./buffer.ts";
import type { Request } from "./request.ts";
import { fromBase64, toBase64 } from "./values.ts";

const HASH_BYTES = 8;

/** The bytes that the token takes: its code, its length word, its value and at most one pad. */
export function contextSize(key: string): number {
  return 6 + HASH_BYTES + key.length + key.length % 2;
}

export class Continuation {
  /** The key of the last object that earlier responses dealt with; empty at first. */
  readonly after: string = "";
  readonly #command: string;

  constructor({ command, objectType }: Header, request: Request) {
    const tokens = request.entries.filter(([name]) => name !== "ZSPI-TKN-CONTEXT" && name !== "ZSPI-TKN-COMMENT");
    this.#command = JSON.stringify([command, objectType, tokens.map((token) => JSON.stringify(token)).sort()]);
    const given = request.one("ZSPI-TKN-CONTEXT");
    if (given === undefined) return;
    this.after = String.fromCharCode(...fromBase64(given).slice(HASH_BYTES));
    if (this.tokenAfter(this.after)[0].value !== given) {
      throw new SpiFault("TKN-CNTXT-VAL-INV", "the CONTEXT is not from this command", { token: "ZSPI-TKN-CONTEXT" });
    }
  }

  tokenAfter(key: string): Token[] {
    const hash = createHash("sha256").update(`${key}\n${this.#command}`).digest().subarray(0, HASH_BYTES);
    return tokenIf("ZSPI-TKN-CONTEXT", toBase64([...hash, ...new TextEncoder().encode(key)]));
  }
}
