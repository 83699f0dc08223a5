/** A store whose answers take time, as one across a network does, so that requests meet in the middle of a read. */
import assert from "node:assert/strict";
import { faultyDisk } from "../support/faulty-disk.ts";
import { VirtualClock } from "../support/virtual-clock.ts";
import { virtualGateway } from "../support/virtual-gateway.ts";

const READ_MS = 100;
const OUTBOX = "/v1/lines/A/outbox";

/** Line A has nobody at its far end, so each message fails at its first try. */
async function slowGateway(mailbox = {}) {
  const [clock, { store }] = [new VirtualClock(), faultyDisk()];
  const read = store.database.read.bind(store.database);
  store.database.read = async (sql, ...values) => {
    const rows = await read(sql, ...values);
    if (sql.includes("outbox")) await new Promise((resolve) => clock.after(READ_MS, resolve));
    return rows;
  };
  const host = await virtualGateway({ clock, store });
  const definition = {
    protocol: "bisync-point-to-point",
    port: "virtual://slow",
    mailbox: { maxTries: 1, ...mailbox },
  };
  await host.request("PUT", "/v1/lines/A", definition);
  return { ...host, outbox: host.gateway.catalogue.line("A").mailbox.outbox };
}

async function withFailedMessage(mailbox) {
  const host = await slowGateway(mailbox);
  assert.equal((await host.request("POST", `${OUTBOX}?waitMs=120000`, { text: "PAY" })).body.state, "failed");
  await host.request("POST", "/v1/lines/A/stop");
  return host;
}

Deno.test("POSTs with one key that meet in a read store one message", async () => {
  await using host = await slowGateway();
  const post = () => host.request("POST", OUTBOX, { text: "PAY" }, { "idempotency-key": "k" });
  assert.deepEqual((await Promise.all([post(), post(), post()])).map(({ body }) => body.id), ["1", "1", "1"]);
});

Deno.test("of a requeue and a withdrawal that meet in a read, only the first is made", async () => {
  await using host = await withFailedMessage();
  const outcomes = await host.settle(Promise.allSettled([host.outbox.withdraw(1), host.outbox.requeue(1)]));
  assert.deepEqual(outcomes.map(({ status }) => status), ["fulfilled", "rejected"]);
  assert.deepEqual([host.outbox.depth.outbox, host.outbox.depth.failedBytes], [0, 0]);
});

Deno.test("a message that is requeued while the pruning lists it stays", async () => {
  const PRUNE_AFTER_MS = 30_000;
  await using host = await withFailedMessage({ retentionMs: PRUNE_AFTER_MS });
  host.store.database.reader.all("UPDATE outbox SET finished_at = 0");
  const { read } = host.store.database;
  // The listing is made before the requeue, and arrives after it.
  host.store.database.read = async (sql, ...values) => {
    const rows = await read(sql, ...values);
    if (sql.startsWith("SELECT id, finished_at") && rows.length > 0) await host.outbox.requeue(1);
    return rows;
  };
  await host.clock.run(2 * PRUNE_AFTER_MS);
  assert.deepEqual((await host.request("GET", OUTBOX)).body.messages.map(({ state }) => state), ["queued"]);
});
