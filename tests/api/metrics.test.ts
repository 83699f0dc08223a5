import assert from "node:assert/strict";
import { facingMailboxes, freshWire, PATIENT_BISYNC } from "../support/facing-lines.ts";
import { served } from "./served.ts";

/** Gives a function that scrapes, and checks that no counter has gone down or away since the last scrape. */
function scraper(api) {
  let former = new Map();
  return async () => {
    const { text } = await api.request("GET", "/metrics");
    const samples = new Map(
      [...text.matchAll(/^linegate_(\S+) (\S+)$/gm)].map(([, name, value]) => [name, Number(value)]),
    );
    for (const [name, value] of former) {
      if (name.includes("_total{")) assert.ok(samples.get(name) >= value, `${name}: ${value} to ${samples.get(name)}`);
    }
    return former = samples;
  };
}

Deno.test("counters go on through a threshold, a reset, a stop and a new definition", async () => {
  await using api = await served();
  const scrape = scraper(api);
  const line = "/v1/lines/A";
  const definition = { ...PATIENT_BISYNC, port: freshWire(), timeoutMs: 10, retries: 3, threshold: 1 };
  const { open } = await api.openLine("A", definition);
  await scrape();
  assert.equal((await api.ok("POST", `${open}/write`, { text: "ANYONE" })).error, 171);
  assert.equal((await api.ok("GET", `${line}/stats`)).retries, 1);
  const samples = await scrape();
  assert.equal(samples.get('retries_total{line="A"}'), 3);
  assert.equal(samples.get('operations_total{line="A",error="171"}'), 1);
  const commands = [
    ["POST", `${line}/stats/reset`],
    ["POST", `${line}/abort`],
    ["POST", "/v1/scf", { command: "STOP DEVICE $ZZWAN.#A" }],
    ["PUT", line, { protocol: "tinet", port: freshWire() }],
  ];
  for (const command of commands) {
    await api.ok(...command);
    assert.equal((await scrape()).get('retries_total{line="A"}'), 3);
  }
});

Deno.test("gauges show states and a mailbox's depth", async () => {
  await using api = await served();
  const scrape = scraper(api);
  await (await facingMailboxes(api))("HELLO");
  assert.equal((await scrape()).get('inbox_messages{line="TO"}'), 1);
  await api.ok("DELETE", "/v1/lines/TO/inbox?through=1");
  await api.ok("POST", "/v1/lines/TO/abort");
  const samples = await scrape();
  const names = [
    'inbox_messages{line="TO"}',
    'messages_received_total{line="TO"}',
    'line_state{line="TO",state="STOPPED"}',
  ];
  assert.deepEqual(names.map((name) => samples.get(name)), [0, 1, 1]);
});
