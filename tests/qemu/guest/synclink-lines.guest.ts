/** Whole lines, from the routes to the kernel's `synclink_gt` driver. The far end's bytes are written out here. */
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { createApi } from "../../../api/app.ts";
import { RealClock } from "../../../base/real-clock.ts";
import { Gateway } from "../../../gateway/gateway.ts";
import { SqliteStore } from "../../../store/sqlite/sqlite-store.ts";
import { bytesOf, card, SYNCLINK } from "./card.ts";

const HI = "02C8C90397AF";
/** The guest is slow. */
const BISYNC = { protocol: "bisync-point-to-point", timeoutMs: 8000, mailbox: {} };

async function lineOf(definition) {
  card.reset();
  const [clock, store] = [new RealClock(), SqliteStore.inMemory()];
  const gateway = await Gateway.start({ clock, store });
  const { app } = createApi(gateway);
  async function request(method, path, body) {
    const response = await app.request(`/v1/lines/A${path}`, { method, body: body && JSON.stringify(body) });
    return response.json();
  }
  const defined = await request("PUT", "", { port: SYNCLINK, speed: 2400, ...definition });
  assert.equal(defined.state, "STARTED", JSON.stringify(defined));
  // The mailbox opens the line and begins to read.
  while (definition.mailbox && !card.state().dtr) await sleep(50);
  await sleep(500);
  return {
    request,
    texts: async () => (await request("GET", "/inbox?waitMs=20000")).messages.map(({ text }) => text),
    async [Symbol.asyncDispose]() {
      await gateway.stop();
      await store.close();
      clock.stop();
    },
  };
}

const say = (body, offset) => card.hear(`3232${body}FF`, offset);

async function expect(body) {
  const bytes = bytesOf(`32323232${body}FF`);
  assert.deepEqual(await card.take(bytes.length), { bytes, withRts: true, synchronous: true });
}

Deno.test("SyncLink line: a BISYNC mailbox takes a message and sends one, at every bit offset", async () => {
  await using line = await lineOf(BISYNC);
  for (let offset = 0; offset < 8; offset++) {
    say("2D", offset);
    await expect("1070");
    say(HI, offset);
    await expect("1061");
    say("37", offset);

    const posted = line.request("POST", "/outbox?waitMs=60000", { text: "HI" });
    await expect("2D");
    say("1070", offset);
    await expect(HI);
    say("1061", offset);
    await expect("37");
    assert.equal((await posted).state, "delivered");
  }
  assert.deepEqual(await line.texts(), Array(8).fill("HI"));
});

Deno.test("SyncLink line: a tributary answers a poll that comes 1 to 8 bits after EOT", async () => {
  await using line = await lineOf({
    ...BISYNC,
    protocol: "bisync-tributary",
    mailbox: { poll: ["AA"], select: ["aa"] },
  });
  const poll = (gap) => card.hear(`323237FF +${gap} 3232C1C12DFF`, gap % 8);
  for (let gap = 1; gap <= 8; gap++) {
    poll(gap);
    await expect("37");
  }
  const { id } = await line.request("POST", "/outbox", { text: "HI" });
  await sleep(1000);
  poll(3);
  await expect(HI);
  say("1061", 6);
  await expect("37");
  assert.equal((await line.request("GET", `/outbox/${id}?waitMs=20000`)).state, "delivered");
});

Deno.test("SyncLink line: a block that is cut short swallows no ENQ, and its copy is stored once", async () => {
  await using line = await lineOf(BISYNC);
  say("2D", 1);
  await expect("1070");
  card.hear("323202C8", 2);
  await sleep(BISYNC.timeoutMs * 0.75);
  assert.deepEqual(card.sentSoFar(), []);
  say("2D", 7);
  await expect("1070");
  say(HI, 4);
  await expect("1061");
  say("37", 0);
  assert.deepEqual(await line.texts(), ["HI"]);
});

Deno.test("SyncLink line: with no clock a WRITE gets 140, and says why", async () => {
  await using line = await lineOf({ ...BISYNC, timeoutMs: 2000, mailbox: undefined });
  const { id } = await line.request("POST", "/opens");
  card.setClock(0);
  const { error, detail, delivery } = await line.request("POST", `/opens/${id}/write`, { text: "HI" });
  assert.deepEqual([error, delivery], [140, "no"]);
  assert.match(detail, /^no transmit clock/);
});
