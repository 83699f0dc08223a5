/** Requests that meet each other, a stop or an alteration, and the limit on what failed messages hold. */
import assert from "node:assert/strict";
import { FakePort } from "../support/fake-port.ts";
import { faultyDisk } from "../support/faulty-disk.ts";
import { transcripts } from "../support/transcript.ts";
import { VirtualClock } from "../support/virtual-clock.ts";
import { virtualGateway } from "../support/virtual-gateway.ts";

const LINE = "/v1/lines/T";
const COMMIT_MS = 100;

/** A gateway whose disk is slow, so that a request can come while another waits for it. */
async function slowGateway(definition) {
  const clock = new VirtualClock();
  const [disk, port] = [faultyDisk(clock), new FakePort()];
  const host = await virtualGateway({ clock, store: disk.store, openPort: port.open });
  assert.equal((await host.request("PUT", LINE, { ...definition, port: "virtual://fake" })).status, 201);
  await clock.run(1000);
  disk.commitMs = COMMIT_MS;
  return { ...host, port, line: host.gateway.catalogue.line("T"), operator: host.gateway.operator("a test") };
}

const STOPPED = { protocol: "bisync-point-to-point", autostart: false, mailbox: {} };

Deno.test("two POSTs with one key that come together store one message, and both get it", async () => {
  await using host = await slowGateway(STOPPED);
  const { mailbox } = host.line;
  const post = () => mailbox.post({ text: "PAY" }, { idempotency: { key: "k", fingerprint: "f" } }, { waitMs: 0 });
  const rows = await host.settle(Promise.all([post(), post(), post()]));
  assert.deepEqual(rows.map(({ id }) => id), [1, 1, 1]);
  assert.equal((await host.request("GET", `${LINE}/outbox`)).body.messages.length, 1);
});

Deno.test("a DELETE through a seq that is yet to come spares the message that arrives meanwhile", async () => {
  await using host = await slowGateway({ protocol: "async", terminators: [10], mailbox: {} });
  const arrive = (text) => host.port.listener.data(new TextEncoder().encode(text));
  arrive("SEEN\n");
  await host.clock.run(1000);
  arrive("UNSEEN\n");
  await host.clock.run(COMMIT_MS / 4);
  // The second waits for the first, and by then the new message is in the inbox.
  const { mailbox } = host.line;
  await host.settle(Promise.all([mailbox.removeReceived(1000), mailbox.removeReceived(1000)]));
  const { messages } = (await host.request("GET", `${LINE}/inbox`)).body;
  assert.deepEqual(messages.map(({ text }) => text), ["UNSEEN\n"]);
});

Deno.test("a POST during an alteration is refused, since its entry could name either station", async () => {
  const mailbox = { select: ["Sa", "Sb"] };
  await using host = await slowGateway({ ...STOPPED, protocol: "bisync-supervisor", mailbox });
  const altered = host.operator.patch("T", { mailbox: { select: ["Sb", "Sa"] } });
  await host.clock.run(COMMIT_MS / 4);
  const { status, body } = await host.request("POST", `${LINE}/outbox`, { text: "A", entry: 0 });
  assert.deepEqual([status, body.error], [503, 66]);
  await host.settle(altered);
  assert.deepEqual((await host.request("GET", `${LINE}/outbox`)).body.messages, []);
});

Deno.test("a requeue during an alteration is refused, and leaves the message as it was", async () => {
  await using host = await slowGateway({ ...STOPPED, autostart: true, retries: 0, mailbox: { maxTries: 1 } });
  assert.equal((await host.request("POST", `${LINE}/outbox?waitMs=60000`, { text: "A" })).body.state, "failed");
  await host.request("POST", `${LINE}/stop`);
  const altered = host.operator.patch("T", { retries: 1 });
  await host.clock.run(COMMIT_MS / 4);
  assert.equal((await host.request("POST", `${LINE}/outbox/1/requeue`)).body.error, 66);
  await host.settle(altered);
  assert.equal((await host.request("GET", `${LINE}/outbox/1`)).body.state, "failed");
});

for (
  const [name, stop] of [["its line", (host) => host.operator.stop("T")], [
    "the gateway",
    (host) => host.gateway.stop(),
  ]]
) {
  Deno.test(`a stop of ${name} lets the message on the wire be acknowledged`, async () => {
    await using host = await slowGateway({ protocol: "burroughs", parity: "none", mailbox: {} });
    const { clock, port, line } = host;
    const [ENQ, ACK, STX] = [0x05, 0x06, 0x02];
    await host.request("POST", `${LINE}/outbox`, { text: "A" });
    assert.ok(await clock.runUntil(() => port.sent.includes(ENQ), 1000));
    port.listener.data(Uint8Array.of(ACK));
    assert.ok(await clock.runUntil(() => port.sent.includes(STX), 1000));
    const stopped = stop(host);
    await clock.run(COMMIT_MS);
    port.listener?.data(Uint8Array.of(ACK));
    await host.settle(stopped);
    assert.equal((await line.mailbox.outbox.find(1, { waitMs: 0 })).state, "delivered");
  });
}

transcripts(`
scenario a stop stores what an async line has received and the inbox has not taken yet
line {"protocol": "async", "terminators": [10], "mailbox": {"inboxLimit": 1}}
< 'A' LF
inbox [{"text": "A\\n"}]
< 'B' LF 'C' LF 'D' LF
inbox [{"text": "A\\n"}]
ask POST /stop
inbox [{"text": "A\\n"}, {"text": "B\\n"}, {"text": "C\\n"}, {"text": "D\\n"}]

scenario a stop stores what a full-duplex line has received and the inbox has not taken yet
line {"protocol": "full-duplex", "mailbox": {"inboxLimit": 1}}
< STX ['A' ETX] BCC
inbox [{"text": "A"}]
< STX ['B' ETX] BCC
< STX ['C' ETX] BCC
restart
inbox [{"text": "A"}, {"text": "B"}, {"text": "C"}]

scenario failed messages count against outboxBytes until they are deleted, delivered or past their retention
line {"protocol": "async", "autostart": false, "mailbox": {"outboxBytes": 10}}
ask POST /outbox {"text": "AAAA"}
ask POST /outbox {"text": "BBB"}
ask POST /outbox {"text": "CCC"}
ask PATCH . {"readOnly": true, "autostart": true}
ask POST /start
ask GET /outbox/3?waitMs=60000 => {"state": "failed", "error": 2}
ask PATCH . {"readOnly": null}
ask POST /outbox {"text": "X"} => {"httpStatus": 429, "error": 33}
restart
ask POST /outbox {"text": "X"} => {"httpStatus": 429, "error": 33}
ask DELETE /outbox/1
ask POST /outbox {"text": "XXXXX"} => {"httpStatus": 429}
ask POST /outbox/2/requeue?waitMs=60000 => {"state": "delivered"}
> 'BBB'
ask POST /outbox {"text": "XXXXXXXX"} => {"httpStatus": 429}
ask POST /outbox?waitMs=60000 {"text": "XXXXXXX"} => {"state": "delivered"}
> 'XXXXXXX'
ask PATCH . {"mailbox": {"outboxBytes": 10, "retentionMs": 0}}
wait 61000
ask GET /outbox/3 => {"httpStatus": 404}
ask POST /outbox {"text": "XXXXXXXXXX"}
> 'XXXXXXXXXX'

scenario the same bytes are told apart as transparent and as translated, and a message of both is wire bytes
line {"protocol": "bisync-point-to-point", "mailbox": {}}
< ENQ
> ACK0
< STX [C1 ETB] BCC
> ACK1
< STX [51 ETX] BCC
> ACK0
< DLE STX [41] DLE [ETB] BCC
> ACK1
< DLE STX [A9] DLE [ETX] BCC
> ACK0
< DLE STX [41] DLE [ETB] BCC
> ACK1
< STX [C1 51 ETB] BCC
> ACK0
< STX ['B' ETX] BCC
> ACK1
< EOT
inbox [{"data": "=41 A9", "transparent": false}, {"data": "=41 A9", "transparent": true}, {"data": "=41 C1 51 C2", "transparent": true}]

scenario half a message of both kinds has the bytes that it came as, though the line's code has changed since
line {"protocol": "bisync-point-to-point", "mailbox": {}}
< ENQ
> ACK0
< STX ['A' ETB] BCC
> ACK1
< DLE STX [00] DLE [ETB] BCC
> ACK0
disk {"isFull": true}
ask POST /abort
disk {"isFull": false}
ask PATCH . {"code": "ascii", "autostart": false}
restart
inbox [{"data": "=C1 00", "transparent": true, "incomplete": true}]
`);
