/** Reads the JSON in rows. One that is damaged is reported, and costs no more than what it held. */
import { StoreFailure } from "./failure.ts";
import { UNKNOWN_DIGEST } from "./line-store.ts";
import type { StoredLine, StoredProfile, StoredToken, WithJson } from "./store.ts";

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Undefined unless the text is a JSON object. */
export function objectIn(text: string): object | undefined {
  const value = parsed(text);
  return typeof value === "object" && value !== null && !Array.isArray(value) ? value : undefined;
}

function listIn<Item>(text: string, type: "string" | "number"): Item[] | undefined {
  const value = parsed(text);
  const isOfType = (found: string) => found === type;
  return Array.isArray(value) && value.map((item) => typeof item).every(isOfType) ? value : undefined;
}

export class StoredJson {
  constructor(private readonly storeName: string, private readonly report: (failure: StoreFailure) => void) {}

  #damaged(what: string): void {
    const reason = `${this.storeName} has a damaged row: ${what}`;
    this.report(new StoreFailure({ kind: "damaged", reason, inDoubt: false }));
  }

  line({ name, definition: text }: WithJson<StoredLine, "definition">): StoredLine {
    const definition = objectIn(text);
    if (definition) return { name, definition };
    this.#damaged(`the definition of line ${name}`);
    return { name, definition: {}, isDamaged: true };
  }

  profile(row: WithJson<StoredProfile, "attributes">): StoredProfile {
    const attributes = objectIn(row.attributes);
    if (attributes) return { ...row, attributes };
    this.#damaged(`profile ${row.name}. Delete it, and add it again`);
    return { ...row, attributes: {}, isDamaged: true };
  }

  /** It stays in the list, so that it can be revoked, and a gateway whose only token it is still asks for one. */
  token(row: WithJson<StoredToken, "lines">): StoredToken {
    const lines = listIn<string>(row.lines, "string");
    if (!lines) this.#damaged(`the lines of token ${row.name}. Revoke it, and create it again`);
    return { ...row, lines: lines ?? [] };
  }

  digests(line: string, text: string): number[] {
    const digests = listIn<number>(text, "number");
    if (!digests) this.#damaged(`the unconfirmed blocks of line ${line}. The next message is marked as a repeat`);
    return digests ?? [UNKNOWN_DIGEST];
  }
}
