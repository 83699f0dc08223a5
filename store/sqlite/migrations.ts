import type { DatabaseSync } from "node:sqlite";
import { addAddresses } from "./format-1-addresses.ts";

/** SQL, and what runs after it where SQL alone will not do. */
type Migration = readonly [sql: string, finish?: (connection: DatabaseSync) => void];

/** Step n takes a file from `user_version` n to n + 1. A released step is never changed: add one. */
const MIGRATIONS: readonly Migration[] = [[
  `
  CREATE TABLE lines (name TEXT PRIMARY KEY, definition TEXT NOT NULL) STRICT;
  CREATE TABLE profiles (name TEXT PRIMARY KEY, template TEXT NOT NULL, attributes TEXT NOT NULL) STRICT;
  CREATE TABLE tokens (
    name TEXT PRIMARY KEY, hash TEXT NOT NULL UNIQUE, role TEXT NOT NULL, lines TEXT NOT NULL,
    created_at INTEGER NOT NULL
  ) STRICT;
  CREATE TABLE events (
    seq INTEGER PRIMARY KEY, time INTEGER NOT NULL, number INTEGER NOT NULL, line TEXT, ldev INTEGER,
    message TEXT NOT NULL, data TEXT NOT NULL
  ) STRICT;

  -- One row for each line that has ever had a mailbox. It outlives the line, so that seq and id only grow.
  CREATE TABLE mailboxes (
    line TEXT PRIMARY KEY, last_seq INTEGER NOT NULL DEFAULT 0, last_id INTEGER NOT NULL DEFAULT 0,
    inbox_count INTEGER NOT NULL DEFAULT 0, inbox_bytes INTEGER NOT NULL DEFAULT 0
  ) STRICT, WITHOUT ROWID;
  CREATE TABLE inbox (
    line TEXT NOT NULL, seq INTEGER NOT NULL, received_at INTEGER NOT NULL, details TEXT NOT NULL, body BLOB NOT NULL,
    PRIMARY KEY (line, seq)
  ) STRICT;
  -- The blocks of a message whose last block has not come yet.
  CREATE TABLE inbox_blocks (
    line TEXT NOT NULL, number INTEGER NOT NULL, details TEXT NOT NULL, body BLOB NOT NULL, PRIMARY KEY (line, number)
  ) STRICT;
  -- Digests of blocks that a station may send again, since it may not have heard their acknowledgment.
  CREATE TABLE inbox_doubts (
    line TEXT NOT NULL, entry INTEGER NOT NULL, digests TEXT NOT NULL, PRIMARY KEY (line, entry)
  ) STRICT, WITHOUT ROWID;
  -- What a line is in the middle of, for the run after a crash.
  CREATE TABLE mailbox_marks (line TEXT NOT NULL, name TEXT NOT NULL, PRIMARY KEY (line, name)) STRICT, WITHOUT ROWID;
  CREATE TABLE outbox (
    line TEXT NOT NULL, id INTEGER NOT NULL, entry INTEGER NOT NULL, state TEXT NOT NULL,
    tries INTEGER NOT NULL DEFAULT 0, doubted INTEGER NOT NULL DEFAULT 0, error INTEGER, detail TEXT,
    size INTEGER NOT NULL, resend_in_doubt INTEGER, idempotency_key TEXT, fingerprint TEXT,
    queued_at INTEGER NOT NULL, finished_at INTEGER, PRIMARY KEY (line, id)
  ) STRICT, WITHOUT ROWID;
  CREATE INDEX outbox_undelivered ON outbox (line, state, id) WHERE state <> 'delivered';
  CREATE UNIQUE INDEX outbox_by_key ON outbox (line, idempotency_key) WHERE idempotency_key IS NOT NULL;
  -- Apart from the states, so that a change of state does not write a large message again.
  CREATE TABLE outbox_bodies (
    line TEXT NOT NULL, id INTEGER NOT NULL, details TEXT NOT NULL, body BLOB NOT NULL, PRIMARY KEY (line, id)
  ) STRICT;
  `,
], [
  `
  -- The station that a message is for, and the list that names it: 'poll' or 'select'. Null on a line with no lists.
  ALTER TABLE outbox ADD COLUMN address TEXT;
  ALTER TABLE outbox ADD COLUMN address_kind TEXT;

  -- Who gave a command (event 2001), or else the event's line and number. Each source drops its own oldest events.
  ALTER TABLE events ADD COLUMN source TEXT NOT NULL DEFAULT '';
  UPDATE events SET source = iif(
    number = 2001, 'by ' || coalesce(iif(json_valid(data), data ->> 'by', NULL), ''), coalesce(line, '') || ' ' || number
  );
  CREATE INDEX events_by_source ON events (source);
  -- One row. No reader has seen an event with a later seq, whether or not that event was stored.
  CREATE TABLE event_numbers (reserved INTEGER NOT NULL) STRICT;
  INSERT INTO event_numbers VALUES (0);
  `,
  addAddresses,
]];

export const FORMAT_VERSION = MIGRATIONS.length;

function versionOf(connection: DatabaseSync): number {
  return Number(connection.prepare("PRAGMA user_version").get()!.user_version);
}

/** Inside the caller's transaction. */
export function applyMigrations(connection: DatabaseSync): void {
  const version = versionOf(connection);
  if (version > FORMAT_VERSION) {
    throw new Error(`it has format ${version}, from a newer Linegate; this one reads up to ${FORMAT_VERSION}`);
  }
  for (const [sql, finish] of MIGRATIONS.slice(version)) {
    connection.exec(sql);
    finish?.(connection);
  }
  connection.exec(`PRAGMA user_version = ${FORMAT_VERSION}`);
}

/** Brings a file up to this release's format, whole or not at all. */
export function migrate(connection: DatabaseSync): void {
  if (versionOf(connection) === FORMAT_VERSION) return;
  connection.exec("BEGIN IMMEDIATE");
  try {
    applyMigrations(connection);
    connection.exec("COMMIT");
  } catch (error) {
    if (connection.isTransaction) connection.exec("ROLLBACK");
    throw error;
  }
}
