import type { Membership, Move, NodeIdentity, View } from "../membership.ts";
import type { Value } from "./connection.ts";
import type { Server } from "./server.ts";

const leaseFor = (parameter: string) => `now() + ${parameter}::integer * interval '1 millisecond'`;

const PLACEMENT = 'definition, node, run, coalesce(epoch, 0) epoch, home, start_as "startAs"';
/** A line that `migrate` has copied has no placement yet. */
const ALL_PLACEMENTS = `SELECT coalesce(line, name) line, ${PLACEMENT} FROM placements FULL JOIN lines ON name = line
   WHERE definition IS NOT NULL OR epoch > 0`;
const CHANGED_PLACEMENTS = `SELECT line, ${PLACEMENT} FROM placements LEFT JOIN lines ON name = line
  WHERE placements.revision > $1 AND number > $1`;

const lookAt = (placements: string) =>
  `SELECT number revision, profiles_changed_at > $1 "haveProfilesChanged",
     current_setting('synchronous_standby_names') <> '' "hasSynchronousStandby",
     to_json(ARRAY(SELECT node FROM (SELECT name, run, url, version, lease_until > now() "isAlive",
       is_leaving "isLeaving", lease_until "leaseUntil" FROM nodes) node ORDER BY name COLLATE "C")) nodes,
     to_json(ARRAY(SELECT placement FROM (${placements}) placement)) placements
   FROM revision`;
const [FIRST_LOOK, LATER_LOOK] = [lookAt(ALL_PLACEMENTS), lookAt(CHANGED_PLACEMENTS)];

/** A node that has been gone for this long leaves the list when the next one joins. */
const FORGET_NODE_AFTER = "1 day";

export class PostgresMembership implements Membership {
  constructor(private readonly server: Server) {}

  get whyAway(): string | undefined {
    return this.server.whyAway;
  }

  /** It never waits behind the lines' commits or reads. */
  #query<Row>(sql: string, ...values: Value[]): Promise<Row[]> {
    return this.server.query("membership", sql, values);
  }

  async join({ name, run, url, version }: NodeIdentity, leaseMs: number): Promise<boolean> {
    const joined = await this.#query(
      `WITH forgotten AS (
         DELETE FROM nodes WHERE name <> $1 AND lease_until < now() - interval '${FORGET_NODE_AFTER}')
       INSERT INTO nodes AS was VALUES ($1, $2, $3, $4, ${leaseFor("$5")})
       ON CONFLICT (name) DO UPDATE SET run = $2, url = $3, version = $4, lease_until = excluded.lease_until,
         is_leaving = false
       WHERE was.lease_until <= now() OR was.run = $2 RETURNING name`,
      ...[name, run, url, version, leaseMs],
    );
    return joined.length > 0;
  }

  async renew(run: string, leaseMs: number, isLeaving: boolean): Promise<boolean> {
    const sql = `UPDATE nodes SET lease_until = ${leaseFor("$2")}, is_leaving = $3 WHERE run = $1 RETURNING name`;
    return (await this.#query(sql, run, leaseMs, isLeaving)).length > 0;
  }

  async look(revision: number | undefined): Promise<View> {
    return (await this.#query<View>(revision === undefined ? FIRST_LOOK : LATER_LOOK, revision ?? -1))[0];
  }

  async place(run: string, moves: readonly Move[]): Promise<string[]> {
    const sql = "SELECT place_lines($1, $2) moved";
    return (await this.#query<{ moved: string[] }>(sql, run, JSON.stringify(moves)))[0].moved;
  }
}
