/** The options of a `virtual://` address, and the seeded faults that they ask for. */
import { PortError } from "./port.ts";

export interface Conditions {
  /** Bytes take the time that the sender's speed and format give them. */
  paced: boolean;
  /** The chance that a transmission is lost, or loses a byte. */
  drop: number;
  /** The chance that one bit of a transmission is flipped. */
  corrupt: number;
  /** Transmissions arrive in pieces of random sizes. */
  split: boolean;
  seed: number;
}

const DEFAULT_CONDITIONS: Conditions = { paced: false, drop: 0, corrupt: 0, split: false, seed: 1 };

function unusable(reason: string): PortError {
  return new PortError("unusable", reason);
}

export function wireNameOf(address: string): string {
  const name = /^virtual:\/\/([\w.$#-]{1,64})(\?|$)/i.exec(address)?.[1];
  if (!name) throw unusable("a virtual wire is virtual://NAME, with up to 64 letters, digits, - . or _");
  return name;
}

/** Undefined if the address has no options. */
export function conditionsOf(address: string): Conditions | undefined {
  if (!address.includes("?")) return;
  const conditions = { ...DEFAULT_CONDITIONS };
  for (const [key, text] of new URLSearchParams(address.slice(address.indexOf("?")))) {
    const number = text === "" ? NaN : Number(text);
    if (key === "paced" || key === "split") {
      if (!["", "true", "false"].includes(text)) throw unusable(`${key} must be true or false`);
      conditions[key] = text !== "false";
    } else if (key === "drop" || key === "corrupt") {
      if (!(number >= 0 && number <= 1)) throw unusable(`${key} must be a chance from 0 to 1`);
      conditions[key] = number;
    } else if (key === "seed") {
      if (!Number.isSafeInteger(number)) throw unusable("seed must be a whole number");
      conditions.seed = number;
    } else {
      throw unusable(
        `a virtual wire has no option ${JSON.stringify(key)}; it has ${Object.keys(DEFAULT_CONDITIONS).join(", ")}`,
      );
    }
  }
  return conditions;
}

export class Noise {
  #state: number;

  constructor(private readonly conditions: Conditions) {
    this.#state = conditions.seed;
  }

  /** From 0 up to 1: a Weyl sequence through MurmurHash3's finalizer. */
  #random(): number {
    let bits = this.#state = (this.#state + 0x9e3779b9) | 0;
    bits = Math.imul(bits ^ bits >>> 16, 0x85ebca6b);
    bits = Math.imul(bits ^ bits >>> 13, 0xc2b2ae35);
    return ((bits ^ bits >>> 16) >>> 0) / 2 ** 32;
  }

  #below(limit: number): number {
    return Math.floor(this.#random() * limit);
  }

  /** What arrives of a transmission. It meets one fault at most. */
  damage(bytes: Uint8Array): Uint8Array {
    const [chance, place] = [this.#random(), this.#below(bytes.length)];
    const { drop, corrupt } = this.conditions;
    if (chance < drop / 2) return bytes.subarray(0, 0);
    if (chance < drop) return bytes.filter((_, index) => index !== place);
    if (chance < drop + corrupt && bytes.length > 0) return bytes.with(place, bytes[place] ^ 1 << this.#below(8));
    return bytes;
  }

  pieceLength(most: number): number {
    return this.conditions.split ? 1 + this.#below(most) : most;
  }
}
