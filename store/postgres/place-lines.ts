/** The function behind `Membership.place`. As with `commit_group`, a change to it is a new function or a new step. */
export const PLACE_LINES = `
CREATE FUNCTION place_lines(by_run text, moves jsonb) RETURNS text[] LANGUAGE plpgsql AS $$
DECLARE
  names text[] := ARRAY(SELECT value ->> 'line' FROM jsonb_array_elements(moves));
  lapsed text[];
  next_revision bigint;
  moved text[];
BEGIN
  -- A node that renews its lapsed lease waits for this lock, and then sees which lines it has lost.
  lapsed := ARRAY(SELECT run FROM nodes WHERE lease_until <= now() AND run <> by_run ORDER BY name FOR SHARE);
  INSERT INTO placements (line) SELECT unnest(names) ORDER BY 1 ON CONFLICT DO NOTHING;
  PERFORM FROM placements WHERE line = ANY (names) ORDER BY line FOR UPDATE;
  -- The counter stays locked until the commit, so revisions are in the order of their commits.
  UPDATE revision SET number = number + 1 RETURNING number INTO next_revision;
  WITH made AS (
    UPDATE placements was SET node = move.node, run = move.run, home = move.home, start_as = move."startAs",
      epoch = was.epoch + (move."keepsEpoch" IS NULL)::integer, revision = next_revision
    FROM jsonb_to_recordset(moves)
      AS move (line text, node text, run text, epoch bigint, home text, "startAs" text, "keepsEpoch" boolean)
    WHERE was.line = move.line AND was.line = ANY (names) AND was.epoch = move.epoch
      AND (was.run = by_run OR was.run = ANY (lapsed) OR NOT EXISTS (SELECT FROM nodes WHERE run = was.run))
    RETURNING was.line)
  SELECT coalesce(array_agg(line), '{}') INTO moved FROM made;
  RETURN moved;
END $$;`;
