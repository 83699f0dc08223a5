/** Files, block boundaries and the sign-on on PostgreSQL, and on their way there from a data folder. */
import assert from "node:assert/strict";
import { assertHas } from "../api/served.ts";
import { startCluster } from "../support/cluster.ts";
import { eventually, linegate, scratchFolder, startGateway } from "../support/gateway-process.ts";
import { startPostgres } from "../support/postgres.ts";

const [FILES, PLAIN] = ["/v1/lines/FILES", "/v1/lines/PLAIN"];
const WAIT = "waitMs=60000";

Deno.test("half a received file, a queued file and queued blocks survive kill -9 and migrate", async () => {
  await using postgres = await startPostgres();
  const { url } = await postgres.newDatabase();
  using data = scratchFolder();
  const wire = { protocol: "bisync-point-to-point", timeoutMs: 5000, port: "virtual://files" };
  const blocks = [{ text: "\x11ONE\x1e" }, { text: "TWO" }];
  {
    await using before = await startGateway({ data: data.path });
    await before.ok("PUT", FILES, { ...wire, mailbox: { emulation: "3780", blockBytes: 80 } });
    await before.ok("PUT", PLAIN, { ...wire, station: "secondary" });
    const { id } = await before.ok("POST", `${PLAIN}/opens`);
    assertHas(await before.ok("POST", `${PLAIN}/opens/${id}/write`, { text: "\x12HALF\x1e" }), { error: 0 });
    await before.ok("POST", `${FILES}/outbox`, { data: "AP8=", device: "punch" });
    await before.ok("PUT", "/v1/lines/LATER", { ...wire, port: "virtual://later", autostart: false, mailbox: {} });
    await before.ok("POST", "/v1/lines/LATER/outbox", { blocks });
    await before.stop("SIGKILL");
  }
  assertHas(await linegate(["migrate", "--data", data.path, "--store", url]), { code: 0 });

  await using after = await startGateway({ args: ["--store", url] });
  const next = async (line, seq, query = "") =>
    (await after.ok("GET", `${line}/inbox?after=${seq}&${WAIT}${query}`)).messages[0];
  const started = (line) => eventually(async () => (await after.ok("GET", line)).state === "STARTED");
  await Promise.all([FILES, PLAIN].map(started));
  assertHas(await next(FILES, 0), { text: "HALF\n", device: "punch", incomplete: true });
  await after.ok("PATCH", PLAIN, { mailbox: {} });
  assert.deepEqual((await next(PLAIN, 0, "&blocks=true")).blocks, [
    { text: "\x12", transparent: false },
    { data: "AP8=", transparent: true },
  ]);
  assert.deepEqual((await after.ok("GET", "/v1/lines/LATER/outbox/1?content=true")).blocks, blocks);
  await after.ok("POST", `${PLAIN}/outbox`, { blocks });
  assertHas(await next(FILES, 1), { text: "ONE\nTWO\n", device: "printer", incomplete: undefined });
});

Deno.test("every node shows a sign-on to operators only", async () => {
  await using postgres = await startPostgres();
  const { url, name: database } = await postgres.newDatabase();
  const create = async (role) =>
    (await linegate(["token", "create", role, "--role", role, "--store", url])).stdout.trim();
  const tokens = { operator: await create("operator"), observer: await create("observer") };
  await using cluster = await startCluster(["a", "b"], { ports: [postgres.port], database, token: tokens.operator });
  const mailbox = { emulation: "3780", signOn: "/*SIGNON SECRET" };
  await cluster.a.ok("PUT", FILES, { protocol: "bisync-point-to-point", port: "virtual://files", mailbox });
  const questions = [
    ["/v1/lines"],
    [FILES],
    ...["DEVICE $ZZWAN.#*, OBEYFORM", "LINE $FILES, DETAIL"].map((what) => ["/v1/scf", { command: `INFO ${what}` }]),
  ];
  for (const node of [cluster.a, cluster.b]) {
    for (const [role, token] of Object.entries(tokens)) {
      for (const [path, body] of questions) {
        const headers = { authorization: `Bearer ${token}`, "content-type": "application/json" };
        const request = { method: body ? "POST" : "GET", headers, body: JSON.stringify(body) };
        const text = await (await fetch(node.url + path, request)).text();
        assert.deepEqual([text.includes("3780"), text.includes("SECRET")], [true, role === "operator"], text);
      }
    }
    assert.doesNotMatch(node.output.stdout + node.output.stderr, /SECRET/);
  }
});
