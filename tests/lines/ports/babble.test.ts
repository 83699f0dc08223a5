import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { PROTOCOL_NAMES } from "../../../protocols/registry.ts";
import { assertHas } from "../../api/served.ts";
import { facingMailboxes } from "../../support/facing-lines.ts";
import { openFarEnd } from "../../support/far-end.ts";
import { startGateway } from "../../support/gateway-process.ts";
import { virtualGateway } from "../../support/virtual-gateway.ts";
import { bytesOf, cabledLine, KINDS } from "./cables.ts";
import { LISTS, writeBody } from "./traffic.ts";

function noise(length, seed = 1) {
  return Uint8Array.from({ length }, () => (seed = Math.imul(seed, 1_103_515_245) + 12_345 | 0) >>> 16);
}

/** How each begins, and what it then repeats for ever. */
const BABBLE = {
  "noise": [[], noise(1024)],
  "a block with no end": [bytesOf("32 32 02"), new Uint8Array(1024).fill(0x41)],
  "SYNs inside a block": [bytesOf("32 32 02 41"), new Uint8Array(1024).fill(0x32)],
  "ASCII SYNs inside a block": [bytesOf("02 41"), new Uint8Array(1024).fill(0x16)],
  "blocks that only begin": [[], Uint8Array.from(bytesOf("32 32 02 41".repeat(256)))],
  "marks": [[], new Uint8Array(1024).fill(0xff)],
  "spaces": [[], new Uint8Array(1024)],
};

/** A tributary's READ waits for its address without limit, babble or not, and it cannot WRITE unasked. */
const waitsForAddress = (protocol) => protocol === "bisync-tributary";

for (const protocol of PROTOCOL_NAMES) {
  Deno.test(`${protocol}: a call ends although the far end babbles without end`, async () => {
    await using gateway = await virtualGateway();
    const { clock, request } = gateway;
    await request("PUT", "/v1/lines/LINE", { protocol, port: "virtual://babble", speed: 9600, timeoutMs: 1500 });
    await using far = await openFarEnd("virtual://babble", { clock });
    far.onData = () => {};
    for (const [name, [opening, repeated]] of Object.entries(BABBLE)) {
      for (const [verb, body] of waitsForAddress(protocol) ? [["read"]] : [["read"], ["write", writeBody(protocol)]]) {
        const open = `/v1/lines/LINE/opens/${(await request("POST", "/v1/lines/LINE/opens")).body.id}`;
        if (LISTS[protocol]) await request("POST", `${open}/definelist`, LISTS[protocol]);
        const { id } = (await request("POST", `${open}/${verb}?waitMs=0`, body)).body;
        const babble = (bytes) => (far.send(bytes), timer = clock.after(1000, () => babble(repeated)));
        let timer = clock.after(1, () => babble([...opening, ...repeated]));
        if (waitsForAddress(protocol)) await clock.run(20_000).then(() => request("POST", `${open}/cancel`));
        const { done, error } = (await request("GET", `${open}/operations/${id}?waitMs=120000`)).body;
        timer.cancel();
        assert.ok(done, `${verb} outlasts ${name}`);
        const takesAnything = protocol === "async" || (protocol === "full-duplex" && verb === "write");
        assert.ok(takesAnything ? error === 0 : error !== 0 && error !== 211, `${verb} in ${name} gave ${error}`);
        await request("DELETE", open);
      }
    }
  });
}

Deno.test("while real ports of every kind flood the gateway, calls on them end and another line goes on", async () => {
  await using gateway = await startGateway();
  await using held = new AsyncDisposableStack();
  const deliver = await facingMailboxes(gateway);
  const kinds = KINDS.filter((kind) => kind !== "virtual://");
  const flood = noise(32_768);
  let isFlooding = true;
  const lines = [];
  for (const [index, protocol] of PROTOCOL_NAMES.entries()) {
    const definition = { protocol, speed: 115_200, timeoutMs: 100 };
    lines.push(held.use(await cabledLine(gateway, kinds[index % kinds.length], definition, `L${index}`)));
    if (LISTS[protocol]) await lines[index].call("definelist", LISTS[protocol]);
  }

  held.defer(() => void (isFlooding = false));
  for (const { cable: { peer } } of lines) {
    void (async () => {
      for (; isFlooding; await sleep(1)) if (!peer.socket?.writableLength) await peer.send(flood);
    })();
  }
  await Promise.all(PROTOCOL_NAMES.map(async (protocol, index) => {
    const read = await lines[index].begin("read");
    if (waitsForAddress(protocol)) await lines[index].call("cancel");
    assertHas(await read(), { done: true });
  }));
  for (let count = 0; count < 3; count++) await deliver(`MESSAGE ${count}`);

  for (const line of lines) assert.ok((await line.status()).totals.bytesReceived > 0);
});
