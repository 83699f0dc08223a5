/** Whole lines by the dozen, and by the ten thousand messages. */
import assert from "node:assert/strict";
import { RealClock } from "../../base/real-clock.ts";
import { isFinished } from "../../mailbox/outbox-rows.ts";
import { startSimulator } from "../../simulator/simulator.ts";
import { assertHas } from "../api/served.ts";
import { facingMailboxes } from "../support/facing-lines.ts";
import { eventually, startGateway } from "../support/gateway-process.ts";
import { virtualGateway } from "../support/virtual-gateway.ts";

const NAMES = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ012345"];
const MESSAGES = 10_000;
const SEED = Number(Deno.env.get("SEED") ?? 1);

Deno.test("a supervisor and 32 tributary lines exchange 10,000 messages on one noisy wire", async () => {
  await using site = await virtualGateway();
  const { settle } = site;
  const operator = site.gateway.operator("a test");
  const define = async (name, definition) => (await settle(operator.define(name, definition))).line;
  const [poll, select] = [NAMES.map((name) => `P${name}${name}`), NAMES.map((name) => `s${name}${name}`)];
  const tributaries = [];
  for (const [index, name] of NAMES.entries()) {
    const mailbox = { poll: [poll[index]], select: [select[index]], maxTries: 1000 };
    tributaries.push(await define(`T${name}`, { protocol: "bisync-tributary", port: "virtual://drop", mailbox }));
  }
  const supervisor = await define("SUPERVISOR", {
    protocol: "bisync-supervisor",
    port: `virtual://drop?drop=0.005&corrupt=0.01&seed=${SEED}`,
    mailbox: { poll, select, maxTries: 1000, slowPollMs: 5000 },
  });

  const sent = [];
  for (let number = 0; number < MESSAGES; number++) {
    const [station, isDown] = [(number >> 1) % NAMES.length, number % 2 === 0];
    const text = `${isDown ? "TO" : "FROM"} ${station} NUMBER ${number}`;
    const [line, entry] = isDown ? [supervisor, NAMES.length + station] : [tributaries[station], 0];
    sent.push({ text, line, posted: line.mailbox.post({ text, entry }, {}, { waitMs: 0 }) });
  }
  const stateOf = async ({ line, posted }, waitMs) =>
    (await line.mailbox.outbox.find((await posted).id, { waitMs })).state;
  // Each route keeps its order, so its last message ends last.
  await settle(Promise.all(sent.slice(-2 * NAMES.length).map((message) => stateOf(message, Infinity))), 24 * 3_600_000);
  const states = await Promise.all(sent.map((message) => stateOf(message, 0)));

  const received = new Set();
  const known = new Set(sent.map(({ text }) => text));
  for (const [index, line] of [...tributaries, supervisor].entries()) {
    const latest = new Map();
    for (let after = 0, page; (page = await line.mailbox.inbox.read(after, 1000, { waitMs: 0 })).length > 0;) {
      after = page.at(-1).seq;
      for (const { text, entry, possibleDuplicate } of page) {
        const route = line === supervisor ? `FROM ${entry} ` : `TO ${index} `;
        assert.ok(known.has(text) && text.startsWith(route), `${line.name} got ${text} as ${route}`);
        if (received.has(text)) assert.ok(possibleDuplicate, `${text} came twice, unmarked`);
        const number = Number(text.split(" ").at(-1));
        assert.ok(number >= (latest.get(route) ?? 0), `${text} came out of order`);
        latest.set(route, number);
        received.add(text);
      }
    }
  }
  for (const [index, { text }] of sent.entries()) {
    assert.ok(isFinished(states[index]));
    if (states[index] !== "in-doubt") assert.equal(received.has(text), states[index] === "delivered", text);
  }
  const delivered = states.filter((state) => state === "delivered").length;
  assert.ok(delivered >= MESSAGES * 0.99, `only ${delivered} were delivered`);
  assert.ok(supervisor.statistics.totals.retries > 100, "the wire was not noisy");
});

Deno.test("a client that polls 32 ADM-2 terminals, 4 of them dead, goes on serving the other 28", async () => {
  await using site = await virtualGateway();
  const { clock, request, settle } = site;
  const definition = { protocol: "adm2", port: "virtual://desks?paced=true", speed: 9600 };
  const dead = ["A", "M", "N", "5"];
  const alive = NAMES.filter((name) => !dead.includes(name));
  const shown = [];
  const terminals = await settle(startSimulator({
    definition,
    poll: NAMES,
    faults: { silent: dead },
    echo: false,
    clock,
    received: ({ address, text }) => shown.push(`${address}: ${text}`),
  }));
  await request("PUT", "/v1/lines/DESKS", definition);
  const open = `/v1/lines/DESKS/opens/${(await request("POST", "/v1/lines/DESKS/opens")).body.id}`;
  const call = async (verb, body = undefined) => (await request("POST", `${open}/${verb}`, body)).body;
  await call("definelist", { poll: NAMES, select: NAMES, pollingType: 1 });

  for (const round of [1, 2, 3]) {
    for (const address of alive) await terminals.send({ address, text: `${address}${round}` });
    if (round === 3) await call("changelist", { restoreNonresponding: true });
    const [silent, beganAt] = [[], clock.now()];
    for (let read; (read = await call("read")).error !== 176;) {
      if (read.error === 171) silent.push(NAMES[read.entry]);
      else assertHas(await call("write", { entry: read.entry, text: `OK ${read.text}` }), { delivery: "yes" });
    }
    assert.deepEqual(shown.splice(0).sort(), alive.map((name) => `${name}: OK ${name}${round}`).sort());
    assert.deepEqual(silent.sort(), round === 2 ? [] : dead.toSorted());
    if (round === 2) assert.ok(clock.now() - beganAt < 2700, "a dead terminal cost a timeout again");
  }
  await settle(terminals.stop());
});

Deno.test("continuous polling of fast ports starves neither HTTP nor another line", async () => {
  await using gateway = await startGateway();
  await using held = new AsyncDisposableStack();
  const clock = held.adopt(new RealClock(), (clock) => clock.stop());
  const PATIENT = { timeoutMs: 60_000 };
  async function pollForEver(name, definition, list) {
    const { line, open } = await gateway.openLine(name, { ...definition, ...PATIENT });
    if (line.farEnd) {
      const far = await startSimulator({ definition: { ...definition, port: line.farEnd }, echo: false, clock });
      held.defer(() => far.stop());
    }
    await gateway.ok("POST", `${open}/definelist`, list);
    await gateway.ok("POST", `${open}/read?waitMs=0`);
  }
  const bisync = { poll: ["AA"], select: ["aa"] };
  await pollForEver("TRIBUTARY", { protocol: "bisync-tributary", port: "virtual://fast" }, {
    ...bisync,
    inactive: [0],
  });
  await pollForEver("WIRE", { protocol: "bisync-supervisor", port: "virtual://fast" }, bisync);
  await pollForEver("PTY", { protocol: "adm2", port: "pty://fast" }, { poll: ["1"], select: ["1"] });
  await pollForEver("TCP", { protocol: "tinet", port: "tcp-listen://127.0.0.1:0" }, { poll: ["!"], select: ["1"] });

  const answers = async (name) => (await gateway.ok("GET", `/v1/lines/${name}`)).totals.bytesReceived;
  const deliver = await facingMailboxes(gateway);
  for (const name of ["WIRE", "PTY", "TCP"]) {
    const before = await answers(name);
    await deliver(`BESIDE ${name}`);
    await eventually(async () => await answers(name) > before + 100, `${name} goes on polling`);
  }
  assert.equal((await gateway.ok("GET", "/v1/lines/TO/inbox")).messages.length, 3);
});
