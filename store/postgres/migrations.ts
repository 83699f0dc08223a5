import { COMMIT_GROUP } from "./commit-group.ts";
import type { Connection } from "./connection.ts";
import { PLACE_LINES } from "./place-lines.ts";

/** The key of an advisory lock: "linegate" in ASCII. */
const MIGRATION_LOCK = "x'6c696e6567617465'::bigint";
const MIGRATION_LIMIT_MS = 600_000;

/**
 * Step n takes a database from format n to n + 1. A released step is never changed: add one. The tables that SQLite's
 * store has too have the same columns here, and its migrations say what they are for.
 */
const MIGRATIONS = [
  `
  CREATE TABLE store_identity AS SELECT gen_random_uuid()::text AS id;
  CREATE TABLE lines (name text PRIMARY KEY, definition text NOT NULL);
  CREATE TABLE profiles (name text PRIMARY KEY, template text NOT NULL, attributes text NOT NULL);
  CREATE TABLE tokens (
    name text PRIMARY KEY, hash text NOT NULL UNIQUE, role text NOT NULL, lines text NOT NULL, created_at bigint NOT NULL
  );
  CREATE TABLE events (
    seq bigint PRIMARY KEY, time bigint NOT NULL, number integer NOT NULL, line text, ldev integer,
    message text NOT NULL, data text NOT NULL, source text NOT NULL
  );
  CREATE INDEX events_by_source ON events (source, seq);
  CREATE TABLE event_numbers (only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row), last_seq bigint NOT NULL);
  INSERT INTO event_numbers (last_seq) VALUES (0);

  CREATE TABLE mailboxes (
    line text PRIMARY KEY, last_seq bigint NOT NULL DEFAULT 0, last_id bigint NOT NULL DEFAULT 0,
    inbox_count bigint NOT NULL DEFAULT 0, inbox_bytes bigint NOT NULL DEFAULT 0
  ) WITH (fillfactor = 50);
  CREATE TABLE inbox (
    line text, seq bigint, received_at bigint NOT NULL, details text NOT NULL, body bytea NOT NULL, PRIMARY KEY (line, seq)
  );
  CREATE TABLE inbox_blocks (line text, number integer, details text NOT NULL, body bytea NOT NULL, PRIMARY KEY (line, number));
  CREATE TABLE inbox_doubts (line text, address text, digests text NOT NULL, PRIMARY KEY (line, address))
    WITH (fillfactor = 50);
  CREATE TABLE mailbox_marks (line text, name text, PRIMARY KEY (line, name));
  CREATE TABLE outbox (
    line text, id bigint, entry integer NOT NULL, address text, address_kind text, state text NOT NULL,
    tries integer NOT NULL, doubted integer NOT NULL, error integer, detail text, size integer NOT NULL,
    resend_in_doubt integer, idempotency_key text, fingerprint text, queued_at bigint NOT NULL, finished_at bigint,
    PRIMARY KEY (line, id)
  );
  CREATE INDEX outbox_undelivered ON outbox (line, state, id) WHERE state <> 'delivered';
  CREATE UNIQUE INDEX outbox_by_key ON outbox (line, idempotency_key) WHERE idempotency_key IS NOT NULL;
  CREATE TABLE outbox_bodies (line text, id bigint, details text NOT NULL, body bytea NOT NULL, PRIMARY KEY (line, id));

  -- One row for each running process. No group up to last_group can be committed any more.
  CREATE TABLE writers (
    writer text PRIMARY KEY, last_group bigint NOT NULL, committed_group bigint NOT NULL DEFAULT 0,
    last_event bigint NOT NULL DEFAULT 0, written_at timestamptz NOT NULL DEFAULT now()
  ) WITH (fillfactor = 10);

  CREATE TABLE nodes (
    name text PRIMARY KEY, run text NOT NULL, url text NOT NULL, version text NOT NULL,
    lease_until timestamptz NOT NULL, is_leaving boolean NOT NULL DEFAULT false
  );
  -- A row outlives its line, so that the epoch only grows.
  CREATE TABLE placements (
    line text PRIMARY KEY, node text, run text, epoch bigint NOT NULL DEFAULT 0, home text, start_as text,
    revision bigint NOT NULL DEFAULT 0
  );
  CREATE INDEX placements_by_revision ON placements (revision);
  -- It grows with each change of a placement, a definition or a profile, so that nodes read only what has changed.
  CREATE TABLE revision (
    only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row), number bigint NOT NULL,
    profiles_changed_at bigint NOT NULL DEFAULT 0
  );
  INSERT INTO revision (number) VALUES (0);
  ${COMMIT_GROUP}
  ${PLACE_LINES}`,
];

export const FORMAT_VERSION = MIGRATIONS.length;

async function versionOf(connection: Connection): Promise<number> {
  const [{ exists }] = await connection.query<{ exists: boolean }>(
    "SELECT to_regclass('linegate_format') IS NOT NULL AS exists",
  );
  const sql = "SELECT count(*) AS version FROM linegate_format";
  return exists ? (await connection.query<{ version: number }>(sql))[0].version : 0;
}

/** Brings a database up to this release's format. Each step is one transaction, which only the first node to come makes. */
export async function migrate(connection: Connection): Promise<void> {
  for (let version = await versionOf(connection); version !== FORMAT_VERSION; version = await versionOf(connection)) {
    if (version > FORMAT_VERSION) {
      throw new Error(`it has format ${version}, from a newer Linegate; this one reads up to ${FORMAT_VERSION}`);
    }
    const step = `SET LOCAL lock_timeout = 0; SELECT pg_advisory_xact_lock(${MIGRATION_LOCK});
      CREATE TABLE IF NOT EXISTS linegate_format (version integer PRIMARY KEY, migrated_at timestamptz DEFAULT now());
      DO $step$ BEGIN
        INSERT INTO linegate_format VALUES (${version + 1}) ON CONFLICT DO NOTHING;
        IF FOUND THEN ${MIGRATIONS[version]} END IF;
      END $step$`;
    await connection.query(step, [], MIGRATION_LIMIT_MS);
  }
}
