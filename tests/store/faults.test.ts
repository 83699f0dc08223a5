/** What a gateway says and does when its store, or a task of its own, fails. */
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { holdDataFolder } from "../../store/sqlite/data-folder.ts";
import { failureOf } from "../../store/sqlite/errors.ts";
import { faultyDisk, rowsIn } from "../support/faulty-disk.ts";
import { clientOf, fromRoot, linegate, scratchFolder, startGateway } from "../support/gateway-process.ts";
import { virtualGateway } from "../support/virtual-gateway.ts";
import { watch } from "../support/watched-process.ts";

const FSYNC_ERROR = Object.assign(new Error("disk I/O error"), { errcode: 1034 });
const endOf = (station, mailbox = {}) => ({ protocol: "bisync-point-to-point", port: "virtual://w", station, mailbox });

Deno.test("a POST whose fsync fails is in doubt and is logged, and a repeat with its key settles it", async () => {
  const disk = faultyDisk();
  await using host = await virtualGateway({ store: disk.store });
  await host.request("PUT", "/v1/lines/A", { ...endOf("primary"), autostart: false });
  const post = () => host.request("POST", "/v1/lines/A/outbox", { text: "PAY" }, { "idempotency-key": "k" });
  disk.isFull = true;
  assert.equal((await post()).body.inDoubt, undefined);
  Object.assign(disk, { isFull: false, failure: failureOf(FSYNC_ERROR, "the.db", "commit") });
  const { status, body } = await post();
  assert.deepEqual([status, body.inDoubt, body.errorName], [503, true, "store-failed"]);
  const { events } = (await host.request("GET", "/v1/events?line=A&critical=true")).body;
  assert.match(events.at(-1).message, /^POST \/v1\/lines\/A\/outbox: the\.db cannot be written: .* may have been kept/);
  disk.failure = undefined;
  assert.equal((await post()).body.id, (await post()).body.id);
  assert.equal((await host.request("GET", "/v1/lines/A/outbox")).body.messages.length, 1);
});

Deno.test("a read that fails in the outbox's pruning is reported, and the pruning is tried again", async () => {
  const disk = faultyDisk();
  await using host = await virtualGateway({ store: disk.store });
  await host.request("PUT", "/v1/lines/A", endOf("primary", { retentionMs: 1000 }));
  await host.request("PUT", "/v1/lines/B", endOf("secondary"));
  assert.equal((await host.request("POST", "/v1/lines/A/outbox?waitMs=9000", { text: "PAY" })).body.state, "delivered");
  disk.sqlite.all("ALTER TABLE outbox RENAME TO unreadable");
  await host.clock.run(5000);
  assert.match((await host.request("GET", "/v1/events?critical=true")).body.events[0].message, /cannot be read/);
  disk.sqlite.all("ALTER TABLE unreadable RENAME TO outbox");
  // An outbox's clock for retention is the calendar's.
  disk.sqlite.all("UPDATE outbox SET finished_at = 0");
  await host.clock.run(5000);
  assert.equal((await host.request("GET", "/v1/lines/A/outbox/1")).status, 404);
});

Deno.test("what a timer or a floating promise throws is an event, and the gateway goes on", async () => {
  using folder = scratchFolder();
  const program = `
    import { run } from ${JSON.stringify(fromRoot("cli/program.ts"))};
    Deno.addSignalListener("SIGUSR2", () => {
      setTimeout(() => { throw new Error("from a timer") });
      Promise.reject(new Error("from a promise"));
    });
    await run(["serve", "--listen", "127.0.0.1:0", "--data", ${JSON.stringify(`${folder.path}/data`)}]);`;
  Deno.writeTextFileSync(`${folder.path}/main.ts`, program);
  const args = ["run", "-A", "--config", fromRoot("deno.json"), `${folder.path}/main.ts`];
  await using child = watch(new Deno.Command(Deno.execPath(), { args, stdout: "piped", stderr: "piped" }).spawn());
  const { ok } = clientOf(await child.saying(/listening on (\S+)\n/));
  Deno.kill(child.pid, "SIGUSR2");
  await child.saying(/(from a timer)/);
  const { events } = await ok("GET", "/v1/events?number=6");
  assert.deepEqual(events.map(({ message }) => message).sort(), ["from a promise", "from a timer"]);
});

Deno.test("a damaged page is named as that, and is no full inbox", async () => {
  using folder = scratchFolder();
  const path = `${folder.path}/linegate.db`;
  {
    await using gateway = await startGateway({ data: folder.path });
    await gateway.ok("PUT", "/v1/lines/A", endOf("primary"));
    await gateway.ok("PUT", "/v1/lines/B", endOf("secondary"));
    await gateway.ok("POST", "/v1/lines/A/outbox?waitMs=60000", { text: "ONE" });
  }
  {
    using database = new DatabaseSync(path);
    const { rootpage } = database.prepare("SELECT rootpage FROM sqlite_schema WHERE name = 'inbox'").get();
    Deno.writeFileSync(path, Deno.readFileSync(path).fill(0xff, (rootpage - 1) * 4096, rootpage * 4096));
  }
  await using gateway = await startGateway({ data: folder.path });
  const { status, body } = await gateway.request("GET", "/v1/lines/B/inbox");
  assert.deepEqual([status, body.errorName], [503, "store-failed"]);
  assert.match(body.detail, /linegate\.db is damaged/);
  await gateway.ok("POST", "/v1/lines/A/outbox", { text: "TWO" });
  const { events } = await gateway.ok("GET", "/v1/events?line=B&critical=true&waitMs=60000");
  assert.equal(events[0].name, "ZLGT-EVT-STORE-FAILED");
  const { mailbox } = await gateway.ok("GET", "/v1/lines/B");
  assert.equal(mailbox.inboxFull, false);
  assert.match(mailbox.storeFailure, /linegate\.db is damaged/);
});

Deno.test("a file that is empty, cut short or missing beside its log is refused by name, and left as it is", async () => {
  for (const [size, words] of [[0, "is empty"], [1, "is empty"], [8192, "is damaged"], [undefined, "is missing"]]) {
    using folder = scratchFolder();
    const path = `${folder.path}/linegate.db`;
    await holdDataFolder(folder.path).close();
    if (size === undefined) Deno.renameSync(path, `${path}-wal`);
    else Deno.truncateSync(path, size);
    const before = readdirSync(folder.path);
    assert.throws(() => holdDataFolder(folder.path), new RegExp(`linegate\\.db ${words}`));
    assert.deepEqual(readdirSync(folder.path), before);
    if (size !== 0) continue;
    const { code, stderr } = await linegate(["token", "list", "--data", folder.path]);
    assert.deepEqual([code, /linegate\.db is empty/.test(stderr)], [1, true]);
  }
});

/** A folder whose file cannot shrink, as those of format 1 cannot, with a line in it. */
async function unshrinkableFolder() {
  const folder = scratchFolder();
  await holdDataFolder(folder.path).close();
  using database = new DatabaseSync(`${folder.path}/linegate.db`);
  database.exec("INSERT INTO lines VALUES ('A', '{}'); PRAGMA auto_vacuum = NONE; VACUUM");
  return folder;
}

async function assertWholeAndShrinkable(folder) {
  const store = holdDataFolder(folder.path);
  const found = [rowsIn(store, "PRAGMA auto_vacuum")[0].auto_vacuum, (await store.lines())[0].name];
  await store.close();
  assert.deepEqual(found, [2, "A"]);
  assert.deepEqual(readdirSync(folder.path).sort(), ["linegate.db", "linegate.lock"]);
  assert.equal(Deno.statSync(`${folder.path}/linegate.db`).mode & 0o777, 0o600);
}

Deno.test("a file that cannot shrink is rewritten as one that can", async () => {
  using folder = await unshrinkableFolder();
  await assertWholeAndShrinkable(folder);
});

for (const isOldFileGone of [false, true]) {
  Deno.test(`a crash ${isOldFileGone ? "after" : "before"} a rewrite removed the old file loses nothing`, async () => {
    using folder = await unshrinkableFolder();
    using elsewhere = scratchFolder();
    const [path, copy] = [`${folder.path}/linegate.db`, `${elsewhere.path}/copy.db`];
    Deno.copyFileSync(path, copy);
    Deno.symlinkSync(copy, `${path}-copy`);
    if (isOldFileGone) Deno.removeSync(path);
    await assertWholeAndShrinkable(folder);
    assert.deepEqual(readdirSync(elsewhere.path), []);
  });
}
