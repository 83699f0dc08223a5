/** What an operator needs to settle a message: what it says, and the key that the service knows it by. */
import assert from "node:assert/strict";
import { transcripts } from "../support/transcript.ts";
import { virtualGateway } from "../support/virtual-gateway.ts";

const OUTBOX = "/v1/lines/A/outbox";

async function stoppedLine(definition = {}) {
  const host = await virtualGateway();
  const whole = {
    protocol: "bisync-point-to-point",
    port: "virtual://a",
    autostart: false,
    mailbox: {},
    ...definition,
  };
  await host.request("PUT", "/v1/lines/A", whole);
  return {
    ...host,
    post: async (body, key?) => (await host.request("POST", OUTBOX, body, key && { "idempotency-key": key })).body,
    list: async (query) => (await host.request("GET", `${OUTBOX}?${query}`)).body.messages,
  };
}

Deno.test("a message shows its key, is found by it, and shows its content only when asked", async () => {
  await using line = await stoppedLine();
  const key = "order 7&a=b/%";
  assert.equal((await line.post({ text: "PAY 100", heading: "H" }, key)).idempotencyKey, key);
  await line.post({ data: "AP8=" });
  const byKey = `key=${encodeURIComponent(key)}`;
  const shown = (messages) =>
    messages.map(({ id, idempotencyKey, heading, text, data }) => [id, idempotencyKey, heading, text ?? data]);
  assert.deepEqual(shown(await line.list(byKey)), [["1", key, undefined, undefined]]);
  assert.deepEqual(shown(await line.list(`${byKey}&content=true&state=queued`)), [["1", key, "H", "PAY 100"]]);
  assert.deepEqual(shown(await line.list("content=true&after=1")), [["2", undefined, undefined, "AP8="]]);
  for (const query of ["key=order", "key=", `${byKey}&state=failed`]) {
    assert.deepEqual(await line.list(query), [], query);
  }
  await line.request("DELETE", `${OUTBOX}/1`);
  assert.deepEqual(await line.list(byKey), []);
});

Deno.test("a TINET message shows its named fields", async () => {
  await using line = await stoppedLine({ protocol: "tinet", mailbox: { poll: ["!"], select: ["1"] } });
  const message = { fields: [{ text: "42", light: 2 }], indicators: ["valid"] };
  await line.post(message);
  const [{ fields, indicators, address }] = await line.list("content=true");
  assert.deepEqual({ fields, indicators, address }, { ...message, address: "1" });
});

Deno.test("a page with content holds about 1 MiB, and at least one message", async () => {
  await using line = await stoppedLine();
  for (const size of [1_200_000, 500_000, 500_000, 500_000]) await line.post({ text: "A".repeat(size) });
  const ids = async (query) => (await line.list(query)).map(({ id }) => id);
  assert.deepEqual(await ids("content=true&after=0"), ["1"]);
  assert.deepEqual(await ids("content=true&after=1"), ["2", "3"]);
  assert.deepEqual(await ids("content=true"), ["3", "4"]);
  assert.deepEqual(await ids("after=0"), ["1", "2", "3", "4"]);
});

transcripts(`
scenario a message in doubt keeps its content through a crash, and a delivered one has none
line {"protocol": "bisync-point-to-point", "mailbox": {}}
ask POST /outbox {"text": "PAY 100"}
> ENQ
< ACK0
> STX ['PAY 100' ETX] BCC
crash
> EOT
> EOT
ask GET /outbox/1?content=true => {"state": "in-doubt", "text": "PAY 100"}
ask GET /outbox/1 => {"state": "in-doubt", "text": null}
ask POST /outbox/1/requeue
> ENQ
< ACK0
> STX ['PAY 100' ETX] BCC
< ACK1
> EOT
ask GET /outbox/1?content=true => {"state": "delivered", "text": null}
`);
