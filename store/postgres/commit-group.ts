import { COMMITS_LOST } from "./errors.ts";

/**
 * The function that makes every change of format 1, in the order given. It gives the places of the changes that it
 * has left out because their line has another epoch. As with a migration, a change to it is a new function or a new
 * step, since nodes of the release before go on calling it.
 */
export const COMMIT_GROUP = `
CREATE FUNCTION body_at(bodies bytea, place jsonb) RETURNS bytea LANGUAGE sql IMMUTABLE AS $$
  SELECT substring(bodies FROM (place ->> 'from')::integer FOR (place ->> 'size')::integer)
$$;

CREATE FUNCTION commit_group(by_writer text, group_number bigint, changes jsonb, bodies bytea, known_group bigint)
RETURNS integer[] LANGUAGE plpgsql AS $$
DECLARE
  epochs jsonb;
  fenced integer[] := '{}';
  place integer := -1;
  change jsonb;
  item jsonb;
  its_line text;
  ids bigint[];
  known_event bigint;
  redefined text[] := '{}';
  changes_profiles boolean := false;
  next_revision bigint;
BEGIN
  IF known_group > coalesce((SELECT committed_group FROM writers WHERE writer = by_writer), 0) THEN
    RAISE 'a standby that was behind has taken over, or a backup was restored' USING ERRCODE = '${COMMITS_LOST}';
  END IF;
  INSERT INTO writers AS was (writer, last_group, committed_group) VALUES (by_writer, group_number, group_number)
    ON CONFLICT (writer) DO UPDATE SET last_group = group_number, committed_group = group_number, written_at = now()
    WHERE was.last_group < group_number RETURNING last_event INTO known_event;
  IF NOT FOUND THEN RAISE 'group % has been given up', group_number; END IF;

  -- A takeover locks these rows in the same order, and so comes wholly before this commit or after it.
  SELECT jsonb_object_agg(line, epoch) INTO epochs FROM (
    SELECT line, epoch FROM placements
    WHERE line = ANY (ARRAY(SELECT value ->> 'line' FROM jsonb_array_elements(changes) WHERE value ? 'epoch'))
    ORDER BY line FOR SHARE) locked;

  FOR change IN SELECT jsonb_array_elements(changes) LOOP
    place := place + 1;
    its_line := change ->> 'line';
    IF change ? 'epoch' AND epochs -> its_line IS DISTINCT FROM change -> 'epoch' THEN
      fenced := fenced || place;
      CONTINUE;
    END IF;
    CASE change ->> 'kind'
    WHEN 'receive' THEN
      IF change ? 'removeBlocksFrom' THEN
        DELETE FROM inbox_blocks WHERE line = its_line AND number >= (change ->> 'removeBlocksFrom')::integer;
      END IF;
      FOR item IN SELECT jsonb_array_elements(change -> 'blocks') LOOP
        INSERT INTO inbox_blocks
          VALUES (its_line, (item ->> 'number')::integer, item ->> 'details', body_at(bodies, item -> 'body'));
      END LOOP;
      FOR item IN SELECT jsonb_array_elements(change -> 'messages') LOOP
        INSERT INTO inbox
          SELECT its_line, (item ->> 'firstSeq')::bigint + nth - 1, (item ->> 'receivedAt')::bigint, item ->> 'details',
            substring(bodies FROM (item #>> '{bodies, from}')::integer + (sum(size::integer) OVER (ORDER BY nth))::integer
              - size::integer FOR size::integer)
          FROM jsonb_array_elements_text(item -> 'sizes') WITH ORDINALITY AS sizes (size, nth);
        UPDATE mailboxes SET
          last_seq = greatest(last_seq, (item ->> 'firstSeq')::bigint + jsonb_array_length(item -> 'sizes') - 1),
          inbox_count = inbox_count + jsonb_array_length(item -> 'sizes'),
          inbox_bytes = inbox_bytes + (item #>> '{bodies, size}')::bigint
          WHERE line = its_line;
      END LOOP;
      FOR item IN SELECT jsonb_array_elements(change -> 'unconfirmed') LOOP
        INSERT INTO inbox_doubts VALUES (its_line, item ->> 'address', item ->> 'digests')
          ON CONFLICT (line, address) DO UPDATE SET digests = excluded.digests;
      END LOOP;
    WHEN 'removeOldest' THEN
      DELETE FROM inbox WHERE line = its_line AND seq <= (change ->> 'lastSeq')::bigint;
      UPDATE mailboxes SET inbox_count = greatest(inbox_count - (change ->> 'count')::bigint, 0),
        inbox_bytes = greatest(inbox_bytes - (change ->> 'bytes')::bigint, 0) WHERE line = its_line;
    WHEN 'post' THEN
      INSERT INTO outbox SELECT * FROM jsonb_populate_record(NULL::outbox, change);
      INSERT INTO outbox_bodies
        VALUES (its_line, (change ->> 'id')::bigint, change ->> 'details', body_at(bodies, change -> 'body'));
      UPDATE mailboxes SET last_id = (change ->> 'id')::bigint WHERE line = its_line;
    WHEN 'updateOutgoing' THEN
      FOR item IN SELECT jsonb_array_elements(change -> 'rows') LOOP
        UPDATE outbox SET state = item ->> 'state', tries = (item ->> 'tries')::integer,
          doubted = (item ->> 'doubted')::integer, error = (item ->> 'error')::integer, detail = item ->> 'detail',
          finished_at = (item ->> 'finished_at')::bigint WHERE line = its_line AND id = (item ->> 'id')::bigint;
        IF item ->> 'state' = 'delivered' THEN
          DELETE FROM outbox_bodies WHERE line = its_line AND id = (item ->> 'id')::bigint;
        END IF;
      END LOOP;
    WHEN 'removeOutgoing' THEN
      ids := ARRAY(SELECT jsonb_array_elements_text(change -> 'ids'));
      DELETE FROM outbox WHERE line = its_line AND id = ANY (ids);
      DELETE FROM outbox_bodies WHERE line = its_line AND id = ANY (ids);
    WHEN 'setFlag' THEN
      INSERT INTO mailboxes (line) VALUES (its_line) ON CONFLICT DO NOTHING;
      INSERT INTO mailbox_marks VALUES (its_line, change ->> 'name') ON CONFLICT DO NOTHING;
    WHEN 'clearFlag' THEN
      DELETE FROM mailbox_marks WHERE line = its_line AND name = change ->> 'name';
    WHEN 'define' THEN
      FOR item IN SELECT jsonb_array_elements(change -> 'lines') LOOP
        INSERT INTO lines VALUES (item ->> 'name', item ->> 'definition')
          ON CONFLICT (name) DO UPDATE SET definition = excluded.definition;
        redefined := redefined || (item ->> 'name');
        IF (item ->> 'hasMailbox')::boolean THEN
          INSERT INTO mailboxes (line) VALUES (item ->> 'name') ON CONFLICT DO NOTHING;
        END IF;
      END LOOP;
    WHEN 'erase' THEN
      DELETE FROM lines WHERE name = its_line;
      redefined := redefined || its_line;
      DELETE FROM inbox WHERE line = its_line;
      DELETE FROM inbox_blocks WHERE line = its_line;
      DELETE FROM inbox_doubts WHERE line = its_line;
      DELETE FROM mailbox_marks WHERE line = its_line;
      DELETE FROM outbox WHERE line = its_line;
      DELETE FROM outbox_bodies WHERE line = its_line;
      UPDATE mailboxes SET inbox_count = 0, inbox_bytes = 0 WHERE line = its_line;
    WHEN 'addEvents' THEN
      -- The counter stays locked until the commit, so seqs are in the order of their commits. A row comes with its
      -- writer's own number, by which one that is sent again is left out.
      WITH new AS (SELECT * FROM jsonb_populate_recordset(NULL::events, change -> 'rows') WHERE seq > known_event),
        counter AS (UPDATE event_numbers SET last_seq = last_seq + (SELECT count(*) FROM new) RETURNING last_seq)
      INSERT INTO events
        SELECT last_seq + 1 - row_number() OVER (ORDER BY seq DESC), time, number, line, ldev, message, data, source
        FROM new, counter;
      UPDATE writers SET last_event = greatest(last_event, (change #>> '{rows, -1, seq}')::bigint)
        WHERE writer = by_writer RETURNING last_event INTO known_event;
    WHEN 'removeEvents' THEN
      DELETE FROM events WHERE source = change ->> 'source' AND seq <= (change ->> 'through')::bigint;
    WHEN 'addProfile' THEN
      INSERT INTO profiles SELECT * FROM jsonb_populate_record(NULL::profiles, change);
      changes_profiles := true;
    WHEN 'removeProfile' THEN
      DELETE FROM profiles WHERE name = change ->> 'name';
      changes_profiles := true;
    WHEN 'addToken' THEN
      INSERT INTO tokens SELECT * FROM jsonb_populate_record(NULL::tokens, change);
    WHEN 'removeToken' THEN
      DELETE FROM tokens WHERE name = change ->> 'name';
    WHEN 'nothing' THEN
      NULL;
    END CASE;
  END LOOP;

  -- Placements are locked before the counter, as in place_lines.
  IF redefined <> '{}' OR changes_profiles THEN
    INSERT INTO placements (line) SELECT unnest(redefined) ORDER BY 1 ON CONFLICT DO NOTHING;
    PERFORM FROM placements WHERE line = ANY (redefined) ORDER BY line FOR UPDATE;
    UPDATE revision SET number = number + 1,
      profiles_changed_at = CASE WHEN changes_profiles THEN number + 1 ELSE profiles_changed_at END
      RETURNING number INTO next_revision;
    UPDATE placements SET revision = next_revision WHERE line = ANY (redefined);
  END IF;
  RETURN fenced;
END $$;`;
