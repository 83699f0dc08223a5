/** Input that nobody repeats, through the real program, real sockets and real ptys. */
import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { DatabaseSync } from "node:sqlite";
import { setTimeout as sleep } from "node:timers/promises";
import { parse } from "yaml";
import { openFarEnd } from "../../support/far-end.ts";
import { eventually, fromRoot, scratchFolder, startGateway } from "../../support/gateway-process.ts";
import { rfc2217Server } from "../../support/rfc2217-server.ts";
import { CABLES, unique } from "../ports/cables.ts";
import { FRAMINGS } from "./device.ts";

const RECORDS = { protocol: "async", terminators: [10], idleGapMs: 0, timeoutMs: 60_000, mailbox: {} };
const encode = (text) => new TextEncoder().encode(text);
const numbered = (count, width = 1) => Array.from({ length: count }, (_, n) => `${String(n).padStart(width)}\n`);

/** A device behind a terminal server. `greet` runs for its first caller only. */
async function server(greet = () => {}) {
  const sockets = [];
  const listener = createServer((socket) => {
    socket.on("error", () => {});
    if (sockets.push(socket) === 1) greet(socket);
  });
  await once(listener.listen(0, "127.0.0.1"), "listening");
  return {
    port: `tcp://127.0.0.1:${listener.address().port}`,
    sockets,
    async [Symbol.asyncDispose]() {
      for (const socket of sockets) socket.destroy();
      await once(listener.close(), "close");
    },
  };
}

function lineOf(gateway, name) {
  const path = `/v1/lines/${name}`;
  const ask = (method, tail = "", body = undefined) => gateway.ok(method, path + tail, body);
  return {
    ask,
    hasReceived: (bytes) => eventually(async () => (await ask("GET")).totals.bytesReceived >= bytes),
    /** Takes `count` messages out of the inbox. A marked one is put in brackets. */
    async take(count) {
      const texts = [];
      await eventually(async () => {
        const { messages } = await ask("GET", "/inbox?limit=1000");
        for (const { text, incomplete } of messages) texts.push(incomplete ? `[${text}]` : text);
        if (messages.length > 0) await ask("DELETE", `/inbox?through=${messages.at(-1).seq}`);
        return texts.length >= count;
      }, `${count} messages in ${name}`);
      return texts;
    },
  };
}

Deno.test("a mailbox on a real port keeps its input", async ({ step }) => {
  await using gateway = await startGateway();
  let lines = 0;
  async function define(definition) {
    const line = lineOf(gateway, `L${++lines}`);
    return { ...line, name: `L${lines}`, status: await line.ask("PUT", "", definition) };
  }

  await step("that a server sends as it accepts", async () => {
    await using device = await server((socket) => socket.write("CALL 1\nCALL 2\n"));
    assert.deepEqual(await (await define({ ...RECORDS, port: device.port })).take(2), ["CALL 1\n", "CALL 2\n"]);
  });

  await step("that an RFC 2217 server sends before it confirms the format", async () => {
    let hasSent = false;
    const confirm = (_command, value) => (hasSent ||= (device.send(encode("EARLY\n")), true), value);
    await using device = await rfc2217Server({ confirm });
    assert.deepEqual(await (await define({ ...RECORDS, port: device.address })).take(1), ["EARLY\n"]);
  });

  await step("when 10,000 records come and the device closes", async () => {
    await using device = await server((socket) => socket.end(numbered(10_000).join("")));
    const line = await define({ ...RECORDS, port: device.port });
    await line.hasReceived(numbered(10_000).join("").length);
    await line.ask("POST", "/stop");
    assert.deepEqual(await line.take(10_000), numbered(10_000));
  });

  await step("during a send that the device does not take", async () => {
    await using device = await openFarEnd(unique("pty"));
    device.port.pauseInput();
    const line = await define({ ...RECORDS, port: device.path });
    const { id } = await line.ask("POST", "/outbox", { text: "x".repeat(1 << 20) });
    await eventually(async () => (await line.ask("GET", `/outbox/${id}`)).state === "sending");
    await device.send(numbered(10).join(""));
    assert.deepEqual(await line.take(10), numbered(10));
    assert.equal((await line.ask("GET", `/outbox/${id}`)).state, "sending");
    await line.ask("DELETE", "?force=true");
  });

  for (const kind of ["a tty", "tcp://", "tcp-listen://", "pty://"]) {
    await step(`on ${kind}: whole through PATCH, at 5,000 bytes, and held back by a full inbox`, async () => {
      await using cable = await CABLES[kind]();
      const line = await define({ ...RECORDS, port: cable.address });
      if (!cable.peer) await cable.plug(line.status.farEnd);
      await cable.peer.send("WEIGHT 12");
      await line.hasReceived(9);
      await line.ask("PATCH", "", { mailbox: { maxTries: 3, inboxLimit: 50 } });
      await cable.peer.send("34 KG\n");
      assert.deepEqual(await line.take(1), ["WEIGHT 1234 KG\n"]);

      const records = numbered(1200, 4999);
      const sent = (async () => {
        for (const record of records) await cable.peer.send(record);
      })();
      await line.hasReceived(1 << 20);
      await sleep(200);
      const { totals, mailbox } = await line.ask("GET");
      assert.ok(totals.bytesReceived < 3 << 20 && mailbox.inbox <= 50, JSON.stringify({ totals, mailbox }));
      assert.ok((await line.take(records.length)).every((text, index) => text === records[index]));
      await sent;
      assert.equal((await line.ask("GET", "/stats")).droppedBytes, 0);
      await line.ask("DELETE", "?force=true");
    });
  }

  await step("and marks both parts across a lost connection and a switch of paths", async () => {
    await using primary = await server((socket) => socket.end("A"));
    await using backup = await server((socket) => socket.write("D\nE\n"));
    const line = await define({ ...RECORDS, port: primary.port, backupPort: backup.port });
    (await eventually(() => primary.sockets[1])).write("B\nC");
    await line.hasReceived(4);
    await line.ask("POST", "/switch");
    assert.deepEqual(await line.take(5), ["[A]", "[B\n]", "[C]", "[D\n]", "E\n"]);
  });

  await step("in a charset whose table the program loads when it is first used", async () => {
    await using device = await server((socket) => socket.write(Uint8Array.fromHex("93fa967b0a")));
    assert.deepEqual(await (await define({ ...RECORDS, port: device.port, charset: "shift_jis" })).take(1), ["日本\n"]);
  });

  await step("and counts bad parity in the metrics", async () => {
    const wire = Uint8Array.fromHex("b132352e300a" + "b8300a");
    await using device = await server((socket) => socket.write(wire));
    const line = await define({ ...RECORDS, port: device.port, dataBits: 7, parity: "even", parityBy: "gateway" });
    assert.deepEqual(await line.take(3), ["[1]", "[5.0\n]", "80\n"]);
    const { text } = await gateway.request("GET", "/metrics");
    assert.ok(text.includes(`linegate_dropped_bytes_total{line="${line.name}"} 1\n`));
  });

  await step("when 3,000 frames come in one write, to the read unit of a pair", async () => {
    const { definition, wire } = FRAMINGS["full-duplex blocks"];
    const texts = numbered(3000).map((text) => text.trim());
    await using device = await server();
    const writer = await define({ ...definition, port: device.port });
    const reader = await define({ ...definition, multi: writer.name, mailbox: {} });
    (await eventually(() => device.sockets[0])).write(Uint8Array.from(texts.flatMap(wire)));
    assert.deepEqual(await reader.take(3000), texts);
  });

  await step("as does the sample configuration's scale, through a pause", async () => {
    await using device = await rfc2217Server();
    const { SCALE } = parse(readFileSync(fromRoot("deploy/linegate.yaml"), "utf8")).lines;
    const { open } = await gateway.openLine("SCALE", { ...SCALE, port: device.address, autostart: true });
    device.send(encode("12"));
    await lineOf(gateway, "SCALE").hasReceived(2);
    await sleep(60);
    device.send(encode("5.0 kg\n"));
    await lineOf(gateway, "SCALE").hasReceived(9);
    const { text, incomplete } = await gateway.ok("POST", `${open}/read`);
    assert.deepEqual([text, incomplete], ["125.0 kg\n", undefined]);
  });
});

Deno.test("both parts of a record are marked across a stop, SIGTERM and kill -9", async () => {
  using folder = scratchFolder();
  await using device = await openFarEnd(unique("pty"));
  await using running = new AsyncDisposableStack();
  let gateway = running.use(await startGateway({ data: folder.path }));
  await lineOf(gateway, "T").ask("PUT", "", { ...RECORDS, port: device.path });
  for (const end of ["stop", "SIGTERM", "SIGKILL"]) {
    const line = lineOf(gateway, "T");
    const { totals } = await line.ask("GET");
    await device.send("WEIGHT 12");
    await line.hasReceived(totals.bytesReceived + 9);
    if (end === "stop") {
      await line.ask("POST", "/stop");
      await line.ask("POST", "/start");
    } else {
      const database = new DatabaseSync(`${folder.path}/linegate.db`, { readOnly: true });
      if (end === "SIGKILL") await eventually(() => database.prepare("SELECT 1 FROM inbox_blocks").get());
      database.close();
      await gateway.stop(end);
      gateway = running.use(await startGateway({ data: folder.path }));
    }
    await device.send("34 KG\nOK\n");
    assert.deepEqual(await lineOf(gateway, "T").take(3), ["[WEIGHT 12]", "[34 KG\n]", "OK\n"], end);
  }
});
