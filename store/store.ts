/**
 * All that a gateway keeps. A change resolves once it would survive a power cut, and is made whole or not at all.
 * Changes are made in the order in which they were asked for, and a read sees every change that has resolved. Whatever
 * fails, rejects with a `StoreFailure`.
 */
import type { EventStore } from "./event-store.ts";
import type { StoreFailure } from "./failure.ts";
import type { LineStore } from "./line-store.ts";
import type { Membership } from "./membership.ts";

export interface StoredLine {
  readonly name: string;
  readonly definition: object;
  /** The row cannot be read, and the definition is empty. */
  readonly isDamaged?: true;
}

export interface LineDefinition extends StoredLine {
  readonly hasMailbox: boolean;
}

export interface StoredProfile {
  readonly name: string;
  readonly template: string;
  readonly attributes: object;
  /** The row cannot be read, and the attributes are empty. */
  readonly isDamaged?: true;
}

export interface StoredToken {
  readonly name: string;
  readonly hash: string;
  readonly role: string;
  readonly lines: readonly string[];
  readonly createdAt: number;
}

/** A row, in which the fields `Keys` are JSON. */
export type WithJson<Value, Keys extends keyof Value> = Omit<Value, Keys> & Record<Keys, string>;

export interface Store {
  /** Tells this store from every other, and stays the same across restarts. It is no secret. */
  readonly id: string;
  /** Hears of every operation that fails. */
  onFailure: (failure: StoreFailure) => void;
  readonly events: EventStore;
  /** Only a store that several gateways can share has it. */
  readonly membership?: Membership;

  /**
   * A handle on one line's definition and mailbox. The line need not be defined yet. In a shared store, each change
   * through it is made only if the line has that `epoch` in the same transaction.
   */
  line(name: string, epoch?: number): LineStore;
  /** In name order, as are profiles and tokens. */
  lines(): Promise<StoredLine[]>;
  /** Adds or replaces all of these at a start, which a full disk must not prevent. */
  defineLines(lines: readonly LineDefinition[]): Promise<void>;

  profiles(): Promise<StoredProfile[]>;
  addProfile(profile: StoredProfile): Promise<void>;
  removeProfile(name: string): Promise<void>;

  tokens(): Promise<StoredToken[]>;
  addToken(token: StoredToken): Promise<void>;
  removeToken(name: string): Promise<void>;

  /** Waits for the changes that have been asked for, and refuses later ones. */
  close(): Promise<void>;
}
