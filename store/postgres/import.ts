import type { Table, WholeState } from "../whole-state.ts";
import { parseAddress } from "./address.ts";
import type { Connection } from "./connection.ts";
import { withMigrated } from "./postgres-store.ts";
import { Server } from "./server.ts";
import { escapeRow } from "./text.ts";

/** A statement ends with the row that takes it past this. */
const BATCH_CHARACTERS = 4 * 1024 * 1024;
const STATEMENT_LIMIT_MS = 600_000;

export interface Imported {
  /** The URL without its password. */
  readonly name: string;
  /** By table. */
  readonly rows: ReadonlyMap<string, number>;
}

function* batchesOf(table: Table): Generator<string[]> {
  let [batch, characters] = [[] as string[], 0];
  for (const row of table.rows()) {
    const text = JSON.stringify(
      escapeRow(row),
      (_, value) => value instanceof Uint8Array ? `\\x${value.toHex()}` : value,
    );
    batch.push(text);
    if ((characters += text.length) < BATCH_CHARACTERS) continue;
    yield batch;
    [batch, characters] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}

async function copyInto(connection: Connection, { tables, lastEventSeq }: WholeState): Promise<Map<string, number>> {
  const run = <Row>(sql: string, ...values: (string | number)[]) =>
    connection.query<Row>(sql, values, STATEMENT_LIMIT_MS);
  await run(`BEGIN; SET LOCAL idle_in_transaction_session_timeout = ${STATEMENT_LIMIT_MS}`);
  // This keeps out a second copy, and a node that starts meanwhile.
  await run(`LOCK nodes, ${tables.map(({ name }) => name)}`);
  const [node] = await run<{ name: string }>("SELECT name FROM nodes WHERE lease_until > now()");
  if (node) throw new Error(`node ${node.name} is running on it: stop it, and give an empty database`);
  for (const { name } of tables) {
    if ((await run(`SELECT FROM ${name} LIMIT 1`)).length > 0) {
      throw new Error(`it is not empty: its table ${name} has rows`);
    }
  }
  const counts = new Map<string, number>();
  for (const table of tables) {
    const [name, columns] = [table.name, table.columns.join()];
    counts.set(name, 0);
    for (const batch of batchesOf(table)) {
      await run(
        `INSERT INTO ${name} (${columns}) SELECT ${columns} FROM json_populate_recordset(NULL::${name}, $1)`,
        `[${batch}]`,
      );
      counts.set(name, counts.get(name)! + batch.length);
    }
  }
  await run("UPDATE event_numbers SET last_seq = $1", lastEventSeq);
  await run("COMMIT").catch((cause) => {
    throw new Error(`the copy may have been kept (${cause.message}): run this again, which a whole copy refuses`);
  });
  return counts;
}

/** Copies a whole state into an empty database, in one transaction. */
export async function importState(url: string, state: WholeState): Promise<Imported> {
  const address = parseAddress(url);
  return {
    name: address.shown,
    rows: await withMigrated(new Server(address), (connection) => copyInto(connection, state)),
  };
}
