/** kill -9 of a real gateway in the middle of traffic. A second one holds the pty's master, and stays alive. */
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { NoisyWire } from "../protocols/bisync/noisy-wire.ts";
import { eventually, type GatewayProcess, scratchFolder, startGateway } from "../support/gateway-process.ts";
import { BLOCK_BYTES, checkLedger, recordsOf, sentOf, textOf } from "./ledger.ts";

/** `deno task test:crash` makes it 200. */
const KILLS = Number(Deno.env.get("KILLS") ?? 3);
const SEED = Number(Deno.env.get("SEED") ?? 1);
const LINE = "/v1/lines/LINK";
const MAILBOX = { blockBytes: BLOCK_BYTES, maxTries: 100 };
const BACKLOG = 20;

async function depthsOf(gateway: GatewayProcess) {
  return (await gateway.ok("GET", LINE)).mailbox;
}

async function everything(gateway: GatewayProcess, box: "inbox" | "outbox") {
  const all = [];
  for (let after = 0;;) {
    const { messages } = await gateway.ok("GET", `${LINE}/${box}?after=${after}&limit=1000`);
    if (messages.length === 0) return all;
    all.push(...messages);
    after = messages.at(-1).seq ?? messages.at(-1).id;
  }
}

/** A service that keeps an outbox filled. A POST that a kill leaves unanswered is made again with the same key. */
async function feed(label: string, makeText: typeof textOf, gatewayNow: () => GatewayProcess, isOver: () => boolean) {
  const chance = new NoisyWire(SEED + label.charCodeAt(0), 0);
  const persist = <T>(request: (gateway: GatewayProcess) => Promise<T>) =>
    eventually(() =>
      request(gatewayNow()).catch((error) => {
        if (error instanceof assert.AssertionError) throw error;
      })
    );
  const posted = new Map<string, string>();
  while (!isOver()) {
    if ((await persist(depthsOf)).outbox >= BACKLOG) {
      await sleep(5);
      continue;
    }
    const text = makeText(label, posted.size, chance.below(2) ? 1 : 1 + chance.below(4));
    const body = { text, resendInDoubt: chance.below(2) === 0 };
    const init = { headers: { "idempotency-key": `${label}${posted.size}` } };
    posted.set((await persist((gateway) => gateway.ok("POST", `${LINE}/outbox`, body, init))).id, text);
  }
  return posted;
}

async function audit(posted: Map<string, string>, sender: GatewayProcess, receiver: GatewayProcess) {
  const [outbox, inbox] = [await everything(sender, "outbox"), await everything(receiver, "inbox")];
  assert.deepEqual(outbox.map(({ id }) => id), [...posted.keys()], "the outbox is not what was accepted");
  checkLedger(outbox.map((message) => sentOf(posted.get(message.id)!, message)), inbox, { mayRepeat: true });
  const count = (state: string) => outbox.filter((message) => message.state === state).length;
  assert.ok(count("delivered") > 0);
  return {
    accepted: outbox.length,
    delivered: count("delivered"),
    failed: count("failed"),
    inDoubt: count("in-doubt"),
    stored: inbox.length,
    incomplete: inbox.filter(({ incomplete }) => incomplete).length,
    repeats: inbox.length - new Set(inbox.map(({ text }) => text.slice(0, BLOCK_BYTES))).size,
    marked: inbox.filter(({ possibleDuplicate }) => possibleDuplicate).length,
  };
}

async function killRepeatedly(protocol: string, makeText: typeof textOf) {
  const definition = { protocol, mailbox: MAILBOX };
  using data = scratchFolder();
  await using survivor = await startGateway();
  const far = { ...definition, port: "pty://crash", station: "secondary", timeoutMs: 550 };
  const { farEnd } = await survivor.ok("PUT", LINE, far);
  let victim = await startGateway({ data: data.path });
  let isOver = false;
  let feeding;
  try {
    await victim.ok("PUT", LINE, { ...definition, port: farEnd, station: "primary", timeoutMs: 500 });
    feeding = Promise.all([
      feed("V", makeText, () => victim, () => isOver),
      feed("S", makeText, () => survivor, () => isOver),
    ]);
    feeding.catch(() => {});
    const chance = new NoisyWire(SEED, 0);
    const arrivalsAt = async (gateway: GatewayProcess) => (await depthsOf(gateway)).lastSeq;
    for (let kills = 0; kills < KILLS; kills++) {
      const receiver = kills % 2 === 0 ? victim : survivor;
      const goal = await arrivalsAt(receiver) + 1 + chance.below(12);
      await eventually(async () => await arrivalsAt(receiver) >= goal, `traffic after ${kills} kills`);
      await sleep(chance.below(20));
      assert.equal((await victim.stop("SIGKILL")).signal, "SIGKILL");
      victim = await startGateway({ data: data.path });
    }
    isOver = true;
    const [fromVictim, fromSurvivor] = await feeding;
    await eventually(async () => (await depthsOf(victim)).outbox + (await depthsOf(survivor)).outbox === 0);
    // The beginning of a message that broke off is delivered only when its transmission is over.
    await Promise.all([victim, survivor].map((gateway) => gateway.ok("POST", `${LINE}/stop`)));
    const figures = {
      "from the killed gateway": await audit(fromVictim, victim, survivor),
      "to the killed gateway": await audit(fromSurvivor, survivor, victim),
    };
    if (Deno.env.has("KILLS")) console.table(figures);
  } finally {
    isOver = true;
    await feeding?.catch(() => {});
    await victim.stop();
  }
}

for (const [protocol, makeText] of Object.entries({ "bisync-point-to-point": textOf, astm: recordsOf })) {
  const name = `${protocol}: ${KILLS} kills in two-way traffic lose nothing, and double nothing without a mark`;
  Deno.test(name, () => killRepeatedly(protocol, makeText));
}
