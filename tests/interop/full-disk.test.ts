/** A disk that really fills: a tmpfs on a scratch folder. Mounting it takes root, or sudo with no password. */
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { diskOf } from "../../store/sqlite/reserve.ts";
import { format1Folder } from "../support/format-1.ts";
import { eventually, scratchFolder, startGateway } from "../support/gateway-process.ts";

const MIB = 1024 * 1024;
const LINE = { protocol: "bisync-point-to-point", port: "virtual://full", mailbox: {} };

function asRoot(...words) {
  const [command, ...args] = Deno.uid() === 0 ? words : ["sudo", "-n", ...words];
  const { success, stderr } = new Deno.Command(command, { args }).outputSync();
  assert.ok(success, `${words[0]} failed: ${new TextDecoder().decode(stderr)}`);
}

function smallDisk(mebibytes) {
  const folder = scratchFolder();
  asRoot("mount", "-t", "tmpfs", "-o", `size=${mebibytes}m,uid=${Deno.uid()}`, "tmpfs", folder.path);
  return {
    path: folder.path,
    free: () => diskOf(folder.path).free,
    /** As another program would. */
    fillUp: () => assert.throws(() => Deno.writeFileSync(`${folder.path}/other`, new Uint8Array(mebibytes * MIB))),
    [Symbol.dispose]() {
      asRoot("umount", folder.path);
      folder[Symbol.dispose]();
    },
  };
}

/** Posts messages of each size until one is refused, and gives the ids of the others. */
async function postUntilFull(gateway, sizes) {
  const ids = [];
  for (const size of sizes) {
    while (true) {
      const { status, body } = await gateway.request("POST", "/v1/lines/A/outbox", { text: "X".repeat(size) });
      if (status === 202) ids.push(body.id);
      else {
        assert.deepEqual([status, body.errorName, body.inDoubt], [503, "no-room", undefined]);
        assert.match(body.detail, /linegate\.db cannot be written, because its disk is full/);
        break;
      }
    }
  }
  return ids;
}

for (const [mebibytes, sizes] of [[20, [3 * MIB, 100_000, 3000]], [2, [100_000, 3000]]]) {
  for (const byOthers of [false, true]) {
    const filler = byOthers ? "the gateway and another program" : "the gateway";
    Deno.test(`a disk of ${mebibytes} MiB that ${filler} filled can be emptied, also after a crash`, async () => {
      using disk = smallDisk(mebibytes);
      await using first = await startGateway({ data: disk.path });
      await first.ok("PUT", "/v1/lines/A", { ...LINE, autostart: false });
      const ids = await postUntilFull(first, sizes);
      assert.ok(disk.free() < mebibytes * MIB / 8);
      if (byOthers) disk.fillUp();
      await first.ok("DELETE", `/v1/lines/A/outbox/${ids.pop()}`);
      const seen = (await first.ok("GET", "/v1/events")).cursor;
      await first.stop("SIGKILL");

      await using second = await startGateway({ data: disk.path });
      assert.equal((await second.ok("GET", "/v1/lines/A")).mailbox.outbox, ids.length);
      for (const id of ids.toReversed()) await second.ok("DELETE", `/v1/lines/A/outbox/${id}`);
      await eventually(() => disk.free() > mebibytes * MIB * 0.6);
      await second.ok("POST", "/v1/lines/A/outbox", { text: "X".repeat(mebibytes * MIB / 8) });
      await second.ok("POST", "/v1/lines/A/start");
      assert.ok((await second.ok("GET", "/v1/events?line=A&limit=1")).events[0].seq > seen);
    });
  }
}

Deno.test("a disk with ample room that another program fills at a stroke is noticed, and can be emptied", async () => {
  using disk = smallDisk(300);
  await using gateway = await startGateway({ data: disk.path });
  await gateway.ok("PUT", "/v1/lines/A", { ...LINE, autostart: false });
  const ids = [];
  // These leave a long log, with room in it for commits that the file could never take.
  while (ids.length < 60) ids.push((await gateway.ok("POST", "/v1/lines/A/outbox", { text: "X".repeat(100_000) })).id);
  disk.fillUp();
  const late = await postUntilFull(gateway, [3500]);
  assert.ok(late.length * 3500 < MIB / 4, `${late.length} were taken`);
  assert.equal((await gateway.ok("GET", "/v1/lines/A")).mailbox.outbox, ids.length + late.length);
  for (const id of [...ids, ...late]) await gateway.ok("DELETE", `/v1/lines/A/outbox/${id}`);
  await eventually(() => disk.free() > MIB);
  await gateway.ok("POST", "/v1/lines/A/outbox", { text: "PAY" });
});

Deno.test("on a full disk an outbox drains, and a line that holds many messages can be deleted", async () => {
  using disk = smallDisk(6);
  await using gateway = await startGateway({ data: disk.path });
  await using far = await startGateway();
  const { farEnd } = await far.ok("PUT", "/v1/lines/B", { ...LINE, port: "pty://b", station: "secondary" });
  await gateway.ok("PUT", "/v1/lines/A", { ...LINE, port: farEnd, autostart: false });
  const ids = await postUntilFull(gateway, [3500]);
  disk.fillUp();
  await gateway.ok("POST", "/v1/lines/A/start");
  assert.equal((await gateway.ok("GET", `/v1/lines/A/outbox/${ids[20]}?waitMs=60000`)).state, "delivered");
  await gateway.ok("POST", "/v1/lines/A/stop");
  await postUntilFull(gateway, [3500]);
  await gateway.ok("DELETE", "/v1/lines/A?force=true");
  await eventually(() => disk.free() > 4 * MIB);
});

for (const size of [3500, 300_000]) {
  Deno.test(`a file of format 1 that has filled its disk with messages of ${size} bytes opens whole, and empties`, async () => {
    using disk = smallDisk(20);
    using released = format1Folder("busy");
    cpSync(released.path, disk.path, { recursive: true });
    let count = 0;
    {
      using old = new DatabaseSync(`${disk.path}/linegate.db`);
      old.exec("PRAGMA journal_mode = WAL; INSERT INTO mailboxes (line) VALUES ('FULL')");
      old.prepare("INSERT INTO lines VALUES ('FULL', ?)").run(JSON.stringify(LINE));
      const add = () =>
        old.exec(`BEGIN;
          INSERT INTO inbox VALUES ('FULL', ${
          count + 1
        }, 0, '{"form":"data","possibleDuplicate":false}', randomblob(${size}));
          UPDATE mailboxes SET last_seq = last_seq + 1, inbox_count = inbox_count + 1, inbox_bytes = inbox_bytes + ${size}
          WHERE line = 'FULL'; COMMIT`);
      assert.throws(() => {
        for (;; count++) add();
      }, /disk is full/);
    }
    assert.equal(disk.free(), 0);
    await using gateway = await startGateway({ data: disk.path, args: ["--allow-port", "/none"] });
    assert.equal((await gateway.ok("GET", "/v1/lines/FULL")).mailbox.inbox, count);
    assert.equal((await gateway.ok("GET", `/v1/lines/FULL/inbox?after=${count - 1}`)).messages[0].seq, count);
    await gateway.ok("DELETE", `/v1/lines/FULL/inbox?through=${count}`);
    await eventually(() => disk.free() > 15 * MIB);
    await gateway.ok("POST", "/v1/lines/FULL/outbox", { text: "PAY" });
  });
}
