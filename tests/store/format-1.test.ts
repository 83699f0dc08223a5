/** Data folders that the first release wrote open, whole. */
import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { format1Folder } from "../support/format-1.ts";
import { eventually, startGateway } from "../support/gateway-process.ts";

/** A supervisor that starts again first listens for an eighth of this. */
const PATIENT = { timeoutMs: 20_000 };

/** The given fields of each message in a line's inbox or outbox. */
async function listed(gateway, path, ...fields) {
  const { messages } = await gateway.ok("GET", `/v1/lines/${path}`);
  return messages.map((message) => fields.map((field) => message[field]));
}

function inFile(folder, sql) {
  const connection = new DatabaseSync(`${folder.path}/linegate.db`);
  try {
    return connection.prepare(sql).all().map(Object.values);
  } finally {
    connection.close();
  }
}

Deno.test("format 1: the fixtures are what they claim to be", () => {
  using busy = format1Folder("busy");
  using spinning = format1Folder("spinning");
  for (const folder of [busy, spinning]) assert.deepEqual(inFile(folder, "PRAGMA user_version"), [[1]]);
  assert.deepEqual(
    inFile(busy, "SELECT DISTINCT state FROM outbox ORDER BY state").flat(),
    ["delivered", "failed", "in-doubt", "queued", "sending"],
  );
  assert.deepEqual(inFile(busy, "SELECT count(*) FROM inbox_blocks"), [[2]]);
  assert.deepEqual(inFile(spinning, "SELECT state, entry FROM outbox"), [["queued", 0]]);
});

Deno.test("format 1: each message gets the address that its entry had at the time, and goes there", async () => {
  using folder = format1Folder("busy");
  await using gateway = await startGateway({ data: folder.path });
  assert.deepEqual(await listed(gateway, "HOST/outbox", "state", "address", "entry"), [
    ["delivered", "Sb", 2],
    ["failed", "Sa", 3],
    ["queued", "Sb", 2],
  ]);
  assert.deepEqual(await listed(gateway, "HOST/inbox", "text", "address", "entry"), [["UNREAD FROM B", "PB", 1]]);
  const headers = { "idempotency-key": "third" };
  const repeated = await gateway.ok("POST", "/v1/lines/HOST/outbox", { text: "QUEUED FOR B", entry: 2 }, { headers });
  assert.equal(repeated.id, "3");

  const mailbox = { poll: ["PA", "PB"], select: ["Sa", "Sb"] };
  await gateway.ok("PUT", "/v1/lines/STATIONS", { protocol: "bisync-tributary", port: "virtual://host", mailbox });
  await gateway.ok("PATCH", "/v1/lines/HOST", PATIENT);
  await gateway.ok("POST", "/v1/lines/HOST/start");
  assert.equal((await gateway.ok("GET", "/v1/lines/HOST/outbox/3?waitMs=60000")).state, "delivered");
  assert.equal((await gateway.ok("POST", "/v1/lines/HOST/outbox/2/requeue?waitMs=60000")).state, "delivered");
  assert.deepEqual(await listed(gateway, "STATIONS/inbox", "text", "address"), [
    ["QUEUED FOR B", "Sb"],
    ["FAILED FOR A", "Sa"],
  ]);
});

Deno.test("format 1: in-doubt and queued messages keep their states and their bodies", async () => {
  using folder = format1Folder("busy");
  await using gateway = await startGateway({ data: folder.path });
  assert.deepEqual(await listed(gateway, "SENDING/outbox", "state", "error"), [["in-doubt", 211]]);
  assert.deepEqual(await listed(gateway, "BANK/outbox", "state", "address"), [
    ["in-doubt", undefined],
    ["queued", undefined],
  ]);
  const far = { protocol: "bisync-point-to-point", port: "virtual://bank", station: "secondary", mailbox: {} };
  await gateway.ok("PUT", "/v1/lines/FAR", { ...far, ...PATIENT });
  await gateway.ok("PATCH", "/v1/lines/BANK", PATIENT);
  await gateway.ok("POST", "/v1/lines/BANK/outbox/1/requeue");
  await gateway.ok("POST", "/v1/lines/BANK/start");
  assert.equal((await gateway.ok("GET", "/v1/lines/BANK/outbox/2?waitMs=60000")).state, "delivered");
  assert.deepEqual(await listed(gateway, "FAR/inbox", "heading", "text", "data"), [
    ["H", "IN DOUBT", undefined],
    [undefined, undefined, "AP8Q"],
  ]);
});

Deno.test("format 1: half a message is delivered with its address, and its repeat is marked", async () => {
  using folder = format1Folder("busy");
  await using gateway = await startGateway({ data: folder.path });
  const open = `/v1/lines/CALLER/opens/${(await gateway.ok("POST", "/v1/lines/CALLER/opens")).id}`;
  await gateway.ok("POST", `${open}/definelist`, { poll: [], select: ["Sa", "Sb"] });
  for (const entry of [0, 1]) {
    await gateway.ok("POST", `${open}/write`, { text: "HALF ", end: "ETB", entry });
    await gateway.ok("POST", `${open}/write`, { text: "AND THE REST", entry });
    await gateway.ok("POST", `${open}/control`, { operation: "eot" });
  }
  assert.deepEqual(await listed(gateway, "HALF/inbox", "text", "address", "incomplete", "possibleDuplicate"), [
    ["HALF RECEIVED", "Sb", true, false],
    ["HALF AND THE REST", "Sa", undefined, false],
    ["HALF AND THE REST", "Sb", undefined, true],
  ]);
});

for (
  const [when, sql, detail] of [
    ["the event log tells", "SELECT 1", /no select address "Sa"/],
    ["the event log has forgotten", "DELETE FROM events", /entry 0 of an address list/],
  ] as const
) {
  Deno.test(`format 1: a message that made the release spin fails, when ${when} its station`, async () => {
    using folder = format1Folder("spinning");
    inFile(folder, sql);
    await using gateway = await startGateway({ data: folder.path });
    const message = await gateway.ok("GET", "/v1/lines/SPIN/outbox/1");
    assert.equal(message.state, "failed");
    assert.match(message.detail, detail);
    await eventually(async () => (await gateway.ok("GET", "/v1/lines/SPIN")).state === "STARTED");
  });
}
