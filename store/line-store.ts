/** What is kept of one line. `store.ts` has the rules that hold for every operation. */
import type { ErrorNumber } from "../base/errors.ts";

/** A message or a block: its text or data, and everything else as JSON beside it. */
export interface Stored {
  readonly details: string;
  readonly body: Uint8Array;
}

export interface InboxRow extends Stored {
  readonly seq: number;
  readonly received_at: number;
}

/** The size of an inbox, or of its oldest part. */
export interface InboxDepth {
  /** The newest seq in it. That of a whole inbox stays when the message goes. */
  readonly lastSeq: number;
  readonly count: number;
  readonly bytes: number;
}

/** Messages with consecutive seqs that differ only in their bodies, which lie end to end. */
export interface NewMessages {
  readonly firstSeq: number;
  readonly receivedAt: number;
  readonly details: string;
  readonly bodies: Uint8Array;
  readonly sizes: readonly number[];
}

export interface StoredBlock extends Stored {
  readonly number: number;
}

/** For each station's address, the digests of the blocks that it may send again. */
export type UnconfirmedBlocks = ReadonlyMap<string, readonly number[]>;

/** Stands for a station's digests whose row is damaged: any block may be among them. */
export const UNKNOWN_DIGEST = -1;

/** What must be kept before received blocks may be acknowledged. */
export interface Reception {
  /** First, the unfinished message loses its blocks from this number on. */
  readonly removeBlocksFrom?: number;
  /** Then it gains these. */
  readonly blocks: readonly StoredBlock[];
  readonly messages: readonly NewMessages[];
  /** Replaces what is kept of these stations. */
  readonly unconfirmed: UnconfirmedBlocks;
}

export const OUTBOX_STATES = ["queued", "sending", "delivered", "failed", "in-doubt"] as const;
export type OutboxState = typeof OUTBOX_STATES[number];

export interface OutboxRow {
  readonly id: number;
  /** The entry that its address had when it was posted. */
  readonly entry: number;
  readonly address: string | null;
  readonly address_kind: "poll" | "select" | null;
  readonly state: OutboxState;
  readonly tries: number;
  /** Some try may have arrived, so the message can never be called failed. */
  readonly doubted: number;
  readonly error: ErrorNumber | null;
  readonly detail: string | null;
  readonly size: number;
  readonly resend_in_doubt: number | null;
  readonly idempotency_key: string | null;
  readonly fingerprint: string | null;
  readonly queued_at: number;
  readonly finished_at: number | null;
}

export const OUTBOX_COLUMNS = [
  ...["id", "entry", "address", "address_kind", "state", "tries", "doubted", "error", "detail", "size"],
  ...["resend_in_doubt", "idempotency_key", "fingerprint", "queued_at", "finished_at"],
];

/** All that a mailbox holds in memory. */
export interface StoredMailbox {
  readonly inbox: InboxDepth;
  /** A received message has had some of its blocks, and not its last. */
  readonly hasBlocks: boolean;
  readonly unconfirmed: UnconfirmedBlocks;
  readonly flags: readonly string[];
  readonly lastId: number;
  /** The messages that are queued, being sent or in doubt, oldest first. */
  readonly held: readonly OutboxRow[];
  readonly failedBytes: number;
}

/** A full disk refuses only `define`, `receive`, `probeRoom` and `post`. */
export interface LineStore {
  /**
   * Called if a change that failed in doubt turns out to have been made, or if the store has lost changes that it had
   * acknowledged. What is held in memory then differs from it, so this handle takes no more changes: load the mailbox
   * again through its successor.
   */
  onOutdated: (hasLostChanges: boolean) => void;
  /** A handle that takes this one's place, under a new epoch or the same. In a shared store this one then takes no change. */
  successor(epoch?: number): LineStore;

  define(definition: object, hasMailbox: boolean): Promise<void>;
  /** Removes the definition and every message. The last seq and id stay, so that they only grow. */
  erase(): Promise<void>;
  /** Undefined for a line that has never had a mailbox or a flag. */
  loadMailbox(): Promise<StoredMailbox | undefined>;
  /** A flag tells the next run what this one was in the middle of. A line with no mailbox can have one too. */
  setFlag(name: string, isSet: boolean): Promise<void>;

  receive(reception: Reception): Promise<void>;
  /** Changes nothing, and fails wherever receiving so many bytes would. */
  probeRoom(bytes: number): Promise<void>;
  saveUnconfirmed(unconfirmed: UnconfirmedBlocks): Promise<void>;
  /** The unfinished message's blocks in order, from number `first` on. */
  blocks(first: number): Promise<Stored[]>;
  /** Removes all of those blocks but the first, in as many steps as a full disk needs. */
  cutBlocksShort(): Promise<void>;
  /** Up to `limit` messages in a range of seqs, oldest first, ending with the one that goes past `mostBytes`. */
  readInbox(after: number, through: number, limit: number, mostBytes?: number): Promise<InboxRow[]>;
  /** The size of the oldest `limit` messages up to a seq. */
  measureOldest(through: number, limit: number): Promise<InboxDepth>;
  /** Removes the messages that were measured. */
  removeOldest(oldest: InboxDepth): Promise<void>;

  /** Adds a queued message, whose id is greater than any before. */
  post(row: OutboxRow, content: Stored): Promise<void>;
  /** Records states, tries and outcomes. A delivered message loses its content; the others can still be requeued. */
  updateOutgoing(rows: readonly OutboxRow[]): Promise<void>;
  removeOutgoing(ids: readonly number[]): Promise<void>;
  outgoingById(id: number): Promise<OutboxRow | undefined>;
  outgoingByKey(idempotencyKey: string): Promise<OutboxRow | undefined>;
  contentOf(id: number): Promise<Stored | undefined>;
  /** Oldest first. */
  listOutgoing(state: OutboxState | undefined, after: number, limit: number): Promise<OutboxRow[]>;
  /** The newest `limit`, oldest first. */
  newestOutgoing(limit: number): Promise<OutboxRow[]>;
  /** The oldest `limit` messages that are delivered or have failed. */
  oldestFinished(limit: number): Promise<Pick<OutboxRow, "id" | "finished_at">[]>;
  /** The size of those among `ids` that have failed. */
  failedBytes(ids: readonly number[]): Promise<number>;
}
