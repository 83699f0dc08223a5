/** A line that is STARTED, and still needs attention, says so in its status, in SCF and in the metrics. */
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createApi } from "../../api/app.ts";
import { PROBLEMS } from "../../lines/diagnosis/problems.ts";
import { managedGateway } from "../spi/support.ts";
import { transcripts } from "../support/transcript.ts";

const SHOPS = { protocol: "adm2", retries: 0, mailbox: { poll: ["1", "2"], select: ["1", "2"] } };

async function healthOf(host, name) {
  const { health, problems } = (await host.request("GET", `/v1/lines/${name}`)).body;
  return [health, ...problems.map(({ code }) => code)];
}

Deno.test("a listener that nobody has called is well until messages wait, and all faces say so", async () => {
  await using host = await managedGateway();
  Object.assign(host.port("virtual://shop"), { awaitingCaller: true, stalled: true, farEnd: "tcp://127.0.0.1:4001" });
  await host.define("SHOP", { mailbox: {} });
  await host.define("WELL");
  assert.deepEqual(await healthOf(host, "SHOP"), ["ok"]);
  for (let count = 0; count < 30; count++) await host.request("POST", "/v1/lines/SHOP/outbox", { text: "A" });
  await host.clock.run(600_000);

  const { lines } = (await host.request("GET", "/v1/lines")).body;
  assert.deepEqual(lines.map(({ state, health }) => [state, health]), [["STARTED", "warning"], ["STARTED", "ok"]]);
  assert.match(lines[0].problems[0].detail, /127.0.0.1:4001, with 30 messages queued/);
  assert.match(await host.run("STATUS LINE *"), /Health\n\$SHOP .* WARNING\n\$WELL .* OK\n+\$SHOP no-caller: nobody/);
  assert.equal((await host.one("STATUS LINE $SHOP")).HEALTH, "WARNING");
  const metrics = await (await createApi(host.gateway).app.request("/metrics")).text();
  assert.deepEqual(metrics.match(/^linegate_line_(health|problem).* 1$/gm), [
    'linegate_line_health{line="SHOP",health="warning"} 1',
    'linegate_line_health{line="WELL",health="ok"} 1',
    'linegate_line_problem{line="SHOP",code="no-caller",health="warning"} 1',
  ]);
});

Deno.test("a multidrop is down while all of its terminals are silent, and warns while some are", async () => {
  await using host = await managedGateway();
  const port = host.port("virtual://shops");
  let answering = [];
  port.write = (bytes, left) => {
    left();
    const isPoll = answering.some((address) => String.fromCharCode(...bytes).includes(`${address}${address}p`));
    if (isPoll) host.clock.after(100, () => port.listener?.data(Uint8Array.of(0x04)));
  };
  await host.define("SHOPS", SHOPS);
  const stages = [[[], ["down", "all-stations-silent"]], [["1"], ["warning", "stations-silent"]], [["1", "2"], ["ok"]]];
  for (const [addresses, wanted] of stages) {
    answering = addresses;
    await host.clock.run(120_000);
    assert.deepEqual(await healthOf(host, "SHOPS"), wanted);
  }
});

Deno.test("a stopped line, a lost port and a signal that is down are down; a switched line between calls is not", async () => {
  await using host = await managedGateway();
  await host.define("A", { autostart: false });
  await host.define("B");
  host.port("virtual://b").unplug();
  for (const [name, switched] of [["C", false], ["D", true]]) {
    host.port(`virtual://${name.toLowerCase()}`).signals.dsr = false;
    await host.define(name, { switched });
  }
  const all = await Array.fromAsync("ABCD", (name) => healthOf(host, name));
  assert.deepEqual(all, [["down", "stopped"], ["down", "port-absent"], ["down", "signal-down"], ["ok"]]);
});

Deno.test("the manual explains every problem", () => {
  const page = readFileSync(new URL("../../docs/troubleshooting.md", import.meta.url), "utf8");
  const rows = [...page.matchAll(/^\| `([a-z-]+)` +\| (down|warning) /gm)].map(([, code, health]) => [code, health]);
  assert.deepEqual(Object.fromEntries(rows), PROBLEMS);
});

const FAILED = `line {"protocol": "bisync-point-to-point", "mailbox": {"maxTries": 1}}
ask POST /outbox {"text": "A"}
> ENQ
< NAK
> EOT
problems ["writes-failing", "messages-failed"]`;

transcripts(`
scenario failed messages are a problem through a restart, until one is delivered
${FAILED}
restart
> EOT
> EOT
problems ["messages-failed"]
ask POST /outbox {"text": "B"}
> ENQ
< ACK0
> STX ['B' ETX] BCC
< ACK1
> EOT
problems []
restart
> EOT
> EOT
problems []

scenario or until they are deleted
${FAILED}
ask DELETE /outbox/1
problems ["writes-failing"]

scenario a message in doubt is a problem until it is settled
line {"protocol": "async", "mailbox": {}}
set {"stalled": true}
ask POST /outbox {"text": "A"}
wait 10
crash
problems ["messages-in-doubt"]
ask DELETE /outbox/1
problems []

scenario a full inbox is a problem until it has room
line {"protocol": "async", "mailbox": {"inboxLimit": 1}}
< 'A'
wait 100
problems ["inbox-full"]
ask DELETE /inbox?through=1
problems []

scenario a tributary that nobody polls says so once its messages have waited long
line {"protocol": "bisync-tributary", "mailbox": {"poll": ["PA"], "select": ["Sa"]}}
wait 600000
ask POST /outbox {"text": "A"}
wait 290000
problems []
wait 20000
problems ["outbox-waiting"]
`);
