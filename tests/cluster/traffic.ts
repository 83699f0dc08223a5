/** A service on one mailbox, which asks a random one of `gateways()` each time and rides out their faults. */
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { BLOCK_BYTES, checkLedger, sentOf } from "../mailbox/ledger.ts";
import { NoisyWire } from "../protocols/bisync/noisy-wire.ts";

const LONGEST_BURST = 5;
const PAUSE_MS = 50;
/** A paused node holds its requests, so the service gives up on it and asks another. */
const PATIENCE_MS = 2500;

export function startService({ line, label, makeText, gateways, seed }) {
  const chance = new NoisyWire(seed, 0);
  const [posted, ended, arrivals] = [[], [], []];
  let [isPosting, isRunning, failure] = [true, true, undefined];

  async function ask(method, path, body = undefined, headers = {}) {
    while (isRunning) {
      const all = gateways();
      const init = { headers, signal: AbortSignal.timeout(PATIENCE_MS) };
      const answer = await all[chance.below(all.length)].request(method, `/v1/lines/${line}${path}`, body, init)
        .catch(() => undefined);
      if (answer?.status < 300) return answer.body;
      if (answer) assert.deepEqual([answer.status, answer.headers.get("retry-after")], [503, "1"], answer.text);
      await sleep(PAUSE_MS);
    }
    throw new Error("the service has stopped");
  }

  async function send() {
    // In bursts, so that the line is by turns contended and one end's alone.
    const burst = posted.length === ended.length ? 1 + chance.below(LONGEST_BURST) : 0;
    for (let count = 0; count < burst && isPosting; count++) {
      const text = makeText(label, posted.length, chance.below(2) ? 1 : 1 + chance.below(4));
      const key = { "idempotency-key": `${label}${posted.length}` };
      const { id } = await ask("POST", "/outbox", { text, resendInDoubt: chance.below(2) === 0 }, key);
      assert.ok(Number(id) > Number(posted.at(-1)?.id ?? 0), `${line} has given id ${id} again`);
      posted.push({ id, text });
    }
    for (const message of (await ask("GET", `/outbox?after=${ended.at(-1)?.id ?? 0}`)).messages) {
      if (["queued", "sending"].includes(message.state)) break;
      assert.equal(message.id, posted[ended.length]?.id, `${line} has lost a message, or stored one twice`);
      ended.push(message);
    }
  }

  async function receive() {
    const { messages } = await ask("GET", `/inbox?after=${arrivals.at(-1)?.seq ?? 0}&waitMs=500`);
    arrivals.push(...messages);
    if (messages.length > 0) await ask("DELETE", `/inbox?through=${arrivals.at(-1).seq}`);
  }

  const working = Promise.all([send, receive].map(async (step) => {
    while (isRunning) await step().then(() => sleep(PAUSE_MS));
  })).catch((error) => void (isRunning && (failure = error)));

  return {
    ended,
    arrivals,
    sent: () => ended.map((message, index) => sentOf(posted[index].text, message)),
    checkHealthy: () => assert.ifError(failure),
    stopPosting: () => void (isPosting = false),
    isDrained: async () => (await ask("GET", "")).mailbox.outbox === 0 && ended.length === posted.length,
    hasReadAll: async () => (await ask("GET", "")).mailbox.inbox === 0,
    /** The beginning of a message that broke off is delivered only when its transmission is over. */
    stopLine: () => ask("POST", "/stop"),
    async [Symbol.asyncDispose]() {
      isRunning = false;
      await working;
    },
  };
}

/** Holds one direction against the mailbox's promises, and gives its figures. */
export function audit(sender, receiver) {
  checkLedger(sender.sent(), receiver.arrivals, { mayRepeat: true });
  return figuresOf(sender, receiver);
}

export function figuresOf(sender, { arrivals }) {
  const count = (state) => sender.ended.filter((message) => message.state === state).length;
  return {
    accepted: sender.ended.length,
    delivered: count("delivered"),
    failed: count("failed"),
    inDoubt: count("in-doubt"),
    stored: arrivals.length,
    incomplete: arrivals.filter(({ incomplete }) => incomplete).length,
    repeats: arrivals.length - new Set(arrivals.map(({ text }) => text.slice(0, BLOCK_BYTES))).size,
    marked: arrivals.filter(({ possibleDuplicate }) => possibleDuplicate).length,
  };
}
