/** A burst of records over TCP to the inbox on disk, beside the same rows inserted with nothing else to do. */
import { once } from "node:events";
import { createServer } from "node:net";
import { DatabaseSync } from "node:sqlite";
import { scratchFolder, startGateway } from "../../support/gateway-process.ts";
import { report, spread } from "../kit/figures.ts";

const RECORDS = 100_000;
const RECORD_BYTES = 43;
const ROUNDS = 5;

const burstBytes = new TextEncoder().encode(
  Array.from({ length: RECORDS }, (_, number) => `${String(number).padStart(RECORD_BYTES - 1, "0")}\n`).join(""),
);

/** From the device's write until a long poll has the last record. */
async function throughGateway(gateway, name) {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const port = `tcp://127.0.0.1:${server.address().port}`;
  const connected = once(server, "connection");
  await gateway.ok("PUT", `/v1/lines/${name}`, {
    protocol: "async",
    port,
    terminators: [10],
    idleGapMs: 0,
    mailbox: {},
  });
  const [socket] = await connected;
  const startedAt = performance.now();
  socket.write(burstBytes);
  const { messages } = await gateway.ok("GET", `/v1/lines/${name}/inbox?after=${RECORDS - 1}&waitMs=60000`);
  const tookMs = performance.now() - startedAt;
  if (Number(messages[0]?.text) !== RECORDS - 1) throw new Error(`a wrong last message: ${JSON.stringify(messages)}`);
  await gateway.ok("POST", `/v1/lines/${name}/stop`);
  socket.destroy();
  await once(server.close(), "close");
  return tookMs;
}

/** The gateway's own table and durability, one prepared statement, and one commit for all. */
function bareInserts(gatewayFile, name) {
  using folder = scratchFolder();
  using theirs = new DatabaseSync(gatewayFile, { readOnly: true });
  using database = new DatabaseSync(`${folder.path}/bare.db`);
  const rows = theirs.prepare("SELECT * FROM inbox WHERE line = ?").all(name).map(Object.values);
  if (rows.length !== RECORDS) throw new Error(`the inbox has ${rows.length} messages`);
  database.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL");
  database.exec(theirs.prepare("SELECT sql FROM sqlite_schema WHERE name = 'inbox'").get().sql);
  const insert = database.prepare(`INSERT INTO inbox VALUES (${rows[0].map(() => "?")})`);
  const startedAt = performance.now();
  database.exec("BEGIN IMMEDIATE");
  for (const row of rows) insert.all(...row);
  database.exec("COMMIT");
  return performance.now() - startedAt;
}

export async function burst() {
  await using gateway = await startGateway();
  const [whole, bare] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    whole.push(await throughGateway(gateway, `L${round}`));
    bare.push(bareInserts(`${gateway.data}/linegate.db`, `L${round}`));
  }
  const ratios = whole.map((ms, round) => ms / bare[round]);
  const figures = `${spread(whole, " ms")}; bare inserts ${spread(bare, " ms")}; ratio ${spread(ratios, "", 2)}`;
  report("100,000 records of 43 bytes in one burst over TCP, to the inbox", figures);
}
