/** The release's own client, tools and data folder, with the present gateway. */
import assert from "node:assert/strict";
import { PATIENT_BISYNC } from "../support/facing-lines.ts";
import { eventually, linegate, scratchFolder, startGateway } from "../support/gateway-process.ts";
import { unpackRelease } from "./release.ts";

const NEAR = { ...PATIENT_BISYNC, port: "virtual://wire" };
const FAR = { ...NEAR, station: "secondary" };
const EVERY_BYTE = Uint8Array.from({ length: 256 }, (_, byte) => byte);

/** Fails unless `present` has every field of `released`, with the same value. It may have more. */
function assertHas(present, released, where = "") {
  if (typeof released !== "object" || released === null) return assert.equal(present, released, where);
  if (Array.isArray(released)) assert.equal(present?.length, released.length, `${where}.length`);
  for (const key in released) assertHas(present?.[key], released[key], `${where}.${key}`);
}

Deno.test("the released client makes calls, follows events and is refused as it expects", async () => {
  using release = unpackRelease();
  const { Linegate, LinegateError } = await release.import("openapi/client.ts");
  await using gateway = await startGateway();
  const client = new Linegate({ url: gateway.url });
  await client.line("NEAR").define(NEAR);
  await client.line("FAR").define(FAR);
  await using near = await client.line("NEAR").open();
  await using far = await client.line("FAR").open();

  const written = near.write({ data: EVERY_BYTE, heading: "H" });
  assertHas(await far.read({ tag: 7 }), { error: 0, lineState: "READ", heading: "H", data: EVERY_BYTE, tag: 7 });
  const ended = far.read();
  assertHas(await written, { error: 0, delivery: "yes", count: 263 });
  assertHas(await near.control("eot"), { error: 0, lineState: "CONTROL" });
  assertHas(await ended, { error: 163, errorName: "eot-received" });
  assertHas(await near.setMode({ function: 15, param2: 5 }), { previous: [6000, 3] });

  const cancelled = far.read();
  await eventually(async () => (await far.info()).operations.length > 0);
  assertHas(await far.cancel(), { error: 0 });
  assertHas(await cancelled, { error: 40 });
  await assert.rejects(
    client.line("FAR").open(),
    (error) => error instanceof LinegateError && error.problem.error === 12,
  );
  for await (const event of client.events({ after: 0, line: "FAR", number: 2001 })) {
    assertHas(event, { name: "ZLGT-EVT-COMMAND", data: { command: "DEFINE LINE", outcome: "done" } });
    break;
  }
});

Deno.test("the released SCF and SPI codec manage the present gateway, which obeys what the release saved", async () => {
  using release = unpackRelease();
  const { encode, decode, recordsOf, valueIn } = await release.import("spi/codec.ts");
  await using released = await startGateway({ root: release.root });
  await using present = await startGateway();
  const scf = async ({ url }, input) => {
    const { code, stdout, stderr } = await linegate(["scf", "--url", url], { root: release.root, input });
    assert.equal(code, 0, stderr);
    return stdout;
  };
  await released.ok("PUT", "/v1/lines/A", { ...NEAR, code: "ascii", blockCheck: "lrc", mailbox: { maxTries: 2 } });
  await released.ok("PUT", "/v1/lines/B", { protocol: "adm2", port: "virtual://b", mailbox: { poll: ["A"] } });
  const saved = await scf(released, "INFO *, OBEYFORM");
  assert.match(
    await scf(present, `${saved}\nSTATUS LINE *, DETAIL\nINFO LINE *, DETAIL\nSTATS LINE *`),
    /\$B +STARTED/,
  );
  assert.equal(await scf(present, "INFO *, OBEYFORM"), saved);

  const tokens = [{ name: "ZCOM-TKN-OBJNAME", value: "$*" }];
  const body = encode({ command: "STATUS", objectType: "LINE", maxResponses: -1, tokens });
  const headers = { "content-type": "application/octet-stream" };
  const response = await fetch(`${present.url}/v1/spi`, { method: "POST", headers, body });
  const states = recordsOf(decode(await response.bytes())).map((record) => valueIn(record, "ZCOM-TKN-OBJSTATE"));
  assert.deepEqual(states, ["STARTED", "STARTED"]);
});

Deno.test("a data folder that the release was killed on opens whole, and its messages go on", async () => {
  using release = unpackRelease();
  using data = scratchFolder();
  const { Linegate } = await release.import("openapi/client.ts");
  const created = await linegate(["token", "create", "--role", "operator", "--data", data.path], {
    root: release.root,
  });
  const token = created.stdout.trim();
  const stored = async (gateway) => ({
    definitions: (await gateway.ok("GET", "/v1/lines")).lines.map(({ name, definition }) => ({ name, definition })),
    inbox: (await gateway.ok("GET", "/v1/lines/FAR/inbox")).messages,
    outbox: (await gateway.ok("GET", "/v1/lines/NEAR/outbox")).messages,
    polled: (await gateway.ok("GET", "/v1/lines/SHOPS/outbox")).messages,
  });

  await using released = await startGateway({ root: release.root, data: data.path, token });
  const before = new Linegate({ url: released.url, token });
  await released.ok("POST", "/v1/scf", { command: "ADD PROFILE #SLOW, FILE PENVBSC, RETRIES 7" });
  await before.line("NEAR").define({ ...NEAR, profile: "SLOW", mailbox: {} });
  await before.line("FAR").define({ ...FAR, mailbox: {} });
  const mailbox = { poll: ["PA", "PB"], select: ["Sa", "Sb"] };
  await before.line("SHOPS").define({ protocol: "bisync-supervisor", port: "virtual://s", mailbox, autostart: false });
  await before.line("SHOPS").post({ text: "PRICES", entry: 3 });
  const first = await before.line("NEAR").send({ text: "ONE", heading: "H" }, { idempotencyKey: "one" });
  await before.line("NEAR").send({ data: EVERY_BYTE });
  await before.line("NEAR").define({ ...NEAR, profile: "SLOW", mailbox: {}, autostart: false });
  const queued = await before.line("NEAR").post({ text: "THREE" }, { idempotencyKey: "three" });
  const wanted = await stored(released);
  assert.deepEqual([wanted.inbox.length, wanted.polled.length], [2, 1]);
  await released.stop("SIGKILL");

  await using present = await startGateway({ data: data.path, token });
  const after = new Linegate({ url: present.url, token });
  assertHas(await stored(present), wanted);
  assert.equal((await after.line("NEAR").show()).settings.retries, 7);
  assert.equal((await present.request("GET", "/v1/lines", undefined, { headers: { authorization: "" } })).status, 401);
  assertHas(await after.line("NEAR").send({ text: "ONE", heading: "H" }, { idempotencyKey: "one" }), first);

  await present.ok("POST", "/v1/lines/NEAR/start");
  const third = await after.line("NEAR").send({ text: "THREE" }, { idempotencyKey: "three" });
  assertHas(third, { id: queued.id, state: "delivered" });
  await after.line("NEAR").send({ text: "FOUR" });
  const received = [];
  for await (const { seq, text, data } of after.line("FAR").receive()) {
    if (received.push([seq, text ?? data]) === 4) break;
  }
  assert.deepEqual(received, [[1, "ONE"], [2, EVERY_BYTE], [3, "THREE"], [4, "FOUR"]]);
});
